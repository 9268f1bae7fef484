//! JSON lines, folders, lists of neighbours, matrices, and the quirks of other tools' formats.

use std::fs;
use std::io::{self, Write};

use graphsketch_formats::{
    Column, Format, GraphWriter, GraphWriterBuilder, Input, Labels, RecordStyle, RecordWriter,
};
use graphsketch_model::Update;

use crate::reading::{drain, gives, input, plain, read, refuses, weighted};

#[test]
fn json_lines_have_fields_for_columns() {
    let file = concat!(
        r#"{"src": "a\u00e9", "tags": [1], "dst": 7, "meta": {"w": 2.5, "x": {"y": 1}}}"#,
        "\n\n",
        r#"{"meta": {"w": "4"}, "dst": "7", "src": 12.0}"#,
        "\r\n",
        r#"{"src": "z", "dst": null}"#,
        "\n",
    );
    gives(weighted(), "g", file, "aé/7=2.5 12/7=4 z/z=1", 4);
    let nested = plain().column(Column::Source, "e.from").column(Column::Target, "e.to.id");
    gives(nested, "g", r#"{"e": {"to": {"id": 2}, "from": 1}}"#, "1/2", 2);
    gives(plain(), "g", r#"{"u": "NaN\"", "v": NaN, "x": -Infinity}"#, "NaN\"/NaN\"", 1);
    let good = "{\"u\": 1, \"v\": 2}\n";
    refuses(plain(), format!("{good}{{\"u\": 1, \"v\""), &["g:2", "bad JSON"]);
    refuses(plain(), format!("{good}{{\"u\": 1, \"v\": [2]}}"), &["g:2", "one value"]);
    refuses(plain(), format!("{good}{{\"ping\": 1}}"), &["g:2", "found none"]);
    refuses(plain(), format!("{good}{{\"u\": {}", "[".repeat(100_000)), &["g:2", "bad JSON"]);
    refuses(
        plain(),
        r#"{"directed": false, "multigraph": false, "links": [{"source": 1}]}"#,
        &["jq"],
    );
    gives(plain().skip_bad_lines(true), "g", format!("{good}junk\n{good}"), "1/2 1/2", 2);
}

#[test]
fn json_lines_are_live_on_a_pipe() {
    let (pipe, mut feed) = io::pipe().unwrap();
    feed.write_all(b"{\"src\": \"a\", \"dst\": \"b\", \"op\": \"add\"}\n").unwrap();
    let mut reader = plain().live(true).queries(true).open([Input::reader("feed", pipe)]).unwrap();
    assert_eq!(reader.next_batch().unwrap().unwrap().updates(), [Update::insert(0, 1)]);
    feed.write_all(b"{\"op\": \"remove\", \"src\": \"b\", \"dst\": \"a\"}\n? a b\n").unwrap();
    let batch = reader.next_batch().unwrap().unwrap();
    assert_eq!((batch.updates(), batch.query().is_some()), (&[Update::delete(1, 0)][..], true));
}

#[test]
fn json_lines_are_written_with_names() {
    let mut labels = Labels::default();
    let vertices = ["7", "a\"b"].map(|text| labels.intern(text).unwrap());
    let mut out = RecordWriter::new(Vec::new(), RecordStyle::for_path("out.jsonl.gz"));
    out.columns(&["vertex", "size"], false).typed_for(&labels);
    for vertex in vertices {
        out.label(labels.get(vertex)).integer(3).number(f64::INFINITY).end().unwrap();
    }
    let line = |label| format!("{{\"vertex\":\"{label}\",\"size\":3,\"column_3\":null}}\n");
    assert_eq!(String::from_utf8(out.finish().unwrap()).unwrap(), line("7") + &line("a\\\"b"));
}

#[test]
fn a_folder_is_its_files_in_order_of_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    ["day=2", "_temporary", "none"].iter().for_each(|name| fs::create_dir(path(*name)).unwrap());
    for (name, text) in [
        ("a.csv", ""),
        ("part-1.csv", "to,from,cost\n3,2,1\n"),
        ("day=2/part-0.csv", "to,from,cost\n2,1,5\n"),
        ("part-2.csv", "to,from,cost\n"),
        ("_SUCCESS", "x"),
        (".part-1.csv.crc", "x"),
        ("_temporary/part.csv", "x"),
    ] {
        fs::write(path(name), text).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path(), path("loop")).unwrap();
    let reader = plain().named_values(true).open([Input::path(folder.path())]).unwrap();
    assert!(reader.can_reread());
    let read = drain(reader).unwrap();
    assert_eq!((&*read.rows.join(" "), &*read.warnings), ("1/2=5 2/3=1", ""));
    assert!(
        plain().open([Input::path(path("none"))]).unwrap_err().to_string().contains("no files")
    );
}

#[test]
fn lists_of_neighbours_are_read_on_request_and_never_in_silence() {
    for text in [
        "1 2 3 4\n5 6\n7\n",
        "1\t2,3,4\n5\t6\n7\t\n",
        "1: 2, 3, 4\n5: 6\n7:\n",
        "1 -> [2, 3, 4]\n5 -> [6]\n7 -> []\n",
        "node,neighbours\n1,\"[2, 3, 4]\"\n5,[6]\n7,[]\n",
        "node,friends\n1,2 3 4\n5,6\n7,\n",
        "1,2,3,4\n5,6,,\n7,,,\n",
    ] {
        gives(plain().format(Format::Adjacency), "g", text, "1/2 1/3 1/4 5/6 7/7", 7);
        let unasked =
            read(plain(), "g", text).map_or_else(|error| error.to_string(), |read| read.warnings);
        assert!(unasked.contains("--format adjacency"), "{text}: {unasked}");
    }
    gives(plain(), "g.adjlist", "La Paz\tRio,New York\n", "La Paz/Rio La Paz/New York", 3);
    assert!(read(plain(), "g", "0 0 1 2 3\n1 2 2 3 4\n").unwrap().warnings.contains("transpose"));
}

#[test]
fn a_matrix_gives_each_edge_once() {
    let matrix = || weighted().format(Format::Matrix);
    for text in [
        "0 2 0 0\n2 0 3 0\n0 3 0 0\n0 0 0 0\n",
        "0.0e+00,2.0e+00,0,0\n2,0,3,0\n0,3,0,0\n0,0,0,0\n",
        "[[0. 2. 0. 0.]\n [2. 0. 3. 0.]\n [0. 3. 0. 0.]\n [0. 0. 0. 0.]]\n",
    ] {
        assert_eq!(gives(matrix(), "g", text, "0/1=2 1/2=3", 4).warnings, "");
        let unasked =
            read(plain(), "g", text).map_or_else(|error| error.to_string(), |read| read.warnings);
        assert!(unasked.contains("--format matrix"), "{text}: {unasked}");
    }
    for text in [
        ",a,b,c\na,0,2,\nb,2,0,NA\nc,0,0,0\n",
        "\ta\tb\tc\na\t0\t2\t0\nb\t2\t0\t0\nc\t0\t0\t0\n",
        "sep=;\n;a;b;c;\na;0;2;0;\n;;;;\nB;2;0;0;\nc;0;0;0;\n",
        "a b c\n0 2 0\n2 0 0\n0 0 0\n",
        "3\na 0 2 0\nb 2 0 0\nc 0 0 0\n",
    ] {
        let read = read(matrix(), "g", text).expect(text);
        let edges: Vec<_> = read.rows.iter().filter(|row| row[..1] != row[2..3]).collect();
        assert!(edges == ["a/b=2"] && read.vertices == 3 && read.warnings.is_empty(), "{read:?}");
    }
    refuses(matrix(), "0 1\n[[\n", &["only brackets"]);
    gives(matrix(), "g", "0 0\n5 0\n", "1/0=5", 2);
    refuses(matrix(), "0 1\n1 0\n1 1\n1 1\n", &["g:3", "--two-sided"]);
    assert_eq!(read(matrix().two_sided(true), "g", "0 1\n1 0\n1 1\n").unwrap().vertices, 5);
}

#[test]
fn pajek_files_are_joined_by_name() {
    let file = |u, v| format!("*Vertices 2\n1 {u}\n2 {v}\n*Edges\n1 2\n");
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("1.net"), file("a", "b")).unwrap();
    fs::write(folder.path().join("2.net"), file("c", "a")).unwrap();
    let pipes = vec![input("1", file("a", "b")), input("2", file("c", "a"))];
    for inputs in [vec![Input::path(folder.path())], pipes] {
        let read = drain(plain().open(inputs).unwrap()).unwrap();
        assert!(read.rows.contains(&"a/b".into()) && read.rows.contains(&"c/a".into()));
        assert_eq!((read.vertices, &*read.warnings), (3, ""));
    }
    gives(plain(), "g", file("#rust", "# remark"), "#rust/2", 2);
    assert!(gives(plain(), "g", file("a", "a"), "a/a (2)", 2).warnings.contains("share a name"));
    refuses(weighted(), "*Vertices 2\n*Edges\n1 2 Inf\n", &["g:3", "weight"]);
}

