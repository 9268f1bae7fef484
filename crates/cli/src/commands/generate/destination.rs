//! Where a generated stream and its answer go.

use std::path::PathBuf;

use graphsketch::engine::{Conversion, Engine, Error, StreamShape};
use graphsketch::formats::Format;
use graphsketch::{Guarantee, Stats, WeightedUpdate};

use crate::answer::Answer;
use crate::options::input::format_parser;
use crate::options::output::{Json, Output};

/// Where a generated stream and its answer go.
#[derive(clap::Args)]
pub(crate) struct Destination {
    /// Write the stream to this file, or with `-` to standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: PathBuf,
    /// The format to write [default: from the name: .bin is zeppelin, .txt an edge list]
    #[arg(long, value_name = "F", value_parser = format_parser(), help_heading = "Output")]
    format: Option<Format>,
    /// Write what the format's own tools expect: CSV without a comment, `p sp` in a .gr file
    #[arg(long, help_heading = "Output")]
    portable: bool,
    #[command(flatten)]
    form: Json,
}

impl Destination {
    fn format(&self) -> Format {
        self.format.unwrap_or_else(|| Format::for_output(&self.output))
    }

    /// Whether the format asked for keeps the stream's order, direction, repeats and deletions.
    pub(super) fn holds_stream(&self) -> bool {
        self.format().holds_stream()
    }

    /// Writes the stream, and starts its answer.
    pub(super) fn write(
        &self,
        engine: &Engine,
        shape: StreamShape,
        mut stream: impl Iterator<Item = WeightedUpdate>,
    ) -> Result<Answer, Error> {
        let destination = Conversion::new(&self.output).to(self.format).portable(self.portable);
        engine.generate(&mut stream, shape, &destination)?;
        Ok(Answer::new(
            Guarantee::Exact,
            "generated",
            Stats::new(shape.vertices.into(), shape.updates, 0),
        ))
    }

    pub(super) fn print(self, answer: &Answer) -> Result<(), Error> {
        Output { output: Some(self.output), output_header: false, form: self.form }.print(answer)
    }
}
