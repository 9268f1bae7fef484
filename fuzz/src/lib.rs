//! What the fuzz targets share: settings drawn from the input, and the checks on what is read.

use std::io::Cursor;
use std::sync::Once;

use graphsketch_formats::model::{ByteSize, Op};
use graphsketch_formats::{Column, DateOrder, Input, Reader, ReaderBuilder};

/// Splits the input into a file and the settings that its last three bytes stand for. The third is
/// returned, for the target's own use.
pub fn split(data: &[u8]) -> Option<(&[u8], ReaderBuilder, u8)> {
    let (file, &[low, high, own]) = data.split_last_chunk()?;
    let on = |bit: u32| u16::from_le_bytes([low, high]) >> bit & 1 == 1;
    let mut builder = Reader::builder()
        .weights(on(0))
        .times(on(1) && on(2))
        .named_values(on(3))
        .two_sided(on(4) && on(5))
        .fold_labels(on(6))
        .skip_bad_lines(on(7))
        .last_wins(on(8))
        .weight_at_least((on(9) && on(0)).then_some(2.0))
        .date_order(on(10).then_some(DateOrder::DayFirst))
        .comments(!on(11))
        .queries(on(12))
        .buffer(on(13).then_some(ByteSize::new(1024)));
    if on(14) {
        builder = builder.missing(["NA", "0"]);
    }
    if on(15) {
        builder = builder.column(Column::Source, if on(2) { "2" } else { "a.b" });
    }
    Some((file, builder, own))
}

/// Reads the files as one stream. It must end in an answer or in a message that is safe to print,
/// and every batch must keep the reader's promises.
pub fn check(builder: ReaderBuilder, files: &[&[u8]]) {
    /// A few bytes of Parquet or gzip may rightly hold billions of rows.
    const ENOUGH: u64 = 20_000;
    static POOL: Once = Once::new();
    POOL.call_once(|| {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    });
    let is_safe = |message: &str| assert!(!message.contains(char::is_control), "{message:?}");
    let inputs = files.iter().map(|file| Input::reader("fuzz", Cursor::new(file.to_vec())));
    let outcome = builder.open(inputs).and_then(|mut reader| {
        while reader.report().updates() < ENOUGH
            && let Some(batch) = reader.next_batch()?
        {
            let (updates, vertices) = (batch.updates(), batch.reader().vertices());
            assert!(updates.iter().all(|update| update.u.max(update.v) < vertices));
            for values in [batch.weights(), batch.times()] {
                assert!(values.is_empty() || values.len() == updates.len());
                let mut rows = values.iter().zip(updates);
                assert!(rows.all(|(value, update)| value.is_finite() || update.op == Op::Delete));
            }
        }
        reader.report().warnings().iter().for_each(|warning| is_safe(warning));
        is_safe(&reader.report().to_string());
        Ok(())
    });
    if let Err(error) = outcome {
        is_safe(&error.to_string());
    }
}
