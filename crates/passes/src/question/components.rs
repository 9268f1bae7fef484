//! Components and bipartiteness, which both join sets of vertices until no edge leaves one.

use std::sync::atomic::{AtomicBool, Ordering};

use graphsketch_model::{Edge, Replay, Vertex};

use crate::kernel::Run;
use crate::key::{Entry, PLAIN, pack, unpack};
use crate::partition::Partition;
use crate::sample::{Plan, Sink, Source, Sweep};
use crate::tags::{Picked, Tags};
use crate::{Error, Found, Passes, threads};

/// Marks the key of a pair of sets whose edges put the two roots on the same side.
const SAME_SIDE: u64 = 1 << 63;
/// The entries that one task joins.
const TASK: usize = 1 << 14;
/// How many entries ahead a vertex's slot is fetched. Its parent's is fetched half as far ahead.
const AHEAD: usize = 16;

impl Passes {
    /// The connected components.
    ///
    /// **Guarantee.** Exact.
    ///
    /// **Cost.** 38 bytes a vertex, or down to 10 under a budget. Nearly always one or two passes.
    ///
    /// **Method.** Join the ends of a sample of the edges. Then read again, drop the updates within
    /// a set, and sample the pairs of sets that the rest lie between. A sample at rate p leaves
    /// about n/p edges between its sets (Karger, Klein and Tarjan, *A Randomized Linear-Time
    /// Algorithm to Find Minimum Spanning Trees*), and far fewer pairs.
    ///
    /// ```
    /// use graphsketch_passes::Passes;
    /// use graphsketch_passes::model::Update;
    ///
    /// let updates = [Update::insert(0, 1), Update::insert(1, 2), Update::delete(0, 1)];
    /// let components = Passes::new().components(&mut &updates[..])?.value;
    /// assert_eq!(components.labels(), [0, 1, 1]);
    /// # Ok::<(), graphsketch_passes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the stream fails, changes or is seen to delete an absent edge, or the budget is too small.
    pub fn components(&self, stream: &mut dyn Replay) -> Result<Found<Components>, Error> {
        let mut source = Source::new(stream, self);
        let labels = join_all(&mut source, false)?.map(Partition::into_labels);
        Ok(source.found(Components::new(labels.unwrap_or_default())))
    }

    /// Each vertex's side if the graph is bipartite, or `None` if it has an odd cycle. The smallest
    /// vertex of each component is on the side `false`.
    ///
    /// The guarantee, cost and method are those of [`components`](Self::components), with each set
    /// split into its two sides. The first odd cycle ends the passes.
    ///
    /// ```
    /// use graphsketch_passes::Passes;
    /// use graphsketch_passes::model::replay;
    ///
    /// let cycle = |n| replay::from_fn(move || (0..n).map(move |v| (v, (v + 1) % n)));
    /// assert_eq!(Passes::new().bipartition(&mut cycle(3))?.value, None);
    /// let sides = Passes::new().bipartition(&mut cycle(4))?.value;
    /// assert_eq!(sides, Some(vec![false, true, false, true]));
    /// # Ok::<(), graphsketch_passes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components).
    pub fn bipartition(&self, stream: &mut dyn Replay) -> Result<Found<Option<Vec<bool>>>, Error> {
        let mut source = Source::new(stream, self);
        let labels = join_all(&mut source, true)?.map(Partition::into_labels);
        Ok(source.found(labels.map(|labels| labels.iter().map(|label| label & 1 == 1).collect())))
    }
}

/// The components, flattened. If `sided`, an edge's ends go on opposite sides, and there is no
/// result if they cannot.
fn join_all(source: &mut Source<'_>, sided: bool) -> Result<Option<Partition>, Error> {
    // A slot and a tag for each vertex.
    let mut sweep = Sweep::<PLAIN>::new(source, Plan::new(5.0, 2.0));
    let first = sweep.next(&|run, sink| sink.all(run))?;
    let (mut entries, mut is_last) = (first.entries, first.is_last);
    let mut sets = Partition::new(sweep.source.vertices());
    // Once a pair's sum shows the deletion of an absent edge, only single edges can be trusted.
    let mut pairs_are_sound = true;
    loop {
        if !join(&sets, entries, sided) {
            return Ok(None);
        }
        let count = sets.flatten();
        if is_last || (count == 1 && !sided) {
            return Ok(Some(sets));
        }
        let tags = Tags::new(sweep.source.vertices(), &|vertex| sets.label(vertex));
        let filter = Filter { sets: &sets, tags, sided };
        if pairs_are_sound && sweep.can_group() {
            let (pairs, is_whole) = filter.sample_pairs(&mut sweep)?;
            pairs_are_sound = pairs.iter().all(|pair| pair.count > 0);
            (entries, is_last) = (pairs, is_whole && pairs_are_sound);
        } else {
            let doubtful = filter.tags.doubtful(|a, b| filter.key(a, b).is_some());
            let sample = sweep.next(&|run, sink| {
                filter.for_each(run, &filter.tags.pick(run, &doubtful), |i, _| sink.edge(run, i));
            })?;
            (entries, is_last) = (sample.entries, sample.is_last);
        }
    }
}

