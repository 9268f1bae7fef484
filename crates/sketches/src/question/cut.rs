use graphsketch_model::{Guarantee, Vertex, WeightedEdge};

#[cfg(feature = "serde")]
use super::checked::{crosses, deserialize_checked, is_error, is_set};

/// A cut of least weight, or of nearly that.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Cut {
    value: f64,
    side: Vec<Vertex>,
    crossing: Option<Vec<WeightedEdge>>,
    guarantee: Guarantee,
    epsilon: f64,
}

impl Cut {
    pub(super) fn estimate(
        value: f64,
        side: Vec<Vertex>,
        crossing: Option<Vec<WeightedEdge>>,
        epsilon: f64,
    ) -> Self {
        Self { value, side, crossing, guarantee: Guarantee::Approximate, epsilon }
    }

    /// A minimum cut with all of its edges. It is public for crates that find one another way.
    #[doc(hidden)]
    pub fn unsampled(
        side: Vec<Vertex>,
        mut crossing: Vec<WeightedEdge>,
        guarantee: Guarantee,
    ) -> Self {
        let value = put_in_order(&mut crossing);
        Self { value, side, crossing: Some(crossing), guarantee, epsilon: 0.0 }
    }

    /// The number or total weight of the crossing edges.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The smaller side, in increasing order.
    pub fn side(&self) -> &[Vertex] {
        &self.side
    }

    /// The edges that leave the side, in order, unless there are more than the sketch can hold.
    /// Then a second pass over the stream can pick them out by the side.
    pub fn crossing(&self) -> Option<&[WeightedEdge]> {
        self.crossing.as_deref()
    }

    /// How far the value can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// The relative error that the value and the side are within, or 0 if nothing was sampled.
    ///
    /// It is more than was asked for if the sketch has more vertices than it expected, or was saved
    /// with smaller tables than this release gives it.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }
}

/// Sorts a cut's edges, and returns their total weight.
pub(super) fn put_in_order(crossing: &mut [WeightedEdge]) -> f64 {
    crossing.sort_unstable_by_key(|edge| (edge.edge(), edge.weight.to_bits()));
    crossing.iter().fold(0.0, |sum, edge| sum + edge.weight)
}

#[cfg(feature = "serde")]
deserialize_checked! {
    Cut as "Cut" {
        value: f64,
        side: Vec<Vertex>,
        crossing: Option<Vec<WeightedEdge>>,
        guarantee: Guarantee,
        epsilon: f64,
    } if |cut| {
        let leaves = |edge: &WeightedEdge| edge.weight > 0.0 && crosses(&cut.side, edge.u, edge.v);
        cut.value >= 0.0
            && !cut.side.is_empty()
            && is_set(&cut.side)
            && cut.crossing.iter().flatten().all(leaves)
            && is_error(cut.epsilon, cut.guarantee)
    }
}
