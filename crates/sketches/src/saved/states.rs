//! The frames after the header, for any vertex sketch: each vertex with its state, in order.

use graphsketch_model::Vertex;
use graphsketch_model::wire::{Malformed, Wire};

use super::frames::{AnyFrames, FrameWriter};
use crate::driver::{Driver, Sink};
use crate::{Error, VertexSketch};

/// A frame of states ends at the first record past this size.
pub(crate) const FRAME_BYTES: usize = 1 << 16;

/// Ends a file with every state of `driver`.
pub(crate) fn write<S: VertexSketch>(
    driver: &mut dyn Driver<S>,
    frames: FrameWriter,
) -> Result<(), Error> {
    let with_length = |vertex: Vertex, state: &S::State, out: &mut Vec<u8>| {
        let start = out.len();
        (0u64, vertex).write(out);
        state.write(out);
        let length = (out.len() - start - size_of::<u64>()) as u64;
        out[start..][..size_of::<u64>()].copy_from_slice(&length.to_le_bytes());
    };
    write_frames(frames, &mut |sink| driver.scan(&with_length, sink))
}

/// Packs into frames the records that `scan` gives, each of which starts with its length. Cutting
/// frames between records, and not where the driver's runs end, gives every driver the same bytes.
fn write_frames(
    mut frames: FrameWriter,
    scan: &mut dyn FnMut(&mut Sink) -> Result<(), Error>,
) -> Result<(), Error> {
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

/// Refuses a state that is valid but cannot be added.
pub(crate) type Check<'a, State> = dyn Fn(&State) -> Result<(), Error> + 'a;

/// Where the states to be added are.
pub(crate) enum Source<'a, 'b, S: VertexSketch> {
    /// In the remaining frames of a file.
    Frames(&'a mut AnyFrames<'b>),
    Driver(&'a mut dyn Driver<S>),
}

/// Validates each state of `source`, and adds it to those of `driver`.
pub(crate) fn add<S: VertexSketch>(
    sketch: &S,
    driver: &mut dyn Driver<S>,
    source: Source<S>,
    check: &Check<S::State>,
) -> Result<(), Error> {
    let mut entries = Vec::new();
    let absorb: &mut Sink = &mut |mut input| {
        while !input.is_empty() {
            let vertex = Vertex::read(&mut input)?;
            let mut after = input;
            let short = sketch.read_short_list(vertex, &mut after, &mut entries);
            if short.is_some_and(|received| driver.absorb_short_list(vertex, received, &entries)) {
                input = after;
                continue;
            }
            let state = S::State::read(&mut input)?;
            check(&state)?;
            sketch.validate(vertex, &state)?;
            driver.absorb(vertex, state)?;
        }
        Ok(())
    };
    match source {
        Source::Frames(frames) => {
            while let Some(frame) = frames.next()? {
                absorb(frame)?;
            }
            Ok(())
        }
        Source::Driver(other) => other.scan(
            &|vertex, state, out| {
                vertex.write(out);
                state.write(out);
            },
            absorb,
        ),
    }
}
