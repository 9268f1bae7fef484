//! Python's data as a source.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::DataType;
use graphsketch_engine::Source;
use graphsketch_engine::formats::{ColumnBatch, Input, Values};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyIterator};

use crate::session::{Caller, lock};
use crate::{arrow, columns};

/// The rows that are converted at a time, so that memory does not follow the frame's own batches.
const ROWS: usize = 1 << 18;

/// The type that the ends came in, so that labels go back in it. It is unknown for files.
#[derive(Clone, Default)]
pub(crate) struct LabelType(Arc<Mutex<Option<DataType>>>);

impl LabelType {
    pub(crate) fn get(&self) -> Option<DataType> {
        lock(&self.0).clone()
    }

    /// Two integer types make the widest one, and text with anything makes text.
    pub(crate) fn saw(&self, seen: &DataType) {
        let seen = match seen {
            DataType::Dictionary(_, values) => return self.saw(values),
            DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => DataType::LargeUtf8,
            integer if integer.is_integer() => integer.clone(),
            _ => return,
        };
        let mut known = lock(&self.0);
        *known = Some(match known.take() {
            Some(known) if known != seen && known.is_integer() && seen.is_integer() => {
                DataType::Int64
            }
            Some(known) if known != seen => DataType::LargeUtf8,
            _ => seen,
        });
    }

    /// The same for a type by its name in `_input.py`.
    pub(crate) fn saw_named(&self, name: &str) {
        name.parse().iter().for_each(|seen| self.saw(seen));
    }
}

/// The source for what `_input.prepare` returned: a list of paths, or a `Feed`.
pub(crate) fn source(
    data: &Bound<'_, PyAny>,
    caller: &Caller,
    labels: &LabelType,
) -> PyResult<Source> {
    if let Ok(paths) = data.extract::<Vec<PathBuf>>() {
        return Ok(Source::paths(paths));
    }
    let (name, again): (String, bool) =
        (data.getattr("name")?.extract()?, data.getattr("again")?.extract()?);
    let (feed, caller, labels) = (Arc::new(data.clone().unbind()), caller.clone(), labels.clone());
    let open = move || {
        let (feed, caller, labels) = (feed.clone(), caller.clone(), labels.clone());
        Input::batches(name.clone(), Batches { feed, caller, labels, open: None })
    };
    Ok(if again { Source::replay(open) } else { Source::input(open()) })
}

/// One reading of a `Feed`.
struct Batches {
    feed: Arc<Py<PyAny>>,
    caller: Caller,
    labels: LabelType,
    open: Option<Open>,
}

/// The two ends, and then the operations, weights and times where the data has them.
type Roles<T> = [Option<T>; 5];

enum Open {
    Arrow {
        stream: Arc<Mutex<RecordBatchStreamReader>>,
        places: Roles<usize>,
        rest: Option<RecordBatch>,
    },
    Chunks(Arc<Py<PyIterator>>),
}

impl Iterator for Batches {
    type Item = io::Result<ColumnBatch>;

    fn next(&mut self) -> Option<Self::Item> {
        let roles = self.pull().transpose()?;
        Some(roles.and_then(|[source, target, ops, weights, times]| {
            let (source, target) =
                source.zip(target).ok_or_else(|| invalid("it has no two ends"))?;
            Ok(ColumnBatch::new(source, target).ops(ops).weights(weights).times(times))
        }))
    }
}

impl Batches {
    fn pull(&mut self) -> io::Result<Option<Roles<Values>>> {
        let (feed, labels) = (self.feed.clone(), self.labels.clone());
        let open = match &mut self.open {
            Some(open) => open,
            none => none
                .insert(self.caller.call(move |py| open(feed.bind(py))).map_err(io::Error::other)?),
        };
        match open {
            Open::Chunks(chunks) => {
                let chunks = chunks.clone();
                self.caller
                    .call(move |py| next_chunk(chunks.bind(py).clone(), &labels))
                    .map_err(io::Error::other)
            }
            Open::Arrow { stream, places, rest } => {
                let stream = stream.clone();
                // A stream may be backed by a Python generator.
                let next = || self.caller.call(move |py| Ok(py.detach(|| lock(&stream).next())));
                let batch = match rest.take() {
                    Some(batch) => batch,
                    None => match next().map_err(io::Error::other)? {
                        Some(batch) => batch.map_err(invalid)?,
                        None => return Ok(None),
                    },
                };
                let rows = batch.num_rows();
                *rest = (rows > ROWS).then(|| batch.slice(ROWS, rows - ROWS));
                of_arrow(&batch.slice(0, rows.min(ROWS)), *places, &labels).map(Some)
            }
        }
    }
}

fn open(feed: &Bound<'_, PyAny>) -> PyResult<Open> {
    let opened = feed.call_method0("open")?;
    let Ok(capsule) = opened.cast::<PyCapsule>() else {
        return Ok(Open::Chunks(Arc::new(opened.try_iter()?.unbind())));
    };
    let stream = arrow::import(capsule)?;
    let names: Vec<_> = stream.schema().fields().iter().map(|field| field.name().clone()).collect();
    let places = feed.call_method1("places", (names,))?.extract()?;
    Ok(Open::Arrow { stream: Arc::new(Mutex::new(stream)), places, rest: None })
}

fn next_chunk(
    mut chunks: Bound<'_, PyIterator>,
    labels: &LabelType,
) -> PyResult<Option<Roles<Values>>> {
    let Some(chunk) = chunks.next().transpose()? else { return Ok(None) };
    let (types, given): (Vec<String>, Roles<Bound<'_, PyAny>>) = chunk.extract()?;
    types.iter().for_each(|name| labels.saw_named(name));
    let mut roles = Roles::default();
    for (role, column) in roles.iter_mut().zip(given) {
        *role = column.as_ref().map(columns::of_python).transpose()?;
    }
    Ok(Some(roles))
}

fn of_arrow(
    batch: &RecordBatch,
    places: Roles<usize>,
    labels: &LabelType,
) -> io::Result<Roles<Values>> {
    let (mut roles, schema) = (Roles::default(), batch.schema());
    for (index, place) in places.into_iter().enumerate() {
        let Some(place) = place.filter(|&place| place < batch.num_columns()) else { continue };
        let (column, name) = (batch.column(place), schema.field(place).name());
        if index < 2 {
            labels.saw(column.data_type());
        }
        let values =
            columns::of_arrow(column).map_err(|why| invalid(format!("the column {name:?} {why}")));
        roles[index] = Some(values?);
    }
    Ok(roles)
}

fn invalid(why: impl ToString) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why.to_string())
}
