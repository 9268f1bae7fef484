//! Estimators and property testers that read a stream of insertions and deletions in o(n) space,
//! after Huang and Peng, *Dynamic Graph Stream Algorithms in o(n) Space*.
//!
//! | Question | Type |
//! |---|---|
//! | Number of components, within εn | [`ComponentCount`] |
//! | Number of small components, within εn | [`SmallComponentCount`] |
//! | Weight of a minimum spanning tree, within 1 ± ε | [`MstWeight`] |
//! | Connected? | [`ConnectivityTester`] |
//! | k-edge-connected? | [`EdgeConnectivityTester`] |
//! | k-vertex-connected? | [`VertexConnectivityTester`] |
//! | A forest? | [`CycleFreeTester`] |
//! | Bipartite, if planar? | [`PlanarBipartiteTester`] |
//! | Is there an Euler path? | [`EulerianTester`] |
//!
//! A tester accepts a graph that has its property and rejects one that is *ε-far* from it, which
//! means that more than εm edge changes are needed, where m is the number of edges. Between the
//! two it may do either.
//!
//! All are a [`Sampled`], and are configured, fed, merged and saved alike. They sample by a seeded
//! hash and hold nothing for a vertex outside the sample, so they must be told the number of
//! vertices. The sample rate falls as that number grows; at rate 1 the answers are exact.
//!
//! With the feature `serde`, answers and whole samples serialise, and are checked when read back.
//!
//! ```
//! use graphsketch_sublinear::model::Feed;
//! use graphsketch_sublinear::{ConnectivityTester, Evidence};
//!
//! let mut graph = ConnectivityTester::builder().vertices(100_000).epsilon(0.25).build()?;
//! graph.feed_from((1..100_000).map(|v| (v - 1, v)))?;
//! assert!(graph.sample_rate() < 0.12 && graph.verdict()?.accepts());
//!
//! for v in (3..100_000).step_by(3) {
//!     graph.delete(v - 1, v)?;
//! }
//! assert!(matches!(graph.verdict()?.evidence(), Some(Evidence::Component { .. })));
//! # Ok::<(), graphsketch_sublinear::Error>(())
//! ```

mod bounds;
mod builder;
mod error;
mod estimator;
pub mod question;
mod renumber;
mod sampled;
mod settings;
mod state;
mod tester;

pub use builder::Builder;
pub use error::Error;
pub use estimator::Estimate;
pub use estimator::components::{ComponentCount, SmallComponentCount};
pub use estimator::mst::MstWeight;
pub use graphsketch_model as model;
pub use sampled::Sampled;
pub use tester::bipartite::PlanarBipartiteTester;
pub use tester::connected::ConnectivityTester;
pub use tester::cuts::{EdgeConnectivityTester, VertexConnectivityTester};
pub use tester::cycle_free::CycleFreeTester;
pub use tester::eulerian::EulerianTester;
pub use tester::verdict::{Evidence, Verdict};
