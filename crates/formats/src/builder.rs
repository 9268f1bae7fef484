use graphsketch_model::ByteSize;

use crate::{
    Columns, Decimal, Delimiter, Error, Format, Input, Labels, Numbering, Position, Reader,
};

/// The settings of a [`Reader`]. Whatever is left unset is worked out from the input.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReaderBuilder {
    pub(crate) settings: Settings,
    pub(crate) labels: Option<Labels>,
    pub(crate) position: Option<Position>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub format: Option<Format>,
    pub columns: Option<Columns>,
    /// Whether `columns` give way to a header that names the two ends.
    pub header_first: bool,
    pub header: Option<bool>,
    pub delimiter: Option<Delimiter>,
    pub decimal: Option<Decimal>,
    pub vertices: Option<u32>,
    pub numbering: Numbering,
    pub weights: bool,
    pub times: bool,
    pub named_values: bool,
    pub hyperedges: bool,
    pub cliques: bool,
    pub queries: bool,
    pub live: bool,
    pub buffer: Option<ByteSize>,
}

impl Settings {
    /// The bytes that the reader's buffers may take together.
    pub(crate) fn buffer_bytes(&self) -> usize {
        const DEFAULT: u64 = 8 << 20;
        self.buffer.map_or(DEFAULT, ByteSize::bytes).clamp(1 << 10, DEFAULT) as usize
    }
}

impl ReaderBuilder {
    /// The format of every input.
    pub fn format(mut self, format: impl Into<Option<Format>>) -> Self {
        self.settings.format = format.into();
        self
    }

    /// What the columns of a table mean, whatever its header says.
    pub fn columns(mut self, columns: impl Into<Option<Columns>>) -> Self {
        self.settings.columns = columns.into();
        self
    }

    /// Whether a table's first row names its columns.
    pub fn header(mut self, header: impl Into<Option<bool>>) -> Self {
        self.settings.header = header.into();
        self
    }

    /// What separates a table's columns.
    pub fn delimiter(mut self, delimiter: impl Into<Option<Delimiter>>) -> Self {
        self.settings.delimiter = delimiter.into();
        self
    }

    /// The decimal mark of weights and times.
    pub fn decimal(mut self, decimal: impl Into<Option<Decimal>>) -> Self {
        self.settings.decimal = decimal.into();
        self
    }

    /// Makes the vertices the integers from 0 to `count - 1`, or from 1 to `count` in a format that
    /// numbers from 1. Any other label is an error.
    pub fn vertices(mut self, count: impl Into<Option<u32>>) -> Self {
        self.settings.vertices = count.into();
        self
    }

    /// How labels become vertices. The default is [`Numbering::Compact`].
    pub fn numbering(mut self, numbering: Numbering) -> Self {
        self.settings.numbering = numbering;
        self
    }

    /// Carries on from an earlier reader's labels, or keeps to [`Labels::from_list`]. They bring
    /// their own numbering and vertex count.
    pub fn labels(mut self, labels: impl Into<Option<Labels>>) -> Self {
        self.labels = labels.into();
        self
    }

    /// Asks for weights. A bare list gives its third column, and an input without weights gives 1.
    pub fn weights(mut self, wanted: bool) -> Self {
        self.settings.weights = wanted;
        self
    }

    /// Asks for times. A bare list gives its third column, or its fourth after a weight.
    pub fn times(mut self, wanted: bool) -> Self {
        self.settings.times = wanted;
        self
    }

    /// Asks for weights and times wherever the first input's format, header or
    /// [`columns`](Self::columns) name them. [`Reader::has_weights`] and [`Reader::has_times`] tell
    /// the outcome.
    pub fn named_values(mut self, wanted: bool) -> Self {
        self.settings.named_values = wanted;
        self
    }

    /// Asks for [`Batch::hyperedges`](crate::Batch::hyperedges).
    pub fn hyperedges(mut self, wanted: bool) -> Self {
        self.settings.hyperedges = wanted;
        self
    }

    /// Delivers a hyperedge as an edge between every two of its members, where a star keeps only
    /// the components. It has no effect together with [`hyperedges`](Self::hyperedges).
    pub fn cliques(mut self, wanted: bool) -> Self {
        self.settings.cliques = wanted;
        self
    }

    /// Takes a line `? u v` as a [`Query`](crate::Query).
    pub fn queries(mut self, wanted: bool) -> Self {
        self.settings.queries = wanted;
        self
    }

    /// Ends a batch with what has arrived from a pipe, and detects the format from as little.
    pub fn live(mut self, live: bool) -> Self {
        self.settings.live = live;
        self
    }

    /// Keeps the buffers to about this size, where that is below their usual 8 MiB. Labels, a
    /// decompressor's window and a line longer than the buffers come on top.
    pub fn buffer(mut self, size: impl Into<Option<ByteSize>>) -> Self {
        self.settings.buffer = size.into();
        self
    }

    /// Starts where an earlier reader of the same inputs stood. If that one numbered labels as they
    /// appeared, pass its [`labels`](Self::labels) too.
    pub fn resume(mut self, position: impl Into<Option<Position>>) -> Self {
        self.position = position.into();
        self
    }

    /// Opens the inputs as one stream, and reads their headers.
    ///
    /// # Errors
    ///
    /// If an input is missing, or its beginning is malformed or ambiguous.
    pub fn open(self, inputs: impl IntoIterator<Item = Input>) -> Result<Reader, Error> {
        Reader::open(self, inputs.into_iter().collect())
    }
}
