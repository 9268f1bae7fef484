//! Live feeds and long jobs: events, and watches and clusters that resume.

mod checkpoints;
mod cluster;
mod events;
mod replay;

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use graphsketch::Seed;

use crate::sandbox::Sandbox;

/// Seeded random numbers below a bound.
fn dice(seed: u64) -> impl FnMut(usize) -> usize {
    let mut state = Seed::new(seed);
    move |bound| {
        state = state.derive(0);
        (state.get() % bound as u64) as usize
    }
}

#[track_caller]
fn wait_until(mut done: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(300);
    while !done() {
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// Copies in files that a release wrote. Never write them again: if a test of one fails, a change
/// has orphaned users' files.
fn copy_fixtures(folder: &str, sandbox: &Sandbox) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(folder);
    for file in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        sandbox.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
}
