//! Arrow, NumPy and Python columns as the reader's values.

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrowPrimitiveType};
use arrow_schema::{DataType, TimeUnit};
use graphsketch_engine::formats::Values;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyList, PyString, PyTuple};

/// The values of an Arrow column, or why its type cannot be read.
pub(crate) fn of_arrow(array: &dyn Array) -> Result<Values, String> {
    let rows: Vec<_> = match array.as_any_dictionary_opt() {
        Some(dictionary) if dictionary.values().is_empty() => return Ok(nulls(array.len())),
        Some(dictionary) => dictionary.normalized_keys(),
        None => Vec::new(),
    };
    let values = match array.as_any_dictionary_opt() {
        Some(dictionary) => picked(dictionary.values(), rows.into_iter())?,
        None => picked(array, 0..array.len())?,
    };
    Ok(match array.logical_nulls().filter(|nulls| nulls.null_count() > 0) {
        Some(nulls) => values.valid(nulls.iter().collect::<Vec<_>>()),
        None => values,
    })
}

fn nulls(rows: usize) -> Values {
    Values::integers(vec![0; rows]).valid(vec![false; rows])
}

/// Rows of an array that is no dictionary. A null row has some value.
fn picked(array: &dyn Array, rows: impl ExactSizeIterator<Item = usize>) -> Result<Values, String> {
    fn at<T: ArrowPrimitiveType>(
        array: &dyn Array,
        rows: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = T::Native> {
        let values = array.as_primitive::<T>().values();
        rows.map(|row| values[row])
    }
    fn integers(values: impl Iterator<Item: Into<i64>>) -> Values {
        Values::integers(values.map(Into::into).collect::<Vec<_>>())
    }
    fn scaled(values: impl Iterator<Item = i64>, per_second: f64) -> Values {
        Values::numbers(values.map(|value| value as f64 / per_second).collect::<Vec<_>>())
    }
    Ok(match array.data_type() {
        DataType::Null => nulls(rows.len()),
        DataType::Boolean => integers(rows.map(|row| array.as_boolean().value(row))),
        DataType::Int8 => integers(at::<Int8Type>(array, rows)),
        DataType::Int16 => integers(at::<Int16Type>(array, rows)),
        DataType::Int32 => integers(at::<Int32Type>(array, rows)),
        DataType::Int64 => integers(at::<Int64Type>(array, rows)),
        DataType::UInt8 => integers(at::<UInt8Type>(array, rows)),
        DataType::UInt16 => integers(at::<UInt16Type>(array, rows)),
        DataType::UInt32 => integers(at::<UInt32Type>(array, rows)),
        DataType::UInt64 => unsigned(at::<UInt64Type>(array, rows).collect()),
        // Through its shortest text, so that 0.9 stays 0.9 and meets a threshold of 0.9.
        DataType::Float32 => Values::text(at::<Float32Type>(array, rows).map(|it| it.to_string())),
        DataType::Float64 => Values::numbers(at::<Float64Type>(array, rows).collect::<Vec<_>>()),
        DataType::Decimal128(..) => Values::text(
            rows.map(|row| array.as_primitive::<Decimal128Type>().value_as_string(row)),
        ),
        DataType::Date32 => {
            integers(at::<Date32Type>(array, rows).map(|days| 86_400 * i64::from(days)))
        }
        DataType::Timestamp(TimeUnit::Second, _) => {
            integers(at::<TimestampSecondType>(array, rows))
        }
        DataType::Timestamp(TimeUnit::Millisecond, _) => {
            scaled(at::<TimestampMillisecondType>(array, rows), 1e3)
        }
        DataType::Timestamp(TimeUnit::Microsecond, _) => {
            scaled(at::<TimestampMicrosecondType>(array, rows), 1e6)
        }
        DataType::Timestamp(TimeUnit::Nanosecond, _) => {
            scaled(at::<TimestampNanosecondType>(array, rows), 1e9)
        }
        DataType::Utf8 => Values::text(rows.map(|row| array.as_string::<i32>().value(row))),
        DataType::LargeUtf8 => Values::text(rows.map(|row| array.as_string::<i64>().value(row))),
        DataType::Utf8View => Values::text(rows.map(|row| array.as_string_view().value(row))),
        DataType::FixedSizeBinary(16) => {
            Values::text(rows.map(|row| uuid(array.as_fixed_size_binary().value(row))))
        }
        other => return Err(format!("has the type {other}; cast it to integers, numbers or text")),
    })
}

fn uuid(bytes: &[u8]) -> String {
    let digits = format!("{:032x}", bytes.iter().fold(0, |sum, &byte| sum << 8 | u128::from(byte)));
    [0..8, 8..12, 12..16, 16..20, 20..32].map(|part| &digits[part]).join("-")
}

/// Ids past the signed range are the labels that have their digits.
fn unsigned(values: Vec<u64>) -> Values {
    if values.iter().all(|&value| i64::try_from(value).is_ok()) {
        return Values::integers(values.into_iter().map(u64::cast_signed).collect::<Vec<_>>());
    }
    Values::text(values.iter().map(u64::to_string))
}

/// A list of Python objects, or a NumPy column as its kind, the size of an item and its bytes.
pub(crate) fn of_python(column: &Bound<'_, PyAny>) -> PyResult<Values> {
    if let Ok(list) = column.cast::<PyList>() {
        return of_list(list);
    }
    let (kind, size, bytes): (char, usize, Bound<'_, PyBytes>) =
        column.cast::<PyTuple>()?.extract()?;
    let bytes = bytes.as_bytes();
    let (words, halves) = (bytes.as_chunks::<8>().0.iter().copied(), bytes.as_chunks::<4>().0);
    Ok(match (kind, size) {
        ('i', _) => Values::integers(words.map(i64::from_ne_bytes).collect::<Vec<_>>()),
        ('u', _) => unsigned(words.map(u64::from_ne_bytes).collect()),
        ('f', 4) => Values::text(halves.iter().map(|&it| f32::from_ne_bytes(it).to_string())),
        ('f', _) => Values::numbers(words.map(f64::from_ne_bytes).collect::<Vec<_>>()),
        // Text of a fixed width, in UTF-32 and padded with zeros.
        _ => Values::text(halves.chunks((size / 4).max(1)).map(|item| {
            let codes = item.iter().map(|&code| u32::from_ne_bytes(code)).filter(|&code| code != 0);
            codes
                .map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect::<String>()
        })),
    })
}

fn of_list(list: &Bound<'_, PyList>) -> PyResult<Values> {
    if let Ok(integers) = list.extract::<Vec<i64>>() {
        return Ok(Values::integers(integers));
    }
    let texts = list.iter().map(|item| Ok(label(&item)?.unwrap_or_default()));
    Ok(Values::text(texts.collect::<PyResult<Vec<_>>>()?))
}

/// A Python value as the text that a file would have, unless it stands for no value.
pub(crate) fn label(item: &Bound<'_, PyAny>) -> PyResult<Option<String>> {
    if item.is_instance_of::<PyString>() {
        return item.extract().map(Some);
    }
    if let Ok(flag) = item.cast::<PyBool>() {
        return Ok(Some(u8::from(flag.is_true()).to_string()));
    }
    if item.is_instance_of::<PyFloat>() {
        // Rust writes 7.0 as 7, which is the label of the integer.
        return Ok(Some(item.extract::<f64>()?).filter(|it| !it.is_nan()).map(|it| it.to_string()));
    }
    let missing =
        item.is_none() || matches!(&*item.get_type().name()?.to_cow()?, "NAType" | "NaTType");
    (!missing).then(|| item.str()?.extract()).transpose()
}
