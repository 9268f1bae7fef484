//! Routed entries in the form that vector code reads.

use graphsketch_model::Vertex;

/// The entries of a few updates, in stream order: each one's vertex, and the number that
/// [`VertexSketch::pack`](crate::VertexSketch::pack) gave for it.
#[doc(hidden)]
#[repr(align(64))]
pub struct Columns {
    pub(crate) vertices: [Vertex; Self::ROOM],
    pub(crate) numbers: [u32; Self::ROOM],
}

impl Columns {
    /// The most entries that fit.
    pub(crate) const ROOM: usize = 2048;

    pub(crate) fn new() -> Self {
        Self { vertices: [0; Self::ROOM], numbers: [0; Self::ROOM] }
    }
}
