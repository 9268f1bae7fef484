//! An upper bound on the memory that a query holds, which grows as it decodes edges.
//!
//! The budget tests of the external crate check the constants against an allocator.

use std::collections::BTreeMap;

use super::{Known, Tally};

/// A vertex's id and rank, a union-find, labels and sizes.
const BYTES_PER_VERTEX: u64 = 40;
/// A table's place in the census and in a round's groups.
const BYTES_PER_TABLE: u64 = 96;

pub(super) struct Claim {
    /// For the vertices, tables and listed edges.
    fixed: u64,
    per_decoded: u64,
    /// No round yields more edges than this.
    pub(super) decodable: u64,
    /// The most edges that one residual of each weight class has decoded, and their sum.
    decoded: BTreeMap<u32, u64>,
    total: u64,
}

impl Claim {
    /// For edges of type `E`, of which the question's exact step holds `per_edge` bytes each.
    pub(super) fn new<E>(tally: &Tally, per_edge: u64) -> Self {
        let (edge, known) = (size_of::<E>() as u64, size_of::<Known<E>>() as u64);
        // A forest's edges are held in a growing vector and a copy; with weights, while sorting
        // too.
        let per_vertex = BYTES_PER_VERTEX + edge * if edge > 8 { 8 } else { 3 } + 2 * per_edge;
        // Without tables, two ends list each edge and no sum needs correcting.
        let listed = match tally.tables {
            0 => tally.listed / 2 * per_edge,
            _ => tally.listed * (per_edge + 3 * known),
        };
        Self {
            fixed: tally.vertices * per_vertex + tally.tables * BYTES_PER_TABLE + listed,
            per_decoded: per_edge / 2 + 5 * known,
            decodable: tally.cells,
            decoded: BTreeMap::new(),
            total: 0,
        }
    }

    /// The bytes to claim if a residual of `class` is to have decoded so many edges, counting each
    /// once for every class that yields it.
    pub(super) fn bytes(&self, class: u32, decoded: u64) -> u64 {
        let more = decoded.saturating_sub(self.decoded.get(&class).copied().unwrap_or(0));
        self.fixed + (self.total + more) * self.per_decoded
    }

    /// Notes that one has.
    pub(super) fn note(&mut self, class: u32, decoded: u64) {
        let most = self.decoded.entry(class).or_default();
        self.total += decoded.saturating_sub(*most);
        *most = decoded.max(*most);
    }
}
