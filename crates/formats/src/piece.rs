//! The updates of a run of lines, from parsing through numbering to delivery.

use std::ops::AddAssign;

use graphsketch_model::{Op, Update};

use crate::value::{self, Id};

/// Until a piece is numbered its ends are keys: an id itself, or this bit and a name's index.
pub(crate) const NAME: u32 = 1 << 31;

/// The skipped lines that are reported one by one.
pub(crate) const SKIPS_SHOWN: usize = 3;

/// What a run of lines held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub updates: u64,
    pub loops: u64,
    pub deletions: u64,
    /// The things that a header counts: rows, entries or hyperedges.
    pub rows: u64,
    /// Rows that begin with `+` or `-`.
    pub signs: u64,
    /// Comments whose mark is joined to a word, as a label's would be.
    pub comments: u64,
    /// Labels that were not UTF-8.
    pub recoded: u64,
    /// Rows whose first column, suspected of being a flag, is neither 0 nor 1.
    pub unflagged: u64,
    /// The loops that stand for no row's edge, and only name a vertex.
    pub namings: u64,
    /// Rows that lack an end.
    pub missing: u64,
    /// Rows left out for their weight.
    pub filtered: u64,
    /// Rows that could not be read.
    pub skipped: u64,
    /// Comments that have the shape of a row.
    pub commented_rows: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.updates += other.updates;
        self.loops += other.loops;
        self.deletions += other.deletions;
        self.rows += other.rows;
        self.signs += other.signs;
        self.comments += other.comments;
        self.recoded += other.recoded;
        self.unflagged += other.unflagged;
        self.namings += other.namings;
        self.missing += other.missing;
        self.filtered += other.filtered;
        self.skipped += other.skipped;
        self.commented_rows += other.commented_rows;
    }
}

#[derive(Debug, Default)]
pub(crate) struct Piece {
    pub updates: Vec<Update>,
    pub weights: Vec<f64>,
    pub times: Vec<f64>,
    /// Where each hyperedge's star begins among the updates.
    pub stars: Vec<u32>,
    /// The lines finished. While parsing, that is the current line counted from 0.
    pub lines: u64,
    /// An update and its line, wherever an update is not on the line after the previous one's.
    pub marks: Vec<(u32, u64)>,
    pub names: Names,
    /// An id, the key of the name that the input gives it, and the line on which it does.
    pub titles: Vec<(u32, u32, u64)>,
    /// The ends that have no number yet, as twice the update's index, plus 1 for `v`.
    pub unnumbered: Vec<u32>,
    pub tally: Tally,
    /// The line at which the piece breaks off, and why.
    pub fault: Option<(u64, String)>,
    /// The first few lines that were skipped as wrong, and why.
    pub skipped: Vec<(u64, String)>,
    /// The first line that lacks an end where that was not expected, and a warning about it.
    pub first_gap: Option<(u64, String)>,
}

/// Strings stored end to end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    /// Adds a name and returns its key.
    pub(crate) fn push(&mut self, name: &str) -> u32 {
        self.text.push_str(name);
        self.ends.push(self.text.len());
        (self.ends.len() - 1) as u32 | NAME
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.text.capacity() + self.ends.capacity() * size_of::<usize>()
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.text.as_bytes()
    }

    #[inline]
    pub(crate) fn get(&self, key: u32) -> &str {
        let index = (key & !NAME) as usize;
        &self.text[index.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[index]]
    }
}

impl Piece {
    pub(crate) fn clear(&mut self) {
        self.updates.clear();
        self.clear_all_but_updates();
    }

    /// Leaves the updates to be overwritten in place, which saves filling them twice.
    pub(crate) fn clear_all_but_updates(&mut self) {
        self.weights.clear();
        self.times.clear();
        self.stars.clear();
        self.marks.clear();
        self.names.text.clear();
        self.names.ends.clear();
        self.titles.clear();
        self.skipped.clear();
        self.first_gap = None;
        self.unnumbered.clear();
        (self.lines, self.tally, self.fault) = (0, Tally::default(), None);
    }

