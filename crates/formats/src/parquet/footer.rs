//! The footer, which describes the columns and says where their pages are.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{
    ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader, ParquetStatisticsPolicy,
};

use super::stored::Stored;
use crate::error::{Fault, escape};
use crate::limits::{COLUMNS, PARQUET_FOOTER_BYTES};

/// How deeply groups of columns, and the footer's own records, may nest. The library recurses.
const DEEPEST: usize = 32;

/// Runs the library on data that may be damaged. Its decoders panic on some damage inside a page,
/// and that becomes an error like its others. So that nothing is printed then, the process's panic
/// hook is wrapped once; every other panic reaches it as before.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T, String> {
    thread_local!(static GUARDED: Cell<bool> = const { Cell::new(false) });
    static WRAP_HOOK: Once = Once::new();
    if !std::thread::panicking() {
        WRAP_HOOK.call_once(|| {
            let hook = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !(GUARDED.get() && cfg!(panic = "unwind")) {
                    hook(info);
                }
            }));
        });
    }
    GUARDED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(false);
    match outcome {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(
            ParquetError::General(cause) | ParquetError::EOF(cause) | ParquetError::NYI(cause),
        )) => Err(escape(&cause.chars().take(200).collect::<String>())),
        Ok(Err(other)) => Err(escape(&other.to_string())),
        Err(_) => Err("the data is inconsistent".into()),
    }
}

pub(super) fn read(stored: &Stored) -> Result<ParquetMetaData, Fault> {
    let length = stored.length();
    let tail = if length >= 12 { stored.bytes(length - 8, 8)? } else { Vec::new() };
    let size = match tail[..] {
        [a, b, c, d, b'P', b'A', b'R', b'1'] => u32::from_le_bytes([a, b, c, d]) as usize,
        [.., b'P', b'A', b'R', b'E'] => {
            return Err(Fault::whole(
                "this Parquet file is encrypted; export it without encryption",
            ));
        }
        _ => {
            return Err(Fault::whole(
                "it does not end as a Parquet file does; it may be cut short, or still being \
                 written",
            ));
        }
    };
    let damaged = |cause: &str| Fault::whole(format!("the Parquet footer is damaged: {cause}"));
    let start = (length - 8)
        .checked_sub(size as u64)
        .ok_or_else(|| damaged("it is longer than the file"))?;
    if size > PARQUET_FOOTER_BYTES {
        let limit = PARQUET_FOOTER_BYTES >> 20;
        return Err(Fault::whole(format!(
            "the Parquet footer is larger than the limit of {limit} MiB"
        )));
    }
    let footer = stored.bytes(start, size)?;
    check(&footer)
        .ok_or_else(|| damaged("it is cut short, nests too deeply or has too many columns"))?;
    let options = ParquetMetaDataOptions::new()
        .with_column_stats_policy(ParquetStatisticsPolicy::SkipAll)
        .with_encoding_stats_policy(ParquetStatisticsPolicy::SkipAll)
        .with_size_stats_policy(ParquetStatisticsPolicy::SkipAll);
    let metadata =
        guarded(|| ParquetMetaDataReader::decode_metadata_with_options(&footer, Some(&options)))
            .map_err(|cause| damaged(&cause))?;
    let mut rows = metadata.row_groups().iter().map(|group| u64::try_from(group.num_rows()).ok());
    let total =
        rows.try_fold(0u64, |sum, rows| sum.checked_add(rows?).filter(|&sum| sum < 1 << 56));
    if total != u64::try_from(metadata.file_metadata().num_rows()).ok() || total.is_none() {
        return Err(damaged("its counts of rows do not add up"));
    }
    Ok(metadata)
}

/// Walks the footer, which is in Thrift's compact form, to see that every list is as long as it
/// claims and that the schema is of a sane size and depth.
fn check(mut footer: &[u8]) -> Option<()> {
    /// The schema is field 2 of the footer: a list of records, whose field 5 counts their children.
    const SCHEMA: i64 = 2;
    const CHILDREN: i64 = 5;
    for_each_field(&mut footer, &mut |field, kind, bytes| {
        if (field, kind) != (SCHEMA, LIST) {
            return skip(bytes, kind, 0);
        }
        // For each group that is open, how many of its children are still to come.
        let mut open = Vec::new();
        for _ in 0..list(bytes).filter(|list| list.0 <= COLUMNS as u64)?.0 {
            open.last_mut().into_iter().for_each(|awaited| *awaited -= 1);
            let mut children = 0;
            for_each_field(bytes, &mut |field, kind, bytes| match field {
                CHILDREN => varint(bytes).map(|zigzag| children = zigzag as u32 / 2),
                _ => skip(bytes, kind, 0),
            })?;
            open.push(children);
            while open.pop_if(|awaited| *awaited == 0).is_some() {}
            (open.len() < DEEPEST).then_some(())?;
        }
        Some(())
    })
}

const LIST: u8 = 9;
const RECORD: u8 = 12;

pub(super) fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = 1 + bytes.iter().take(10).position(|byte| byte & 0x80 == 0)?;
    let groups = bytes.split_off(..length)?.iter().rev();
    Some(groups.fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
}

/// The length of a list, and the kind of its items.
fn list(bytes: &mut &[u8]) -> Option<(u64, u8)> {
    let head = *bytes.split_off_first()?;
    Some((if head >> 4 == 15 { varint(bytes)? } else { u64::from(head >> 4) }, head & 15))
}

type ReadField<'a> = dyn FnMut(i64, u8, &mut &[u8]) -> Option<()> + 'a;

/// Calls `read` with the number and kind of each field of a record. It must pass over the value.
fn for_each_field(bytes: &mut &[u8], read: &mut ReadField<'_>) -> Option<()> {
    let mut field = 0;
    loop {
        let head = *bytes.split_off_first()?;
        field = match (head >> 4, head & 15) {
            (_, 0) => return Some(()),
            (0, _) => (varint(bytes)? as u16 / 2).into(),
            (step, _) => field + i64::from(step),
        };
        read(field, head & 15, bytes)?;
    }
}

fn skip(bytes: &mut &[u8], kind: u8, depth: usize) -> Option<()> {
    let length = match kind {
        _ if depth == DEEPEST => return None,
        // A field's kind holds its truth value.
        1 | 2 => 0,
        3 => 1,
        4..=6 => return varint(bytes).map(drop),
        7 => 8,
        8 => usize::try_from(varint(bytes)?).ok()?,
        LIST => {
            let (count, kind) = list(bytes)?;
            // In a list a truth value is a byte. No list of the footer's has an empty record.
            let item = |bytes: &mut &[u8]| {
                (kind != RECORD || bytes.first() != Some(&0))
                    .then(|| skip(bytes, kind.max(3), depth + 1))?
            };
            return (0..count).try_for_each(|_| item(bytes));
        }
        RECORD => return for_each_field(bytes, &mut |_, kind, bytes| skip(bytes, kind, depth + 1)),
        _ => return None,
    };
    bytes.split_off(..length).map(drop)
}
