//! METIS: `vertices edges [fmt [ncon]]`, then a line for each vertex that lists its neighbours.
//!
//! An edge should be listed at both ends, and must come out once. It is delivered at its smaller
//! end. Each vertex yet to come keeps a sum of hashes of the edges that named it; if its own line
//! lists other earlier vertices than those, the file is one-sided there, and they are all delivered
//! too.

use ahash::AHashMap;
use graphsketch_model::{MAX_VERTICES, Seed, Update};

use super::parser::{LineParser, Parser};
use crate::error::{Fault, counted, excerpt};
use crate::labels::Ids;
use crate::lines::{Head, counts, is_comment, next_line, trim, words};
use crate::outline::Outline;
use crate::piece::Piece;
use crate::settings::Settings;
use crate::{Format, value};

#[derive(Default)]
struct Metis {
    declared: u32,
    edges: u64,
    /// The numbers before a line's neighbours: a size, and the vertex's weights.
    skipped: u64,
    /// Whether fmt 100 means what it does in the DIMACS10 collection: a multigraph, without sizes.
    multigraph: bool,
    weighted: bool,
    keep_weights: bool,
    /// The lines read, and the last of them that was not blank.
    vertex: u64,
    last_listed: u64,
    /// For each vertex to come, the sum over the edges that named it.
    awaited: AHashMap<u32, u64>,
    /// The current line's earlier neighbours.
    earlier: Vec<(u32, f64)>,
    delivered: u64,
    mirrored: u64,
    /// How many vertices' lists disagree with their neighbours', and the first of them.
    one_sided: (u64, u32),
}

fn header(head: Head<'_>, settings: &Settings) -> Result<(Metis, Outline), Fault> {
    let mut outline = Outline::new(Format::Metis, settings)?;
    let line = head.content().next().ok_or_else(|| Fault::whole("the header is missing"))?;
    let refuse = |cause| Fault::line(line.number(), cause);
    let (vertices, edges, code, constraints) = match counts(line.text).as_deref() {
        Some(&[vertices, edges]) => (vertices, edges, 0, 0),
        Some(&[vertices, edges, code]) => (vertices, edges, code, 0),
        Some(&[vertices, edges, code, constraints]) => (vertices, edges, code, constraints),
        _ => {
            return Err(refuse(format!(
                "expected `vertices edges [fmt [ncon]]`, found {}",
                excerpt(line.text)
            )));
        }
    };
    if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&code) {
        return Err(refuse(format!(
            "the fmt code is {code}, but its three digits can only be 0 or 1"
        )));
    }
    let declared = value::vertex_count(vertices).map_err(refuse)?;
    // The lists tell which meaning holds: only under the right one is each edge at both its ends.
    let holds = |skipped| {
        let mut trial = Metis { declared, skipped, ..Metis::default() };
        trial.try_lines(head, line.end.offset)
            && trial.one_sided.0 == 0
            && (!head.complete || trial.awaited.is_empty())
    };
    let multigraph = code == 100 && !holds(1) && holds(0);
    let sizes = if multigraph { 0 } else { code / 100 };
    let skipped = (code / 10 % 10 * constraints.max(1)).saturating_add(sizes);
    outline.notes.extend(multigraph.then(|| "fmt 100 as a multigraph, as in DIMACS10".into()));
    let weighted = code % 10 == 1;
    (outline.ids, outline.body, outline.has_weights) =
        (Ids::range(1, declared), line.end, weighted);
    let keep_weights = weighted && (settings.weights || settings.named_values);
    outline.notes.extend((skipped > 0).then(|| "vertex weights ignored".into()));
    outline.notes.extend((weighted && !keep_weights).then(|| "edge weights ignored".into()));
    Ok((
        Metis { declared, edges, skipped, multigraph, weighted, keep_weights, ..Metis::default() },
        outline,
    ))
}

pub(super) fn open(head: Head<'_>, settings: &Settings) -> Result<(Parser, Outline), Fault> {
    header(head, settings).map(|(metis, outline)| (Parser::Lines(Box::new(metis)), outline))
}

/// Whether the head is METIS. It must prove so unless it is `named` so; even then it may be an edge
/// list.
pub(super) fn fits(head: Head<'_>, named: bool) -> bool {
    let widths: Vec<_> = head.content().map(|line| words(line.text).count()).collect();
    let uniform = widths.iter().all(|&width| width == widths[0]);
    let numeric = head.content().next().is_some_and(|line| counts(line.text).is_some());
    let Ok((mut metis, outline)) = header(head, &Settings::default()) else {
        return named && numeric && (!uniform || widths.len() == 1);
    };
    let sound = metis.try_lines(head, outline.body.offset);
    let whole = !head.complete || (metis.awaited.is_empty() && metis.has_declared_edges());
    let agrees = sound && metis.one_sided.0 == 0 && whole;
    let counted = sound && head.complete && metis.vertex == u64::from(metis.declared);
    match named {
        true => !uniform || agrees || counted,
        false => agrees && metis.mirrored > 0 && (!uniform || metis.mirrored > 3),
    }
}

