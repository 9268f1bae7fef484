//! The questions about a sliding window.

use std::num::NonZeroU64;

use graphsketch::formats::{Batch, ReaderBuilder};
use graphsketch::insert_only::window::TimedUpdate;
use graphsketch::insert_only::{Error, Window, WindowConnectivity, WindowMatching};
use graphsketch::{Feed, Guarantee};

use super::span::Span;
use crate::answer::Answer;
use crate::console;
use crate::failure::{Failure, Result};
use crate::options::{Epsilon, InputOptions, Json, Multigraph, Output};
use crate::output_file::is_stdout;
use crate::stream::{Item, Stream, Summary};

pub(super) const EXAMPLES: &str = "Examples:
  graphsketch window connectivity -k 2 --last 100000 --every 1000 links.txt
  graphsketch window matching --span 7d messages.txt";

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Connectivity(Connectivity),
    Matching(Matching),
}

impl Command {
    pub(super) fn run(self) -> Result<()> {
        match self {
            Self::Connectivity(args) => args.run(),
            Self::Matching(args) => args.run(),
        }
    }
}

/// Count the window's components, and tell whether it is K-edge-connected
///
/// The vertices are all those declared or named so far, so one with no edge in the window is a
/// component. Takes insertions only.
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch window connectivity -k 2 --span 7d --every 1000 messages.txt")]
pub(crate) struct Connectivity {
    /// The edge connectivity to test for
    #[arg(short, value_name = "K", default_value_t = 1)]
    k: u32,
    #[command(flatten)]
    options: WindowOptions,
    #[command(flatten)]
    copies: Multigraph,
    #[command(flatten)]
    json: Json,
}

impl Connectivity {
    fn run(self) -> Result<()> {
        let builder = WindowConnectivity::builder(self.options.window()).k(self.k);
        let builder = builder.multigraph(self.copies.multigraph);
        let mut recent = builder.build().map_err(Failure::usage)?;
        let stream = self.options.open()?;
        if let Some(last) = stream.reader().vertices().checked_sub(1) {
            recent.add_vertex(last).map_err(Failure::input)?;
        }
        let answer = |recent: &WindowConnectivity| {
            Answer::new(Guarantee::Exact, "recent-forests", recent.stats())
                .field("components", recent.components())
                .field("k_connected", recent.is_k_connected())
                .field("active_vertices", recent.active_vertices())
        };
        self.options.follow(stream, &mut recent, &self.json, answer).map(drop)
    }
}

/// Find a matching of the window with at least 1 / (3 + E) as many edges as the largest
///
/// Takes insertions only.
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch window matching --last 100000 --every 1000 messages.txt -o matching.tsv")]
#[command(mut_arg("epsilon", |e| e.help("The E of the factor 3 + E, from 0.01 [default: 0.1]")))]
#[command(mut_arg("output", |o| o.help("Write the last window's matching")))]
pub(crate) struct Matching {
    #[command(flatten)]
    options: WindowOptions,
    #[command(flatten)]
    epsilon: Epsilon,
    #[command(flatten)]
    output: Output,
}

