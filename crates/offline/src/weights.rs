/// A number for each arc, in four bytes for as long as that loses nothing.
///
/// Counts of edges are the usual weights, and an `f32` holds those exactly up to 2²⁴. The first
/// number that it would round turns the whole list to `f64`, so no result depends on the form.
#[derive(Clone, Debug)]
pub(crate) enum Weights {
    /// Every arc has this weight.
    Equal(f64),
    Narrow(Vec<f32>),
    Wide(Vec<f64>),
}

/// Whether four bytes hold `weight` exactly.
#[inline]
pub(crate) fn is_narrow(weight: f64) -> bool {
    f64::from(weight as f32) == weight
}

impl Weights {
    /// Zeros that can be [`set`](Self::set), in four bytes each if most of them will be `narrow`.
    pub(crate) fn zeros(arcs: usize, narrow: bool) -> Self {
        if narrow { Self::Narrow(vec![0.0; arcs]) } else { Self::Wide(vec![0.0; arcs]) }
    }

    #[inline(always)]
    pub(crate) fn get(&self, arc: usize) -> f64 {
        match self {
            Self::Equal(weight) => *weight,
            Self::Narrow(weights) => weights[arc].into(),
            Self::Wide(weights) => weights[arc],
        }
    }

    /// Changes one weight. Equal weights have no place for that, and stay as they are.
    #[inline(always)]
    pub(crate) fn set(&mut self, arc: usize, weight: f64) {
        match self {
            Self::Equal(_) => {}
            Self::Narrow(weights) if is_narrow(weight) => weights[arc] = weight as f32,
            Self::Narrow(weights) => *self = Self::widened(weights, arc, weight),
            Self::Wide(weights) => weights[arc] = weight,
        }
    }

    #[cold]
    fn widened(weights: &[f32], arc: usize, weight: f64) -> Self {
        let mut weights: Vec<f64> = weights.iter().map(|&weight| weight.into()).collect();
        weights[arc] = weight;
        Self::Wide(weights)
    }

    pub(crate) fn is_wide(&self) -> bool {
        match self {
            Self::Equal(weight) => !is_narrow(*weight),
            Self::Narrow(_) => false,
            Self::Wide(_) => true,
        }
    }

    /// Keeps the first `arcs`, and frees the rest.
    pub(crate) fn truncate(&mut self, arcs: usize) {
        match self {
            Self::Equal(_) => {}
            Self::Narrow(weights) => {
                weights.truncate(arcs);
                weights.shrink_to_fit();
            }
            Self::Wide(weights) => {
                weights.truncate(arcs);
                weights.shrink_to_fit();
            }
        }
    }
}
