//! What the names of columns say.

/// Words for the two ends that hardly ever label vertices.
const SOURCES: &str = "source src from origin sender orig";
const TARGETS: &str = "target tgt trg dst dest destination to receiver recipient sink";
/// Pairs of words for the two ends that may well label vertices.
const PAIRS: &str = "u/v i/j head/tail start/end subject/object parent/child follower/followee \
    citing/cited caller/callee ego/alter left/right row/col row/column query/target query/subject \
    query/hit query/reference query/ref query/match qseqid/sseqid qaccver/saccver qname/tname \
    follower/followed follower/following buyer/seller payer/payee lender/borrower winner/loser \
    bait/prey first/second lhs/rhs";
/// Marks that tell two columns of one name apart, as in `protein1`, `Person2Id` and `name_l`.
const MARKS: &str = "1/2 a/b 0/1 l/r x/y";
/// What may go with a word for an end and leave no doubt, best first.
const ID_AFFIXES: &str = "id node nodeid vertex vertexid name";
/// The endings of names of identifiers.
const ID_ENDINGS: &str = "id ids key node vertex idx index";
/// Words for another thing of the row's own kind, as in `parent_id`.
const RELATIONS: &str = "parent manager supervisor boss friend neighbo partner duplicate follow \
    referr reply related linked next prev match similar contact";
/// Words for quantities and positions. They often come in pairs, and are seldom vertices.
const MEASURES: &str = "lat lon lng long latitude longitude x y z coord pos position offset start \
    end stop port len length size count score weight value amount price age year time timestamp \
    date datetime ts valid effective strand chr chrom freq degree q s t";

pub(super) const WEIGHTS: &str = "weight weights edgeweight wt w cost length distance dist capacity \
    value amount count score combinedscore rating strength";
/// Further words that tell a column of weights, where weights are needed.
pub(super) const LIKELY_WEIGHTS: &str = "probability prob similarity sim confidence identity fident \
    pident kinship correlation jaccard";
pub(super) const TIMES: &str = "time timestamp ts unixtime unixts datetime date when t";
pub(super) const OPS: &str = "op operation";
/// Names of a column that holds operations if its values say so.
pub(super) const MAYBE_OPS: &str = "action event change update type";
/// Last words of the name of a column that may hold operations, or just an attribute.
pub(super) const STATES: &str =
    "op operation action event change update type state status diff delta";
/// Last words of the name of a column in which true means that the edge is gone, or is there.
pub(super) const GONE: &str =
    "deleted delete deletion removed remove retracted tombstone inactive down";
pub(super) const PRESENT: &str =
    "active present alive exists up connected enabled inserted insert added";

pub(super) fn has(words: &str, word: &str) -> bool {
    words.split(' ').any(|one| one == word)
}

/// A name's letters and digits in lower case, without a unit in brackets.
pub(crate) fn plain(name: &[u8]) -> String {
    words(name).concat()
}

/// The words of a name, in lower case: `Person1Id` has `person`, `1` and `id`.
pub(super) fn words(name: &[u8]) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), b' ');
    for &byte in name.iter().take(64).take_while(|byte| !b"([".contains(byte)) {
        let continues = last.is_ascii_alphanumeric()
            && last.is_ascii_digit() == byte.is_ascii_digit()
            && !(last.is_ascii_lowercase() && byte.is_ascii_uppercase());
        let lower = char::from(byte.to_ascii_lowercase());
        match words.last_mut() {
            _ if !byte.is_ascii_alphanumeric() => {}
            Some(word) if continues => word.push(lower),
            _ => words.push(lower.into()),
        }
        last = byte;
    }
    words
}

/// Whether a plain name is that of an identifier.
pub(super) fn is_id(name: &str) -> bool {
    !is_measure(name) && ID_ENDINGS.split(' ').any(|ending| name.ends_with(ending))
}

pub(super) fn is_measure(name: &str) -> bool {
    has(MEASURES, name)
}

pub(super) fn is_relation(name: &str) -> bool {
    RELATIONS.split(' ').any(|word| name.contains(word))
}

/// Whether a name can only be that of a column of weights or times.
pub(crate) fn is_value_heading(name: &[u8]) -> bool {
    has("weight weights edgeweight time timestamp", &plain(name))
}

/// Whether a name is one that people put above a list of vertices.
pub(crate) fn is_label_heading(name: &[u8]) -> bool {
    let words = words(name);
    let last = words.last().map_or("", |word| word);
    has("id ids node nodes nodeid vertex vertices label labels name names key x", last)
}

/// How strongly two names say that their columns are the ends. The numbers are points in the score
/// of a reading; see `ends`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// `qstart` and `qend`, `lat1` and `lat2`, `valid_from` and `valid_to`.
    Measure = 0,
    /// `start` and `end`, which are as often positions or times.
    Interval = 2,
    /// `protein1` and `protein2`, `item_l` and `item_r`.
    Paired = 4,
    /// `u` and `v`, `query` and `target`, `id1` and `id2`, `id` and `parent_id`.
    PairedIds = 12,
    /// `src_ip` and `dst_ip`.
    Directed = 13,
    /// `source_name` and `target_name`.
    DirectedNames = 16,
    /// `from` and `to`, `source_id` and `target_id`.
    DirectedIds = 24,
    /// `source` and `target`.
    Explicit = 40,
}

