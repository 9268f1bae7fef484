//! What holds the states of a [`VertexSketch`], and how questions reach them.
//!
//! [`Threads`] keeps the states in memory; other crates keep them on disk or on several machines.
//! A question never sees where they are. It has two operations, a scan of all states and a sum of
//! states by group, and both hand back bytes in a fixed order, so every driver gives the same
//! answer and a cluster can run one question's code on every process.

mod groups;
mod plain_lists;
mod threads;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;

pub use groups::Groups;
pub use plain_lists::PlainLists;
pub use threads::Threads;

use crate::{Error, VertexSketch};

/// Updates that one task checks.
const CHECKED_TOGETHER: usize = 1 << 15;

/// The least place that `find` gives for the start of any part of `0..count`, or else `count`.
fn first_in_parts(
    threads: &Threads,
    count: usize,
    find: &(dyn Fn(usize) -> Option<usize> + Sync),
) -> usize {
    let first = AtomicUsize::new(count);
    threads.for_each_index(count.div_ceil(CHECKED_TOGETHER), &|part| {
        first.fetch_min(find(part * CHECKED_TOGETHER).unwrap_or(count), Relaxed);
    });
    first.into_inner()
}

/// Tells the updates that a driver must not take.
#[doc(hidden)]
pub struct Check<'a, Update> {
    /// Finds the first bad update of a slice.
    first_bad: &'a (dyn Fn(&[Update]) -> Option<usize> + Sync),
    /// If set, even a bad update may be routed, and none is bad that reaches only lesser vertices.
    good_below: Option<Vertex>,
}

impl<'a, Update> Check<'a, Update> {
    /// Passes every update.
    const NOTHING: Self = Self { first_bad: &|_| None, good_below: None };

    pub(crate) fn new(
        first_bad: &'a (dyn Fn(&[Update]) -> Option<usize> + Sync),
        good_below: Option<Vertex>,
    ) -> Self {
        Self { first_bad, good_below }
    }
}

/// A place to keep states.
///
/// To choose one at run time, implement this for an enum of them. Only [`drive`](Self::drive) is
/// compiled for each backend; the questions are compiled once.
///
/// ```
/// use graphsketch_sketches::driver::{Backend, Driver, Threads};
/// use graphsketch_sketches::{Connectivity, Error, VertexSketch};
///
/// enum Place {
///     SharedPool,
///     OwnPool(usize),
/// }
///
/// impl Backend for Place {
///     fn drive<S: VertexSketch>(self, sketch: S) -> Result<Box<dyn Driver<S>>, Error> {
///         match self {
///             Self::SharedPool => Threads::default().drive(sketch),
///             Self::OwnPool(count) => Threads::new(count)?.drive(sketch),
///         }
///     }
/// }
///
/// for place in [Place::SharedPool, Place::OwnPool(2)] {
///     let mut graph = Connectivity::builder().build_on(place)?;
///     graph.insert(0, 1)?;
///     assert_eq!(graph.components()?.count(), 1);
/// }
/// # Ok::<(), Error>(())
/// ```
pub trait Backend {
    /// A driver for `sketch` that holds no state yet.
    ///
    /// # Errors
    ///
    /// If the threads, files or connections cannot be had.
    fn drive<S: VertexSketch>(self, sketch: S) -> Result<Box<dyn Driver<S>>, Error>;

