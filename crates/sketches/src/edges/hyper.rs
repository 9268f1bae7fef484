use graphsketch_model::{HyperUpdate, Vertex};

use super::EdgeKind;
use super::kind::check_vertex;
use crate::Error;
use crate::sealed::Sealed;

/// Hyperedges of up to `L − 2` vertices, in cells of `L` lanes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hyper;

fn distinct_members(update: &HyperUpdate) -> Vec<Vertex> {
    let mut members = update.members.clone();
    members.sort_unstable();
    members.dedup();
    members
}

impl Sealed for Hyper {}

impl<const L: usize> EdgeKind<L> for Hyper {
    type Update = HyperUpdate;
    /// The edge, with the deletion bit in its last word.
    type Entry = [u32; L];
    /// The members in increasing order, then zeros.
    type Edge = [u32; L];

    fn check(&self, update: &HyperUpdate, limit: u32) -> Result<(), Error> {
        update.members.iter().try_for_each(|&vertex| check_vertex(vertex, limit))?;
        match distinct_members(update).len() {
            rank if rank > L - 2 => Err(Error::RankTooHigh { rank, limit: L - 2 }),
            _ => Ok(()),
        }
    }

    fn route(&self, update: &HyperUpdate, mut send: impl FnMut(Vertex, [u32; L])) {
        let members = distinct_members(update);
        let mut entry = std::array::from_fn(|i| members.get(i).copied().unwrap_or(0));
        entry[L - 1] = update.op as u32;
        members.iter().for_each(|&vertex| send(vertex, entry));
    }

    fn edge(_: Vertex, mut entry: [u32; L]) -> [u32; L] {
        entry[L - 1] &= !1;
        entry
    }

    fn ends(edge: &[u32; L]) -> &[Vertex] {
        let members = &edge[..L - 2];
        &members[..1 + members.windows(2).take_while(|pair| pair[0] < pair[1]).count()]
    }

    fn limbs(edge: &[u32; L]) -> [u32; L] {
        *edge
    }

    fn from_limbs(limbs: &[u32; L]) -> Option<[u32; L]> {
        let rank = Self::ends(limbs).len();
        (rank > 1 && limbs[rank..].iter().all(|&limb| limb == 0)).then_some(*limbs)
    }
}
