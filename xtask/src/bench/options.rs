use std::path::PathBuf;
use std::sync::Mutex;

use anyhow::Result;

use crate::streams::{self, Stream};

/// What every suite takes.
#[derive(clap::Args)]
#[group(id = "shared")]
pub(crate) struct Options {
    /// GraphZeppelin's process_stream, to run beside ours
    #[arg(long, global = true, value_name = "PROCESS_STREAM")]
    pub(crate) peer: Option<PathBuf>,
    /// A Python that has NetworKit, to run beside ours on text
    #[arg(long, global = true, value_name = "PYTHON")]
    pub(crate) python: Option<PathBuf>,
    /// The graphsketch binary of an earlier release, to run beside ours
    #[arg(long, global = true, value_name = "GRAPHSKETCH")]
    pub(crate) baseline: Option<PathBuf>,
    /// A folder whose dense.bin, large.bin, sparse.bin and wide.bin, of three components each,
    /// replace the generated ones
    #[arg(long, global = true, value_name = "DIR")]
    pub(crate) data: Option<PathBuf>,
    /// Run only these cases
    #[arg(long, global = true, value_name = "CASE", value_delimiter = ',')]
    pub(crate) only: Vec<String>,
    /// Run each program this many times, and report the run of median time
    #[arg(long, global = true, default_value = "1", value_name = "N")]
    pub(crate) runs: std::num::NonZeroUsize,
    /// Use small streams and leave docs/ alone, to try the benchmark out
    #[arg(long, global = true)]
    pub(crate) quick: bool,
    #[arg(skip)]
    offered: Mutex<Vec<String>>,
}

/// The components of the dense, sparse and wide streams.
const BLOCKS: u64 = 3;

impl Options {
    /// Whether `--only` lets this case run.
    pub(crate) fn wants(&self, case: &str) -> bool {
        self.offered.lock().expect("no holder panics").push(case.to_owned());
        self.only.is_empty() || self.only.iter().any(|wanted| wanted == case)
    }

    /// Every case that [`Self::wants`] was asked about.
    pub(super) fn cases_offered(&self) -> Vec<String> {
        self.offered.lock().expect("no holder panics").clone()
    }

    /// 200 million updates on 2^15 vertices.
    pub(crate) fn dense(&self) -> Result<Stream> {
        self.given("dense.bin").unwrap_or_else(|| self.planted(15, 200_000_000, ""))
    }

    /// 400 million updates on 2^17 vertices.
    pub(crate) fn large(&self) -> Result<Stream> {
        self.given("large.bin").unwrap_or_else(|| self.planted(17, 400_000_000, ""))
    }

    /// 4 million updates on 2^18 vertices.
    pub(crate) fn sparse(&self) -> Result<Stream> {
        self.given("sparse.bin").unwrap_or_else(|| self.planted(18, 4_000_000, ""))
    }

    /// 60 million updates on 2^22 vertices, which is about the density of a real graph.
    pub(crate) fn wide(&self) -> Result<Stream> {
        self.given("wide.bin").unwrap_or_else(|| self.planted(22, 60_000_000, ""))
    }

    /// A binary stream of three planted blocks, in which a third of the updates are churn.
    pub(crate) fn planted(&self, scale: u32, updates: u64, flags: &str) -> Result<Stream> {
        let (scale, updates) = self.scaled(scale, updates);
        let vertices = 1u64 << scale;
        let edges = (updates * 2 / 3).max(2 * vertices);
        let size = format!("--vertices {vertices} --blocks {BLOCKS} --edges {edges}");
        streams::generate(&format!("planted {size} --churn 0.25 {flags}"), "bin")
    }

    /// Under `--quick`, a sixteenth of the vertices at the same density.
    pub(crate) fn scaled(&self, scale: u32, updates: u64) -> (u32, u64) {
        if self.quick { (scale - 4, updates >> 8) } else { (scale, updates) }
    }

    fn given(&self, name: &str) -> Option<Result<Stream>> {
        let path = self.data.as_ref()?.join(name);
        (path.exists() && !self.quick).then(|| Stream::binary(&path, BLOCKS))
    }
}
