use graphsketch_model::Vertex;
use graphsketch_primitives::counting;
use graphsketch_sketches::VertexSketch;

/// Few enough that the tail of each bucket stays in the first-level cache.
const MOST_BUCKETS: usize = 256;

/// Entries that can be gone through more than once.
pub(super) trait Entries<E> {
    fn each(&self, visit: impl FnMut(Vertex, E));
    fn first(&self) -> Option<(Vertex, E)>;
}

/// The entries of some updates.
pub(super) struct Routed<'a, S: VertexSketch>(pub(super) &'a S, pub(super) &'a [S::Update]);

impl<S: VertexSketch> Entries<S::Entry> for Routed<'_, S> {
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Vertex, S::Entry)) {
        for update in self.1 {
            self.0.route(update, &mut visit);
        }
    }

    fn first(&self) -> Option<(Vertex, S::Entry)> {
        self.1.iter().find_map(|update| {
            let mut pair = None;
            self.0.route(update, |vertex, entry| pair = pair.or(Some((vertex, entry))));
            pair
        })
    }
}

impl<E: Copy> Entries<E> for &[(Vertex, E)] {
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Vertex, E)) {
        self.iter().for_each(|&(vertex, entry)| visit(vertex, entry));
    }

    fn first(&self) -> Option<(Vertex, E)> {
        <[_]>::first(self).copied()
    }
}

/// The entries of one slice of the stream, in buckets of 2^`shift` consecutive vertices.
pub(super) struct Slab<E> {
    shift: u32,
    /// Where each bucket starts, and where the last one ends.
    bounds: Vec<u32>,
    pairs: Vec<(Vertex, E)>,
}

impl<E> Default for Slab<E> {
    fn default() -> Self {
        Self { shift: 0, bounds: Vec::new(), pairs: Vec::new() }
    }
}

impl<E: Copy> Slab<E> {
    /// Returns the number of entries, and takes them unless they are more than `most`. The buckets
    /// suit `size` entries, and are no narrower than `shift` says.
    pub(super) fn fill(
        &mut self,
        entries: &impl Entries<E>,
        shift: u32,
        size: usize,
        most: usize,
    ) -> usize {
        let buckets = (size / 8).clamp(2, MOST_BUCKETS);
        let (mut next, mut seen) = ([0u32; MOST_BUCKETS], 0);
        entries.each(|vertex, _| {
            next[usize::from((vertex >> shift) as u8)] += 1;
            seen |= vertex;
        });
        let needed = (Vertex::BITS - seen.leading_zeros()).saturating_sub(buckets.ilog2());
        if needed > shift {
            return self.fill(entries, needed, size, most);
        }
        let total = counting::into_starts(&mut next);
        if total > most {
            return total;
        }
        self.shift = shift;
        self.bounds = next[..buckets].iter().copied().chain([total as u32]).collect();
        if let Some(filler) = entries.first() {
            self.pairs.reserve_exact(total.saturating_sub(self.pairs.len()));
            self.pairs.resize(total, filler);
        }
        let pairs = self.pairs.as_mut_slice();
        entries.each(|vertex, entry| {
            let place = &mut next[usize::from((vertex >> shift) as u8)];
            pairs[*place as usize] = (vertex, entry);
            *place += 1;
        });
        total
    }

    pub(super) fn shift(&self) -> u32 {
        self.shift
    }

    pub(super) fn buckets(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The entries in a bucket of 2^`shift` vertices, which is some of this slab's own in a row.
    #[inline]
    pub(super) fn bucket(&self, bucket: usize, shift: u32) -> &[(Vertex, E)] {
        let bound = |bucket: usize| {
            let own = ((bucket as u64) << (shift - self.shift)).min(self.buckets() as u64);
            self.bounds[own as usize] as usize
        };
        &self.pairs[bound(bucket)..bound(bucket + 1)]
    }
}
