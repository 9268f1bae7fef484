use graphsketch_model::{HyperUpdate, Update, WeightedUpdate};

use crate::{Error, Place, Query, Reader};

/// The next updates of a stream, in order. They live in buffers that the reader reuses.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a> {
    pub(crate) reader: &'a Reader,
}

impl Reader {
    /// The next updates, or `None` at the end.
    ///
    /// # Errors
    ///
    /// At the first line or record that is wrong, once the updates before it have been delivered,
    /// or if reading fails. The stream ends there.
    pub fn next_batch(&mut self) -> Result<Option<Batch<'_>>, Error> {
        Ok(self.fill_batch()?.then_some(Batch { reader: self }))
    }
}

impl<'a> Batch<'a> {
    /// The updates. A loop is passed on to name its vertex, and a hyperedge comes as a star: an
    /// edge from its first member to each other one.
    pub fn updates(self) -> &'a [Update] {
        &self.reader.batch.updates
    }

    /// Each update's weight, a finite number. Empty unless weights were asked for. Under
    /// [`last_wins`](crate::ReaderBuilder::last_wins), a deletion without a weight has NaN.
    pub fn weights(self) -> &'a [f64] {
        &self.reader.batch.weights
    }

    /// Each update's time: a number as given, a date as Unix seconds. Empty unless asked for.
    pub fn times(self) -> &'a [f64] {
        &self.reader.batch.times
    }

    /// The updates with their weights, which are 1 unless weights were asked for.
    pub fn weighted_updates(self) -> impl Iterator<Item = WeightedUpdate> + 'a {
        let weights = self.weights().iter().chain(std::iter::repeat(&1.0));
        self.updates().iter().zip(weights).map(|(update, &weight)| update.weighted(weight))
    }

    /// The same updates as hyperedges; an edge has two members. Empty unless asked for.
    pub fn hyperedges(self) -> &'a [HyperUpdate] {
        &self.reader.hyperedges
    }

    /// The query that follows these updates, which may then be none.
    pub fn query(self) -> Option<&'a Query> {
        self.reader.query.as_ref()
    }

    /// Where the update at `index` stands in the input.
    pub fn place(self, index: usize) -> Place {
        self.reader.place(self.reader.batch.line_of(index))
    }

    /// Where the hyperedge at `index` stands in the input.
    pub fn hyperedge_place(self, index: usize) -> Place {
        self.place(self.star_of(index))
    }

    /// The weight of the hyperedge at `index`, if weights were asked for.
    pub fn hyperedge_weight(self, index: usize) -> Option<f64> {
        self.weights().get(self.star_of(index)).copied()
    }

    /// The first update of a hyperedge's star.
    fn star_of(self, index: usize) -> usize {
        self.reader.batch.stars.get(index).map_or(index, |&start| start as usize)
    }

    /// The reader, for its labels, counts and position as they are after this batch.
    pub fn reader(self) -> &'a Reader {
        self.reader
    }
}
