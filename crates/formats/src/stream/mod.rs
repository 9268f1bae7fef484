//! One input, from its stored bytes to numbered updates.

mod binary;
mod blocks;
mod columnar;
mod gzip;
mod source;
mod text;
mod updates;
mod utf16;
pub(crate) mod zeppelin;

pub(crate) use self::blocks::{Block, Blocks};
pub(crate) use self::source::{Progress, Source};
pub(crate) use self::updates::Stream;
