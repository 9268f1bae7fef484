//! A fork's algorithms beside ours, against known answers. docs/forks.md shows how to add one.

mod contest;
mod ours;
mod twins;

use anyhow::Result;

use self::contest::{Contender, Question};
use super::Options;

/// Declares the module of each contender, and lists its `run` under the question that it answers.
macro_rules! contenders {
    ($($module:ident: $question:ident,)*) => {
        $(mod $module;)*
        const CONTENDERS: &[Contender] = &[$(Contender {
            name: stringify!($module),
            question: Question::$question,
            run: $module::run,
        },)*];
    };
}

// One line for each file in fork/ that is to be measured.
contenders! {
    least_degree: MinimumCut,
}

pub(super) fn run(options: &Options) -> Result<()> {
    for contender in CONTENDERS.iter().filter(|contender| options.wants(contender.name)) {
        let seeds = if options.quick { 2 } else { 10 };
        let table = contest::run(&[ours::contender(contender.question), *contender], seeds)?;
        table.print(&format!("{} beside ours, over {seeds} seeds", contender.name));
    }
    if options.wants("twins") { twins::run(options) } else { Ok(()) }
}

#[test]
fn the_guide_shows_the_example_as_it_is() {
    let guide = include_str!("../../../docs/forks.md");
    assert!(guide.contains(include_str!("fork/least_degree.rs")));
}
