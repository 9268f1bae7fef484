//! The engine's monitor, which answers between updates.

use std::path::PathBuf;
use std::sync::Mutex;

use graphsketch_engine as engine;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::options::Context;
use crate::session::lock;
use crate::sketch::labels;

#[pyclass(frozen, module = "graphsketch._native")]
pub(crate) struct Monitor {
    monitor: Mutex<engine::Monitor>,
    context: Context,
}

#[pymethods]
impl Monitor {
    /// Starts from `data`, unless `saved` is the bytes of a monitor.
    #[new]
    fn new(
        data: &Bound<'_, PyAny>,
        saved: Option<&[u8]>,
        options: &Bound<'_, PyDict>,
        observer: Py<PyAny>,
    ) -> PyResult<Self> {
        let (context, source) = Context::new(data, options, observer)?;
        let monitor = context.session.run(data.py(), || match saved {
            Some(bytes) => context.engine.monitor_from_bytes(bytes.to_vec()),
            None => context.engine.monitor(&source),
        })?;
        Ok(Self { monitor: Mutex::new(monitor), context })
    }

    fn apply(&self, py: Python<'_>, insert: bool, ends: [Bound<'_, PyAny>; 2]) -> PyResult<()> {
        let ends = labels(&self.context, &ends)?;
        self.context.session.run_briefly(py, || {
            let (mut monitor, u, v) = (lock(&self.monitor), &ends[0], &ends[1]);
            if insert { monitor.insert(u, v) } else { monitor.delete(u, v) }
        })
    }

    fn update(&self, data: &Bound<'_, PyAny>, options: &Bound<'_, PyDict>) -> PyResult<()> {
        let source = self.context.source(data, options)?;
        self.context.session.run(data.py(), || lock(&self.monitor).update(&source))
    }

    fn connected(&self, py: Python<'_>, ends: [Bound<'_, PyAny>; 2]) -> PyResult<bool> {
        let ends = labels(&self.context, &ends)?;
        self.context.session.run_briefly(py, || lock(&self.monitor).connected(&ends[0], &ends[1]))
    }

    fn count(&self, py: Python<'_>) -> PyResult<usize> {
        self.context.session.run_briefly(py, || lock(&self.monitor).components())
    }

    fn updates(&self, py: Python<'_>) -> PyResult<u64> {
        self.context.session.run_briefly(py, || Ok(lock(&self.monitor).updates()))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.context.session.run(py, || lock(&self.monitor).save(path).map(drop))
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &self.context.session.run(py, || lock(&self.monitor).to_bytes())?))
    }
}