    /// Records that the next update stands on the current line.
    #[inline]
    pub(crate) fn mark(&mut self) {
        let next = self.updates.len();
        let (update, line) = self.marks.last().copied().unwrap_or_default();
        if line + (next as u64 - u64::from(update)) != self.lines {
            self.marks.push((next as u32, self.lines));
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, update: Update, weight: Option<f64>) {
        self.mark();
        self.updates.push(update);
        self.weights.extend(weight);
    }

    /// Adds a loop that only makes a vertex of `key`.
    pub(crate) fn push_vertex(&mut self, key: u32, weighted: bool) {
        self.push(Update::insert(key, key), weighted.then_some(1.0));
        self.tally.namings += 1;
    }

    /// Records that the current line is wrong. Returns whether to go on, which is if `skip`.
    pub(crate) fn reject(&mut self, cause: String, skip: bool) -> bool {
        if !skip {
            self.fault = Some((self.lines, cause));
        } else if self.skipped.len() < SKIPS_SHOWN {
            self.skipped.push((self.lines, cause));
        }
        self.tally.skipped += u64::from(skip);
        skip
    }

    /// The line of the update at `index`, counted from the piece's first as 0.
    pub(crate) fn line_of(&self, index: usize) -> u64 {
        let marks = &self.marks[..self.marks.partition_point(|mark| mark.0 as usize <= index)];
        let (update, line) = marks.last().copied().unwrap_or_default();
        line.saturating_add(index as u64 - u64::from(update))
    }

    /// The key of a vertex of a graph with two sides. `side` is `L` or `R`.
    pub(crate) fn sided_key(&mut self, side: u8, text: &[u8]) -> Result<u32, String> {
        let mut digits = itoa::Buffer::new();
        let name = match value::id(text)? {
            Id::Small(id) => digits.format(id).as_bytes().into(),
            Id::Name(name) => name,
        };
        self.names.text.push(side.into());
        self.name(&name).inspect_err(|_| _ = self.names.text.pop())
    }

    /// The key of a vertex as a table spells it.
    pub(crate) fn key(&mut self, text: &[u8]) -> Result<u32, String> {
        if let Some(name) = value::plain_name(text) {
            return Ok(self.names.push(name));
        }
        match value::id(text)? {
            Id::Small(id) => Ok(id),
            Id::Name(name) => self.name(&name),
        }
    }

    /// The key of a name. Bytes that are not UTF-8 are read as Windows-1252, which extends Latin-1.
    pub(crate) fn name(&mut self, name: &[u8]) -> Result<u32, String> {
        let text = value::name(name)?;
        self.tally.recoded += u64::from(text.len() != name.len());
        Ok(self.names.push(&text))
    }

    /// Drops the updates from `index` on, because that one is wrong.
    pub(crate) fn break_off(&mut self, index: usize, cause: String) {
        self.break_off_at(index, self.line_of(index), cause);
    }

    /// Drops the updates from `index` on, because `line` is wrong.
    pub(crate) fn break_off_at(&mut self, index: usize, line: u64, cause: String) {
        self.fault = Some((line, cause));
        self.updates.truncate(index);
        self.weights.truncate(index);
        self.times.truncate(index);
        self.stars.retain(|&start| (start as usize) < index);
        self.marks.retain(|mark| (mark.0 as usize) < index);
        self.unnumbered.retain(|&end| (end as usize) < 2 * index);
    }

    /// Counts the updates, loops and deletions of a numbered piece.
    pub(crate) fn count(&mut self) {
        let (mut loops, mut deletions) = (0, 0);
        for update in &self.updates {
            loops += u64::from(update.u == update.v);
            deletions += u64::from(update.op == Op::Delete);
        }
        self.tally = Tally { updates: self.updates.len() as u64, loops, deletions, ..self.tally };
    }

    /// Adds the numbered piece that follows this one.
    pub(crate) fn append(&mut self, next: &mut Self) {
        let (updates, lines) = (self.updates.len() as u32, self.lines);
        self.marks.push((updates, lines));
        self.marks
            .extend(next.marks.iter().map(|&(update, line)| (updates + update, lines + line)));
        self.stars.extend(next.stars.iter().map(|start| updates + start));
        self.updates.extend_from_slice(&next.updates);
        self.weights.extend_from_slice(&next.weights);
        self.times.extend_from_slice(&next.times);
        self.fault = next.fault.take().map(|(line, cause)| (lines + line, cause));
        self.skipped.extend(next.skipped.drain(..).map(|(line, cause)| (lines + line, cause)));
        let next_gap = next.first_gap.take().map(|(line, doubt)| (lines + line, doubt));
        self.first_gap = self.first_gap.take().or(next_gap);
        self.lines += next.lines;
        self.tally += next.tally;
    }
}
