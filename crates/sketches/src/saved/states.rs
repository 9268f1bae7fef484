//! The frames after the header, for any vertex sketch: each vertex with its state, in order.

use std::io::Write;

use graphsketch_model::Vertex;
use graphsketch_model::wire::{Malformed, Wire};

use super::frames::{AnyFrames, FrameWriter};
use crate::driver::{Driver, Sink, records};
use crate::{Error, VertexSketch};

/// A frame of states ends at the first record past this size.
pub(crate) const FRAME_BYTES: usize = 1 << 16;

/// Writes a whole file: the frame `header`, then every state of `driver`.
pub(crate) fn write<S: VertexSketch>(
    driver: &mut dyn Driver<S>,
    header: &[u8],
    output: &mut dyn Write,
) -> Result<(), Error> {
    let with_length = |vertex: Vertex, state: &S::State, out: &mut Vec<u8>| {
        let start = out.len();
        (0u64, vertex).write(out);
        state.write(out);
        let length = (out.len() - start - size_of::<u64>()) as u64;
        out[start..][..size_of::<u64>()].copy_from_slice(&length.to_le_bytes());
    };
    write_frames(header, output, &mut |sink| driver.scan(&with_length, sink))
}

/// Packs into frames the records that `scan` gives, each of which starts with its length. Cutting
/// frames between records, and not where the driver's runs end, gives every driver the same bytes.
fn write_frames(
    header: &[u8],
    output: &mut dyn Write,
    scan: &mut dyn FnMut(&mut Sink) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut frames = FrameWriter::start(output)?;
    frames.write(header)?;
    let mut frame = Vec::new();
    scan(&mut |mut run| {
        while !run.is_empty() {
            let length = u64::read(&mut run)? as usize;
            let record = run.split_off(..length).ok_or(Malformed("a record is cut short"))?;
            frame.extend_from_slice(record);
            if frame.len() >= FRAME_BYTES {
                frames.write(&frame)?;
                frame.clear();
            }
        }
        Ok(())
    })?;
    if !frame.is_empty() {
        frames.write(&frame)?;
    }
    Ok(frames.finish()?)
}

/// Adds the states in the remaining frames to those of `driver`.
pub(crate) fn read<S: VertexSketch>(
    sketch: &S,
    driver: &mut dyn Driver<S>,
    frames: &mut AnyFrames,
) -> Result<(), Error> {
    while let Some(frame) = frames.next()? {
        absorb(sketch, driver, frame)?;
    }
    Ok(())
}

/// Adds the states of `other` to those of `driver`.
pub(crate) fn add<S: VertexSketch>(
    sketch: &S,
    driver: &mut dyn Driver<S>,
    other: &mut dyn Driver<S>,
) -> Result<(), Error> {
    let record = |vertex: Vertex, state: &S::State, out: &mut Vec<u8>| {
        vertex.write(out);
        state.write(out);
    };
    other.scan(&record, &mut |run| absorb(sketch, driver, run))
}

/// Checks each state of a run of records, and adds it.
fn absorb<S: VertexSketch>(
    sketch: &S,
    driver: &mut dyn Driver<S>,
    run: &[u8],
) -> Result<(), Error> {
    records(|(vertex, state): (Vertex, S::State)| {
        sketch.validate(vertex, &state)?;
        driver.absorb(vertex, state)
    })(run)
}
