//! What ranks say to each other, and its one encoding.
//!
//! Bulk data is not here. Entries and states are of the sketch's own types, so they travel as the
//! body of a parcel, in the sketch's [`Wire`](graphsketch_model::wire::Wire) form, and a [`Note`]
//! says what the body is.

use bincode::Options;
use graphsketch_model::wire::Malformed;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The most bytes in a message. The longest is a [`LastWord`], whose reason is cut to fit.
const LIMIT: u64 = 1 << 14;

/// What goes before each payload on a connection.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct FrameHeader {
    pub(crate) kind: FrameKind,
    pub(crate) length: u16,
}

impl FrameHeader {
    /// The size of its encoding: a variant takes four bytes.
    pub(crate) const BYTES: usize = 6;
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum FrameKind {
    /// The next bytes of timely's stream.
    Data,
    /// A sign of life, with no payload.
    Pulse,
    /// The payload is a [`LastWord`].
    LastWord,
}

/// Why the job has ended.
#[derive(Serialize, Deserialize)]
pub(crate) struct LastWord {
    /// The rank that gave up, which need not be the sender.
    pub(crate) rank: u16,
    pub(crate) reason: String,
}

/// What goes before the body of a parcel.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Envelope {
    pub(crate) from: u16,
    pub(crate) note: Note,
}

/// What a parcel holds. Ranks that send different variants in one round are out of step.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) enum Note {
    /// One value.
    #[default]
    Gather,
    /// A part of the sender's shard.
    Entries(Load),
    /// Sums of the sender's members of groups that the receiver owns.
    PartialSums {
        /// The bytes that the sender has for all ranks together in this round.
        sent: u64,
    },
    /// The sender's next records of a scan or a sum.
    Records {
        /// Whether it has no more.
        last: bool,
    },
    /// A rank's last round. If it gives up, the body is the reason.
    Farewell { giving_up: bool },
}

/// The body of a parcel of entries, and how its sender stands.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Load {
    pub(crate) form: Form,
    /// The number of items.
    pub(crate) count: u32,
    /// The sender has nothing more before the next question.
    pub(crate) done: bool,
    /// The sender's buffers will be full after this round.
    pub(crate) full: bool,
}

/// What the items of a body are.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Form {
    /// Words, of which this many low bits are the entry and the rest the slot.
    Words(u32),
    /// Pairs of a slot and an entry.
    #[default]
    Pairs,
    /// Pairs of a slot and a state.
    States,
}

fn options() -> impl Options {
    let fixed = bincode::DefaultOptions::new().with_little_endian().with_fixint_encoding();
    fixed.with_limit(LIMIT).allow_trailing_bytes()
}

pub(crate) fn encode(message: &impl Serialize) -> Vec<u8> {
    options().serialize(message).expect("every message is within the limit")
}

/// Takes a message off the front of `input`.
pub(crate) fn decode<T: DeserializeOwned>(input: &mut &[u8]) -> Result<T, Malformed> {
    // Only a reader is held to the limit: bincode lifts it for a slice.
    options().deserialize_from(input).map_err(|_| Malformed("it is of no known kind"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::printable;

    #[test]
    fn sizes_are_as_stated_and_a_claimed_length_is_not_believed() {
        let header = FrameHeader { kind: FrameKind::LastWord, length: u16::MAX };
        assert_eq!(encode(&header).len(), FrameHeader::BYTES);
        let longest = LastWord { rank: 3, reason: printable("\u{9f}".repeat(9000).as_bytes()) };
        let mut bytes = encode(&longest);
        assert_eq!(decode::<LastWord>(&mut &bytes[..]).unwrap().reason, longest.reason);
        bytes[2..10].copy_from_slice(&(1u64 << 40).to_le_bytes());
        assert!(decode::<LastWord>(&mut &bytes[..]).is_err());
        assert!(decode::<Envelope>(&mut &[0, 0, 9, 0, 0, 0][..]).is_err());
    }
}
