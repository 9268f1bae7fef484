//! The watch benchmarks.

mod agreement;
mod growth;
mod latency;
mod peer;
mod streams;
mod undecided;

use std::path::PathBuf;

use anyhow::Result;

use super::Options;

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// A folder with the haggle and digg streams, to run and check them too
    #[arg(long, value_name = "DIR")]
    graphs: Option<PathBuf>,
    /// Be the exact peer, on this file
    #[arg(long, hide = true)]
    answer_exactly: Option<PathBuf>,
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    if let Some(script) = &args.answer_exactly {
        return peer::answer(script);
    }
    if options.wants("watch-growth") {
        growth::run(options)?;
    }
    if options.wants("watch-peer") {
        peer::run(args.graphs.as_deref(), options)?;
    }
    if options.wants("watch-agreement") {
        agreement::run(args.graphs.as_deref())?;
    }
    if options.wants("watch-undecided") {
        undecided::run(options.quick)?;
    }
    latency::run(options)
}
