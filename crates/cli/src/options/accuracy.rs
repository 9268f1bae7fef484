//! The options that choose an algorithm and its accuracy.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use graphsketch::engine::{self, Engine};
use graphsketch::{Profile, Seed};

use super::running::Memory;
use super::setting::Setting;
use crate::console;

const HEADING: &str = "Algorithm";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// The cheapest method that the input allows
    Auto,
    /// A list for each vertex, until a sketch is smaller
    Hybrid,
    /// A sketch for every vertex
    Sketch,
    /// Read files as often as needed, in a few words of memory a vertex
    Passes,
}

#[derive(clap::Args)]
pub(crate) struct MethodChoice {
    /// How to hold the graph
    #[arg(long, value_name = "M", default_value = "auto", help_heading = HEADING)]
    method: Method,
}

#[derive(clap::Args)]
pub(crate) struct Constants {
    /// Use measured constants, or those of the proofs
    #[arg(long, value_name = "P", default_value = "tuned", help_heading = HEADING)]
    #[arg(value_parser = PossibleValuesParser::new(["tuned", "proven"]).map(profile))]
    profile: Profile,
}

fn profile(name: String) -> Profile {
    if name == "proven" { Profile::Proven } else { Profile::Tuned }
}

#[derive(clap::Args)]
pub(crate) struct Epsilon {
    /// The error allowed, above 0 and below 1
    #[arg(long, value_name = "E", value_parser = fraction, help_heading = HEADING)]
    #[arg(allow_negative_numbers = true)]
    epsilon: Option<f64>,
}

#[derive(clap::Args)]
pub(crate) struct Confidence {
    /// The chance allowed that the algorithm fails, above 0 and below 1
    #[arg(long, value_name = "D", value_parser = fraction, help_heading = HEADING)]
    #[arg(allow_negative_numbers = true)]
    failure_probability: Option<f64>,
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|&value| value > 0.0 && value < 1.0);
    value.ok_or("expected a number above 0 and below 1")
}

#[derive(clap::Args)]
pub(crate) struct Seeded {
    /// A number, or `random` for input that may depend on the seed [default: 0]
    #[arg(long, value_name = "N", value_parser = seed, help_heading = HEADING)]
    seed: Option<SeedChoice>,
}

#[derive(Clone, Copy)]
enum SeedChoice {
    Number(u64),
    Random,
}

fn seed(text: &str) -> Result<SeedChoice, &'static str> {
    if text == "random" {
        return Ok(SeedChoice::Random);
    }
    text.parse().map(SeedChoice::Number).map_err(|_| "expected a whole number or `random`")
}

impl Seeded {
    /// The seed for a generator. A random one is noted, so that the run can be repeated.
    pub(crate) fn get(&self) -> Seed {
        match self.seed {
            None => Seed::default(),
            Some(SeedChoice::Number(number)) => Seed::new(number),
            Some(SeedChoice::Random) => {
                let seed = Seed::random();
                console::note(format_args!("drew --seed {}", seed.get()));
                seed
            }
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct Multigraph {
    /// Count each copy of a repeated edge, instead of asking about the simple graph
    #[arg(long, help_heading = HEADING)]
    multigraph: bool,
}

/// The options of a command whose algorithm takes no deletions, and is given the final graph.
#[derive(clap::Args)]
#[command(mut_arg("memory", |it| it.help(
    "Find the edges that deletions leave within this much memory, such as 512MiB"
)))]
pub(crate) struct Deletions {
    /// Refuse deletions, so that nothing of a pipe need be kept in case one comes
    #[arg(long, help_heading = HEADING)]
    no_deletions: bool,
    #[command(flatten)]
    memory: Memory,
}

impl Setting for Deletions {
    fn set(&self, engine: Engine) -> Engine {
        self.memory.set(engine).no_deletions(self.no_deletions)
    }
}

impl Setting for MethodChoice {
    fn set(&self, engine: Engine) -> Engine {
        engine.method(match self.method {
            Method::Auto => engine::Method::Auto,
            Method::Hybrid => engine::Method::Hybrid,
            Method::Sketch => engine::Method::Sketch,
            Method::Passes => engine::Method::Passes,
        })
    }
}

impl Setting for Constants {
    fn set(&self, engine: Engine) -> Engine {
        engine.profile(self.profile)
    }
}

impl Setting for Epsilon {
    fn set(&self, engine: Engine) -> Engine {
        engine.epsilon(self.epsilon)
    }
}

impl Setting for Confidence {
    fn set(&self, engine: Engine) -> Engine {
        engine.failure_probability(self.failure_probability)
    }
}

impl Setting for Seeded {
    fn set(&self, engine: Engine) -> Engine {
        match self.seed {
            None => engine,
            Some(SeedChoice::Number(number)) => engine.seed(number),
            Some(SeedChoice::Random) => engine.random_seed(),
        }
    }
}

impl Setting for Multigraph {
    fn set(&self, engine: Engine) -> Engine {
        engine.multigraph(self.multigraph)
    }
}
