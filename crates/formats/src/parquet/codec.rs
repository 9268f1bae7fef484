//! Unpacks pages, and stops at a limit whatever their headers claim.

use std::io::Read;

use parquet::basic::CompressionCodec;
use parquet::errors::{ParquetError, Result};

use super::stored::page_too_large;
use crate::limits::PARQUET_PAGE_BYTES;

/// Appends the content of `packed` to `out`. `most` is the size that the footer gives to all the
/// pages of the column together.
pub(super) fn unpack(
    codec: CompressionCodec,
    packed: &[u8],
    most: usize,
    out: &mut Vec<u8>,
) -> Result<()> {
    let limit = most.min(PARQUET_PAGE_BYTES);
    let too_large = || match most > PARQUET_PAGE_BYTES {
        true => page_too_large(),
        false => ParquetError::General("a page is larger than the footer says".into()),
    };
    let damaged = |cause: &dyn std::fmt::Display| {
        ParquetError::General(format!("a page cannot be unpacked ({cause})"))
    };
    let mut stream = |reader: &mut dyn Read| match reader
        .take(limit as u64)
        .read_to_end(out)
        .and_then(|_| reader.read(&mut [0]))
    {
        Ok(0) => Ok(()),
        Ok(_) => Err(too_large()),
        Err(error) => Err(damaged(&error)),
    };
    match codec {
        _ if packed.is_empty() => Ok(()),
        CompressionCodec::GZIP => stream(&mut flate2::bufread::MultiGzDecoder::new(packed)),
        CompressionCodec::ZSTD => stream(&mut zstd::Decoder::with_buffer(packed)?),
        CompressionCodec::BROTLI => {
            stream(&mut brotli_decompressor::Decompressor::new(packed, 1 << 12))
        }
        CompressionCodec::SNAPPY => {
            let length = snap::raw::decompress_len(packed).map_err(|error| damaged(&error))?;
            // Three bytes of Snappy give at most 64.
            if length > limit.min(packed.len().saturating_mul(22)) {
                return Err(too_large());
            }
            let start = out.len();
            out.resize(start + length, 0);
            snap::raw::Decoder::new()
                .decompress(packed, &mut out[start..])
                .map(drop)
                .map_err(|error| damaged(&error))
        }
        CompressionCodec::LZ4 | CompressionCodec::LZ4_RAW => {
            let framed = hadoop_blocks(packed).filter(|_| codec == CompressionCodec::LZ4);
            for block in framed.unwrap_or_else(|| vec![packed]) {
                // A block does not say how much it holds, so its room is doubled until it fits.
                let (start, mut room) = (out.len(), 4 * block.len());
                let length = loop {
                    room = room.min(limit.saturating_sub(start));
                    out.resize(start + room, 0);
                    match lz4_flex::block::decompress_into(block, &mut out[start..]) {
                        Err(lz4_flex::block::DecompressError::OutputTooSmall { .. })
                            if start + room < limit =>
                        {
                            room = 2 * room + 1
                        }
                        Err(lz4_flex::block::DecompressError::OutputTooSmall { .. }) => {
                            return Err(too_large());
                        }
                        outcome => break outcome.map_err(|error| damaged(&error))?,
                    }
                };
                out.truncate(start + length);
            }
            Ok(())
        }
        _ => Err(ParquetError::General(format!(
            "the codec {codec:?} is not read; export with Snappy or zstd"
        ))),
    }
}

/// The blocks of LZ4 as Hadoop frames them, each behind its unpacked and its packed size.
fn hadoop_blocks(mut packed: &[u8]) -> Option<Vec<&[u8]>> {
    let mut blocks = Vec::new();
    while !packed.is_empty() {
        let size = u32::from_be_bytes(*packed.split_off(..8)?.last_chunk()?);
        blocks.push(packed.split_off(..size as usize).filter(|block| !block.is_empty())?);
    }
    Some(blocks)
}
