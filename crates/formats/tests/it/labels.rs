//! Labels that a program supplies, and their order.

use graphsketch_formats::{Input, Labels, Numbering, Reader};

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
