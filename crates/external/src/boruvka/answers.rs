//! Answers that stay on disk, and are read in order.

use std::fmt;

use graphsketch_model::{Guarantee, Vertex, WeightedEdge};

use super::labels::Labels;
use super::roster::Roster;
use crate::Result;
use crate::plan::Plan;
use crate::tape::{Reader, Tape, Writer};
use crate::vertex_map::VertexMap;

/// The items of `next` until it has none, or up to its first error.
fn until_error<T>(mut next: impl FnMut() -> Result<Option<T>>) -> impl Iterator<Item = Result<T>> {
    let mut failed = false;
    std::iter::from_fn(move || {
        let item = if failed { None } else { next().transpose() };
        failed = matches!(item, None | Some(Err(_)));
        item
    })
}

/// A partition of the vertices into connected components.
pub struct StoredComponents {
    plan: Plan,
    roster: Roster,
    labels: Labels,
    largest: u64,
}

impl StoredComponents {
    pub(super) fn new(plan: Plan, roster: Roster, labels: Labels) -> Result<Self> {
        let (mut sizes, mut largest) = (labels.sizes(&plan)?, roster.vertices.min(1));
        while let Some((_, size)) = sizes.next()? {
            largest = largest.max(size);
        }
        Ok(Self { plan, roster, labels, largest })
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        (self.roster.vertices - self.labels.len) as usize
    }

    /// The number of vertices in the largest component.
    pub fn largest(&self) -> usize {
        self.largest as usize
    }

    /// Each vertex in increasing order, with its component. Components are numbered from 0 in
    /// order of their smallest vertex.
    ///
    /// # Errors
    ///
    /// If the disk fails, now or at an item.
    pub fn iter(&self) -> Result<impl Iterator<Item = Result<(Vertex, u32)>> + use<>> {
        let (mut vertices, mut roots) = (self.roster.vertices()?, self.labels.cursor()?);
        let (mut numbers, mut count) = (Writer::new(&self.plan.store), 0u32);
        while let Some(vertex) = vertices.next()? {
            if roots.get(vertex)? == vertex {
                numbers.put(vertex.into(), &count)?;
                count += 1;
            }
        }
        let numbers = VertexMap::sparse(numbers.finish()?, count.into());
        let mut of_members =
            numbers.look_up(&self.plan, &mut |ask| self.labels.each(&mut |_, root| ask(root)))?;
        (vertices, roots, count) = (self.roster.vertices()?, self.labels.cursor()?, 0);
        Ok(until_error(move || {
            let Some(vertex) = vertices.next()? else { return Ok(None) };
            let is_root = roots.get(vertex)? == vertex;
            count += u32::from(is_root);
            Ok(Some((vertex, if is_root { count - 1 } else { of_members.next()? })))
        }))
    }

    /// How far the answer can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.roster.guarantee()
    }
}

/// Whether a graph is bipartite, and its sides.
pub struct StoredBipartition {
    /// Of the double cover, as are the labels.
    roster: Roster,
    labels: Labels,
    bipartite: bool,
}

impl StoredBipartition {
    pub(super) fn new(roster: Roster, labels: Labels) -> Result<Self> {
        // A component's root is the first copy of its smallest vertex, and an odd cycle joins the
        // second copy to it.
        let mut bipartite = true;
        labels.each(&mut |copy, root| {
            bipartite &= copy / 2 != root / 2;
            Ok(())
        })?;
        Ok(Self { roster, labels, bipartite })
    }

    /// Whether the graph has no odd cycle.
    pub fn is_bipartite(&self) -> bool {
        self.bipartite
    }

    /// Each vertex in increasing order with its side, if the graph is bipartite. The smallest
    /// vertex of each component is on the side `false`.
    ///
    /// # Errors
    ///
    /// If the disk fails, now or at an item.
    pub fn sides(&self) -> Result<Option<impl Iterator<Item = Result<(Vertex, bool)>> + use<>>> {
        let (mut copies, mut roots) = (self.roster.vertices()?, self.labels.cursor()?);
        Ok(self.bipartite.then(|| {
            until_error(move || {
                let (Some(first), Some(_)) = (copies.next()?, copies.next()?) else {
                    return Ok(None);
                };
                Ok(Some((first / 2, roots.get(first)? % 2 == 1)))
            })
        }))
    }

    /// How far the answer can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.roster.guarantee()
    }
}

/// Edges chosen from the graph: a forest or a skeleton.
pub struct StoredEdges<E> {
    tape: Tape,
    len: usize,
    next: fn(&mut Reader) -> Result<Option<E>>,
    guarantee: Guarantee,
}

impl<E> StoredEdges<E> {
    pub(super) fn new(
        tape: Tape,
        next: fn(&mut Reader) -> Result<Option<E>>,
        guarantee: Guarantee,
    ) -> Result<Self> {
        let mut edges = Self { tape, len: 0, next, guarantee };
        edges.len = edges.iter()?.try_fold(0, |len, edge| edge.map(|_| len + 1))?;
        Ok(edges)
    }

    /// The number of edges.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no edge.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The edges, in order of weight and then of their first two ends.
    ///
    /// # Errors
    ///
    /// If the disk fails, now or at an item.
    pub fn iter(&self) -> Result<impl Iterator<Item = Result<E>> + use<E>> {
        let (mut edges, next) = (self.tape.clone().read()?, self.next);
        Ok(until_error(move || next(&mut edges)))
    }

    /// How far the answer can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}

impl StoredEdges<WeightedEdge> {
    /// The sum of the weights.
    ///
    /// # Errors
    ///
    /// If the disk fails.
    pub fn weight(&self) -> Result<f64> {
        self.iter()?.try_fold(0.0, |sum, edge| Ok(sum + edge?.weight))
    }
}

impl fmt::Debug for StoredComponents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StoredComponents").field("count", &self.count()).finish_non_exhaustive()
    }
}

impl fmt::Debug for StoredBipartition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("StoredBipartition");
        fields.field("bipartite", &self.bipartite).finish_non_exhaustive()
    }
}

impl<E> fmt::Debug for StoredEdges<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StoredEdges").field("len", &self.len).finish_non_exhaustive()
    }
}
