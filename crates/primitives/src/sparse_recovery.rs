use graphsketch_model::{ParameterError, Seed};

use crate::cells::Layout;
use crate::key_table::{KeyTable, linear_sketch};

/// Recovers a vector exactly if it ends with at most k keys, however many it had before.
///
/// It is an invertible table of about 2k cells plus a few dozen (Goodrich and Mitzenmacher,
/// *Invertible Bloom Lookup Tables*). A recovery is checked: it counts only if it leaves every cell
/// zero. See the [crate's example](crate).
#[derive(Clone, Debug)]
pub struct SparseRecovery(KeyTable);

impl SparseRecovery {
    /// The sketch of the zero vector, which fails on a vector of at most `k` keys with at most
    /// the given probability.
    ///
    /// # Errors
    ///
    /// Unless `k` is between 1 and 2²¹, and the probability strictly between 0 and 1.
    pub fn new(
        k: u32,
        failure_probability: f64,
        seed: impl Into<Seed>,
    ) -> Result<Self, ParameterError> {
        ParameterError::check_range("k", k, 1, 1 << 21)?;
        KeyTable::sized(|failure| Layout::sparse(k, failure), failure_probability, seed.into())
            .map(Self)
    }

    /// [`update`](Self::update) with each key and count. It is for the crates in this workspace.
    #[doc(hidden)]
    pub fn update_all(&mut self, updates: &[(u64, i64)]) {
        self.0.update_all(updates);
    }

    /// Every key with its count, in order of key, or `None` if the vector cannot be recovered.
    /// A vector of somewhat more than k keys may be recovered too.
    pub fn recover(&self) -> Option<Vec<(u64, i64)>> {
        let (mut keys, complete) = self.0.peel(0, usize::MAX);
        keys.sort_unstable();
        complete.then_some(keys)
    }
}

linear_sketch!(SparseRecovery);
