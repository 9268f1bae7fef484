//! The estimators.

pub(crate) mod components;
pub(crate) mod mst;
mod whole_components;

use graphsketch_model::Guarantee;

/// An estimate, and an interval that misses the truth with at most the failure probability.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Estimate {
    /// The estimate, a whole number in the interval.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
    /// Approximate, unless every vertex was sampled.
    pub guarantee: Guarantee,
}

impl Estimate {
    fn known(value: f64, guarantee: Guarantee) -> Self {
        Self { value, low: value, high: value, guarantee }
    }

    /// The estimate of a whole number that is certain to lie between `least` and `most`.
    fn within([value, low, high]: [f64; 3], least: f64, most: f64) -> Self {
        let low = low.ceil().max(least).min(most);
        let high = high.floor().min(most).max(low);
        Self {
            value: value.round().max(low).min(high),
            low,
            high,
            guarantee: Guarantee::Approximate,
        }
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Estimate {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(remote = "Estimate", rename = "Estimate")]
        struct Unchecked {
            value: f64,
            low: f64,
            high: f64,
            guarantee: Guarantee,
        }
        let estimate = Unchecked::deserialize(input)?;
        if [estimate.low, estimate.value, estimate.high].is_sorted() {
            Ok(estimate)
        } else {
            Err(serde::de::Error::custom("an estimate must lie in its interval"))
        }
    }
}
