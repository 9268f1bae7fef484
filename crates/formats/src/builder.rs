use graphsketch_model::ByteSize;

use crate::settings::Settings;
use crate::{
    Column, Columns, DateOrder, Decimal, Delimiter, Error, Format, Input, Labels, Numbering,
    Position, Reader,
};

/// The settings of a [`Reader`]. Whatever is left unset is worked out from the input.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReaderBuilder {
    pub(crate) settings: Settings,
    pub(crate) labels: Option<Labels>,
    pub(crate) position: Option<Position>,
}

impl Reader {
    /// The default settings.
    pub fn builder() -> ReaderBuilder {
        ReaderBuilder::default()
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

    /// Chooses one column by its name, or by its number from 1. In JSON, and in Parquet, `a.b` is
    /// the field `b` of `a`. The columns that are not chosen are worked out as usual.
    pub fn column(mut self, role: Column, name_or_number: impl Into<String>) -> Self {
        self.settings.chosen.push((role, name_or_number.into()));
        self
    }

    /// Words that stand for no value. A row with one end missing names its other end and adds no
    /// edge. Unless the list is empty, `NULL`, `NA` and the like among integers are missing too.
    pub fn missing(mut self, words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let words = words.into_iter().map(Into::into).filter(|word: &String| !word.is_empty());
        self.settings.missing = Some(words.collect());
        self
    }

    /// Takes sources and targets for different things, even where their ids are equal. Their labels
    /// get `L` and `R` in front.
    #[doc(alias = "bipartite")]
    pub fn two_sided(mut self, two_sided: bool) -> Self {
        self.settings.two_sided = two_sided;
        self
    }

    /// Takes labels that differ only in case, Unicode form or width for one vertex.
    pub fn fold_labels(mut self, fold: bool) -> Self {
        self.settings.fold_labels = fold;
        self
    }

    /// How to read a date that does not start with its year.
    pub fn date_order(mut self, order: impl Into<Option<DateOrder>>) -> Self {
        self.settings.date_order = order.into();
        self
    }

    /// Counts and reports the rows of a table that cannot be read, and goes on.
    pub fn skip_bad_lines(mut self, skip: bool) -> Self {
        self.settings.skip_bad_lines = skip;
        self
    }

    /// Whether a line of a table that begins with `#`, `%` or `//` is a comment, as it is by
    /// default.
    pub fn comments(mut self, comments: bool) -> Self {
        self.settings.no_comments = !comments;
        self
    }

    /// Leaves out lighter edges. Each becomes two loops, which name its vertices. Weights are read
    /// for this whether or not [`weights`](Self::weights) asks for them.
    pub fn weight_at_least(mut self, least: impl Into<Option<f64>>) -> Self {
        self.settings.weight_at_least = least.into();
        self
    }

    /// Leaves out heavier edges, as [`weight_at_least`](Self::weight_at_least) does lighter ones.
    pub fn weight_at_most(mut self, most: impl Into<Option<f64>>) -> Self {
        self.settings.weight_at_most = most.into();
        self
    }

    /// Reads for a consumer that keeps only each edge's latest event. A deletion then needs no
    /// weight, and has NaN in [`Batch::weights`](crate::Batch::weights) if it gives none. An
    /// insertion that is left out for its weight arrives as such a deletion, since it ends the
    /// edge.
    pub fn last_wins(mut self, last_wins: bool) -> Self {
        self.settings.last_wins = last_wins;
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
        Reader::open(self.settings, self.labels, self.position, inputs.into_iter().collect())
    }
}
