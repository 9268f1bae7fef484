//! An answer's rows as columns.

use std::path::PathBuf;
use std::sync::Arc;

use arrow_array::builder::{LargeListBuilder, LargeStringBuilder};
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{
    Array, ArrayRef, ArrowPrimitiveType, Float64Array, Int64Array, PrimitiveArray, RecordBatch,
    RecordBatchOptions,
};
use arrow_schema::{DataType, Field as Column, Schema};
use graphsketch_engine::{self as engine, Error, ErrorKind, Field, Source};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyCapsule, PyList};

use crate::arrow;
use crate::options::Context;

#[pyclass(frozen, module = "graphsketch._native")]
pub(crate) struct Table {
    pub(crate) table: engine::Table,
    pub(crate) context: Context,
}

#[pymethods]
impl Table {
    fn names(&self) -> Vec<String> {
        self.table.columns().to_vec()
    }

    /// A capsule with an Arrow stream.
    fn arrow<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        arrow::export(py, self.batch(py)?)
    }

    /// Each column's name, its Arrow type, and its bytes or else a list of its values.
    fn columns<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, String, Bound<'py, PyAny>)>> {
        let batch = self.batch(py)?;
        let column = |(field, array): (&Arc<Column>, &ArrayRef)| {
            let values = if let Some(texts) = array.as_string_opt::<i64>() {
                PyList::new(py, texts)?.into_any()
            } else if let Some(sets) = array.as_list_opt::<i64>() {
                let members = |set: ArrayRef| {
                    set.as_string::<i64>().iter().flatten().map(String::from).collect()
                };
                sets.iter().flatten().map(members).collect::<Vec<Vec<_>>>().into_bound_py_any(py)?
            } else {
                PyByteArray::new(py, &array.to_data().buffers()[0]).into_any()
            };
            Ok((field.name().clone(), array.data_type().to_string(), values))
        };
        batch.schema().fields().iter().zip(batch.columns()).map(column).collect()
    }

    fn write(&self, py: Python<'_>, path: PathBuf, header: bool) -> PyResult<()> {
        let engine = self.context.engine.clone().output_header(header);
        self.context.session.run(py, || engine.output(path, &Source::default())?.write(&self.table))
    }
}

impl Table {
    fn batch(&self, py: Python<'_>) -> PyResult<RecordBatch> {
        let given = self.context.labels.get();
        self.context.session.run(py, || {
            let names = self.table.columns();
            let arrays = if names.is_empty() {
                vec![sets(&self.table)?]
            } else {
                columns(&self.table, given.as_ref())?
            };
            let names = names.iter().map(String::as_str).chain(["vertices"]);
            let fields = names
                .zip(&arrays)
                .map(|(name, it)| Column::new(name, it.data_type().clone(), false));
            let schema = Arc::new(Schema::new(fields.collect::<Vec<_>>()));
            RecordBatch::try_new_with_options(schema, arrays, &RecordBatchOptions::new())
                .map_err(|error| Error::new(ErrorKind::Input, error))
        })
    }
}

/// A table whose rows are sets of vertices, as one column of lists.
fn sets(table: &engine::Table) -> Result<ArrayRef, Error> {
    let mut sets = LargeListBuilder::new(LargeStringBuilder::new());
    table.for_each(|row| {
        sets.append_value(row.iter().map(|field| Some(field.to_string())));
        Ok(())
    })?;
    Ok(Arc::new(sets.finish()))
}

/// One column, while it is filled. Only one of its lists is in use.
#[derive(Default)]
struct Filling {
    integers: Vec<i64>,
    numbers: Vec<f64>,
    texts: Option<LargeStringBuilder>,
    /// Whether it holds vertices, and not counts.
    labels: bool,
}

impl Filling {
    fn push(&mut self, field: Field<'_>, as_text: bool) {
        match field {
            Field::Number(number) => self.numbers.push(number),
            Field::Integer(integer) => self.integers.push(integer.cast_signed()),
            Field::Label(label) => {
                self.labels = true;
                match label.integer().filter(|_| !as_text && self.texts.is_none()) {
                    Some(integer) => self.integers.push(integer),
                    None => self.make_text().append_value(label.text()),
                }
            }
            other => self.make_text().append_value(other.to_string()),
        }
    }

    fn make_text(&mut self) -> &mut LargeStringBuilder {
        let texts = self.texts.get_or_insert_default();
        self.integers.drain(..).for_each(|integer| texts.append_value(integer.to_string()));
        texts
    }

    fn finish(mut self, given: Option<&DataType>) -> ArrayRef {
        fn narrowed<T: ArrowPrimitiveType<Native: TryFrom<i64>>>(
            values: &[i64],
        ) -> Option<ArrayRef> {
            let values: Option<Vec<T::Native>> =
                values.iter().map(|&it| it.try_into().ok()).collect();
            Some(Arc::new(PrimitiveArray::<T>::from_iter_values(values?)))
        }
        if let Some(texts) = self.texts.as_mut().map(LargeStringBuilder::finish) {
            return Arc::new(texts);
        }
        if !self.numbers.is_empty() {
            return Arc::new(Float64Array::from(self.numbers));
        }
        let narrow = match given.filter(|_| self.labels) {
            Some(DataType::Int8) => narrowed::<Int8Type>(&self.integers),
            Some(DataType::Int16) => narrowed::<Int16Type>(&self.integers),
            Some(DataType::Int32) => narrowed::<Int32Type>(&self.integers),
            Some(DataType::UInt8) => narrowed::<UInt8Type>(&self.integers),
            Some(DataType::UInt16) => narrowed::<UInt16Type>(&self.integers),
            Some(DataType::UInt32) => narrowed::<UInt32Type>(&self.integers),
            Some(DataType::UInt64) => narrowed::<UInt64Type>(&self.integers),
            _ => None,
        };
        narrow.unwrap_or_else(|| Arc::new(Int64Array::from(self.integers)))
    }
}

/// The columns, with labels in the `given` type where they fit it. Otherwise they are integers if all
/// of them are, and text if not.
fn columns(table: &engine::Table, given: Option<&DataType>) -> Result<Vec<ArrayRef>, Error> {
    let as_text = given.is_some_and(|given| !given.is_integer());
    let mut columns: Vec<_> = table.columns().iter().map(|_| Filling::default()).collect();
    table.for_each(|row| {
        columns.iter_mut().zip(row).for_each(|(column, &field)| column.push(field, as_text));
        Ok(())
    })?;
    if columns.iter().any(|column| column.texts.is_some()) {
        columns.iter_mut().filter(|column| column.labels).for_each(|column| _ = column.make_text());
    }
    let mut arrays: Vec<_> = columns.into_iter().map(|column| column.finish(given)).collect();
    if given.is_some_and(DataType::is_integer) {
        // Ids past the signed range have travelled as their digits.
        for array in &mut arrays {
            let Some(texts) = array.as_string_opt::<i64>() else { continue };
            let ids: Option<Vec<u64>> = texts.iter().map(|text| text?.parse().ok()).collect();
            ids.into_iter()
                .for_each(|ids| *array = Arc::new(PrimitiveArray::<UInt64Type>::from(ids)));
        }
    }
    Ok(arrays)
}
