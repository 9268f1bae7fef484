//! Feeds an algorithm that takes no deletions.
//!
//! | Input | What is done |
//! |---|---|
//! | Files | They are fed as they come. At a deletion, the final graph is found by passes |
//! | A pipe that marks its updates | Its deletions are cancelled first |
//! | A pipe that does not | It is fed as it comes, and copied in case a deletion turns up |

use std::ops::ControlFlow;

use graphsketch_formats::Labels;
use graphsketch_model::{
    ByteSize, Edge, Guarantee, Op, Replay, Update, WeightedEdge, WeightedUpdate,
};
use graphsketch_passes::Passes;

use super::chunk::{Algorithm, Chunk, Form, Item};
use super::source::Source;
use super::stream::Stream;
use super::summary::Summary;
use crate::budget;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::passes::{self, Rereading, Spool, Weights};

/// The most of a pipe that is copied while it has deleted nothing.
const MOST_SPOOLED: u64 = 1 << 30;
/// The edges of a certificate that are fed at a time.
const BATCH: usize = 1 << 12;

/// How much of the final graph an algorithm needs.
#[derive(Clone, Copy)]
pub(crate) enum Needed {
    /// Every edge, once.
    Whole,
    /// Enough for the edge connectivity up to this k.
    EdgeSkeleton(u32),
    /// Enough for the vertex connectivity up to this k.
    VertexSkeleton(u32),
}

/// Feeds the graph to the algorithm that `new` makes.
pub(crate) fn feed<A: Algorithm>(
    engine: &Engine,
    source: &Source,
    new: impl Fn() -> Result<A>,
) -> Result<(A, Summary)> {
    let stream = open(engine, source, A::Update::FORM)?;
    feed_opened(engine, source, stream, Needed::Whole, new)
}

/// A hyperedge is read as a clique: a star has its components, but not its distances or blocks.
pub(crate) fn open<'e>(engine: &'e Engine, source: &Source, form: Form) -> Result<Stream<'e>> {
    let buffer = engine.options.memory.map(|_| budget::BUFFER);
    Stream::open(engine, source, form, |reader| reader.cliques(true).buffer(buffer))
}

/// Whether the stream is a pipe that must be expected to delete.
pub(crate) fn is_marked_pipe(engine: &Engine, source: &Source, stream: &Stream<'_>) -> bool {
    !engine.options.no_deletions
        && !source.can_reread()
        && !stream.is_netted()
        && stream.reader().saw_op()
}

/// As [`feed`], with the stream that [`open`] gave.
pub(crate) fn feed_opened<A: Algorithm>(
    engine: &Engine,
    source: &Source,
    stream: Stream<'_>,
    needed: Needed,
    new: impl Fn() -> Result<A>,
) -> Result<(A, Summary)> {
    let mut algorithm = new()?;
    let feeder = Feeder { engine, source, form: A::Update::FORM, needed };
    let summary = feeder.read(stream, &mut |step| match step {
        Step::Feed(chunk) => chunk.feed(&mut algorithm),
        Step::StartOver => new().map(|fresh| algorithm = fresh),
    })?;
    Ok((algorithm, summary))
}

enum Step<'a> {
    Feed(&'a Chunk<'a>),
    StartOver,
}

type Take<'a> = dyn FnMut(Step<'_>) -> Result<()> + 'a;

struct Feeder<'a> {
    engine: &'a Engine,
    source: &'a Source,
    form: Form,
    needed: Needed,
}

