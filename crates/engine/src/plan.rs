//! Chooses how a question reads its input and where it keeps its state, and then reads.

use std::fmt;
use std::ops::ControlFlow;

use graphsketch_formats::{Format, Numbering, Reader};
use graphsketch_model::Op;
use graphsketch_sketches::saved::Header;

use crate::backend::AnyBackend;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::chunk::{Algorithm, Chunk};
use crate::input::source::Source;
use crate::input::stream::{Pass, Stream};
use crate::input::summary::Summary;
use crate::job::{Job, open_stream};
use crate::kind::{self, Kind, Purpose};
use crate::options::Method;
use crate::saved::checkpoint;
use crate::saved::file::SavedFile;
use crate::saved::files::SavedFiles;
use crate::sketch::Sketch;
use crate::{budget, cluster};

/// How a question will be answered. It displays as one line. See [`Engine::plan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The kind of algorithm.
    pub strategy: Strategy,
    /// Where its state is kept.
    pub storage: Storage,
    /// Why, in a few words.
    pub reason: &'static str,
}

/// The kind of algorithm in a [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// An exact algorithm for insertions alone. At a deletion it starts over with another.
    InsertOnly,
    /// A linear sketch, in one pass.
    Sketch,
}

/// Where a [`Plan`] keeps its state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Storage {
    /// In memory.
    Memory,
    /// In memory up to the budget, and on disk beyond it.
    Disk,
    /// Shared among the processes of a cluster.
    Cluster,
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let strategy = match self.strategy {
            Strategy::InsertOnly => "an exact algorithm for insertions",
            Strategy::Sketch => "a linear sketch",
        };
        let storage = match self.storage {
            Storage::Memory => "in memory",
            Storage::Disk => "on disk beyond the budget",
            Storage::Cluster => "across the cluster",
        };
        write!(f, "{strategy} {storage}, since {}", self.reason)
    }
}

impl Engine {
    /// The plan that the question would start with. It reads the beginning of each input, so ask
    /// it only of a source that can be read again.
    ///
    /// # Errors
    ///
    /// If the source can be read only once, or cannot be opened.
    pub fn plan(&self, source: &Source, purpose: Purpose) -> Result<Plan> {
        if !source.can_reread() {
            return Err(Error::usage("planning ahead needs a source that can be read again"));
        }
        self.run(|| Request::new(self, source, purpose)?.plan())
    }

    /// Ends the work, once the `outcome` of showing or writing the answer is known. It removes the
    /// checkpoint after a success, and takes leave of the other processes of a cluster. An engine
    /// with neither, and no budget for the whole process, needs no such call.
    ///
    /// # Errors
    ///
    /// The outcome's own, or if the cluster failed or the process took more than its budget.
    pub fn finish(&self, outcome: Result<()>) -> Result<()> {
        let outcome = outcome.map(|()| checkpoint::discard(self));
        cluster::conclude(self, outcome.and_then(|()| budget::check_peak(self)))
    }
}

/// A question that a linear sketch can answer, with its source sorted into saved sketches and
/// updates.
pub(crate) struct Request<'a> {
    pub(crate) engine: &'a Engine,
    pub(crate) kind: Kind,
    source: &'a Source,
    saved: SavedFiles,
    /// The source without its saved sketches. It may have no input left.
    pub(crate) updates: Source,
    /// The updates, if choosing the plan has opened them.
    opened: Option<Stream<'a>>,
    /// Which reading of the input comes next.
    pass: Pass,
    /// Set for a sketch that will be saved.
    pub(crate) saved_as: Option<Numbering>,
}

/// The algorithm that read the stream.
pub(crate) enum Fed<E> {
    InsertOnly(E, Summary),
    Sketch(Box<Sketch>),
}

impl<'a> Request<'a> {
    pub(crate) fn new(engine: &'a Engine, source: &'a Source, purpose: Purpose) -> Result<Self> {
        let (saved, updates) = source.split(SavedFile::is_at)?;
        Ok(Self::of(engine, source, purpose, SavedFiles::open(engine, saved)?, updates))
    }

    pub(crate) fn of(
        engine: &'a Engine,
        source: &'a Source,
        purpose: Purpose,
        saved: SavedFiles,
        updates: Source,
    ) -> Self {
        let kind = Kind::choose(purpose, &engine.options, saved.header());
        Self {
            engine,
            kind,
            source,
            saved,
            updates,
            opened: None,
            pass: Pass::FIRST,
            saved_as: None,
        }
    }

    /// The header of the first saved sketch.
    pub(crate) fn saved(&self) -> Option<&Header> {
        self.saved.header()
    }

    /// `-k`, or that of the saved sketch.
    pub(crate) fn k(&self) -> Result<u32> {
        kind::k(&self.engine.options, self.saved())
    }

