//! What may be added to a sketch, and the other ways in and out of the saved form.

use graphsketch_model::wire::Wire;
use graphsketch_model::{ByteSize, Feed};
use graphsketch_sketches::driver::Threads;
use graphsketch_sketches::saved::Reader;
use graphsketch_sketches::{Connectivity, Error};

use crate::connectivity::check;
use crate::streams::{HUB_VERTICES, hubs};

fn saved(graph: &mut Connectivity, attachment: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    graph.save(&mut bytes, attachment).unwrap();
    bytes
}

fn open(bytes: &[u8]) -> Reader<&[u8]> {
    Reader::open(bytes).unwrap()
}

/// The edge 0 1, with the labels that the command would save for a range of integers from `first`,
/// then `names`, and with `titles`.
fn labelled([first, count]: [u32; 2], names: &[&str], titles: &[(u32, &str)]) -> Vec<u8> {
    let name = |name: &str| [&(1 << 31 | name.len() as u32).to_bytes(), name.as_bytes()].concat();
    let mut out = ((*b"GSKLABEL", 1u32), (0u8, false)).to_bytes();
    (([first, count], None::<u32>), names.len() as u32).write(&mut out);
    out.extend(names.iter().flat_map(|text| name(text)));
    (titles.len() as u32).write(&mut out);
    out.extend(titles.iter().flat_map(|(vertex, text)| [vertex.to_bytes(), name(text)].concat()));
    ([1u64, 2, 0, 0], false).write(&mut out);
    let mut graph = Connectivity::builder().build().unwrap();
    graph.insert(0, 1).unwrap();
    saved(&mut graph, &out)
}

#[test]
fn files_whose_labels_are_numbered_apart_are_refused() {
    let named = |names: &[&str]| labelled([0, 0], names, &[]);
    let (two, three) = (named(&["oslo", "lima"]), named(&["oslo", "lima", "rome"]));
    let range = |first, count, titles| labelled([first, count], &[], titles);
    for (a, b, alike) in [
        (&two, &three, true),
        (&two, &named(&[]), true),
        (&two, &named(&["lima", "oslo"]), false),
        (&three, &named(&["oslo", "limas"]), false),
        (&three, &range(0, 2, &[]), false),
        (&range(1, 2, &[]), &range(1, 9, &[(4, "e")]), true),
        (&range(1, 2, &[]), &range(0, 2, &[]), false),
        (&range(1, 5, &[(0, "a"), (4, "d")]), &range(1, 9, &[(4, "e")]), false),
    ] {
        for (a, b) in [(a, b), (b, a)] {
            let mut graph = Connectivity::load(a.as_slice()).unwrap();
            let mut copy = graph.try_clone().unwrap();
            let merged = copy.merge(&mut Connectivity::load(b.as_slice()).unwrap());
            for outcome in [graph.merge_saved(open(b)), merged] {
                let refused = matches!(outcome, Err(Error::Incompatible { setting: "labels", .. }));
                assert!(if alike { outcome.is_ok() } else { refused }, "{outcome:?}");
            }
            assert_eq!(graph.updates(), 1 + u64::from(alike));
        }
    }

    // Each extends the first file, and they disagree with each other.
    let mut graph = Connectivity::builder().build().unwrap();
    [&two, &three, &two].into_iter().for_each(|file| graph.merge_saved(open(file)).unwrap());
    let error = graph.merge_saved(open(&named(&["oslo", "lima", "bern"]))).unwrap_err();
    let said = r#"the sketches differ in labels: vertex 2 is "rome" against "bern""#;
    assert_eq!(error.to_string(), said);
}

#[test]
fn other_attachments_may_differ() {
    let mut graph = Connectivity::builder().build().unwrap();
    for file in [b"monday", b"friday"].map(|day| saved(&mut graph, day)) {
        graph.merge_saved(open(&file)).unwrap();
    }
}

#[test]
fn a_header_past_the_limit_is_refused_before_it_is_read() {
    let file = saved(&mut Connectivity::builder().build().unwrap(), &[7; 5000]);
    let refused = Reader::open_within(&file[..20], ByteSize::new(5000)).unwrap_err();
    let Error::HeaderTooLarge { size, .. } = refused else { panic!("{refused}") };
    let mut reader = Reader::open_within(file.as_slice(), size).unwrap();
    assert_eq!(reader.take_attachment(), [7; 5000]);
    assert!(reader.verify().unwrap().attachment.is_empty());
}

#[test]
fn lists_merge_across_layouts_and_tables_do_not() {
    let stream = hubs(3);
    let (few, many) = stream.split_at(50);
    let builder = Connectivity::builder().vertices(HUB_VERTICES);
    // The settings of `builder`, with the sizes that other settings give.
    let resized = builder.clone().failure_probability(1e-12).build();
    let mut header = open(&saved(&mut resized.unwrap(), &[])).header().clone();
    header.settings.failure_probability = 1e-6;
    let old = |updates| {
        let mut graph = Connectivity::like(&header, Threads::default()).unwrap();
        graph.feed(updates).map(|()| graph).unwrap()
    };

    let mut graph = builder.build().unwrap();
    graph.feed(many).unwrap();
    let refused = graph.merge(&mut old(many));
    assert!(matches!(refused, Err(Error::Incompatible { setting: "layout", .. })), "{refused:?}");
    graph.merge_saved(open(&saved(&mut old(few), &[]))).unwrap();
    check(&mut graph, HUB_VERTICES, &stream);
    assert!(graph.merge_saved(open(&saved(&mut old(many), &[]))).is_err());
}

#[cfg(feature = "serde")]
#[test]
fn serde_carries_a_whole_sketch_and_checks_it() {
    use graphsketch_sketches::{Method, Skeleton};

    let mut graph = Connectivity::builder().method(Method::Sketch).build().unwrap();
    graph.feed_from([(0, 1), (2, 3)]).unwrap();
    let json = serde_json::to_string(&graph).unwrap();
    let mut back: Connectivity = serde_json::from_str(&json).unwrap();
    assert!(saved(&mut back, &[]) == saved(&mut graph, &[]));
    assert_eq!(back.components().unwrap().count(), 2);

    let error = serde_json::from_str::<Skeleton>(&json).unwrap_err().to_string();
    assert!(error.contains("differ in question"), "{error}");
    let mut bytes: Vec<u8> = serde_json::from_str(&json).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    let error = serde_json::from_value::<Connectivity>(bytes.into()).unwrap_err().to_string();
    assert!(error.contains("damaged"), "{error}");
}
