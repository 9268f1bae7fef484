//! A run of updates, and how an algorithm is fed one.

use std::ops::Range;

use graphsketch_formats::{Batch, Labels};
use graphsketch_model::{Feed, HyperUpdate, Update, WeightedUpdate};

use crate::error::{Error, Result};
use crate::explain::Explain;

/// The next updates of a stream.
#[derive(Clone, Copy)]
pub(crate) struct Chunk<'a> {
    pub(crate) updates: &'a [Update],
    /// The same with their weights. Empty unless the stream was opened for [`Form::Weighted`].
    pub(crate) weighted: &'a [WeightedUpdate],
    /// The same as hyperedges. Empty unless it was opened for [`Form::Hyperedges`].
    pub(crate) hyperedges: &'a [HyperUpdate],
    /// The labels as they are after these updates.
    pub(crate) labels: &'a Labels,
    /// The rows that the updates are, one for one. There are none where the updates were derived
    /// from the input, as by cancelling deletions.
    pub(crate) batch: Option<Batch<'a>>,
}

/// The form in which an algorithm takes updates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Plain,
    Weighted,
    Hyperedges,
}

/// An update in one of the [`Form`]s.
pub(crate) trait Item: Sized {
    const FORM: Form;

    fn of<'a>(chunk: &Chunk<'a>) -> &'a [Self];
}

impl Item for Update {
    const FORM: Form = Form::Plain;

    fn of<'a>(chunk: &Chunk<'a>) -> &'a [Self] {
        chunk.updates
    }
}

impl Item for WeightedUpdate {
    const FORM: Form = Form::Weighted;

    fn of<'a>(chunk: &Chunk<'a>) -> &'a [Self] {
        chunk.weighted
    }
}

impl Item for HyperUpdate {
    const FORM: Form = Form::Hyperedges;

    fn of<'a>(chunk: &Chunk<'a>) -> &'a [Self] {
        chunk.hyperedges
    }
}

/// An algorithm that can read a stream.
pub(crate) trait Algorithm: Feed<Update: Item, Error: Explain> {}

impl<F: Feed<Update: Item, Error: Explain>> Algorithm for F {}

impl Chunk<'_> {
    /// How many items of this form it has.
    pub(crate) fn len(&self, form: Form) -> usize {
        if form == Form::Hyperedges { self.hyperedges.len() } else { self.updates.len() }
    }

    /// Feeds all of the updates, and names the place of one that is refused.
    pub(crate) fn feed<F: Algorithm>(&self, algorithm: &mut F) -> Result<()> {
        self.feed_range(algorithm, 0..self.len(F::Update::FORM))
    }

    /// The same for some of them.
    pub(crate) fn feed_range<F: Algorithm>(
        &self,
        algorithm: &mut F,
        range: Range<usize>,
    ) -> Result<()> {
        let before = algorithm.updates();
        algorithm.feed(&F::Update::of(self)[range.clone()]).map_err(|error| {
            let error = error.explain(self.labels);
            match range.start + (algorithm.updates() - before) as usize {
                refused if refused < range.end => self.blame(error, F::Update::FORM, refused),
                _ => error,
            }
        })
    }

    /// Adds to `error` the place in the input of the item at `index`.
    pub(crate) fn blame(&self, error: Error, form: Form, index: usize) -> Error {
        match self.batch {
            Some(batch) if form == Form::Hyperedges => error.at(batch.hyperedge_place(index)),
            Some(batch) => error.at(batch.place(index)),
            None => error,
        }
    }
}
