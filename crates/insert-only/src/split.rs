//! Takes a stream's item apart. The traits cannot be named outside the crate, which seals
//! [`StreamEdge`](crate::certificate::StreamEdge).

use graphsketch_model::{Edge, Update, WeightedEdge, WeightedUpdate};

use crate::Error;

pub trait Sealed {}

impl Sealed for Edge {}

impl Sealed for WeightedEdge {}

pub trait Split<E> {
    /// The item without what else it carries, and its edge, unless what it carries is not valid.
    fn split(self) -> Result<(Update, E), Error>;
}

impl Split<Edge> for Update {
    #[inline]
    fn split(self) -> Result<(Update, Edge), Error> {
        Ok((self, self.edge()))
    }
}

impl Split<WeightedEdge> for WeightedUpdate {
    #[inline]
    fn split(self) -> Result<(Update, WeightedEdge), Error> {
        if self.weight.is_finite() {
            Ok((self.unweighted(), self.edge()))
        } else {
            Err(Error::WeightNotFinite(self.weight))
        }
    }
}
