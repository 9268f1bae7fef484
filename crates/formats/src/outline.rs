//! What the beginning of an input says about the rest.

use crate::error::Fault;
use crate::labels::Ids;
use crate::lines::Boundary;
use crate::settings::{Precedent, Settings};
use crate::{Column, Columns, Format};

pub(crate) struct Outline {
    pub format: Format,
    pub ids: Ids,
    /// The count that the header gives, and what it counts.
    pub rows: Option<(u64, &'static str)>,
    /// Where the parser starts.
    pub body: Boundary,
    pub can_delete: bool,
    pub has_ops: bool,
    pub has_weights: bool,
    pub has_times: bool,
    /// Whether there is known to be no row at all.
    pub empty: bool,
    /// Parts of the line that says how the input was read.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    /// How the columns were read, if they have names.
    pub precedent: Option<Precedent>,
    /// The names that the input gives to the vertices that it numbers.
    pub titles: Option<Titles>,
}

/// Enough of an input's list of vertex names to tell it from another's.
#[derive(Clone, PartialEq)]
pub(crate) struct Titles {
    pub first: String,
    pub fingerprint: u64,
}

/// What the report says of a graph with two sides.
pub(crate) const TWO_SIDES: &str = "two sides, labelled L1, L2, ... and R1, R2, ...";

impl Outline {
    pub(crate) fn new(format: Format, settings: &Settings) -> Result<Self, Fault> {
        use Format::{
            Adjacency, Dimacs, DynGraph, Hmetis, Matrix, Metis, Pajek, Zeppelin, ZeppelinText,
        };
        let chosen = settings.chosen.first().map(|choice| choice.0.name());
        let flag = settings.columns.as_ref().map(|_| "columns").or(chosen);
        if let (Some(flag), Metis | Hmetis | Pajek | Zeppelin | Adjacency | Matrix) = (flag, format)
        {
            return Err(Fault::whole(format!(
                "the {format} format has no columns to choose; leave out --{flag}, or pass \
                 --format edges"
            )));
        }
        if settings.two_sided
            && matches!(
                format,
                Metis | Hmetis | Pajek | Zeppelin | Dimacs | DynGraph | ZeppelinText
            )
        {
            return Err(Fault::whole(format!(
                "the {format} format has one set of vertices; leave out --two-sided"
            )));
        }
        Ok(Self {
            format,
            ids: Ids::default(),
            rows: None,
            body: Boundary::default(),
            can_delete: false,
            has_ops: false,
            has_weights: false,
            has_times: false,
            empty: false,
            notes: Vec::new(),
            warnings: Vec::new(),
            precedent: None,
            titles: None,
        })
    }

    /// Notes what the columns offer. Returns those to read for the operation, the weight and the
    /// time.
    pub(crate) fn use_columns(
        &mut self,
        columns: &Columns,
        settings: &Settings,
    ) -> [Option<usize>; 3] {
        let [op, weight, time] =
            [Column::Op, Column::Weight, Column::Time].map(|role| columns.position(role));
        (self.has_weights, self.has_times) = (weight.is_some(), time.is_some());
        (self.can_delete, self.has_ops) = (op.is_some(), op.is_some());
        [
            op,
            weight.filter(|_| settings.weights || settings.named_values),
            time.filter(|_| settings.times || settings.named_values),
        ]
    }

    pub(crate) fn description(&self) -> String {
        match self.notes.is_empty() {
            true => self.format.to_string(),
            false => format!("{} ({})", self.format, self.notes.join("; ")),
        }
    }
}
