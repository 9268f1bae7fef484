//! Signs, in a sketch's own state, that its stream was not what its author meant.

use graphsketch_model::Vertex;
use graphsketch_primitives::cells::{Layout, Scope};

use super::Question;
use crate::edges::{EdgeKind, EdgeSketch, Neighbourhood};
use crate::peel::{End, Peeler};
use crate::{Error, GraphSketch};

/// What [`GraphSketch::inspect`] saw.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Inspection {
    /// The ends of an edge that was deleted more often than it was inserted, or one end if only
    /// that vertex's total shows it. Questions fail until a later update or merge inserts the edge.
    pub negative_edge: Option<Vec<Vertex>>,
    /// The ends of an edge that has several copies, which count as one edge unless the sketch is
    /// of a multigraph. With weights, only copies of equal weight are the same edge.
    pub repeated_edge: Option<Vec<Vertex>>,
    /// Whether there are edges and every one seen has exactly two copies, as when a file lists each
    /// edge in both directions.
    pub all_listed_twice: bool,
}

/// What one vertex shows: a negative edge, a repeated edge, and how many edges do and do not have
/// two copies. No ends stand for no edge.
type Seen = ((Vec<Vertex>, Vec<Vertex>), [u64; 2]);

impl<Q: Question<L>, const L: usize> GraphSketch<Q, L> {
    /// Looks for deletions of absent edges and for repeated edges, in one pass over the states.
    ///
    /// It sees every edge that has a listed end. Of the edges between two sketched vertices it sees
    /// a random sample: those that either end still lists, or can decode alone.
    ///
    /// ```
    /// use graphsketch_sketches::Connectivity;
    ///
    /// let mut graph = Connectivity::builder().build()?;
    /// graph.delete(4, 2)?;
    /// assert_eq!(graph.inspect()?.negative_edge, Some(vec![2, 4]));
    /// # Ok::<(), graphsketch_sketches::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the driver fails.
    pub fn inspect(&mut self) -> Result<Inspection, Error> {
        let sketch = &self.sketch;
        let (mut negative, mut repeated, mut counts) = (Vec::new(), Vec::new(), [0; 2]);
        self.driver.get().each(
            |vertex, state| [look(sketch, vertex, state)],
            |((own_negative, own_repeated), [twice, others]): Seen| {
                // The first whole edge is kept, in preference to a lone end.
                if negative.len() < own_negative.len().min(2) {
                    negative = own_negative;
                }
                if repeated.is_empty() {
                    repeated = own_repeated;
                }
                counts = [counts[0] + twice, counts[1] + others];
                Ok(())
            },
        )?;
        let in_graph = |ends: Vec<Vertex>| {
            (!ends.is_empty()).then(|| ends.iter().map(|end| end / Q::COPIES).collect())
        };
        Ok(Inspection {
            negative_edge: in_graph(negative),
            repeated_edge: in_graph(repeated),
            all_listed_twice: counts[0] > 0 && counts[1] == 0,
        })
    }
}

fn look<K: EdgeKind<L>, const L: usize>(
    sketch: &EdgeSketch<K, L>,
    vertex: Vertex,
    state: &Neighbourhood<K::Entry, L>,
) -> Seen {
    let (mut negative, mut repeated, mut counts) = (Vec::new(), Vec::new(), [0; 2]);
    let mut note = |edge: &K::Edge, copies: i64| {
        counts[usize::from(copies != 2)] += 1;
        let example = if copies < 0 { &mut negative } else { &mut repeated };
        if copies != 1 && example.is_empty() {
            example.extend_from_slice(K::ends(edge));
        }
    };
    state.for_each_listed(|entry, copies| note(&K::edge(vertex, entry), copies));
    for table in state.tables() {
        // An overfull table is slow to search, and would add little to the vertex's listed sample.
        if state.listed() > 0 && table.copies() > table.cells().len() as i64 {
            continue;
        }
        let locate = |end| Some(End::new(end == vertex, Layout::TIERS));
        let (peeler, mut cells) =
            (Peeler::new(sketch, table.layer(), Scope::ALL), table.cells().to_vec());
        peeler.peel(&mut cells, usize::MAX, locate, |found| note(&found.edge, found.copies));
    }
    if negative.is_empty() && state.tables().iter().any(|table| table.copies() < 0) {
        negative.push(vertex);
    }
    ((negative, repeated), counts)
}
