//! What a watch starts from: a checkpoint, saved sketches, or nothing.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use graphsketch_formats::{Labels, Reader};
use graphsketch_model::{Edge, Feed, Profile, Update};
use graphsketch_sketches::Connectivity;
use graphsketch_sketches::monitor::Monitor;

use super::keeper::Keeper;
use super::state::{Earlier, State};
use crate::any_sketch::{AnySketch, Outcome};
use crate::backend::AnyBackend;
use crate::engine::Engine;
use crate::error::{Error, Result, shown};
use crate::input::chunk::Form;
use crate::input::source::Source;
use crate::input::stream::Stream;
use crate::input::summary::Summary;
use crate::job::with_given_labels;
use crate::kind::Kind;
use crate::options::Method;
use crate::saved::file::{self, SavedFile};
use crate::saved::files::SavedFiles;
use crate::saved::recipe;

/// Refuses the settings that no monitor can have.
pub(super) fn check(engine: &Engine) -> Result<()> {
    if engine.options.profile == Profile::Proven {
        return Err(Error::usage(
            "watch has no proven profile: the proofs need fresh sketches for every query; \
             leave --profile out, or ask once with `components --profile proven`",
        ));
    }
    if engine.options.method == Method::Passes {
        return Err(Error::usage("watch reads its input once, so leave out --method passes"));
    }
    Ok(())
}

/// The state to carry on from, if any, and the source without its saved sketches.
pub(super) fn earlier(
    engine: &Engine,
    source: &Source,
    keeper: Option<&Keeper<'_>>,
) -> Result<(Option<Earlier>, Source)> {
    let (sketches, updates) = split(source)?;
    let earlier = match keeper.map(|keeper| keeper.path).filter(|path| path.exists()) {
        Some(path) => {
            let earlier = resumed(engine, source, path, Some(source.reading.last_wins))?;
            let (name, count) = (shown(path), earlier.state.header.updates);
            let instead = if sketches.is_empty() { "" } else { ", in place of the saved sketch" };
            engine.note(format_args!("resuming from {name} after {count} updates{instead}"));
            Some(earlier)
        }
        None => from_sketches(engine, source, sketches)?,
    };
    Ok((earlier, updates))
}

/// The same where a checkpoint is not named apart, but may be the one saved file of the source.
pub(super) fn among_files(engine: &Engine, source: &Source) -> Result<(Option<Earlier>, Source)> {
    let (saved, updates) = split(source)?;
    let earlier = match saved.as_slice() {
        [path] if path.is_file() && SavedFile::open(path)?.attachment.of_watch => {
            Some(resumed(engine, source, path, source.reading.last_wins.then_some(true))?)
        }
        _ => from_sketches(engine, source, saved)?,
    };
    let last_wins =
        earlier.as_ref().map_or(source.reading.last_wins, |it| it.state.header.last_wins);
    Ok((earlier, updates.last_wins(last_wins)))
}

/// The saved files and the rest. Unlike the other questions, a watch can go on from them under
/// `--last-wins`.
fn split(source: &Source) -> Result<(Vec<PathBuf>, Source)> {
    let (saved, updates) = source.clone().last_wins(false).split(is_saved)?;
    Ok((saved, updates.last_wins(source.reading.last_wins)))
}

/// Looking at standard input would wait for it.
fn is_saved(path: &Path) -> bool {
    path != "-" && SavedFile::is_at(path)
}

/// Opens the inputs for their rows as they come, and if they are `watched`, for queries too.
pub(super) fn open<'e>(
    engine: &'e Engine,
    updates: &Source,
    labels: Option<Labels>,
    watched: bool,
) -> Result<Stream<'e>> {
    let mut stream = Stream::open(engine, updates, Form::Plain, |reader| {
        let reader = reader.queries(watched).live(watched);
        let reader = reader.named_values(watched && engine.options.events);
        labels.into_iter().fold(reader, |reader, labels| reader.labels(labels))
    })?;
    (stream.shows_progress, stream.raw) = (!watched, true);
    Ok(stream)
}

