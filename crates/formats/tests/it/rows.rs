//! Rows that are missing something, decorated, filtered or wrong.

use graphsketch_formats::{ColumnBatch, Input, Labels, Position, Values};
use graphsketch_model::ByteSize;
use graphsketch_model::wire::Wire;

use crate::reading::{drain, gives, input, plain, read, refuses, weighted};

#[test]
fn a_missing_end_is_no_vertex() {
    for word in ["NULL", "NA", "\\N", "nan", "None", ""] {
        let read = gives(plain(), "g", format!("src,dst\n1,2\n3,{word}\n"), "1/2 3/3", 3);
        assert!(read.warnings.starts_with("g:3") && read.warnings.contains("--missing"), "{word}");
        assert!(read.report.contains("1 row with a missing end") && !read.report.contains("loop"));
    }
    assert_eq!(gives(plain(), "g", "id,parent\n1,\n2,1\n3,\n", "1/1 2/1 3/3", 3).warnings, "");
    let names = "from,to\na,b\nc,NA\n";
    assert!(gives(plain(), "g", names, "a/b c/NA", 4).warnings.contains("--missing='NA'"));
    assert_eq!(gives(plain().missing(["NA"]), "g", names, "a/b c/c", 3).warnings, "");
    assert_eq!(gives(plain().missing([""]), "g", names, "a/b c/NA", 4).warnings, "");
    let roots = "1 0\n".repeat(20);
    assert_eq!(read(plain().missing(["0"]), "g", roots).unwrap().rows, vec!["1/1"; 20]);
    assert!(gives(plain(), "g", "1 -1\n2 1\n", "1/-1 2/1", 3).warnings.contains("'-1'"));
    gives(plain().two_sided(true), "g", "from,to\n1,\n,1\n", "L1/L1 R1/R1", 2);
}

#[test]
fn decoration_makes_no_vertices() {
    for text in [
        "(8, 20)\n(20, 3)\n",
        "[(8, 20),\n (20, 3)]\n",
        "('8', '20', {'weight': 1, 'a': 2}),\n('20', '3', {}),\n",
        "[8 20]\n[20 3]\n",
        "(np.int64(8), np.int64(20))\n(np.int64(20), np.int64(3))\n",
        "8 -> 20\n20 -> 3\n",
        "8->20\n20->3\n",
        "8 -- 20;\n20 -- 3;\n",
        "8 → 20: 1.5\n20 → 3: 2\n",
        " id | source | target\n----+--------+-------\n  1 |      8 |     20\n  2 |     20 |      3\n(2 rows)\n",
        "source  target\n------  ------\n8       20\n20      3\n",
        "+---+---+\n| x | y |\n+---+---+\n| 8 | 20 |\n| 20 | 3 |\n+---+---+\n2 rows in set (0.00 sec)\n",
        "| from | to |\n|:--|--:|\n| 8 | 20 |\n| 20 | 3 |\n",
        "┌───┬───┐\n│ a │ b │\n│ int64 │ int64 │\n├───┼───┤\n│ 8 │ 20 │\n│ 20 │ 3 │\n├───┴───┤\n│ 2 rows │\n└───────┘\n",
        "shape: (2, 2)\n┌───┬───┐\n│ a ┆ b │\n│ --- ┆ --- │\n│ i64 ┆ i64 │\n╞═══╪═══╡\n│ 8 ┆ 20 │\n│ 20 ┆ 3 │\n└───┴───┘\n",
        "   src  dst\n0    8   20\n1   20    3\n\n[2 rows x 2 columns]\n",
    ] {
        assert_eq!(gives(plain(), "g", text, "8/20 20/3", 3).warnings, "", "{text}");
    }
    gives(plain(), "g", "New York -> Rio\nRio -> La Paz\n", "New York/Rio Rio/La Paz", 3);
    gives(plain(), "g", "((0, 0), (0, 1))\n", "(0, 0)/(0, 1)", 2);
    refuses(plain(), "a -> b\nb -> c -> d\n", &["g:2", "one arrow"]);
    refuses(plain(), "src dst\n1 2\n... ...\n3 4\n", &["g:3", "leaves out rows"]);
}

#[test]
fn rows_that_look_like_comments_do_not_vanish_in_silence() {
    for file in ["from,to\na,b\n//cdn/x,b\n", "a,b\n//cdn/x,b\n"] {
        assert!(gives(plain(), "g", file, "a/b", 2).warnings.contains("--no-comments"));
        assert_eq!(gives(plain().comments(false), "g", file, "a/b //cdn/x/b", 3).warnings, "");
    }
    assert!(gives(plain(), "g", "#a #b\n", "", 0).warnings.contains("no edges"));
}

#[test]
fn a_list_of_labels_may_have_a_header() {
    let list = |text| plain().labels(Labels::from_list(input("list", text)).unwrap());
    assert_eq!(gives(list("id\n7\n8\n9\n"), "g", "7 8\n", "7/8", 3).warnings, "");
    assert!(gives(list("name\na\nb\n"), "g", "a b\n", "a/b", 3).warnings.contains("header"));
    assert_eq!(gives(list("name\na\n"), "g", "a name\n", "a/name", 2).warnings, "");
}

