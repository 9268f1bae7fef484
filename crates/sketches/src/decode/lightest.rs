//! What the exact totals at each vertex say about its degree.

use graphsketch_model::Vertex;

use super::Decoder;
use crate::Error;
use crate::edges::PairKind;

impl<K: PairKind<L>, const L: usize> Decoder<'_, K, L> {
    /// The vertex with the least upper bound on the weight of its edges, and that bound.
    ///
    /// A table counts copies and not distinct edges, and knows their weights only to a factor of
    /// two. So the bound is the degree itself unless sketched edges repeat or have weights.
    pub(crate) fn lightest_vertex(&mut self) -> Result<Option<(Vertex, f64)>, Error> {
        let kind = *self.sketch.kind();
        let heaviest = |class| if K::LAYERED { 2f64.powi(kind.exponent(class) + 1) } else { 1.0 };
        let mut lightest = None;
        self.driver.each(
            |vertex, state| {
                let tables = state.tables().iter();
                let mut bound: f64 = tables.map(|t| t.copies() as f64 * heaviest(t.layer())).sum();
                state.for_each_listed(|entry, _| bound += K::weight(&K::edge(vertex, entry)));
                [(vertex, bound)]
            },
            |(vertex, bound)| {
                if lightest.is_none_or(|(_, least)| bound < least) {
                    lightest = Some((vertex, bound));
                }
                Ok(())
            },
        )?;
        Ok(lightest)
    }
}
