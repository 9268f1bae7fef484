//! A sparse certificate of vertex connectivity.

use graphsketch_insert_only::VertexSkeleton;
use graphsketch_model::{Edge, Feed, Replay, Vertex};

use super::skeleton::check_k;
use crate::key::{Entry, PLAIN};
use crate::sample::{Plan, Source, Sweep};
use crate::tags::Tags;
use crate::{Error, Found, Passes};

/// For each edge of the certificate: it and a buffered edge, and adjacency lists of both.
const BYTES_PER_KEPT: f64 = 64.0;
/// For each vertex: the search for blocks, and the lists of them.
const BYTES_PER_VERTEX: f64 = 96.0;

impl Passes {
    /// At most k(n − 1) edges, in order of their ends, that removing fewer than k vertices breaks
    /// into the same components as it does the graph. They have the graph's k-vertex blocks and cut
    /// vertices, as a [`skeleton`](Self::skeleton) has its k-edge blocks and bridges.
    ///
    /// **Guarantee.** Exact. Which edges are kept may depend on the budget.
    ///
    /// **Cost.** O(kn) memory. Mostly two or three passes.
    ///
    /// **Method.** Keep the [`VertexSkeleton`] of the samples so far. No small set of vertices
    /// separates two that share one of its blocks, so the next pass drops an edge between them.
    ///
    /// ```
    /// use graphsketch_passes::Passes;
    /// use graphsketch_passes::model::replay;
    ///
    /// let mut clique = replay::from_fn(|| (0..100).flat_map(|v| (0..v).map(move |u| (u, v))));
    /// assert_eq!(Passes::new().vertex_skeleton(&mut clique, 2)?.value.len(), 99 + 98);
    /// # Ok::<(), graphsketch_passes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`skeleton`](Self::skeleton).
    pub fn vertex_skeleton(
        &self,
        stream: &mut dyn Replay,
        k: u32,
    ) -> Result<Found<Vec<Edge>>, Error> {
        let plan = Plan::new(BYTES_PER_VERTEX, 2.0).keeping(check_k(k)? as f64, BYTES_PER_KEPT);
        let mut source = Source::new(stream, self);
        let mut sweep = Sweep::<PLAIN>::new(&mut source, plan);
        let mut sample = sweep.next(&|run, sink| sink.all(run))?;
        let vertices = sweep.source.size.vertices;
        let skeleton = VertexSkeleton::builder().k(k).vertices(vertices).build();
        let mut skeleton = skeleton.expect("k and the number of vertices have been checked");
        loop {
            sample.sort();
            let edges = sample.entries.into_iter().map(|entry: Entry<PLAIN>| entry.edge());
            skeleton.feed_from(edges).expect("every pass checks its vertices");
            if sample.is_last {
                break;
            }
            let blocks = Memberships::new(vertices as usize, skeleton.blocks());
            // A vertex in no block gets a label of its own, above those of blocks.
            let largest = |vertex| blocks.of(vertex).first().copied().unwrap_or(!vertex);
            let tags = Tags::new(vertices as usize, &largest);
            let doubtful = tags.doubtful(|a, b| a != b);
            sample = sweep.next(&|run, sink| {
                for index in tags.pick(run, &doubtful).iter() {
                    if !blocks.share_one(run.edge(index)) {
                        sink.edge(run, index);
                    }
                }
            })?;
        }
        let mut edges = skeleton.edges().to_vec();
        edges.sort_unstable();
        Ok(source.found(edges))
    }
}

/// The blocks that each vertex is in.
struct Memberships {
    /// Where each vertex's blocks start, and after the last vertex, where they end.
    starts: Vec<usize>,
    blocks: Vec<u32>,
}

impl Memberships {
    fn new(vertices: usize, members: Vec<Vec<Vertex>>) -> Self {
        let mut starts = vec![0; vertices + 1];
        members.iter().flatten().for_each(|&vertex| starts[vertex as usize] += 1);
        (1..=vertices).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut blocks = vec![0; starts[vertices]];
        for (block, members) in members.iter().enumerate().rev() {
            for &vertex in members {
                starts[vertex as usize] -= 1;
                blocks[starts[vertex as usize]] = block as u32;
            }
        }
        Self { starts, blocks }
    }

    /// In increasing order, which is from the largest block to the smallest.
    fn of(&self, vertex: Vertex) -> &[u32] {
        &self.blocks[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    fn share_one(&self, edge: Edge) -> bool {
        let (a, b) = (self.of(edge.u), self.of(edge.v));
        let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
        few.iter().any(|block| many.binary_search(block).is_ok())
    }
}
