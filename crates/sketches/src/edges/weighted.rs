use graphsketch_model::{Vertex, WeightedUpdate};

use super::kind::check_vertex;
use super::{EdgeKind, PairKind};
use crate::Error;
use crate::sealed::Sealed;

const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// Edges whose exact weight is part of their identity, in classes of similar weight.
///
/// A weight class comes from the leading bits of the weight, so the classes need no known
/// range and are the same on every machine.
#[derive(Clone, Copy, Debug)]
pub struct Weighted {
    classes_per_octave: u16,
}

impl Weighted {
    /// Splits each doubling of weight evenly, so weights in a class differ by a factor of at most
    /// 1 + 1/`layers_per_octave`.
    pub fn new(layers_per_octave: u16) -> Self {
        Self { classes_per_octave: layers_per_octave.max(1) }
    }

    pub(crate) fn layer_of(&self, weight: f64) -> u32 {
        ((u128::from(weight.to_bits()) * u128::from(self.classes_per_octave)) >> MANTISSA_BITS)
            as u32
    }
}

fn is_valid(weight: f64) -> bool {
    weight.is_normal() && weight > 0.0
}

fn bits(&[.., high, low]: &[u32; 4]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

impl Sealed for Weighted {}

impl EdgeKind<7> for Weighted {
    type Update = WeightedUpdate;
    /// The weight's high and low bits, then the other end shifted past the deletion bit.
    type Entry = [u32; 3];
    /// The two ends, then the weight's high and low bits.
    type Edge = [u32; 4];

    const LAYERED: bool = true;

    #[inline]
    fn check(&self, update: &WeightedUpdate, limit: u32) -> Result<(), Error> {
        check_vertex(update.u.max(update.v), limit)?;
        // A loop adds no edge, so a matrix may have any diagonal.
        if is_valid(update.weight) || update.u == update.v {
            Ok(())
        } else {
            Err(Error::BadWeight { weight: update.weight })
        }
    }

    #[inline]
    fn route(&self, update: &WeightedUpdate, mut send: impl FnMut(Vertex, [u32; 3])) {
        let WeightedUpdate { u, v, op, weight } = *update;
        let [high, low] = [(weight.to_bits() >> 32) as u32, weight.to_bits() as u32];
        send(u, [high, low, v << 1 | op as u32]);
        send(v, [high, low, u << 1 | op as u32]);
    }

    #[inline]
    fn edge(vertex: Vertex, [high, low, other]: [u32; 3]) -> [u32; 4] {
        [vertex.min(other >> 1), vertex.max(other >> 1), high, low]
    }

    #[inline]
    fn ends(edge: &[u32; 4]) -> &[Vertex] {
        &edge[usize::from(edge[0] == edge[1])..2]
    }

    #[inline]
    fn limbs(edge: &[u32; 4]) -> [u32; 7] {
        let limb = |shift: u32| (bits(edge) >> shift) as u32 & 0x3f_ffff;
        [edge[0], edge[1], limb(0), limb(22), limb(44), 0, 0]
    }

    fn from_limbs(limbs: &[u32; 7]) -> Option<[u32; 4]> {
        let bits = limbs[2..5].iter().rfold(0u64, |bits, &limb| bits << 22 | u64::from(limb));
        let edge = [limbs[0], limbs[1], (bits >> 32) as u32, bits as u32];
        let valid = edge[0] < edge[1] && is_valid(f64::from_bits(bits));
        (valid && Self::limbs(&edge) == *limbs).then_some(edge)
    }

    #[inline]
    fn layer(&self, edge: &[u32; 4]) -> u32 {
        self.layer_of(Self::weight(edge))
    }
}

impl PairKind<7> for Weighted {
    #[inline]
    fn weight(edge: &[u32; 4]) -> f64 {
        f64::from_bits(bits(edge))
    }

    fn exponent(&self, layer: u32) -> i32 {
        (layer / u32::from(self.classes_per_octave)) as i32 - (f64::MAX_EXP - 1)
    }
}
