use std::fmt;

use graphsketch_model::{
    Feed, MAX_VERTICES, ParameterError, Stats, Update, Vertex, WeightedUpdate,
};
use graphsketch_primitives::cells::{Cell, Layout, Scheme};

use crate::decode::{Decoder, Tally};
use crate::driver::{Check, Driver, Start};
use crate::edges::{EdgeKind, EdgeSketch, Plain, Weighted};
use crate::question::Question;
use crate::sync_driver::SyncDriver;
use crate::{Error, Method, Settings};

/// The most that [`Method::Sketch`] may give a vertex of one edge. Past it, a few thousand
/// vertices would exhaust any machine.
const MAX_FORCED_BYTES: usize = 64 << 20;

/// The sketch of a graph for the question `Q`, in cells of `L` lanes.
///
/// Use it by one of its names, such as [`Connectivity`](crate::Connectivity). Updates are
/// buffered, so questions take `&mut self`; asking never changes a later answer. A sketch is
/// `Send` and `Sync`, and [`try_clone`](Self::try_clone) copies it.
pub struct GraphSketch<Q: Question<L>, const L: usize> {
    pub(crate) settings: Settings,
    pub(crate) sketch: EdgeSketch<Q::Kind, L>,
    pub(crate) driver: SyncDriver<EdgeSketch<Q::Kind, L>>,
    pub(crate) declared: u32,
    pub(crate) updates: u64,
    /// The attachment with the most labels among the command's files that were added, or nothing.
    pub(crate) labels: Vec<u8>,
    /// Whether a query may free the states that it has read.
    pub(crate) expendable: bool,
}

impl<Q: Question<L>, const L: usize> GraphSketch<Q, L> {
    pub(crate) fn assemble(
        settings: Settings,
        layout: Layout,
        start: Start<EdgeSketch<Q::Kind, L>>,
    ) -> Result<Self, Error> {
        check_method(settings.method, &layout, size_of::<Cell<L>>())?;
        let scheme = Scheme::new(layout, settings.seed);
        let sketch = EdgeSketch::new(Q::kind(&settings), scheme, settings.method);
        let driver = SyncDriver::new(start(&shown(Q::NAME, L, &settings, &layout), sketch)?);
        let (declared, updates, labels) = Default::default();
        Ok(Self { settings, sketch, driver, declared, updates, labels, expendable: false })
    }

    /// What the sketch was built with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Declares that the integers below `count` are vertices, even if no update names them.
    ///
    /// # Errors
    ///
    /// If that is more than the sketch may have.
    pub fn declare_vertices(&mut self, count: u32) -> Result<(), Error> {
        let limit = self.settings.vertex_limit.min(MAX_VERTICES / Q::COPIES);
        ParameterError::check_range("the number of vertices", count, 0, limit)?;
        self.declared = self.declared.max(count);
        Ok(())
    }

    /// The integers below this are vertices, even if no update names them.
    pub fn declared_vertices(&self) -> u32 {
        self.declared
    }

    /// What the sketch has read and holds. It takes a pass over the states.
    ///
    /// # Errors
    ///
    /// If the driver fails.
    pub fn stats(&mut self) -> Result<Stats, Error> {
        let (updates, declared) = self.driver.get().totals(self.updates, self.declared)?;
        let tally = Tally::take(&self.sketch, self.driver.get(), declared, Q::COPIES)?;
        let stats = Stats::new(tally.vertices, updates, tally.bytes);
        Ok(stats.with_sketched_vertices(tally.sketched))
    }

    /// Lets the next minimum cut or sparsifier free the lists as it reads them, so that the graph is
    /// not in memory twice. After that query only the vertices are left. It is for the engine.
    #[doc(hidden)]
    pub fn expend_on_next_query(&mut self) {
        self.expendable = true;
    }

    /// The vertex sketch and the driver that holds its states, for decoding them another way.
    #[allow(clippy::type_complexity)]
    pub fn parts(
        &mut self,
    ) -> (&EdgeSketch<Q::Kind, L>, &mut (dyn Driver<EdgeSketch<Q::Kind, L>> + 'static)) {
        (&self.sketch, self.driver.get())
    }

    /// Starts a query that will hold `bytes_per_edge` for each edge that it learns.
    pub(crate) fn decoder(
        &mut self,
        bytes_per_edge: u64,
    ) -> Result<Decoder<'_, Q::Kind, L>, Error> {
        let (_, declared) = self.driver.get().totals(self.updates, self.declared)?;
        Decoder::new(&self.sketch, self.driver.get(), declared * Q::COPIES, bytes_per_edge)
    }

