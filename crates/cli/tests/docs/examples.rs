//! A `console` block is run, and must print what it shows; `...` stands for the rest. An `sh`
//! block needs files or machines that a test lacks, so only its commands and flags are checked.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::{BINARY, help, root};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages =
        docs.chain([root().join("README.md")]).filter(|p| p.extension() == Some("md".as_ref()));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
#[cfg(unix)]
fn console_blocks_print_what_they_show() {
    let binaries = Path::new(BINARY).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
    let mut commands = 0;
    for (page, text) in pages() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir_all(folder.path().join("docs/examples")).unwrap();
        for place in ["links.txt", "docs/examples/links.txt"] {
            fs::copy(root().join("docs/examples/links.txt"), folder.path().join(place)).unwrap();
        }
        let scores = "docs/examples/scores.csv";
        fs::copy(root().join(scores), folder.path().join(scores)).unwrap();
        for block in blocks(&text, "console") {
            for step in format!("\n{}", block.trim_end()).split("\n$ ").skip(1) {
                let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                let command = command.replace("cargo run --profile quick -q --", "graphsketch");
                let mut shell = Command::new("sh");
                shell.args(["-c", &command]).env("PATH", &path).current_dir(folder.path());
                let output = shell.output().unwrap();
                let printed = String::from_utf8_lossy(&output.stdout);
                let matches = match shown.split_once("...") {
                    Some((start, _)) => printed.starts_with(start),
                    None => printed.trim_end() == shown.trim_end(),
                };
                assert!(
                    output.status.success() && matches,
                    "{page:?}: {command}\n{printed}\n{output:?}"
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 0);
}

#[test]
fn sh_blocks_use_real_commands_and_flags() {
    for (page, text) in pages() {
        for block in blocks(&text, "sh") {
            for stage in block.replace("\\\n", " ").split(['\n', '|', ';', '&']) {
                let words = stage.split_whitespace().take_while(|w| !["<", ">", "#"].contains(w));
                let words: Vec<_> = words.skip_while(|&word| word == "do").collect();
                if let ["graphsketch", arguments @ ..] = words.as_slice() {
                    help(arguments).unwrap_or_else(|error| panic!("{page:?}: {stage}\n{error}"));
                }
            }
        }
    }
}

#[test]
fn links_lead_to_files() {
    for (page, text) in pages() {
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(page.with_file_name(target).exists(), "{page:?} links to {target}");
        }
    }
}
