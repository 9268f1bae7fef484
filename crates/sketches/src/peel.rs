//! The one step that every decoder shares: take edges out of a sum of sketches, and verify them.
//!
//! A *supernode* is a set of vertices that Borůvka's algorithm has joined. The sum of its members'
//! cells holds just the edges that leave it. *Peeling* finds a cell that holds a single edge, reads
//! the edge, and subtracts it from all of its cells, which may leave other edges alone in theirs.
//!
//! A cell with several edges passes for one with a single edge if its checksum collides. So each
//! [`Candidate`] must also pass every test that a real edge does: its ends are vertices whose
//! sketches could hold it, and it leaves the supernode in the direction that its count says. The
//! stated chance of a wrong edge rests on all of these tests.
//!
//! The decoders in memory, on disk and in the monitor differ only in how they look up an [`End`].
//! Programs need this module only to decode states in a way of their own.
//!
//! ```
//! use graphsketch_sketches::peel::{End, Peeler};
//! use graphsketch_sketches::primitives::cells::{Layout, Scope};
//! use graphsketch_sketches::{Connectivity, Method};
//!
//! let mut graph = Connectivity::builder().method(Method::Sketch).build()?;
//! graph.insert(0, 1)?;
//! let (sketch, states) = graph.parts();
//! let mut sum = Vec::new(); // of the supernode {0}
//! states.each(
//!     |vertex, state| (vertex == 0).then(|| state.tables()[0].cells().to_vec()),
//!     |cells| Ok(sum = cells),
//! )?;
//! let locate = |vertex| (vertex < 2).then(|| End::new(vertex == 0, Layout::TIERS));
//! let mut found = Vec::new();
//! Peeler::new(sketch, 0, Scope::ALL).peel(&mut sum, 4, locate, |edge| found.push(edge));
//! assert_eq!((found[0].edge, found[0].copies), ([0, 1], 1));
//! # Ok::<(), graphsketch_sketches::Error>(())
//! ```

use graphsketch_model::Vertex;
use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_primitives::cells::{Cell, Scope};

use crate::Error;
use crate::edges::{EdgeKind, EdgeSketch, coefficients};

/// The edges to take from a supernode's sum in one round, in a search for `k`-connectivity. It
/// needs only `k`; with twice that, a good share of the supernodes merge in each round.
pub const fn edges_per_round(k: u32) -> usize {
    2 * k as usize + 2
}

/// Passes on the number of copies of the edge with these `ends`, unless no valid stream leaves it.
///
/// # Errors
///
/// If it is negative, or too large for a cell to have counted.
#[inline]
pub fn check_copies(ends: &[Vertex], copies: i64) -> Result<i64, Error> {
    match copies {
        ..0 => Err(Error::NegativeEdge { ends: ends.to_vec() }),
        Cell::<4>::COUNT_LIMIT.. => Err(Error::TooManyCopies { vertex: ends[0] }),
        _ => Ok(copies),
    }
}

/// What a decoder knows of a vertex at which undiscovered edges may end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End {
    inside: bool,
    levels: u32,
}

impl End {
    /// A vertex that is `inside` the supernode or not, whose undiscovered edges are all on the
    /// first so many `levels`: as a rule the [depth](crate::edges::Table::depth) of its table.
    #[inline]
    pub fn new(inside: bool, levels: u32) -> Self {
        Self { inside, levels }
    }
}

/// An edge that matched its cell's checksum, and has yet to be [verified](Peeler::verify).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate<E> {
    edge: E,
    /// Its copies, times its coefficient in the sum.
    count: i64,
}

impl<E> Candidate<E> {
    /// The edge that the cell seems to hold.
    pub fn edge(&self) -> &E {
        &self.edge
    }
}

impl<E: Wire> Wire for Candidate<E> {
    fn write(&self, out: &mut Vec<u8>) {
        self.edge.write(out);
        self.count.write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        Wire::read(input).map(|(edge, count)| Self { edge, count })
    }
}

/// An edge that leaves the supernode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified<E> {
    /// The edge.
    pub edge: E,
    /// Its insertions less its deletions. See [`check_copies`].
    pub copies: i64,
    /// Its [level](EdgeSketch::tier).
    pub level: u32,
}

/// Decodes sums of the tables of one weight class.
#[derive(Clone, Copy, Debug)]
pub struct Peeler<'a, K, const L: usize> {
    sketch: &'a EdgeSketch<K, L>,
    weight_class: u32,
    scope: Scope,
}

impl<'a, K: EdgeKind<L>, const L: usize> Peeler<'a, K, L> {
    /// For the cells in `scope` of one [weight class](EdgeKind::layer), which is 0 without weights.
    pub fn new(sketch: &'a EdgeSketch<K, L>, weight_class: u32, scope: Scope) -> Self {
        Self { sketch, weight_class, scope }
    }

    /// Takes up to `limit` verified edges out of a supernode's `sum`, and gives each to `found`.
    ///
    /// `locate` gives `None` for a number that is no vertex, and for a vertex that is known to
    /// have no undiscovered edges.
    pub fn peel(
        &self,
        sum: &mut Vec<Cell<L>>,
        limit: usize,
        mut locate: impl FnMut(Vertex) -> Option<End>,
        mut found: impl FnMut(Verified<K::Edge>),
    ) {
        self.candidates(sum, limit, &mut |candidate| {
            self.verify(candidate, &mut locate).map(&mut found).is_some()
        });
    }

    /// The first half of [`peel`](Self::peel), for a decoder that looks up many ends at once.
    /// Offers candidates to `take`, and subtracts from `sum` those that it accepts, up to `limit`.
    pub fn candidates(
        &self,
        sum: &mut Vec<Cell<L>>,
        limit: usize,
        take: &mut dyn FnMut(Candidate<K::Edge>) -> bool,
    ) {
        self.sketch.scheme().peel(sum, self.scope, limit, |limbs, count| {
            K::from_limbs(limbs)
                .filter(|edge| self.sketch.kind().layer(edge) == self.weight_class)
                .is_some_and(|edge| take(Candidate { edge, count }))
        });
    }

    /// The second half: the edge, unless the candidate is the work of a collision. `locate` is
    /// called once for each end, in order.
    pub fn verify(
        &self,
        Candidate { edge, count }: Candidate<K::Edge>,
        mut locate: impl FnMut(Vertex) -> Option<End>,
    ) -> Option<Verified<K::Edge>> {
        let (level, mut coefficient, mut possible) = (self.sketch.tier(&edge), 0, true);
        for (vertex, own) in coefficients(K::ends(&edge)) {
            match locate(vertex) {
                Some(end) if level < end.levels => coefficient += own * i64::from(end.inside),
                _ => possible = false,
            }
        }
        // The coefficient is zero unless some ends are inside and some are not.
        let leaves = possible && count.checked_rem(coefficient) == Some(0);
        leaves.then(|| Verified { edge, copies: count / coefficient, level })
    }

    /// Whether no edge is left in the cells in scope.
    pub fn is_zero(&self, sum: &[Cell<L>]) -> bool {
        self.sketch.scheme().is_zero(sum, self.scope)
    }
}
