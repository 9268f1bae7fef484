use graphsketch_formats::{
    Columns, Decimal, Format, Labels, RecordStyle, RecordWriter, limits, read_pairs,
};

use crate::reading::{gives, input, plain, read, refuses, weighted};

#[test]
fn every_way_of_saving_a_list_gives_its_edges() {
    for text in [
        "8 20\n20 3",
        "\u{feff}8\t20\r\n20\t3\r\n",
        "8 20\r20 3\r",
        "8 20\r\r\n20 3\r\r\n\u{1a}",
        "  8   20  \n\n20\t 3\n",
        "# c\n% c\n// c\n8 20 # first\n20 3# second\n",
        "8,20 # first\n,\n20, 3\n",
        "\"8\";\"20\"\n20;3;\n",
        "8|20\n20|3\n",
        "8.0 20.0\n2.000000000000000000e+01 3e+00\n",
        "8 20 {}\n20 3 {'weight': 2, 'a': 1}\n",
        "8 20 -1\n20 3 1\n",
        "My small graph\n8 20\n20 3\n",
        "Links, 2031\n\nTO,Notes,from\n20,\"two\nlines\",8\n3,,20\n,,\n",
        "sep=;\nnode_1;node_2\n8;20\n20;3\n",
        "src,dst\n8,20\n\u{feff}src,dst\n20,3\n",
        ",source,target\n0,8,20\n1,20,3\n",
        "\"from\" \"to\"\n\"1\" 8 20\n\"2\" 20 3\n",
        "add 8 20\nADD 20 3\n",
    ] {
        gives(plain(), "g", text, "8/20 20/3", 3);
    }
}

#[test]
fn encodings_give_the_same_labels() {
    let text = "Örebro\tSão Luís\n";
    let units = || text.encode_utf16();
    let marked = || [0xfeff].into_iter().chain(units());
    let encodings: [Vec<u8>; 4] = [
        marked().flat_map(u16::to_le_bytes).collect(),
        marked().flat_map(u16::to_be_bytes).collect(),
        units().flat_map(u16::to_le_bytes).collect(),
        units().map(|unit| unit as u8).collect(),
    ];
    for bytes in encodings {
        gives(plain(), "g", bytes, "Örebro/São Luís", 2);
    }
}

#[test]
fn labels_are_kept_as_given() {
    gives(
        plain(),
        "g",
        "18446744073709551615 18446744073709551614\n",
        "18446744073709551615/18446744073709551614",
        2,
    );
    gives(plain(), "g", "A#\tB#\nB#\t#1\n", "A#/B# B#/#1", 3);
    gives(plain(), "g", "\"a \"\"b\"\"\" -4\n", "a \"b\"/-4", 2);
    gives(plain(), "g", "+ x y\n+ x y\n- y x\n", "x/y x/y -y/x", 2);
    assert!(gives(plain(), "g", "from,to\n#a,b\nb,c\n", "b/c", 2).warnings.contains("as comments"));
    assert!(gives(plain(), "g", "7\t4,000\n", "7/4,000", 2).warnings.contains("as a name"));
    gives(plain(), "g", "u v\nv w\n", "u/v v/w", 3);
    assert!(gives(plain(), "g", "007 7\n", "007/7", 2).warnings.contains("different vertices"));
}

#[test]
fn weights_and_times_come_in_local_spellings() {
    gives(weighted(), "g", "Weight;Source;Target\n1.234,5;a;b\n2,5;b;c\n", "a/b=1234.5 b/c=2.5", 3);
    gives(weighted(), "g", "a b 0,5\nb c 1,25\n", "a/b=0.5 b/c=1.25", 3);
    gives(weighted(), "g", "0 1 5\n1 2 3\n0 2 4\n", "0/1=5 1/2=3 0/2=4", 3);
    gives(weighted().decimal(Decimal::Point), "g", "a\tb\t1,234\n", "a/b=1234", 2);
    assert!(gives(weighted(), "g", "a b\n", "a/b=1", 2).warnings.contains("no weights"));
    let times = "a b 1970-01-02\nb c 1970-01-01 01:00:00\nc a 1970-01-01T02:00:01+02:00\n";
    gives(plain().times(true), "g", times, "a/b@86400 b/c@3600 c/a@1", 3);
    let columns: Columns = "time,_,source,target,op".parse().unwrap();
    gives(
        plain().times(true).columns(columns),
        "g",
        "5 L 1 2 up\n6 L 2 1 down\n",
        "1/2@5 -2/1@6",
        2,
    );
}

