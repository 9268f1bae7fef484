//! Saving, loading and merging sketches.
//!
//! Sketches are linear, so the shards of a stream can be sketched apart and added in any order. A
//! shard may delete an edge that another inserted. Every byte of the saved form is under a
//! checksum, and every later release will open it.
//!
//! ```
//! use graphsketch_sketches::{Connectivity, saved};
//!
//! let mut monday = Connectivity::builder().build()?;
//! monday.insert(0, 1)?;
//! monday.insert(1, 2)?;
//! let mut file = Vec::new();
//! monday.save(&mut file, b"")?;
//!
//! let mut tuesday = Connectivity::builder().build()?;
//! tuesday.delete(0, 1)?;
//! tuesday.merge_saved(saved::Reader::open(file.as_slice())?)?;
//! assert_eq!(tuesday.components()?.count(), 2);
//! # Ok::<(), graphsketch_sketches::Error>(())
//! ```

pub(crate) mod frames;
mod header;
mod labels;
mod operations;
mod reader;
#[cfg(feature = "serde")]
mod serde;
pub(crate) mod states;

pub use self::frames::{MAGIC, VERSION};
pub use self::header::Header;
pub use self::reader::Reader;
