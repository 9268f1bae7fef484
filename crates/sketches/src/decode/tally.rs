use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;

use crate::driver::{Driver, records};
use crate::edges::{EdgeKind, EdgeSketch};
use crate::{Error, VertexSketch};

/// Totals over all states, counted without holding anything per vertex.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) vertices: u64,
    pub(crate) sketched: u64,
    pub(crate) bytes: u64,
    pub(crate) listed: u64,
    pub(crate) tables: u64,
    pub(crate) cells: u64,
}

impl Tally {
    /// Each run of `copies` states counts as one vertex, and so does each integer below `declared`.
    pub(crate) fn take<K: EdgeKind<L>, const L: usize>(
        sketch: &EdgeSketch<K, L>,
        driver: &mut (dyn Driver<EdgeSketch<K, L>> + 'static),
        declared: u32,
        copies: u32,
    ) -> Result<Self, Error> {
        let (plain, empty_bytes) = (driver.plain_lists(), sketch.bytes(&Default::default()) as u64);
        let mut tally = Self {
            vertices: u64::from(declared) + plain.count_runs(copies, declared),
            bytes: plain.vertices() as u64 * empty_bytes
                + plain.entries() * size_of::<K::Entry>() as u64,
            listed: plain.entries(),
            ..Self::default()
        };
        let (mut last, mut last_sketched) = (None, None);
        let mut sink = records(|(vertex, [bytes, listed, tables, cells]): (Vertex, [u64; 4])| {
            let is_counted = last.replace(vertex) == Some(vertex)
                || vertex < declared
                || (0..copies).any(|copy| plain.contains(vertex * copies + copy));
            tally.vertices += u64::from(!is_counted);
            tally.sketched +=
                u64::from(tables > 0 && last_sketched.replace(vertex) != Some(vertex));
            tally.bytes += bytes;
            tally.listed += listed;
            tally.tables += tables;
            tally.cells += cells;
            Ok(())
        });
        driver.scan_others(
            &|vertex, state, out| {
                let cells = state.tables().iter().map(|table| table.cells().len()).sum();
                let sizes = [sketch.bytes(state), state.listed(), state.tables().len(), cells];
                (vertex / copies, sizes.map(|size| size as u64)).write(out);
            },
            &mut sink,
        )?;
        drop(sink);
        Ok(tally)
    }
}
