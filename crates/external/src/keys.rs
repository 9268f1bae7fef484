//! Keys of two halves, such as the ends of an edge.

use graphsketch_model::Vertex;

use crate::Result;
use crate::plan::Plan;
use crate::tape::{Tape, Writer};

/// Two vertices as a key that sorts by the first.
pub(crate) fn pack(a: Vertex, b: Vertex) -> u64 {
    u64::from(a) << 32 | u64::from(b)
}

pub(crate) fn unpack(key: u64) -> [Vertex; 2] {
    [(key >> 32) as Vertex, key as Vertex]
}

/// Makes a tape for each first half of the keys, keyed by their second half.
pub(crate) fn split(tape: Tape, plan: &Plan) -> Result<Vec<Tape>> {
    let (mut records, mut tapes, mut bytes) = (tape.read()?, Vec::new(), Vec::new());
    while let Some([part, _]) = records.key().map(unpack) {
        let mut writer = Writer::new(&plan.store);
        while let Some([_, key]) = records.key().map(unpack).filter(|key| key[0] == part) {
            bytes.clear();
            records.take(&mut bytes)?;
            writer.push(key.into(), &bytes)?;
        }
        tapes.push(writer.finish()?);
    }
    Ok(tapes)
}
