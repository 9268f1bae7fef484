//! Chooses how a question reads its input and where it keeps its state, and then reads.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use graphsketch_formats::{Format, Numbering, Reader};
use graphsketch_model::{Op, Profile, Replay};
use graphsketch_passes::Passes;
use graphsketch_sketches::saved::Header;

use crate::backend::AnyBackend;
use crate::engine::Engine;
use crate::error::{Error, ErrorKind, Result};
use crate::input::chunk::{Algorithm, Chunk, Form};
use crate::input::source::Source;
use crate::input::stream::{Pass, Stream};
use crate::input::summary::Summary;
use crate::job::{Job, open_stream};
use crate::kind::{self, Kind, Purpose};
use crate::options::Method;
use crate::passes::{self, Outcome, Replayed, Rereading, Weights};
use crate::saved::checkpoint;
use crate::saved::file::SavedFile;
use crate::saved::files::SavedFiles;
use crate::sketch::Sketch;
use crate::{budget, cluster, on_disk};

/// Smaller files are read once. Their lists of edges take no more memory than the tables of a pass.
const LEAST_REREAD: u64 = 1 << 20;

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
    /// A few passes over the input, in a few words of memory a vertex.
    Passes,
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
            Strategy::Passes => "a few passes",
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
    /// The plan, once it has been chosen.
    plan: Option<Plan>,
    /// The vertices that the input was seen to declare.
    declared: u32,
    /// Which reading of the input comes next.
    pass: Pass,
    /// Set for a sketch that will be saved.
    pub(crate) saved_as: Option<Numbering>,
}

