//! The settings that shape a sketch, set against those that a saved one was built with.

use graphsketch_model::Profile;
use graphsketch_sketches::Settings;

use crate::error::{Error, Result};
use crate::input::source::{Source, flag};
use crate::kind::{Kind, Parameters};
use crate::options::Options;

/// Refuses a setting that was given and differs from that of a saved sketch.
pub(crate) fn check_against(options: &Options, kind: Kind, saved: &Settings) -> Result<()> {
    fn check<T: PartialEq + ToString>(flag: &str, given: Option<T>, saved: T) -> Result<()> {
        let Some(given) = given.filter(|given| *given != saved) else { return Ok(()) };
        let (given, saved) = (given.to_string(), saved.to_string());
        Err(Error::input(format!(
            "it was built with {flag} {saved}, not {given}; leave out {flag}, or build it again"
        )))
    }
    let Parameters { k, epsilon, multigraph } = kind.parameters(options);
    check("--seed", options.seed.map(|seed| seed.get()), saved.seed.get())?;
    check("--profile", chosen_profile(options), saved.profile)?;
    check("--method", options.method.of_sketch(), saved.method)?;
    check("--failure-probability", options.failure_probability, saved.failure_probability)?;
    check("--expected-vertices", options.expected_vertices, saved.expected_vertices)?;
    check("-k", k, saved.k)?;
    check("--epsilon", epsilon, saved.epsilon)?;
    if multigraph && !saved.multigraph {
        return Err(Error::input("it was built without --multigraph"));
    }
    Ok(())
}

/// The settings as the command's flags. Checkpoints hold this text and compare it, so the same
/// settings must give the same text in every release.
pub(crate) fn text(options: &Options, kind: Kind, source: &Source) -> String {
    let Parameters { k, epsilon, multigraph } = kind.parameters(options);
    let seed = options.seed.map(|seed| seed.get().to_string());
    let question =
        [flag("-k", k), flag("--epsilon", epsilon), multigraph.then(|| "--multigraph".to_owned())];
    let sketch = [
        flag("--method", options.method.of_sketch()),
        flag("--profile", chosen_profile(options)),
        flag("--failure-probability", options.failure_probability),
        flag("--seed", if options.seed_drawn { Some("random".to_owned()) } else { seed }),
        flag("--expected-vertices", options.expected_vertices),
    ];
    let flags = question.into_iter().chain(source.flags()).chain(sketch);
    flags.flatten().collect::<Vec<_>>().join(" ")
}

fn chosen_profile(options: &Options) -> Option<Profile> {
    Some(options.profile).filter(|&profile| profile != Profile::default())
}
