//! Builds, saves, loads, merges and describes sketches with labels.

use std::io::{self, Cursor, IsTerminal};
use std::path::Path;

use graphsketch_formats::{Numbering, escape};
use graphsketch_model::{Guarantee, Profile, Stats};
use graphsketch_sketches::Settings;
use serde::Serialize;

use crate::answer::Basis;
use crate::any_sketch::{AnySketch, Size};
use crate::backend::AnyBackend;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::explain::Explain;
use crate::input::chunk::Form;
use crate::input::source::Source;
use crate::input::stream::Stream;
use crate::input::summary::Summary;
use crate::job;
use crate::kind::{self, Kind, Purpose};
use crate::options::Options;
use crate::output::{Output, Stopped, is_stdout};
use crate::plan::Request;
use crate::saved::attachment::Attachment;
use crate::saved::file::{self, SavedFile};
use crate::saved::files::{SavedFiles, warn_if_partial};
use crate::sketch::{Sketch, numbering_for_saving};
use crate::{budget, cluster};

/// What a saved sketch is. It serialises to what `sketch info` prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SketchInfo {
    /// The name of its kind in the file.
    pub kind: String,
    /// The commands that it answers.
    pub commands: Vec<&'static str>,
    /// The most members of a hyperedge, if it keeps them whole.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_rank: Option<u32>,
    /// The connectivity that it preserves, if it is a skeleton.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<u32>,
    /// The relative error that it was built for, if it estimates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub epsilon: Option<f64>,
    /// Whether it counts each copy of an edge, where that changes its answers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub multigraph: Option<bool>,
    /// The seed.
    pub seed: u64,
    /// Measured or proved constants.
    pub profile: Profile,
    /// The chance of an undecided answer, or of an estimate outside its error.
    pub failure_probability: f64,
    /// The number of vertices that its sizes were chosen for.
    pub expected_vertices: u32,
    /// The relative error that the sizes of a described file allow a sampled cut. It is above
    /// `epsilon` for a file of a release whose sizes were too small.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earned_epsilon: Option<f64>,
    /// The ends of an edge, or one of them, that was deleted more often than it was inserted. Such a
    /// sketch cannot answer until it is merged with one that inserts the edge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overdeleted: Option<Vec<String>>,
    /// Whether the file that was described is a checkpoint.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checkpoint: Option<bool>,
    /// The file that was described.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The count of updates, for a file that has no [`basis`](Self::basis).
    #[serde(skip_serializing_if = "Option::is_none")]
    updates: Option<u64>,
    /// Its vertices, updates and size, unless it was saved without labels by the crate of sketches.
    #[serde(flatten)]
    pub basis: Option<Basis>,
}

impl Engine {
    /// Reads `source` into a sketch that can be asked, fed further, merged and saved. Saved sketches
    /// among its files are added in, and the first one says what the sketch is for if `purpose`
    /// does not. [`Source::default`] gives an empty sketch.
    ///
    /// # Errors
    ///
    /// If the input is wrong, or a setting does not apply or differs from a saved sketch's.
    pub fn sketch(&self, source: &Source, purpose: impl Into<Option<Purpose>>) -> Result<Sketch> {
        let purpose = purpose.into();
        self.run(|| self.request_for_saving(source, purpose, SavedFile::is_at)?.sketch())
    }

    /// Reads `source` once into a sketch for each of the `purposes`, so that even a pipe can be asked
    /// several questions. The sketches share their labels, and are kept in memory.
    ///
    /// # Errors
    ///
    /// If the input is wrong, or the engine has a budget, a checkpoint, a cluster or a `max_rank`.
    pub fn sketches(&self, source: &Source, purposes: &[Purpose]) -> Result<Vec<Sketch>> {
        let options = &self.options;
        let alone =
            [options.memory.is_some(), options.checkpoint.is_some(), options.peers.is_some()];
        if alone.contains(&true) || options.max_rank.is_some() {
            return Err(Error::usage(
                "--memory, --checkpoint, --hosts and --max-rank take one sketch at a time",
            ));
        }
        let kinds: Vec<_> = purposes.iter().map(|&it| Kind::choose(it, options, None)).collect();
        let weighted = kinds.iter().any(|kind| kind.form() == Form::Weighted);
        let cliques = kinds.iter().any(|kind| kind.needs_cliques());
        self.run(|| {
            let form = if weighted { Form::Weighted } else { Form::Plain };
            let mut stream = Stream::open(self, source, form, |reader| reader.cliques(cliques))?;
            let new = |&kind| AnySketch::new(kind, options, Size::default(), AnyBackend::Memory);
            let mut graphs = kinds.iter().map(new).collect::<Result<Vec<_>>>()?;
            stream.for_each(|chunk| graphs.iter_mut().try_for_each(|graph| graph.feed(chunk)))?;
            let summary = stream.finish();
            let labelled = graphs.into_iter().map(|mut graph| {
                job::declare(&mut graph, source, &summary.labels)?;
                Ok(Sketch { engine: self.clone(), graph, summary: summary.clone() })
            });
            labelled.collect()
        })
    }

