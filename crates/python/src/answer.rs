//! One type for every answer.

use graphsketch_engine::{self as engine, Components, Error, ErrorKind};
use pyo3::prelude::*;
use serde::Serialize;

use crate::columns::label;
use crate::error::usage;
use crate::options::Context;
use crate::table::Table;

/// An answer whose figures have become JSON.
pub(crate) struct Found {
    json: String,
    rest: engine::Answer<()>,
    components: Option<engine::Answer<Components>>,
    pub(crate) html: Option<String>,
}

impl Found {
    pub(crate) fn of<T: Serialize>(answer: engine::Answer<T>) -> Result<Self, Error> {
        Ok(Self { json: json(&answer)?, rest: answer.map(drop), components: None, html: None })
    }

    /// Keeps what can look up a vertex.
    pub(crate) fn of_components(answer: engine::Answer<Components>) -> Result<Self, Error> {
        Ok(Self { components: Some(answer.clone()), ..Self::of(answer)? })
    }
}

pub(crate) fn json(value: &impl Serialize) -> Result<String, Error> {
    serde_json::to_string(value).map_err(|error| Error::new(ErrorKind::Input, error))
}

#[pyclass(frozen, module = "graphsketch._native")]
pub(crate) struct Answer {
    pub(crate) found: Found,
    pub(crate) context: Context,
}

#[pymethods]
impl Answer {
    fn json(&self) -> &str {
        &self.found.json
    }

    fn remarks(&self) -> Vec<String> {
        self.found.rest.remarks().to_vec()
    }

    fn html(&self) -> Option<&str> {
        self.found.html.as_deref()
    }

    fn table(&self, name: Option<&str>) -> Option<Table> {
        let answer = &self.found.rest;
        let table = name.map_or(Some(answer.table()), |name| answer.table_named(name))?;
        Some(Table { table: table.clone(), context: self.context.clone() })
    }

    fn component_of(&self, py: Python<'_>, vertex: &Bound<'_, PyAny>) -> PyResult<u32> {
        let found =
            self.found.components.as_ref().ok_or_else(|| usage("this answer has no components"))?;
        let vertex = label(vertex)?.unwrap_or_default();
        self.context.session.run_briefly(py, || found.component_of(vertex))
    }
}
