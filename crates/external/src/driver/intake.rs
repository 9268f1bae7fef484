//! Turns the stream into runs of entries sorted by vertex.
//!
//! The sort has two cache-sized steps. Each slice of the stream becomes a [`Slab`] of entries in
//! buckets of consecutive vertices. When memory is full, each bucket is gathered from all slabs
//! and ordered by vertex. Both steps are stable.

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_primitives::cells::prefetch;
use graphsketch_primitives::{counting, parallel};
use graphsketch_sketches::VertexSketch;

use super::records::OfVertex;
use super::slab::{Routed, Slab};
use crate::Result;
use crate::plan::Plan;
use crate::sort::Runs;
use crate::tape::{Tape, Writer, record};

/// The entries of a slab fill a quarter of a 1 MiB cache.
const SLAB_ENTRIES: usize = 1 << 15;
/// Fewer entries are not worth handing to other threads.
const PARALLEL_ENTRIES: usize = 1 << 12;
/// The second step works on this share of the entries at a time.
const WAVES: usize = 8;

pub(super) struct Intake<E> {
    /// The first `filled` are in stream order; the rest are kept for their allocations.
    slabs: Vec<Slab<E>>,
    filled: usize,
    /// Entries that come after those of the slabs.
    staged: Vec<(Vertex, E)>,
    most_slabs: usize,
    slab_entries: usize,
    /// The most entries that the updates of a slice have had on average.
    per_update: usize,
    record_entries: usize,
}

impl<E: Copy + Wire + Send + Sync> Intake<E> {
    pub(super) fn new(plan: &Plan) -> Self {
        // The second step holds an entry's pair twice, and at worst a record for it alone.
        let pair = size_of::<(Vertex, E)>();
        let entries = plan.working / 4 * 3 / (pair + (3 * pair + 8).div_ceil(WAVES));
        let slab_entries = (1 << (entries / (2 * WAVES)).max(1).ilog2()).min(SLAB_ENTRIES);
        Self {
            slabs: Vec::new(),
            filled: 0,
            staged: Vec::new(),
            most_slabs: (entries / (slab_entries + slab_entries.min(256) / 4 + 8)).max(2) - 1,
            slab_entries,
            per_update: 1,
            record_entries: (plan.state_limit() / 8 / pair).clamp(1, SLAB_ENTRIES),
        }
    }

    /// Takes updates off the front until there are no more, or it is full.
    pub(super) fn take<S: VertexSketch<Entry = E>>(&mut self, sketch: &S, rest: &mut &[S::Update]) {
        while !rest.is_empty() && self.filled < self.most_slabs {
            let slice = (self.slab_entries / self.per_update).max(1);
            if rest.len() < slice || slice == 1 {
                let mut taken = 0;
                while taken < rest.len() && self.staged.len() < self.slab_entries {
                    sketch.route(&rest[taken], |vertex, entry| self.staged.push((vertex, entry)));
                    taken += 1;
                }
                *rest = &rest[taken..];
                if self.staged.len() >= self.slab_entries {
                    self.seal_staged();
                }
            } else if self.staged.is_empty() {
                let count = (rest.len() / slice).min(self.most_slabs - self.filled);
                let taken = self.take_slices(sketch, &rest[..count * slice], slice);
                *rest = &rest[taken * slice..];
            } else {
                self.seal_staged();
            }
        }
    }

    /// Fills a slab with each slice, up to one that has too many entries, and tells how many.
    fn take_slices<S>(&mut self, sketch: &S, updates: &[S::Update], slice: usize) -> usize
    where
        S: VertexSketch<Entry = E>,
    {
        let (most, shift) = (self.slab_entries, self.shift());
        let slabs = self.next_slabs(updates.len() / slice);
        let mut tasks = Vec::from_iter(slabs.iter_mut().map(|slab| (slab, 0)));
        for_each(&mut tasks, most, |index, (slab, count)| {
            *count =
                slab.fill(&Routed(sketch, &updates[index * slice..][..slice]), shift, most, most);
        });
        let counts = Vec::from_iter(tasks.into_iter().map(|task| task.1));
        let taken = counts.iter().take_while(|&&count| count <= most).count();
        if let Some(count) = counts.get(taken) {
            self.per_update = count.div_ceil(slice).max(self.per_update + 1);
        }
        self.filled += taken;
        taken
    }

    fn seal_staged(&mut self) {
        if !self.staged.is_empty() {
            let (mut staged, size, shift) =
                (std::mem::take(&mut self.staged), self.slab_entries, self.shift());
            self.next_slabs(1)[0].fill(&staged.as_slice(), shift, size, usize::MAX);
            self.filled += 1;
            staged.clear();
            self.staged = staged;
        }
    }

    fn shift(&self) -> u32 {
        self.slabs[..self.filled].last().map_or(0, Slab::shift)
    }

    fn next_slabs(&mut self, count: usize) -> &mut [Slab<E>] {
        let end = self.filled + count;
        self.slabs.resize_with(end.max(self.slabs.len()), Slab::default);
        &mut self.slabs[self.filled..end]
    }