/// Joins the ends of the entries that have an edge. Returns false at an odd cycle.
fn join(sets: &Partition, entries: Vec<Entry<PLAIN>>, sided: bool) -> bool {
    let consistent = AtomicBool::new(true);
    let ends = |entry: &Entry<PLAIN>| unpack(entry.key[0] & !SAME_SIDE);
    threads::for_each(entries.chunks(TASK), entries.len(), |entries| {
        for (index, entry) in entries.iter().enumerate() {
            if let Some(Edge { u, v }) = entries.get(index + AHEAD).map(ends) {
                sets.prefetch(u);
                sets.prefetch(v);
            }
            if let Some(Edge { u, v }) = entries.get(index + AHEAD / 2).map(ends) {
                sets.prefetch(sets.label(u) >> 1);
                sets.prefetch(sets.label(v) >> 1);
            }
            let (Edge { u, v }, opposite) = (ends(entry), sided && entry.key[0] & SAME_SIDE == 0);
            if entry.count > 0 && !sets.join(u, v, opposite) {
                return consistent.store(false, Ordering::Relaxed);
            }
        }
    });
    consistent.into_inner()
}

/// Tells the updates that could change the sets from those that could not.
struct Filter<'a> {
    sets: &'a Partition,
    tags: Tags,
    sided: bool,
}

impl Filter<'_> {
    /// The key of an edge between vertices with these labels, unless the sets account for it.
    #[inline(always)]
    fn key(&self, a: u32, b: u32) -> Option<u64> {
        let same_side = if (a ^ b) & 1 == 1 { SAME_SIDE } else { 0 };
        (a ^ b != u32::from(self.sided)).then(|| pack(a >> 1, b >> 1) | same_side)
    }

    /// Calls `found` with the position and key of each picked update that has a key.
    #[inline(always)]
    fn for_each(&self, run: &Run, picked: &Picked, mut found: impl FnMut(usize, u64)) {
        for Edge { u, v } in picked.iter().map(|index| run.edge(index)) {
            self.sets.prefetch(u);
            self.sets.prefetch(v);
        }
        for index in picked.iter() {
            let Edge { u, v } = run.edge(index);
            if let Some(key) = self.key(self.sets.label(u), self.sets.label(v)) {
                found(index, key);
            }
        }
    }

    /// A sample of the pairs of sets with updates between them, and whether it has them all.
    fn sample_pairs(
        &self,
        sweep: &mut Sweep<'_, '_, PLAIN>,
    ) -> Result<(Vec<Entry<PLAIN>>, bool), Error> {
        let untagged = self.tags.doubtful(|_, _| false);
        let mut groups = sweep.next_groups(&|run: &Run, sink: &mut Sink<PLAIN>| {
            let picked = self.tags.tally_and_pick(run, &untagged, sink);
            self.for_each(run, &picked, |index, key| sink.group(run, index, key));
        })?;
        groups.entries.reserve_exact(groups.tallies.len());
        for (index, tally) in groups.tallies.iter().enumerate() {
            let Some(key) = self.tags.labels_of(index).and_then(|(a, b)| self.key(a, b)) else {
                continue;
            };
            let pair = Entry { key: [key], count: tally.count.signum() as i32, check: tally.check };
            groups.entries.extend((!pair.is_cancelled()).then_some(pair));
        }
        Ok((groups.entries, groups.is_whole))
    }
}

/// A partition of the vertices into connected components, which are numbered from 0 in order of
/// their smallest vertices.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Components {
    labels: Vec<u32>,
    sizes: Vec<u32>,
}

impl Components {
    /// From the labels of a flattened [`Partition`].
    fn new(mut labels: Vec<u32>) -> Self {
        let mut sizes = Vec::new();
        for vertex in 0..labels.len() {
            let root = labels[vertex] as usize >> 1;
            if root == vertex {
                labels[root] = sizes.len() as u32;
                sizes.push(0);
            }
            labels[vertex] = labels[root];
            sizes[labels[root] as usize] += 1;
        }
        Self { labels, sizes }
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.sizes.len()
    }

    /// The number of vertices in the largest component.
    pub fn largest(&self) -> usize {
        self.sizes.iter().copied().max().unwrap_or(0) as usize
    }

    /// Whether a path joins `u` and `v`. Any integer is connected to itself.
    pub fn connected(&self, u: Vertex, v: Vertex) -> bool {
        let label = |vertex| self.labels.get(vertex as usize);
        u == v || label(u).is_some() && label(u) == label(v)
    }

    /// Each vertex's component.
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// Each vertex's component.
    pub fn into_labels(self) -> Vec<u32> {
        self.labels
    }

    /// The number of vertices in each component.
    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }
}
