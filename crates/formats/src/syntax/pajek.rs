//! Pajek: `*Vertices n` and a line `id "name"` for each, then sections of edges, lists or a matrix.

use ahash::{AHashMap, AHashSet, RandomState};
use graphsketch_model::{MAX_VERTICES, Update};

use super::parser::{LineParser, Parser};
use crate::error::{Fault, counted, excerpt};
use crate::labels::Ids;
use crate::lines::{Head, is_comment, trim, words};
use crate::outline::{Outline, Titles};
use crate::piece::Piece;
use crate::settings::Settings;
use crate::{Format, value};

#[derive(Clone, Copy, PartialEq)]
enum Section {
    /// The title, or what comes before it.
    Network,
    Vertices,
    Edges,
    Lists,
    Matrix,
    /// A partition, vector or the like, which a project file keeps beside its network.
    Other,
}

/// The section that a line opens, and the rest of the line.
fn section(line: &[u8]) -> Option<(Option<Section>, &[u8])> {
    let rest = trim(line.strip_prefix(b"*")?);
    let (word, rest) =
        rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
    let section = match &word.to_ascii_lowercase()[..] {
        b"network" | b"description" => Some(Section::Network),
        b"vertices" => Some(Section::Vertices),
        b"arcs" | b"edges" => Some(Section::Edges),
        b"arcslist" | b"edgeslist" => Some(Section::Lists),
        b"matrix" => Some(Section::Matrix),
        b"partition" | b"vector" | b"permutation" | b"cluster" | b"hierarchy" => {
            Some(Section::Other)
        }
        _ => None,
    };
    Some((section, rest))
}

pub(super) fn has_section(head: Head<'_>) -> bool {
    head.content().take(3).any(|line| section(line.text).is_some_and(|found| found.0.is_some()))
}

struct Pajek {
    section: Section,
    seen_vertices: bool,
    seen_edges: bool,
    vertices: u32,
    /// In a two-mode network, how many vertices the first mode has.
    first_mode: Option<u32>,
    /// How many of a matrix's values have been read.
    cells: u64,
    weights: bool,
    /// Whether to warn if no edge turns out to have a weight.
    weights_needed: bool,
    saw_weight: bool,
    /// A hash of each name so far, how many names came again, and what the first of those became.
    names: AHashSet<u128>,
    renamed: (u64, String),
    /// Each vertex's name, if vertices are given by name.
    by_number: Option<AHashMap<u32, Box<[u8]>>>,
}

/// Hashers that are the same for every input of a run.
const HASHERS: [RandomState; 2] =
    [RandomState::with_seeds(1, 2, 3, 4), RandomState::with_seeds(5, 6, 7, 8)];

/// The number on a line of the vertices, and its name if it has one.
fn vertex_line(line: &[u8]) -> Result<(u32, Option<&[u8]>), String> {
    let (id, rest) = token(line)?;
    let (name, _) = token(rest)?;
    // A mark begins a comment only if it stands alone: `#rust` is a name.
    let is_remark = is_comment(rest) && name.iter().all(|byte| b"#%/".contains(byte));
    Ok((value::index(id, 1)?, Some(name).filter(|name| !name.is_empty() && !is_remark)))
}

/// The names that the head gives to its vertices, unless they only repeat the numbers.
fn titles(head: Head<'_>, vertices: u32) -> Option<Titles> {
    let lines = head.content().map(|line| line.text);
    let listed =
        lines.skip_while(|line| !matches!(section(line), Some((Some(Section::Vertices), _))));
    let listed = listed.skip(1).map_while(|line| vertex_line(line).ok());
    let named: Vec<_> = listed.filter_map(|(number, name)| Some((number, name?))).collect();
    let (_, first) = named.iter().find(|(number, name)| value::small(name) != Some(*number))?;
    let fingerprint = HASHERS[0].hash_one((vertices, &named));
    Some(Titles { first: value::text(first).into_owned(), fingerprint })
}