    /// The whole stream for another pass, or why there can be none.
    pub(crate) fn replayable(&self) -> std::result::Result<Source, &'static str> {
        if self.saved().is_some() {
            Err("a saved sketch does not keep its stream")
        } else if self.engine.options.peers.is_some() {
            Err("a cluster reads its input only once")
        } else if self.updates.can_reread() {
            Ok(self.updates.clone())
        } else {
            Err("a pipe cannot be read again")
        }
    }

    fn storage(&self) -> Storage {
        match &self.engine.options {
            options if options.peers.is_some() => Storage::Cluster,
            options if options.memory.is_some() => Storage::Disk,
            _ => Storage::Memory,
        }
    }

    /// Why only a sketch will do, whatever the input holds.
    fn needs_sketch(&self) -> Option<&'static str> {
        let options = &self.engine.options;
        let has_exact_twin =
            matches!(self.kind, Kind::Components | Kind::Bipartite | Kind::Skeleton | Kind::Mst);
        let reasons = [
            (options.method != Method::Auto, "that method was asked for"),
            (self.saved().is_some(), "the input has a saved sketch"),
            (options.checkpoint.is_some(), "only a sketch has checkpoints"),
            (self.storage() != Storage::Memory, "only a sketch can be kept there"),
            (!has_exact_twin, "nothing cheaper answers this question"),
        ];
        reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
    }

    fn plan(&mut self) -> Result<Plan> {
        let storage = self.storage();
        if let Some(reason) = self.needs_sketch() {
            return Ok(Plan { strategy: Strategy::Sketch, storage, reason });
        }
        let stream = open_stream(self.engine, &self.updates, self.kind, |reader| reader)?;
        let (strategy, reason) = if seems_insert_only(stream.reader()) {
            (Strategy::InsertOnly, "the input shows no deletion")
        } else {
            (Strategy::Sketch, "the input may delete edges")
        };
        self.opened = Some(stream);
        Ok(Plan { strategy, storage, reason })
    }

    /// Reads the input into `insert_only` where the plan allows, and otherwise into a sketch.
    pub(crate) fn read<E: Algorithm>(mut self, mut insert_only: E) -> Result<Fed<E>> {
        if let Some(summary) = self.read_insertions(&mut |chunk| chunk.feed(&mut insert_only))? {
            return Ok(Fed::InsertOnly(insert_only, summary));
        }
        drop(insert_only);
        Ok(Fed::Sketch(Box::new(self.sketch()?)))
    }

    /// Feeds the whole stream, unless the plan is another or a deletion turns up.
    fn read_insertions(
        &mut self,
        feed: &mut dyn FnMut(&Chunk<'_>) -> Result<()>,
    ) -> Result<Option<Summary>> {
        let wanted = self.plan()?.strategy == Strategy::InsertOnly;
        let Some(mut stream) = self.opened.take_if(|_| wanted) else { return Ok(None) };
        let mut deletion = None;
        stream.until(&mut |chunk| match chunk.batch.filter(|it| it.reader().saw_deletion()) {
            Some(batch) => {
                let index = chunk.updates.iter().position(|it| it.op == Op::Delete);
                deletion = Some(batch.place(index.unwrap_or(0)));
                Ok(ControlFlow::Break(()))
            }
            None => feed(chunk).map(ControlFlow::Continue),
        })?;
        let Some(place) = deletion else { return Ok(Some(stream.finish())) };
        self.engine
            .note(format_args!("{place} deletes an edge, so starting over with --method hybrid"));
        self.pass = stream.pass.next();
        Ok(None)
    }

    /// Reads the input into a sketch.
    pub(crate) fn sketch(self) -> Result<Sketch> {
        let (engine, storage) = (self.engine, self.storage());
        let job = Job {
            engine,
            kind: self.kind,
            source: self.source,
            saved: self.saved,
            updates: self.updates,
            opened: self.opened,
            pass: self.pass,
            buffer: None,
            after_batch: None,
            numbering: self.saved_as.unwrap_or_default(),
            sized_by_input: self.saved_as.is_none(),
        };
        let (mut graph, summary) = match (&engine.options.peers, storage) {
            (Some(peers), _) => cluster::read(job, peers)?,
            (None, Storage::Disk) => budget::read(job)?,
            (None, _) => job.read(AnyBackend::Memory)?,
        };
        if !summary.labels.has_gaps() {
            graph.declare_vertices(summary.vertices).map_err(Error::input)?;
        }
        Ok(Sketch { engine: engine.clone(), graph, summary })
    }
}

/// Whether the input cannot delete, or shows no sign of it and can be read again if it does.
pub(crate) fn seems_insert_only(reader: &Reader) -> bool {
    !reader.can_delete()
        || (reader.can_reread() && !reader.saw_op() && reader.format() != Format::Zeppelin)
}
