//! Standard error: notes, warnings, progress and timing. A failed write there is ignored.

use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

use graphsketch::engine::{Error, ErrorKind, Event};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// When the command started, unless it is to be quiet.
static CHATTY_SINCE: OnceLock<Instant> = OnceLock::new();

/// The bar of the pass or the writing that is under way.
static PROGRESS: Mutex<Option<ProgressBar>> = Mutex::new(None);

pub(crate) fn start(quiet: bool) {
    if !quiet {
        CHATTY_SINCE.get_or_init(Instant::now);
    }
}

/// Says something that `--quiet` hides.
pub(crate) fn note(text: impl Display) {
    if CHATTY_SINCE.get().is_some() {
        say(text);
    }
}

pub(crate) fn say(text: impl Display) {
    let write = || _ = stderr().write_all(format!("{text}\n").as_bytes());
    with_progress(|bar| bar.as_ref().map_or_else(write, |bar| bar.suspend(write)));
}

/// Shows what the engine tells while it works. Warnings appear even under `--quiet`.
pub(crate) fn show(event: Event<'_>) {
    match event {
        Event::Note(text) => note(text),
        Event::Warning(text) => say(format_args!("warning: {text}")),
        Event::Reading { pass, bytes, total, .. } => {
            let template = match total {
                Some(_) => "{prefix}{wide_bar} {binary_bytes}/{binary_total_bytes}, {eta} left",
                None => "{prefix}{spinner} {binary_bytes}, {binary_bytes_per_sec}",
            };
            let prefix = || if pass > 1 { format!("pass {pass} ") } else { String::new() };
            advance(bytes, || new_bar(total, template).with_prefix(prefix()));
        }
        Event::Writing { updates, total, .. } => {
            let template = "{wide_bar} {human_pos}/{human_len} updates, {eta} left";
            advance(updates, || new_bar(Some(total), template));
        }
        Event::Done => with_progress(|bar| *bar = None),
        Event::Stranded(error) => std::process::exit(report(error).into()),
        _ => {}
    }
}

/// Says why the command failed, and returns its exit code.
pub(crate) fn report(error: &Error) -> u8 {
    let code = match error.kind() {
        // Whoever read our output has stopped, as `head` does. That is no error.
        ErrorKind::ClosedPipe => return 0,
        ErrorKind::Usage => 2,
        ErrorKind::Undecided => 3,
        _ => 1,
    };
    say(format_args!("error: {error}"));
    code
}

/// Tells someone who has waited at a terminal how long it was.
pub(crate) fn timing() {
    let elapsed = CHATTY_SINCE.get().map(|start| start.elapsed().as_secs_f64());
    if let Some(seconds) = elapsed.filter(|&seconds| seconds >= 1.0 && stderr().is_terminal()) {
        say(format_args!("took {seconds:.1} s"));
    }
}

fn with_progress(change: impl FnOnce(&mut Option<ProgressBar>)) {
    change(&mut PROGRESS.lock().unwrap_or_else(PoisonError::into_inner));
}

fn advance(position: u64, start: impl FnOnce() -> ProgressBar) {
    if CHATTY_SINCE.get().is_some() {
        with_progress(|bar| bar.get_or_insert_with(start).set_position(position));
    }
}

/// A bar that is drawn only on a terminal, and cleared when dropped.
fn new_bar(total: Option<u64>, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates above are valid");
    let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new);
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}
