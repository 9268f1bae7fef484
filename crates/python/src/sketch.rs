//! The engine's sketch with labels.

use std::path::PathBuf;
use std::sync::Mutex;

use graphsketch_engine::model::Op;
use graphsketch_engine::{self as engine, Error, NameBy, Purpose};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString};

use crate::answer::{Answer, Found, json};
use crate::columns::label;
use crate::error::{InputError, usage};
use crate::options::Context;
use crate::questions::pairs;
use crate::session::lock;

#[pyclass(frozen, module = "graphsketch._native")]
pub(crate) struct Sketch {
    sketch: Mutex<engine::Sketch>,
    context: Context,
}

#[pymethods]
impl Sketch {
    /// Reads `data` into a new sketch, unless `saved` is the bytes of one.
    #[new]
    fn new(
        purpose: Option<&str>,
        data: &Bound<'_, PyAny>,
        saved: Option<&[u8]>,
        options: &Bound<'_, PyDict>,
        observer: Py<PyAny>,
    ) -> PyResult<Self> {
        let (context, source) = Context::new(data, options, observer)?;
        let purpose = purpose.map(str::parse::<Purpose>).transpose().map_err(usage)?;
        let sketch = context.session.run(data.py(), || match saved {
            Some(bytes) => context.engine.load_bytes(bytes.to_vec()),
            None => context.engine.sketch(&source, purpose),
        })?;
        Ok(Self { sketch: Mutex::new(sketch), context })
    }

    fn apply(
        &self,
        py: Python<'_>,
        insert: bool,
        ends: Vec<Bound<'_, PyAny>>,
        weight: f64,
    ) -> PyResult<()> {
        let ends = labels(&self.context, &ends)?;
        let (op, ends): (_, Vec<_>) =
            (if insert { Op::Insert } else { Op::Delete }, ends.iter().map(|it| &**it).collect());
        self.context.session.run_briefly(py, || lock(&self.sketch).apply(op, &ends, weight))
    }

    fn update(&self, data: &Bound<'_, PyAny>, options: &Bound<'_, PyDict>) -> PyResult<()> {
        let source = self.context.source(data, options)?;
        self.run(data.py(), |sketch| sketch.update(&source))
    }

    fn merge(&self, py: Python<'_>, other: &Self) -> PyResult<()> {
        // Through a copy, so that only one sketch is locked at a time.
        let bytes = other.run(py, engine::Sketch::to_bytes)?;
        self.run(py, |sketch| sketch.merge(&mut self.context.engine.load_bytes(bytes)?))?;
        other.context.labels.get().inspect(|seen| self.context.labels.saw(seen));
        Ok(())
    }

    fn ask(
        &self,
        py: Python<'_>,
        name: &str,
        argument: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Answer> {
        let purpose: Purpose = name.parse().map_err(usage)?;
        let argument = argument.as_ref();
        let pairs = argument.filter(|_| purpose == Purpose::Stcut).map(pairs).transpose()?;
        let naming =
            argument.filter(|_| purpose == Purpose::Components).map(|it| it.extract::<String>());
        let naming =
            naming.transpose()?.map_or(Ok(NameBy::Number), |it| it.parse()).map_err(usage)?;
        let found = self.run(py, |sketch| match (purpose, pairs) {
            (_, Some(pairs)) => Found::of(sketch.stcut(&pairs)?),
            (Purpose::Forest, _) => Found::of(sketch.forest()?),
            (Purpose::Bipartite, _) => Found::of(sketch.bipartite()?),
            (Purpose::Skeleton, _) => Found::of(sketch.skeleton()?),
            (Purpose::Connectivity, _) => Found::of(sketch.connectivity()?),
            (Purpose::Mincut, _) => Found::of(sketch.mincut()?),
            (Purpose::Sparsify | Purpose::Stcut, _) => Found::of(sketch.sparsify()?),
            (Purpose::Mst, _) => Found::of(sketch.mst()?),
            (Purpose::Densest, _) => Found::of(sketch.densest()?),
            _ => Found::of_components(sketch.components()?.name_by(naming)?),
        })?;
        Ok(Answer { found, context: self.context.clone() })
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.run(py, |sketch| sketch.save(path).map(drop))
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &self.run(py, engine::Sketch::to_bytes)?))
    }

    fn info(&self, py: Python<'_>) -> PyResult<String> {
        self.run(py, |sketch| json(&sketch.info()?))
    }

    /// The name of the first question that it answers, and its count of updates.
    fn brief(&self, py: Python<'_>) -> PyResult<(&'static str, u64)> {
        self.context.session.run_briefly(py, || {
            let sketch = lock(&self.sketch);
            Ok((sketch.purposes().first().map_or("", |purpose| purpose.name()), sketch.updates()))
        })
    }

    /// The Arrow type that its labels came in. It is not in the saved form, so a pickle carries it.
    #[getter]
    fn label_type(&self) -> String {
        self.context.labels.get().map(|seen| seen.to_string()).unwrap_or_default()
    }

    #[setter]
    fn set_label_type(&self, name: &str) {
        self.context.labels.saw_named(name);
    }
}

impl Sketch {
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut engine::Sketch) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        self.context.session.run(py, || work(&mut lock(&self.sketch)))
    }
}

/// The labels of an edge's ends.
pub(crate) fn labels(context: &Context, ends: &[Bound<'_, PyAny>]) -> PyResult<Vec<String>> {
    let text = |end: &Bound<'_, PyAny>| {
        context.labels.saw_named(if end.is_instance_of::<PyString>() { "Utf8" } else { "Int64" });
        label(end)?.ok_or_else(|| InputError::new_err(format!("{end:?} is no vertex")))
    };
    ends.iter().map(text).collect()
}
