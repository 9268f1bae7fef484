//! Questions answered with nothing held for each vertex: ExtSketchCC in Bender et al.

mod answers;
mod labels;
mod questions;
mod roster;
mod rounds;
mod share;
mod skeleton;
mod span;
mod union_find;

pub use self::answers::{StoredBipartition, StoredComponents, StoredEdges};
pub(crate) use self::labels::Labels;
pub(crate) use self::roster::{Roster, States};
pub(crate) use self::skeleton::Forests;
pub(crate) use self::union_find::Unions;
