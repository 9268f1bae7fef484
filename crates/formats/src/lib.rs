//! Reads graph files as people really have them, as one stream of updates, and writes them.
//!
//! A [`Reader`] recognises the [`Format`], compression and encoding of each [`Input`], parses it in
//! bounded memory on rayon's current pool, and hands out [`Batch`]es whose vertices are small
//! integers. [`Labels`] leads back to the text that the file used. A file gives the answer that a
//! clean copy would give or, where it can be read in two ways, an [`Error`] that names the setting
//! which decides. Nothing is printed: the [`Report`] says how the input was read.
//!
//! ```
//! use graphsketch_formats::model::Update;
//! use graphsketch_formats::{Input, Reader};
//!
//! let file = "Weight;Source;Target\r\n1,5;Oslo;Bergen\r\n2;Bergen;Bodø\r\n";
//! let mut reader =
//!     Reader::builder().weights(true).open([Input::reader("roads.csv", file.as_bytes())])?;
//! let mut roads = Vec::new();
//! while let Some(batch) = reader.next_batch()? {
//!     roads.extend(batch.weighted_updates());
//! }
//! assert_eq!(roads, [Update::insert(0, 1).weighted(1.5), Update::insert(1, 2).weighted(2.0)]);
//! assert_eq!(reader.labels().get(2).to_string(), "Bodø");
//! # Ok::<(), graphsketch_formats::Error>(())
//! ```
//!
//! [`GraphWriter`] writes graph files, and [`RecordWriter`] writes answers that hold labels.
//! Parquet needs the feature `parquet`, and a damaged file is an error only where panics
//! unwind. A program that holds columns of its own gives them to
//! [`Input::batches`].

mod batch;
mod builder;
mod choose;
mod column_batch;
mod columns;
mod error;
mod filter;
mod format;
mod input;
mod labels;
pub mod limits;
mod lines;
mod lists;
mod ops;
mod outline;
#[cfg(feature = "parquet")]
mod parquet;
mod piece;
mod pipe;
mod position;
mod query;
mod reader;
mod report;
mod row;
mod settings;
mod shared_file;
mod stream;
mod survey;
mod syntax;
mod table;
mod time;
mod value;
mod word;
mod write;

pub use batch::Batch;
pub use builder::ReaderBuilder;
pub use column_batch::{ColumnBatch, Values};
pub use columns::{Column, Columns};
pub use error::{Error, Place, escape};
pub use format::{DateOrder, Decimal, Delimiter, Format};
pub use graphsketch_model as model;
pub use input::Input;
pub use labels::{Label, Labels, Numbering};
pub use lists::read_pairs;
pub use position::Position;
pub use query::Query;
pub use reader::Reader;
pub use report::Report;
pub use write::{GraphWriter, GraphWriterBuilder, RecordStyle, RecordWriter};
