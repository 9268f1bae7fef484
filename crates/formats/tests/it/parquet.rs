//! Parquet. `cargo xtask interop` checks it against other programs' readers and writers.

use std::sync::Arc;

use graphsketch_formats::{Column, Format, GraphWriter, Input, Labels, RecordStyle, RecordWriter};
use graphsketch_model::{ByteSize, Update};
use parquet::data_type::{DataType, FixedLenByteArrayType, FloatType, Int32Type, Int64Type};
use parquet::file::properties::{WriterProperties, WriterVersion};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::reading::{drain, gives, plain, read, refuses, weighted};

type Group<'a> = SerializedRowGroupWriter<'a, Vec<u8>>;

/// A file with these columns, and a row group for each call of `fill`.
fn file(
    columns: &str,
    version: WriterVersion,
    groups: usize,
    fill: impl Fn(usize, &mut Group<'_>),
) -> Vec<u8> {
    let schema = parse_message_type(&format!("message m {{ {columns} }}")).unwrap();
    let properties = WriterProperties::builder()
        .set_writer_version(version)
        .set_compression(parquet::basic::Compression::SNAPPY);
    let mut writer =
        SerializedFileWriter::new(Vec::new(), schema.into(), Arc::new(properties.build())).unwrap();
    for index in 0..groups {
        let mut group = writer.next_row_group().unwrap();
        fill(index, &mut group);
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

fn column<T: DataType>(group: &mut Group<'_>, values: impl IntoIterator<Item = Option<T::T>>) {
    let values: Vec<_> = values.into_iter().collect();
    let levels: Vec<_> = values.iter().map(|value| value.is_some().into()).collect();
    let present: Vec<_> = values.into_iter().flatten().collect();
    let mut writer = group.next_column().unwrap().unwrap();
    writer.typed::<T>().write_batch(&present, Some(&levels), None).unwrap();
    writer.close().unwrap();
}

fn typed(version: WriterVersion) -> Vec<u8> {
    let columns = "optional fixed_len_byte_array(16) id_l (UUID); optional int64 id_r (INTEGER(64, false)); \
        optional float score; optional int64 seen (TIMESTAMP(MILLIS, true)); optional int32 fee (DECIMAL(9, 3));";
    file(columns, version, 1, |_, group| {
        let uuid = || Some(Vec::from_iter(0xf0..=0xff).into());
        column::<FixedLenByteArrayType>(group, [uuid(), None, uuid()]);
        column::<Int64Type>(group, [Some(-1), Some(7), Some(7)]);
        column::<FloatType>(group, [Some(0.95), None, Some(0.5)]);
        column::<Int64Type>(group, [1500, 2000, 3000].map(Some));
        column::<Int32Type>(group, [Some(-25), None, Some(12_000)]);
    })
}

#[test]
fn typed_columns_and_nulls_read_as_their_text_would() {
    let uuid = "f0f1f2f3-f4f5-f6f7-f8f9-fafbfcfdfeff";
    for version in [WriterVersion::PARQUET_1_0, WriterVersion::PARQUET_2_0] {
        let rows = format!("{uuid}/{}=0.95@1.5 7/7=1@2 {uuid}/7=0.5@3", u64::MAX);
        assert_eq!(gives(weighted().times(true), "g", typed(version), &rows, 3).warnings, "");
        let fees = weighted().column(Column::Weight, "fee");
        gives(
            fees,
            "g",
            typed(version),
            &format!("{uuid}/{}=-0.025 7/7=1 {uuid}/7=12", u64::MAX),
            3,
        );
    }
}

#[test]
fn rows_keep_their_order_whatever_the_groups_threads_and_buffers() {
    let sizes = [5000, 0, 3, 20_000, 4096, 1];
    let starts = |group: usize| sizes[..group].iter().sum::<i64>();
    let bytes = file(
        "optional int64 src; optional int64 dst;",
        WriterVersion::PARQUET_1_0,
        6,
        |index, group| {
            let rows = || starts(index)..starts(index + 1);
            column::<Int64Type>(group, rows().map(Some));
            column::<Int64Type>(group, rows().map(|row| Some(row * row)));
        },
    );
    let expected: Vec<_> = (0..starts(6)).map(|row| format!("{row}/{}", row * row)).collect();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g");
    std::fs::write(&path, bytes).unwrap();
    for (threads, buffer) in [(1, 1 << 23), (2, 100_000), (5, 1 << 19)] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let builder = plain().buffer(ByteSize::new(buffer));
        let mut reader = builder.clone().open([Input::path(&path)]).unwrap();
        while pool.install(|| reader.next_batch().unwrap().is_some()) {
            let resumed = builder.clone().labels(reader.labels().clone()).resume(reader.position());
            let rest = pool.install(|| drain(resumed.open([Input::path(&path)])?)).unwrap();
            assert!(rest.rows == expected[reader.position().updates() as usize..]);
        }
        assert_eq!(reader.report().updates(), expected.len() as u64);
        assert_eq!(Some(reader.bytes_read()), reader.total_bytes());
    }
    assert!(drain(plain().open([Input::path(&path)]).unwrap()).unwrap().rows == expected);
}

#[test]
fn what_is_written_reads_back() {
    for format in [Format::Parquet, Format::JsonLines] {
        let mut writer =
            GraphWriter::builder(format).weights(true).times(true).build(Vec::new()).unwrap();
        writer
            .write(&[Update::insert(4, 2), Update::delete(2, 4)], &[1.0, 0.5], &[7.0, 8.0])
            .unwrap();
        gives(plain().named_values(true), "g", writer.finish().unwrap(), "4/2=1@7 -2/4=0.5@8", 2);
        let empty = GraphWriter::builder(format).build(Vec::new()).unwrap().finish().unwrap();
        gives(plain(), "g", empty, "", 0);
    }
}

#[test]
fn a_late_name_makes_all_labels_text() {
    let mut labels = Labels::default();
    let [id, name] = ["7", "x"].map(|text| labels.intern(text).unwrap());
    let mut out = RecordWriter::new(Vec::new(), RecordStyle::Parquet);
    out.columns(&["source", "target"], false);
    for target in std::iter::repeat_n(id, 140_000).chain([name]) {
        out.label(labels.get(id)).label(labels.get(target)).end().unwrap();
    }
    let rows = read(plain(), "g", out.finish().unwrap()).unwrap().rows;
    assert_eq!((rows.len(), &*rows[0], &*rows[140_000]), (140_001, "7/7", "7/x"));
}

#[test]
fn damage_is_refused_or_harmless() {
    let whole = typed(WriterVersion::PARQUET_2_0);
    refuses(plain(), &whole[..whole.len() - 1], &["cut short"]);
    refuses(plain(), [&whole[..whole.len() - 8], b"\xff\xff\xff\x7fPAR1"].concat(), &["footer"]);
    let nested = "optional group g { ".repeat(40) + "optional int32 x; " + &"} ".repeat(40);
    refuses(plain(), file(&nested, WriterVersion::PARQUET_1_0, 0, |_, _| {}), &["too deeply"]);
    let (mut random, mut refused) = (Pcg64::seed_from_u64(3), 0);
    for _ in 0..2000 {
        let mut bytes = whole.clone();
        bytes[random.random_range(0..whole.len())] = random.random();
        match read(weighted().times(true), "g", bytes) {
            Ok(read) => assert!(read.rows.len() <= 3),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 200, "{refused}");
}
