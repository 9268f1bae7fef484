//! Which columns are taken for what.

use graphsketch_formats::{Column, DateOrder, ReaderBuilder};

use crate::reading::{Read, drain, gives, input, plain, read, refuses, weighted};

const NAMES: [[&str; 2]; 6] = [
    ["ash", "box"],
    ["box", "elm"],
    ["ash", "elm"],
    ["elm", "fir"],
    ["oak", "yew"],
    ["yew", "bay"],
];
const IDS: [[&str; 2]; 6] =
    [["41", "17"], ["17", "93"], ["41", "93"], ["93", "58"], ["26", "70"], ["70", "35"]];

/// A table whose rows follow a pattern: `U` and `V` are the ends, and `N` counts the rows.
fn table(top: &str, pattern: &str, edges: [[&str; 2]; 6]) -> String {
    let row = |([u, v], n): (&[&str; 2], u32)| {
        pattern.replace('N', &n.to_string()).replace('U', u).replace('V', v) + "\n"
    };
    top.to_owned() + &edges.iter().zip(1..).map(row).collect::<String>()
}

/// Asserts that the table gives its edges, and returns the warnings.
#[track_caller]
fn warnings(builder: ReaderBuilder, top: &str, pattern: &str, edges: [[&str; 2]; 6]) -> String {
    let rows = edges.map(|edge| edge.join("/")).join(" ");
    gives(builder, "g", table(top, pattern, edges), &rows, 7).warnings
}

fn with_ends(source: &str, target: &str) -> ReaderBuilder {
    plain().column(Column::Source, source).column(Column::Target, target)
}

/// The settings that the first `--source` and `--target` in a message give.
fn advised(message: &str) -> ReaderBuilder {
    let after = |flag: &str| {
        let mut words = message.split([' ', ',']).skip_while(|word| *word != flag);
        words.nth(1).expect(message).to_owned()
    };
    with_ends(&after("--source"), &after("--target"))
}

#[test]
fn the_ends_are_found_by_names_and_values_without_a_warning() {
    for (top, pattern) in [
        ("query\ttarget\tfident\tqstart\tqend\n", "U\tV\t0.9N\tN\t30N"),
        ("gene,other,qstart,qend\n", "U,V,N00,N50"),
        ("id1,id2,valid_from,valid_to\n", "U,V,2020-01-0N,2021-01-0N"),
        ("from,to,a_id,b_id\n", "U,V,N,N"),
        ("station,other,lat1,lat2\n", "U,V,51.N,52.N"),
        ("p,unique_id_l,unique_id_r,item_l,item_r\n", "0.9N,U,V,bolt,nut"),
        ("creationDate|Person1Id|Person2Id\n", "2010-03-1NT07:37:21.718+00:00|U|V"),
        ("note,left_id,right_id\n", "xN,U,V"),
        ("name_l,name_r\n", "U,V"),
        ("user|peer\n----+----\n", "U|V"),
        ("left,right\n", "U,V"),
        ("#FID1\tIID1\tFID2\tIID2\tKINSHIP\n", "0\tU\t0\tV\t0.24"),
        ("#id\tsource\ttarget\n", "N\tU\tV"),
        ("# id src dst\n", "N U V"),
        (",user,friend\n", "N,U,V"),
        (",0,1\n", "N,U,V"),
        ("\"V1\" \"V2\"\n", "\"N\" U V"),
        ("   sender  peer\n", "N  U  V"),
        ("id,name,parent_id\n", "U,xN,V"),
        ("source_id,source_name,target_id,target_name\n", "U,nU,V,nV"),
        ("src_port,dst_port,src_ip,dst_ip\n", "N0,N0,U,V"),
        (":START_ID(Person),since:int,:END_ID(Person)\n", "U,200N,V"),
    ] {
        for edges in [NAMES, IDS] {
            assert_eq!(warnings(plain(), top, pattern, edges), "", "{top}");
        }
    }
}

#[test]
fn a_doubtful_reading_names_flags_that_work() {
    for (top, pattern, edges) in [
        ("", "N U V 1.5", IDS),
        ("", "N,U,V", NAMES),
        ("", "U\t0.N5\tV", NAMES),
        ("", "U 7N V", IDS),
        ("", "U relN V", NAMES),
        ("# links from to\n", "xN U V", NAMES),
    ] {
        let message = read(plain(), "g", table(top, pattern, edges)).expect(pattern).warnings;
        assert_eq!(warnings(advised(&message), top, pattern, edges), "", "{message}");
    }
    let (top, pattern) = ("FID1 FID2 IID1 IID2\n", "fN gN U V");
    let Read { warnings: message, .. } = read(plain(), "g", table(top, pattern, NAMES)).unwrap();
    assert!(message.contains("--source IID1 --target IID2"), "{message}");
    assert_eq!(warnings(with_ends("iid1", "4"), top, pattern, NAMES), "");
}

#[test]
fn plain_lists_raise_no_doubt() {
    for text in [
        "0 1 5\n1 2 3\n2 3 9\n3 4 1\n4 5 2\n",
        "0 1 4\n1 2 3\n2 3 2\n3 0 5\n",
        "1 2 5 100\n2 3 7 200\n",
        "1 2 # a -> b\n2 3 # b -> c\n",
        "1 7 1\n2 9 1\n3 7 1\n4 8 1\n",
        "1 7 1700000000\n2 9 1700000005\n3 7 1700000007\n4 8 1700000009\n",
        "a x 1\nb y 2\nc x 2\nd z 1\n",
        "# Exported on Monday, by a script\nash,box\nbox,elm\n",
        "(0,0) (0,1)\n(0,1) (1,1)\n",
        "a->b\tc->d\nc->d\te->f\n",
        "from,to\n\"Ash, Al\",\"Box, Bo\"\n\"Box, Bo\",\"Elm, Ed\"\n",
        "from,to,state\na,b,TX\nb,c,ON\n",
    ] {
        assert_eq!(read(plain(), "g", text).expect(text).warnings, "", "{text}");
    }
}

