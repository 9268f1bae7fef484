//! Decides what a table's columns mean, from their names and their first values. Text tables, JSON
//! lines and Parquet share these rules.
//!
//! `names` has the vocabulary, `profile` sums up a column's values, `ends` scores each pair of
//! columns that could be the ends, and `roles` puts the outcome together with the settings.

mod ends;
mod names;
mod profile;
mod roles;

pub(crate) use self::ends::doubt_first_two;
pub(crate) use self::names::{
    Evidence, NamedPair, best_pair, is_label_heading, is_value_heading, plain,
};
pub(crate) use self::profile::{Kind, Profile};
pub(crate) use self::roles::{MOST_COLUMNS, Sampled, numbered_columns};
