use graphsketch_model::{Update, Vertex};
use graphsketch_primitives::cells::{Kernel, Layout, Pairs, Scheme, Upcoming};

use super::kind::check_vertex;
use super::{EdgeKind, PairKind, Table};
use crate::Error;
use crate::columns::Columns;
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

    fn route_packed(&self, updates: &[Update], columns: &mut Columns) -> Option<usize> {
        if self.double_cover {
            return None;
        }
        // Only copying is done an update at a time, so that the arithmetic is vector code.
        let mut ops = [0; Columns::ROOM / 2];
        let Columns { vertices, numbers } = columns;
        let (ends, numbers) = (vertices.as_chunks_mut().0, numbers.as_chunks_mut().0);
        for (update, (ends, op)) in updates.iter().zip(ends.iter_mut().zip(&mut ops)) {
            (*ends, *op) = ([update.u, update.v], update.op as u8);
        }
        self.kernel.call(
            #[inline(always)]
            || {
                for (numbers, (&[u, v], &op)) in
                    numbers.iter_mut().zip(ends.iter().zip(&ops)).take(updates.len())
                {
                    *numbers = [v << 1 | u32::from(op), u << 1 | u32::from(op)];
                }
            },
        );
        Some(2 * updates.len())
    }

    fn checks_only_vertices(&self) -> bool {
        !self.double_cover
    }

    fn has_loop(&self, vertex: Vertex, entries: &[u32]) -> bool {
        self.kernel.call(
            #[inline(always)]
            || entries.iter().fold(u32::MAX, |least, entry| least.min(entry ^ vertex << 1)) <= 1,
        )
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
        (rest, next): (&mut Vec<u32>, &mut Upcoming),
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
        // The kernel wants room for a whole block of deep entries at any time.
        rest.reserve((batch.len() >> depth.min(16)) * 3 / 2 + 72);
        let pairs = Pairs { depth, shared: vertex, entries: batch, deep: rest, upcoming: next };
        self.kernel.add(scheme, &mut table.cells, pairs);
        let added = self.kernel.call(
            #[inline(always)]
            || insertions_less_deletions(batch) - insertions_less_deletions(&rest[before..]),
        );
        table.copies = table.copies.saturating_add(added);
        depth == table.depth
    }
}

#[inline(always)]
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