/// The state of the empty stream, sized for what the input declares.
pub(super) fn fresh(engine: &Engine, source: &Source, reader: &Reader) -> Result<State> {
    let options = &engine.options;
    let builder = Monitor::builder().seed(options.seed());
    let mut builder = builder.method(options.method.of_sketch().unwrap_or_default());
    if let Some(probability) = options.failure_probability {
        builder = builder.failure_probability(probability);
    }
    let monitor = match (reader.vertex_limit(), reader.declared_vertices()) {
        (Some(limit), _) => builder.vertices(limit).build(),
        (None, Some(declared)) => builder.expected_vertices(declared).build(),
        (None, None) => builder.build(),
    };
    Ok(State::new(monitor.map_err(Error::usage)?, 0, source.reading.last_wins))
}

/// Reads a checkpoint, which must have been made with this value of `last_wins`, if one is given.
fn resumed(
    engine: &Engine,
    source: &Source,
    path: &Path,
    last_wins: Option<bool>,
) -> Result<Earlier> {
    let earlier = file::decompressed(path)
        .map_err(Error::from)
        .and_then(|mut input| check_resumed(engine, source, Earlier::read(&mut input)?, last_wins));
    earlier.map_err(|error| error.at(format_args!("cannot resume from {}", shown(path))))
}

fn check_resumed(
    engine: &Engine,
    source: &Source,
    Earlier { state, labels }: Earlier,
    last_wins: Option<bool>,
) -> Result<Earlier> {
    // A seed that was drawn at random gives way to the one first drawn.
    let mut options = engine.options.clone();
    options.seed.take_if(|_| options.seed_drawn);
    recipe::check_against(&options, Kind::Components, state.monitor.settings())?;
    if last_wins.is_some_and(|wanted| wanted != state.header.last_wins) {
        let then = if state.header.last_wins { "with" } else { "without" };
        return Err(Error::input(format!(
            "it was made {then} --last-wins, so go on in that way or remove it"
        )));
    }
    let summary = with_given_labels(Summary::new(labels, 0), source)?;
    Ok(Earlier { state, labels: Arc::unwrap_or_clone(summary.labels) })
}

fn from_sketches(engine: &Engine, source: &Source, paths: Vec<PathBuf>) -> Result<Option<Earlier>> {
    let mut files = SavedFiles::open(engine, paths)?;
    let Some(first) = files.take_first() else { return Ok(None) };
    let name = first.name().to_owned();
    first.check_kind(Kind::Components)?;
    first.attachment.check_whole().map_err(|error| error.at(&name))?;
    let agreed = recipe::check_against(&engine.options, Kind::Components, &first.header().settings);
    agreed.map_err(|error| error.at(&name))?;
    let (mut sketch, mut summary) = first.load(Kind::Components, AnyBackend::Memory)?;
    files.merge_rest(engine, &mut sketch, &mut summary)?;
    let summary = with_given_labels(summary, source)?;
    let AnySketch::Components(sketch) = &mut sketch else { unreachable!("it was loaded as one") };

    let (last_wins, mut present) = (source.reading.last_wins, HashSet::new());
    if last_wins {
        if summary.explained(sketch.stats())?.sketched_vertices > 0 {
            return Err(Error::input(
                "--last-wins must know every edge, and some vertices here are sketched; \
                 give the watch the edges themselves",
            )
            .at(name));
        }
        present = summary.explained(keep_one_copy(sketch))?;
    }
    let monitor = summary.explained(Monitor::from_sketch(sketch)).map_err(|it| it.at(name))?;
    let state = State { present, ..State::new(monitor, summary.updates, last_wins) };
    Ok(Some(Earlier { state, labels: Arc::unwrap_or_clone(summary.labels) }))
}

/// Deletes all but one copy of each edge of a sketch that only has lists, and returns the edges.
fn keep_one_copy(sketch: &mut Connectivity) -> Outcome<HashSet<Edge>> {
    let (mut present, mut repeated) = (HashSet::new(), Vec::new());
    sketch.parts().1.each(
        |vertex, state| {
            let mut edges = Vec::new();
            // An entry is the other end, shifted past the bit for a deletion.
            state.for_each_listed(|entry, copies| edges.push(([vertex, entry >> 1], copies)));
            edges.into_iter().filter(|&([u, v], copies)| u < v && copies > 0)
        },
        |([u, v], copies)| {
            present.insert(Edge { u, v });
            repeated.extend((copies > 1).then_some((Update::delete(u, v), copies as usize - 1)));
            Ok(())
        },
    )?;
    sketch
        .feed_from(repeated.into_iter().flat_map(|(it, count)| std::iter::repeat_n(it, count)))?;
    Ok(present)
}
