//! The loops that see every update, compiled for each instruction set that the CPU may have.

use graphsketch_model::{Edge, Op, Update, Vertex};
use graphsketch_primitives::cells::{self, prefetch_line};

use crate::key::{KeyHash, PLAIN, pack, unpack, weight_to_word};

/// The updates that are hashed and filtered together. Their columns fit the first-level cache.
pub(crate) const RUN: usize = 256;

/// Up to [`RUN`] updates, as columns.
#[derive(Clone, Debug, PartialEq)]
#[repr(align(64))]
pub(crate) struct Run {
    /// Each update's ends, packed.
    pub ends: [u64; RUN],
    /// Each update's weight as a word, if the question has weights.
    pub weights: [u64; RUN],
    pub hashes: [u64; RUN],
    /// 1 for an insertion, −1 for a deletion and 0 for a loop.
    pub signs: [i64; RUN],
    pub len: usize,
    pub digest: Digest,
}

/// Sums over some updates, which do not depend on their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digest {
    pub updates: u64,
    pub largest_vertex: Vertex,
    /// The sum of the signs.
    pub net: i64,
    /// The sum of the hashes.
    pub hashes: u64,
    /// The sum of the hashes, each times its sign.
    pub signed_hashes: u64,
}

impl Digest {
    pub(crate) fn add(&mut self, other: Self) {
        self.updates += other.updates;
        self.largest_vertex = self.largest_vertex.max(other.largest_vertex);
        self.net += other.net;
        self.hashes = self.hashes.wrapping_add(other.hashes);
        self.signed_hashes = self.signed_hashes.wrapping_add(other.signed_hashes);
    }
}

impl Run {
    pub(crate) fn new() -> Self {
        let (words, digest) = ([0; RUN], Digest::default());
        Self { ends: words, weights: words, hashes: words, signs: [0; RUN], len: 0, digest }
    }

    #[inline(always)]
    pub(crate) fn edge(&self, index: usize) -> Edge {
        unpack(self.ends[index])
    }

    #[inline(always)]
    pub(crate) fn key<const W: usize>(&self, index: usize) -> [u64; W] {
        std::array::from_fn(|word| if word == 0 { self.ends[index] } else { self.weights[index] })
    }

    /// Copies the updates' fields to the columns. Wide vectors would do this by gathering, which
    /// takes twice as long as these plain loads.
    #[inline(never)]
    fn transpose(&mut self, updates: &[Update]) {
        self.len = updates.len().min(RUN);
        for ((update, ends), sign) in updates.iter().zip(&mut self.ends).zip(&mut self.signs) {
            *ends = u64::from(update.v) << 32 | u64::from(update.u);
            *sign = i64::from(update.op == Op::Delete);
        }
    }

    /// Orders the ends, and computes the signs, hashes and digest.
    #[inline(always)]
    fn hash<const W: usize>(&mut self, hash: KeyHash, weights: &[f64]) {
        let len = self.len.min(RUN);
        if W != PLAIN {
            self.weights[weights.len().min(len)..len].fill(weight_to_word(1.0));
            self.weights.iter_mut().zip(weights).for_each(|(to, &w)| *to = weight_to_word(w));
        }
        let mut digest = Digest { updates: len as u64, ..Digest::default() };
        let mut largest = 0;
        for i in 0..len {
            let Edge { u, v } = self.edge(i);
            self.ends[i] = pack(u, v);
            let hashed = hash.hash(self.key::<W>(i));
            let (negate, keep) = (-self.signs[i], -i64::from(u != v));
            let signed = |x: i64| (x ^ negate).wrapping_sub(negate) & keep;
            (self.hashes[i], self.signs[i]) = (hashed, signed(1));
            largest = largest.max(u.max(v));
            digest.net += signed(1);
            digest.hashes = digest.hashes.wrapping_add(hashed);
            digest.signed_hashes = digest.signed_hashes.wrapping_add(signed(hashed as i64) as u64);
        }
        self.digest = Digest { largest_vertex: largest, ..digest };
    }

