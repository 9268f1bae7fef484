//! The options that say where an answer goes.

use std::path::{Path, PathBuf};

use graphsketch::engine::{self, Engine, Error, Source};
use serde::Serialize;

use crate::answer::{self, Answer};
use crate::console;

type Result<T> = std::result::Result<T, Error>;

/// For a command whose answer has no bulky part.
#[derive(clap::Args)]
pub(crate) struct Json {
    /// Print the answer as JSON
    #[arg(long, help_heading = "Output")]
    pub(crate) json: bool,
}

impl Json {
    pub(crate) fn print(&self, answer: &Answer) -> Result<()> {
        answer::print(&answer.text(self.json))
    }

    /// Prints one of a series of answers, on one line.
    pub(crate) fn print_line(&self, answer: &Answer) -> Result<()> {
        answer::print(&answer.line(self.json))
    }
}

/// For a command whose answer has one.
#[derive(clap::Args)]
pub(crate) struct Output {
    /// Write the bulky part of the answer to this file, or with `-` to standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub(crate) output: Option<PathBuf>,
    /// Name the columns in the first row of -o; .parquet and .jsonl files always have names
    #[arg(long, help_heading = "Output")]
    pub(crate) output_header: bool,
    #[command(flatten)]
    pub(crate) form: Json,
}

/// Further tables of an answer, each with the path that its flag gave, if any.
pub(crate) type Named<'a> = [(&'a str, &'a Option<PathBuf>)];

impl Output {
    /// Checks the places to write, asks, writes the answer's tables, and prints it.
    pub(crate) fn deliver<T: Serialize>(
        &self,
        engine: &Engine,
        source: &Source,
        named: &Named<'_>,
        ask: impl FnOnce(&Engine, &Source) -> Result<engine::Answer<T>>,
    ) -> Result<()> {
        let outcome = self.files(engine, source, named).and_then(|files| {
            let answer = ask(engine, source)?;
            if engine.is_leader() {
                self.hand_over((&answer).into(), &answer.map(drop), files)
            } else {
                Ok(())
            }
        });
        engine.finish(outcome)
    }

    /// The file of `-o`, if this process is to write one. Ask before reading the input.
    pub(crate) fn file(&self, engine: &Engine, source: &Source) -> Result<Option<engine::Output>> {
        self.place(engine, source, &self.output)
    }

    pub(crate) fn is_stdout(&self) -> bool {
        self.output.as_deref().is_some_and(|path| path == "-" || path == Path::new("/dev/stdout"))
    }

    /// Prints the answer: on standard error if the bulky part took standard output.
    pub(crate) fn print(&self, answer: &Answer) -> Result<()> {
        if !self.is_stdout() {
            return self.form.print(answer);
        }
        let say = if self.form.json { console::say } else { console::note };
        say(answer.text(self.form.json));
        Ok(())
    }

    fn files<'a>(&self, engine: &Engine, source: &Source, named: &Named<'a>) -> Result<Files<'a>> {
        let mut files = Files { first: self.file(engine, source)?, named: Vec::new() };
        for &(name, path) in named {
            if let Some(file) = self.place(engine, source, path)? {
                files.named.push((name, file.apart_from(files.first.as_ref())?));
            }
        }
        Ok(files)
    }

    fn place(
        &self,
        engine: &Engine,
        source: &Source,
        path: &Option<PathBuf>,
    ) -> Result<Option<engine::Output>> {
        let engine = engine.clone().output_header(self.output_header);
        path.as_ref()
            .filter(|_| engine.is_leader())
            .map(|path| engine.output(path, source))
            .transpose()
    }

    fn hand_over(
        &self,
        shown: Answer,
        answer: &engine::Answer<()>,
        files: Files<'_>,
    ) -> Result<()> {
        for (name, file) in files.named {
            answer.table_named(name).map(|table| file.write(table)).transpose()?;
        }
        let Some(file) = files.first else { return self.print(&shown) };
        // The figures stand even where the rows cannot be had.
        if let Err(error) = answer.table().check() {
            return self.print(&shown).and(Err(error));
        }
        file.write(answer.table())?;
        self.print(&shown)
    }
}

struct Files<'a> {
    first: Option<engine::Output>,
    named: Vec<(&'a str, engine::Output)>,
}
