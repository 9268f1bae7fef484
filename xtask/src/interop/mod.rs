//! Checks files against other programs' readers and writers, in both directions.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::project;

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// A Python with the packages in xtask/src/interop/requirements.txt
    #[arg(long, value_name = "PROGRAM", default_value = "python3")]
    python: PathBuf,
    /// Leave the files in this folder
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let mut python = Command::new(&args.python);
    python.arg(project::root().join("xtask/src/interop/check.py")).arg(project::binary()?);
    project::succeed(python.arg(args.keep.as_deref().unwrap_or(scratch.path())))
        .context("the check needs `pip install -r xtask/src/interop/requirements.txt`")
}
