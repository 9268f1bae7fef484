//! The kinds of sketch, the commands that they answer, and the names that saved ones carry.

use std::fmt;
use std::str::FromStr;

use graphsketch_model::ParameterError;
use graphsketch_sketches::saved::Header;

use crate::error::{Error, Result};
use crate::input::chunk::Form;
use crate::options::Options;

/// The question that a sketch is built to answer, by the name of its command.
///
/// Three pairs share a sketch: components and forest, skeleton and connectivity, sparsify and stcut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Purpose {
    /// The connected components.
    Components,
    /// A spanning forest.
    Forest,
    /// Whether the vertices split into two sides with every edge between them.
    Bipartite,
    /// A k-skeleton.
    Skeleton,
    /// The edge connectivity up to k.
    Connectivity,
    /// A minimum cut.
    Mincut,
    /// A cut sparsifier.
    Sparsify,
    /// The minimum cuts between pairs of vertices.
    Stcut,
    /// A minimum spanning forest.
    Mst,
    /// A dense set of vertices.
    Densest,
}

impl Purpose {
    /// Every purpose.
    pub const ALL: &[Self] = {
        use Purpose::*;
        &[
            Components,
            Forest,
            Bipartite,
            Skeleton,
            Connectivity,
            Mincut,
            Sparsify,
            Stcut,
            Mst,
            Densest,
        ]
    };

    /// The command's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Components => "components",
            Self::Forest => "forest",
            Self::Bipartite => "bipartite",
            Self::Skeleton => "skeleton",
            Self::Connectivity => "connectivity",
            Self::Mincut => "mincut",
            Self::Sparsify => "sparsify",
            Self::Stcut => "stcut",
            Self::Mst => "mst",
            Self::Densest => "densest",
        }
    }
}

impl fmt::Display for Purpose {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Purpose {
    type Err = ParameterError;

    fn from_str(name: &str) -> std::result::Result<Self, ParameterError> {
        let found = Self::ALL.iter().copied().find(|purpose| purpose.name() == name);
        found.ok_or_else(|| ParameterError::new("the purpose", "a command such as mincut", name))
    }
}

/// A cell has a lane for each member of a hyperedge and two more, and each width is a type of its
/// own to compile. So there are two. Saved sketches have them, and they can never be dropped.
pub(crate) const SMALL_RANK: u32 = 8;
pub(crate) const LARGE_RANK: u32 = 64;

/// One of the sketch types that the engine has compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Components,
    SmallHyperedges,
    LargeHyperedges,
    Bipartite,
    Skeleton,
    Mincut,
    WeightedMincut,
    Sparsify,
    WeightedSparsify,
    Mst,
    Densest,
}

/// Each kind with the question and lanes that a saved one carries, and the commands that it answers.
const KINDS: [(Kind, &str, u32, &[Purpose]); 11] = {
    use Purpose::*;
    [
        (Kind::Components, "components", 4, &[Components, Forest]),
        (Kind::SmallHyperedges, "hyperedges", SMALL_RANK + 2, &[Forest, Components]),
        (Kind::LargeHyperedges, "hyperedges", LARGE_RANK + 2, &[Forest, Components]),
        (Kind::Bipartite, "bipartite", 4, &[Bipartite]),
        (Kind::Skeleton, "skeleton", 4, &[Connectivity, Skeleton]),
        (Kind::Mincut, "mincut", 4, &[Mincut]),
        (Kind::WeightedMincut, "weighted-mincut", 7, &[Mincut]),
        (Kind::Sparsify, "sparsify", 4, &[Sparsify, Stcut]),
        (Kind::WeightedSparsify, "weighted-sparsify", 7, &[Sparsify, Stcut]),
        (Kind::Mst, "mst", 7, &[Mst]),
        (Kind::Densest, "densest", 4, &[Densest]),
    ]
};

/// The commands that a saved sketch of this question answers, whatever its lanes.
pub(crate) fn purposes_of(question: &str) -> &'static [Purpose] {
    KINDS.iter().find(|row| row.1 == question).map_or(&[], |row| row.3)
}

/// The most members of a hyperedge, in a sketch that keeps them whole.
pub(crate) fn max_rank(question: &str, lanes: u32) -> Option<u32> {
    (question == "hyperedges").then(|| lanes.saturating_sub(2))
}

