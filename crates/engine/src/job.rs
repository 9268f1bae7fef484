//! Fills one sketch, on any backend, from a checkpoint, saved sketches and inputs of updates.

use std::sync::Arc;

use graphsketch_formats::{Input, Labels, Numbering, Position, ReaderBuilder};
use graphsketch_model::ByteSize;

use crate::any_sketch::{AnySketch, Size};
use crate::backend::AnyBackend;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::input::stream::{Pass, Stream};
use crate::input::summary::Summary;
use crate::kind::Kind;
use crate::saved::checkpoint::{Checkpoint, Checkpoints};
use crate::saved::files::SavedFiles;
use crate::saved::recipe;

type Watcher<'a> = dyn FnMut(&Labels) -> Result<()> + 'a;

/// All that goes into one sketch. A backend may adjust it before it calls [`Job::read`].
pub(crate) struct Job<'a> {
    pub(crate) engine: &'a Engine,
    pub(crate) kind: Kind,
    /// The whole source, saved sketches included.
    pub(crate) source: &'a Source,
    pub(crate) saved: SavedFiles,
    /// The inputs of updates. There may be none.
    pub(crate) updates: Source,
    /// Those inputs, if choosing the plan has opened them.
    pub(crate) opened: Option<Stream<'a>>,
    pub(crate) pass: Pass,
    /// The size of the reader's buffers.
    pub(crate) buffer: Option<ByteSize>,
    /// Shown the labels before any update is read, and as each batch has added to them.
    pub(crate) after_batch: Option<Box<Watcher<'a>>>,
    /// How labels become vertices, unless saved labels or `--labels` settle it.
    pub(crate) numbering: Numbering,
    /// Whether the vertex count that the input declares may size and limit the sketch.
    pub(crate) sized_by_input: bool,
}

impl<'a> Job<'a> {
    pub(crate) fn read(self, backend: AnyBackend) -> Result<(AnySketch, Summary)> {
        let at = |path| Checkpoint::at(self.engine, path, &self.recipe(), self.source);
        let mut checkpoint = self.engine.options.checkpoint.clone().map(at).transpose()?;
        self.read_with(backend, &|size| Ok(size), checkpoint.as_mut().map(|it| it as _))
    }

    /// The same with checkpoints of the caller's, where `resize` may replace the size that the input
    /// gives before a new sketch is built for it.
    pub(crate) fn read_with(
        mut self,
        backend: AnyBackend,
        resize: &dyn Fn(Size) -> Result<Size>,
        mut checkpoints: Option<&mut dyn Checkpoints>,
    ) -> Result<(AnySketch, Summary)> {
        let options = &self.engine.options;
        let earlier = checkpoints.as_mut().map(|it| it.earlier()).transpose()?.flatten();
        // `before` counts the updates in saved sketches, and not those before `position`.
        let (mut sketch, before, position) = if let Some((file, position)) = earlier {
            let (sketch, mut before) = file.load(self.kind, backend)?;
            before.updates = before.updates.saturating_sub(position.updates());
            (sketch, before, Some(position))
        } else if let Some(first) = self.saved.take_first() {
            first.check_kind(self.kind)?;
            first.attachment.check_whole().map_err(|error| error.at(first.name()))?;
            let agreed = recipe::check_against(options, self.kind, &first.header().settings);
            agreed.map_err(|error| error.at(first.name()))?;
            let (mut sketch, mut before) = first.load(self.kind, backend)?;
            self.saved.merge_rest(self.engine, &mut sketch, &mut before)?;
            (sketch, with_given_labels(before, &self.updates)?, None)
        } else {
            let stream = self.open(None, None)?;
            let reader = stream.reader();
            let size = Size { limit: reader.vertex_limit(), declared: reader.declared_vertices() };
            let size = Some(resize(size)?).filter(|_| self.sized_by_input).unwrap_or_default();
            let sketch = AnySketch::new(self.kind, options, size, backend)?;
            return self.feed(sketch, stream, 0, checkpoints);
        };
        if self.updates.is_empty() {
            self.show(&before.labels)?;
            checkpoints
                .map_or(Ok(()), |it| it.finish(&mut sketch, &before.labels, before.updates))?;
            return Ok((sketch, before));
        }
        let stream = self.open(Some(Arc::unwrap_or_clone(before.labels)), position)?;
        self.feed(sketch, stream, before.updates, checkpoints)
    }