impl Metis {
    /// Whether the head's lines from `at` can be read, and name only declared vertices.
    fn try_lines(&mut self, head: Head<'_>, mut at: usize) -> bool {
        let (mut piece, mut sound) = (Piece::default(), true);
        while at < head.text.len() && sound {
            let line;
            (line, at) = next_line(head.text, at);
            piece.clear();
            sound = self.line(line, &mut piece).is_ok()
                && piece.updates.iter().all(|edge| edge.u.max(edge.v) <= self.declared);
        }
        sound
    }

    /// A multigraph's header may count the entries of its lists.
    fn has_declared_edges(&self) -> bool {
        self.delivered == self.edges
            || (self.multigraph && self.delivered + self.mirrored == self.edges)
    }
}

fn fingerprint(vertex: u32, weight: f64) -> u64 {
    Seed::new(u64::from(vertex)).derive(weight.to_bits()).get()
}

impl LineParser for Metis {
    fn line(&mut self, line: &[u8], piece: &mut Piece) -> Result<(), String> {
        let line = trim(line);
        if is_comment(line) {
            return Ok(());
        }
        self.vertex += 1;
        if line.is_empty() && self.awaited.is_empty() {
            return Ok(());
        }
        let u = u32::try_from(self.vertex).ok().filter(|&u| u < MAX_VERTICES);
        let u = u.ok_or_else(|| {
            format!("there are more lines than the limit of {MAX_VERTICES} vertices")
        })?;
        let mut words = words(line);
        if !line.is_empty() {
            self.last_listed = self.vertex;
            for _ in 0..self.skipped {
                let missing = || {
                    format!(
                        "expected {} before the neighbours",
                        counted(self.skipped, "vertex weight")
                    )
                };
                value::weight(words.next().ok_or_else(missing)?, None)?;
            }
        }
        let mut sum = 0u64;
        self.earlier.clear();
        while let Some(word) = words.next() {
            let v = value::index(word, 1)?;
            let weight = match self.weighted.then(|| words.next()) {
                Some(Some(word)) => value::weight(word, None)?,
                Some(None) => {
                    return Err(format!(
                        "the header's fmt code promises weights, but neighbour {v} has none"
                    ));
                }
                None => 1.0,
            };
            if v < u {
                sum = sum.wrapping_add(fingerprint(v, weight));
                self.earlier.push((v, weight));
                continue;
            }
            if v > u {
                let awaited = self.awaited.entry(v).or_default();
                *awaited = awaited.wrapping_add(fingerprint(u, weight));
            }
            piece.push(Update::insert(u, v), self.keep_weights.then_some(weight));
            self.delivered += 1;
        }
        if self.awaited.remove(&u).unwrap_or(0) == sum {
            self.mirrored += self.earlier.len() as u64;
            return Ok(());
        }
        self.one_sided =
            (self.one_sided.0 + 1, if self.one_sided.0 == 0 { u } else { self.one_sided.1 });
        self.delivered += self.earlier.len() as u64;
        for &(v, weight) in &self.earlier {
            piece.push(Update::insert(u, v), self.keep_weights.then_some(weight));
        }
        Ok(())
    }

    fn finish(&self, warnings: &mut Vec<String>) {
        let (count, first) = self.one_sided;
        let first = if count > 0 { Some(first) } else { self.awaited.keys().min().copied() };
        if let Some(first) = first {
            let lists = counted(count + self.awaited.len() as u64, "list");
            warnings.push(format!(
                "some edges are listed at one end only, or with two weights ({lists}, first that \
                 of vertex {first}); all of them count"
            ));
        } else if !self.has_declared_edges() {
            warnings.push(format!(
                "the header declares {}, but the data has {}",
                counted(self.edges, "edge"),
                self.delivered
            ));
        }
        let declared = u64::from(self.declared);
        if self.vertex < declared || self.last_listed > declared {
            let lines = if self.vertex < declared { self.vertex } else { self.last_listed };
            warnings.push(format!(
                "the header declares {declared} vertices, but {} follow",
                counted(lines, "line")
            ));
        }
    }
}
