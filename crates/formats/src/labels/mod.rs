//! The correspondence between labels and vertices.

mod dictionary;
mod doubts;
mod fold;
mod huge_pages;
mod label;
mod map;
mod name_index;
mod numbering;
mod range;
pub(crate) mod uuid;
mod wire;

pub use self::label::Label;
pub(crate) use self::label::Spelling;
pub use self::map::{Labels, Numbering};
pub(crate) use self::range::{IdRange, Ids};
