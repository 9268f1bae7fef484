//! Decodes one column of one row group into [`Values`].

use std::sync::Arc;

use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{AsBytes, DataType};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::schema::types::ColumnDescriptor;

use super::pages::{Pages, has_prefixes};
use super::stored::Stored;
use crate::column_batch::{Data, Values};
use crate::limits::LABEL_BYTES;

/// The rows that are decoded at a time.
pub(super) const CHUNK_ROWS: usize = 1 << 12;
/// The text that they may hold. A dictionary lets a small file repeat a long label without end.
const CHUNK_BYTES: usize = 32 << 20;

/// What the stored values stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Plain,
    Unsigned,
    Text,
    Uuid,
    /// A number with so many digits after the point.
    Decimal(u32),
    /// A time since 1970, in units of which a second has so many.
    Time(f64),
    Days,
    Half,
}

impl Meaning {
    pub(super) fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType as C;
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (Some(LogicalType::Float16), _) => Self::Half,
            (Some(LogicalType::Timestamp(time)), _) => Self::Time(match time.unit {
                TimeUnit::MILLIS => 1e3,
                TimeUnit::MICROS => 1e6,
                TimeUnit::NANOS => 1e9,
            }),
            (_, C::TIMESTAMP_MILLIS) => Self::Time(1e3),
            (_, C::TIMESTAMP_MICROS) => Self::Time(1e6),
            (_, C::DATE) => Self::Days,
            (_, C::DECIMAL) => Self::Decimal(column.type_scale().clamp(0, 76) as u32),
            (_, C::UINT_32 | C::UINT_64) => Self::Unsigned,
            (_, C::UTF8 | C::ENUM | C::JSON) => Self::Text,
            _ if column.physical_type() == parquet::basic::Type::INT96 => Self::Time(1e6),
            _ => Self::Plain,
        }
    }
}

pub(super) struct ColumnDecoder {
    reader: ColumnReader,
    meaning: Meaning,
    /// The definition level of a value that is not null, and the levels of the last rows.
    defined: i16,
    levels: Vec<i16>,
    has_prefixes: bool,
}

impl ColumnDecoder {
    pub(super) fn new(
        stored: &Arc<Stored>,
        chunk: &ColumnChunkMetaData,
        rows: usize,
    ) -> Result<Self> {
        let column = chunk.column_descr_ptr();
        if column.max_rep_level() > 0 {
            return Err(ParquetError::General("it holds lists; export a row for each item".into()));
        }
        if column.physical_type() == parquet::basic::Type::FIXED_LEN_BYTE_ARRAY
            && !(1..=LABEL_BYTES as i32).contains(&column.type_length())
        {
            return Err(ParquetError::General("its values have an impossible length".into()));
        }
        let (meaning, defined) = (Meaning::of(&column), column.max_def_level());
        let reader = get_column_reader(column, Box::new(Pages::new(stored, chunk, rows)?));
        Ok(Self { reader, meaning, defined, levels: Vec::new(), has_prefixes: has_prefixes(chunk) })
    }

