//! One round: sum the tables of each supernode, and decode the sums.

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_offline::UnionFind;
use graphsketch_primitives::cells::{Cell, Scope};

use super::{Decoder, Known};
use crate::Error;
use crate::driver::{Groups, records};
use crate::edges::{EdgeKind, EdgeSketch, Neighbourhood, coefficients};
use crate::peel::{End, Peeler, Verified};

/// The edges of one weight class, from some level on, that are not known yet.
#[derive(Clone)]
pub(crate) struct Residual<E> {
    class: u32,
    min_level: u32,
    /// The ranks whose supernodes may still have unknown edges leaving them. A supernode whose sum
    /// is zero adds nothing to any supernode that it joins, so its members are dropped for good.
    open: Vec<u32>,
    /// The known edges that must be taken out of the open supernodes' sums.
    known: Vec<Known<E>>,
    /// The supernodes that the last round left open.
    open_supernodes: usize,
    /// The edges decoded so far, each as often as it was found.
    decoded: u64,
}

impl<E: Copy> Residual<E> {
    /// Whether no unknown edge leaves any supernode.
    pub(crate) fn is_closed(&self) -> bool {
        self.open.is_empty()
    }

    pub(super) fn undecided(&self) -> Error {
        Error::Undecided { sets: self.open_supernodes }
    }

    /// Tells the residual of edges that another copy of it decoded.
    pub(super) fn learn(&mut self, edges: &[Known<E>]) {
        self.known.extend_from_slice(edges);
        self.decoded += 2 * edges.len() as u64;
    }
}

/// The open supernodes of one round.
struct Round {
    groups: Groups,
    /// One more than each rank's group, or 0.
    group_of: Vec<u32>,
    /// In order of group.
    corrections: Vec<Correction>,
}

/// (group, coefficient, index of a known edge): what the edge adds to that group's sum.
type Correction = (u32, i32, usize);

