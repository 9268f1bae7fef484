//! Holds the manual to the binary: its examples must run, and its reference must be current.

mod examples;
mod first_program;
mod reference;

use std::path::{Path, PathBuf};
use std::process::Command;

const BINARY: &str = env!("CARGO_BIN_EXE_graphsketch");

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The help of a command, unless these arguments are no command or have an unknown flag.
fn help(arguments: &[&str]) -> Result<String, String> {
    let output = Command::new(BINARY).args(arguments).arg("--help").output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}