    /// As [`sketch`](Self::sketch), and saves the sketch at `path`, which is checked first. It may
    /// replace a saved sketch that it is made from.
    ///
    /// # Errors
    ///
    /// As [`sketch`](Self::sketch), or if the file cannot be written.
    pub fn sketch_build(
        &self,
        source: &Source,
        purpose: impl Into<Option<Purpose>>,
        path: impl AsRef<Path>,
    ) -> Result<SketchInfo> {
        let (purpose, path) = (purpose.into(), path.as_ref());
        self.run(|| build(self.request_for_saving(source, purpose, SavedFile::is_at)?, path))
    }

    /// As [`sketch_build`](Self::sketch_build), where every file must be a saved sketch.
    ///
    /// # Errors
    ///
    /// If one is not, or two are not alike, or the file cannot be written.
    pub fn sketch_merge(
        &self,
        source: &Source,
        purpose: impl Into<Option<Purpose>>,
        path: impl AsRef<Path>,
    ) -> Result<SketchInfo> {
        let (purpose, path) = (purpose.into(), path.as_ref());
        self.run(|| build(self.request_for_saving(source, purpose, |_| true)?, path))
    }

    /// Checks a saved sketch against its checksums, and describes it. One of up to 1 GiB is also
    /// loaded, to look for the deletion of an absent edge.
    ///
    /// # Errors
    ///
    /// If the file is no saved sketch, is damaged, or cannot be read.
    pub fn sketch_info(&self, path: impl AsRef<Path>) -> Result<SketchInfo> {
        const LARGEST_LOADED: u64 = 1 << 30;
        let (file, path) = (SavedFile::open(path.as_ref())?, path.as_ref());
        let (header, stats) = (file.header(), file.attachment.stats);
        let mut info = SketchInfo {
            earned_epsilon: header.earned_epsilon(),
            checkpoint: Some(file.attachment.resume.is_some() || file.attachment.of_watch),
            file: Some(path.to_string_lossy().into_owned()),
            updates: stats.is_none().then_some(header.updates),
            ..describe((&header.question, header.lanes), &header.settings, stats)
        };
        if file.attachment.of_watch {
            info.commands.push("watch");
        }
        let small = stats.is_some_and(|stats| stats.state_bytes <= LARGEST_LOADED);
        match file.kind() {
            Ok(kind) if small && file.attachment.check_whole().is_ok() => {
                let (graph, summary) = self.run(|| file.load(kind, AnyBackend::Memory))?;
                info.overdeleted =
                    Sketch { engine: self.clone(), graph, summary }.run(Sketch::overdeleted)?;
            }
            _ => file.verify()?,
        }
        Ok(info)
    }