#[test]
fn files_are_read_as_their_own_tools_read_them() {
    assert_eq!(gives(plain(), "g.graph", "3 4 100\n2\n1 3\n2\n", "1/2 2/3", 3).warnings, "");
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(b"a b\n").unwrap();
    let padded = [gzip.finish().unwrap(), vec![0; 70_000]].concat();
    gives(plain(), "g", &padded, "a/b", 2);
    refuses(plain(), [&padded[..], b"junk after the end"].concat(), &["gzip"]);
    let frame = [&[0x50, 0x2a, 0x4d, 0x18, 32, 0, 0, 0][..], &[0; 32]].concat();
    gives(plain(), "g", [frame, zstd::encode_all(&b"a b\n"[..], 1).unwrap()].concat(), "a/b", 2);
}

#[test]
fn a_file_that_its_own_tools_would_misread_is_warned_of_or_made_portable() {
    let write = |builder: GraphWriterBuilder| {
        let mut writer = builder.build(Vec::new()).unwrap();
        writer.write(&[Update::insert(0, 1), Update::insert(1, 0)], &[5.0, 2.0], &[]).unwrap();
        let (bytes, warnings) = writer.finish_with_warnings(&Labels::default()).unwrap();
        (String::from_utf8(bytes).unwrap(), warnings.concat())
    };
    let of = |format: Format| GraphWriter::builder(format).weights(format.holds_weights());
    for (builder, ending) in [
        (of(Format::ZeppelinText), "2 1\n0 0 1\n"),
        (of(Format::Metis), "2 1 001\n2 2\n1 2\n"),
        (of(Format::MatrixMarket), "symmetric\n2 2 1\n2 1 2\n"),
        (of(Format::Csv).vertices(2).deletions(false), "Source,Target,Weight\n0,1,5\n1,0,2\n"),
    ] {
        assert!(write(builder.clone()).1.contains("--portable"), "{ending}");
        let (text, warnings) = write(builder.portable(true));
        assert!(text.ends_with(ending) && !text.starts_with('#') && warnings.is_empty(), "{text}");
    }
    assert_eq!(
        write(GraphWriter::builder(Format::Dimacs).arcs(true)).0,
        "p sp 2 2\na 1 2 1\na 2 1 1\n"
    );

    // Past the sample's size, a file that lists every edge twice is still found out.
    for (copies, warned) in [(1, false), (2, true)] {
        let edges: Vec<_> = (0..100_000).map(|v| Update::insert(v, v + 1)).collect();
        let mut writer = GraphWriter::builder(Format::Zeppelin).build(io::sink()).unwrap();
        (0..copies).for_each(|_| writer.write(&edges, &[], &[]).unwrap());
        assert_eq!(
            writer.finish_with_warnings(&Labels::default()).unwrap().1.len(),
            usize::from(warned)
        );
    }
}

#[test]
fn a_piped_binary_stream_is_read_ahead_to_its_last_byte() {
    let updates: Vec<_> = (0..1000).map(|v| Update::insert(v, v + 1)).collect();
    let mut writer = GraphWriter::builder(Format::Zeppelin).build(Vec::new()).unwrap();
    writer.write(&updates, &[], &[]).unwrap();
    let bytes = writer.finish().unwrap();
    let small = || plain().buffer(graphsketch_model::ByteSize::new(3200));
    rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(|| {
        assert_eq!(read(small(), "g", &bytes).unwrap(), read(plain(), "g", &bytes).unwrap());
        refuses(small(), &bytes[..bytes.len() - 4], &["record 1000", "inside"]);
    });
}
