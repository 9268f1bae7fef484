//! Writers of graph files and of answers.

mod final_graph;
mod graph;
mod records;
mod repeats;
mod rows;
mod scratch;
mod settings;
mod sorter;

pub use self::graph::GraphWriter;
pub use self::records::{RecordStyle, RecordWriter};
pub use self::settings::GraphWriterBuilder;