impl<'a> Request<'a> {
    pub(crate) fn new(engine: &'a Engine, source: &'a Source, purpose: Purpose) -> Result<Self> {
        cluster::join_early(engine, source)?;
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
            plan: None,
            declared: 0,
            pass: Pass::FIRST,
            saved_as: None,
        }
    }

    /// Goes on from a stream that is open already, as a sketch of this kind would have opened it.
    pub(crate) fn with_opened(self, stream: Stream<'a>) -> Self {
        Self { opened: Some(stream), ..self }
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

    /// Whether an exact algorithm for insertions answers the question.
    fn has_exact_twin(&self) -> bool {
        matches!(self.kind, Kind::Components | Kind::Bipartite | Kind::Skeleton | Kind::Mst)
    }

    /// Why only a sketch will do, whatever the input holds.
    pub(crate) fn needs_sketch(&self) -> Option<&'static str> {
        let options = &self.engine.options;
        first_reason([
            (options.method.of_sketch().is_some(), "that method was asked for"),
            (self.saved().is_some(), "the input has a saved sketch"),
            (options.checkpoint.is_some(), "only a sketch has checkpoints"),
            (options.peers.is_some(), "only a sketch can be shared among a cluster"),
            (self.kind.form() == Form::Hyperedges, "only a sketch keeps hyperedges whole"),
        ])
    }

    /// Why there can be no answer by passes.
    fn forbids_passes(&self) -> Option<&'static str> {
        let reading = &self.updates.reading;
        let is_proven = self.engine.options.profile == Profile::Proven && !self.has_exact_twin();
        self.needs_sketch().or(self.replayable().err()).or(first_reason([
            (
                reading.labels.as_ref().is_some_and(|it| is_special(it)),
                "--labels cannot be read again",
            ),
            (reading.last_wins, "--last-wins must remember every edge"),
            (is_proven, "only a sketch has the proven sizes"),
        ]))
    }

    fn choose(&self, strategy: Strategy, reason: &'static str) -> Plan {
        let storage = if strategy == Strategy::Sketch { self.storage() } else { Storage::Memory };
        Plan { strategy, storage, reason }
    }

    fn plan(&mut self) -> Result<Plan> {
        let plan = self.plan.map_or_else(|| self.first_plan(), Ok)?;
        Ok(*self.plan.insert(plan))
    }

    fn first_plan(&mut self) -> Result<Plan> {
        let (forbidden, asked) =
            (self.forbids_passes(), self.engine.options.method == Method::Passes);
        let may_try_insertions = !asked
            && self.needs_sketch().is_none()
            && self.storage() == Storage::Memory
            && self.has_exact_twin();
        match forbidden {
            Some(why) if asked => {
                return Err(Error::usage(format_args!(
                    "--method passes cannot be used, since {why}"
                )));
            }
            Some(reason) if !may_try_insertions => return Ok(self.choose(Strategy::Sketch, reason)),
            _ => {}
        }
        let stream = open_stream(self.engine, &self.updates, self.kind, |reader| reader)?;
        let reader = stream.reader();
        self.declared = reader.vertices();
        let plan = if asked {
            self.choose(Strategy::Passes, "that method was asked for")
        } else if !(stream.is_netted() || seems_insert_only(reader, &self.updates)) {
            self.plan_for_deletions(reader)
        } else if may_try_insertions {
            self.choose(Strategy::InsertOnly, "the input shows no deletion")
        } else if matches!(self.kind, Kind::Mincut | Kind::WeightedMincut)
            || self.storage() == Storage::Disk
        {
            self.plan_for_deletions(reader)
        } else {
            // These hold much of the graph either way, and a sketch that lists it all is exact.
            self.choose(Strategy::Sketch, "the input shows no deletion")
        };
        // Passes and budgets open the input with settings of their own.
        self.opened = Some(stream)
            .filter(|_| plan.strategy != Strategy::Passes && plan.storage == Storage::Memory);
        Ok(plan)
    }

    /// Passes, unless they are impossible or one pass is clearly better.
    fn plan_for_deletions(&self, reader: &Reader) -> Plan {
        let bytes = reader.total_bytes().unwrap_or(u64::MAX);
        // A sketch only estimates the forest, and refuses some weights, so it is never as good.
        let is_as_good = self.kind != Kind::Mst;
        let is_dear = self.storage() == Storage::Memory && self.updates.files().any(is_bzip2);
        let is_mostly_unnamed = u64::from(reader.vertices()) > bytes.max(LEAST_REREAD);
        let against = self.forbids_passes().or(first_reason([
            (is_mostly_unnamed, "most of the declared vertices are in no update"),
            (is_as_good && bytes < LEAST_REREAD, "the input is small"),
            (is_as_good && is_dear, "bzip2 is slow to read twice"),
        ]));
        match against {
            Some(reason) => self.choose(Strategy::Sketch, reason),
            None => self.choose(Strategy::Passes, "the input can be read again"),
        }
    }

    /// Feeds the whole stream to an algorithm for insertions, unless the plan is another or a
    /// deletion turns up.
    pub(crate) fn insertions<E: Algorithm>(
        &mut self,
        mut algorithm: E,
    ) -> Result<Option<(E, Summary)>> {
        let summary = self.read_insertions(&mut |chunk| chunk.feed(&mut algorithm))?;
        summary.iter().for_each(|summary| self.engine.caution(self.kind, summary));
        Ok(summary.map(|summary| (algorithm, summary)))
    }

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
        let plan = *self.plan.insert(self.plan_for_deletions(stream.reader()));
        let method = if plan.strategy == Strategy::Passes { "passes" } else { "hybrid" };
        self.engine
            .note(format_args!("{place} deletes an edge, so starting over with --method {method}"));
        self.pass = stream.pass.next();
        Ok(None)
    }

    /// Answers by passes, unless the plan is another or they turn out not to fit the budget.
    pub(crate) fn passes<T>(
        &mut self,
        question: impl FnOnce(&Passes, &mut dyn Replay) -> Outcome<T>,
    ) -> Result<Option<Replayed<T>>> {
        if self.plan()?.strategy != Strategy::Passes {
            return Ok(None);
        }
        let weights = match self.kind {
            Kind::Mst => Weights::Costs,
            kind if kind.form() == Form::Weighted => Weights::Capacities,
            _ => Weights::Ignored,
        };
        let (engine, cliques) = (self.engine, self.kind.needs_cliques());
        let input = Rereading::new(engine, &self.updates, weights, cliques, self.pass);
        let mut input = input.with_vertices(self.declared);
        match passes::ask(engine, &mut input, question) {
            Err(error)
                if error.kind() == ErrorKind::Memory && engine.options.method == Method::Auto =>
            {
                engine.note(format_args!("{error}, so going on with scratch files"));
                self.pass = input.next_pass();
                Ok(None)
            }
            Err(error) => Err(error),
            Ok(found) => {
                engine.caution(self.kind, &found.summary);
                let adds_copies = self.kind.parameters(&engine.options).multigraph;
                if let (Some(edge), Weights::Capacities, false) =
                    (found.repeated_edge, weights, adds_copies)
                {
                    engine.caution_merged(self.kind, &[edge.u, edge.v], &found.summary);
                }
                Ok(Some(found))
            }
        }
    }

    /// Cancels the deletions first, and feeds what is left to an algorithm for insertions.
    pub(crate) fn netted<E: Algorithm>(self, mut algorithm: E) -> Result<(E, Summary)> {
        let buffer = self.engine.options.memory.map(|_| budget::BUFFER);
        let open = || open_stream(self.engine, &self.updates, self.kind, |it| it.buffer(buffer));
        let mut stream = self.opened.map_or_else(open, Ok)?;
        stream.pass = self.pass;
        stream.cancel_deletions();
        stream.feed(&mut algorithm).map(|summary| (algorithm, summary))
    }

    /// Reads the input into a sketch.
    pub(crate) fn sketch(self) -> Result<Sketch> {
        let (engine, storage) = (self.engine, self.storage());
        if engine.options.method == Method::Passes {
            return Err(Error::usage("--method passes makes no sketch; use hybrid or sketch"));
        }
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
            (None, Storage::Disk) => on_disk::read(job)?,
            (None, _) => job.read(AnyBackend::Memory)?,
        };
        if !summary.labels.has_gaps() {
            graph.declare_vertices(summary.vertices).map_err(Error::input)?;
        }
        engine.caution(self.kind, &summary);
        Ok(Sketch { engine: engine.clone(), graph, summary })
    }
}

/// Whether the input cannot delete, or shows no sign of it and can be read again if it does.
pub(crate) fn seems_insert_only(reader: &Reader, source: &Source) -> bool {
    !reader.can_delete()
        || (source.can_reread() && !reader.saw_op() && reader.format() != Format::Zeppelin)
}

fn first_reason<const N: usize>(reasons: [(bool, &'static str); N]) -> Option<&'static str> {
    reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
}

/// Whether the path is a pipe or a device. One that is missing gets its error when it is opened.
fn is_special(path: &Path) -> bool {
    path == "-" || path.metadata().is_ok_and(|it| !it.is_file())
}

fn is_bzip2(file: &Path) -> bool {
    let mut start = [0; 3];
    File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *b"BZh"
}