    /// Is told, by name, the settings of the sketch that it is about to drive.
    ///
    /// # Errors
    ///
    /// If other processes share the sketch, and theirs differ.
    fn agree(&mut self, settings: &[(&'static str, String)]) -> Result<(), Error> {
        let _ = settings;
        Ok(())
    }
}

/// A backend with its type erased: given the settings by name and a sketch, it starts a driver.
pub(crate) type Start<'a, S> = Box<dyn FnOnce(&Shown, S) -> Result<Box<dyn Driver<S>>, Error> + 'a>;
/// Settings, each with its name.
pub(crate) type Shown = [(&'static str, String)];

/// Erases the type of `backend`, so that its callers are not compiled once for each.
pub(crate) fn start_on<'a, S: VertexSketch>(mut backend: impl Backend + 'a) -> Start<'a, S> {
    Box::new(move |settings, sketch| {
        backend.agree(settings)?;
        backend.drive(sketch)
    })
}

/// Appends whole records about one vertex's state to a buffer.
pub type Map<'a, State> = dyn Fn(Vertex, &State, &mut Vec<u8>) + Sync + 'a;
/// Adds what matters of a vertex's state (the second argument) to its group's sum (the third).
pub type Gather<'a, State> = dyn Fn(Vertex, &State, &mut State) + Sync + 'a;
/// Appends whole records about the sum of the group of that number to a buffer.
pub type Finish<'a, State> = dyn Fn(usize, State, &mut Vec<u8>) + Sync + 'a;
/// Takes a run of whole records, while later ones may be in the making. An error ends the
/// operation.
pub type Sink<'a> = dyn FnMut(&[u8]) -> Result<(), Error> + 'a;

/// Takes the ends of some edges, which it may overwrite, and tells whether they were all valid.
#[doc(hidden)]
pub type TakeEdges<'a> = dyn Fn(&mut [[Vertex; 2]]) -> bool + Sync + 'a;

/// The states of one sketch. Every method fails if the storage does.
#[allow(clippy::missing_errors_doc)]
pub trait Driver<S: VertexSketch>: Send {
    /// Takes the next updates. Each vertex gets its entries in stream order.
    fn feed(&mut self, updates: &[S::Update]) -> Result<(), Error>;

    /// Takes the updates before the first bad one, and tells how many that is.
    #[doc(hidden)]
    fn feed_checked(
        &mut self,
        updates: &[S::Update],
        check: &Check<S::Update>,
    ) -> Result<usize, Error> {
        let in_part = |start: usize| {
            let part = &updates[start..updates.len().min(start + CHECKED_TOGETHER)];
            (check.first_bad)(part).map(|place| start + place)
        };
        let good = first_in_parts(&self.threads(), updates.len(), &in_part);
        self.feed(&updates[..good]).map(|()| good)
    }

    /// How full the buffers of updates are. At 1, [`feed`](Self::feed) stops to apply them.
    fn backlog(&self) -> f64 {
        0.0
    }

    /// Applies the buffered updates now. Drivers that work in step lose least by pausing together.
    fn flush(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// The threads on which work for this sketch should run. A copy of the sketch shares them.
    fn threads(&self) -> Threads {
        Threads::default()
    }

    /// Goes on with another `sketch`, for which every state is valid as it is, and tells whether it
    /// could. A scan has just applied all updates.
    #[doc(hidden)]
    fn replace_sketch(&mut self, sketch: S) -> bool {
        let _ = sketch;
        false
    }

    /// Adds `state` to that of `vertex`. If the vertex has none, it takes this one as it is.
    fn absorb(&mut self, vertex: Vertex, state: S::State) -> Result<(), Error>;

    /// As [`absorb`](Self::absorb) for a [short list](VertexSketch::as_short_list). Returns false,
    /// having done nothing, if the driver would rather have the state.
    #[doc(hidden)]
    fn absorb_short_list(&mut self, vertex: Vertex, received: u8, entries: &[u32]) -> bool {
        let _ = (vertex, received, entries);
        false
    }

    /// Maps the tidied state of every vertex that has one, and sinks the records in vertex order.
    fn scan(&mut self, map: &Map<S::State>, sink: &mut Sink) -> Result<(), Error>;

    /// The vertices that have plain lists.
    #[doc(hidden)]
    fn plain_lists(&mut self) -> PlainLists {
        PlainLists::default()
    }

    /// As [`scan`](Self::scan), without the vertices that have plain lists.
    #[doc(hidden)]
    fn scan_others(&mut self, map: &Map<S::State>, sink: &mut Sink) -> Result<(), Error> {
        self.scan(map, sink)
    }

    /// Gives `take` each edge that a plain list has, on any thread and in any order. Returns false if
    /// `take` did, or if one of them was deleted more often than it was inserted.
    #[doc(hidden)]
    fn plain_edges(&mut self, take: &TakeEdges) -> bool {
        let _ = take;
        true
    }

    /// As [`scan`](Self::scan), for a caller that needs no state again. The driver may replace each
    /// by the default state once it has been mapped.
    #[doc(hidden)]
    fn drain(&mut self, map: &Map<S::State>, sink: &mut Sink) -> Result<(), Error> {
        self.scan(map, sink)
    }

    /// The updates and declared vertices of the whole stream, given those of this process.
    fn totals(&mut self, updates: u64, declared: u32) -> Result<(u64, u32), Error> {
        Ok((updates, declared))
    }

    /// Gathers each group's states into a sum, finishes it, and sinks the records in group order.
    ///
    /// A sum starts as the default state. Partial sums are joined by [`VertexSketch::add`], which
    /// is given the group's first vertex.
    fn sum(
        &mut self,
        groups: &Groups,
        gather: &Gather<S::State>,
        finish: &Finish<S::State>,
        sink: &mut Sink,
    ) -> Result<(), Error>;

    /// Announces that the question is about to hold `bytes` of memory, in place of its last claim.
    /// A driver with a budget makes room, or fails and says how much is needed.
    fn claim(&mut self, bytes: u64) -> Result<(), Error> {
        let _ = bytes;
        Ok(())
    }
}

impl<S: VertexSketch> dyn Driver<S> {
    /// [`Driver::scan`] with typed records: `take` gets every item that `map` gives.
    ///
    /// # Errors
    ///
    /// If the storage or `take` fails.
    pub fn each<I: IntoIterator<Item: Wire>>(
        &mut self,
        map: impl Fn(Vertex, &S::State) -> I + Sync,
        take: impl FnMut(I::Item) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.scan(
            &|vertex, state, out| map(vertex, state).into_iter().for_each(|item| item.write(out)),
            &mut records(take),
        )
    }
}

/// A [`Sink`] that reads each record as a `T`.
pub fn records<T: Wire>(
    mut take: impl FnMut(T) -> Result<(), Error>,
) -> impl FnMut(&[u8]) -> Result<(), Error> {
    move |mut bytes| {
        while !bytes.is_empty() {
            take(T::read(&mut bytes)?)?;
        }
        Ok(())
    }
}
