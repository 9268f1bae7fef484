use std::fmt;
use std::io::{Read, Write};

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Feed, MAX_VERTICES, ParameterError};
use graphsketch_primitives::cells::Layout;

use crate::driver::{Backend, Driver, start_on};
use crate::saved::frames::{AnyFrames, FrameWriter};
use crate::saved::states::{self, Source};
use crate::saved::{Header, Reader};
use crate::sync_driver::SyncDriver;
use crate::{Error, Settings, VertexSketch};

/// Settings as text: each name with its value.
type Texts = Vec<(Vec<u8>, Vec<u8>)>;

/// A [`VertexSketch`] of your own with its states, fed, saved and merged as ours are.
///
/// Its files have the same container and checksums as ours. To load one, make the empty sketch and
/// [`merge_saved`](Self::merge_saved) the file into it.
///
/// ```
/// # use graphsketch_sketches::VertexSketch;
/// # use graphsketch_sketches::model::{Update, Vertex};
/// # #[derive(Clone)]
/// # struct Degree;
/// # impl VertexSketch for Degree {
/// #     type Update = Update;
/// #     type Entry = i64;
/// #     type State = i64;
/// #     fn route(&self, update: &Update, mut send: impl FnMut(Vertex, i64)) {
/// #         send(update.u, update.op.sign());
/// #         send(update.v, update.op.sign());
/// #     }
/// #     fn apply(&self, _: Vertex, degree: &mut i64, batch: &[i64]) {
/// #         *degree += batch.iter().sum::<i64>();
/// #     }
/// #     fn add(&self, _: Vertex, degree: &mut i64, other: &i64) {
/// #         *degree += other;
/// #     }
/// # }
/// use graphsketch_sketches::driver::Threads;
/// use graphsketch_sketches::model::Feed;
/// use graphsketch_sketches::{CustomSketch, saved};
///
/// // `Degree` is the example of `VertexSketch`.
/// let empty = || CustomSketch::new("degree", &[], Degree, Threads::default());
/// let (mut monday, mut tuesday, mut file) = (empty()?, empty()?, Vec::new());
/// monday.feed_from([(0, 1), (1, 2)])?;
/// monday.save(&mut file, b"")?;
/// tuesday.feed(&[Update::delete(0, 1)])?;
/// tuesday.merge_saved(saved::Reader::open(file.as_slice())?)?;
///
/// let mut degrees = Vec::new();
/// tuesday.parts().1.each(|_, &degree| [degree], |degree| Ok(degrees.push(degree)))?;
/// assert_eq!(degrees, [0, 1, 1]);
/// # Ok::<(), graphsketch_sketches::Error>(())
/// ```
pub struct CustomSketch<S: VertexSketch> {
    /// The question of a saved file. Its prefix keeps it apart from ours.
    question: String,
    settings: Vec<(&'static str, String)>,
    sketch: S,
    driver: SyncDriver<S>,
    updates: u64,
}

impl<S: VertexSketch> CustomSketch<S> {
    /// The sketch of the empty stream, with its states kept by `backend`.
    ///
    /// Only sketches of the same `name` and `settings` merge, or share a cluster. So list, each with
    /// a name, all that the states depend on: the seed, the sizes, and a version of your algorithm.
    ///
    /// # Errors
    ///
    /// If the name has a space or is not ASCII, or the backend fails.
    pub fn new(
        name: &str,
        settings: &[(&'static str, String)],
        sketch: S,
        backend: impl Backend,
    ) -> Result<Self, Error> {
        if !name.bytes().all(|byte| byte.is_ascii_graphic()) {
            let found = format!("{name:?}");
            return Err(
                ParameterError::new("a sketch's name", "ASCII without spaces", found).into()
            );
        }
        let question = format!("custom:{name}");
        let shown = [&[("question", question.clone())], settings].concat();
        let driver = SyncDriver::new(start_on(backend)(&shown, sketch.clone())?);
        Ok(Self { question, settings: settings.to_vec(), sketch, driver, updates: 0 })
    }

    /// The vertex sketch, and the driver through which a question reads its states.
    pub fn parts(&mut self) -> (&S, &mut (dyn Driver<S> + 'static)) {
        (&self.sketch, self.driver.get())
    }

    /// Writes the sketch, with an `attachment` of the caller's own.
    ///
    /// # Errors
    ///
    /// If writing or the driver fails.
    pub fn save(&mut self, mut output: impl Write, attachment: &[u8]) -> Result<(), Error> {
        // The header's own settings and sizes stay at their defaults. Ours are the next frame.
        let header = Header {
            question: self.question.clone(),
            lanes: 0,
            settings: Settings::new(0.5, MAX_VERTICES),
            declared_vertices: 0,
            updates: self.driver.get().totals(self.updates, 0)?.0,
            attachment: Vec::new(),
            layout: Layout::SINGLE,
        };
        let mut frames = FrameWriter::start(&mut output)?;
        frames.write_parts(&[&header.bytes_before(attachment), attachment])?;
        frames.write(&self.texts().to_bytes())?;
        states::write(self.driver.get(), frames)
    }

    /// Adds a saved sketch to this one. Each state passes [`VertexSketch::validate`] first.
    ///
    /// # Errors
    ///
    /// If its name or settings differ, and then nothing changes. If it is damaged or cannot be
    /// read, part of it may have been added; [`Reader::verify`] checks beforehand.
    pub fn merge_saved(&mut self, mut saved: Reader<impl Read>) -> Result<(), Error> {
        saved.header.check_kind(&self.question, 0)?;
        let settings =
            AnyFrames::next(&mut saved.frames)?.ok_or(Malformed("it has no settings"))?;
        let settings = Texts::from_bytes(settings)?;
        self.add(&settings, saved.header.updates, Source::Frames(&mut saved.frames))
    }

    /// Adds `other` to this sketch, as if its stream had been fed here too.
    ///
    /// # Errors
    ///
    /// If the names or settings differ, or a driver fails.
    pub fn merge(&mut self, other: &mut Self) -> Result<(), Error> {
        if self.question != other.question {
            let (ours, theirs) = (self.question.clone(), other.question.clone());
            return Err(Error::Incompatible { setting: "question", ours, theirs });
        }
        self.add(&other.texts(), other.updates, Source::Driver(other.driver.get()))
    }

    fn add(&mut self, settings: &Texts, updates: u64, source: Source<S>) -> Result<(), Error> {
        check_alike(&self.settings, settings)?;
        states::add(&self.sketch, self.driver.get(), source, &|_| Ok(()))?;
        self.updates = self.updates.saturating_add(updates);
        Ok(())
    }

    fn texts(&self) -> Texts {
        self.settings.iter().map(|(name, value)| ((*name).into(), value.as_str().into())).collect()
    }
}

/// Names the first setting that differs.
fn check_alike(ours: &[(&'static str, String)], theirs: &Texts) -> Result<(), Error> {
    if ours.len() != theirs.len() {
        let (ours, theirs) = (ours.len().to_string(), theirs.len().to_string());
        return Err(Error::Incompatible { setting: "their number of settings", ours, theirs });
    }
    for ((setting, value), (name, other)) in ours.iter().zip(theirs) {
        let [name, other] = [name, other].map(|text| String::from_utf8_lossy(text));
        if (*setting, value.as_str()) != (&name, &other) {
            let theirs = if *setting == name { other.into() } else { format!("{name} {other}") };
            return Err(Error::Incompatible { setting, ours: value.clone(), theirs });
        }
    }
    Ok(())
}

impl<S: VertexSketch> Feed for CustomSketch<S> {
    type Update = S::Update;
    type Error = Error;

    fn feed(&mut self, updates: &[S::Update]) -> Result<(), Error> {
        self.driver.get().feed(updates)?;
        self.updates += updates.len() as u64;
        Ok(())
    }

    fn updates(&self) -> u64 {
        self.updates
    }
}

impl<S: VertexSketch> fmt::Debug for CustomSketch<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("CustomSketch");
        fields.field("question", &self.question).field("settings", &self.settings);
        fields.field("updates", &self.updates).finish_non_exhaustive()
    }
}
