//! Checks that a stranger can install the Python package in each of four ways.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::project::{root, succeed};

pub(super) fn check(outside: &Path, debug: bool) -> Result<()> {
    let (package, built) = (root().join("crates/python"), outside.join("dist"));
    let profile = if debug { "dev" } else { "release" };
    let with_build_settings = |mut command: Command| {
        command.env("CARGO_TARGET_DIR", root().join("target/release-check"));
        command.env("MATURIN_PEP517_ARGS", format!("--profile {profile}"));
        command
    };
    let tools = environment(&outside.join("tools"))?;
    succeed(Command::new(tools.join("pip")).args(["install", "--quiet", "maturin"]))?;
    for arguments in [&["build", "--profile", profile][..], &["sdist"]] {
        let mut maturin = with_build_settings(Command::new(tools.join("maturin")));
        succeed(maturin.args(arguments).arg("--out").arg(&built).current_dir(&package))?;
    }
    let git = format!("git+file://{}#subdirectory=crates/python", root().display());
    let ways: [(&str, OsString); 4] = [
        ("folder", package.clone().into()),
        ("wheel", ending_in(&built, "whl")?.into()),
        ("source-package", ending_in(&built, "gz")?.into()),
        ("git", git.into()),
    ];
    for (way, requirement) in ways {
        let place = outside.join(format!("python-from-{way}"));
        let programs = environment(&place)?;
        let mut pip = with_build_settings(Command::new(programs.join("pip")));
        succeed(pip.args(["install", "--quiet", "--no-cache-dir"]).arg(requirement))?;
        let mut example = Command::new(programs.join("python"));
        succeed(example.arg(package.join("examples/matches.py")).current_dir(&place))?;
        println!("Python from the {way}: the example runs");
    }
    Ok(())
}

/// Makes a virtual environment, and returns the folder of its programs.
fn environment(place: &Path) -> Result<PathBuf> {
    succeed(Command::new("python3").args(["-m", "venv"]).arg(place))?;
    Ok(place.join("bin"))
}

fn ending_in(folder: &Path, extension: &str) -> Result<PathBuf> {
    let mut paths = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let found = paths.find(|path| path.extension().is_some_and(|it| it == extension));
    found.with_context(|| format!("maturin made no .{extension} file"))
}
