use std::fmt::Debug;

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_primitives::cells::{Scheme, Upcoming};

use super::Table;
use crate::Error;
use crate::columns::Columns;
use crate::sealed::Sealed;

/// The insertion or deletion of one copy of an edge, as one of its ends stores it.
///
/// The lowest bit marks a deletion, so sorting puts an edge's deletions right after its insertions.
pub trait Entry: Sealed + Copy + Ord + Debug + Wire + Send + Sync + 'static {
    /// Whether the entry takes a copy away.
    fn is_deletion(self) -> bool;

    /// The entry of the same edge, as a deletion or an insertion.
    #[must_use]
    fn with_deletion(self, deletion: bool) -> Self;

    /// See [`VertexSketch::pack`](crate::VertexSketch::pack).
    #[inline]
    fn pack(self) -> u32 {
        u32::MAX
    }

    /// See [`VertexSketch::unpack`](crate::VertexSketch::unpack).
    #[inline]
    fn unpack(number: u32) -> Option<Self> {
        let _ = number;
        None
    }

    /// The entries as numbers, if [`Self::pack`] leaves them as they are.
    #[doc(hidden)]
    #[inline]
    fn as_numbers(entries: &[Self]) -> Option<&[u32]> {
        let _ = entries;
        None
    }

    /// Sorts a list that is often in order up to some point.
    fn sort(entries: &mut [Self]) {
        entries.sort();
    }

    /// The change in the edge's count.
    #[inline]
    fn sign(self) -> i64 {
        1 - 2 * i64::from(self.is_deletion())
    }
}

impl Sealed for u32 {}

impl Entry for u32 {
    #[inline]
    fn is_deletion(self) -> bool {
        self & 1 == 1
    }

    #[inline]
    fn with_deletion(self, deletion: bool) -> Self {
        self & !1 | u32::from(deletion)
    }

    #[inline]
    fn pack(self) -> u32 {
        self
    }

    #[inline]
    fn unpack(number: u32) -> Option<Self> {
        Some(number)
    }

    #[inline]
    fn as_numbers(entries: &[Self]) -> Option<&[u32]> {
        Some(entries)
    }

    fn sort(entries: &mut [Self]) {
        super::list::sort_words(entries);
    }
}

impl<const N: usize> Sealed for [u32; N] {}

impl<const N: usize> Entry for [u32; N] {
    #[inline]
    fn is_deletion(self) -> bool {
        self[N - 1].is_deletion()
    }

    #[inline]
    fn with_deletion(mut self, deletion: bool) -> Self {
        self[N - 1] = self[N - 1].with_deletion(deletion);
        self
    }
}

/// What an edge is, and how it fits a cell of `L` lanes. Only this crate implements it.
pub trait EdgeKind<const L: usize>: Sealed + Copy + Debug + Send + Sync + 'static {
    /// An item of the stream.
    type Update: Clone + Send + Sync;
    /// An update as one end stores it, which may leave that end out.
    type Entry: Entry;
    /// An edge with all of its ends, as opposed to an entry.
    type Edge: Copy + Ord + Debug + Wire + Send + Sync;

    /// Whether there is more than one weight class.
    const LAYERED: bool = false;

    /// Checks an update before it is routed.
    ///
    /// # Errors
    ///
    /// If it names a vertex of `limit` or above, or is no edge of this kind.
    fn check(&self, update: &Self::Update, limit: u32) -> Result<(), Error>;

    /// Sends an entry to each end. A loop adds no edge: its entry only makes the vertex exist.
    fn route(&self, update: &Self::Update, send: impl FnMut(Vertex, Self::Entry));

    /// As [`VertexSketch::route_packed`](crate::VertexSketch::route_packed), if this kind has a
    /// quicker way than an update at a time.
    #[doc(hidden)]
    #[inline]
    fn route_packed(&self, updates: &[Self::Update], columns: &mut Columns) -> Option<usize> {
        let _ = (updates, columns);
        None
    }

    /// Whether [`check`](Self::check) passes every update that is routed only to vertices below its
    /// limit, and any update may be routed. A driver can then check the vertices in its place.
    #[doc(hidden)]
    fn checks_only_vertices(&self) -> bool {
        false
    }

    /// Whether any of a vertex's entries is a loop.
    #[doc(hidden)]
    #[inline]
    fn has_loop(&self, vertex: Vertex, entries: &[Self::Entry]) -> bool {
        // Without an early exit, the search is vector code.
        let is_loop = |&entry: &Self::Entry| Self::ends(&Self::edge(vertex, entry)).len() < 2;
        entries.iter().fold(false, |any, entry| any | is_loop(entry))
    }

    /// The edge of an entry that was sent to `vertex`.
    fn edge(vertex: Vertex, entry: Self::Entry) -> Self::Edge;

    /// The distinct ends in increasing order. A loop has one.
    fn ends(edge: &Self::Edge) -> &[Vertex];

    /// The edge as a key of up to `L − 2` limbs (words below 2³¹ − 1), padded with zeros.
    fn limbs(edge: &Self::Edge) -> [u32; L];

    /// The edge with these limbs, if they are those of a valid edge other than a loop.
    fn from_limbs(limbs: &[u32; L]) -> Option<Self::Edge>;

    /// The weight class of an edge. Heavier edges have higher classes.
    #[doc(alias = "weight class")]
    fn layer(&self, edge: &Self::Edge) -> u32 {
        let _ = edge;
        0
    }

    /// The fast path for a vertex that has one table, and a batch that has no loops. Adds entries
    /// to the table, and appends those that it did not add to `rest`, in order. Returns true if all
    /// of those belong in the list, and false if the caller must still try them one by one.
    /// It may fetch some of the `next` state meanwhile.
    #[doc(hidden)]
    fn add_batch(
        &self,
        scheme: &Scheme,
        vertex: Vertex,
        table: &mut Table<L>,
        batch: &[Self::Entry],
        (rest, next): (&mut Vec<Self::Entry>, &mut Upcoming),
    ) -> bool {
        let _ = (scheme, vertex, table, next);
        rest.extend_from_slice(batch);
        false
    }
}

/// A kind whose edges have two ends and a weight.
pub trait PairKind<const L: usize>: EdgeKind<L> {
    /// The weight of an edge.
    fn weight(edge: &Self::Edge) -> f64;

    /// The binary exponent of the weights in a weight class.
    fn exponent(&self, layer: u32) -> i32;
}

/// Each end with the edge's coefficient there. All of them add up to zero, and no other non-empty
/// set of them does, so the edge remains in the sum of just those sets of vertices that it leaves.
#[inline]
pub fn coefficients(ends: &[Vertex]) -> impl Iterator<Item = (Vertex, i64)> {
    let first = ends.len() as i64 - 1;
    ends.iter().enumerate().map(move |(index, &end)| (end, if index == 0 { first } else { -1 }))
}

#[inline]
pub(super) fn check_vertex(vertex: Vertex, limit: u32) -> Result<(), Error> {
    if vertex < limit { Ok(()) } else { Err(Error::VertexOutOfRange { vertex, limit }) }
}