    #[inline(always)]
    fn below(&self, priority: u64) -> [u64; RUN / 64] {
        let mut masks = [0; RUN / 64];
        for (mask, hashes) in masks.iter_mut().zip(self.hashes.as_chunks::<64>().0) {
            for (bit, hash) in hashes.iter().enumerate() {
                *mask |= u64::from(hash >> 1 < priority) << bit;
            }
        }
        masks
    }
}

/// An instruction set that this CPU has. Every kernel gives the same results.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel(cells::Kernel);

impl Kernel {
    pub(crate) fn best() -> Self {
        Self(cells::Kernel::best())
    }

    /// Fills `run` with the first [`RUN`] updates. One without a weight weighs 1.
    pub(crate) fn load<const W: usize>(
        self,
        run: &mut Run,
        hash: KeyHash,
        updates: &[Update],
        weights: &[f64],
    ) {
        run.transpose(updates);
        // Another core may have written the next run. Fetch it while this one is worked on.
        (RUN..2 * RUN)
            .step_by(64 / size_of::<Update>())
            .for_each(|index| prefetch_line(updates, index));
        self.0.call(
            #[inline(always)]
            || run.hash::<W>(hash, weights),
        );
    }

    /// A bit for each update of `run` whose priority is below `priority`. Bits past its length
    /// mean nothing.
    pub(crate) fn below(self, run: &Run, priority: u64) -> [u64; RUN / 64] {
        self.0.call(
            #[inline(always)]
            || run.below(priority),
        )
    }
}

#[cfg(test)]
mod tests {
    use graphsketch_model::Seed;

    use super::*;
    use crate::key::{PRIORITIES, WEIGHTED};

    fn compare_with_the_definition<const W: usize>(kernel: Kernel, len: usize) {
        let hash = KeyHash::new(Seed::new(len as u64));
        let draw = |i: usize, part: u64| hash.hash([i as u64, part]);
        let vertex = |i, part| (draw(i, part) >> if i % 2 == 0 { 33 } else { 62 }) as Vertex;
        let op = |i| if draw(i, 2) % 3 == 0 { Op::Delete } else { Op::Insert };
        let updates: Vec<_> =
            (0..len).map(|i| Update { u: vertex(i, 0), v: vertex(i, 1), op: op(i) }).collect();
        let weights: Vec<_> = (0..len / 2).map(|i| draw(i, 3) as i32 as f64).collect();
        let mut run = Run::new();
        kernel.load::<W>(&mut run, hash, &updates, &weights);
        let masks = kernel.below(&run, PRIORITIES / 3);

        let mut digest = Digest::default();
        for (i, update) in updates.iter().enumerate() {
            let words = [pack(update.u, update.v), weight_to_word(*weights.get(i).unwrap_or(&1.0))];
            let key: [u64; W] = std::array::from_fn(|word| words[word]);
            let net = if update.u == update.v { 0 } else { update.op.sign() };
            let hashes = hash.hash(key);
            assert_eq!((run.key(i), run.hashes[i], run.signs[i]), (key, hashes, net), "{kernel:?}");
            assert_eq!(masks[i / 64] >> (i % 64) & 1 == 1, hash.priority(key) < PRIORITIES / 3);
            let (largest_vertex, signed_hashes) =
                (update.edge().v, hashes.wrapping_mul(net as u64));
            digest.add(Digest { updates: 1, largest_vertex, net, hashes, signed_hashes });
        }
        assert_eq!((run.len, run.digest), (len, digest), "{kernel:?}");
    }

    #[test]
    fn every_kernel_agrees_with_the_scalar_definition() {
        for kernel in cells::Kernel::available().into_iter().map(Kernel) {
            for len in [0, 1, 7, 8, 9, 63, 64, 65, RUN - 1, RUN] {
                compare_with_the_definition::<PLAIN>(kernel, len);
                compare_with_the_definition::<WEIGHTED>(kernel, len);
            }
        }
    }
}
