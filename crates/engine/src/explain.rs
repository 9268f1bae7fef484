//! Puts an algorithm's error, which knows vertices by number, in the user's terms.

use std::fmt::Display;

use graphsketch_external as external;
use graphsketch_formats::Labels;
use graphsketch_insert_only as insert_only;
use graphsketch_model::{Edge, Vertex};
use graphsketch_sketches as sketches;
use graphsketch_sublinear as sublinear;
use graphsketch_triangles as triangles;

use crate::error::Error;

pub(crate) trait Explain: Display {
    fn explain(&self, labels: &Labels) -> Error;

    /// The edge that was deleted too often, if that is the error.
    fn negative_edge(&self) -> Option<Edge> {
        None
    }

    /// For an error that comes before any vertex is known.
    fn explain_unlabelled(&self) -> Error {
        self.explain(&Labels::default())
    }
}

fn undecided(error: impl Display) -> Error {
    Error::undecided(format_args!(
        "undecided: {error}; run again with another --seed or a lower --failure-probability"
    ))
}

impl Explain for insert_only::Error {
    fn explain(&self, _labels: &Labels) -> Error {
        match self {
            Self::Parameter(error) => Error::usage(error),
            Self::TimeRunsBackwards { .. } => Error::input(format_args!(
                "{self}; sort the input by time, or pass --allow-late to take late updates as \
                 they come"
            )),
            _ => Error::input(self),
        }
    }
}

impl Explain for std::convert::Infallible {
    fn explain(&self, _labels: &Labels) -> Error {
        match *self {}
    }
}

impl Explain for sketches::Error {
    fn negative_edge(&self) -> Option<Edge> {
        let Self::NegativeEdge { ends } = self else { return None };
        if let [u, v] = ends[..] { Some(Edge::new(u, v)) } else { None }
    }

    fn explain(&self, labels: &Labels) -> Error {
        let label = |vertex: &Vertex| labels.get(*vertex).escaped();
        match self {
            Self::Parameter(error) => Error::usage(error),
            Self::NegativeEdge { ends } => Error::input(format!(
                "the edge {} was deleted more often than it was inserted; --last-wins skips the \
                 deletion of an absent edge",
                ends.iter().map(label).collect::<Vec<_>>().join(" ")
            )),
            Self::NegativeDegree { vertex } => Error::input(format!(
                "the edges at vertex {} were deleted more often than they were inserted",
                label(vertex)
            )),
            Self::TooManyCopies { vertex } => Error::input(format!(
                "vertex {} has more copies of edges than a sketch can count",
                label(vertex)
            )),
            Self::RankTooHigh { .. } => Error::input(format!(
                "{self}; raise --max-rank, or leave it out to take each hyperedge as a star"
            )),
            Self::BadWeight { .. } => Error::input(format!(
                "{self}; mst takes any finite weight under --method auto or passes, from a file"
            )),
            Self::Undecided { .. } => undecided(self),
            Self::Io(error) => std::io::Error::new(error.kind(), error.to_string()).into(),
            _ => match external::Error::within(self) {
                Some(external::Error::Memory { .. }) => {
                    Error::memory(format!("{self}; raise --memory"))
                }
                _ => Error::input(self),
            },
        }
    }
}

impl Explain for triangles::Error {
    fn explain(&self, labels: &Labels) -> Error {
        match self {
            Self::Parameter(error) => Error::usage(error),
            Self::NegativeEdge(edge) => {
                sketches::Error::NegativeEdge { ends: vec![edge.u, edge.v] }.explain(labels)
            }
            _ => Error::input(self),
        }
    }
}

impl Explain for sublinear::Error {
    fn explain(&self, labels: &Labels) -> Error {
        match self {
            Self::Parameter(error) => Error::usage(error),
            Self::VertexOutOfRange { vertex, limit } => Error::input(format_args!(
                "vertex {} is past the {limit} that the header declares; \
                 pass the right number with --vertices",
                labels.get(*vertex).escaped()
            )),
            Self::BadWeight { weight, .. } if *weight < 1.0 || weight.fract() != 0.0 => {
                Error::input(format_args!(
                    "weights must be positive integers, and this one is {weight}; \
                     the mst command takes any positive weights"
                ))
            }
            Self::BadWeight { .. } => Error::input(format_args!(
                "{self}; --max-weight sets the limit, and the mst command has none"
            )),
            Self::NegativeEdge { vertex: Some(vertex) } => Error::input(format_args!(
                "an edge at vertex {} was deleted more often than it was inserted",
                labels.get(*vertex).escaped()
            )),
            Self::NotPlanar => {
                Error::input(format_args!("{self}; the bipartite command takes any graph"))
            }
            Self::OutOfMemory(_) => {
                Error::memory(format_args!("{self}; pass --memory SIZE to choose a rate that fits"))
            }
            Self::Undecided => undecided(self),
            _ => Error::input(self),
        }
    }
}
