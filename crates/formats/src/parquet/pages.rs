//! The pages of one column in one row group: unpacked, and checked before the library decodes them.

use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{CompressionCodec, Encoding, Type};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescPtr;

use super::codec::unpack;
use super::footer::varint;
use super::stored::{Cursor, Stored};
use crate::limits::PARQUET_PAGE_BYTES;

/// The values in a dictionary or in a page of lengths, for each of which the library takes up to 32
/// bytes.
const MOST_LISTED: u64 = PARQUET_PAGE_BYTES as u64 / 32;

pub(super) struct Pages {
    /// It is told that the pages are not packed, and so hands them over as they are stored.
    stored: SerializedPageReader<Cursor>,
    column: ColumnDescPtr,
    codec: CompressionCodec,
    unpacked_bytes: usize,
    has_dictionary: bool,
    has_prefixes: bool,
}

/// Whether values may be stored as a part of the one above and an ending. Each is then a copy, so a
/// small page can stand for a vast amount of text.
pub(super) fn has_prefixes(chunk: &ColumnChunkMetaData) -> bool {
    chunk.encodings().any(|encoding| encoding == Encoding::DELTA_BYTE_ARRAY)
}

fn damaged<T>(cause: &str) -> Result<T> {
    Err(ParquetError::General(cause.into()))
}

impl Pages {
    pub(super) fn new(
        stored: &Arc<Stored>,
        chunk: &ColumnChunkMetaData,
        rows: usize,
    ) -> Result<Self> {
        let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
        if start < 0
            || chunk.compressed_size() < 0
            || chunk.file_path().is_some_and(|path| !path.is_empty())
        {
            return damaged("its pages are not in this file");
        }
        let as_stored = chunk
            .clone()
            .into_builder()
            .set_compression_codec(CompressionCodec::UNCOMPRESSED)
            .build()?;
        let cursor = Arc::new(Cursor { stored: stored.clone(), at: 0 });
        Ok(Self {
            stored: SerializedPageReader::new(cursor, &as_stored, rows, None)?,
            column: chunk.column_descr_ptr(),
            codec: chunk.compression_codec(),
            unpacked_bytes: usize::try_from(chunk.uncompressed_size())
                .ok()
                .filter(|&size| size > 0)
                .unwrap_or(usize::MAX),
            has_dictionary: false,
            has_prefixes: has_prefixes(chunk),
        })
    }

    /// Unpacks what follows the first `plain` bytes.
    fn unpack(&self, bytes: &mut Bytes, plain: usize) -> Result<()> {
        let Some((start, packed)) = bytes.split_at_checked(plain) else {
            return damaged("a page is shorter than its levels");
        };
        if self.codec != CompressionCodec::UNCOMPRESSED {
            let mut out = start.to_vec();
            unpack(self.codec, packed, self.unpacked_bytes, &mut out)?;
            *bytes = out.into();
        }
        Ok(())
    }

    fn check_dictionary(&self, bytes: &[u8], count: u32) -> Result<()> {
        let least_bits = match self.column.physical_type() {
            Type::BOOLEAN => 1,
            Type::FIXED_LEN_BYTE_ARRAY => {
                8 * u64::from(self.column.type_length().unsigned_abs()).max(1)
            }
            _ => 32,
        };
        match u64::from(count) {
            count if count.saturating_mul(least_bits) > 8 * bytes.len() as u64 => {
                damaged("a dictionary is shorter than it claims")
            }
            count if count > MOST_LISTED => {
                damaged(&format!("a dictionary has more values than the limit of {MOST_LISTED}"))
            }
            _ => Ok(()),
        }
    }

    /// Checks the values of a page that has `count` rows.
    fn check_values(&self, mut bytes: &[u8], encoding: Encoding, count: u32) -> Result<()> {
        let mut lengths = || match skip_deltas(&mut bytes, u64::from(count).min(MOST_LISTED)) {
            Some(()) => Ok(()),
            None => damaged("a page's lengths are cut short, or too many"),
        };
        match encoding {
            Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY if !self.has_dictionary => {
                damaged("a page needs a dictionary, and there is none")
            }
            Encoding::DELTA_LENGTH_BYTE_ARRAY => lengths(),
            Encoding::DELTA_BYTE_ARRAY if !self.has_prefixes => {
                damaged("a page has an encoding that the footer does not list")
            }
            Encoding::DELTA_BYTE_ARRAY => lengths().and_then(|()| lengths()),
            _ => Ok(()),
        }
    }
}

/// Passes over integers in the encoding `DELTA_BINARY_PACKED`, if there are at most `most`.
fn skip_deltas(bytes: &mut &[u8], most: u64) -> Option<()> {
    let [block, parts, count, _first] =
        [varint(bytes)?, varint(bytes)?, varint(bytes)?, varint(bytes)?];
    let part = block
        .checked_div(parts)
        .filter(|&part| part > 0 && block <= MOST_LISTED && count <= most)?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        varint(bytes)?;
        for &width in bytes.split_off(..parts as usize)? {
            if left > 0 {
                // Some writers leave the padding off the last part.
                *bytes = bytes.get(part as usize * usize::from(width) / 8..).unwrap_or_default();
                left = left.saturating_sub(part);
            }
        }
    }
    Some(())
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.stored.get_next_page()? else { return Ok(None) };
        match &mut page {
            Page::DictionaryPage { buf, num_values, .. } => {
                self.unpack(buf, 0)?;
                self.check_dictionary(buf, *num_values)?;
                self.has_dictionary = true;
            }
            Page::DataPage { buf, num_values, encoding, def_level_encoding, .. } => {
                self.unpack(buf, 0)?;
                let level_bits = 16 - self.column.max_def_level().leading_zeros() as usize;
                let levels = match (level_bits, *def_level_encoding, buf.first_chunk()) {
                    (0, ..) => 0,
                    (_, Encoding::RLE, Some(length)) => {
                        (u32::from_le_bytes(*length) as usize).saturating_add(4)
                    }
                    _ => (*num_values as usize).saturating_mul(level_bits).div_ceil(8),
                };
                let Some(values) = buf.get(levels..) else {
                    return damaged("a page is shorter than its levels");
                };
                self.check_values(values, *encoding, *num_values)?;
            }
            Page::DataPageV2 {
                buf,
                num_values,
                encoding,
                def_levels_byte_len,
                rep_levels_byte_len,
                is_compressed,
                ..
            } => {
                let levels =
                    (*def_levels_byte_len as usize).saturating_add(*rep_levels_byte_len as usize);
                if *is_compressed || levels > buf.len() {
                    self.unpack(buf, levels)?;
                }
                self.check_values(&buf[levels..], *encoding, *num_values)?;
            }
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.stored.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.get_next_page().map(drop)
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
