//! The README's Rust example, which must save a sketch that the command opens with its names.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::{BINARY, root};

mod readme {
    include!("first_program.txt");

    pub(super) fn run() {
        main().unwrap();
    }
}

/// Runs itself again, so that the example has a folder of its own.
#[test]
fn the_readmes_program_and_the_command_share_a_sketch() {
    const INSIDE: &str = "GRAPHSKETCH_TEST_FIRST_PROGRAM";
    if env::var_os(INSIDE).is_some() {
        return readme::run();
    }
    let page = fs::read_to_string(root().join("README.md")).unwrap();
    assert!(page.contains(include_str!("first_program.txt")));
    let folder = tempfile::tempdir().unwrap();
    fs::copy(root().join("docs/examples/links.csv"), folder.path().join("links.csv")).unwrap();
    let run = |program: &Path, arguments: &[&str]| {
        let output =
            Command::new(program).args(arguments).env(INSIDE, "").current_dir(&folder).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    let printed = run(&env::current_exe().unwrap(), &["the_readmes_program", "--nocapture"]);
    assert!(printed.contains("porto: 1\n{\"components\":2,"), "{printed}");
    let written = run(Path::new(BINARY), &["components", "links.gsk", "-o", "-"]);
    assert_eq!(written, "oslo\t0\nbergen\t0\nlisbon\t1\nporto\t1\n");
}
