//! Property tests, from a sample of the vertices.

use std::path::Path;

use graphsketch_formats::Labels;
use graphsketch_model::{Guarantee, Update, Vertex};
use graphsketch_sublinear::{
    self as sublinear, Builder, ConnectivityTester, CycleFreeTester, EdgeConnectivityTester,
    EulerianTester, Evidence, PlanarBipartiteTester, VertexConnectivityTester, question,
};
use serde::{Deserialize, Serialize};

use super::run::{Finished, Sample, Sampling};
use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::Result;
use crate::input::source::Source;

/// The most vertices that a remark names.
const SHOWN_VERTICES: usize = 12;

const VERTICES: &str = "vertex-sample";
/// The method of the one tester that needs a planar graph.
const EDGES: &str = "edge-sample";

/// What to test for, and what the answer's table holds after a rejection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// The graph is connected. The table has the vertices of a component.
    Connected,
    /// Every cut has this many edges. The table has the edges of a smaller one.
    EdgeConnected(u32),
    /// It stays connected without any fewer vertices than this. The table has some that separate it.
    VertexConnected(u32),
    /// It is a forest. The table has the edges of a cycle, if one was sampled.
    CycleFree,
    /// It is bipartite, given that it is planar. The table has the edges of an odd cycle.
    PlanarBipartite,
    /// One path visits every vertex and takes each edge once. The table has the vertices at fault.
    Eulerian,
}

/// The outcome of a property test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the graph passed.
    pub accept: bool,
    /// What showed that it lacks the property, such as `component` or `cycle`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub evidence: Option<String>,
    /// A graph in which more than this share of the edges must change is unlikely to pass.
    pub epsilon: f64,
    /// The share of the vertices that were sampled.
    pub sample_rate: f64,
}

impl Engine {
    /// Tells a graph that has a property from one in which more than a share
    /// [`epsilon`](Self::epsilon) of the edges must change, holding nothing for the vertices outside
    /// a sample. The source must declare their number. Saved samples among its files are added in.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or the sample is undecided.
    pub fn test(&self, source: &Source, property: Property) -> Result<Answer<Verdict>> {
        let sampling = Sampling { engine: self, source, save: None };
        self.run(|| sampling.test(property).map(Finished::asked))
    }

    /// Saves the sample from which [`test`](Self::test) would answer, as one shard.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or the file cannot be written.
    pub fn save_test_sample(
        &self,
        source: &Source,
        property: Property,
        path: impl AsRef<Path>,
    ) -> Result<Answer<Sample>> {
        let sampling = Sampling { engine: self, source, save: Some(path.as_ref()) };
        self.run(|| sampling.test(property).map(Finished::saved))
    }
}

impl Sampling<'_> {
    fn test(self, property: Property) -> Result<Finished<Verdict>> {
        let multigraph = self.engine.options.multigraph;
        match property {
            Property::Connected => {
                self.test_with(ConnectivityTester::builder(), "connected", VERTICES)
            }
            Property::EdgeConnected(k) => {
                let builder = EdgeConnectivityTester::builder().k(k).multigraph(multigraph);
                self.test_with(builder, &format!("{k}-edge-connected"), VERTICES)
            }
            Property::VertexConnected(k) => {
                let builder = VertexConnectivityTester::builder().k(k);
                self.test_with(builder, &format!("{k}-vertex-connected"), VERTICES)
            }
            Property::CycleFree => {
                self.test_with(CycleFreeTester::builder(), "cycle-free", VERTICES)
            }
            Property::PlanarBipartite => {
                self.test_with(PlanarBipartiteTester::builder(), "bipartite", EDGES)
            }
            Property::Eulerian => self.test_with(
                EulerianTester::builder().multigraph(multigraph),
                "Eulerian",
                VERTICES,
            ),
        }
    }

    fn test_with<Q: question::Property<Update = Update>>(
        self,
        builder: Builder<Q>,
        property: &str,
        method: &str,
    ) -> Result<Finished<Verdict>> {
        self.run(builder, Guarantee::Tested, method, |shard| {
            let (sample, summary) = (&shard.sample, &shard.summary);
            let verdict = summary.explained(sample.verdict())?;
            let (evidence, meaning) = match verdict.evidence() {
                Some(evidence) => rejection(evidence, property, &summary.labels),
                None => {
                    let (planar, chance) = (method == EDGES, sample.failure_probability());
                    (None, meaning_of_acceptance(&verdict, property, planar, chance))
                }
            };
            let (accept, epsilon) = (verdict.accepts(), verdict.epsilon());
            let figures = Verdict { accept, evidence, epsilon, sample_rate: sample.sample_rate() };
            let answer = shard.basis(Guarantee::Tested, method)?.answer(figures);
            Ok(answer.remark(meaning).with_table(summary.table(witness(verdict.evidence()))))
        })
    }
}

/// The evidence's name, and a sentence on what it shows.
fn rejection(evidence: &Evidence, property: &str, labels: &Labels) -> (Option<String>, String) {
    let (name, why) = describe(evidence, labels);
    let doubt = if matches!(evidence, Evidence::TooManyEdges { .. }) { " most likely" } else { "" };
    (Some(name.to_owned()), format!("The graph is{doubt} not {property}: {why}."))
}

fn meaning_of_acceptance(
    verdict: &sublinear::Verdict,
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

/// The vertices or the edges that show a rejection, one a row.
fn witness(evidence: Option<&Evidence>) -> Vec<Vec<Vertex>> {
    let each = |vertices: &[Vertex]| vertices.iter().map(|&vertex| vec![vertex]).collect();
    match evidence {
        Some(Evidence::Component { vertices }) => each(vertices),
        Some(Evidence::OddDegrees { vertices }) => each(vertices),
        Some(Evidence::VertexCut { separator, .. }) => each(separator),
        Some(Evidence::EdgeCut { edges, .. }) => edges.iter().map(|e| vec![e.u, e.v]).collect(),
        Some(Evidence::Cycle { vertices }) => {
            let next = vertices.iter().cycle().skip(1);
            vertices.iter().zip(next).map(|(&u, &v)| vec![u, v]).collect()
        }
        _ => Vec::new(),
    }
}
