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

/// Appends to [`Columns`].
pub(crate) struct Pusher<'a> {
    columns: &'a mut Columns,
    count: usize,
}

impl Columns {
    /// The most entries that fit.
    pub(crate) const ROOM: usize = 2048;

    pub(crate) fn new() -> Self {
        Self { vertices: [0; Self::ROOM], numbers: [0; Self::ROOM] }
    }

    /// Starts again with what `route` pushes for each update, and returns how many entries that is.
    #[inline(always)]
    pub(crate) fn fill<U>(&mut self, updates: &[U], route: impl Fn(&U, &mut Pusher)) -> usize {
        let mut pusher = Pusher { columns: self, count: 0 };
        updates.iter().for_each(|update| route(update, &mut pusher));
        pusher.count
    }
}

impl Pusher<'_> {
    /// Past the end it wraps around, which spares a branch.
    #[inline(always)]
    pub(crate) fn push(&mut self, vertex: Vertex, number: u32) {
        self.columns.vertices[self.count % Columns::ROOM] = vertex;
        self.columns.numbers[self.count % Columns::ROOM] = number;
        self.count += 1;
    }
}
