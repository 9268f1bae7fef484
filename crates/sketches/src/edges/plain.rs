use graphsketch_model::{Update, Vertex};
use graphsketch_primitives::cells::{Kernel, Layout, Scheme};

use super::kind::check_vertex;
use super::{EdgeKind, PairKind, Table};
use crate::Error;
use crate::sealed::Sealed;

/// Edges without weights.
#[derive(Clone, Copy, Debug)]
pub struct Plain {
    double_cover: bool,
    kernel: Kernel,
}

impl Plain {
    /// The edges as they come.
    pub fn graph() -> Self {
        Self { double_cover: false, kernel: Kernel::best() }
    }

    /// The bipartite double cover: each edge u v becomes 2u 2v+1 and 2u+1 2v.
    pub fn double_cover() -> Self {
        Self { double_cover: true, ..Self::graph() }
    }
}

impl Sealed for Plain {}

impl EdgeKind<4> for Plain {
    type Update = Update;
    /// The other end, shifted past the deletion bit.
    type Entry = u32;
    type Edge = [Vertex; 2];

    #[inline]
    fn check(&self, update: &Update, limit: u32) -> Result<(), Error> {
        check_vertex(update.u.max(update.v), limit)
    }

    #[inline(always)]
    fn route(&self, update: &Update, mut send: impl FnMut(Vertex, u32)) {
        let Update { u, v, op } = *update;
        let mut send_both = |a: Vertex, b: Vertex| {
            send(a, b << 1 | op as u32);
            send(b, a << 1 | op as u32);
        };
        if self.double_cover {
            // A loop must stay a loop, or it would join the two copies of its vertex.
            let across = u32::from(u != v);
            send_both(2 * u, 2 * v + across);
            send_both(2 * u + 1, 2 * v + 1 - across);
        } else {
            send_both(u, v);
        }
    }

    #[inline]
    fn edge(vertex: Vertex, entry: u32) -> [Vertex; 2] {
        [vertex.min(entry >> 1), vertex.max(entry >> 1)]
    }

    #[inline]
    fn ends(edge: &[Vertex; 2]) -> &[Vertex] {
        &edge[usize::from(edge[0] == edge[1])..]
    }

    #[inline]
    fn limbs(&[u, v]: &[Vertex; 2]) -> [u32; 4] {
        [u, v, 0, 0]
    }

    #[inline]
    fn from_limbs(&[u, v, ..]: &[u32; 4]) -> Option<[Vertex; 2]> {
        (u < v).then_some([u, v])
    }

    fn add_batch(
        &self,
        scheme: &Scheme,
        vertex: Vertex,
        table: &mut Table<4>,
        batch: &[u32],
        rest: &mut Vec<u32>,
    ) -> bool {
        // The kernel allocates the cells of every level below the depth that it is given. A table
        // of full depth has levels that few edges ever reach, so the kernel gets only those that
        // this batch is likely to. Deeper entries take the slow path, which allocates on demand.
        let allocated = |&depth: &u32| scheme.layout().cells(depth) >= table.cells.len();
        let likely = (batch.len() + 1).ilog2().min(Layout::TIERS);
        let on_demand =
            (table.depth == Layout::TIERS).then(|| (likely..table.depth).find(allocated));
        let depth = on_demand.flatten().unwrap_or(table.depth);

        let before = rest.len();
        rest.reserve((batch.len() >> depth.min(16)) * 3 / 2 + 8);
        self.kernel.add_pairs(scheme, &mut table.cells, depth, vertex, batch, rest);
        table.copies = table.copies.saturating_add(
            insertions_less_deletions(batch) - insertions_less_deletions(&rest[before..]),
        );
        depth == table.depth
    }
}

fn insertions_less_deletions(entries: &[u32]) -> i64 {
    entries.len() as i64 - 2 * i64::from(entries.iter().map(|entry| entry & 1).sum::<u32>())
}

impl PairKind<4> for Plain {
    fn weight(_: &[Vertex; 2]) -> f64 {
        1.0
    }

    fn exponent(&self, _: u32) -> i32 {
        0
    }
}