    /// The next `rows` values.
    pub(super) fn decode(&mut self, rows: usize) -> Result<Values> {
        let Self { reader, meaning, defined, levels, has_prefixes } = self;
        let meaning = *meaning;
        let data = match reader {
            ColumnReader::Int64ColumnReader(reader) => {
                integers(read(reader, rows, levels)?, meaning)?
            }
            ColumnReader::Int32ColumnReader(reader) => {
                let widen = |value: i32| {
                    if meaning == Meaning::Unsigned {
                        i64::from(value as u32)
                    } else {
                        value.into()
                    }
                };
                integers(read(reader, rows, levels)?.into_iter().map(widen).collect(), meaning)?
            }
            ColumnReader::Int96ColumnReader(reader) => integers(
                read(reader, rows, levels)?.iter().map(|time| time.to_micros()).collect(),
                meaning,
            )?,
            ColumnReader::DoubleColumnReader(reader) => Data::Numbers(read(reader, rows, levels)?),
            ColumnReader::FloatColumnReader(reader) => {
                Data::Numbers(read(reader, rows, levels)?.into_iter().map(widened).collect())
            }
            ColumnReader::BoolColumnReader(reader) => {
                let words = read(reader, rows, levels)?
                    .into_iter()
                    .map(|truth| if truth { "true" } else { "false" });
                Values::text(words).data
            }
            ColumnReader::ByteArrayColumnReader(reader) => binaries(
                read_binary(reader, rows, levels, *has_prefixes)?.iter().map(|value| value.data()),
                meaning,
            )?,
            ColumnReader::FixedLenByteArrayColumnReader(reader) => binaries(
                read_binary(reader, rows, levels, *has_prefixes)?.iter().map(|value| value.data()),
                meaning,
            )?,
        };
        let mut values = Values { data, valid: Vec::new() };
        if values.len() < rows {
            values.valid = levels.iter().map(|level| level == defined).collect();
            match &mut values.data {
                Data::Integers(present) => spread(present, &values.valid, |_| 0),
                Data::Numbers(present) => spread(present, &values.valid, |_| 0.0),
                Data::Text(_, ends) => spread(ends, &values.valid, |above| above.unwrap_or(0)),
            }
        }
        match values.len() == rows {
            true => Ok(values),
            false => Err(ParquetError::General("its values and its nulls do not add up".into())),
        }
    }
}

/// The values of the next rows that are not null.
fn read<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    levels: &mut Vec<i16>,
) -> Result<Vec<T::T>> {
    let mut values = Vec::with_capacity(rows);
    levels.clear();
    match reader.read_records(rows, Some(levels), None, &mut values)?.0 == rows {
        true => Ok(values),
        false => Err(too_few_rows()),
    }
}

/// The same for values of any length. If each is a copy, they come one at a time, so that a long
/// one is refused before it is repeated.
fn read_binary<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    levels: &mut Vec<i16>,
    copied: bool,
) -> Result<Vec<T::T>> {
    if !copied {
        return read(reader, rows, levels);
    }
    let (mut values, mut bytes) = (Vec::<T::T>::with_capacity(rows), 0);
    levels.clear();
    for _ in 0..rows {
        let (records, present, _) = reader.read_records(1, Some(levels), None, &mut values)?;
        bytes += values.last().filter(|_| present > 0).map_or(0, |last| last.as_bytes().len());
        if records == 0 {
            return Err(too_few_rows());
        }
        if bytes > CHUNK_BYTES {
            return Err(too_much_text());
        }
    }
    Ok(values)
}

fn too_few_rows() -> ParquetError {
    ParquetError::General("it has fewer rows than the footer says".into())
}

fn too_much_text() -> ParquetError {
    let limit = CHUNK_BYTES >> 20;
    ParquetError::General(format!("{CHUNK_ROWS} rows hold more text than the limit of {limit} MiB"))
}

/// Gives each row a value: its own if it is valid, and else what `filler` makes of the one above.
fn spread<T: Copy>(present: &mut Vec<T>, valid: &[bool], filler: impl Fn(Option<T>) -> T) {
    let (mut values, mut above) = (std::mem::take(present).into_iter(), None);
    present.extend(valid.iter().map_while(|&valid| {
        above = if valid { values.next() } else { Some(filler(above)) };
        above
    }));
}

/// A single-precision number as the decimal that it was made from, if that had at most six digits.
/// Otherwise a score of 0.95 would fall just short of a threshold of 0.95.
fn widened(value: f32) -> f64 {
    let wide = f64::from(value);
    let scale = 10f64.powi(5 - wide.abs().log10().floor().clamp(-15.0, 5.0) as i32);
    Some((wide * scale).round() / scale).filter(|&short| short as f32 == value).unwrap_or(wide)
}

