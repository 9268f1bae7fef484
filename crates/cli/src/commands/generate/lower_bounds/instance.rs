//! Writes an instance of any family, and describes it.

use graphsketch::engine::{Engine, Error, ErrorKind, StreamShape};
use graphsketch::lower_bounds::{Case, Family, Instance, Interval, Question};
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::commands::generate::destination::Destination;
use crate::options::accuracy::Seeded;

#[derive(clap::Args)]
pub(crate) struct InstanceOptions {
    /// Which of the two cases holds
    #[arg(long, value_name = "CASE", default_value = "yes", help_heading = "Instance")]
    answer: CaseName,
    /// Write only one player's part; Alice's file followed by Bob's is the whole stream
    #[arg(long, value_name = "PLAYER", help_heading = "Instance")]
    part: Option<Player>,
    #[command(flatten)]
    seed: Seeded,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum CaseName {
    Yes,
    No,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Player {
    Alice,
    Bob,
}

impl InstanceOptions {
    pub(super) fn write(self, engine: &Engine, family: Family) -> Result<(), Error> {
        if !self.destination.holds_stream() {
            return Err(Error::new(
                ErrorKind::Usage,
                "this format would lose the order of Alice's and Bob's updates; try --format edges",
            ));
        }
        let case = Case::from(self.answer == CaseName::Yes);
        let instance = Instance::builder(family).case(case).seed(self.seed.get()).build()?;
        let parts = match self.part {
            None => vec![instance.alice(), instance.bob()],
            Some(Player::Alice) => vec![instance.alice()],
            Some(Player::Bob) => vec![instance.bob()],
        };
        let header = StreamShape {
            vertices: instance.vertex_count(),
            updates: parts.iter().map(|part| part.len()).sum(),
            weighted: family.is_weighted(),
            deletes: family.has_deletions(),
        };
        let stream = parts.into_iter().flat_map(|part| part.weighted_updates());
        let answer = describe(&instance, self.destination.write(engine, header, stream)?);
        self.destination.print(&match self.part {
            Some(_) => answer.remark("The answer is that of both parts together."),
            None => answer,
        })
    }
}

fn describe(instance: &Instance, answer: Answer) -> Answer {
    let (gap, bound) = (instance.gap(), instance.bound());
    let mut cases = json!({ "yes": value(gap.yes), "no": value(gap.no) });
    if let Some(farness) = gap.farness {
        cases["farness"] = farness.into();
    }
    let bound = json!({
        "source": bound.source,
        "bits": bound.formula,
        "growth": number(bound.growth.round()),
        "scope": bound.scope.to_string(),
    });
    let answer = truth(instance, answer.field("answer", instance.case().to_string()))
        .field("gap", cases)
        .field("bound", bound)
        .field("alice_updates", instance.alice().len())
        .field("bob_updates", instance.bob().len());
    if instance.family().is_directed() { answer.field("directed", true) } else { answer }
}

/// The true answer, under the names that the command which asks the question uses.
fn truth(instance: &Instance, answer: Answer) -> Answer {
    let (truth, yes) = (value(instance.truth()), instance.case() == Case::Yes);
    match instance.question() {
        Question::Components => answer.field("connected", yes).field("components", truth),
        Question::EdgesFromCycleFree => {
            answer.field("cycle_free", yes).field("edges_to_remove", truth)
        }
        Question::EdgesFromBipartite => {
            answer.field("bipartite", yes).field("edges_to_remove", truth)
        }
        Question::VerticesOfDegree(degree) => {
            answer.field("degree", degree).field("vertices_of_degree", truth)
        }
        Question::MstWeight => answer.field("weight", truth),
        Question::Distance(source, target) => {
            let answer =
                answer.field("source", source).field("target", target).field("distance", truth);
            match instance.layers().last() {
                Some(layer) => answer.field("last_layer", layer.as_slice()),
                None => answer,
            }
        }
        Question::Diameter => answer.field("diameter", truth),
        Question::Girth => answer.field("girth", truth),
        Question::PathPairs(k) | Question::DirectedPathPairs(k) => {
            answer.field(&format!("p{k}"), truth)
        }
        Question::ConnectedPairs => answer.field("connected_pairs", truth),
        _ => answer.field("value", truth),
    }
}

/// A number, or the bounds on it where the proof gives no more.
fn value(interval: Interval) -> Value {
    let bounds = || json!({ "lower": number(interval.lower), "upper": number(interval.upper) });
    interval.exact().map_or_else(bounds, number)
}

/// A whole number without a decimal point, and infinity as `null`.
fn number(number: f64) -> Value {
    if number.fract() == 0.0 { (number as u64).into() } else { number.into() }
}
