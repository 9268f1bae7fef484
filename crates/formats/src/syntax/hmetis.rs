//! hMETIS: `hyperedges vertices [fmt]`, then a line of members for each hyperedge. With fmt 1 or 11
//! each begins with a weight; with 10 or 11 a line with each vertex's weight follows them all.

use graphsketch_model::Update;

use super::parser::{LineParser, Parser};
use crate::error::{Fault, counted, excerpt};
use crate::labels::Ids;
use crate::limits::CLIQUE_MEMBERS;
use crate::lines::{Head, counts, words};
use crate::outline::Outline;
use crate::piece::Piece;
use crate::settings::Settings;
use crate::{Format, value};

struct Hmetis {
    declared: u64,
    read: u64,
    weighted: bool,
    keep_weights: bool,
    cliques: bool,
    /// The vertices' weights that the header promises, and those that were seen.
    vertex_weights: Option<(u64, u64)>,
}

pub(super) fn open(head: Head<'_>, settings: &Settings) -> Result<(Parser, Outline), Fault> {
    let mut outline = Outline::new(Format::Hmetis, settings)?;
    let line = head.content().next().ok_or_else(|| Fault::whole("the header is missing"))?;
    let refuse = |cause| Fault::line(line.number(), cause);
    let (declared, vertices, code) = match counts(line.text).as_deref() {
        Some(&[hyperedges, vertices]) => (hyperedges, vertices, 0),
        Some(&[hyperedges, vertices, code @ (0 | 1 | 10 | 11)]) => (hyperedges, vertices, code),
        _ => {
            return Err(refuse(format!(
                "expected `hyperedges vertices [0|1|10|11]`, found {}",
                excerpt(line.text)
            )));
        }
    };
    outline.ids = Ids::range(1, value::vertex_count(vertices).map_err(refuse)?);
    let weighted = code % 10 == 1;
    (outline.body, outline.rows, outline.has_weights) =
        (line.end, Some((declared, "hyperedge")), weighted);
    let cliques = settings.cliques && !settings.hyperedges;
    let shape = if cliques { "clique" } else { "star" };
    outline.notes.extend((!settings.hyperedges).then(|| format!("each hyperedge as a {shape}")));
    outline.notes.extend((code >= 10).then(|| "vertex weights ignored".into()));
    let keep_weights = weighted && (settings.weights || settings.named_values);
    let vertex_weights = (code >= 10).then_some((vertices, 0));
    Ok((
        Parser::Lines(Box::new(Hmetis {
            declared,
            read: 0,
            weighted,
            keep_weights,
            cliques,
            vertex_weights,
        })),
        outline,
    ))
}

impl LineParser for Hmetis {
    fn line(&mut self, line: &[u8], piece: &mut Piece) -> Result<(), String> {
        let mut words = words(line).peekable();
        let Some(&first) = words.peek() else { return Ok(()) };
        // The header's count may be wrong, so the vertices' weights are known by standing alone.
        let alone = words.clone().nth(1).is_none();
        if let Some((_, seen)) = self
            .vertex_weights
            .as_mut()
            .filter(|_| alone && (self.weighted || self.read >= self.declared))
        {
            *seen += 1;
            return value::weight(first, None).map(drop);
        }
        let weight =
            words.next_if(|_| self.weighted).map(|word| value::weight(word, None)).transpose()?;
        let weight = weight.filter(|_| self.keep_weights);
        let mut members = words.map(|word| value::index(word, 1)).collect::<Result<Vec<_>, _>>()?;
        if self.cliques {
            members.sort_unstable();
            members.dedup();
            if members.len() > CLIQUE_MEMBERS {
                return Err(format!(
                    "this hyperedge has {} members, and the limit for a clique is {CLIQUE_MEMBERS}",
                    members.len()
                ));
            }
        }
        let &first = members.first().ok_or("expected members after the hyperedge's weight")?;
        let start = piece.updates.len();
        piece.stars.push(start as u32);
        let hubs = if self.cliques { members.len() } else { 1 };
        for (rank, &hub) in members[..hubs].iter().enumerate() {
            for &member in members[rank..].iter().filter(|&&member| member != hub) {
                piece.push(Update::insert(hub, member), weight);
            }
        }
        if piece.updates.len() == start {
            piece.push(Update::insert(first, first), weight);
        }
        self.read += 1;
        piece.tally.rows += 1;
        Ok(())
    }

    fn finish(&self, warnings: &mut Vec<String>) {
        if let Some((promised, seen)) =
            self.vertex_weights.filter(|(promised, seen)| promised != seen)
        {
            warnings.push(format!(
                "the header promises {}, but the data has {seen}",
                counted(promised, "vertex weight")
            ));
        }
    }
}
