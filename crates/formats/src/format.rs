use std::fmt;
use std::path::Path;
use std::str::FromStr;

use graphsketch_model::ParameterError;

use crate::error::excerpt;

/// Defines an enum whose variants parse from, and display as, the words that users type.
macro_rules! choices {
    ($(#[$doc:meta])* $name:ident, $what:literal { $($variants:tt)* }) => {
        choices! { $(#[$doc])* $name, $what, ALL { $($variants)* } }
    };
    ($(#[$doc:meta])* $name:ident, $what:literal, $all:ident { $($(#[$about:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$about])* $variant,)*
        }

        impl $name {
            /// Every choice.
            pub const $all: &[Self] = &[$(Self::$variant),*];

            /// The word that this choice parses from.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }

        impl FromStr for $name {
            type Err = ParameterError;

            fn from_str(text: &str) -> Result<Self, ParameterError> {
                let found = Self::$all.iter().find(|one| one.name().eq_ignore_ascii_case(text.trim()));
                found.copied().ok_or_else(|| {
                    let expected = format!("one of {}", [$($word),*].join(", "));
                    ParameterError::new($what, expected, excerpt(text))
                })
            }
        }
    };
}
pub(crate) use choices;

choices! {
    /// A kind of graph file.
    Format, "a format", READABLE {
        /// An edge a line, with `+` or `-` before it if the stream deletes.
        Edges = "edges",
        /// A table with commas, semicolons, pipes or tabs, and usually a header.
        Csv = "csv",
        /// The `out.*` files of the KONECT collection.
        Konect = "konect",
        /// Matrix Market. A rectangular matrix is a bipartite graph.
        MatrixMarket = "mtx",
        /// METIS adjacency lists.
        Metis = "metis",
        /// The files of the DIMACS challenges.
        Dimacs = "dimacs",
        /// Pajek networks.
        Pajek = "pajek",
        /// hMETIS hypergraphs.
        Hmetis = "hmetis",
        /// DynGraphLab sequences: `1 u v` inserts and `0 u v` deletes.
        DynGraph = "dyngraph",
        /// GraphZeppelin's binary stream.
        Zeppelin = "zeppelin",
        /// GraphZeppelin's text stream: `0 u v` inserts and `1 u v` deletes.
        ZeppelinText = "zeppelin-text",
        /// Apache Parquet. It needs this crate's feature `parquet`.
        Parquet = "parquet",
        /// A JSON object a line.
        JsonLines = "jsonl",
        /// A vertex and its neighbours on each line. It is not written.
        Adjacency = "adjacency",
        /// A square table of numbers, with an edge for each but 0. It is not written.
        Matrix = "matrix",
    }
}

choices! {
    /// What stands between the columns of a table.
    Delimiter, "a delimiter" {
        /// One tab.
        Tab = "tab",
        /// A semicolon.
        Semicolon = "semicolon",
        /// A vertical bar.
        Pipe = "pipe",
        /// A comma.
        Comma = "comma",
        /// Any run of spaces and tabs.
        Space = "space",
    }
}

choices! {
    /// The decimal mark of weights and times. The other of the two may group thousands.
    Decimal, "a decimal mark" {
        /// As in `1,234.5`.
        Point = "point",
        /// As in `1.234,5`.
        Comma = "comma",
    }
}

choices! {
    /// The order of day and month in a date that ends with its year.
    DateOrder, "a date order" {
        /// As in `31/01/2024`.
        DayFirst = "dmy",
        /// As in `01/31/2024`.
        MonthFirst = "mdy",
    }
}

impl Format {
    /// The formats that are written with a count of the vertices, and so read back with the same
    /// numbers. [`READABLE`](Self::READABLE) lists the others too.
    pub const ALL: &[Self] = Self::READABLE.split_at(Self::Parquet as usize).0;

    /// The format that a file of this name should be written in; an edge list if the name is
    /// silent.
    pub fn for_output(path: impl AsRef<Path>) -> Self {
        let named = Self::named_by(&path.as_ref().to_string_lossy());
        named.filter(|&format| format != Self::Adjacency).unwrap_or(Self::Edges)
    }

    /// Whether the format is written with labels. Pajek has them too, as names of numbered
    /// vertices.
    pub fn holds_labels(self) -> bool {
        matches!(self, Self::Edges | Self::Csv | Self::Parquet | Self::JsonLines)
    }

    /// Whether the format is written as a stream, with its order, repeats and deletions.
    pub fn holds_stream(self) -> bool {
        self.holds_labels() || matches!(self, Self::DynGraph | Self::Zeppelin | Self::ZeppelinText)
    }

    /// Whether the format can be written with weights.
    pub fn holds_weights(self) -> bool {
        !matches!(self, Self::DynGraph | Self::Zeppelin | Self::ZeppelinText)
    }

    /// The format that a file's extension suggests, looking past a compressor's.
    pub(crate) fn named_by(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let packed = [".gz", ".bz2", ".zst"].iter().find_map(|suffix| name.strip_suffix(suffix));
        Some(match packed.unwrap_or(&name).rsplit_once('.')?.1 {
            "csv" => Self::Csv,
            "parquet" | "pq" => Self::Parquet,
            "jsonl" | "ndjson" => Self::JsonLines,
            "adjlist" => Self::Adjacency,
            "konect" => Self::Konect,
            "mtx" | "mm" => Self::MatrixMarket,
            "graph" | "metis" | "chaco" => Self::Metis,
            "gr" | "col" | "clq" | "dimacs" => Self::Dimacs,
            "net" | "paj" => Self::Pajek,
            "hgr" | "hmetis" => Self::Hmetis,
            "seq" => Self::DynGraph,
            "bin" | "data" => Self::Zeppelin,
            _ => return None,
        })
    }
}

impl Delimiter {
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Pipe => b'|',
            Self::Comma => b',',
            Self::Space => b' ',
        }
    }
}
