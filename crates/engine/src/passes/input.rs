//! What the passes read.

use graphsketch_model::Replay;

use crate::input::summary::Summary;

/// An input that can be read again, and knows its labels once it has been read.
pub(crate) trait Input: Replay {
    /// What the passes so far have shown.
    fn summary(&self) -> Summary;
}