impl Matching {
    fn run(self) -> Result<()> {
        if self.output.output.as_deref().is_some_and(is_stdout) {
            return Err(Failure::usage("the answers take standard output; give -o a file"));
        }
        let file = self.output.file(&self.options.input)?;
        let mut builder = WindowMatching::builder(self.options.window());
        if let Some(epsilon) = self.epsilon.epsilon {
            builder = builder.epsilon(epsilon);
        }
        let mut recent = builder.build().map_err(Failure::usage)?;
        let stream = self.options.open()?;
        let declared = stream.reader().vertices();
        let answer = |recent: &WindowMatching| {
            let mut stats = recent.stats();
            stats.vertices = stats.vertices.max(declared.into());
            Answer::new(Guarantee::Approximate, "smooth-histogram", stats)
                .field("matching", recent.matching().len())
                .field("upper", recent.upper_bound())
        };
        let summary = self.options.follow(stream, &mut recent, &self.output.form, answer)?;
        file.map_or(Ok(()), |file| file.edges(recent.matching().iter().copied(), &summary.labels))
    }
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("length").required(true))]
struct WindowOptions {
    /// The window is the last N updates
    #[arg(long, value_name = "N", group = "length")]
    last: Option<NonZeroU64>,
    /// The window is what is less than this much older than the latest time, such as 7d or 1h30m
    ///
    /// With a unit, the input's times are seconds or dates. A bare number is in their own unit.
    #[arg(long, value_name = "DURATION", group = "length")]
    span: Option<Span>,
    /// Take an update whose time runs backwards as if it came at the latest time so far
    #[arg(long, conflicts_with = "last")]
    allow_late: bool,
    /// Answer after every N updates, as well as at the end
    #[arg(long, value_name = "N")]
    every: Option<NonZeroU64>,
    #[command(flatten)]
    input: InputOptions,
}

impl WindowOptions {
    fn window(&self) -> Window {
        match self.span {
            Some(span) => Window::Span(span.length),
            None => Window::Last(self.last.map_or(0, NonZeroU64::get)),
        }
    }

    fn open(&self) -> Result<Stream<TimedUpdate>> {
        let live = self.every.is_some();
        let stream = Stream::open_with(&self.input, |reader| {
            reader.cliques(true).times(self.span.is_some()).live(live)
        })?;
        Ok(if live { stream.without_progress() } else { stream })
    }

    /// Feeds the stream, and prints an answer at each step that was asked for and at the end.
    fn follow<W: Feed<Update = TimedUpdate, Error = Error>>(
        &self,
        mut stream: Stream<TimedUpdate>,
        recent: &mut W,
        json: &Json,
        answer: impl Fn(&W) -> Answer,
    ) -> Result<Summary> {
        let is_step = |updates: u64| updates > 0 && self.every.is_some_and(|n| updates % n == 0);
        let print = |recent: &W, time: Option<f64>| match self.span {
            Some(_) => json.print_line(&answer(recent).field("time", time)),
            None => json.print_line(&answer(recent)),
        };
        let (mut latest, mut late) = (None, 0u64);
        stream.for_each(|batch, items| {
            for (index, mut item) in items.iter().copied().enumerate() {
                match latest {
                    None => {
                        let checked = self.span.map_or(Ok(()), |span| span.check_unit(item.time));
                        checked.map_err(|cause| Failure::input(cause).at(batch.place(index)))?;
                    }
                    Some(latest) if self.allow_late && item.time < latest => {
                        (item.time, late) = (latest, late + 1);
                    }
                    Some(_) => {}
                }
                recent.feed(&[item]).map_err(|error| explain(&error).at(batch.place(index)))?;
                latest = Some(item.time);
                if is_step(recent.updates()) {
                    print(recent, latest)?;
                }
            }
            Ok(())
        })?;
        let summary = stream.finish();
        if late > 0 {
            console::note(format_args!(
                "late updates, taken at the latest time before them: {late}"
            ));
        }
        if !is_step(recent.updates()) {
            print(recent, latest)?;
        }
        Ok(summary)
    }
}

fn explain(error: &Error) -> Failure {
    match error {
        Error::TimeRunsBackwards { .. } => Failure::input(format_args!(
            "{error}; sort the input by time, or pass --allow-late to take late updates as they come"
        )),
        _ => Failure::input(error),
    }
}

/// With the time 0 unless the reader was asked for times.
impl Item for TimedUpdate {
    fn request(reader: ReaderBuilder) -> ReaderBuilder {
        reader
    }

    fn of<'a>(batch: &'a Batch<'_>, buffer: &'a mut Vec<Self>) -> &'a [Self] {
        let times = batch.times().iter().copied().chain(std::iter::repeat(0.0));
        buffer
            .extend(batch.updates().iter().zip(times).map(|(&update, time)| Self { update, time }));
        buffer
    }
}
