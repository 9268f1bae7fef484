//! The Arrow PyCapsule interface, by which data frames come in and tables go out without a copy.
#![allow(unsafe_code)]

use std::ffi::CStr;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{RecordBatch, RecordBatchIterator};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::error::InputError;

const NAME: &CStr = c"arrow_array_stream";

/// Takes over the stream in a capsule that `__arrow_c_stream__` returned.
pub(crate) fn import(capsule: &Bound<'_, PyCapsule>) -> PyResult<RecordBatchStreamReader> {
    let stream = capsule.pointer_checked(Some(NAME))?.cast::<FFI_ArrowArrayStream>();
    // SAFETY: by the interface, a capsule of this name points to an `ArrowArrayStream`. This call moves
    // it out and leaves a released one, which the capsule's destructor then leaves alone.
    let reader = unsafe { RecordBatchStreamReader::from_raw(stream.as_ptr()) };
    reader.map_err(|error| InputError::new_err(format!("the data is no table: {error}")))
}

pub(crate) fn export(py: Python<'_>, batch: RecordBatch) -> PyResult<Bound<'_, PyCapsule>> {
    let schema = batch.schema();
    let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new([Ok(batch)], schema)));
    PyCapsule::new_with_value(py, stream, NAME)
}
