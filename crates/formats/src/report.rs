use std::fmt;

use crate::error::counted;
use crate::piece::Tally;

/// How a stream was read. It displays as one line: formats, columns used and ignored, loops
/// dropped.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Each way in which inputs were read: the first such input, how many, and the description.
    readings: Vec<(String, u64, String)>,
    warnings: Vec<String>,
    pub(crate) tally: Tally,
    pub(crate) cliques: bool,
}

/// A thousand shards with one flaw should not bury the answer.
const MOST_WARNINGS: usize = 20;

impl Report {
    /// What was doubtful but did not stop the reading, a sentence each. The list only grows:
    /// what the first rows show is there once the reader is open, and the rest follows.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The updates read, loops included. One that is left out for its weight counts once.
    pub fn updates(&self) -> u64 {
        self.tally.updates
    }

    /// The updates whose two ends are one vertex in the input. Loops that the reader makes, to
    /// name a vertex without an edge, do not count.
    pub fn loops(&self) -> u64 {
        self.tally.loops.saturating_sub(self.tally.namings)
    }

    /// The rows that lack an end, and so add no edge.
    pub fn missing(&self) -> u64 {
        self.tally.missing
    }

    /// The updates left out for their weight.
    pub fn filtered(&self) -> u64 {
        self.tally.filtered
    }

    /// The rows that could not be read, under
    /// [`skip_bad_lines`](crate::ReaderBuilder::skip_bad_lines).
    pub fn skipped(&self) -> u64 {
        self.tally.skipped
    }

    /// Whether an input has hyperedges, and each is delivered as a clique.
    pub fn cliques(&self) -> bool {
        self.cliques
    }

    /// The updates that delete.
    pub fn deletions(&self) -> u64 {
        self.tally.deletions
    }

    pub(crate) fn describe(&mut self, name: String, description: String) {
        match self.readings.iter_mut().find(|reading| reading.2 == description) {
            Some(reading) => reading.1 += 1,
            None => self.readings.push((name, 1, description)),
        }
    }

    pub(crate) fn warn(&mut self, warning: String) {
        match self.warnings.len() {
            ..MOST_WARNINGS => self.warnings.push(warning),
            MOST_WARNINGS => self.warnings.push("further warnings are left out".into()),
            _ => {}
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, inputs, description) in &self.readings {
            match inputs - 1 {
                0 => write!(f, "read {name} as {description}; ")?,
                more => write!(f, "read {name} and {more} more as {description}; ")?,
            }
        }
        f.write_str(&counted(self.updates(), "update"))?;
        if self.deletions() > 0 {
            write!(f, ", {}", counted(self.deletions(), "deletion"))?;
        }
        if self.loops() > 0 {
            write!(f, ", {} dropped", counted(self.loops(), "loop"))?;
        }
        for (count, what) in [
            (self.missing(), "with a missing end"),
            (self.filtered(), "left out by weight"),
            (self.skipped(), "skipped"),
        ] {
            if count > 0 {
                write!(f, ", {} {what}", counted(count, "row"))?;
            }
        }
        f.write_str(", direction ignored")
    }
}
