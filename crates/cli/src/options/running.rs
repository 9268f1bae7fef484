//! The options that say where a sketch is kept: within a budget, with checkpoints, or on a cluster.

use std::path::PathBuf;
use std::time::Duration;

use graphsketch::ByteSize;
use graphsketch::engine::{Engine, Peers};

use super::setting::Setting;

#[derive(clap::Args)]
pub(crate) struct Memory {
    /// A cap on resident memory, such as 64MiB; what does not fit goes to disk
    #[arg(long, value_name = "SIZE", help_heading = "Running")]
    memory: Option<ByteSize>,
    /// The folder for what does not fit [default: the system's temporary folder]
    #[arg(long, value_name = "DIR", requires = "memory", help_heading = "Running")]
    scratch: Option<PathBuf>,
    /// Read and write that folder past the system's page cache
    #[arg(long, requires = "memory", help_heading = "Running")]
    direct_io: bool,
}

impl Setting for Memory {
    fn set(&self, engine: Engine) -> Engine {
        engine.memory(self.memory).scratch(self.scratch.clone()).direct_io(self.direct_io)
    }
}

#[derive(clap::Args)]
pub(crate) struct Checkpointing {
    /// Save progress in this file, from which the same command resumes; it is removed at the end
    #[arg(long, value_name = "FILE", help_heading = "Running")]
    checkpoint: Option<PathBuf>,
    /// The time between checkpoints [default: 30, or ten times what the last one took]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "checkpoint")]
    #[arg(help_heading = "Running")]
    checkpoint_every: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, 0 or more")
}

impl Checkpointing {
    pub(crate) fn is_on(&self) -> bool {
        self.checkpoint.is_some()
    }
}

impl Setting for Checkpointing {
    fn set(&self, engine: Engine) -> Engine {
        engine.checkpoint(self.checkpoint.clone()).checkpoint_every(self.checkpoint_every)
    }
}

#[derive(clap::Args)]
pub(crate) struct Cluster {
    /// Run as one process of a cluster, whose addresses this file lists: one HOST:PORT a line
    #[arg(long, value_name = "FILE", requires_all = ["rank", "token_file"])]
    #[arg(conflicts_with = "memory", help_heading = "Cluster")]
    hosts: Option<PathBuf>,
    /// This process's place in the list, from 0; rank 0 prints the answer
    #[arg(long, value_name = "I", requires = "hosts", help_heading = "Cluster")]
    rank: Option<usize>,
    /// A file with the secret that the processes share, of 16 bytes or more
    #[arg(long, value_name = "FILE", requires = "hosts", help_heading = "Cluster")]
    token_file: Option<PathBuf>,
    /// How long to wait for a process to join, or for a sign of life from it [default: 20]
    #[arg(long, value_name = "SECONDS", requires = "hosts", help_heading = "Cluster")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=86_400))]
    peer_timeout: Option<u64>,
}

impl Setting for Cluster {
    fn set(&self, engine: Engine) -> Engine {
        let Self { hosts: Some(hosts), rank: Some(rank), token_file: Some(token), .. } = self
        else {
            return engine;
        };
        engine.peers(
            Peers::new(hosts, *rank, token).timeout(self.peer_timeout.map(Duration::from_secs)),
        )
    }
}