pub(super) fn open(head: Head<'_>, settings: &Settings) -> Result<(Parser, Outline), Fault> {
    let mut outline = Outline::new(Format::Pajek, settings)?;
    let mut sections = head.content().filter_map(|line| Some((line, section(line.text)?)));
    let declaration = sections.find(|(_, (section, _))| *section == Some(Section::Vertices));
    let mut counts =
        declaration.iter().flat_map(|(_, (_, rest))| words(rest).map_while(value::unsigned));
    let (count, first_mode) = (counts.next(), counts.next());
    let line = declaration.map_or(1, |(line, _)| line.number());
    let vertices =
        value::vertex_count(count.unwrap_or(0)).map_err(|cause| Fault::line(line, cause))?;
    if count.is_none() {
        outline.warnings.push("no line `*Vertices N` gives the count".into());
    }
    // An edge without a weight weighs 1, and the first that has one may be far down.
    (outline.ids, outline.has_weights) = (Ids::range(1, vertices), true);
    outline.titles = titles(head, vertices);
    let pajek = Pajek {
        section: Section::Network,
        seen_vertices: false,
        seen_edges: false,
        vertices,
        first_mode: first_mode
            .filter(|&first| 0 < first && first < u64::from(vertices))
            .map(|first| first as u32),
        cells: 0,
        weights: settings.weights || settings.named_values,
        weights_needed: settings.weights,
        saw_weight: false,
        names: AHashSet::new(),
        renamed: (0, String::new()),
        by_number: None,
    };
    Ok((Parser::Lines(Box::new(pajek)), outline))
}

/// The first word or quoted text of trimmed text, and what follows it.
fn token(text: &[u8]) -> Result<(&[u8], &[u8]), String> {
    let is_gap = |byte: &u8| *byte == b' ' || *byte == b'\t';
    let Some(inside) = text.strip_prefix(b"\"") else {
        let (word, rest) = text.split_at(text.iter().position(is_gap).unwrap_or(text.len()));
        return Ok((word, trim(rest)));
    };
    let closes = |&at: &usize| inside[at] == b'"' && inside.get(at + 1).is_none_or(is_gap);
    let close = (0..inside.len())
        .find(closes)
        .ok_or_else(|| format!("a quote is not closed: {}", excerpt(text)))?;
    Ok((&inside[..close], trim(&inside[close + 1..])))
}

impl Pajek {
    fn enter(&mut self, section: Option<Section>, line: &[u8]) -> Result<(), String> {
        let section = section.ok_or_else(|| format!("unknown section {}", excerpt(line)))?;
        match section {
            // A partition or vector has a `*Vertices` line of its own.
            Section::Vertices if self.section == Section::Other => return Ok(()),
            Section::Vertices if std::mem::replace(&mut self.seen_vertices, true) => {
                return Err("a second network begins here; save each in a file of its own".into());
            }
            // The edges above have been handed on under their numbers, and would not match the
            // names.
            Section::Vertices if self.seen_edges => {
                return Err("the vertices come after edges; move them above".into());
            }
            _ => (self.section, self.cells) = (section, 0),
        }
        self.seen_edges |= matches!(section, Section::Edges | Section::Lists | Section::Matrix);
        Ok(())
    }

    fn vertex(&mut self, line: &[u8], piece: &mut Piece) -> Result<(), String> {
        let (number, name) = vertex_line(line)?;
        let mut name = name.map_or_else(|| number.to_string().into_bytes(), <[u8]>::to_vec);
        // Everything that is written knows a vertex by its label alone, so labels must differ.
        let hash = |name: &[u8]| {
            HASHERS.iter().fold(0, |sum, one| sum << 64 | u128::from(one.hash_one(name)))
        };
        if !self.names.insert(hash(&name)) {
            name.extend(format!(" ({number})").bytes());
            self.names.insert(hash(&name));
            if self.renamed.0 == 0 {
                self.renamed.1 = excerpt(&name);
            }
            self.renamed.0 += 1;
        }
        match &mut self.by_number {
            Some(by_number) => {
                let key = piece.key(&name)?;
                piece.push_vertex(key, self.weights);
                by_number.insert(number, name.into());
            }
            None => {
                let key = piece.name(&name)?;
                piece.titles.push((number, key, piece.lines));
            }
        }
        Ok(())
    }

    fn push(&self, ends: [u32; 2], weight: f64, piece: &mut Piece) -> Result<(), String> {
        let [u, v] = ends.map(|end| {
            let name = self.by_number.as_ref().and_then(|names| names.get(&end));
            name.map_or(Ok(end), |name| piece.key(name))
        });
        piece.push(Update::insert(u?, v?), self.weights.then_some(weight));
        Ok(())
    }

