use graphsketch_model::Vertex;
use graphsketch_sketches::VertexSketch;
use graphsketch_sketches::primitives::cells::Upcoming;

use super::partition::Partition;

/// One rank's part of a sketch, for the in-memory driver. Its vertices are the rank's slots, and
/// its updates are entries that have been routed already.
#[derive(Clone)]
pub(super) struct Share<S> {
    pub(super) sketch: S,
    pub(super) partition: Partition,
    pub(super) rank: usize,
}

impl<S> Share<S> {
    #[inline]
    pub(super) fn vertex(&self, slot: u32) -> Vertex {
        self.partition.vertex(self.rank, slot)
    }
}

impl<S: VertexSketch> VertexSketch for Share<S> {
    type Update = (u32, S::Entry);
    type Entry = S::Entry;
    type State = S::State;

    #[inline(always)]
    fn route(&self, &(slot, entry): &Self::Update, mut send: impl FnMut(u32, S::Entry)) {
        send(slot, entry);
    }

    #[inline]
    fn apply(&self, slot: u32, state: &mut S::State, batch: &[S::Entry]) {
        self.sketch.apply(self.vertex(slot), state, batch);
    }

    #[inline]
    fn prefetch(&self, state: &S::State) {
        self.sketch.prefetch(state);
    }

    #[inline]
    fn upcoming(&self, state: &S::State) -> Upcoming {
        self.sketch.upcoming(state)
    }

    #[inline]
    fn apply_before(
        &self,
        slot: u32,
        state: &mut S::State,
        batch: &[S::Entry],
        next: &mut Upcoming,
    ) {
        self.sketch.apply_before(self.vertex(slot), state, batch, next);
    }

    fn add(&self, slot: u32, state: &mut S::State, other: &S::State) {
        self.sketch.add(self.vertex(slot), state, other);
    }

    #[inline]
    fn pack(entry: S::Entry) -> u32 {
        S::pack(entry)
    }

    #[inline]
    fn unpack(number: u32) -> Option<S::Entry> {
        S::unpack(number)
    }

    fn tidy(&self, state: &mut S::State) {
        self.sketch.tidy(state);
    }

    #[inline]
    fn bytes(&self, state: &S::State) -> usize {
        self.sketch.bytes(state)
    }
}