    /// The same for a query that copies all listed edges in one scan.
    pub(crate) fn copying_decoder(
        &mut self,
        bytes_per_edge: u64,
    ) -> Result<Decoder<'_, Q::Kind, L>, Error> {
        let expendable = self.expendable;
        let mut decoder = self.decoder(bytes_per_edge)?;
        if expendable {
            decoder.drain_lists();
        }
        Ok(decoder)
    }
}

/// Feeds the updates before the first invalid one, and tells how many that is.
fn feed_valid<K: EdgeKind<L>, const L: usize>(
    kind: &K,
    limit: u32,
    driver: &mut dyn Driver<EdgeSketch<K, L>>,
    updates: &[K::Update],
) -> Result<usize, Error> {
    let is_bad = |update: &K::Update| kind.check(update, limit).map_err(drop).is_err();
    let first_bad = |slice: &[K::Update]| {
        // Without an early exit, the search is vector code.
        let any_bad = slice.iter().fold(false, |any, update| any | is_bad(update));
        any_bad.then(|| slice.iter().position(is_bad)).flatten()
    };
    driver.feed_checked(
        updates,
        &Check::new(&first_bad, kind.checks_only_vertices().then_some(limit)),
    )
}

/// Refuses to sketch every vertex if one edge would then take too much memory.
fn check_method(method: Method, layout: &Layout, cell_bytes: usize) -> Result<(), Error> {
    if method == Method::Sketch && layout.cells(1).saturating_mul(cell_bytes) > MAX_FORCED_BYTES {
        let why = "hybrid when a vertex's sketch would take over 64 MiB";
        return Err(ParameterError::new("the method", why, Method::Sketch).into());
    }
    Ok(())
}

/// All that the processes which share a sketch must agree on.
fn shown(
    question: &str,
    lanes: usize,
    settings: &Settings,
    layout: &Layout,
) -> Vec<(&'static str, String)> {
    let mut shown = vec![("question", question.to_owned())];
    shown.extend(settings.shown());
    shown.extend([("lanes", lanes.to_string()), ("layout", format!("{layout:?}"))]);
    shown
}

impl<Q: Question<L>, const L: usize> Feed for GraphSketch<Q, L> {
    type Update = <Q::Kind as EdgeKind<L>>::Update;
    type Error = Error;

    fn feed(&mut self, updates: &[Self::Update]) -> Result<(), Error> {
        let (kind, limit) = (self.sketch.kind(), self.settings.vertex_limit);
        let good = feed_valid(kind, limit, self.driver.get(), updates)?;
        self.updates += good as u64;
        updates.get(good).map_or(Ok(()), |bad| kind.check(bad, limit))
    }

    fn updates(&self) -> u64 {
        self.updates
    }
}

impl<Q: Question<4, Kind = Plain>> GraphSketch<Q, 4> {
    /// Adds a copy of the edge between `u` and `v`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range, or the driver fails.
    pub fn insert(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.feed(&[Update::insert(u, v)])
    }

    /// Takes a copy away. The insertion may come later, or in a sketch that is merged later.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range, or the driver fails.
    pub fn delete(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.feed(&[Update::delete(u, v)])
    }
}

impl<Q: Question<7, Kind = Weighted>> GraphSketch<Q, 7> {
    /// Adds a copy of the edge of this weight between `u` and `v`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range, the weight is not positive and finite, or the driver fails.
    pub fn insert_weighted(&mut self, u: Vertex, v: Vertex, weight: f64) -> Result<(), Error> {
        self.feed(&[WeightedUpdate::from((u, v, weight))])
    }

    /// Takes away a copy of the edge that has exactly this weight.
    ///
    /// # Errors
    ///
    /// As [`insert_weighted`](Self::insert_weighted).
    pub fn delete_weighted(&mut self, u: Vertex, v: Vertex, weight: f64) -> Result<(), Error> {
        self.feed(&[Update::delete(u, v).weighted(weight)])
    }
}

impl<Q: Question<L>, const L: usize> fmt::Debug for GraphSketch<Q, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("GraphSketch");
        fields.field("question", &Q::NAME).field("settings", &self.settings);
        fields.field("updates", &self.updates).finish_non_exhaustive()
    }
}
