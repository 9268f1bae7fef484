//! Where a table keeps what.

use super::decoration::Style;
use super::suspicions::Suspicions;
use crate::ops::Ops;
use crate::outline::Outline;
use crate::row::RowRules;
use crate::settings::Settings;
use crate::{Column, Columns, Delimiter};

#[derive(Debug)]
pub(crate) struct Table {
    pub(super) style: Style,
    /// In JSON, the names of the fields: source, target, operation, weight and time.
    pub(super) json: Option<[Option<String>; 5]>,
    pub lead: Lead,
    pub width: Width,
    /// The columns of a typical row, or 0 if that is not known.
    pub usual_width: usize,
    pub rules: RowRules,
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) op: Option<usize>,
    /// The weight's and the time's columns, if they are there and wanted.
    pub(super) weight: Option<usize>,
    pub(super) time: Option<usize>,
    /// The header's names for the two ends. Files joined end to end repeat them.
    pub(super) header: Option<[Vec<u8>; 2]>,
    /// Whether lines may be comments, and whether they may be the rules and footers of a printout.
    pub(super) comments: bool,
    pub(super) frames: bool,
    /// If a row may begin as a comment does: how many of the comments above the first row look like
    /// rows.
    pub(super) commented_rows: Option<u64>,
    pub(super) suspicions: Suspicions,
}

/// What may stand before a row's first column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lead {
    Nothing,
    /// `+` or `-`.
    Sign,
    /// The letter that says what kind of line this is in a DIMACS file.
    Letter,
}

/// The columns that a row may have. Without this check `New York Boston` would join New to York.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Width {
    Any,
    Exactly(usize),
    AtMost(usize),
}

impl Table {
    /// Rows of words with these columns, of any width. The outline learns what they offer.
    pub(crate) fn new(columns: &Columns, settings: &Settings, outline: &mut Outline) -> Self {
        let [op, weight, time] = outline.use_columns(columns, settings);
        Self {
            style: Style::Delimited(settings.delimiter.unwrap_or(Delimiter::Space)),
            json: None,
            lead: Lead::Nothing,
            width: Width::Any,
            usual_width: columns.0.len(),
            rules: RowRules::new(settings),
            source: columns.position(Column::Source).unwrap_or(0),
            target: columns.position(Column::Target).unwrap_or(1),
            op,
            weight,
            time,
            header: None,
            comments: true,
            frames: false,
            commented_rows: None,
            suspicions: Suspicions::default(),
        }
    }

    /// Makes the weight's column tell deletions too, as KONECT's may.
    pub(crate) fn sign_column(&mut self, column: usize, outline: &mut Outline) {
        (self.op, self.rules.ops, outline.can_delete) = (Some(column), Ops::NegativeDeletes, true);
        self.rules.signed_weights = self.op == self.weight;
    }

    /// Says which columns are used and which are not, by their `names` where they have some.
    pub(crate) fn describe(&self, names: &[String]) -> String {
        let roles = (0..self.usual_width.max(names.len()).max(2)).map(|column| self.role(column));
        Columns(roles.collect()).describe(names)
    }

    pub(super) fn role(&self, column: usize) -> Column {
        match Some(column) {
            _ if column == self.source => Column::Source,
            _ if column == self.target => Column::Target,
            column if column == self.weight => Column::Weight,
            column if column == self.op => Column::Op,
            column if column == self.time => Column::Time,
            _ => Column::Skip,
        }
    }

    /// What follows a row's sign or a query's mark.
    pub(crate) fn delimiter(&self) -> Delimiter {
        self.style.delimiter()
    }

    /// The delimiter, if a quoted field may span lines.
    pub(crate) fn quoting(&self) -> Option<Delimiter> {
        Some(self.delimiter()).filter(|&delimiter| delimiter != Delimiter::Space)
    }

    /// Whether a row may have `all` columns, of which `filled` reach to the last that is not empty.
    pub(super) fn allows_width(&self, filled: usize, all: usize) -> bool {
        match self.width {
            Width::Exactly(width) => filled <= width && all >= width,
            Width::AtMost(width) => filled <= width,
            Width::Any => true,
        }
    }
}
