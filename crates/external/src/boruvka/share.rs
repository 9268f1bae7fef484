//! A *share* is what a vertex or a supernode adds to the sum of one weight class, as a record.
//!
//! It is the cells that are not zero, each after the gap since the last, then a gap of zero, then
//! any edges still to be added, each with its signed count.

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_primitives::cells::Cell;
use graphsketch_sketches::edges::{EdgeKind, EdgeSketch, coefficients};

use crate::Result;
use crate::tape::record::{put_varint, take_varint};

/// The gap that no cell has.
const END_OF_CELLS: u8 = 0;

/// Starts a share with the cells at the places that are `wanted`.
pub(super) fn put_cells<const L: usize>(
    out: &mut Vec<u8>,
    cells: &[Cell<L>],
    wanted: impl Fn(usize) -> bool,
) {
    let mut next = 0;
    for (place, cell) in cells.iter().enumerate() {
        if !cell.is_zero() && wanted(place) {
            put_varint(out, (place + 1 - next) as u64);
            cell.write(out);
            next = place + 1;
        }
    }
    out.push(END_OF_CELLS);
}

/// What so many copies of an edge count for at one of its ends.
pub(super) fn signed(ends: &[Vertex], vertex: Vertex, copies: i64) -> i64 {
    coefficients(ends).find(|&(end, _)| end == vertex).map_or(0, |(_, own)| own * copies)
}

/// The share of so many copies of one edge, at one of its ends.
pub(super) fn of_edge(edge: [Vertex; 2], vertex: Vertex, copies: i64) -> impl Wire {
    (END_OF_CELLS, (edge, signed(&edge, vertex, copies)))
}

/// Adds a share to `cells`.
pub(super) fn add<K: EdgeKind<L>, const L: usize>(
    sketch: &EdgeSketch<K, L>,
    cells: &mut Vec<Cell<L>>,
    mut share: &[u8],
) -> Result<()> {
    let mut next = 0;
    while let gap @ 1.. = take_varint(&mut share)? as usize {
        next += gap;
        if next > cells.len() {
            cells.resize(next, Cell::ZERO);
        }
        cells[next - 1] += Cell::read(&mut share)?;
    }
    while !share.is_empty() {
        let (edge, count) = Wire::read(&mut share)?;
        sketch.scheme().add(cells, sketch.unit(&edge), count);
    }
    Ok(())
}
