//! Runs the engine on another thread, while the thread that called from Python serves it.
//!
//! That thread waits without the interpreter's lock. It alone runs Python code: it looks for Ctrl-C,
//! shows warnings and progress, and pulls from the user's iterators, some of which, such as a database
//! cursor, belong to the thread that made them.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use graphsketch_engine::{Cancel, Engine, Error, ErrorKind, Event};
use pyo3::prelude::*;

use crate::error;

/// How often the waiting thread looks for Ctrl-C.
const TICK: Duration = Duration::from_millis(50);

enum Message {
    Run(Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>),
    Finished,
}

/// The line to whichever Python thread is waiting in [`Session::run`].
#[derive(Clone)]
pub(crate) struct Caller(Sender<Message>);

impl Caller {
    /// Runs `work` there and waits for it. If it raises, so does the call from Python.
    pub(crate) fn call<T: Send + 'static>(
        &self,
        work: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Result<T, Error> {
        let (reply, replied) = mpsc::channel();
        self.post(move |py| work(py).map(|value| _ = reply.send(value)));
        replied.recv().map_err(|_| Error::new(ErrorKind::Cancelled, "Python raised an exception"))
    }

    fn post(&self, work: impl FnOnce(Python<'_>) -> PyResult<()> + Send + 'static) {
        _ = self.0.send(Message::Run(Box::new(work)));
    }
}

/// What one question, or one sketch with all of its questions, runs in.
pub(crate) struct Session {
    pub(crate) caller: Caller,
    /// Locked for the whole of a run, so that two Python threads take turns.
    messages: Mutex<Receiver<Message>>,
    cancel: Cancel,
}

impl Session {
    /// A session, and an engine that tells `observer` of its events as `observer(kind, *details)`.
    pub(crate) fn start(observer: Py<PyAny>) -> (Arc<Self>, Engine) {
        let ((sender, messages), cancel) = (mpsc::channel(), Cancel::default());
        let (caller, observer) = (Caller(sender), Arc::new(observer));
        let line = caller.clone();
        // A pool of its own, since the global one would not survive a fork by `multiprocessing`.
        let threads = thread::available_parallelism().map_or(1, usize::from).min(1024);
        let engine = Engine::default().threads(threads).cancel_with(cancel.clone());
        let engine = engine.on_event(move |event| {
            let (kind, text, figures) = match event {
                Event::Note(text) => ("note", text, (0, 0, None)),
                Event::Warning(text) => ("warning", text, (0, 0, None)),
                Event::Reading { pass, bytes, total, .. } => ("reading", "", (pass, bytes, total)),
                Event::Done => ("done", "", (0, 0, None)),
                _ => return,
            };
            let (observer, text) = (observer.clone(), text.to_owned());
            line.post(move |py| observer.call1(py, (kind, text, figures)).map(drop));
        });
        let session = Self { caller, messages: Mutex::new(messages), cancel };
        (Arc::new(session), engine)
    }

    /// Runs `work` to its end. Ctrl-C or an exception in Python code cancels it, and is raised once it
    /// has stopped.
    pub(crate) fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let mut outcome = None;
        let mut work = Some(|| outcome = Some(work()));
        py.detach(|| self.serve(&mut || work.take().into_iter().for_each(|work| work())))?;
        let outcome = outcome.ok_or_else(|| error::bug(&"the work did not run"))?;
        outcome.map_err(|error| error::raise(&error))
    }

    /// For work that is short and calls no Python code, such as one update.
    pub(crate) fn run_briefly<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(work)));
        outcome.map_err(|panic| error::bug(&*panic))?.map_err(|error| error::raise(&error))
    }

    fn serve(&self, work: &mut (dyn FnMut() + Send)) -> PyResult<()> {
        let (messages, mut raised) = (lock(&self.messages), None);
        let ended = thread::scope(|scope| {
            let worker = thread::Builder::new().spawn_scoped(scope, || {
                let ended = catch_unwind(AssertUnwindSafe(work));
                _ = self.caller.0.send(Message::Finished);
                ended
            })?;
            loop {
                let step = match messages.recv_timeout(TICK) {
                    Ok(Message::Finished) | Err(RecvTimeoutError::Disconnected) => break,
                    // Dropping the request tells the worker that it will get no reply.
                    _ if raised.is_some() => continue,
                    Ok(Message::Run(run)) => {
                        Python::attach(|py| py.check_signals().and_then(|()| run(py)))
                    }
                    Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals()),
                };
                if let Err(exception) = step {
                    raised = Some(exception);
                    self.cancel.cancel();
                }
            }
            worker.join().and_then(|ended| ended).map_err(|panic| error::bug(&*panic))
        });
        self.cancel.reset();
        raised.map_or(ended, Err)
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
