//! The `sketch info` command.

use std::path::PathBuf;

use graphsketch::engine::{Engine, Error};

use crate::answer::Answer;
use crate::options::output::Json;

/// Check saved sketches against their checksums, and describe them
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch sketch info week.gsk")]
pub(crate) struct Args {
    /// Saved sketches or checkpoints; `-` reads one from standard input
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    form: Json,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        self.files
            .iter()
            .try_for_each(|path| self.form.print(&Answer::from(engine.sketch_info(path)?)))
    }
}
