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
        let mut tally = Self { vertices: declared.into(), ..Self::default() };
        let (mut last, mut last_sketched) = (None, None);
        let empty_bytes = sketch.bytes(&Default::default()) as u64;
        let mut sink = records(|(vertex, sizes): (Vertex, Option<[u64; 4]>)| {
            let [bytes, listed, tables, cells] = sizes.unwrap_or([empty_bytes, 0, 0, 0]);
            tally.vertices += u64::from(last.replace(vertex) != Some(vertex) && vertex >= declared);
            tally.sketched +=
                u64::from(tables > 0 && last_sketched.replace(vertex) != Some(vertex));
            tally.bytes += bytes;
            tally.listed += listed;
            tally.tables += tables;
            tally.cells += cells;
            Ok(())
        });
        let omitted = driver.outline(
            &|vertex, state, out| {
                let cells = state.tables().iter().map(|table| table.cells().len()).sum();
                let sizes = [sketch.bytes(state), state.listed(), state.tables().len(), cells];
                let is_empty = state.listed() + state.tables().len() == 0;
                (vertex / copies, (!is_empty).then(|| sizes.map(|size| size as u64))).write(out);
            },
            &mut sink,
        )?;
        drop(sink);
        tally.listed += omitted;
        tally.bytes += omitted * size_of::<K::Entry>() as u64;
        Ok(tally)
    }
}
