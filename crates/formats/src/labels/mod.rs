//! The correspondence between labels and vertices.

mod dictionary;
mod doubts;
mod fold;
mod label;
mod map;
mod name_index;
mod numbering;
mod range;
mod wire;

pub use self::label::Label;
pub(crate) use self::label::Spelling;
pub use self::map::{Labels, Numbering};
pub(crate) use self::range::{IdRange, Ids};
