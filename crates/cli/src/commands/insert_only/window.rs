//! The `window` commands.

use std::num::NonZeroU64;

use graphsketch::engine::{Engine, Error, ErrorKind, Span, Window};

use crate::options::accuracy::{Epsilon, Multigraph};
use crate::options::input::InputOptions;
use crate::options::output::{Json, Output};
use crate::options::setting::{Setting, with};

pub(super) const EXAMPLES: &str = "Examples:
  graphsketch window connectivity -k 2 --last 100000 --every 1000 links.txt
  graphsketch window matching --span 7d messages.txt";

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Connectivity(Connectivity),
    Matching(Matching),
}

impl Command {
    pub(crate) fn run(self, engine: Engine) -> Result<(), Error> {
        match self {
            Self::Connectivity(args) => args.run(engine),
            Self::Matching(args) => args.run(engine),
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
    fn run(self, engine: Engine) -> Result<(), Error> {
        let (source, window) = (self.options.input.source(), self.options.window());
        let engine = with(engine, &[&self.options, &self.copies]).k(self.k);
        engine
            .window_connectivity(&source, window, |answer| self.json.print_line(&(&answer).into()))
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
    fn run(self, engine: Engine) -> Result<(), Error> {
        if self.output.is_stdout() {
            return Err(Error::new(
                ErrorKind::Usage,
                "the answers take standard output; give -o a file",
            ));
        }
        let (source, window) = (self.options.input.source(), self.options.window());
        let engine = with(engine, &[&self.options, &self.epsilon]);
        let file = self.output.file(&engine, &source)?;
        let last = engine.window_matching(&source, window, |answer| {
            self.output.form.print_line(&(&answer).into())
        })?;
        file.map_or(Ok(()), |file| file.write(last.table()))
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
        self.span.map_or(Window::Last(self.last.unwrap_or(NonZeroU64::MIN)), Window::Span)
    }
}

impl Setting for WindowOptions {
    fn set(&self, engine: Engine) -> Engine {
        engine.allow_late(self.allow_late).every(self.every)
    }
}