#[test]
fn an_ambiguous_file_names_the_flag_that_settles_it() {
    refuses(plain(), "1 4 7\n1 7 9\n0 4 7\n", &["--format", "--columns"]);
    gives(plain().format(Format::DynGraph), "g", "1 4 7\n0 4 7\n", "4/7 -4/7", 2);
    refuses(plain(), "4 7\n0 1\n0 2\n0 3\n1 2\n1 3\n2 3\n3 0\n", &["g:1", "zeppelin-text"]);
    refuses(plain(), "a b\nNew York b\n", &["g:2", "--columns"]);
    refuses(plain(), "id,x,y\n1,2,3\n", &["g:1", "--columns"]);
    refuses(plain(), "2031-01-01 1 2\n", &["times", "--columns"]);
    refuses(plain(), "op,source,target\n1,a,b\n", &["g:2", "--format"]);
    refuses(weighted(), "a\tb\t1,234\n", &["g:1", "--decimal"]);
    refuses(plain().times(true), "a\tb\t1,234\n", &["g:1", "time", "--decimal"]);
    refuses(weighted(), "a;b;1.234\n", &["g:1", "--decimal"]);
}

#[test]
fn a_wrong_line_is_named_and_shown_safely() {
    refuses(plain(), "1 2\n\n\u{1b}[2J\n", &["g:3", "found one", "\\u{1b}"]);
    refuses(plain(), "source,target\n\"a\nb\",c\n\"d,e\nf,g\n", &["g:4", "quote"]);
    refuses(plain(), "1.23457E+17,5\n", &["g:1", "rounded"]);
    refuses(weighted(), "1 2 3\n2 3 NaN\n", &["g:2", "finite"]);
    refuses(plain().vertices(3), "0 1\n1 3\n", &["g:2", "vertex 3", "0 to 2"]);
    refuses(plain(), "<?xml version=\"1.0\"?>\n", &["XML"]);
    refuses(plain(), "1,2\n#N/A,3\n", &["g:2", "spreadsheet error"]);
    refuses(plain(), b"PK\x03\x04rest", &["zip"]);
}

#[test]
fn input_past_a_limit_is_refused() {
    let label = "x".repeat(limits::LABEL_BYTES);
    assert_eq!(read(plain(), "g", format!("a {label}\n")).unwrap().vertices, 2);
    refuses(plain(), format!("a {label}x\n"), &["g:1", "label"]);
    let long = "1 2\n".repeat(20_000) + &"x".repeat(limits::LINE_BYTES + 1);
    refuses(plain(), long, &["g:20001", "16 MiB"]);
    refuses(plain(), "p edge 4000000000 1\ne 1 2\n", &["g:1", "limit"]);
    gives(plain(), "g", "p edge 2000000000 1\ne 1 2\n", "1/2", 2_000_000_000);
}

#[test]
fn the_report_says_how_the_file_was_read() {
    let read = gives(plain(), "g", "To;From;Kind\na;b;x\nc;c;y\n", "b/a c/c", 3);
    let expected = "read g as csv (semicolon-separated; columns used: target \"To\", source \"From\"; \
                    ignored: \"Kind\"); 2 updates, 1 loop dropped, direction ignored";
    assert_eq!(read.report, expected);
}

#[test]
fn a_label_in_csv_is_never_a_formula() {
    let mut out = RecordWriter::new(Vec::new(), RecordStyle::Csv);
    out.text("=A1").text("@x").text("+a,b").text("-1+2").text("-12").end().unwrap();
    assert_eq!(out.finish().unwrap(), b"'=A1,'@x,\"'+a,b\",'-1+2,-12\n");
}

#[test]
fn dates_that_a_spreadsheet_turned_into_days_get_a_warning() {
    let warnings =
        |times: bool, file: &str| read(plain().times(times), "g", file).unwrap().warnings;
    let days = "from;to;Date\na;b;45322,25\nb;c;45323\n";
    assert!(warnings(true, days).contains("\"Date\" is read as plain numbers"));
    assert_eq!(warnings(false, days), "");
    assert_eq!(warnings(true, "from,to,time\na,b,45322\nb,c,90000\n"), "");
}

#[test]
fn a_bad_value_that_nobody_asked_for_has_a_way_out() {
    let file = "from,to,date\na,b,31.01.2024\n";
    refuses(plain().named_values(true), file, &["g:2", "year first", "--columns"]);
    let needed = read(plain().times(true), "g", file).unwrap_err().to_string();
    assert!(!needed.contains("--columns"), "{needed}");
}

#[test]
fn a_zero_byte_is_placed() {
    refuses(plain(), "source,target\nOslo,Bergen\nLi\0ma,Cusco\n", &["g:3", "zero byte"]);
}

#[test]
fn pairs_are_the_first_two_columns_unless_a_header_names_others() {
    let pairs = |file| read_pairs(input("pairs", file), &Labels::integers(9)).unwrap();
    for file in ["3 4 1\n5 6 2\n", "id,Target,Source\n1,4,3\n2,6,5\n", "a,b,note\n3,4,x\n5,6,y\n"] {
        assert_eq!(pairs(file), [(3, 4), (5, 6)], "{file}");
    }
}
