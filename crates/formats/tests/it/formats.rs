use graphsketch_formats::Format;

use crate::reading::{gives, input, plain, refuses, weighted};

#[test]
fn konect_has_two_sides_weights_and_updates() {
    gives(plain(), "g", "% bip unweighted\n% 2 2 3\n1 1\n2 1\n", "L1/R1 L2/R1", 5);
    gives(plain(), "g", "% bip unweighted\n1 1\n2 1\n", "L1/R1 L2/R1", 3);
    gives(plain(), "g", "% bip unweighted\n% 2 1 1\n1 1\n2 1\n", "L1/R1 L2/R1", 3);
    gives(weighted(), "g", "% asym signed\n1 2 -1\n2 1  0.5\n1 2\n", "1/2=-1 2/1=0.5 1/2=1", 2);
    gives(plain().times(true), "g", "% sym dynamic\n1 2 +1 7\n1 2 -1 9\n", "1/2@7 -1/2@9", 2);
}

#[test]
fn matrix_market_in_its_published_shapes() {
    let file = |kind: &str, rest: &str| format!("%%MatrixMarket matrix {kind}\n{rest}");
    gives(weighted(), "g", file("coordinate real general", "2 3 1\n2 2 1e-3\n"), "L2/R2=0.001", 5);
    gives(weighted(), "g", file("array real symmetric", "2 2\n0\n4\n0\n"), "2/1=4", 2);
    gives(plain(), "g", &file("coordinate pattern symmetric", "6 6 1\n3 1\n")[1..], "3/1", 6);
    gives(
        plain(),
        "g",
        file("coordinate integer symmetric", "% 6 6 2\n2 1 9\n4 3 9\n"),
        "2/1 4/3",
        6,
    );
    refuses(plain(), file("coordinate pattern general", "2 2 1\n0 1\n"), &["g:3", "from 1"]);
}

#[test]
fn metis_gives_each_edge_once_under_every_fmt_code() {
    for (code, before) in [("0", ""), ("10", "9 "), ("100", "9 "), ("110 2", "9 9 9 ")] {
        let file = format!("3 1 {code}\n{before}3\n% note\n{before}\n{before}1\n");
        assert_eq!(gives(plain(), "g.graph", file, "1/3", 3).warnings, "");
    }
    for (code, before) in [("1", ""), ("011", "9 "), ("101", "9 "), ("111 2", "9 9 9 ")] {
        let file = format!("3\t1\t{code}\n{before}3\t5\n{before}\n{before}1\t5");
        assert_eq!(gives(weighted(), "g", file, "1/3=5", 3).warnings, "");
    }
    assert!(gives(plain(), "g.graph", "3 2\n3\n1\n\n", "1/3 2/1", 3).warnings.contains("one end"));
    gives(plain(), "list.graph", "0 1\n1 2\n", "0/1 1/2", 3);
}

#[test]
fn dimacs_keeps_repeated_and_reversed_arcs() {
    gives(
        weighted(),
        "g",
        "c \"\np sp 3 3\nn 1 s\na 1 2 4\na 2 1 4\na 1 2 6\n",
        "1/2=4 2/1=4 1/2=6",
        3,
    );
    refuses(plain(), "p edge 2 1\ne 1 2\nq 1 2\n", &["g:3"]);
}

#[test]
fn wrong_counts_warn_and_the_data_is_trusted() {
    let warnings = gives(plain(), "g", "p col 2 5\ne 1 4\n", "1/4", 4).warnings;
    assert!(warnings.contains("5 edges") && warnings.contains("2 vertices"), "{warnings}");
    assert!(gives(plain(), "g.col", "e 1 2\ne 2 3\n", "1/2 2/3", 3).warnings.contains("counts"));
    refuses(plain(), "p col 2 1\ne 1 2000000000\n", &["g:2", "far past"]);
}

#[test]
fn pajek_has_names_edges_lists_and_matrices() {
    let file = "*network Trams: a & b?\n*vertices 4\n1 \"Old Gate\" 0.1\n2 zoo\n*Arcs\n1 2 2.5 c Red\n*Edgeslist\n3 1 2\n";
    gives(weighted(), "g", file, "Old Gate/zoo=2.5 3/Old Gate=1 3/zoo=1", 4);
    gives(
        weighted(),
        "g",
        "*Vertices 3 1\n*Matrix\n0 7\n*Partition p\n*Vertices 3\n1\n",
        "1/3=7",
        3,
    );
}

#[test]
fn hmetis_gives_stars_and_hyperedges() {
    let file = "2 5 11\n7 2 1 4\n3 5\n1\n1\n1\n1\n1\n";
    assert_eq!(gives(weighted(), "g.hgr", file, "2/1=7 2/4=7 5/5=3", 5).warnings, "");
    gives(plain().cliques(true), "g.hgr", file, "1/2 1/4 2/4 5/5", 5);
    let mut reader = plain().hyperedges(true).open([input("g.hgr", file)]).unwrap();
    let batch = reader.next_batch().unwrap().unwrap();
    assert!(batch.hyperedges().iter().map(|one| &one.members).eq([&vec![1, 0, 3], &vec![4]]));
    assert_eq!(batch.hyperedge_place(1).to_string(), "g.hgr:3");
}

#[test]
fn the_two_flagged_formats_disagree() {
    gives(plain().format(Format::DynGraph), "g", "# 4 2\n1 0 1\n0 0 1\n", "0/1 -0/1", 4);
    gives(plain().format(Format::ZeppelinText), "g", "4 2\n0 0 1\n1 0 1\n", "0/1 -0/1", 4);
    gives(plain().format(Format::ZeppelinText), "g", "4 1\n2 3\n", "2/3", 4);
}

#[test]
fn a_damaged_binary_stream_names_the_record() {
    let stream = |vertices: u32, last: [u8; 9]| {
        [&vertices.to_le_bytes()[..], &2u64.to_le_bytes(), &[0, 1, 0, 0, 0, 2, 0, 0, 0], &last]
            .concat()
    };
    let deletion = [1, 1, 0, 0, 0, 2, 0, 0, 0];
    // The second count spells gzip's signature.
    for vertices in [3, 0x08_8b1f] {
        gives(plain(), "g", stream(vertices, deletion), "1/2 -1/2", vertices);
    }
    refuses(plain(), &stream(3, deletion)[..25], &["record 2", "truncated"]);
    refuses(plain(), &stream(3, deletion)[..21], &["record 2", "truncated"]);
    refuses(plain(), stream(3, [0, 1, 0, 0, 0, 3, 0, 0, 0]), &["record 2", "vertex 3"]);
    refuses(plain(), stream(3, [0, 255, 255, 255, 255, 1, 0, 0, 0]), &["record 2", "range"]);
    refuses(plain(), stream(3, [2, 1, 0, 0, 0, 2, 0, 0, 0]), &["record 2", "operation"]);
}

#[test]
fn pajek_names_cannot_follow_the_edges() {
    refuses(plain(), "*Arcs\n1 2\n*Vertices 2\n1 one\n", &["g:3", "after edges"]);
}
