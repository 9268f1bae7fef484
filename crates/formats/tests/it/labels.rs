//! Labels that a program supplies, and their order.

use graphsketch_formats::{Input, Labels, Numbering, Reader};
use graphsketch_model::wire::Wire;

#[test]
fn interning_numbers_labels_as_a_reader_does() {
    let fields = ["oslo", "7", "7.0", "007", "-3", "99999999999", "oslo", "Bodø"];
    let file: String = fields.chunks(2).map(|ends| ends.join("\t") + "\n").collect();
    let input = Input::reader("edges", std::io::Cursor::new(file));
    let mut reader = Reader::builder().header(false).open([input]).unwrap();
    let mut read = Vec::new();
    while let Some(batch) = reader.next_batch().unwrap() {
        read.extend(batch.updates().iter().flat_map(|update| [update.u, update.v]));
    }
    let mut labels = Labels::default();
    assert_eq!(read, fields.map(|field| labels.intern(field).unwrap()));
    assert_eq!(&labels, reader.labels());
    assert_eq!([7, -3, 99_999_999_999_i64].map(|id| labels.intern_integer(id).unwrap()), [1, 3, 4]);
    assert!(labels.intern("").is_err());

    let mut stable = Labels::new(Numbering::Stable);
    assert_eq!(stable.intern_integer(41).unwrap(), 41);
    assert!(stable.has_gaps() && stable.intern("oslo").is_err());
    assert!(Labels::integers(3).intern_integer(3).is_err());
}

#[test]
fn integers_come_first_and_by_value() {
    let sorted = ["-20", "-3", "0", "007", "7", "10", "99999999999", "10a", "B", "a"];
    let mut labels = Labels::default();
    let vertices: Vec<_> = sorted.iter().rev().map(|text| labels.intern(text).unwrap()).collect();
    let mut found: Vec<_> = vertices.iter().map(|&vertex| labels.get(vertex)).collect();
    found.sort();
    assert_eq!(found.iter().map(|label| label.text()).collect::<Vec<_>>(), sorted);
    assert_eq!([0, 3, 6].map(|at| found[at].integer()), [Some(-20), None, Some(99_999_999_999)]);
}

/// UUIDs are stored as numbers, and everything that only looks like one as text.
#[test]
fn names_of_every_stored_form_keep_their_text_their_order_and_their_number() {
    use graphsketch_formats::{Input, Labels, Reader};

    let mut names = Vec::new();
    for index in 1..3000u128 {
        let hex = format!("{:032x}", index.wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835));
        let uuid = [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-");
        names.extend([uuid.to_uppercase(), format!("n{}", "x".repeat(index as usize % 300)), uuid]);
    }
    let plain = "01234567-89ab-cdef-0123-456789abcdef";
    for (at, byte) in (0..36).flat_map(|at| "/09:@AFG`afg-".chars().map(move |byte| (at, byte))) {
        names.push(format!("{}{byte}{}", &plain[..at], &plain[at + 1..]));
    }
    names.push("00000000-0000-0000-0000-000000000000".into());
    let mut seen = std::collections::HashSet::new();
    let distinct: Vec<_> = names.iter().filter(|&name| seen.insert(name)).collect();

    let rows = names.iter().chain(&names).map(|name| format!("{name},{}\n", names[0]));
    let text = format!("source,target\n{}", String::from_iter(rows));
    let input = Input::reader("names.csv", std::io::Cursor::new(text));
    let mut reader = Reader::builder().open([input]).unwrap();
    let mut sources = Vec::new();
    while let Some(batch) = reader.next_batch().unwrap() {
        sources.extend(batch.updates().iter().map(|update| update.u));
    }
    assert!(reader.report().warnings().iter().any(|it| it.contains("differ only in case")));
    let labels = Labels::from_bytes(&reader.labels().to_bytes()).unwrap();
    assert_eq!(&labels, reader.labels());
    assert!(
        (0..labels.len())
            .map(|vertex| labels.get(vertex).text())
            .eq(distinct.iter().map(|it| it.as_str()))
    );
    assert!(sources.into_iter().map(Some).eq(names.iter().chain(&names).map(|it| labels.find(it))));
    let mut sorted: Vec<_> = (0..labels.len()).map(|vertex| labels.get(vertex)).collect();
    sorted.sort();
    assert!(sorted.is_sorted_by_key(|label| label.text()));

    // Folded labels keep a UUID as it was first spelled, and that is the same label.
    let mut folded = Labels::default().folded().unwrap();
    assert_eq!([&names[0], &names[2]].map(|name| folded.intern(name).unwrap()), [0, 0]);
    assert_eq!(std::collections::HashSet::from([folded.get(0), labels.get(0)]).len(), 1);
}

#[test]
fn saved_labels_are_refused_if_one_comes_twice_or_they_end_early() {
    let uuid = |last: u32| format!("123e4567-e89b-12d3-a456-{last:012}");
    let twins = [[uuid(777_777), uuid(888_888)], ["x777777", "x888888"].map(String::from)];
    for [first, second] in twins {
        let mut labels = Labels::default();
        let others =
            (0..200).flat_map(|index| [uuid(index), format!("n{index}"), index.to_string()]);
        for name in [first].into_iter().chain(others).chain([second]) {
            labels.intern(&name).unwrap();
        }
        let mut bytes = labels.to_bytes();
        assert_eq!(Labels::read_consuming([&[9; 3], &*bytes].concat(), 3).unwrap(), labels);
        for end in (0..bytes.len()).step_by(7).chain([bytes.len()]) {
            let (mut rest, is_whole) = (&bytes[..end], end == bytes.len());
            assert_eq!(Labels::from_bytes(rest).is_ok(), is_whole);
            assert_eq!(Labels::skip(&mut rest).is_ok() && rest.is_empty(), is_whole);
        }
        let at = bytes.windows(6).position(|it| it == b"888888").unwrap();
        bytes[at..at + 6].fill(b'7');
        assert_eq!(Labels::from_bytes(&bytes).unwrap_err().0, "a label comes twice");
    }
}