/// Two columns whose names go together.
#[derive(Clone, Debug)]
pub(crate) struct NamedPair {
    pub ends: [usize; 2],
    pub evidence: Evidence,
    /// What the two names share.
    pub affix: String,
}

impl NamedPair {
    /// Whether no one would give these two names to vertices.
    pub(crate) fn is_clear(&self) -> bool {
        self.evidence >= Evidence::Directed
            && (self.affix.is_empty() || has(ID_AFFIXES, &self.affix))
    }
}

struct Name {
    words: Vec<String>,
    plain: String,
}

impl Name {
    /// What remains without `word`. It may be one of the name's words; if `glued`, it may also be
    /// the name's beginning or end.
    fn without(&self, word: &str, glued: bool) -> Option<String> {
        if let Some(at) = self.words.iter().rposition(|one| one == word) {
            return Some(self.words[..at].concat() + &self.words[at + 1..].concat());
        }
        let is_mark = word.len() == 1 && MARKS.contains(word);
        let after = self.plain.strip_prefix(word).filter(|_| !is_mark);
        after.or(self.plain.strip_suffix(word)).filter(|_| glued).map(String::from)
    }
}

/// Every pair of columns whose names go together, the strongest first.
pub(super) fn pairs(names: &[impl AsRef<[u8]>]) -> Vec<NamedPair> {
    let names = names.iter().take(256).map(|name| words(name.as_ref()));
    let names: Vec<_> = names.map(|words| Name { plain: words.concat(), words }).collect();
    let mut found = Vec::new();
    let mut search = |sources: &str,
                      targets: &str,
                      glued: bool,
                      judge: &dyn Fn(&str, &str) -> Option<Evidence>| {
        let having = |words: &str| -> Vec<_> {
            let each = names.iter().enumerate().flat_map(|(column, name)| {
                words.split(' ').filter_map(move |word| {
                    Some((column, word.to_owned(), name.without(word, glued)?))
                })
            });
            each.take(256).collect()
        };
        let sources = having(sources);
        let targets = if sources.is_empty() { Vec::new() } else { having(targets) };
        for (u, word, affix) in sources {
            let Some(&(v, ..)) = targets.iter().find(|other| other.0 != u && other.2 == affix)
            else {
                continue;
            };
            let measure = is_measure(&affix)
                || (names[u].words.len() > 2
                    && names[u]
                        .words
                        .iter()
                        .any(|one| *one != word && one.len() > 1 && is_measure(one))
                    && !is_id(&affix));
            let evidence =
                judge(&word, &affix).map(|one| if measure { Evidence::Measure } else { one });
            found.extend(evidence.map(|evidence| NamedPair { ends: [u, v], evidence, affix }));
        }
    };
    search(SOURCES, TARGETS, true, &|word, affix| {
        Some(match affix {
            "" if word != "from" => Evidence::Explicit,
            "name" => Evidence::DirectedNames,
            _ if affix.is_empty() || has(ID_AFFIXES, affix) => Evidence::DirectedIds,
            _ => Evidence::Directed,
        })
    });
    for (source, target) in PAIRS.split(' ').filter_map(|pair| pair.split_once('/')) {
        search(source, target, true, &|word, affix| match (word, affix) {
            ("start", "") | ("first", "") => Some(Evidence::Interval),
            _ if affix.is_empty() || has(ID_AFFIXES, affix) => Some(Evidence::PairedIds),
            _ if word.len() <= 3 => None,
            _ if is_id(affix) => Some(Evidence::PairedIds),
            _ => Some(Evidence::Paired),
        });
    }
    for (source, target) in MARKS.split(' ').filter_map(|pair| pair.split_once('/')) {
        search(source, target, !matches!(source, "l" | "x"), &|_, affix| {
            let evidence = if is_id(affix) { Evidence::PairedIds } else { Evidence::Paired };
            affix.starts_with(char::is_alphabetic).then_some(evidence)
        });
    }
    let own = |name: &Name| is_id(&name.plain) || has("user person employee", &name.plain);
    if let Some(v) = names.iter().position(|name| {
        is_relation(&name.plain) && !name.words.iter().any(|word| is_measure(word))
    }) && let Some(u) = names.iter().position(|name| own(name) && !is_relation(&name.plain))
        && found.iter().all(|pair| pair.evidence == Evidence::Measure)
    {
        let evidence =
            if is_id(&names[v].plain) { Evidence::PairedIds } else { Evidence::Interval };
        found.push(NamedPair { ends: [u.min(v), u.max(v)], evidence, affix: String::new() });
    }
    found.sort_by_key(|pair| std::cmp::Reverse(pair.evidence));
    found
}

/// The pair of columns that the names alone speak for.
pub(crate) fn best_pair(names: &[impl AsRef<[u8]>]) -> Option<NamedPair> {
    pairs(names).into_iter().next()
}
