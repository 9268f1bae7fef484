//! Parquet, through the column readers and writers of the `parquet` crate.
//!
//! That crate trusts the sizes that a file claims, and panics on some damage. So `footer` and
//! `pages` check what it is given, and the pages are unpacked here, within a limit.

mod codec;
mod column;
mod footer;
mod pages;
mod row_groups;
mod stored;
mod writer;

pub(crate) use self::row_groups::{RowGroups, open};
pub(crate) use self::stored::Stored;
pub(crate) use self::writer::TableWriter;