    /// Loads a saved sketch of any kind, within this engine's budget.
    ///
    /// # Errors
    ///
    /// If the file is no saved sketch, is damaged, or cannot be read.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Sketch> {
        let path = path.as_ref();
        self.run(|| self.load_file(SavedFile::open_within(path, budget::Room::of(self)?, 0)?))
    }

    /// The same for what [`Sketch::to_bytes`] gave.
    ///
    /// # Errors
    ///
    /// If the bytes are no saved sketch, or are damaged.
    pub fn load_bytes(&self, bytes: Vec<u8>) -> Result<Sketch> {
        self.run(|| self.load_file(in_memory("the bytes", bytes)?))
    }

    fn load_file(&self, file: SavedFile) -> Result<Sketch> {
        let backend = match self.options.memory {
            Some(_) => AnyBackend::Disk(budget::disk(self)?.clone()),
            None => AnyBackend::Memory,
        };
        let kind = file.kind()?;
        file.attachment.check_whole().map_err(|error| error.at(file.name()))?;
        let (graph, summary) = warn_if_partial(self, file).load(kind, backend)?;
        Ok(Sketch { engine: self.clone(), graph, summary })
    }

    /// Nothing in a shard may keep its sketch from merging with another's.
    fn request_for_saving<'a>(
        &'a self,
        source: &'a Source,
        purpose: Option<Purpose>,
        is_saved: fn(&Path) -> bool,
    ) -> Result<Request<'a>> {
        cluster::join_early(self, source)?;
        let (saved, updates) = source.split(is_saved)?;
        let saved = match &self.options.like {
            Some(model) => SavedFiles::after(
                self,
                empty_like(SavedFile::open_within(model, budget::Room::of(self)?, 0)?)?,
                saved,
            ),
            None => SavedFiles::open(self, saved)?,
        };
        let purpose = match (purpose, saved.header()) {
            (Some(purpose), _) => purpose,
            (None, Some(header)) => kind::purposes_of(Kind::of(header)?.signature().0)[0],
            (None, None) => {
                let why = "--for COMMAND is required, unless a saved sketch is among the files";
                return Err(Error::usage(why));
            }
        };
        check_options(&self.options, purpose)?;
        let mut request = Request::of(self, source, purpose, saved, updates);
        request.saved_as = Some(match request.saved() {
            Some(_) if !self.options.names => Numbering::Stable,
            _ => numbering_for_saving(self, &request.updates),
        });
        Ok(request)
    }
}

impl Sketch {
    /// An empty sketch with the default settings.
    ///
    /// # Errors
    ///
    /// For a purpose that needs a setting, as a skeleton needs [`Engine::k`].
    pub fn new(purpose: Purpose) -> Result<Self> {
        Engine::default().sketch(&Source::default(), purpose)
    }

    /// Loads a saved sketch of any kind into memory.
    ///
    /// # Errors
    ///
    /// As [`Engine::load`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Engine::default().load(path)
    }

    /// Loads what [`to_bytes`](Self::to_bytes) gave.
    ///
    /// # Errors
    ///
    /// If the bytes are no saved sketch, or are damaged.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self> {
        Engine::default().load_bytes(bytes)
    }

    /// Saves the sketch with its labels, as a file that the command takes. An earlier file is
    /// replaced whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<SketchInfo> {
        let file = self.engine.output_apart_from(path.as_ref(), &[])?;
        self.run(|sketch| sketch.save_in(Some(file)))
    }

    /// The bytes that [`save`](Self::save) would write.
    ///
    /// # Errors
    ///
    /// If the sketch is on disk, and that fails.
    pub fn to_bytes(&mut self) -> Result<Vec<u8>> {
        self.run(|sketch| {
            let (stats, mut bytes) = (sketch.stats()?, Vec::new());
            let attachment = Attachment::bytes(&sketch.summary.labels, stats, None);
            match file::write(&mut sketch.graph, &attachment, &mut bytes) {
                Ok(()) => Ok(bytes),
                Err(Stopped::Io(error)) => Err(error.into()),
                Err(Stopped::Other(error)) => Err(error),
            }
        })
    }

    /// Adds `other`, as if its stream had been fed here too.
    ///
    /// Sketches add up where they number their vertices alike: by integer ids, or by a shared list of
    /// labels. One that numbered names for itself can be added only while no vertex of it is sketched.
    ///
    /// # Errors
    ///
    /// If the two differ in kind or settings, or their numbers cannot be reconciled. Nothing changes
    /// then.
    pub fn merge(&mut self, other: &mut Self) -> Result<()> {
        self.run(|sketch| {
            let apart = sketch.labels().clone().merge(other.labels()).is_err();
            if apart && sketch.add_by_label(other)? {
                return Ok(());
            }
            let other = in_memory("the other", other.to_bytes()?)?;
            other.merge_into(&mut sketch.graph, &mut sketch.summary, "this sketch")
        })
    }

    /// What the sketch is, and how much it holds.
    ///
    /// # Errors
    ///
    /// If the sketch is on disk, and that fails.
    pub fn info(&mut self) -> Result<SketchInfo> {
        self.run(|sketch| {
            let (stats, overdeleted) = (sketch.stats()?, sketch.overdeleted()?);
            let info =
                describe(sketch.graph.kind().signature(), sketch.graph.settings(), Some(stats));
            Ok(SketchInfo { overdeleted, ..info })
        })
    }

    fn save_in(&mut self, file: Option<Output>) -> Result<SketchInfo> {
        let info = self.info()?;
        if let Some(ends) = info.overdeleted.as_ref().filter(|_| file.is_some()) {
            let edge = if ends.len() == 1 { "an edge at" } else { "the edge" };
            self.engine.warn(format_args!(
                "{edge} {} is deleted more often than it is inserted, so this sketch cannot answer \
                 until it is merged with one that inserts it",
                escape(&ends.join(" "))
            ));
        }
        let Self { graph, summary, .. } = self;
        let stats = info.basis.as_ref().map(|basis| basis.stats).unwrap_or_default();
        let attachment = Attachment::bytes(&summary.labels, stats, None);
        match file {
            Some(file) => file.fill(|out| file::write(graph, &attachment, out))?,
            // Saving is a pass over the states, which every process of a cluster takes part in.
            None => summary.explained(graph.save(&mut io::sink(), &[]))?,
        }
        Ok(info)
    }
}

