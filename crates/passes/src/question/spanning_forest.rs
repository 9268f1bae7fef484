//! The exact minimum or maximum spanning forest.

use graphsketch_model::{Edge, Replay, Vertex, WeightedEdge};
use graphsketch_primitives::cells::prefetch_line;
use rayon::slice::ParallelSliceMut;

use crate::key::{Entry, WEIGHTED, unpack, word_to_weight};
use crate::sample::{Plan, SMALL_ROOM, Source, Sweep};
use crate::tags::Picked;
use crate::{Error, Found, Passes};

/// An edge's weight and ends as a number that is lower for the edge to prefer.
type Cost = u128;

/// The bits to invert in a weight's word so that light edges cost least.
const MINIMUM: u64 = 0;
/// The same for heavy edges.
pub(super) const MAXIMUM: u64 = u64::MAX;

impl Passes {
    /// A minimum spanning forest, lightest edge first. Weights may be zero or negative.
    ///
    /// **Guarantee.** Exact. Ties go to the edge with the smaller ends, so the forest depends on
    /// the final graph alone.
    ///
    /// **Cost.** 155 bytes a vertex and at least 16 MiB, or down to 69 bytes a vertex under a
    /// budget. Two passes up to an average degree of about 20, and one more for each factor of 4.
    ///
    /// **Method.** Find the best forest of a sample. An edge that is heavier than the forest's whole
    /// path between its ends is in no minimum forest, so the next pass drops it. After a sample at
    /// rate p, about n/p edges are left (Karger, Klein and Tarjan, *A Randomized Linear-Time
    /// Algorithm to Find Minimum Spanning Trees*).
    ///
    /// ```
    /// use graphsketch_passes::Passes;
    /// use graphsketch_passes::model::{Update, WeightedEdge};
    ///
    /// let updates = [
    ///     Update::insert(0, 1).weighted(-1.0),
    ///     Update::insert(1, 2).weighted(2.0),
    ///     Update::insert(0, 2).weighted(5.0),
    ///     Update::delete(1, 2).weighted(2.0),
    /// ];
    /// let forest = Passes::new().minimum_spanning_forest(&mut &updates[..])?.value;
    /// assert_eq!(forest, [WeightedEdge::new(0, 1, -1.0), WeightedEdge::new(0, 2, 5.0)]);
    /// # Ok::<(), graphsketch_passes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components), and if a weight is not finite.
    #[doc(alias = "mst")]
    pub fn minimum_spanning_forest(
        &self,
        stream: &mut dyn Replay,
    ) -> Result<Found<Vec<WeightedEdge>>, Error> {
        let mut source = Source::new(stream, self);
        best_forest(&mut source, MINIMUM).map(|forest| source.found(forest))
    }

    /// As [`minimum_spanning_forest`](Self::minimum_spanning_forest), but the heaviest forest,
    /// heaviest edge first.
    ///
    /// # Errors
    ///
    /// As [`minimum_spanning_forest`](Self::minimum_spanning_forest).
    pub fn maximum_spanning_forest(
        &self,
        stream: &mut dyn Replay,
    ) -> Result<Found<Vec<WeightedEdge>>, Error> {
        let mut source = Source::new(stream, self);
        best_forest(&mut source, MAXIMUM).map(|forest| source.found(forest))
    }
}

/// `flip` is [`MINIMUM`] or [`MAXIMUM`].
pub(super) fn best_forest(source: &mut Source<'_>, flip: u64) -> Result<Vec<WeightedEdge>, Error> {
    let cost = |[ends, weight]: [u64; 2]| Cost::from(weight ^ flip) << 64 | Cost::from(ends);
    // A link, and an edge of the old forest and of the new. The bound on the edges that are left is
    // tight for weights, so a larger sample than for components saves passes.
    let bytes_per_vertex = size_of::<Link>() + 2 * size_of::<Cost>();
    let plan = Plan { least_room: 5 * SMALL_ROOM / 2, ..Plan::new(bytes_per_vertex as f64, 4.0) };
    let mut sweep = Sweep::<WEIGHTED>::new(source, plan);
    let mut sample = sweep.next(&|run, sink| sink.all(run))?;
    let mut forest = Forest::default();
    loop {
        let mut entries: Vec<Entry<WEIGHTED>> = sample.entries;
        entries.par_sort_unstable_by_key(|entry| cost(entry.key));
        forest.rebuild(sweep.source.vertices(), entries.into_iter().map(|entry| cost(entry.key)));
        if sample.is_last {
            break;
        }
        sample = sweep.next(&|run, sink| {
            let open = Picked::by(run, |index| sink.is_open(run, index));
            for Edge { u, v } in open.iter().map(|index| run.edge(index)) {
                prefetch_line(&forest.links, u as usize);
                prefetch_line(&forest.links, v as usize);
            }
            for index in open.iter().filter(|&index| forest.is_improved_by(cost(run.key(index)))) {
                sink.edge(run, index);
            }
        })?;
    }
    let edge =
        |cost: Cost| unpack(cost as u64).weighted(word_to_weight((cost >> 64) as u64 ^ flip));
    drop(forest.links);
    Ok(forest.edges.into_iter().map(edge).collect())
}

/// A best forest of the edges so far, with the history of Kruskal's algorithm on it.
#[derive(Default)]
struct Forest {
    /// In increasing order.
    edges: Vec<Cost>,
    /// A union-find by size whose paths are never shortened, so they have at most log₂ n links, and
    /// the links grow costlier towards the root.
    links: Vec<Link>,
}

#[derive(Clone, Copy)]
struct Link {
    /// The cost of the edge that made this link, as its two words. A root has the highest.
    cost: [u64; 2],
    parent: Vertex,
    size: u32,
}

impl Forest {
    /// Runs Kruskal's algorithm on the forest's edges and `more`, which are in increasing order.
    fn rebuild(&mut self, vertices: usize, more: impl Iterator<Item = Cost>) {
        self.links.clear();
        self.links.resize(vertices, Link { cost: [u64::MAX; 2], parent: 0, size: 1 });
        let old = std::mem::replace(&mut self.edges, Vec::with_capacity(vertices));
        let mut old = old.into_iter().peekable();
        for cost in more {
            while let Some(cheaper) = old.next_if(|&other| other < cost) {
                self.offer(cheaper);
            }
            self.offer(cost);
        }
        old.for_each(|cost| self.offer(cost));
    }

    fn offer(&mut self, cost: Cost) {
        let [a, b] = self.roots_before(cost);
        if a != b {
            let (root, child) =
                if self.links[a].size < self.links[b].size { (b, a) } else { (a, b) };
            self.links[root].size += self.links[child].size;
            self.links[child].parent = root as Vertex;
            self.links[child].cost = [(cost >> 64) as u64, cost as u64];
            self.edges.push(cost);
        }
    }

    /// The roots that an edge's ends had when only cheaper edges had been offered.
    #[inline(always)]
    fn roots_before(&self, cost: Cost) -> [usize; 2] {
        let Edge { u, v } = unpack(cost as u64);
        [u as usize, v as usize].map(|mut vertex| {
            loop {
                let Link { cost: [high, low], parent, .. } = self.links[vertex];
                if Cost::from(high) << 64 | Cost::from(low) >= cost {
                    return vertex;
                }
                vertex = parent as usize;
            }
        })
    }

    #[inline(always)]
    fn is_improved_by(&self, cost: Cost) -> bool {
        let [a, b] = self.roots_before(cost);
        a != b
    }
}
