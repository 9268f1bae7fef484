//! Answers while the stream is still running.

use graphsketch_formats::{Labels, Query, Reader};
use graphsketch_model::{Feed, Profile};
use graphsketch_sketches as sketches;
use graphsketch_sketches::monitor::Monitor;
use serde::Serialize;

use crate::answer::{Answer, Basis};
use crate::any_sketch::Outcome;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::explain::Explain;
use crate::input::chunk::{Chunk, Form};
use crate::input::source::Source;
use crate::input::stream::Stream;
use crate::options::Options;

/// One of the answers of a watch. A value is `None` if the sketches could not be decoded.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Watched {
    /// A count, at a step or at the end.
    #[non_exhaustive]
    Count {
        /// The number of components.
        components: Option<u64>,
    },
    /// The reply to a line `? u v`.
    #[non_exhaustive]
    Query {
        /// Whether a path joins the two.
        connected: Option<bool>,
        /// The first label.
        u: String,
        /// The second label.
        v: String,
    },
}

type Take<'a> = dyn FnMut(Answer<Watched>) -> Result<()> + 'a;

impl Engine {
    /// Answers connectivity queries while the stream is still running. `take` gets the reply to
    /// each line `? u v` at once, and the number of components at each step that
    /// [`every`](Self::every) asks for and at the end. An edge must be inserted before it is deleted.
    ///
    /// # Errors
    ///
    /// If the input is wrong or `take` fails, and at the end if any query was undecided.
    pub fn watch(
        &self,
        source: &Source,
        mut take: impl FnMut(Answer<Watched>) -> Result<()> + Send,
    ) -> Result<()> {
        self.run(|| watch(self, source, &mut take))
    }
}

fn watch(engine: &Engine, source: &Source, take: &mut Take<'_>) -> Result<()> {
    if engine.options.profile == Profile::Proven {
        return Err(Error::usage(
            "watch has no proven profile: the proofs need fresh sketches for every query; \
             leave --profile out, or ask once with `components --profile proven`",
        ));
    }
    let mut stream = Stream::open(engine, source, Form::Plain, |it| it.queries(true).live(true))?;
    stream.shows_progress = false;
    let monitor = monitor(&engine.options, stream.reader()).map_err(Error::usage)?;
    let vertices = stream.reader().vertices();
    let mut watcher = Watcher { engine, take, monitor, vertices, undecided: 0 };
    stream.for_each(|chunk| watcher.feed(chunk))?;

    let summary = stream.finish();
    if !watcher.is_step() || watcher.vertices < summary.vertices {
        watcher.vertices = summary.vertices;
        watcher.count(&summary.labels)?;
    }
    match watcher.undecided {
        0 => Ok(()),
        count => Err(Error::undecided(format_args!(
            "undecided queries: {count}; run again with another --seed or a lower \
             --failure-probability"
        ))),
    }
}

fn monitor(options: &Options, reader: &Reader) -> Outcome<Monitor> {
    let builder = Monitor::builder().seed(options.seed());
    let mut builder = builder.method(options.method.of_sketch().unwrap_or_default());
    if let Some(probability) = options.failure_probability {
        builder = builder.failure_probability(probability);
    }
    match (reader.vertex_limit(), reader.declared_vertices()) {
        (Some(limit), _) => builder.vertices(limit).build(),
        (None, Some(declared)) => builder.expected_vertices(declared).build(),
        (None, None) => builder.build(),
    }
}

struct Watcher<'a, 't> {
    engine: &'a Engine,
    take: &'a mut Take<'t>,
    monitor: Monitor,
    /// The vertices as of the last update fed. The reader's own count runs ahead to its batch's end.
    vertices: u32,
    undecided: u64,
}

impl Watcher<'_, '_> {
    fn feed(&mut self, chunk: &Chunk<'_>) -> Result<()> {
        let mut first = 0;
        while first < chunk.updates.len() {
            let to_step = self.engine.options.every.map(|n| n.get() - self.monitor.updates() % n);
            let length = to_step.unwrap_or(u64::MAX).min((chunk.updates.len() - first) as u64);
            let run = first..first + length as usize;
            chunk.feed_range(&mut self.monitor, run.clone())?;
            first = run.end;
            let named = chunk.updates[run].iter().map(|update| update.edge().v + 1);
            self.vertices = named.fold(self.vertices, u32::max);
            if self.is_step() {
                self.count(chunk.labels)?;
            }
        }
        let query = chunk.batch.and_then(|batch| batch.query());
        query.map_or(Ok(()), |query| self.connected(query, chunk.labels))
    }

    fn is_step(&self) -> bool {
        self.engine.options.is_step(self.monitor.updates())
    }

    fn count(&mut self, labels: &Labels) -> Result<()> {
        let count = self.monitor.declare_vertices(self.vertices);
        let count = count.and_then(|()| self.monitor.component_count());
        let components = self.decided(count, labels)?.map(|count| count as u64);
        self.answer(Watched::Count { components })
    }

    fn connected(&mut self, query: &Query, labels: &Labels) -> Result<()> {
        let [u, v] = query.labels.clone();
        let connected = match query.vertices {
            [Some(u), Some(v)] => self.monitor.connected(u, v),
            // A vertex that the stream has yet to name has no edges.
            _ => Ok(u == v),
        };
        let connected = self.decided(connected, labels)?;
        self.answer(Watched::Query { connected, u, v })
    }

    /// An undecided query still gets its answer, and the watch goes on: later ones may be decided.
    fn decided<T>(&mut self, outcome: Outcome<T>, labels: &Labels) -> Result<Option<T>> {
        let updates = self.monitor.updates();
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(error @ sketches::Error::Undecided { .. }) => {
                if self.undecided == 0 {
                    self.engine.warn(format_args!(
                        "after update {updates}: {error}; undecided queries get no value"
                    ));
                }
                self.undecided += 1;
                Ok(None)
            }
            Err(error) => Err(error.explain(labels).at(format_args!("after update {updates}"))),
        }
    }

    fn answer(&mut self, figures: Watched) -> Result<()> {
        let mut stats = self.monitor.stats();
        stats.vertices = self.vertices.into();
        let method = self.monitor.settings().method.to_string();
        let basis = Basis { passes: 1, ..Basis::new(self.monitor.guarantee(), &method, stats) };
        (self.take)(basis.answer(figures))
    }
}