    /// The settings that a checkpoint must have been made with.
    pub(crate) fn recipe(&self) -> String {
        let mut recipe = recipe::text(&self.engine.options, self.kind, self.source);
        if self.numbering == Numbering::Stable {
            recipe += " (for saving)";
        }
        recipe.trim().to_owned()
    }

    fn open(&mut self, labels: Option<Labels>, position: Option<Position>) -> Result<Stream<'a>> {
        if let Some(stream) = self.opened.take() {
            return Ok(stream);
        }
        let mut stream = open_stream(self.engine, &self.updates, self.kind, |reader| {
            let reader = reader.buffer(self.buffer).numbering(self.numbering).resume(position);
            labels.into_iter().fold(reader, ReaderBuilder::labels)
        })?;
        stream.pass = self.pass;
        Ok(stream)
    }

    fn show(&mut self, labels: &Labels) -> Result<()> {
        self.after_batch.as_mut().map_or(Ok(()), |watch| watch(labels))
    }

    fn feed(
        &mut self,
        mut sketch: AnySketch,
        mut stream: Stream<'_>,
        earlier_updates: u64,
        mut checkpoints: Option<&mut dyn Checkpoints>,
    ) -> Result<(AnySketch, Summary)> {
        let labels = stream.reader().labels();
        let had_gaps = labels.has_gaps();
        declare(&mut sketch, &self.updates, labels)?;
        self.show(labels)?;
        stream.for_each(|chunk| {
            self.show(chunk.labels)?;
            match &mut checkpoints {
                Some(checkpoints) => checkpoints.feed(&mut sketch, chunk, earlier_updates),
                None => sketch.feed(chunk),
            }
        })?;
        let labels = stream.reader().labels();
        checkpoints.map_or(Ok(()), |it| it.finish(&mut sketch, labels, earlier_updates))?;
        let mut summary = stream.finish();
        summary.updates = summary.updates.saturating_add(earlier_updates);
        if summary.labels.has_gaps() && !had_gaps {
            declare(&mut sketch, &self.updates, &summary.labels)?;
        }
        Ok((sketch, summary))
    }
}

/// Opens the inputs of updates as a sketch of this kind needs them.
pub(crate) fn open_stream<'e>(
    engine: &'e Engine,
    updates: &Source,
    kind: Kind,
    configure: impl FnOnce(ReaderBuilder) -> ReaderBuilder,
) -> Result<Stream<'e>> {
    Stream::open(engine, updates, kind.form(), |it| configure(it.cliques(kind.needs_cliques())))
}

/// Tells the sketch of the vertices that exist even if no update names them.
pub(crate) fn declare(sketch: &mut AnySketch, updates: &Source, labels: &Labels) -> Result<()> {
    let count = if labels.has_gaps() { most_declared(updates, labels)? } else { labels.len() };
    sketch.declare_vertices(count).map_err(Error::input)
}

/// The largest vertex count that one of the files declares. Once ids have gaps, the labels no
/// longer tell which isolated vertices a header has named.
fn most_declared(updates: &Source, labels: &Labels) -> Result<u32> {
    let mut most = 0;
    for file in updates.files() {
        let reader = updates.builder()?.numbering(Numbering::Stable).open([Input::path(file)]);
        // What is wrong with a file is told when its turn comes.
        let Ok(reader) = reader else { continue };
        let Some(count) = reader.declared_vertices() else { continue };
        let (its_first, first) = (reader.labels().get(0).to_string(), labels.get(0).to_string());
        if its_first != first {
            return Err(Error::input(format!(
                "it numbers its vertices from {its_first}, and what comes before it from {first}; \
                 convert the inputs to one format"
            ))
            .at(file.display()));
        }
        most = most.max(count);
    }
    Ok(most)
}

/// Holds the labels of saved sketches to `--labels` or `--vertices`, if one is given.
pub(crate) fn with_given_labels(saved: Summary, source: &Source) -> Result<Summary> {
    let labels = &saved.labels;
    let (flag, mut given) = match (source.listed_labels()?, source.reading.vertices) {
        (Some(listed), _) => ("--labels", listed),
        (None, Some(count)) if count != labels.len() || labels.has_gaps() => {
            ("--vertices", Labels::integers(count))
        }
        _ => return Ok(saved),
    };
    if given.len() < labels.len() || given.merge(labels).is_err() {
        return Err(Error::input(format!(
            "the saved sketch has other vertices than {flag} gives; it brings its own, so leave \
             out {flag}"
        )));
    }
    Ok(Summary::new(given, saved.updates))
}