fn in_memory(name: &str, bytes: Vec<u8>) -> Result<SavedFile> {
    SavedFile::read(name.to_owned(), Box::new(Cursor::new(bytes)))
}

/// A saved sketch of the empty stream that merges with `model`. It has the model's labels, so that a
/// name gets the same number in both.
fn empty_like(model: SavedFile) -> Result<SavedFile> {
    let graph = AnySketch::like(model.kind()?, model.header());
    let graph = graph.map_err(|error| error.explain_unlabelled().at(model.name()))?;
    let name = model.name().to_owned();
    let summary = Summary::new(model.into_labels()?, 0);
    in_memory(&name, Sketch { engine: Engine::default(), graph, summary }.to_bytes()?)
}

fn build(request: Request<'_>, path: &Path) -> Result<SketchInfo> {
    let engine = request.engine;
    if is_stdout(path) && io::stdout().is_terminal() {
        return Err(Error::usage("a sketch is not text; redirect standard output"));
    }
    let file = engine.is_leader().then(|| engine.output(path, &request.updates)).transpose()?;
    request.sketch()?.answer(|sketch| sketch.save_in(file))
}

/// Refuses the settings that the command to answer does not have.
fn check_options(options: &Options, purpose: Purpose) -> Result<()> {
    use Purpose::*;
    let cuts = matches!(purpose, Mincut | Sparsify | Stcut);
    let flags = [
        ("-k", options.k.is_some(), matches!(purpose, Skeleton | Connectivity)),
        ("--epsilon", options.epsilon.is_some(), cuts || matches!(purpose, Mst | Densest)),
        ("--weighted", options.weighted, cuts || purpose == Mst),
        ("--multigraph", options.multigraph, !matches!(purpose, Sparsify | Stcut | Densest)),
        ("--max-rank", options.max_rank.is_some(), matches!(purpose, Components | Forest)),
    ];
    match flags.into_iter().find(|&(_, given, applies)| given && !applies) {
        Some((flag, ..)) => {
            Err(Error::usage(format!("{flag} does not apply to a sketch for {purpose}")))
        }
        None => Ok(()),
    }
}

/// A sketch's kind, and those of its settings that the kind uses.
fn describe(
    (question, lanes): (&str, u32),
    settings: &Settings,
    stats: Option<Stats>,
) -> SketchInfo {
    use Purpose::*;
    let purposes = kind::purposes_of(question);
    let is_for = |some: &[Purpose]| some.iter().any(|purpose| purposes.contains(purpose));
    SketchInfo {
        kind: question.to_owned(),
        commands: purposes.iter().map(|purpose| purpose.name()).collect(),
        max_rank: kind::max_rank(question, lanes),
        k: is_for(&[Skeleton]).then_some(settings.k),
        epsilon: is_for(&[Mincut, Sparsify, Mst, Densest]).then_some(settings.epsilon),
        multigraph: is_for(&[Skeleton, Mincut]).then_some(settings.multigraph),
        seed: settings.seed.get(),
        profile: settings.profile,
        failure_probability: settings.failure_probability,
        expected_vertices: settings.expected_vertices,
        earned_epsilon: None,
        overdeleted: None,
        checkpoint: None,
        file: None,
        updates: None,
        basis: stats.map(|stats| Basis::new(Guarantee::Exact, &settings.method.to_string(), stats)),
    }
}