#[test]
fn columns_are_chosen_by_name_or_number() {
    let file = "x,y,z,km,when\n1,a,b,2.5,7\n";
    let chosen = || with_ends("z", "2").column(Column::Weight, "KM");
    gives(chosen().weights(true).times(true), "g", file, "b/a=2.5@7", 2);
    gives(plain().column(Column::Source, "2"), "g", "a b c\n", "b/a", 2);
    gives(weighted().column(Column::Weight, "4"), "g", "a b 1 9\n", "a/b=9", 2);
    refuses(with_ends("z", "w"), file, &["--target \"w\"", "\"km\""]);
    refuses(with_ends("z", "3"), file, &["same column"]);
    refuses(with_ends("z", "9"), file, &["only 5 columns"]);
    refuses(with_ends("u", "v"), "1 2\n", &["no header"]);
    refuses(with_ends("1", "2"), "*Vertices 2\n", &["leave out --source"]);
    gives(weighted(), "g", "left,right,n,match_score\na,b,1,0.5\n", "a/b=0.5", 2);
    refuses(weighted(), "left,right,n\na,b,1\n", &["--weight n"]);
}

#[test]
fn a_header_serves_the_files_after_it() {
    let open = |files: [&str; 2]| drain(plain().open(files.map(|file| input("g", file)))?);
    let alone = open([":START_ID,weight:int,:END_ID\n", "1,70,2\n2,71,3\n"]).unwrap();
    assert_eq!((&*alone.rows.join(" "), &*alone.warnings), ("1/2 2/3", ""));
    let split = open(["id,from,to\n1,a,b\n", "2,b,c\n"]).unwrap();
    assert!(split.warnings.contains("--source 2 --target 3"), "{}", split.warnings);
}

#[test]
fn operations_are_used_or_warned_of_at_once() {
    for (name, values) in [
        ("state", ["up", "down"]),
        ("action", ["new", "retract"]),
        ("is_deleted", ["false", "true"]),
        ("removed", ["0", "1"]),
        ("is_active", ["1", "0"]),
        ("diff", ["1", "-1"]),
    ] {
        let file = format!("from,to,{name}\na,b,{}\na,b,{}\n", values[0], values[1]);
        let reader = plain().open([input("g", &file)]).unwrap();
        assert!(reader.report().warnings().concat().contains(&format!("--op {name}")), "{name}");
        assert_eq!(gives(plain().column(Column::Op, name), "g", file, "a/b -a/b", 2).warnings, "");
    }
}

#[test]
fn two_id_spaces_are_warned_of_and_can_be_kept_apart() {
    let file = "userId,movieId,rating\n1,2,4\n2,2,4\n3,1,5\n";
    assert!(gives(plain(), "g", file, "1/2 2/2 3/1", 3).warnings.contains("--two-sided"));
    assert_eq!(gives(plain().two_sided(true), "g", file, "L1/R2 L2/R2 L3/R1", 5).warnings, "");
    assert_eq!(gives(with_ends("1", "2"), "g", file, "1/2 2/2 3/1", 3).warnings, "");
    let square = "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 1\n";
    gives(plain().two_sided(true), "g", square, "L1/R1", 4);
    refuses(plain().two_sided(true).vertices(5), file, &["--vertices"]);
}

#[test]
fn dates_come_in_any_order_that_is_stated_or_plain() {
    let timed = |order| plain().times(true).date_order(order);
    for (date, order, seconds) in [
        ("02/01/1970", Some(DateOrder::DayFirst), 86_400),
        ("1/2/70 1:00 PM", Some(DateOrder::MonthFirst), 133_200),
        ("2.1.1970 00:00:01", Some(DateOrder::DayFirst), 86_401),
        ("02-Jan-1970", None, 86_400),
        ("\"January 2, 1970 12:30 am\"", None, 88_200),
        ("1970/1/2", None, 86_400),
        ("1970/01/02 01:00:00 +01:00", Some(DateOrder::DayFirst), 86_400),
    ] {
        gives(
            timed(order),
            "g",
            format!("from,to,date\na,b,{date}\n"),
            &format!("a/b@{seconds}"),
            2,
        );
    }
    refuses(timed(None), "a b 01/02/2024\n", &["--date-order dmy or --date-order mdy"]);
    refuses(timed(Some(DateOrder::MonthFirst)), "a b 25/03/2024\n", &["g:1", "--date-order mdy"]);
}

#[test]
fn a_short_header_may_lack_its_last_name() {
    let file = "source,target\n1,2,5\n2,3,6\n3,1,7\n";
    assert!(read(plain(), "g", file).unwrap().warnings.contains("--columns source,target"));
    let columns = "source,target".parse::<graphsketch_formats::Columns>().unwrap();
    assert_eq!(gives(plain().columns(columns), "g", file, "1/2 2/3 3/1", 3).warnings, "");
}

#[test]
fn words_are_no_quantities() {
    let file = "from_port,to_port,ship,cargo\nOslo,Kiel,A,x\nKiel,Riga,B,y\n";
    gives(plain(), "g", file, "Oslo/Kiel Kiel/Riga", 3);
}