    /// Writes out all that it holds.
    pub(super) fn spill(&mut self, plan: &Plan, runs: &mut Runs) -> Result<()> {
        self.seal_staged();
        let filled = std::mem::take(&mut self.filled);
        self.write(&self.slabs[..filled], plan, runs)
    }

    /// Writes one run, or several if the vertices are so skewed that a bucket is too large to sort.
    fn write(&self, slabs: &[Slab<E>], plan: &Plan, runs: &mut Runs) -> Result<()> {
        let Some(shift) = slabs.iter().map(Slab::shift).max() else { return Ok(()) };
        let size = |bucket| slabs.iter().map(|slab| slab.bucket(bucket, shift).len()).sum();
        let buckets = (0..slabs[0].buckets()).map(|bucket| (bucket, size(bucket)));
        let buckets: Vec<(usize, usize)> = buckets.filter(|&(_, size)| size > 0).collect();
        let room = self.most_slabs * self.slab_entries / WAVES;
        if slabs.len() > 1 && buckets.iter().any(|&(_, size)| size > room) {
            let (early, late) = slabs.split_at(slabs.len() / 2);
            self.write(early, plan, runs)?;
            return self.write(late, plan, runs);
        }
        let sort = |bucket, size| self.sort(slabs, bucket, shift, size);
        runs.push(write_run(&buckets, room, plan, &sort)?);
        Ok(())
    }

    /// The records of one bucket: by counting, unless its vertices are too far apart.
    fn sort(&self, slabs: &[Slab<E>], bucket: usize, shift: u32, size: usize) -> Vec<u8> {
        let parts = || slabs.iter().map(|slab| slab.bucket(bucket, shift));
        let (first, span) = ((bucket as u64) << shift, 1u64 << shift);
        let mut out =
            Vec::with_capacity(size * size_of::<E>() + 8 * span.min(size as u64) as usize);
        let Some(&(_, filler)) = parts().flatten().next() else { return out };
        if span > 2 * size as u64 {
            let mut pairs = Vec::with_capacity(size);
            parts().for_each(|part| pairs.extend_from_slice(part));
            pairs.sort_by_key(|&(vertex, _)| vertex);
            for batch in pairs.chunk_by(|a, b| a.0 == b.0) {
                self.put(&mut out, batch[0].0.into(), batch, |pairs, out| {
                    pairs.iter().for_each(|(_, entry)| entry.write(out));
                });
            }
            return out;
        }
        let (mut next, mask) = (vec![0u32; span as usize], span as usize - 1);
        let slot = |(vertex, _): (Vertex, E)| vertex as usize & mask;
        for (index, part) in parts().enumerate() {
            // The parts are short and far apart, so the hardware would start on each one late.
            slabs.get(index + 2).into_iter().for_each(|slab| prefetch(slab.bucket(bucket, shift)));
            counting::count(part, slot, &mut next);
        }
        counting::into_starts(&mut next);
        let mut entries = vec![filler; size];
        for part in parts() {
            counting::scatter((part, slot), (part, |(_, entry)| entry), &mut next, &mut entries);
        }
        let mut start = 0;
        for (vertex, end) in (first..).zip(next) {
            self.put(&mut out, vertex, &entries[start..end as usize], E::write_many);
            start = end as usize;
        }
        out
    }

    #[inline]
    fn put<T>(
        &self,
        out: &mut Vec<u8>,
        vertex: u64,
        batch: &[T],
        write: impl Fn(&[T], &mut Vec<u8>),
    ) {
        for piece in batch.chunks(self.record_entries) {
            record::put_as(out, vertex, OfVertex::Entries, |out| write(piece, out));
        }
    }
}

/// Writes the records that `sort` gives for each (bucket, size), in waves of `room` entries.
fn write_run(
    mut buckets: &[(usize, usize)],
    room: usize,
    plan: &Plan,
    sort: &(dyn Fn(usize, usize) -> Vec<u8> + Sync),
) -> Result<Tape> {
    let mut run = Writer::new(&plan.store);
    while !buckets.is_empty() {
        let mut total = 0;
        let fits = |&&(_, size): &&(usize, usize)| {
            total += size;
            total <= room
        };
        let wave;
        (wave, buckets) = buckets.split_at(buckets.iter().take_while(fits).count().max(1));
        let mut records = vec![Vec::new(); wave.len()];
        for_each(&mut records, total, |index, out| *out = sort(wave[index].0, wave[index].1));
        records.iter().try_for_each(|records| run.append(records))?;
    }
    run.finish()
}

/// Visits each item with its index, on several threads if so many entries are worth it.
fn for_each<T: Send>(items: &mut [T], entries: usize, visit: impl Fn(usize, &mut T) + Sync) {
    if entries >= PARALLEL_ENTRIES {
        return parallel::for_each(items, visit);
    }
    items.iter_mut().enumerate().for_each(|(index, item)| visit(index, item));
}
