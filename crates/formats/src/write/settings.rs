use crate::Format;

/// The settings of a [`GraphWriter`](crate::GraphWriter).
#[derive(Clone, Debug)]
#[must_use]
pub struct GraphWriterBuilder {
    pub(super) format: Format,
    pub(super) vertices: Option<u32>,
    pub(super) updates: Option<u64>,
    pub(super) weights: bool,
    pub(super) times: bool,
    pub(super) deletions: bool,
    pub(super) portable: bool,
    pub(super) arcs: bool,
    pub(super) header_row: bool,
}

impl GraphWriterBuilder {
    /// Declares that the vertices are `0..count`, so that isolated ones are kept. An edge list or
    /// CSV file says so in a first line, `# vertices: 0 to 99`.
    pub fn vertices(mut self, count: impl Into<Option<u32>>) -> Self {
        self.vertices = count.into();
        self
    }

    /// Promises this many updates or hyperedges. Without both counts, a format whose header has
    /// them goes through a temporary file.
    pub fn updates(mut self, count: impl Into<Option<u64>>) -> Self {
        self.updates = count.into();
        self
    }

    /// Whether each update has a weight.
    pub fn weights(mut self, weights: bool) -> Self {
        self.weights = weights;
        self
    }

    /// Whether each update has a time.
    pub fn times(mut self, times: bool) -> Self {
        self.times = times;
        self
    }

    /// Whether the stream may delete, as it may by default. If not, CSV needs no `Op` column.
    pub fn deletions(mut self, deletions: bool) -> Self {
        self.deletions = deletions;
        self
    }

    /// Writes what the format's own tools expect, where that is less than this crate can read back.
    /// GraphZeppelin's formats get each remaining edge once. METIS and Matrix Market get one edge
    /// for a pair, its lightest. CSV gets no comment above its header.
    pub fn portable(mut self, portable: bool) -> Self {
        self.portable = portable;
        self
    }

    /// Writes DIMACS as a shortest-path problem, which is what a `.gr` file holds: `p sp`, and an
    /// arc in each direction.
    pub fn arcs(mut self, arcs: bool) -> Self {
        self.arcs = arcs;
        self
    }

    /// Gives an edge list the header and the columns that CSV has, and not a comment and signs.
    pub fn header_row(mut self, header_row: bool) -> Self {
        self.header_row = header_row;
        self
    }

    /// Whether the columns have names, so that operations are one of them.
    pub(super) fn is_table(&self) -> bool {
        self.format.holds_labels() && (self.format != Format::Edges || self.header_row)
    }

    /// Whether the format's own tools take a second insertion of an edge for its deletion.
    pub(super) fn toggles(&self) -> bool {
        matches!(self.format, Format::Zeppelin | Format::ZeppelinText)
    }
}
