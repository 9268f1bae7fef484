//! A whole sketch as serde's bytes: its saved form, so that reading it checks all that loading does.

use std::fmt;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use crate::GraphSketch;
use crate::question::Question;

/// The bytes that [`save`](GraphSketch::save) writes.
impl<Q: Question<L>, const L: usize> Serialize for GraphSketch<Q, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut bytes = Vec::new();
        self.write(&mut bytes, &self.labels).map_err(ser::Error::custom)?;
        serializer.serialize_bytes(&bytes)
    }
}

/// Loads the sketch into memory, and fails wherever [`load`](GraphSketch::load) does.
impl<'de, Q: Question<L>, const L: usize> Deserialize<'de> for GraphSketch<Q, L> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = deserializer.deserialize_byte_buf(Bytes)?;
        Self::load(bytes.as_slice()).map_err(de::Error::custom)
    }
}

struct Bytes;

impl<'de> Visitor<'de> for Bytes {
    type Value = Vec<u8>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the bytes of a saved sketch")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Vec<u8>, E> {
        Ok(bytes.to_vec())
    }

    fn visit_byte_buf<E: de::Error>(self, bytes: Vec<u8>) -> Result<Vec<u8>, E> {
        Ok(bytes)
    }

    /// Formats without a type for bytes, such as JSON, give a list of numbers.
    fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Vec<u8>, A::Error> {
        std::iter::from_fn(|| numbers.next_element().transpose()).collect()
    }
}