impl<K: EdgeKind<L>, const L: usize> Decoder<'_, K, L> {
    /// What the tables of `class` hold from `min_level` on, beyond that weight class's `listed`
    /// edges.
    pub(crate) fn residual(
        &self,
        class: u32,
        min_level: u32,
        listed: &[Known<K::Edge>],
    ) -> Residual<K::Edge> {
        let held = |known: &&Known<_>| known.tabled && u32::from(known.tier) >= min_level;
        self.residual_beyond(class, min_level, listed.iter().filter(held).copied().collect())
    }

    /// The same, given just the listed edges that those tables hold.
    pub(super) fn residual_beyond(
        &self,
        class: u32,
        min_level: u32,
        known: Vec<Known<K::Edge>>,
    ) -> Residual<K::Edge> {
        let tables = self.census.layers.get(&class).into_iter().flatten();
        let open = tables.filter(|&&(_, depth)| depth > min_level).map(|&(rank, _)| rank).collect();
        Residual { class, min_level, open, known, open_supernodes: 0, decoded: 0 }
    }

    /// Decodes up to `limit` unknown edges that leave each open supernode, and closes the
    /// supernodes that have no more. Between rounds on one residual, supernodes may only grow.
    pub(super) fn round(
        &mut self,
        residual: &mut Residual<K::Edge>,
        supernodes: &UnionFind,
        column: Option<u32>,
        limit: usize,
    ) -> Result<Vec<Known<K::Edge>>, Error> {
        let round = self.prepare(residual, supernodes);
        let (sketch, census, class) = (self.sketch, &self.census, residual.class);
        let peeler = Peeler::new(sketch, class, Scope { min_tier: residual.min_level, column });

        let finish = |group: usize, sum: Neighbourhood<K::Entry, L>, out: &mut Vec<u8>| {
            let (group, mut cells) = (group as u32, sum.into_cells(class));
            let before = |group| round.corrections.partition_point(|it| it.0 < group);
            let corrections = &round.corrections[before(group)..before(group + 1)];
            correct(sketch, &mut cells, corrections, &residual.known);
            let locate = |end: Vertex| {
                let own = round.group_of[census.vertices.rank(end)? as usize].checked_sub(1)?;
                Some(End::new(own == group, census.depth(end, class)))
            };
            let mut edges = Vec::new();
            peeler.peel(&mut cells, limit, locate, |Verified { edge, copies, level }| {
                edges.push(Known { edge, count: copies as i32, tier: level as u8, tabled: true });
            });
            (peeler.is_zero(&cells), edges).write(out);
        };
        let gather = |_, state: &_, sum: &mut Neighbourhood<K::Entry, L>| sum.gather(state, class);

        // If there is no room for all that the round might yield, a first pass counts the edges.
        let most =
            (round.groups.len() as u64).saturating_mul(limit as u64).min(self.claim.decodable);
        if self.driver.claim(self.claim.bytes(class, residual.decoded + most)).is_err() {
            let mut count = 0;
            let mut sink = records(|(_, edges): (bool, Vec<Known<K::Edge>>)| {
                count += edges.len() as u64;
                Ok(())
            });
            self.driver.sum(&round.groups, &gather, &finish, &mut sink)?;
            drop(sink);
            self.driver.claim(self.claim.bytes(class, residual.decoded + count))?;
        }

        let (mut found, mut open, mut group) = (Vec::new(), Vec::new(), 0);
        let mut open_supernodes = 0;
        self.driver.sum(
            &round.groups,
            &gather,
            &finish,
            &mut records(|(closed, edges): (bool, Vec<Known<K::Edge>>)| {
                edges.iter().try_for_each(|e| census.check::<L>(K::ends(&e.edge), e.count))?;
                found.extend(edges);
                if !closed {
                    let members = round.groups.members(group).iter();
                    open.extend(members.filter_map(|&vertex| census.vertices.rank(vertex)));
                    open_supernodes += 1;
                }
                group += 1;
                Ok(())
            }),
        )?;
        residual.decoded += found.len() as u64;
        self.claim.note(class, residual.decoded);
        found.sort_unstable();
        found.dedup();
        (residual.open, residual.open_supernodes) = (open, open_supernodes);
        residual.known.extend_from_slice(&found);
        Ok(found)
    }

    /// Groups the open vertices by supernode, and works out what each known edge adds to each
    /// group. An edge that adds to none never will again, and is forgotten.
    fn prepare(&self, residual: &mut Residual<K::Edge>, supernodes: &UnionFind) -> Round {
        let census = &self.census;
        let mut by_supernode: Vec<_> =
            residual.open.iter().map(|&r| (supernodes.root(r), r)).collect();
        by_supernode.sort_unstable();
        let (mut groups, mut group_of) = (Groups::default(), vec![0; self.len()]);
        for supernode in by_supernode.chunk_by(|a, b| a.0 == b.0) {
            groups.push(supernode.iter().map(|&(_, rank)| census.vertices.named()[rank as usize]));
            supernode.iter().for_each(|&(_, rank)| group_of[rank as usize] = groups.len() as u32);
        }

        let (mut corrections, mut kept) = (Vec::<Correction>::new(), 0);
        let mut shares = Vec::<(u32, i32)>::new();
        residual.known.retain(|known| {
            shares.clear();
            for (end, coefficient) in coefficients(K::ends(&known.edge)) {
                let group = census.vertices.rank(end).map_or(0, |rank| group_of[rank as usize]);
                if group > 0 && census.depth(end, residual.class) > u32::from(known.tier) {
                    match shares.iter_mut().find(|share| share.0 == group - 1) {
                        Some(share) => share.1 += coefficient as i32,
                        None => shares.push((group - 1, coefficient as i32)),
                    }
                }
            }
            shares.retain(|share| share.1 != 0);
            corrections
                .extend(shares.iter().map(|&(group, coefficient)| (group, coefficient, kept)));
            kept += usize::from(!shares.is_empty());
            !shares.is_empty()
        });
        corrections.sort_unstable_by_key(|correction| correction.0);
        Round { groups, group_of, corrections }
    }
}

/// Takes known edges out of a sum. The one giant supernode of a skewed graph has millions, which
/// threads share as long as their partial sums are small beside the work.
fn correct<K: EdgeKind<L>, const L: usize>(
    sketch: &EdgeSketch<K, L>,
    cells: &mut Vec<Cell<L>>,
    corrections: &[Correction],
    known: &[Known<K::Edge>],
) {
    if corrections.len() > 256 * cells.len().max(64) {
        let (left, right) = corrections.split_at(corrections.len() / 2);
        let mut partial = vec![Cell::ZERO; cells.len()];
        rayon::join(
            || correct(sketch, cells, left, known),
            || correct(sketch, &mut partial, right, known),
        );
        return Cell::add_all(cells, &partial);
    }
    for &(_, coefficient, index) in corrections {
        let Known { edge, count, .. } = &known[index];
        let copies = i64::from(coefficient) * i64::from(*count);
        sketch.scheme().add(cells, sketch.unit(edge), -copies);
    }
}
