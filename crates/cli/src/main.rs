//! The `graphsketch` command: it turns arguments into a call of the engine, and prints the answer.

mod answer;
mod commands;
mod console;
mod options;

use std::process::ExitCode;

use clap::Parser;
use graphsketch::engine::{Engine, Error, ErrorKind};

use crate::commands::Command;

/// Answers questions about a graph from a stream of edge insertions and deletions.
#[derive(Parser)]
#[command(name = "graphsketch", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Work on at most this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "Running")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print only warnings and errors on standard error
    #[arg(short, long, global = true, help_heading = "Running")]
    quiet: bool,
    /// Tell the peak memory with every answer, and in JSON too [default: from 32 MiB, not in JSON]
    #[arg(long, global = true, help_heading = "Running")]
    peak_memory: bool,
}

const AFTER_HELP: &str = "\
Examples:
  graphsketch summary links.txt
  graphsketch components links.txt

In an edge list, `u v` or `+ u v` inserts an edge and `- u v` deletes it.
Exit codes: 0 answered, 1 bad input or failed I/O, 2 bad usage, 3 undecided.";

fn main() -> ExitCode {
    let cli = Cli::parse();
    console::start(cli.quiet);
    answer::always_tell_peak(cli.peak_memory);
    let engine = Engine::default().owns_process(true).on_event(console::show);
    match start_threads(cli.threads).and_then(|()| rayon::scope(|_| cli.command.run(engine))) {
        Ok(()) => {
            console::timing();
            ExitCode::SUCCESS
        }
        Err(error) => console::report(&error).into(),
    }
}

/// The main thread joins the pool, so that `--threads 1` starts no other.
fn start_threads(threads: Option<u16>) -> Result<(), Error> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .use_current_thread()
        .build_global()
        .map_err(|error| {
            Error::new(ErrorKind::Input, format!("cannot start threads: {error}; lower --threads"))
        })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    fn check_examples(command: &clap::Command, path: &str) {
        for inner in command.get_subcommands() {
            check_examples(inner, &format!("{path} {}", inner.get_name()));
        }
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        let stages = help.lines().filter(|line| line.starts_with("  ")).flat_map(|l| l.split('|'));
        let examples: Vec<_> =
            stages.map(str::trim).filter(|stage| stage.starts_with("graphsketch ")).collect();
        let shown = examples.iter().any(|example| example.starts_with(path));
        assert!(shown || command.has_subcommands(), "`{path} --help` has no example");
        for example in examples {
            let words = example.split_whitespace().take_while(|w| !["<", ">", "#"].contains(w));
            if let Err(error) = Cli::try_parse_from(words) {
                panic!("the example `{example}` does not parse: {error}");
            }
        }
    }

    #[test]
    fn every_command_has_an_example_that_parses() {
        Cli::command().debug_assert();
        check_examples(&Cli::command(), "graphsketch");
    }
}
