//! Where a window starts and ends.

use graphsketch_model::{Edge, ParameterError, Stats, Update, Vertex};

use crate::Error;
use crate::intake::Intake;

/// Which of a stream's edges count.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Window {
    /// Those of the last so many updates, loops and repeats included. Times are ignored.
    Last(u64),
    /// Those less than this much older than the latest time, in the unit of the updates' times.
    Span(f64),
}

/// One item of a stream with times.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TimedUpdate {
    /// The update.
    pub update: Update,
    /// When it happened, in any unit.
    pub time: f64,
}

/// At time 0, which serves for [`Window::Last`].
impl From<Update> for TimedUpdate {
    fn from(update: Update) -> Self {
        Self { update, time: 0.0 }
    }
}

/// An insertion at time 0, which serves for [`Window::Last`].
impl From<(Vertex, Vertex)> for TimedUpdate {
    fn from(pair: (Vertex, Vertex)) -> Self {
        Update::from(pair).into()
    }
}

/// An insertion at a time.
impl From<(Vertex, Vertex, f64)> for TimedUpdate {
    fn from((u, v, time): (Vertex, Vertex, f64)) -> Self {
        Self { update: Update::insert(u, v), time }
    }
}

/// When an edge came.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stamp {
    /// Its place in the stream, from 1.
    pub(super) arrival: u64,
    time: f64,
}

/// Admits updates, and knows which have left the window.
#[derive(Clone, Debug)]
pub(super) struct Clock {
    window: Window,
    intake: Intake,
    now: f64,
}

impl Clock {
    pub(super) fn new(window: Window, vertices: Option<u32>) -> Result<Self, ParameterError> {
        match window {
            Window::Last(0) => Err(ParameterError::new("the window", "at least 1 update", 0)),
            Window::Span(span) if span <= 0.0 || span.is_nan() => {
                Err(ParameterError::new("the span", "above 0", span))
            }
            _ => Ok(Self { window, intake: Intake::new(vertices)?, now: f64::NEG_INFINITY }),
        }
    }

    /// Moves the window on to `timed`, and gives its edge unless it is a loop.
    pub(super) fn tick(&mut self, timed: TimedUpdate) -> Result<Option<(Edge, Stamp)>, Error> {
        self.check(timed.time)?;
        self.intake.insertion(timed.update)?;
        self.now = timed.time;
        let (edge, stamp) =
            (timed.update.edge(), Stamp { arrival: self.updates(), time: self.now });
        Ok((edge.u != edge.v).then_some((edge, stamp)))
    }

    /// Moves the window on to `time` without an update.
    pub(super) fn advance(&mut self, time: f64) -> Result<(), Error> {
        self.check(time)?;
        self.now = time;
        Ok(())
    }

    pub(super) fn name(&mut self, vertex: Vertex) -> Result<(), Error> {
        self.intake.name(vertex).map(drop)
    }

    fn check(&self, time: f64) -> Result<(), Error> {
        match self.window {
            Window::Span(_) if !time.is_finite() => Err(Error::TimeNotFinite(time)),
            Window::Span(_) if time < self.now => {
                Err(Error::TimeRunsBackwards { time, latest: self.now })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn has_expired(&self, stamp: Stamp) -> bool {
        match self.window {
            Window::Last(length) => self.updates() - stamp.arrival >= length,
            Window::Span(span) => self.now - stamp.time >= span,
        }
    }

    pub(super) fn vertices(&self) -> u32 {
        self.intake.vertices()
    }

    pub(super) fn updates(&self) -> u64 {
        self.intake.updates()
    }

    pub(super) fn stats(&self, state_bytes: usize) -> Stats {
        self.intake.stats(state_bytes)
    }
}
