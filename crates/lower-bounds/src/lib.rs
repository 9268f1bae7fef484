//! The hard instances behind graph-streaming lower bounds, to run algorithms against.
//!
//! Each proof turns a communication problem into a stream. Alice's input gives the first part and
//! Bob's the second, and the answer to a [`Question`] about the graph tells which [`Case`] holds.
//! An algorithm's state after Alice's part is then a message that solves the problem, and so cannot
//! be small. A [`Family`] is one such construction, an [`Instance`] is one draw from it, and a
//! [`Protocol`] plays an algorithm against many draws. [`MatrixVector`] is the workload behind a
//! bound on disk transfers.
//!
//! Streams are computed as they are read, and are the same for a seed on every machine. With one
//! seed, Alice's part is the same in both cases.
//!
//! ```
//! use graphsketch_lower_bounds::{Case, Family, Instance};
//!
//! let family = Family::BhhConnectivity { size: 240, t: 4 };
//! let instance = Instance::builder(family).case(Case::No).seed(7).build()?;
//!
//! // Any algorithm goes here. This one relabels a component at each edge.
//! let mut component: Vec<u32> = (0..instance.vertex_count()).collect();
//! for update in instance.updates() {
//!     let (old, new) = (component[update.u as usize], component[update.v as usize]);
//!     component.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
//! }
//! let count = (0..).zip(component).filter(|(vertex, label)| vertex == label).count() as f64;
//! assert_eq!((count, instance.truth().exact()), (61.0, Some(61.0)));
//! assert_eq!(instance.decide(count), Some(Case::No));
//! # Ok::<(), graphsketch_lower_bounds::model::ParameterError>(())
//! ```

mod bound;
mod constructions;
mod family;
mod field;
mod gap;
mod high_girth;
mod instance;
mod matrix_vector;
mod part;
mod protocol;
mod question;
mod random;
mod sets;

pub use bound::{Bound, Scope};
pub use family::{Family, Property};
pub use gap::{Case, Gap, Interval};
pub use graphsketch_model as model;
pub use high_girth::HighGirthGraph;
pub use instance::{Instance, InstanceBuilder};
pub use matrix_vector::{Entry, MatrixVector, MatrixVectorBuilder};
pub use part::Part;
pub use protocol::{AlgorithmError, Protocol, ProtocolError, Report, StreamItem, Verdict};
pub use question::Question;