fn integers(values: Vec<i64>, meaning: Meaning) -> Result<Data> {
    let numbers = |number: &dyn Fn(i64) -> f64| {
        Data::Numbers(values.iter().map(|&value| number(value)).collect())
    };
    Ok(match meaning {
        Meaning::Time(unit) => {
            numbers(&|time| (time / unit as i64) as f64 + (time % unit as i64) as f64 / unit)
        }
        Meaning::Days => numbers(&|days| days as f64 * 86_400.0),
        Meaning::Decimal(scale @ 1..) => {
            texts(values.iter(), |&value, out| decimal(value.into(), scale, out))?
        }
        Meaning::Unsigned if values.iter().any(|&value| value < 0) => {
            texts(values.iter(), |&value, out| decimal((value as u64).into(), 0, out))?
        }
        _ => Data::Integers(values),
    })
}

fn binaries<'a>(
    values: impl ExactSizeIterator<Item = &'a [u8]> + Clone,
    meaning: Meaning,
) -> Result<Data> {
    match meaning {
        Meaning::Text => texts(values, |text, out| out.extend_from_slice(text)),
        Meaning::Decimal(scale) => {
            let unscaled = values.map(big_endian).collect::<Option<Vec<_>>>();
            let unscaled = unscaled
                .ok_or_else(|| ParquetError::General("a decimal has more than 38 digits".into()))?;
            texts(unscaled.into_iter(), |value, out| decimal(value, scale, out))
        }
        Meaning::Half => Ok(Data::Numbers(
            values.map(|bytes| bytes.first_chunk().map_or(f64::NAN, half)).collect(),
        )),
        _ => texts(values, |bytes, out| match (meaning, bytes.len()) {
            (Meaning::Uuid, 16) => {
                let mut text = [b'-'; 36];
                for (index, &byte) in bytes.iter().enumerate() {
                    // A dash stands before each of the bytes 4, 6, 8 and 10.
                    let at = 2 * index + (index / 2).clamp(1, 5) - 1;
                    text[at..at + 2].copy_from_slice(&hexadecimal(byte));
                }
                out.extend_from_slice(&text);
            }
            // Old writers do not mark their text as text.
            _ if str::from_utf8(bytes).is_ok_and(|text| !text.contains(char::is_control)) => {
                out.extend_from_slice(bytes)
            }
            _ => out.extend(bytes.iter().flat_map(|&byte| hexadecimal(byte))),
        }),
    }
}

fn texts<T>(
    values: impl ExactSizeIterator<Item = T>,
    write: impl Fn(T, &mut Vec<u8>),
) -> Result<Data> {
    let (mut bytes, mut ends) = (Vec::new(), Vec::with_capacity(values.len()));
    for value in values {
        write(value, &mut bytes);
        if ends.is_empty() {
            bytes.reserve(bytes.len().min(64) * ends.capacity());
        }
        ends.push(bytes.len());
        if bytes.len() > CHUNK_BYTES {
            return Err(too_much_text());
        }
    }
    Ok(Data::Text(bytes, ends))
}

fn hexadecimal(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)])
}

/// A signed integer of any length, if it fits.
fn big_endian(bytes: &[u8]) -> Option<i128> {
    let sign = if bytes.first().is_some_and(|&first| first >= 0x80) { -1 } else { 0 };
    bytes
        .iter()
        .try_fold(sign, |value: i128, &byte| Some(value.checked_mul(256)? | i128::from(byte)))
}

/// Writes a decimal without the zeros that end its fraction, so that 12.000 is the vertex 12.
fn decimal(unscaled: i128, scale: u32, out: &mut Vec<u8>) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(unscaled.unsigned_abs());
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale as usize));
    out.extend((unscaled < 0).then_some(b'-'));
    out.extend_from_slice(if whole.is_empty() { b"0" } else { whole.as_bytes() });
    if let kept @ [_, ..] = fraction.trim_end_matches('0').as_bytes() {
        out.push(b'.');
        out.resize(out.len() + scale as usize - fraction.len(), b'0');
        out.extend_from_slice(kept);
    }
}

/// The value of a half-precision number.
fn half(bytes: &[u8; 2]) -> f64 {
    let bits = u16::from_le_bytes(*bytes);
    let fraction = f64::from(bits & 0x3ff) / 1024.0;
    let size = match i32::from(bits >> 10 & 31) {
        0 => fraction * 2f64.powi(-14),
        31 => f64::NAN,
        exponent => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}
