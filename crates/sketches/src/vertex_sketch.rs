use graphsketch_model::Vertex;
use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_primitives::cells::Upcoming;

use crate::columns::Columns;

/// A linear sketch in which each vertex has a state of its own, and an update changes only the
/// states of the vertices that it names (Guha, McGregor and Tench, *Vertex and Hyperedge
/// Connectivity in Dynamic Graph Streams*).
///
/// A value of the implementing type holds the seed and sizes; a [`Driver`](crate::driver::Driver)
/// holds the states, in memory, on disk or across machines.
///
/// A state must depend only on the sequence of entries that it was given, not on where batches
/// end, and [`add`](Self::add) must give a state that answers for both sequences together.
///
/// ```
/// use graphsketch_sketches::VertexSketch;
/// use graphsketch_sketches::driver::{Backend, Threads};
/// use graphsketch_sketches::model::{Update, Vertex};
///
/// #[derive(Clone)]
/// struct Degree;
///
/// impl VertexSketch for Degree {
///     type Update = Update;
///     type Entry = i64;
///     type State = i64;
///
///     fn route(&self, update: &Update, mut send: impl FnMut(Vertex, i64)) {
///         send(update.u, update.op.sign());
///         send(update.v, update.op.sign());
///     }
///     fn apply(&self, _: Vertex, degree: &mut i64, batch: &[i64]) {
///         *degree += batch.iter().sum::<i64>();
///     }
///     fn add(&self, _: Vertex, degree: &mut i64, other: &i64) {
///         *degree += other;
///     }
/// }
///
/// let mut driver = Threads::default().drive(Degree)?;
/// driver.feed(&[Update::insert(0, 1), Update::insert(1, 2), Update::delete(0, 1)])?;
/// let mut degrees = Vec::new();
/// driver.each(|vertex, &degree| Some((vertex, degree)), |item| Ok(degrees.push(item)))?;
/// assert_eq!(degrees, [(0, 0), (1, 1), (2, 1)]);
/// # Ok::<(), graphsketch_sketches::Error>(())
/// ```
pub trait VertexSketch: Clone + Send + Sync + 'static {
    /// An item of the stream.
    type Update: Clone + Send + Sync;
    /// What one vertex is told of an update. Every byte of it is copied several times.
    type Entry: Copy + Wire + Send + Sync;
    /// One vertex's summary. The default is that of no entries.
    type State: Default + Wire + Send + Sync;

    /// Sends an entry to each vertex that `update` changes. It may be called more than once.
    fn route(&self, update: &Self::Update, send: impl FnMut(Vertex, Self::Entry));

    /// Adds a batch of one vertex's entries, which are in stream order, to its state.
    fn apply(&self, vertex: Vertex, state: &mut Self::State, batch: &[Self::Entry]);

    /// A hint that `state` will soon be read or changed. Asking the CPU now for the memory that
    /// it points to hides the wait.
    #[inline]
    fn prefetch(&self, state: &Self::State) {
        let _ = state;
    }

    /// As [`prefetch`](Self::prefetch), but leaves a long stretch of memory to the caller.
    #[doc(hidden)]
    #[inline]
    fn upcoming(&self, state: &Self::State) -> Upcoming {
        self.prefetch(state);
        Upcoming::default()
    }

    /// As [`apply`](Self::apply), and may fetch some of the next state meanwhile.
    #[doc(hidden)]
    #[inline]
    fn apply_before(
        &self,
        vertex: Vertex,
        state: &mut Self::State,
        batch: &[Self::Entry],
        next: &mut Upcoming,
    ) {
        next.fetch_all();
        self.apply(vertex, state, batch);
    }

    /// Routes `updates` into the starts of two columns, as vertices and [packed](Self::pack)
    /// entries, and returns how many there are. If they do not fit, the columns mean nothing.
    #[doc(hidden)]
    #[inline]
    fn route_packed(&self, updates: &[Self::Update], columns: &mut Columns) -> usize {
        route_singly(self, updates, columns)
    }

    /// Adds another state of the same vertex, or of the same sum of vertices, to `state`.
    fn add(&self, vertex: Vertex, state: &mut Self::State, other: &Self::State);

    /// The chunk of the state that an entry changes.
    ///
    /// A driver that is short of memory may keep a state for each chunk of a vertex, and show
    /// them to a query one after another in place of their sum.
    fn chunk(&self, vertex: Vertex, entry: &Self::Entry) -> u32 {
        let _ = (vertex, entry);
        0
    }

    /// Splits a state into its chunks, each with its number, in increasing order. Implement it
    /// together with [`chunk`](Self::chunk).
    fn split(&self, vertex: Vertex, state: Self::State) -> Vec<(u32, Self::State)> {
        let _ = vertex;
        vec![(0, state)]
    }

    /// A number that stands for the entry, or `u32::MAX` if there is none. A driver buffers small
    /// numbers in half the memory, and gets the entries back from [`unpack`](Self::unpack).
    #[inline]
    fn pack(entry: Self::Entry) -> u32 {
        let _ = entry;
        u32::MAX
    }

    /// The entry for which [`pack`](Self::pack) gave this number.
    #[inline]
    fn unpack(number: u32) -> Option<Self::Entry> {
        let _ = number;
        None
    }

    /// The state as a short list, if it is nothing more: how many entries it has received, and
    /// those that have not cancelled, in order. A sketch that answers for the default state packs
    /// each entry as `other << 1 | deletion`, and ignores an entry whose `other` is the vertex.
    /// The in-memory driver then stores such lists itself, without a state for each.
    #[doc(hidden)]
    #[inline]
    fn as_short_list<'a>(&self, state: &'a Self::State) -> Option<(u8, &'a [u32])> {
        let _ = state;
        None
    }

    /// The inverse of [`as_short_list`](Self::as_short_list). It overwrites `state`.
    #[doc(hidden)]
    #[inline]
    fn set_short_list(&self, state: &mut Self::State, received: u8, entries: &[u32]) {
        let _ = (state, received, entries);
    }

    /// Reads and validates the byte form of a state that is only a short list, without making the
    /// state. Returns how many entries it has received. For any other state it gives `None`.
    #[doc(hidden)]
    #[inline]
    fn read_short_list(
        &self,
        vertex: Vertex,
        input: &mut &[u8],
        entries: &mut Vec<u32>,
    ) -> Option<u8> {
        let _ = (vertex, input, entries);
        None
    }

    /// Makes a state smaller or quicker to read, without changing what it stands for. Drivers
    /// call this before they show or store a state.
    fn tidy(&self, state: &mut Self::State) {
        let _ = state;
    }

    /// The bytes of memory that a state takes, not counting spare capacity.
    fn bytes(&self, state: &Self::State) -> usize {
        size_of_val(state)
    }

    /// Checks a state that was read from a file or a peer, before any other method sees it.
    ///
    /// # Errors
    ///
    /// If no stream could have produced it.
    fn validate(&self, vertex: Vertex, state: &Self::State) -> Result<(), Malformed> {
        let _ = (vertex, state);
        Ok(())
    }
}

/// [`VertexSketch::route_packed`], an update at a time.
#[inline(always)]
pub(crate) fn route_singly<S: VertexSketch>(
    sketch: &S,
    updates: &[S::Update],
    columns: &mut Columns,
) -> usize {
    let mut count = 0;
    for update in updates {
        sketch.route(update, |vertex, entry| {
            // Past the end it wraps around, which spares a branch.
            columns.vertices[count % Columns::ROOM] = vertex;
            columns.numbers[count % Columns::ROOM] = S::pack(entry);
            count += 1;
        });
    }
    count
}
