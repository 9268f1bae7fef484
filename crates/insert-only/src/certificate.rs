//! A sparse subgraph that answers one question as the whole stream would.
//!
//! **Guarantee.** Exact. A *strong certificate* of a graph is a subgraph that gives the same answer
//! whatever edges are added to both, so a certificate of a certificate and some new edges is a
//! certificate of everything read.
//!
//! **Cost.** Room for about twice the certificate and n more edges. If a [`Rule`] reduces m edges
//! in time f(n, m), an edge costs f(n, O(n)) / n, amortised.
//!
//! **Method.** New edges wait in a buffer beside the certificate, and when the buffer is full the
//! two are reduced together: Theorem 6.3 of Feigenbaum, Kannan, McGregor, Suri and Zhang, *Graph
//! Distances in the Data-Stream Model*. A rule may also turn an edge away on arrival.
//!
//! ```
//! use graphsketch_insert_only::certificate::{Builder, Rule};
//! use graphsketch_insert_only::model::Edge;
//!
//! /// Certifies which vertices have an edge.
//! struct EdgeCover;
//!
//! impl Rule for EdgeCover {
//!     type Edge = Edge;
//!
//!     fn reduce(&mut self, vertices: u32, edges: &mut Vec<Edge>) {
//!         let mut covered = vec![false; vertices as usize];
//!         let mut cover = |v: u32| !std::mem::replace(&mut covered[v as usize], true);
//!         edges.retain(|edge| cover(edge.u) | cover(edge.v));
//!     }
//! }
//!
//! let mut graph = Builder::new(EdgeCover).build()?;
//! for (u, v) in [(0, 1), (1, 2), (0, 2)] {
//!     graph.insert(u, v)?;
//! }
//! assert_eq!(graph.edges().len(), 2);
//! # Ok::<(), graphsketch_insert_only::Error>(())
//! ```

use graphsketch_model::{
    Edge, Feed, ParameterError, Stats, Update, Vertex, WeightedEdge, WeightedUpdate,
};

use crate::Error;
use crate::intake::Intake;
use crate::split::{Sealed, Split};

/// The shortest buffer, so that a graph of few vertices is not reduced after every few edges.
const LEAST_BUFFER: usize = 256;
/// Edges whose cache misses overlap, before any of them is admitted.
const FETCHED_TOGETHER: usize = 64;

/// How to find a sparse strong certificate for one question.
pub trait Rule {
    /// [`Edge`] or [`WeightedEdge`].
    type Edge: StreamEdge;

    /// Drops from `edges` all but a certificate of them.
    ///
    /// They are the last certificate and then the edges admitted since, in order of arrival. None
    /// is a loop, and some may be repeats.
    fn reduce(&mut self, vertices: u32, edges: &mut Vec<Self::Edge>);

    /// Whether to buffer `edge`. A rule may say no if the edges held certify it already.
    #[inline]
    fn admit(&mut self, _edge: Self::Edge) -> bool {
        true
    }

    /// Loads what [`admit`](Self::admit) will read for an edge that is about to come. Its ends may
    /// be past the vertices so far.
    #[doc(hidden)]
    #[inline]
    fn prefetch(&self, _edge: Edge) {}

    /// Learns the number of vertices: at first, and before each edge that raises it.
    #[inline]
    fn grow(&mut self, _vertices: u32) {}

    /// Checks the rule's settings.
    ///
    /// # Errors
    ///
    /// If one is outside its range.
    fn check(&self) -> Result<(), ParameterError> {
        Ok(())
    }

    /// The bytes that the rule itself holds.
    fn state_bytes(&self) -> usize {
        0
    }
}

/// What a [`Rule`] can keep: an [`Edge`] or a [`WeightedEdge`], and nothing else.
pub trait StreamEdge: Copy + Sealed {
    /// The item of a stream that inserts it.
    type Update: Copy + Split<Self>;
}

impl StreamEdge for Edge {
    type Update = Update;
}