/// A command line that asks this question.
pub(crate) fn command(question: &str, lanes: u32) -> String {
    let command = purposes_of(question).first().map_or(question, |purpose| purpose.name());
    match max_rank(question, lanes) {
        Some(rank) => format!("{command} --max-rank {rank}"),
        None if question.starts_with("weighted-") => format!("{command} --weighted"),
        None => command.to_string(),
    }
}

impl Kind {
    /// The sketch that answers `purpose` under these options. Where they leave a choice, the `saved`
    /// sketch that it starts from makes it.
    pub(crate) fn choose(purpose: Purpose, options: &Options, saved: Option<&Header>) -> Self {
        let saved = saved.and_then(|header| Self::of(header).ok());
        let weighted = |kind| options.weighted || saved == Some(kind);
        match purpose {
            Purpose::Components | Purpose::Forest => match (saved, options.max_rank) {
                (Some(Self::LargeHyperedges), _) => Self::LargeHyperedges,
                (Some(Self::SmallHyperedges), None) => Self::SmallHyperedges,
                (_, None) => Self::Components,
                (_, Some(rank)) if u32::from(rank) <= SMALL_RANK => Self::SmallHyperedges,
                (_, Some(_)) => Self::LargeHyperedges,
            },
            Purpose::Bipartite => Self::Bipartite,
            Purpose::Skeleton | Purpose::Connectivity => Self::Skeleton,
            Purpose::Mincut if weighted(Self::WeightedMincut) => Self::WeightedMincut,
            Purpose::Mincut => Self::Mincut,
            Purpose::Sparsify | Purpose::Stcut if weighted(Self::WeightedSparsify) => {
                Self::WeightedSparsify
            }
            Purpose::Sparsify | Purpose::Stcut => Self::Sparsify,
            Purpose::Mst => Self::Mst,
            Purpose::Densest => Self::Densest,
        }
    }

    /// The kind of a saved sketch.
    pub(crate) fn of(header: &Header) -> Result<Self> {
        let Header { question, lanes, .. } = header;
        let row = KINDS.iter().find(|row| (row.1, row.2) == (question, *lanes));
        row.map(|row| row.0).ok_or_else(|| {
            let kind = command(question, *lanes);
            Error::input(format!("this release knows no sketch of the kind `{kind}`"))
        })
    }

    /// The question and the lanes that a saved one carries.
    pub(crate) fn signature(self) -> (&'static str, u32) {
        let (_, question, lanes, _) = KINDS[self as usize];
        (question, lanes)
    }

    /// The refusal of a sketch that was built for `found`, where one of this kind is needed.
    pub(crate) fn refuse(self, (question, lanes): (&str, u32)) -> Error {
        let (ours, our_lanes) = self.signature();
        let (found, needed) = (command(question, lanes), command(ours, our_lanes));
        Error::input(format!("it is a sketch for `{found}`, not for `{needed}`"))
    }

    pub(crate) fn form(self) -> Form {
        match self {
            Self::SmallHyperedges | Self::LargeHyperedges => Form::Hyperedges,
            Self::WeightedMincut | Self::WeightedSparsify | Self::Mst => Form::Weighted,
            _ => Form::Plain,
        }
    }

    /// Whether a hyperedge is read as a clique. Its star has the same components, but in all else
    /// the two differ.
    pub(crate) fn needs_cliques(self) -> bool {
        self != Self::Components
    }

    /// Those of the settings that only some sketches have which this kind uses.
    pub(crate) fn parameters(self, options: &Options) -> Parameters {
        use Kind::*;
        let estimates =
            !matches!(self, Components | SmallHyperedges | LargeHyperedges | Bipartite | Skeleton);
        Parameters {
            k: options.k.filter(|_| self == Skeleton),
            epsilon: options.epsilon.filter(|_| estimates),
            multigraph: options.multigraph && matches!(self, Skeleton | Mincut | WeightedMincut),
        }
    }
}

/// The settings that only some sketches have, as far as they were given.
#[derive(Clone, Copy)]
pub(crate) struct Parameters {
    pub(crate) k: Option<u32>,
    pub(crate) epsilon: Option<f64>,
    pub(crate) multigraph: bool,
}

/// `k`, or that of the saved sketch.
pub(crate) fn k(options: &Options, saved: Option<&Header>) -> Result<u32> {
    let k = options.k.or(saved.map(|header| header.settings.k));
    k.ok_or_else(|| Error::usage("-k K is required, unless a saved sketch is among the files"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_in_the_order_of_the_kinds() {
        assert!(KINDS.iter().enumerate().all(|(index, row)| row.0 as usize == index));
    }
}
