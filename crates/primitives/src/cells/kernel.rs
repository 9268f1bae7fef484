//! Picks the instruction set that the vector code runs with.
#![allow(unsafe_code)]

use std::fmt;
use std::sync::OnceLock;

use super::batch::{Batch, Pairs};
use super::{Cell, Scheme, Upcoming, rank_sort};

/// An instruction set that this CPU has. Every kernel gives the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Kernel {
    /// The kernel that runs everywhere.
    pub const PORTABLE: Self = Self(Instructions::Portable);

    /// The kernels that this CPU can run, slowest first.
    pub fn available() -> Vec<Self> {
        #[cfg_attr(not(target_arch = "x86_64"), allow(unused_mut))]
        let mut kernels = vec![Self::PORTABLE];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
        {
            kernels.push(Self(Instructions::Avx2));
            if is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512cd")
                && is_x86_feature_detected!("avx512dq")
                && is_x86_feature_detected!("avx512vl")
            {
                kernels.push(Self(Instructions::Avx512));
            }
        }
        kernels
    }

    /// The fastest kernel that this CPU can run.
    #[inline]
    pub fn best() -> Self {
        static BEST: OnceLock<Kernel> = OnceLock::new();
        *BEST.get_or_init(|| Self::available().pop().unwrap_or(Self::PORTABLE))
    }

    /// Adds a batch of two-limb keys that all have the limb `shared`.
    ///
    /// An entry is `other << 1 | negative`. It stands for the key (smaller, larger) of `shared`
    /// and `other`, with count 1, negated if `negative` and again if `other` is the smaller; so
    /// the same entry given to both limbs' cells cancels when they are added. Entries on level
    /// `depth` or deeper are not added but appended to `deep`, in order.
    pub fn add_pairs(
        self,
        scheme: &Scheme,
        cells: &mut Vec<Cell<4>>,
        depth: u32,
        shared: u32,
        entries: &[u32],
        deep: &mut Vec<u32>,
    ) {
        let pairs = Pairs { depth, shared, entries, deep, upcoming: &mut Upcoming::default() };
        self.add(scheme, cells, pairs);
    }

    /// As [`add_pairs`](Self::add_pairs), and fetches some other memory meanwhile. It is for the
    /// crates in this workspace.
    #[doc(hidden)]
    pub fn add(self, scheme: &Scheme, cells: &mut Vec<Cell<4>>, pairs: Pairs<'_>) {
        if pairs.depth == 0 || !Batch::supports(scheme) {
            return add_singly(scheme, cells, pairs.depth, pairs.shared, pairs.entries, pairs.deep);
        }
        let batch = Batch::new(scheme, cells, pairs);
        match self.0 {
            Instructions::Portable => batch.add::<32>(),
            // SAFETY: only `available` makes this value, having detected the features.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { add_avx2(batch) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { add_avx512(batch) },
        }
    }

    /// Sorts the first `len` words, and may overwrite the others. Returns true only if they are
    /// distinct. It is for the drivers in this workspace.
    #[doc(hidden)]
    #[inline]
    pub fn sort_short(self, words: &mut [u32], len: usize) -> bool {
        if let Some(few) = words.first_chunk_mut().filter(|_| len <= rank_sort::FEW) {
            return rank_sort::sort_few(few, len);
        }
        // Without wide vectors, a comparison sort is soon the faster.
        let longest = if self == Self::PORTABLE { 32 } else { rank_sort::LONGEST };
        let Some(room) = words.first_chunk_mut().filter(|_| len <= longest) else {
            words[..len].sort_unstable();
            return words[..len].is_sorted_by(|a, b| a < b);
        };
        self.call(
            #[inline(always)]
            || rank_sort::sort(room, len),
        )
    }

    /// Runs `work`, which must be inlined, with this kernel's instructions. It is for the crates in
    /// this workspace.
    #[doc(hidden)]
    #[inline(always)]
    pub fn call<T>(self, work: impl FnOnce() -> T) -> T {
        match self.0 {
            Instructions::Portable => work(),
            // SAFETY: only `available` makes this value, having detected the features.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { with_avx2(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { with_avx512(work) },
        }
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

/// The definition of [`Kernel::add_pairs`], one key at a time.
fn add_singly(
    scheme: &Scheme,
    cells: &mut Vec<Cell<4>>,
    depth: u32,
    shared: u32,
    entries: &[u32],
    deep: &mut Vec<u32>,
) {
    for &entry in entries {
        let other = entry >> 1;
        let unit = scheme.encode(&[shared.min(other), shared.max(other)]);
        if scheme.tier(&unit) < depth {
            scheme.add(cells, unit, if (entry & 1 == 1) != (other < shared) { -1 } else { 1 });
        } else {
            deep.push(entry);
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn add_avx2(batch: Batch) {
    batch.add::<32>();
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512cd,avx512dq,avx512vl")]
fn add_avx512(mut batch: Batch) {
    if !super::avx512::try_add(batch.scheme, batch.cells, &mut batch.pairs) {
        batch.add_any::<64>();
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,avx512f,avx512cd,avx512dq,avx512vl")]
fn with_avx512<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Hasher;
    use crate::cells::{Layout, field};

    #[test]
    fn every_kernel_gives_the_bytes_of_the_scalar_definition() {
        let kernels = Kernel::available();
        #[cfg(target_arch = "x86_64")]
        assert!(kernels.len() > 1 || !is_x86_feature_detected!("avx2"));
        println!("kernels compared: {kernels:?}");

        // Rows are added in sweeps of up to four, and each count of them has code of its own.
        let usual = (3..=11).map(|rows| Layout::support(1, 32f64.powi(-rows) / 10.0));
        assert!(usual.clone().map(|layout| layout.shared.touches()).eq(3..=11));
        let layouts = [
            Layout::support(17, 1e-12),
            Layout::subsampled(100, 1e-6),
            Layout::sparse(9, 1e-3),
            Layout::SINGLE,
        ];
        for (seed, layout) in (0..).zip(usual.chain(layouts)) {
            let (scheme, hasher) = (Scheme::new(layout, seed), Hasher::new(seed));
            for length in [0, 1, 3, 4, 5, 31, 32, 33, 63, 64, 65, 67, 68, 95, 96, 97, 5000] {
                for (shared, depth) in [(0, 1), (1 << 30, 4), (field::P - 1, Layout::TIERS)] {
                    let entry = |i| hasher.below(i, 2 * u64::from(field::P)) as u32;
                    let entries: Vec<u32> = (0..length).map(entry).collect();
                    let mut expected = (vec![Cell::ZERO; layout.cells(depth)], Vec::new());
                    add_singly(&scheme, &mut expected.0, depth, shared, &entries, &mut expected.1);
                    for kernel in &kernels {
                        let (mut cells, mut deep) = (Vec::new(), Vec::new());
                        kernel.add_pairs(&scheme, &mut cells, depth, shared, &entries, &mut deep);
                        assert_eq!((cells, deep), expected, "{kernel}, {layout:?}, {length}");
                    }
                }
            }
        }
    }
}
