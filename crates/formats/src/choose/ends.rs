//! Which two columns are the ends. Every candidate pair gets a score, and the best is taken. If
//! another comes close and would give another graph, the user is told.
//!
//! | Points | For |
//! |--:|---|
//! | 0 to 40 | The names; see [`Evidence`] |
//! | 2 | Being the first two columns that nothing else explains |
//! | 2 | Values that the two columns share |
//! | -2 | Each column that is named as a quantity, or that counts the rows and is not named as an end |
//! | -3 | Values of different kinds, such as words and integers |
//! | -6 | Each column of fractions or dates, or without values |
//! | -10 | Two columns that never change |

use super::names::{self, Evidence};
use super::profile::{Kind, Profile};
use crate::error::excerpt;
use crate::value;

const LEADING: i32 = 2;
const OVERLAP: i32 = 2;
const UNLIKELY: i32 = -2;
const MIXED: i32 = -3;
const NO_LABELS: i32 = -6;
const CONSTANT: i32 = -10;
/// A reading within this many points of the best is its rival.
const MARGIN: i32 = 3;
/// The columns that are paired with each other although their names do not go together.
const MOST_UNPAIRED: usize = 12;

/// The columns of the source and the target.
type Ends = [usize; 2];

#[derive(Clone, Copy)]
struct Candidate {
    ends: [usize; 2],
    /// What the names say, if they go together.
    evidence: Option<Evidence>,
    score: i32,
}

/// Why a column is unlikely to hold vertices, and the points that this costs.
fn flaw(column: &Profile<'_>) -> Option<(&'static str, i32)> {
    match column.kind {
        Kind::Fraction => Some(("holds fractions", NO_LABELS)),
        Kind::Date => Some(("holds dates", NO_LABELS)),
        Kind::Empty if !column.values.is_empty() => Some(("has no values", NO_LABELS)),
        _ => column.is_counter().then_some(("counts the rows", UNLIKELY)),
    }
}

