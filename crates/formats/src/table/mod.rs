//! Every text format with an edge a row. Rows do not depend on each other, so they parse in
//! parallel.

mod decoration;
mod fields;
mod header;
mod json;
mod layout;
mod parse;
mod plain;
mod sample;
mod shape;
mod sniff;
mod sniff_json;
mod suspicions;
mod top;

pub(crate) use self::decoration::is_rule;
pub(crate) use self::fields::{Field, one_label, quoted_line_breaks, split_line, two_labels};
pub(crate) use self::json::is_json;
pub(crate) use self::layout::{Lead, Table, Width};
pub(crate) use self::sniff::{has_written_header, sniff};
pub(crate) use self::sniff_json::sniff_json;
