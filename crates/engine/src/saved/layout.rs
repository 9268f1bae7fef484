//! How an attachment says what it is: a tag, a version and a header in bincode.

use bincode::Options;
use graphsketch_model::wire::{Malformed, Wire};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

/// The most bytes in a header. All are a few numbers.
const LIMIT: u64 = 1 << 10;

/// The header of one kind of attachment. Every earlier version must stay readable.
pub(crate) trait Layout: Serialize + DeserializeOwned {
    const TAG: [u8; 8];
    const VERSION: u32;

    /// The start of an attachment.
    fn start(&self) -> Vec<u8> {
        let mut out = (Self::TAG, Self::VERSION).to_bytes();
        options().serialize_into(&mut out, self).expect("a header is within the limit");
        out
    }

    /// The header and the rest of an attachment, or `None` if it is of another kind.
    fn split(attachment: &[u8]) -> Result<Option<(Self, &[u8])>> {
        let Some(mut bytes) = attachment.strip_prefix(&Self::TAG) else { return Ok(None) };
        let (found, known) = (u32::read(&mut bytes).map_err(damaged)?, Self::VERSION);
        if found != known {
            return Err(Error::input(format!(
                "the checkpoint has layout version {found}, and this release reads up to {known}"
            )));
        }
        let header = options().deserialize_from(&mut bytes);
        Ok(Some((header.map_err(|_| damaged(Malformed("its header cannot be read")))?, bytes)))
    }
}

pub(crate) fn damaged(Malformed(why): Malformed) -> Error {
    Error::input(format!("the checkpoint is damaged: {why}"))
}

/// These options are part of the format.
fn options() -> impl Options {
    let fixed = bincode::DefaultOptions::new().with_little_endian().with_fixint_encoding();
    fixed.with_limit(LIMIT).allow_trailing_bytes()
}
