//! Answers while the stream is still running.

mod answers;
mod keeper;
mod named;
mod replay;
mod start;
mod state;
mod watcher;

use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

pub use self::answers::Watched;
use graphsketch_primitives::parallel::lock;

use self::keeper::Keeper;
pub use self::named::Monitor;
use self::replay::Replay;
use self::watcher::{Take, Watcher};
use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::event::Event;
use crate::input::source::Source;

/// How often a watch that waits for input looks at the clock, and at whether it is cancelled.
const TICK: Duration = Duration::from_millis(50);

impl Engine {
    /// Answers connectivity queries while the stream is still running. `take` gets the reply to
    /// each line `? u v` at once, the number of components at each step that
    /// [`every`](Self::every) asks for and at the end, and with [`events`](Self::events) each split
    /// and join. An edge must be inserted before it is deleted, unless the last event wins.
    ///
    /// Saved sketches of components among the source's files are the graph to start from.
    ///
    /// With a [`checkpoint`](Self::checkpoint), the watch saves on a timer, at the end and when it
    /// is cancelled, and the file stays. The next watch carries on from it. Files that start with
    /// what it has read are entered after that; any other input is taken as new, unless
    /// [`from_start`](Self::from_start) is set. A watch that is cancelled while it waits for input
    /// saves at once and tells [`Event::Stranded`], but returns only when that wait ends.
    ///
    /// ```
    /// use graphsketch_engine::formats::Input;
    /// use graphsketch_engine::{Engine, Source, Watched};
    ///
    /// let feed = "+ core edge-1\n+ core edge-2\n- core edge-2\n";
    /// let mut cut_off = Vec::new();
    /// let source = Source::input(Input::reader("feed", feed.as_bytes()));
    /// Engine::default().events(true).watch(&source, |answer| {
    ///     if let Watched::Change { event: "split", members, .. } = &*answer {
    ///         cut_off.extend_from_slice(members);
    ///     }
    ///     Ok(())
    /// })?;
    /// assert_eq!(cut_off, ["edge-2"]);
    /// # Ok::<(), graphsketch_engine::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the input or the checkpoint is wrong, `take` fails or the last save does, and at the end
    /// if any query was undecided.
    pub fn watch(
        &self,
        source: &Source,
        mut take: impl FnMut(Answer<Watched>) -> Result<()> + Send,
    ) -> Result<()> {
        self.run(|| watch(self, source, &mut take))
    }
}

/// The watcher, once the input has been opened. The thread that reads holds the lock for a batch.
type Shared<'a> = Mutex<Option<Watcher<'a>>>;

fn watch<'a>(engine: &'a Engine, source: &Source, take: &'a mut Take<'a>) -> Result<()> {
    start::check(engine)?;
    let (keeper, shared) = (Keeper::new(engine, source)?, Shared::default());
    if keeper.is_none() {
        return read(engine, source, None, take, &shared);
    }
    thread::scope(|scope| {
        // Dropping the sender ends the other thread.
        let (_running, ended) = mpsc::channel::<()>();
        let (shared, name) = (&shared, "checkpoints".to_owned());
        let is_idle = move || ended.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout);
        let started = thread::Builder::new().name(name);
        let started =
            started.spawn_scoped(scope, move || save_while_idle(engine, shared, &is_idle));
        started.map_err(|error| Error::from(error).at("cannot start a thread for checkpoints"))?;
        let outcome = read(engine, source, keeper, take, shared);
        let saved = lock(shared).as_mut().map_or(Ok(()), Watcher::save_at_end);
        match (outcome, saved) {
            (Err(first), Err(second)) if engine.check_cancelled().is_ok() => {
                engine.warn(second);
                Err(first)
            }
            (outcome, saved) => saved.and(outcome),
        }
    })
}

fn read<'a>(
    engine: &'a Engine,
    source: &Source,
    keeper: Option<Keeper<'a>>,
    take: &'a mut Take<'a>,
    shared: &Shared<'a>,
) -> Result<()> {
    let (earlier, updates) = start::earlier(engine, source, keeper.as_ref())?;
    let (mut state, labels) = earlier.map(|it| (it.state, it.labels)).unzip();
    let mut replay = match state.as_mut().zip(labels.as_ref()) {
        Some((state, labels)) => Replay::plan(engine, &updates, &mut state.header, labels)?,
        None => Replay::default(),
    };
    let mut stream = start::open(engine, &updates, labels, true)?;
    let state = state.map_or_else(|| start::fresh(engine, source, stream.reader()), Ok)?;
    *lock(shared) = Some(Watcher::new(engine, take, state, keeper, stream.reader()));
    stream.for_each(|chunk| {
        let Some(first) = replay.skip(engine, chunk.updates)? else { return Ok(()) };
        lock(shared).as_mut().map_or(Ok(()), |watcher| watcher.feed(chunk, first))
    })?;
    replay.finish()?;
    let summary = stream.finish();
    lock(shared).as_mut().map_or(Ok(()), |watcher| watcher.finish(&summary))
}

/// Keeps the checkpoint up to date while the other thread is blocked on its input.
fn save_while_idle(engine: &Engine, shared: &Shared<'_>, wait: &dyn Fn() -> bool) {
    while wait() {
        let Err(cancelled) = engine.check_cancelled() else {
            lock(shared).iter_mut().for_each(Watcher::save_if_due);
            continue;
        };
        // If input still flows, the other thread notices within a tick. Whichever saves holds the
        // lock meanwhile, so a program that exits at the event leaves no save half done.
        if wait() {
            let mut watcher = lock(shared);
            let saved = watcher.as_mut().map_or(Ok(()), Watcher::save_at_end);
            engine.tell(Event::Stranded(&saved.err().unwrap_or(cancelled)));
        }
        return;
    }
}
