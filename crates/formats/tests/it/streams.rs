use std::io::{self, Write};

use graphsketch_formats::{Format, GraphWriter, Input, Labels, Numbering, Position, read_pairs};
use graphsketch_model::wire::Wire;
use graphsketch_model::{ByteSize, Update};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::reading::{drain, gives, input, plain, read, refuses};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_member_of_a_compressed_file_is_read() {
    let bzip2 = |bytes: &[u8]| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    for pack in [gzip, bzip2, |bytes: &[u8]| zstd::encode_all(bytes, 1).unwrap()] {
        let file = [pack(b"a b\n"), pack(b"b c\n")].concat();
        gives(plain(), "g", &file, "a/b b/c", 3);
        refuses(plain(), &file[..file.len() - 3], &["cut short"]);
    }
}

#[test]
fn numbers_and_lines_depend_on_neither_threads_nor_buffers() {
    let mut random = Pcg64::seed_from_u64(1);
    let (mut text, mut expected, mut order) =
        (String::new(), Vec::new(), std::collections::HashMap::new());
    for line in 1..30_000 {
        let mut label = || match random.random::<u64>() >> random.random_range(20..64) {
            id if id % 29 == 7 => format!("n{id}"),
            id if id % 31 == 7 => format!("0{id}"),
            id => id.to_string(),
        };
        let ends = [label(), label()];
        text += &format!("{} {}{}", ends[0], ends[1], if line % 5 == 0 { "\r\n" } else { "\n" });
        let [u, v] = ends.map(|end| {
            let next = order.len() as u32;
            *order.entry(end).or_insert(next)
        });
        expected.push((Update::insert(u, v), Some(line)));
    }
    for (threads, buffer) in [(1, 1 << 23), (2, 1 << 12), (7, 1 << 18)] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut reader = plain().buffer(ByteSize::new(buffer)).open([input("g", &text)]).unwrap();
        let mut found = Vec::new();
        pool.install(|| {
            while let Some(batch) = reader.next_batch().unwrap() {
                let updates = batch.updates().iter().enumerate();
                found.extend(updates.map(|(index, &update)| (update, batch.place(index).number())));
            }
        });
        assert!(found == expected, "{threads} threads");
        let labels = Labels::from_bytes(&reader.labels().to_bytes()).unwrap();
        assert!(labels.bytes() > order.keys().map(|label| label.len() as u64).sum());
        assert_eq!(Labels::integers(1 << 30).bytes(), 0);
        assert!(order.iter().all(|(label, &vertex)| labels.find(label) == Some(vertex)));
    }
}

/// Blocks are 2 MiB. Where many labels are new, one is parsed while the one before is numbered.
#[test]
fn many_blocks_of_new_names_keep_their_order_and_the_place_of_a_fault() {
    const ROWS: u32 = 40_000;
    let row = |row: u32| format!("vertex-{:0>80},vertex-{:0>80}\n", row / 2, row + 1);
    let text = format!("source,target\n{}lonely\n", (0..ROWS).map(row).collect::<String>());
    assert!(text.len() > 6 << 20);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let (mut reader, mut found) = (plain().open([input("g.csv", &text)]).unwrap(), Vec::new());
    let error = pool.install(|| {
        loop {
            match reader.next_batch() {
                Ok(batch) => found.extend_from_slice(batch.unwrap().updates()),
                Err(error) => break error.to_string(),
            }
        }
    });
    assert!(found.into_iter().eq((0..ROWS).map(|row| Update::insert(row / 2, row + 1))));
    assert!(error.starts_with(&format!("g.csv:{}: ", ROWS + 2)), "{error}");
}

#[test]
fn quoted_line_breaks_survive_block_boundaries() {
    let text = "source,target\n".to_owned() + &"\"a\n1,2\n\"\"\",b\n".repeat(500);
    let read = read(plain().buffer(ByteSize::new(1024)), "g", text).unwrap();
    assert_eq!(read.rows, vec!["a\n1,2\n\"/b"; 500]);
}

