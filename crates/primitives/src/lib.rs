//! Linear sketches of vectors. Nothing here knows about graphs.
//!
//! Each sketch summarises a vector of signed counts indexed by `u64` keys, is sized from a target
//! error, merges with another of the same seed and size, and has a
//! [`Wire`](graphsketch_model::wire::Wire) form.
//!
//! | Question | Type |
//! |---|---|
//! | Is the vector zero? | [`Fingerprint`] |
//! | Which is its one key? | [`OneSparse`] |
//! | Which are its keys, if there are at most k? | [`SparseRecovery`] |
//! | Name any key | [`SupportSampler`] |
//! | Name a uniformly random key | [`L0Sampler`] |
//! | What is its sum of squares? | [`Ams`] |
//! | How many distinct keys were inserted? | [`DistinctCounter`] |
//!
//! The [`cells`] module has the parts that the recovering sketches are made of, for those who
//! keep millions of them. Failure probabilities treat the seeded hashes as random functions.
//!
//! ```
//! use graphsketch_primitives::SparseRecovery;
//!
//! let mut sketch = SparseRecovery::new(2, 1e-6, 7)?;
//! for key in 0..10_000 {
//!     sketch.update(key, 1);
//! }
//! for key in 2..10_000 {
//!     sketch.update(key, -1);
//! }
//! assert_eq!(sketch.recover(), Some(vec![(0, 1), (1, 1)]));
//! # Ok::<(), graphsketch_primitives::model::ParameterError>(())
//! ```

mod ams;
pub mod cells;
#[doc(hidden)]
pub mod counting;
mod distinct;
mod fingerprint;
mod hash;
mod key_table;
mod l0_sampler;
#[doc(hidden)]
pub mod memory;
mod one_sparse;
#[cfg(feature = "parallel")]
#[doc(hidden)]
pub mod parallel;
mod sparse_recovery;
mod support_sampler;

pub use ams::Ams;
pub use distinct::DistinctCounter;
pub use fingerprint::Fingerprint;
pub use graphsketch_model as model;
pub use hash::Hasher;
pub use key_table::Sample;
pub use l0_sampler::L0Sampler;
pub use one_sparse::OneSparse;
pub use sparse_recovery::SparseRecovery;
pub use support_sampler::SupportSampler;

/// Two sketches cannot be merged, because their seeds or sizes differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("sketches merge only if they were built with the same seed and size")]
#[non_exhaustive]
pub struct Incompatible;
