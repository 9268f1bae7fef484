use clap::CommandFactory;

use graphsketch::engine::Error;

use crate::{Cli, answer};

/// Print a script that completes commands and options in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch completions bash > ~/.local/share/bash-completion/completions/graphsketch")]
pub(crate) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Error> {
        // clap_complete panics on a failed write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "graphsketch", &mut script);
        answer::print(String::from_utf8_lossy(&script).trim_end())
    }
}
