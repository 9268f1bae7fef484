//! What a [`ReaderBuilder`](crate::ReaderBuilder) has been told.

use graphsketch_model::ByteSize;

use crate::{Column, Columns, DateOrder, Decimal, Delimiter, Format, Numbering};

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
    /// Columns chosen one at a time, each by its name or number.
    pub chosen: Vec<(Column, String)>,
    pub missing: Option<Vec<String>>,
    pub two_sided: bool,
    pub fold_labels: bool,
    pub date_order: Option<DateOrder>,
    pub skip_bad_lines: bool,
    pub no_comments: bool,
    pub weight_at_least: Option<f64>,
    pub weight_at_most: Option<f64>,
    pub last_wins: bool,
    /// The latest input that named its columns.
    pub precedent: Option<Precedent>,
}

/// How an input with named columns was read. The next part of the same table is read alike.
#[derive(Clone, Debug)]
pub(crate) struct Precedent {
    pub names: Vec<String>,
    pub columns: Columns,
    /// Whether the input was a header and nothing else.
    pub header_only: bool,
}

impl Settings {
    /// Whether some edges are left out for their weights.
    pub(crate) fn filters(&self) -> bool {
        self.weight_at_least.or(self.weight_at_most).is_some()
    }

    /// The name or number that was given for a column.
    pub(crate) fn choice(&self, role: Column) -> Option<&str> {
        self.chosen.iter().rfind(|choice| choice.0 == role).map(|choice| choice.1.trim())
    }

    /// Whether the settings say where the ends are.
    pub(crate) fn places_ends(&self) -> bool {
        self.columns.is_some()
            || self.choice(Column::Source).or(self.choice(Column::Target)).is_some()
    }

    /// The bytes that the reader's buffers may take together.
    pub(crate) fn buffer_bytes(&self) -> usize {
        const DEFAULT: u64 = 8 << 20;
        self.buffer.map_or(DEFAULT, ByteSize::bytes).clamp(1 << 10, DEFAULT) as usize
    }
}
