//! Keyword arguments as the settings of the same names.

use std::fmt::Display;
use std::num::NonZeroU64;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use graphsketch_engine::formats::{Columns, DateOrder, Decimal, Delimiter, Format};
use graphsketch_engine::model::{ByteSize, Profile};
use graphsketch_engine::{Construction, Engine, Source};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::usage;
use crate::input::{self, LabelType};
use crate::session::Session;

/// An engine with its session, and the type that labels go back in.
#[derive(Clone)]
pub(crate) struct Context {
    pub(crate) session: Arc<Session>,
    pub(crate) engine: Engine,
    pub(crate) labels: LabelType,
}

impl Context {
    /// Sets the engine's options, and returns with the source that has the others.
    pub(crate) fn new(
        data: &Bound<'_, PyAny>,
        options: &Bound<'_, PyDict>,
        observer: Py<PyAny>,
    ) -> PyResult<(Self, Source)> {
        let ((session, mut engine), labels) = (Session::start(observer), LabelType::default());
        let mut source = input::source(data, &session.caller, &labels)?;
        for (name, value) in options.iter().filter(|(_, value)| !value.is_none()) {
            let option = Given { name: name.extract()?, value };
            match option.on_source(&source)? {
                Some(changed) => source = changed,
                None => engine = option.on_engine(engine)?,
            }
        }
        Ok((Self { session, engine, labels }, source))
    }

    /// A further source, whose options are all about reading.
    pub(crate) fn source(
        &self,
        data: &Bound<'_, PyAny>,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Source> {
        let mut source = input::source(data, &self.session.caller, &self.labels)?;
        for (name, value) in options.iter().filter(|(_, value)| !value.is_none()) {
            let option = Given { name: name.extract()?, value };
            source = option.on_source(&source)?.ok_or_else(|| option.unknown())?;
        }
        Ok(source)
    }
}

struct Given<'py> {
    name: String,
    value: Bound<'py, PyAny>,
}

impl<'py> Given<'py> {
    fn on_source(&self, source: &Source) -> PyResult<Option<Source>> {
        let source = source.clone();
        Ok(Some(match &*self.name {
            "format" => source.format(self.parsed::<Format>()?),
            "columns" => source.columns(self.parsed::<Columns>()?),
            "vertices" => source.vertices(self.get::<u32>()?),
            "labels" => source.labels(self.get::<PathBuf>()?),
            "header" => source.header(self.get::<bool>()?),
            "delimiter" => source.delimiter(self.parsed::<Delimiter>()?),
            "decimal" => source.decimal(self.parsed::<Decimal>()?),
            "source" => source.source(self.text()?),
            "target" => source.target(self.text()?),
            "weight" => source.weight(self.text()?),
            "time" => source.time(self.text()?),
            "op" => source.op(self.text()?),
            "missing" => source.missing(self.get::<Vec<String>>()?),
            "date_order" => source.date_order(self.parsed::<DateOrder>()?),
            "weight_at_least" => source.weight_at_least(self.get::<f64>()?),
            "weight_at_most" => source.weight_at_most(self.get::<f64>()?),
            "two_sided" => source.two_sided(self.get()?),
            "fold_labels" => source.fold_labels(self.get()?),
            "skip_bad_lines" => source.skip_bad_lines(self.get()?),
            "no_comments" => source.no_comments(self.get()?),
            "last_wins" => source.last_wins(self.get()?),
            _ => return Ok(None),
        }))
    }

    fn on_engine(&self, engine: Engine) -> PyResult<Engine> {
        Ok(match &*self.name {
            "method" => engine.method(self.parsed()?),
            "profile" => engine
                .profile(self.one_of([("tuned", Profile::Tuned), ("proven", Profile::Proven)])?),
            "seed" if self.text()? == "random" => engine.random_seed(),
            "seed" => engine.seed(self.get::<u64>()?),
            "failure_probability" => engine.failure_probability(self.get::<f64>()?),
            "epsilon" => engine.epsilon(self.get::<f64>()?),
            "expected_vertices" => engine.expected_vertices(self.get::<u32>()?),
            "expected_edges" => engine.expected_edges(self.get::<u64>()?),
            "sample_rate" => engine.sample_rate(self.get::<f64>()?),
            "k" => engine.k(self.get::<u32>()?),
            "weighted" => engine.weighted(self.get()?),
            "multigraph" => engine.multigraph(self.get()?),
            "maximum" => engine.maximum(self.get()?),
            "max_rank" => engine.max_rank(self.get::<u8>()?),
            "names" => engine.names(self.get()?),
            "like" => engine.like(self.get::<PathBuf>()?),
            "stretch" => engine.stretch(self.get::<u32>()?),
            "construction" => engine.construction(self.one_of([
                ("elkin", Construction::Elkin),
                ("feigenbaum", Construction::Feigenbaum),
            ])?),
            "no_deletions" => engine.no_deletions(self.get()?),
            "max_size" => engine.max_size(self.get::<u32>()?),
            "max_weight" => engine.max_weight(self.get::<u32>()?),
            "every" => engine.every(self.get::<NonZeroU64>()?),
            "allow_late" => engine.allow_late(self.get()?),
            "events" => engine.events(self.get()?),
            "from_start" => engine.from_start(self.get()?),
            "threads" => engine.threads(self.get::<usize>()?),
            "memory" => engine.memory(self.get().map(ByteSize::new).or_else(|_| self.parsed())?),
            "scratch" => engine.scratch(self.get::<PathBuf>()?),
            "direct_io" => engine.direct_io(self.get()?),
            "checkpoint" => engine.checkpoint(self.get::<PathBuf>()?),
            "checkpoint_every" => engine.checkpoint_every(
                Duration::try_from_secs_f64(self.get()?).map_err(|why| self.wrong(why))?,
            ),
            _ => return Err(self.unknown()),
        })
    }

    fn get<T: FromPyObjectOwned<'py>>(&self) -> PyResult<T> {
        self.value.extract::<T>().map_err(|error| self.wrong(error.into().value(self.value.py())))
    }

    fn text(&self) -> PyResult<String> {
        self.value.str()?.extract()
    }

    fn parsed<T: FromStr<Err: Display>>(&self) -> PyResult<T> {
        self.text()?.parse().map_err(|why| self.wrong(why))
    }

    fn one_of<T>(&self, choices: [(&str, T); 2]) -> PyResult<T> {
        let (text, expected) =
            (self.text()?, format!("expected {} or {}", choices[0].0, choices[1].0));
        let found = choices.into_iter().find(|choice| choice.0 == text);
        found.map(|choice| choice.1).ok_or_else(|| self.wrong(expected))
    }

    fn wrong(&self, why: impl Display) -> PyErr {
        usage(format!("invalid value {:?} for {}: {why}", self.value, self.name))
    }

    fn unknown(&self) -> PyErr {
        PyTypeError::new_err(format!("unexpected keyword argument '{}'", self.name))
    }
}
