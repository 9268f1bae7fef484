use graphsketch::formats::Labels;
use graphsketch::sublinear::question::Property;
use graphsketch::sublinear::{
    Builder, ConnectivityTester, CycleFreeTester, EdgeConnectivityTester, EulerianTester, Evidence,
    PlanarBipartiteTester, Verdict, VertexConnectivityTester,
};
use graphsketch::{Guarantee, Update, Vertex};

use super::sampling::Sampling;
use super::saved::Shard;
use crate::answer::Answer;
use crate::failure::Result;
use crate::options::{Multigraph, Output};
use crate::output_file::OutputFile;

/// The most vertices that the readable answer names.
const SHOWN_VERTICES: usize = 12;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Is it connected? -o writes the vertices of a component
    #[command(after_help = "Example:
  graphsketch test connected --vertices 10000000 --epsilon 0.25 -o island.txt links.txt")]
    Connected(Args),
    /// Has every cut K edges? -o writes the edges of a smaller one
    #[command(after_help = "Example:
  graphsketch test edge-connected -k 3 --epsilon 0.25 stream.bin")]
    EdgeConnected {
        #[command(flatten)]
        k: Connectivity,
        #[command(flatten)]
        args: Args,
        #[command(flatten)]
        copies: Multigraph,
    },
    /// Is it connected without any K-1 vertices? -o writes vertices that separate it
    #[command(after_help = "Example:
  graphsketch test vertex-connected -k 2 --epsilon 0.25 stream.bin")]
    VertexConnected {
        #[command(flatten)]
        k: Connectivity,
        #[command(flatten)]
        args: Args,
    },
    /// Is it a forest? -o writes the edges of a cycle, if one was sampled
    #[command(after_help = "Example:
  graphsketch test cycle-free --epsilon 0.5 stream.bin")]
    CycleFree(Args),
    /// Is this planar graph bipartite? -o writes the edges of an odd cycle
    #[command(after_help = "Example:
  graphsketch test planar-bipartite --epsilon 0.2 -o cycle.txt mesh.mtx")]
    PlanarBipartite(Args),
    /// Does one path visit every vertex and take each edge once? -o writes the vertices at fault
    ///
    /// Two vertices may have odd degree. An isolated vertex counts against connectivity.
    #[command(after_help = "Example:
  graphsketch test eulerian --epsilon 0.25 stream.bin")]
    Eulerian {
        #[command(flatten)]
        args: Args,
        #[command(flatten)]
        copies: Multigraph,
    },
}

#[derive(clap::Args)]
pub(crate) struct Connectivity {
    /// The connectivity to test for
    #[arg(short, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    k: u32,
}

#[derive(clap::Args)]
#[command(mut_arg("output", |o| o.conflicts_with("save").help(
    "Write the witness of a rejection to this file, which is left empty if there is none"
)))]
pub(crate) struct Args {
    #[command(flatten)]
    sampling: Sampling,
    #[command(flatten)]
    output: Output,
}

impl Command {
    pub(super) fn run(self) -> Result<()> {
        const VERTICES: &str = "vertex-sample";
        match self {
            Self::Connected(args) => args.run(ConnectivityTester::builder(), "connected", VERTICES),
            Self::EdgeConnected { k: Connectivity { k }, args, copies } => {
                let builder = EdgeConnectivityTester::builder().k(k).multigraph(copies.multigraph);
                args.run(builder, &format!("{k}-edge-connected"), VERTICES)
            }
            Self::VertexConnected { k: Connectivity { k }, args } => {
                let builder = VertexConnectivityTester::builder().k(k);
                args.run(builder, &format!("{k}-vertex-connected"), VERTICES)
            }
            Self::CycleFree(args) => args.run(CycleFreeTester::builder(), "cycle-free", VERTICES),
            Self::PlanarBipartite(args) => {
                args.run(PlanarBipartiteTester::builder(), "bipartite", EDGES)
            }
            Self::Eulerian { args, copies } => {
                let builder = EulerianTester::builder().multigraph(copies.multigraph);
                args.run(builder, "Eulerian", VERTICES)
            }
        }
    }
}

/// The method of the one tester that needs a planar graph.
const EDGES: &str = "edge-sample";

