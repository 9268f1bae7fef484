//! Any vertex sketch on disk, within a budget of memory.
//!
//! A [`Disk`] is a [`Backend`](graphsketch_sketches::driver::Backend): a sketch built on it is fed
//! and asked as usual. Its states stay in memory while they fit, and then move to a scratch file.
//!
//! **Guarantee.** Each vertex gets its entries in stream order, so states and answers equal the
//! in-memory ones. Every block is under a checksum: a failing disk gives an [`Error`], never a
//! wrong answer. What cannot fit in the budget is refused, with the memory that it needs.
//!
//! **Cost.** For N updates, V states of size φ, memory M and blocks of size B, it takes
//! O((N/B) log_{M/B}(Vφ/B) + Nφ/(MB) + Vφ/B) block transfers and O(Vφ) disk.
//!
//! **Method.** Bender, Farach-Colton, Jacob, Komlós, Tench and West, *The Case for External Graph
//! Sketching*, Theorem 5.1: a batch of updates about as large as the states is sorted by vertex on
//! disk and applied in one scan. A question's own code holds some bytes for each vertex. Where
//! even that is too much, [`Disk::components`] and its kin run Borůvka's algorithm on disk, and
//! [`Disk::minimum_cut`] and its kin shrink the graph there until an exact step fits.
//!
//! ```
//! use graphsketch_external::Disk;
//! use graphsketch_external::model::{ByteSize, Feed};
//! use graphsketch_external::sketches::Connectivity;
//!
//! let disk = Disk::builder().memory(ByteSize::new(64 << 10)).build()?;
//! let mut graph = Connectivity::builder().build_on(disk.clone())?;
//! graph.feed_from((0..20_000).map(|v| (v, v + 1)))?; // under four bytes for each vertex
//! graph.delete(99, 100)?;
//! assert_eq!(disk.components(&mut graph)?.count(), 2);
//! assert!(disk.usage().blocks_written > 0);
//! # Ok::<(), graphsketch_external::sketches::Error>(())
//! ```

mod boruvka;
mod budget;
mod builder;
mod capability;
mod disk;
mod driver;
mod error;
mod keys;
mod pipeline;
mod plan;
pub mod process;
mod reduce;
mod sort;
mod store;
mod tape;
mod vertex_map;

pub use boruvka::{StoredBipartition, StoredComponents, StoredEdges};
pub use builder::DiskBuilder;
pub use capability::WithDisk;
pub use disk::Disk;
use error::Result;
pub use error::{Error, Purpose};
pub use graphsketch_model as model;
pub use graphsketch_sketches as sketches;
pub use store::{Device, Usage};