/// The points that the values give to a pair. A column that is `named` as an end may be in order.
fn value_score([u, v]: [&Profile<'_>; 2], named: bool) -> i32 {
    let flaws = [u, v].into_iter().filter_map(flaw).map(|flaw| flaw.1);
    let flaws: i32 = flaws.filter(|&points| !named || points != UNLIKELY).sum();
    let points = |condition: bool, points: i32| if condition { points } else { 0 };
    flaws
        + points(u.overlaps(v), OVERLAP)
        + points(u.kind != v.kind && u.kind != Kind::Empty && v.kind != Kind::Empty, MIXED)
        + points(u.is_constant() && v.is_constant(), CONSTANT)
}

/// The pairs among the `free` columns, best first. Columns that are `explained` as something else
/// can be ends only if their names go together.
fn candidates(
    names: &[String],
    columns: &[Profile<'_>],
    free: &[usize],
    explained: &[usize],
) -> Vec<Candidate> {
    let mut open: Vec<_> =
        free.iter().copied().filter(|column| !explained.contains(column)).collect();
    // A data frame's index has no name.
    if open.len() > 2
        && open[0] == 0
        && names::has("unnamed0 index", &names::plain(names[0].as_bytes())) | names[0].is_empty()
        && columns[0].kind != Kind::Word
    {
        open.remove(0);
    }
    open.truncate(MOST_UNPAIRED);
    let skips_counter = open.len() > 2 && columns[open[0]].is_counter();
    let leading = open.get(usize::from(skips_counter)..).and_then(|open| open.first_chunk::<2>());

    let mut pairs = names::pairs(names);
    // Words are no quantities, whatever their names: `from_port` may be a harbour.
    for pair in pairs.iter_mut().filter(|pair| pair.evidence == Evidence::Measure) {
        let is_words = |&end: &usize| columns.get(end).is_some_and(|one| one.kind == Kind::Word);
        if pair.ends.iter().all(is_words) {
            pair.evidence = Evidence::Paired;
        }
    }
    let measures = || pairs.iter().filter(|pair| pair.evidence == Evidence::Measure);
    let named = pairs.iter().map(|pair| (pair.ends, Some(pair.evidence)));
    let named = named.filter(|(ends, _)| ends.iter().all(|end| free.contains(end)));
    let unpaired = (0..open.len()).flat_map(|u| (u + 1..open.len()).map(move |v| (u, v)));
    let mut all = Vec::<Candidate>::new();
    for (ends, evidence) in named.chain(unpaired.map(|(u, v)| ([open[u], open[v]], None))) {
        let sorted = |[u, v]: [usize; 2]| [u.min(v), u.max(v)];
        if all.iter().any(|other| sorted(other.ends) == sorted(ends)) {
            continue;
        }
        let is_measure = |&&end: &&usize| match evidence {
            Some(evidence) => evidence == Evidence::Measure,
            None if measures().any(|pair| pair.ends.contains(&end)) => true,
            None => names::is_measure(&names::plain(names[end].as_bytes())) && names[end].len() > 1,
        };
        let score = evidence.map_or(0, |evidence| evidence as i32)
            + value_score(ends.map(|end| &columns[end]), evidence > Some(Evidence::Measure))
            + UNLIKELY * ends.iter().filter(is_measure).count() as i32
            + if leading == Some(&sorted(ends)) { LEADING } else { 0 };
        all.push(Candidate { ends, evidence, score });
    }
    all.sort_by_key(|candidate| -candidate.score);
    all
}

/// A name as it can be pasted into a shell, or the column's number if that would be hard.
pub(super) fn argument(names: &[String], column: usize) -> String {
    let is_simple = |name: &&String| {
        name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.len() <= 40
            && name.chars().all(|c| c.is_alphanumeric() || "_.-".contains(c))
            && names.iter().filter(|other| other == name).count() == 1
    };
    names.get(column).filter(is_simple).map_or_else(|| (column + 1).to_string(), String::clone)
}

pub(super) fn flags(names: &[String], [u, v]: [usize; 2]) -> String {
    format!("--source {} --target {}", argument(names, u), argument(names, v))
}

/// The ends of a table with a header, and a warning if they are in doubt. `including` is an end
/// that is known already.
///
/// # Errors
///
/// If no pair stands out; the error holds the best guess.
pub(super) fn choose(
    names: &[String],
    columns: &[Profile<'_>],
    free: &[usize],
    explained: &[usize],
    including: Option<usize>,
) -> Result<(Ends, Option<String>), Option<Ends>> {
    let mut all = candidates(names, columns, free, explained);
    all.retain(|candidate| including.is_none_or(|end| candidate.ends.contains(&end)));
    let (&best, others) = all.split_first().ok_or(None)?;
    let [u, v] = best.ends.map(|end| &columns[end]);
    let is_named = |candidate: &Candidate| candidate.evidence > Some(Evidence::Measure);
    // Ids and names of the same things give the same graph.
    let differs = |other: &&Candidate| {
        let [x, y] = other.ends.map(|end| &columns[end]);
        !(is_named(other) && u.corresponds(x) && v.corresponds(y) && u.shared(v) == x.shared(y))
    };
    let is_rival = |other: &&Candidate| match is_named(&best) {
        true => other.score > 0 && other.score + MARGIN >= best.score,
        false => other.score >= 0 || other.score + MARGIN > best.score,
    };
    let rival = others.iter().filter(is_rival).find(differs);
    let [source, target] = best.ends.map(|end| excerpt(&names[end]));
    let taken = format!("columns {source} and {target} were read as the ends");
    let settle = flags(names, best.ends);
    let warning = match rival {
        Some(rival) if !(is_named(&best) || (u.overlaps(v) && best.score > rival.score)) => {
            return Err(Some(best.ends));
        }
        Some(rival) => Some(format!(
            "{taken}, but so could others be; pass {settle}, or {}",
            flags(names, rival.ends)
        )),
        None if others.is_empty() => None,
        None if best.score < 0 && !is_named(&best) => return Err(Some(best.ends)),
        None => best.ends.iter().find_map(|&end| {
            let (flaw, _) = flaw(&columns[end]).filter(|flaw| {
                flaw.1 == NO_LABELS
                    && best.evidence < Some(Evidence::Explicit)
                    && columns[end].kind != Kind::Empty
            })?;
            Some(format!(
                "{taken}, but {} {flaw}; choose with --source and --target",
                excerpt(&names[end])
            ))
        }),
    };
    Ok((best.ends, warning))
}

/// A warning, if in a table without names two other columns are likelier ends than the first two.
pub(crate) fn doubt_first_two(columns: &[Profile<'_>]) -> Option<String> {
    /// Fewer rows show no pattern.
    const LEAST_ROWS: usize = 4;
    let columns = &columns[..columns.len().min(MOST_UNPAIRED)];
    let [u, v, third, ..] = columns else { return None };
    let is_time = |column: &Profile<'_>| column.range().is_some_and(|range| range.0 >= 900_000_000);
    // Sharing a quarter of the larger set is more than small weights among small ids can do.
    let interlocks = |[a, b]: [usize; 2]| {
        let most = columns[a].distinct().len().max(columns[b].distinct().len());
        most > 3 && 4 * columns[a].shared(&columns[b]) >= most
    };
    let apart = u.shared(v) == 0;
    let is_relation = apart
        && [u, v, third].iter().all(|column| column.kind == Kind::Word)
        && 2 * v.distinct().len() <= u.distinct().len().min(third.distinct().len());
    let pairs = (0..columns.len()).flat_map(|a| (a + 1..columns.len()).map(move |b| [a, b]));
    let score = |pair: &[usize; 2]| value_score(pair.map(|end| &columns[end]), false);
    let plausible = |pair: &[usize; 2]| {
        let [a, b] = pair.map(|end| &columns[end]);
        *pair != [0, 1] && !a.is_constant() && !b.is_constant() && is_time(a) == is_time(b)
    };
    let best_of = |allowed: &dyn Fn([usize; 2]) -> bool, least: i32| {
        let fitting =
            pairs.clone().filter(plausible).filter(|pair| allowed(*pair) && score(pair) >= least);
        fitting.min_by_key(|pair| -score(pair))
    };
    let (cause, better) = match (flaw(u), flaw(v)) {
        (Some((flaw, NO_LABELS)), _) => {
            (format!("column 1 {flaw}"), best_of(&|pair| pair[0] > 0, 0)?)
        }
        (_, Some((flaw, NO_LABELS))) => {
            (format!("column 2 {flaw}"), best_of(&|pair| !pair.contains(&1), UNLIKELY)?)
        }
        _ if u.values.len() < LEAST_ROWS => return None,
        (Some((flaw, _)), _) if follow_counter(columns) => {
            (format!("column 1 {flaw}"), Some([1, 2]).filter(plausible)?)
        }
        _ if is_relation => ("column 2 has few values, as a relation would".into(), [0, 2]),
        _ if apart => {
            ("they share no value".into(), best_of(&|pair| pair[0] < 2 && interlocks(pair), 0)?)
        }
        _ => return None,
    };
    Some(format!(
        "columns 1 and 2 were read as the ends, but {cause}; pass {}, or to keep them, {}",
        flags(&[], better),
        flags(&[], [0, 1])
    ))
}

/// Whether the two columns after one that counts the rows are likelier ends than the first two. A
/// path or a tree may list its vertices in order, and then its weights have little in common with
/// them.
fn follow_counter(columns: &[Profile<'_>]) -> bool {
    /// The rows in which small weights could not cover a third of the ids by chance.
    const MANY_ROWS: usize = 30;
    let [counter, u, v, rest @ ..] = columns else { return false };
    let [before, after] = [counter.likeness(u), u.likeness(v)];
    let is_long = counter.values.len() >= MANY_ROWS;
    let tops = u.range().zip(v.range()).map(|(u, v)| (u.1.min(v.1), u.1.max(v.1)));
    let spread_alike =
        tops.is_some_and(|(low, high)| low >= high / 2 && low > 2 * counter.values.len() as u64);
    u.kind == v.kind
        && (u.kind == Kind::Word
            || after > before
            || (after > 0.3
                && (is_long || rest.first().is_some_and(|next| next.kind == Kind::Fraction)))
            || (is_long && spread_alike))
}

/// A warning, if the ends' names are those of different things and their ids may coincide.
pub(super) fn doubt_one_id_space(
    names: [&str; 2],
    [u, v]: [&Profile<'_>; 2],
    complete: bool,
) -> Option<String> {
    /// Things that are linked to their users, owners or members, and not to each other.
    const ITEMS: &str = "item movie film product book song track artist album article paper page \
        post tag group course venue business order game video document doc topic category";
    let plain = names.map(|name| names::plain(name.as_bytes()));
    let [a, b] = plain.each_ref().map(|name| name.strip_suffix("id").unwrap_or(name));
    let (left, right) = (u.range()?, v.range()?);
    let coincide = u.shared(v) > 0
        || (!complete && left.0 <= right.1 && right.0 <= left.1.saturating_mul(1000));
    let related = a.contains(b)
        || b.contains(a)
        || names::is_relation(a)
        || names::is_relation(b)
        || names::best_pair(&names).is_some();
    let has_loops = u.values.iter().zip(&v.values).any(|(u, v)| u == v && value::is_digits(u));
    let differ = [a, b].iter().any(|name| names::has(ITEMS, name))
        || plain.iter().all(|name| names::is_id(name))
        || (has_loops && a.len().min(b.len()) > 2);
    (u.kind == Kind::Integer && v.kind == Kind::Integer && coincide && differ && !related).then(
        || {
            let [a, b] = names.map(excerpt);
            format!(
                "equal ids in {a} and {b} were read as one vertex; if the columns number different \
             things, pass --two-sided, and if not, name them with --source and --target"
            )
        },
    )
}
