use std::collections::BTreeSet;

use graphsketch_formats::{Delimiter, Format, GraphWriter, RecordStyle, RecordWriter};
use graphsketch_model::{Op, Update};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::reading::{input, plain, read};

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_format_reads_back_what_was_written(
        edges in vec((0..12u32, 0..12u32, -1e20..1e20f64, any::<bool>()), 1..30),
        weights_wanted: bool,
    ) {
        for &format in Format::ALL {
            let weighted = weights_wanted && format.holds_weights();
            let edges = edges.iter().map(|&(u, v, weight, leaves)| {
                let weight = if weighted { weight } else { 1.0 };
                (Update::insert(u, v), weight, leaves && format != Format::Hmetis)
            });
            let deletions = edges.clone().filter(|edge| edge.2);
            let deletions = deletions.map(|(edge, weight, _)| (Update { op: Op::Delete, ..edge }, weight));
            let stream: Vec<_> = edges.clone().map(|edge| (edge.0, edge.1)).chain(deletions).collect();
            let (updates, weights): (Vec<_>, Vec<_>) = stream.iter().copied().unzip();
            let builder = GraphWriter::builder(format).vertices(13).weights(weighted);
            let mut writer = builder.build(Vec::new())?;
            writer.write(&updates, &weights, &[])?;

            let file = input("g", writer.finish()?);
            let mut reader = plain().format(format).weights(weighted).open([file])?;
            let mut found = Vec::new();
            while let Some(batch) = reader.next_batch()? {
                found.extend(batch.weighted_updates().map(|one| (one.unweighted(), one.weight)));
            }
            prop_assert_eq!(reader.vertices(), 13, "{}", format);
            if format.holds_stream() || format == Format::Hmetis {
                prop_assert_eq!(found, stream, "{}", format);
            } else {
                let lasting = edges.filter(|edge| !edge.2 && edge.0.u != edge.0.v);
                let lasting: BTreeSet<_> = lasting.map(|e| (e.0.edge(), e.1.to_bits())).collect();
                let mut found: Vec<_> = found.iter().map(|e| (e.0.edge(), e.1.to_bits())).collect();
                found.sort_unstable();
                prop_assert_eq!(found, Vec::from_iter(lasting), "{}", format);
            }
        }
    }

    #[test]
    fn awkward_labels_read_back(pairs in vec(["[xé ,;|\t\n\r\"#%?/+-]{1,5}"; 2], 1..6)) {
        let mut out = RecordWriter::new(b"source\ttarget\n".to_vec(), RecordStyle::Tabs);
        for [u, v] in &pairs {
            out.text(u).text(v).end()?;
        }
        let expected: Vec<_> = pairs.iter().map(|pair| pair.join("/")).collect();
        prop_assert_eq!(read(plain(), "g", out.finish()?)?.rows, expected);
    }
}

#[test]
fn a_written_edge_list_is_not_taken_for_anything_else() {
    for [u, v] in [
        ["Ann", "Bob"],
        ["source", "sink"],
        ["4", "221 Baker Street"],
        ["p", "edge 2 1"],
        ["digraph g", "x"],
        ["two\nlines", "x"],
    ] {
        let mut table = RecordWriter::new(Vec::new(), RecordStyle::Csv);
        table.text(u).text(v).end().unwrap();
        table.integer(1).text("2 3").end().unwrap();
        let builder = plain().format(Format::Csv).header(false).delimiter(Delimiter::Comma);
        let mut reader = builder.open([input("g", table.finish().unwrap())]).unwrap();
        let mut writer = GraphWriter::builder(Format::Edges).build(Vec::new()).unwrap();
        while let Some(batch) = reader.next_batch().unwrap() {
            writer.write_labelled(batch.updates(), &[], &[], batch.reader().labels()).unwrap();
        }
        let again = read(plain(), "g", writer.finish().unwrap()).unwrap();
        assert_eq!(again.rows, [format!("{u}/{v}"), "1/2 3".into()]);
        assert_eq!(again.warnings, "");
    }
}

#[test]
fn a_compressed_file_has_the_style_of_its_inner_name() {
    let styles = ["a.CSV", "a.csv.gz", "a.tsv.gz", "csv"].map(RecordStyle::for_path);
    assert_eq!(styles, [RecordStyle::Csv, RecordStyle::Csv, RecordStyle::Tabs, RecordStyle::Tabs]);
}