impl StreamEdge for WeightedEdge {
    type Update = WeightedUpdate;
}

/// The settings of a [`Certificate`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder<R> {
    pub(crate) rule: R,
    vertices: Option<u32>,
}

impl<R: Rule> Builder<R> {
    /// Starts on a certificate that `rule` keeps sparse.
    pub fn new(rule: R) -> Self {
        Self { rule, vertices: None }
    }

    /// Makes the vertices the integers below `count`. Default: up to the largest that is named.
    pub fn vertices(self, count: u32) -> Self {
        Self { vertices: Some(count), ..self }
    }

    /// The certificate of a graph without edges.
    ///
    /// # Errors
    ///
    /// If a setting of the rule is outside its range, or there are too many vertices.
    pub fn build(mut self) -> Result<Certificate<R>, Error> {
        self.rule.check()?;
        let intake = Intake::new(self.vertices)?;
        self.rule.grow(intake.vertices());
        Ok(Certificate { rule: self.rule, intake, edges: Vec::new(), reduced: 0 })
    }
}

/// A certificate, under the rule `R`, of all the edges inserted so far.
#[derive(Clone, Debug)]
pub struct Certificate<R: Rule> {
    rule: R,
    intake: Intake,
    /// The certificate's `reduced` edges, and then the buffer.
    edges: Vec<R::Edge>,
    reduced: usize,
}

impl<R: Rule> Certificate<R> {
    /// The certificate's edges.
    pub fn edges(&mut self) -> &[R::Edge] {
        if self.edges.len() > self.reduced {
            self.reduce();
        }
        &self.edges
    }

    /// The number of vertices.
    pub fn vertices(&self) -> u32 {
        self.intake.vertices()
    }

    /// What has been read, and the bytes of the certificate, its buffer and its rule.
    pub fn stats(&self) -> Stats {
        self.intake.stats(self.edges.capacity() * size_of::<R::Edge>() + self.rule.state_bytes())
    }

    pub(crate) fn rule(&self) -> &R {
        &self.rule
    }

    /// The certificate and its buffer, which together are a certificate too.
    pub(crate) fn held(&self) -> &[R::Edge] {
        &self.edges
    }

    fn hold(&mut self, edge: R::Edge) {
        self.edges.push(edge);
        let buffer = self.reduced.max(self.vertices() as usize).max(LEAST_BUFFER);
        if self.edges.len() >= self.reduced + buffer {
            self.reduce();
        }
    }

    fn reduce(&mut self) {
        self.rule.reduce(self.intake.vertices(), &mut self.edges);
        self.reduced = self.edges.len();
    }
}

impl<R: Rule<Edge = Edge>> Certificate<R> {
    /// Adds the edge between `u` and `v`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range.
    pub fn insert(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.feed(&[Update::insert(u, v)])
    }
}

impl<R: Rule<Edge = WeightedEdge>> Certificate<R> {
    /// Adds an edge of this weight between `u` and `v`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range or the weight is not finite.
    pub fn insert_weighted(&mut self, u: Vertex, v: Vertex, weight: f64) -> Result<(), Error> {
        self.feed(&[Update::insert(u, v).weighted(weight)])
    }
}

impl<R: Rule> Feed for Certificate<R> {
    type Update = <R::Edge as StreamEdge>::Update;
    type Error = Error;

    fn feed(&mut self, updates: &[Self::Update]) -> Result<(), Error> {
        for run in updates.chunks(FETCHED_TOGETHER) {
            let coming = run.iter().filter_map(|update| update.split().ok());
            coming.for_each(|(Update { u, v, .. }, _)| self.rule.prefetch(Edge { u, v }));
            for &update in run {
                let (update, edge) = update.split()?;
                if self.intake.insertion(update)? {
                    self.rule.grow(self.intake.vertices());
                }
                if update.u != update.v && self.rule.admit(edge) {
                    self.hold(edge);
                }
            }
        }
        Ok(())
    }

    fn updates(&self) -> u64 {
        self.intake.updates()
    }
}
