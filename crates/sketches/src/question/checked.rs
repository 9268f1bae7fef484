//! Deserialising that refuses what no query could have answered.

use graphsketch_model::{Guarantee, MAX_VERTICES, Vertex};

/// Implements `Deserialize` for a struct by its fields, if the value then passes `$valid`.
macro_rules! deserialize_checked {
    ($type:ty as $name:literal { $($field:ident: $kind:ty),+ $(,)? } if $valid:expr) => {
        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                #[derive(serde::Deserialize)]
                #[serde(rename = $name)]
                struct Fields { $($field: $kind),+ }
                let Fields { $($field),+ } = Fields::deserialize(input)?;
                let (value, valid): (_, fn(&Self) -> bool) = (Self { $($field),+ }, $valid);
                let why = concat!("the fields of a ", $name, " are out of range or do not agree");
                if valid(&value) { Ok(value) } else { Err(serde::de::Error::custom(why)) }
            }
        }
    };
}
pub(super) use deserialize_checked;

/// Whether these are distinct vertices in increasing order.
pub(super) fn is_set(vertices: &[Vertex]) -> bool {
    vertices.is_sorted_by(|a, b| a < b) && vertices.last().is_none_or(|&last| last < MAX_VERTICES)
}

/// Whether this can be the error of an answer: only estimates have one.
pub(super) fn is_error(epsilon: f64, guarantee: Guarantee) -> bool {
    epsilon == 0.0 || epsilon > 0.0 && epsilon.is_finite() && guarantee == Guarantee::Approximate
}

/// Whether exactly one of two ends is in a set.
pub(super) fn crosses(set: &[Vertex], u: Vertex, v: Vertex) -> bool {
    set.binary_search(&u).is_ok() != set.binary_search(&v).is_ok()
}