#[test]
fn reading_resumes_after_any_batch() {
    let updates: Vec<_> = (0..400).map(|v| Update::insert(v * 7 % 401, v)).collect();
    let folder = tempfile::tempdir().unwrap();
    for (format, packed) in [
        (Format::Edges, false),
        (Format::Csv, true),
        (Format::Metis, false),
        (Format::Zeppelin, false),
        (Format::Zeppelin, true),
    ] {
        let mut writer = GraphWriter::builder(format).build(Vec::new()).unwrap();
        writer.write(&updates, &[], &[]).unwrap();
        let (path, bytes) = (folder.path().join("g"), writer.finish().unwrap());
        std::fs::write(&path, if packed { gzip(&bytes) } else { bytes }).unwrap();
        let (builder, inputs) = (plain().format(format), || [&path, &path].map(Input::path));
        let whole = drain(builder.clone().open(inputs()).unwrap()).unwrap();
        let mut reader = builder.clone().buffer(ByteSize::new(2048)).open(inputs()).unwrap();
        let mut batches = 0;
        while reader.next_batch().unwrap().is_some() {
            let position = Position::from_bytes(&reader.position().to_bytes()).unwrap();
            let done = position.updates() as usize;
            let resumed = builder.clone().labels(reader.labels().clone()).resume(position);
            let rest = drain(resumed.open(inputs()).unwrap()).unwrap();
            assert_eq!((&rest.rows[..], &rest.report), (&whole.rows[done..], &whole.report));
            batches += 1;
        }
        assert!(batches > 4, "{format}");
        assert_eq!(Some(reader.bytes_read()), reader.total_bytes(), "{format}");
    }
}

#[test]
fn stable_numbers_follow_from_labels_alone() {
    let stable = || plain().numbering(Numbering::Stable);
    gives(stable(), "g", "9 4\n", "9/4", 10);
    refuses(stable(), "1 2\nx 4\n", &["g:2", "--labels"]);
    let list = Labels::from_list(input("list", "x\n\"y, z\"\n4\n")).unwrap();
    assert_eq!(read_pairs(input("pairs", "4 x\n"), &list).unwrap(), [(2, 0)]);
    refuses(stable().labels(list.clone()), "x 4\nx 5\n", &["g:2", "--labels"]);
    assert!(Labels::integers(3).merge(&list).is_err());
    assert!(Labels::integers(3).merge(&Labels::integers(5)).is_ok());
}

#[test]
fn inputs_of_different_formats_share_their_labels() {
    let inputs = [input("a", "p edge 3 1\ne 1 2\n"), input("b", "- 2 1\n3 x\n")];
    let read = drain(plain().open(inputs).unwrap()).unwrap();
    assert_eq!((read.rows.join(" "), read.vertices), ("1/2 -2/1 3/x".into(), 4));
}

#[test]
fn a_live_feed_is_delivered_as_it_arrives_with_its_queries() {
    let (pipe, mut feed) = io::pipe().unwrap();
    feed.write_all(b"a b\n").unwrap();
    let mut reader = plain().live(true).queries(true).open([Input::reader("feed", pipe)]).unwrap();
    assert_eq!(reader.next_batch().unwrap().unwrap().updates(), [Update::insert(0, 1)]);
    feed.write_all(b"- a b\n? b c\nb c\nd\n").unwrap();
    let batch = reader.next_batch().unwrap().unwrap();
    assert_eq!(batch.updates(), [Update::delete(0, 1)]);
    assert_eq!(batch.query().unwrap().vertices, [Some(1), None]);
    assert_eq!(reader.next_batch().unwrap().unwrap().updates(), [Update::insert(1, 2)]);
    assert!(reader.next_batch().unwrap_err().to_string().starts_with("feed:5"));
}

#[test]
fn resuming_does_not_take_a_query_for_a_list_of_neighbours() {
    let file = "3 2\n2\n? 1 2\n1 3\n2\n";
    let builder = plain().format(Format::Metis).queries(true);
    let mut first = builder.clone().open([input("g", file)]).unwrap();
    assert!(first.next_batch().unwrap().unwrap().query().is_some());
    let rest = read(builder.resume(first.position()), "g", file).unwrap();
    assert_eq!((&*rest.rows.join(" "), &*rest.warnings), ("2/3", ""));
}
