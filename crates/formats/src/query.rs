use graphsketch_model::Vertex;

/// A line `? u v`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query {
    /// The two vertices, where the stream has named or declared them so far.
    pub vertices: [Option<Vertex>; 2],
    /// The two labels as given.
    pub labels: [String; 2],
}
