//! The sketch types behind one name, so that the code which fills, saves and loads them is not
//! generic.

use std::io::{Read, Write};
use std::ops::Range;

use graphsketch_model::{Stats, WeightedUpdate};
use graphsketch_sketches::question::{Approximate, Inspection, Question};
use graphsketch_sketches::saved::Header;
use graphsketch_sketches::{self as sketches, Builder, GraphSketch, Settings, saved};

use crate::backend::AnyBackend;
use crate::error::Result;
use crate::explain::Explain;
use crate::input::chunk::Chunk;
use crate::kind::{self, Kind, LARGE_RANK, SMALL_RANK};
use crate::options::Options;

pub(crate) type Outcome<T> = std::result::Result<T, sketches::Error>;
pub(crate) type SavedReader = saved::Reader<Box<dyn Read + Send>>;

/// How many vertices a new sketch is for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    /// A bound that no vertex may pass.
    pub(crate) limit: Option<u32>,
    /// The count that the input declares.
    pub(crate) declared: Option<u32>,
}

macro_rules! any_sketch {
    ($($name:ident($type:ty),)*) => {
        /// A sketch of each [`Kind`].
        pub(crate) enum AnySketch {
            $($name($type),)*
        }

        impl AnySketch {
            pub(crate) fn kind(&self) -> Kind {
                match self { $(Self::$name(_) => Kind::$name,)* }
            }

            pub(crate) fn load(kind: Kind, saved: SavedReader, on: AnyBackend) -> Outcome<Self> {
                match kind { $(Kind::$name => GraphSketch::load_on(saved, on).map(Self::$name),)* }
            }

            /// The sketch of the empty stream that merges with a saved one.
            pub(crate) fn like(kind: Kind, saved: &Header) -> Outcome<Self> {
                let on = AnyBackend::Memory;
                match kind { $(Kind::$name => GraphSketch::like(saved, on).map(Self::$name),)* }
            }

            pub(crate) fn inspect(&mut self) -> Outcome<Inspection> {
                match self { $(Self::$name(it) => it.inspect(),)* }
            }

            pub(crate) fn expend_on_next_query(&mut self) {
                match self { $(Self::$name(it) => it.expend_on_next_query(),)* }
            }

            pub(crate) fn merge_saved(&mut self, saved: SavedReader) -> Outcome<()> {
                match self { $(Self::$name(it) => it.merge_saved(saved),)* }
            }

            pub(crate) fn save(&mut self, out: &mut dyn Write, attachment: &[u8]) -> Outcome<()> {
                match self { $(Self::$name(it) => it.save(out, attachment),)* }
            }

            pub(crate) fn settings(&self) -> &Settings {
                match self { $(Self::$name(it) => it.settings(),)* }
            }

            pub(crate) fn stats(&mut self) -> Outcome<Stats> {
                match self { $(Self::$name(it) => it.stats(),)* }
            }

            pub(crate) fn declare_vertices(&mut self, count: u32) -> Outcome<()> {
                match self { $(Self::$name(it) => it.declare_vertices(count),)* }
            }

            fn feed_as_given(&mut self, chunk: &Chunk<'_>, range: Range<usize>) -> Result<()> {
                match self { $(Self::$name(it) => chunk.feed_range(it, range),)* }
            }
        }
    };
}

any_sketch! {
    Components(sketches::Connectivity),
    SmallHyperedges(sketches::SpanningHyperedges<{ SMALL_RANK as usize + 2 }>),
    LargeHyperedges(sketches::SpanningHyperedges<{ LARGE_RANK as usize + 2 }>),
    Bipartite(sketches::Bipartiteness),
    Skeleton(sketches::Skeleton),
    Mincut(sketches::MinimumCut),
    WeightedMincut(sketches::WeightedMinimumCut),
    Sparsify(sketches::Sparsifier),
    WeightedSparsify(sketches::WeightedSparsifier),
    Mst(sketches::MinimumSpanningForest),
    Densest(sketches::DensestSubgraph),
}