impl Feeder<'_> {
    fn read(&self, mut stream: Stream<'_>, take: &mut Take<'_>) -> Result<Summary> {
        if is_marked_pipe(self.engine, self.source, &stream) {
            self.engine.note(
                "the pipe may delete edges, so the graph is gathered first; \
                 give a file or --no-deletions to save that memory",
            );
            stream.cancel_deletions();
        }
        if self.engine.options.no_deletions || stream.is_netted() || !stream.reader().can_delete() {
            stream.for_each(|chunk| take(Step::Feed(chunk)))?;
            Ok(stream.finish())
        } else if self.source.can_reread() {
            self.read_files(stream, take)
        } else {
            self.read_pipe(stream, take)
        }
    }

    fn read_files(&self, mut stream: Stream<'_>, take: &mut Take<'_>) -> Result<Summary> {
        let deletes =
            stream.until(&mut |chunk| match self.note_deletion(chunk, "reading again") {
                true => Ok(ControlFlow::Break(())),
                false => take(Step::Feed(chunk)).map(ControlFlow::Continue),
            })?;
        if !deletes {
            return Ok(stream.finish());
        }
        let next = stream.pass.next();
        drop(stream);
        let weights = if self.form == Form::Weighted { Weights::Lengths } else { Weights::Ignored };
        self.by_passes(&mut Rereading::new(self.engine, self.source, weights, true, next), take)
    }

    fn read_pipe(&self, mut stream: Stream<'_>, take: &mut Take<'_>) -> Result<Summary> {
        let (mut spool, mut deletes) = (Ok(Spool::new(self.engine, self.form)), false);
        stream.for_each(|chunk| {
            deletes = deletes || self.note_deletion(chunk, "starting over from a copy of the pipe");
            // Losing the copy is no error unless it is needed.
            let kept = spool.as_mut().map_err(|error: &mut Error| error.clone()).and_then(
                |spool| match deletes || spool.bytes() < MOST_SPOOLED {
                    true => spool.append(chunk),
                    false => Err(Error::input(
                        "the first deletion comes too late to start over; give a file, or begin \
                         the pipe with a line marked +",
                    )),
                },
            );
            if deletes {
                return kept;
            } else if let Err(error) = kept {
                spool = Err(error);
            }
            take(Step::Feed(chunk))
        })?;
        if !deletes {
            return Ok(stream.finish());
        }
        let mut spool = spool?;
        spool.summary = stream.finish();
        self.by_passes(&mut spool, take)
    }

    /// Whether the chunk deletes an edge. If so, this says where, and what happens `next`.
    fn note_deletion(&self, chunk: &Chunk<'_>, next: &str) -> bool {
        let Some(rows) = chunk.batch.filter(|it| it.reader().saw_deletion()) else { return false };
        let index = chunk.updates.iter().position(|it| it.op == Op::Delete).unwrap_or(0);
        self.engine.note(format_args!("{} deletes an edge, so {next}", rows.place(index)));
        true
    }

    fn by_passes(&self, input: &mut dyn passes::Input, take: &mut Take<'_>) -> Result<Summary> {
        take(Step::StartOver)?;
        let labels = Labels::default();
        let mut feed = |edges: &mut dyn Iterator<Item = WeightedEdge>| {
            let weighted: Vec<_> = edges.map(WeightedUpdate::from).collect();
            let updates: Vec<Update> = weighted.iter().map(|it| it.unweighted()).collect();
            let (updates, weighted, labels) = (&updates[..], &weighted[..], &labels);
            take(Step::Feed(&Chunk { updates, weighted, hyperedges: &[], labels, batch: None }))
        };
        let question = |passes: &Passes, input: &mut dyn Replay| match self.needed {
            Needed::EdgeSkeleton(k) => passes.skeleton(input, k),
            Needed::VertexSkeleton(k) => passes.vertex_skeleton(input, k),
            Needed::Whole => {
                // The algorithm grows while the slices are read, so it is left half of a budget.
                let half = passes::spare(self.engine).map(|spare| ByteSize::new(spare.bytes() / 2));
                let passes = half.into_iter().fold(*passes, Passes::memory);
                let passes = passes.weighted(self.form == Form::Weighted);
                let found = passes.final_graph(input, &mut |edges| {
                    Ok(feed(&mut edges.iter().map(|&(edge, _copies)| edge))?)
                });
                Ok(found?.map(|_| Vec::<Edge>::new()))
            }
        };
        let found = passes::ask(self.engine, input, question)?;
        for edges in found.value.chunks(BATCH) {
            feed(&mut edges.iter().map(|&edge| edge.into()))?;
        }
        Ok(Summary { verified: found.basis.guarantee != Guarantee::Exact, ..found.summary })
    }
}