    fn edge(&mut self, line: &[u8], piece: &mut Piece) -> Result<(), String> {
        // An edge of a multi-relational network begins with its relation, as in `2: 4 7`.
        let (first, after) = token(line)?;
        let line = if first.ends_with(b":") { after } else { line };
        let mut words = words(line);
        let (Some(u), Some(v)) = (words.next(), words.next()) else {
            return Err(format!("expected two vertices, found one: {}", excerpt(line)));
        };
        let (u, v) = (value::index(u, 1)?, value::index(v, 1)?);
        // Other words begin drawing attributes, as in `c Red`, or times, as in `[1-5]`.
        let is_number = |word: &&[u8]| {
            (!word[0].is_ascii_alphabetic() && word[0] != b'[')
                || value::is_null_word(word)
                || value::text(word).parse::<f64>().is_ok()
        };
        let weight = words
            .next()
            .filter(is_number)
            .filter(|_| self.weights)
            .map(|word| value::weight(word, None))
            .transpose()?;
        self.saw_weight |= weight.is_some();
        self.push([u, v], weight.unwrap_or(1.0), piece)
    }

    fn list(&self, line: &[u8], piece: &mut Piece) -> Result<(), String> {
        // In a list, a negative number is an edge to that vertex rather than an arc.
        let mut ids =
            words(line).map(|word| value::index(word.strip_prefix(b"-").unwrap_or(word), 1));
        let Some(u) = ids.next().transpose()? else { return Ok(()) };
        ids.try_for_each(|v| self.push([u, v?], 1.0, piece))
    }

    /// The rows and columns of a matrix, and the vertex before the first column's.
    fn shape(&self) -> (u64, u64, u32) {
        let before = self.first_mode.unwrap_or(0);
        (self.first_mode.unwrap_or(self.vertices).into(), (self.vertices - before).into(), before)
    }

    fn matrix(&mut self, line: &[u8], piece: &mut Piece) -> Result<(), String> {
        let (rows, columns, before) = self.shape();
        for word in words(line) {
            if self.cells == rows * columns || self.vertices == MAX_VERTICES {
                return Err(format!(
                    "there are more values than a {rows} by {columns} matrix holds"
                ));
            }
            let (u, v) =
                ((self.cells / columns) as u32 + 1, (self.cells % columns) as u32 + 1 + before);
            let weight = value::weight(word, None)?;
            if weight != 0.0 {
                self.push([u, v], weight, piece)?;
            }
            (self.cells, self.saw_weight) = (self.cells + 1, true);
        }
        Ok(())
    }

    fn check_matrix(&self) -> Result<(), String> {
        let (rows, columns, _) = self.shape();
        match self.section == Section::Matrix && self.cells < rows * columns {
            true => Err(format!(
                "the matrix has {} values, and {rows} by {columns} were expected",
                self.cells
            )),
            false => Ok(()),
        }
    }
}

impl LineParser for Pajek {
    fn line(&mut self, line: &[u8], piece: &mut Piece) -> Result<(), String> {
        let line = trim(line);
        if let Some((section, _)) = section(line) {
            self.check_matrix()?;
            return self.enter(section, line);
        }
        match self.section {
            _ if line.is_empty() || is_comment(line) => Ok(()),
            Section::Network if line[0].is_ascii_digit() => {
                Err(format!("expected *Vertices or *Edges before {}", excerpt(line)))
            }
            Section::Network | Section::Other => Ok(()),
            Section::Vertices => self.vertex(line, piece),
            Section::Edges => self.edge(line, piece),
            Section::Lists => self.list(line, piece),
            Section::Matrix => self.matrix(line, piece),
        }
    }

    fn use_names(&mut self) {
        self.by_number = Some(AHashMap::new());
    }

    fn finish(&self, warnings: &mut Vec<String>) {
        if let (count @ 1.., example) = &self.renamed {
            warnings.push(format!(
                "vertices that share a name stay apart, so their numbers were added to {}, as in \
                 {example}",
                counted(*count, "label")
            ));
        }
        warnings.extend(self.check_matrix().err());
        if self.weights_needed && !self.saw_weight {
            warnings.push("it has no weights, so every edge weighs 1".into());
        }
    }
}