#[test]
fn labels_are_folded_on_request_and_keep_their_first_spelling() {
    let file = "Oslo Bodø\nOSLO caf\u{e9}\nCafe\u{301} ＯＳＬＯ\nStraße STRASSE\n7 ７\n";
    assert!(read(plain(), "g", file).unwrap().warnings.contains("--fold-labels"));
    let rows = "Oslo/Bodø Oslo/café café/Oslo Straße/Straße 7/7";
    assert_eq!(gives(plain().fold_labels(true), "g", file, rows, 5).warnings, "");

    let mut labels = Labels::default().folded().unwrap();
    assert_eq!(["Oslo", "7", "oslo", "Rio"].map(|text| labels.intern(text).unwrap()), [0, 1, 0, 2]);
    let loaded = Labels::from_bytes(&labels.to_bytes()).unwrap();
    assert_eq!((loaded.find("RIO"), &*loaded.get(2).text()), (Some(2), "Rio"));
    assert!(Labels::from_list(input("list", "a\nA\n")).unwrap().folded().is_err());
}

#[test]
fn a_filtered_row_still_names_its_vertices() {
    let file = "left,right,score\na,b,0.97\n\nb,c,0.92\nd,e,0.95\n";
    let read = gives(plain().weight_at_least(0.95), "g", file, "a/b b/b c/c d/e", 5);
    assert!(read.report.contains("3 updates, 1 row left out by weight"), "{}", read.report);
    gives(weighted().weight_at_most(0.92), "g", file, "a/a=1 b/b=1 b/c=0.92 d/d=1 e/e=1", 5);
    gives(plain().weight_at_least(2.0), "g", "% bip posweighted\n1 1 1\n", "L1/L1 R1/R1", 2);
    refuses(plain().weight_at_least(1.0), "a b\n", &["--weight"]);

    let mut reader = plain().weight_at_least(0.95).open([input("g", file)]).unwrap();
    let batch = reader.next_batch().unwrap().unwrap();
    assert_eq!([0, 1, 2, 3].map(|index| batch.place(index).number().unwrap()), [2, 4, 4, 5]);
    let position = reader.position();
    assert_eq!(Position::from_bytes(&position.to_bytes()), Ok(position));
}

#[test]
fn where_the_last_event_wins_a_deletion_needs_no_weight() {
    let file = "+ a b 5\n- a b\n- b c\n+ b c 2\n";
    gives(weighted().last_wins(true), "g", file, "a/b=5 -a/b=NaN -b/c=NaN b/c=2", 3);
    gives(plain().last_wins(true).weight_at_least(3.0), "g", file, "a/b -a/b -b/c -b/c", 3);
    refuses(weighted(), "+ a b 5\n+ b c 2\n- b c\n", &["g:3", "--last-wins"]);
    gives(weighted().last_wins(true), "g", "from,to,weight,op\na,b,,remove\n", "-a/b=NaN", 2);
}

#[test]
fn bad_lines_are_skipped_counted_and_placed() {
    let file = "1 2 3\n".repeat(300) + &"oops\n2 3 x\n3 4 1\n".repeat(100);
    let builder = weighted().skip_bad_lines(true).buffer(ByteSize::new(1024));
    let read = read(builder, "g", file).unwrap();
    assert_eq!((read.rows.len(), read.vertices), (400, 4));
    let places: Vec<_> = read.warnings.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(places, ["g:301:", "g:302:", "g:304:", "200"]);
}

#[test]
fn a_programs_columns_read_like_a_file() {
    let batches = || {
        let first = ColumnBatch::new(Values::integers([7, -2, 5]), Values::text(["x", "7", ""]));
        let ends = [Values::numbers([7.0]), Values::text(["x"])];
        let [u, v] = ends;
        [
            first.weights(Values::numbers([0.5, 2.0, 9.0])).ops(Values::integers([1, 1, 1])),
            ColumnBatch::new(u, v).weights(Values::text(["0.5"])).ops(Values::text(["delete"])),
        ]
    };
    let open = |batches: Vec<ColumnBatch>| {
        drain(weighted().open([Input::batches("mine", batches.into_iter().map(Ok))])?)
    };
    assert_eq!(open(batches().into()).unwrap().rows, ["7/x=0.5", "-2/7=2", "5/5=1", "-7/x=0.5"]);
    let pair = |u: &[i64], v: &[i64]| ColumnBatch::new(Values::integers(u), Values::integers(v));
    let error = |batches| open(batches).unwrap_err().to_string();
    assert!(error(vec![pair(&[1, 2], &[3])]).contains("length"));
    assert!(error(vec![pair(&[1], &[3]), batches()[1].clone()]).contains("columns"));
    let unweighed = pair(&[1, 2], &[3, 4]).weights(Values::integers([1, 1]).valid([true, false]));
    assert!(error(vec![unweighed]).starts_with("mine: row 2: expected a weight"));

    let long: Vec<_> = (0..20_000).collect();
    let rows = open(vec![pair(&long, &long), pair(&[], &[]), pair(&[3], &[4])]).unwrap().rows;
    assert_eq!((rows.len(), &*rows[19_999], &*rows[20_000]), (20_001, "19999/19999=1", "3/4=1"));
}
