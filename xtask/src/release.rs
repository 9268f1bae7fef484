//! Checks that a stranger can install the binary and the Python package, and use each crate alone.

mod python;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process;
use crate::project::{cargo, root, succeed};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// What `primitives` must not pull in.
const HEAVY: [&str; 4] = ["graphsketch-formats", "clap", "timely", "rayon"];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Install unoptimised binaries, which is quicker
    #[arg(long)]
    debug: bool,
    /// Check only the crates, or only the Python package
    #[arg(long, value_parser = ["crates", "python"])]
    only: Option<String>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let outside = tempfile::tempdir()?;
    let wants = |part| args.only.as_ref().is_none_or(|only| only == part);
    if wants("crates") {
        check_crates(outside.path(), args)?;
    }
    if wants("python") {
        python::check(outside.path(), args.debug)?;
    }
    Ok(())
}

fn check_crates(outside: &Path, args: &Args) -> Result<()> {
    let packages = package(outside)?;
    let cargo = |arguments: &str, folder: &Path| {
        let mut command = cargo(arguments, folder);
        // One build folder for all projects, so that the dependencies compile once.
        command.env("CARGO_TARGET_DIR", root().join("target/release-check"));
        command
    };
    let install = format!("install --force {}", if args.debug { "--debug" } else { "" });

    let mut from_packages = cargo(&install, outside);
    from_packages.arg("--path").arg(outside.join(format!("graphsketch-cli-{VERSION}")));
    from_packages.arg("--config").arg(patches(outside, &packages, "graphsketch-cli")?);
    install_and_run(&mut from_packages, &outside.join("from-packages"))?;

    let mut from_git = cargo(&format!("{install} --locked graphsketch-cli"), outside);
    from_git.arg("--git").arg(format!("file://{}", root().display()));
    install_and_run(&mut from_git, &outside.join("from-git"))?;

    for name in packages.iter().filter(|name| *name != "graphsketch-cli") {
        let project = new_project(outside, name)?;
        succeed(cargo("run --quiet --config", &project).arg(patches(outside, &packages, "")?))?;
        if name == "graphsketch-primitives" {
            let lock = fs::read_to_string(project.join("Cargo.lock"))?;
            let used = lock.split("[[patch.unused]]").next().unwrap_or_default();
            let heavy = HEAVY.iter().find(|heavy| used.contains(&format!("name = \"{heavy}\"")));
            ensure!(heavy.is_none(), "{name} depends on {heavy:?}");
        }
        println!("{name}: its example runs in a project that depends on it alone");
    }
    Ok(())
}

/// Packages every published crate, unpacks it in `outside`, and returns the names.
fn package(outside: &Path) -> Result<Vec<String>> {
    let metadata = cargo("metadata --format-version 1 --no-deps", root()).output()?;
    let metadata: Value = serde_json::from_slice(&metadata.stdout)?;
    let published = metadata["packages"].as_array().into_iter().flatten();
    let names = published.filter(|p| p["publish"].is_null()).filter_map(|p| p["name"].as_str());
    let target = Path::new(metadata["target_directory"].as_str().context("no target folder")?);

    // Cargo would verify each package against the copies of the others that it unpacked on an
    // earlier run, since their versions are the same. The caller builds all of them instead.
    let package = "package --no-verify --workspace --exclude graphsketch-python --exclude xtask";
    succeed(&mut cargo(package, root()))?;
    let unpack = |name: &str| {
        let archive = target.join(format!("package/{name}-{VERSION}.crate"));
        succeed(Command::new("tar").arg("xzf").arg(archive).current_dir(outside))?;
        Ok(name.to_owned())
    };
    names.map(unpack).collect()
}

/// A configuration file that takes the project's crates from the unpacked packages.
fn patches(outside: &Path, packages: &[String], except: &str) -> Result<PathBuf> {
    let mut text = String::from("[patch.crates-io]\n");
    for name in packages.iter().filter(|name| *name != except) {
        text +=
            &format!("{name}.path = '{}'\n", outside.join(format!("{name}-{VERSION}")).display());
    }
    let path = outside.join("patches.toml");
    fs::write(&path, text)?;
    Ok(path)
}

fn install_and_run(install: &mut Command, place: &Path) -> Result<()> {
    succeed(install.arg("--root").arg(place))?;
    let mut main_job = Command::new(place.join("bin/graphsketch"));
    main_job.args(["components", "--json"]).arg(root().join("docs/examples/links.txt"));
    let answer = process::measure(&main_job)?.json()?;
    ensure!(answer["components"] == 3, "the installed binary answered {answer}");
    println!("{}: the binary runs the main job", place.display());
    Ok(())
}

/// A project with one dependency, whose program is the first example in that crate's docs.
fn new_project(outside: &Path, name: &str) -> Result<PathBuf> {
    let docs = fs::read_to_string(outside.join(format!("{name}-{VERSION}/src/lib.rs")))?;
    let lines = docs.lines().filter_map(|line| line.strip_prefix("//!")).map(str::trim);
    let example = lines.skip_while(|&line| line != "```").skip(1).take_while(|&line| line != "```");
    let example: Vec<_> = example.map(|line| line.strip_prefix("# ").unwrap_or(line)).collect();
    let last = example.last().with_context(|| format!("{name} has no example"))?;
    // Rustdoc's own rule for an example that uses `?`.
    let finish = if last.ends_with("(())") { ".unwrap()" } else { "" };

    let project = outside.join(format!("user-of-{name}"));
    fs::create_dir_all(project.join("src"))?;
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2024'\n[dependencies]\n{name} = '{VERSION}'\n"
    );
    fs::write(project.join("Cargo.toml"), manifest)?;
    let program = format!("fn main() {{\n(|| {{\n{}\n}})(){finish}\n}}\n", example.join("\n"));
    fs::write(project.join("src/main.rs"), program)?;
    Ok(project)
}
