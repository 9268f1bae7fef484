//! Seeded graph streams with known answers, for tests and benchmarks.
//!
//! A [`Workload`] is a graph of some [`Family`], an order for its edges, and optional churn and
//! weights. The same settings give the same stream on every machine. Each edge is computed from its
//! position, so a stream of any length takes constant memory; only sorting and [`Workload::truth`]
//! hold a word or two for each vertex.
//!
//! ```
//! use graphsketch_workloads::{Family, Workload};
//!
//! let family = Family::Planted { vertices: 900, blocks: 3, edges: 10_000 };
//! let workload = Workload::builder(family).seed(7).churn(0.5).build()?;
//! assert_eq!(workload.updates().count(), 20_000);
//! assert_eq!(workload.updates().map(|update| update.op.sign()).sum::<i64>(), 10_000);
//!
//! let truth = workload.truth();
//! assert_eq!((truth.components, truth.largest), (3, 300));
//! # Ok::<(), graphsketch_workloads::model::ParameterError>(())
//! ```

mod binomial;
mod by_source;
mod family;
mod graph;
mod part;
mod permutation;
mod truth;
mod updates;
mod workload;

pub use family::Family;
pub use graphsketch_model as model;
pub use truth::{Planted, Truth};
pub use workload::{Workload, WorkloadBuilder};