impl AnySketch {
    pub(crate) fn feed(&mut self, chunk: &Chunk<'_>) -> Result<()> {
        self.feed_range(chunk, 0..chunk.len(self.kind().form()))
    }

    pub(crate) fn feed_range(&mut self, chunk: &Chunk<'_>, range: Range<usize>) -> Result<()> {
        let cuts = matches!(self.kind(), Kind::WeightedMincut | Kind::WeightedSparsify);
        if !cuts || chunk.weighted.iter().all(|update| update.weight != 0.0) {
            return self.feed_as_given(chunk, range);
        }
        // An edge of weight 0 adds nothing to a cut. Two loops in its place still name its ends.
        let (mut weighted, mut others) = (chunk.weighted.to_vec(), Vec::new());
        for update in weighted[range.clone()].iter_mut().filter(|update| update.weight == 0.0) {
            others.push(WeightedUpdate { u: update.v, ..*update });
            update.v = update.u;
        }
        self.feed_as_given(&Chunk { weighted: &weighted, ..*chunk }, range)?;
        self.feed_as_given(&Chunk { weighted: &others, batch: None, ..*chunk }, 0..others.len())
    }

    /// The sketch of the empty stream.
    pub(crate) fn new(kind: Kind, options: &Options, size: Size, on: AnyBackend) -> Result<Self> {
        let (new, copies) = (New { options, size, on }, options.multigraph);
        let sketch = match kind {
            Kind::Components => new.exact(GraphSketch::builder()).map(Self::Components),
            Kind::SmallHyperedges => new.exact(GraphSketch::builder()).map(Self::SmallHyperedges),
            Kind::LargeHyperedges => new.exact(GraphSketch::builder()).map(Self::LargeHyperedges),
            Kind::Bipartite => new.exact(GraphSketch::builder()).map(Self::Bipartite),
            Kind::Skeleton => {
                let builder = sketches::Skeleton::builder().k(kind::k(options, None)?);
                new.exact(builder.multigraph(copies)).map(Self::Skeleton)
            }
            Kind::Mincut => {
                new.estimate(GraphSketch::builder().multigraph(copies)).map(Self::Mincut)
            }
            Kind::WeightedMincut => {
                new.estimate(GraphSketch::builder().multigraph(copies)).map(Self::WeightedMincut)
            }
            Kind::Sparsify => new.estimate(GraphSketch::builder()).map(Self::Sparsify),
            Kind::WeightedSparsify => {
                new.estimate(GraphSketch::builder()).map(Self::WeightedSparsify)
            }
            Kind::Mst => new.estimate(GraphSketch::builder()).map(Self::Mst),
            Kind::Densest => new.estimate(GraphSketch::builder()).map(Self::Densest),
        };
        sketch.map_err(|error| error.explain_unlabelled())
    }
}

/// What every new sketch is configured by.
struct New<'a> {
    options: &'a Options,
    size: Size,
    on: AnyBackend,
}

impl New<'_> {
    fn exact<Q: Question<L>, const L: usize>(
        self,
        builder: Builder<Q, L>,
    ) -> Outcome<GraphSketch<Q, L>> {
        let options = self.options;
        let builder = builder.seed(options.seed()).profile(options.profile);
        let builder = builder.method(options.method.of_sketch().unwrap_or_default());
        let builder =
            options.failure_probability.into_iter().fold(builder, Builder::failure_probability);
        let builder = match self.size {
            Size { limit: Some(limit), .. } => builder.vertices(limit),
            Size { declared: Some(declared), .. } => builder.expected_vertices(declared),
            _ => builder,
        };
        let expected = options.expected_vertices;
        expected.into_iter().fold(builder, Builder::expected_vertices).build_on(self.on)
    }

    fn estimate<Q: Question<L> + Approximate, const L: usize>(
        self,
        builder: Builder<Q, L>,
    ) -> Outcome<GraphSketch<Q, L>> {
        let builder = self.options.epsilon.into_iter().fold(builder, Builder::epsilon);
        self.exact(builder)
    }
}
