//! Writers of graph files and of answers.

mod final_graph;
mod graph;
mod records;
mod rows;
mod scratch;
mod sorter;

pub use self::graph::{GraphWriter, GraphWriterBuilder};
pub use self::records::{RecordStyle, RecordWriter};
