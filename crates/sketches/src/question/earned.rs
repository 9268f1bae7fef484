use super::{ForMinimumCut, ForSparsifier, Question, minimum_cut, sparsifier};
use crate::saved::Header;

impl Header {
    /// For a minimum cut or a sparsifier, the ε that the saved tables earn on a graph with the
    /// expected number of vertices.
    ///
    /// It is more than the ε of the settings if an earlier release sized the tables. It matters
    /// only where edges are sampled from tables, and each answer reports the ε that applies to it.
    pub fn earned_epsilon(&self) -> Option<f64> {
        let (sizes, weighted): (fn(&_, _, _) -> _, _) = match self.question.as_str() {
            <ForMinimumCut as Question<4>>::NAME => (minimum_cut::sizes, false),
            <ForMinimumCut as Question<7>>::NAME => (minimum_cut::sizes, true),
            <ForSparsifier as Question<4>>::NAME => (sparsifier::sizes, false),
            <ForSparsifier as Question<7>>::NAME => (sparsifier::sizes, true),
            _ => return None,
        };
        let sizes = sizes(&self.settings, self.settings.expected_vertices, weighted);
        Some(sizes.limited_to(&self.layout, &self.settings).earned_epsilon())
    }
}
