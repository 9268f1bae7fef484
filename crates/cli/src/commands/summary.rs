//! The `summary` command.

use std::path::PathBuf;

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::Seeded;
use crate::options::input::InputOptions;
use crate::options::output::Json;
use crate::options::setting::Setting;

/// Take a first look at a graph: its edges, components, degrees and triangles, from one reading
///
/// Beyond 390,000 edges some figures are estimates, and `estimated` names them.
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch summary links.txt --html links.html")]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    seed: Seeded,
    /// Write a web page with the figures, the hubs, the largest components and plots
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    html: Option<PathBuf>,
    #[command(flatten)]
    json: Json,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let (engine, source) = (self.seed.set(engine), self.input.source());
        let page = self.html.map(|path| engine.output(path, &source)).transpose()?;
        let takes_stdout = page.as_ref().is_some_and(|page| page.is_stdout());
        let answer = engine.summary(&source)?;
        page.map(|page| answer.write_html(page)).transpose()?;
        if takes_stdout { Ok(()) } else { self.json.print(&(&answer).into()) }
    }
}