impl Args {
    fn run<Q>(self, builder: Builder<Q>, property: &str, method: &str) -> Result<()>
    where
        Q: Property<Update = Update>,
    {
        let file = self.output.file(&self.sampling.input)?;
        let answer = self.sampling.run(builder, Guarantee::Tested, method, |fed| {
            let Shard { sample, summary } = &fed.shard;
            let verdict = summary.explained(sample.verdict())?;
            if let Some(file) = file {
                write_witness(file, verdict.evidence(), &summary.labels)?;
            }
            fed.answer(Guarantee::Tested, |answer| {
                let answer = answer.field("accept", verdict.accepts());
                let answer = match verdict.evidence() {
                    Some(evidence) => rejection(answer, evidence, property, &summary.labels),
                    None => {
                        let (planar, chance) = (method == EDGES, sample.failure_probability());
                        answer.remark(meaning_of_acceptance(&verdict, property, planar, chance))
                    }
                };
                answer.field("epsilon", verdict.epsilon())
            })
        })?;
        self.output.print(&answer)
    }
}

fn rejection(answer: Answer, evidence: &Evidence, property: &str, labels: &Labels) -> Answer {
    let (name, why) = describe(evidence, labels);
    let doubt = if matches!(evidence, Evidence::TooManyEdges { .. }) { " most likely" } else { "" };
    answer.field("evidence", name).remark(format!("The graph is{doubt} not {property}: {why}."))
}

fn meaning_of_acceptance(
    verdict: &Verdict,
    property: &str,
    needs_planarity: bool,
    failure_probability: f64,
) -> String {
    let epsilon = verdict.epsilon();
    if epsilon == 0.0 {
        return format!("The graph is {property}: all of it was seen.");
    }
    let mut text = format!("This does not prove that the graph is {property}.");
    if epsilon < 1.0 {
        let one = if needs_planarity { "A planar one" } else { "One" };
        let percent = (1e6 * epsilon).round() / 1e4;
        text += &format!(
            " {one} in which more than {percent}% of the edges must change \
             would pass with probability at most {failure_probability}."
        );
    }
    if verdict.is_weakened_by_repeats() {
        text += " Repeated edges in the input have raised epsilon.";
    }
    text
}

/// The evidence's name for scripts, and its words for people.
fn describe(evidence: &Evidence, labels: &Labels) -> (&'static str, String) {
    let list = |vertices: &[Vertex]| {
        let shown = vertices.iter().take(SHOWN_VERTICES);
        let mut names: Vec<_> = shown.map(|&v| labels.get(v).escaped().to_string()).collect();
        if vertices.len() > SHOWN_VERTICES {
            names.push(format!("and {} more", vertices.len() - SHOWN_VERTICES));
        }
        names.join(", ")
    };
    match evidence {
        Evidence::Component { vertices } => {
            ("component", format!("{{{}}} is a component", list(vertices)))
        }
        Evidence::EdgeCut { side, edges } => {
            ("edge-cut", format!("the cut around {{{}}} has size {}", list(side), edges.len()))
        }
        Evidence::VertexCut { side, separator } => (
            "vertex-cut",
            format!("the neighbours of {{{}}} are {{{}}}", list(side), list(separator)),
        ),
        Evidence::Cycle { vertices } => {
            ("cycle", format!("({}) is a cycle of length {}", list(vertices), vertices.len()))
        }
        Evidence::OddDegrees { vertices } => {
            ("odd-degrees", format!("the vertices {} have odd degree", list(vertices)))
        }
        Evidence::TooFewEdges { at_most, needed } => {
            ("too-few-edges", format!("that takes {needed} edges, and it has at most {at_most}"))
        }
        Evidence::TooManyEdges { excess } => {
            ("too-many-edges", format!("it has about {excess} edges more than a spanning forest"))
        }
        _ => ("other", "the sample shows it".to_owned()),
    }
}

fn write_witness(file: OutputFile, evidence: Option<&Evidence>, labels: &Labels) -> Result<()> {
    let each = |vertices: &[Vertex]| vertices.iter().map(|&vertex| vec![vertex]).collect();
    let records: Vec<Vec<Vertex>> = match evidence {
        Some(Evidence::Component { vertices }) => each(vertices),
        Some(Evidence::OddDegrees { vertices }) => each(vertices),
        Some(Evidence::VertexCut { separator, .. }) => each(separator),
        Some(Evidence::EdgeCut { edges, .. }) => edges.iter().map(|e| vec![e.u, e.v]).collect(),
        Some(Evidence::Cycle { vertices }) => {
            let next = vertices.iter().cycle().skip(1);
            vertices.iter().zip(next).map(|(&u, &v)| vec![u, v]).collect()
        }
        _ => Vec::new(),
    };
    file.records(|out| {
        for record in records {
            for vertex in record {
                out.label(labels.get(vertex));
            }
            out.end()?;
        }
        Ok(())
    })
}
