//! The questions about a sliding window: the latest edges of a stream.

use std::num::NonZeroU64;

use graphsketch_insert_only::{self as insert_only, window::TimedUpdate};
use graphsketch_model::{Feed, Guarantee, Stats};
use serde::{Deserialize, Serialize};

use super::span::Span;
use crate::answer::{Answer, Basis};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::explain::Explain;
use crate::input::chunk::Form;
use crate::input::source::Source;
use crate::input::stream::Stream;
use crate::input::summary::Summary;

/// Which of the latest edges count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Window {
    /// The last so many updates.
    Last(NonZeroU64),
    /// What is less than this much older than the latest time.
    Span(Span),
}

/// The connectivity of a window. Its vertices are all those declared or named so far, so one with no
/// edge in the window is a component.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WindowConnectivity {
    /// The number of components.
    pub components: u64,
    /// Whether every cut has at least k edges.
    pub k_connected: bool,
    /// The vertices that have an edge in the window.
    pub active_vertices: u64,
    /// For a window in time: the latest time, if there has been an update.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<Option<f64>>,
}

/// A matching of a window. The table of the last answer has its edges.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WindowMatching {
    /// The edges in the matching.
    pub matching: usize,
    /// No matching of the window has more.
    pub upper: usize,
    /// For a window in time: the latest time, if there has been an update.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<Option<f64>>,
}

impl Engine {
    /// Counts the window's components, and tells whether it is [`k`](Self::k)-edge-connected, with
    /// k = 1 by default. `take` gets an answer at each step that [`every`](Self::every) asks for,
    /// and at the end. The stream may not delete.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or `take` fails.
    pub fn window_connectivity(
        &self,
        source: &Source,
        window: Window,
        mut take: impl FnMut(Answer<WindowConnectivity>) -> Result<()> + Send,
    ) -> Result<()> {
        self.run(|| {
            let builder = insert_only::WindowConnectivity::builder(window.length());
            let builder =
                builder.k(self.options.k.unwrap_or(1)).multigraph(self.options.multigraph);
            let mut recent = builder.build().map_err(Error::usage)?;
            let stream = self.open_window(source, window)?;
            if let Some(last) = stream.reader().vertices().checked_sub(1) {
                recent.add_vertex(last).map_err(Error::input)?;
            }
            self.follow(stream, window, &mut recent, &mut |recent, time| {
                take(basis(Guarantee::Exact, "recent-forests", recent.stats()).answer(
                    WindowConnectivity {
                        components: recent.components() as u64,
                        k_connected: recent.is_k_connected(),
                        active_vertices: recent.active_vertices() as u64,
                        time,
                    },
                ))
            })
            .map(drop)
        })
    }

    /// Finds a matching of the window with at least 1 / (3 + [`epsilon`](Self::epsilon)) as many
    /// edges as the largest. `take` gets an answer at each step that [`every`](Self::every) asks
    /// for, and at the end. Returns the last answer, with its edges. The stream may not delete.
    ///
    /// # Errors
    ///
    /// As [`window_connectivity`](Self::window_connectivity).
    pub fn window_matching(
        &self,
        source: &Source,
        window: Window,
        mut take: impl FnMut(Answer<WindowMatching>) -> Result<()> + Send,
    ) -> Result<Answer<WindowMatching>> {
        self.run(|| {
            let builder = insert_only::WindowMatching::builder(window.length());
            let builder = self.options.epsilon.into_iter().fold(builder, |it, e| it.epsilon(e));
            let mut recent = builder.build().map_err(Error::usage)?;
            let stream = self.open_window(source, window)?;
            let declared = stream.reader().vertices();
            let answer =
                |recent: &insert_only::WindowMatching, time| {
                    let mut stats = recent.stats();
                    stats.vertices = stats.vertices.max(declared.into());
                    let (matching, upper) = (recent.matching().len(), recent.upper_bound());
                    basis(Guarantee::Approximate, "smooth-histogram", stats)
                        .answer(WindowMatching { matching, upper, time })
                };
            let mut step = |recent: &_, time| take(answer(recent, time));
            let (summary, time) = self.follow(stream, window, &mut recent, &mut step)?;
            Ok(answer(&recent, time).with_table(summary.table(recent.matching().to_vec())))
        })
    }

    fn open_window(&self, source: &Source, window: Window) -> Result<Stream<'_>> {
        if source.reading.last_wins {
            return Err(Error::usage(
                "a window holds insertions until they age out, and takes no deletions, so \
                 --last-wins has nothing to decide; `watch --last-wins` follows such a feed",
            ));
        }
        let live = self.options.every.is_some();
        let mut stream = Stream::open(self, source, Form::Plain, |reader| {
            reader.cliques(true).times(window.span().is_some()).live(live)
        })?;
        stream.shows_progress = !live;
        Ok(stream)
    }

    /// Feeds the stream, and calls `answer` at each step that was asked for and at the end.
    fn follow<W: Feed<Update = TimedUpdate, Error = insert_only::Error>>(
        &self,
        mut stream: Stream<'_>,
        window: Window,
        recent: &mut W,
        answer: &mut dyn FnMut(&W, Time) -> Result<()>,
    ) -> Result<(Summary, Time)> {
        let (mut latest, mut late) = (None, 0u64);
        let shown = |latest| window.span().map(|_| latest);
        stream.for_each(|chunk| {
            let times = chunk.batch.map_or(&[][..], |batch| batch.times());
            for (index, &update) in chunk.updates.iter().enumerate() {
                let blame = |error| chunk.blame(error, Form::Plain, index);
                let mut time = times.get(index).copied().unwrap_or(0.0);
                match (latest, window.span()) {
                    (None, Some(span)) => {
                        span.check_unit(time).map_err(Error::input).map_err(blame)?
                    }
                    (Some(latest), _) if self.options.allow_late && time < latest => {
                        (time, late) = (latest, late + 1);
                    }
                    _ => {}
                }
                let fed = recent.feed(&[TimedUpdate { update, time }]);
                fed.map_err(|error| blame(error.explain(chunk.labels)))?;
                latest = Some(time);
                if self.options.is_step(recent.updates()) {
                    answer(recent, shown(latest))?;
                }
            }
            Ok(())
        })?;
        let summary = stream.finish();
        if late > 0 {
            self.note(format_args!("late updates, taken at the latest time before them: {late}"));
        }
        if !self.options.is_step(recent.updates()) {
            answer(recent, shown(latest))?;
        }
        Ok((summary, shown(latest)))
    }
}

/// An answer's `time`.
type Time = Option<Option<f64>>;

fn basis(guarantee: Guarantee, method: &str, stats: Stats) -> Basis {
    Basis { passes: 1, ..Basis::new(guarantee, method, stats) }
}

impl Window {
    fn span(self) -> Option<Span> {
        if let Self::Span(span) = self { Some(span) } else { None }
    }

    fn length(self) -> insert_only::Window {
        match self {
            Self::Last(updates) => insert_only::Window::Last(updates.get()),
            Self::Span(span) => insert_only::Window::Span(span.length),
        }
    }
}
