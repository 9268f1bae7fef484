//! Sequences of keyed records that are written once and read from the start.

mod blocks;
mod reader;
pub(crate) mod record;
mod writer;

pub(crate) use self::blocks::Tape;
pub(crate) use self::reader::Reader;
pub(crate) use self::writer::Writer;
