//! Questions that several algorithms answer, as traits, so that a program is written once for all.
//!
//! Exact lists, sketches in memory or on disk, sliding windows and the monitor each have methods
//! of their own that return what suits them. These traits are what they have in common. Answers go
//! to a closure, so an algorithm that holds nothing for each vertex can implement them.

use crate::{Edge, Vertex};

/// An algorithm that can tell the connected components of the graph that it has been fed.
///
/// ```
/// use graphsketch_model::ConnectedComponents;
///
/// /// The size of each component, whatever holds the graph.
/// fn sizes<G: ConnectedComponents>(graph: &mut G) -> Result<Vec<u32>, G::Error> {
///     let mut sizes = vec![0; graph.component_count()?];
///     graph.visit_components(|_, component| sizes[component as usize] += 1)?;
///     Ok(sizes)
/// }
/// ```
pub trait ConnectedComponents {
    /// Why there is no answer. It is [`Infallible`](std::convert::Infallible) for exact lists.
    type Error: std::error::Error;

    /// The number of components. A vertex without edges is one.
    ///
    /// # Errors
    ///
    /// If the algorithm cannot decide, or its storage fails.
    fn component_count(&mut self) -> Result<usize, Self::Error>;

    /// Visits each vertex in increasing order, with its component. Components are numbered from 0
    /// in order of their smallest vertex.
    ///
    /// # Errors
    ///
    /// As [`component_count`](Self::component_count).
    fn visit_components(&mut self, visit: impl FnMut(Vertex, u32)) -> Result<(), Self::Error>;
}

/// An algorithm that can also show the edges that connect each component.
pub trait SpanningEdges: ConnectedComponents {
    /// Visits the edges of a spanning forest, in no particular order.
    ///
    /// # Errors
    ///
    /// As [`component_count`](ConnectedComponents::component_count).
    fn visit_forest(&mut self, visit: impl FnMut(Edge)) -> Result<(), Self::Error>;
}
