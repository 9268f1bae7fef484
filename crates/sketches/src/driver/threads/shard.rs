//! The states of one share of the vertices.

use std::hint::black_box;

use graphsketch_model::Vertex;
use graphsketch_primitives::cells::{Upcoming, prefetch};

use super::batches::{Batch, Batches};
use super::segments::Buffer;
use super::slots::{Content, Slots};
use super::sparse::Sparse;
use crate::VertexSketch;

/// Slots are kept in an array while at least one in this many is used.
const SPARSEST_ARRAY: usize = 32;
/// About the entries that are applied in the time of one cache miss.
const SHORT_BATCH: usize = 16;
/// An entry touches about seven cache lines of a table.
const FETCHED_PER_ENTRY: usize = 7 * 64;
const WARMED_TOGETHER: usize = 32;

/// A vertex here has a short list in `slots` for as long as the sketch allows, and is then
/// *promoted* to a state of its own.
pub(super) struct Shard<S: VertexSketch> {
    slots: Slots,
    /// The states that `slots` refers to.
    states: Vec<S::State>,
    /// The slots past the array's end, so that a few huge ids cost no more than small ones.
    sparse: Sparse<S::State>,
    /// The bytes of both kinds of state.
    state_bytes: usize,
}

/// Room in which to show a short list as a state.
pub(super) struct View<State> {
    state: State,
    buffer: Buffer,
}

impl<State: Default> Default for View<State> {
    fn default() -> Self {
        Self { state: State::default(), buffer: [0; _] }
    }
}

impl<S: VertexSketch> Shard<S> {
    pub(super) fn new(index: usize) -> Self {
        Self { slots: Slots::new(index), states: Vec::new(), sparse: Sparse::new(), state_bytes: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        self.state_bytes + self.slots.bytes()
    }

    /// How many bytes of records of this width are worth buffering for this shard. The more there
    /// are, the less often its states are fetched and its lists copied. A usual sketch of 5 KiB gets
    /// about 160 entries at a time.
    pub(super) fn buffer_bytes(&self, record_bytes: usize) -> usize {
        self.state_bytes / 56 * record_bytes + self.slots.bytes() / 4
    }

    /// How many vertices there are.
    pub(super) fn len(&self) -> usize {
        self.slots.lists() + self.states.len() + self.sparse.len()
    }

    pub(super) fn array(&self) -> &Slots {
        &self.slots
    }

    /// The vertices from a slot on.
    pub(super) fn vertices_from(&self, first: u32) -> impl Iterator<Item = Vertex> {
        let used = |&slot: &u32| self.slots.get(slot) != Some(Content::Nothing);
        let dense = (first..self.slots.len() as u32).filter(used);
        dense.chain(self.sparse.slots_from(first)).map(|slot| self.slots.vertex(slot))
    }

    /// The state of a slot, made in `view` if need be.
    #[inline]
    pub(super) fn get<'a>(
        &'a self,
        sketch: &S,
        slot: u32,
        view: &'a mut View<S::State>,
    ) -> Option<&'a S::State> {
        match self.slots.get(slot) {
            None => self.sparse.get(slot),
            Some(Content::Nothing) => None,
            Some(Content::State(index)) => Some(&self.states[index]),
            Some(Content::List) => {
                let (received, list) = self.slots.list(slot, &mut view.buffer);
                sketch.set_short_list(&mut view.state, received, list);
                Some(&view.state)
            }
        }
    }

    /// Starts loading what a slot refers to: its list or its state.
    #[inline]
    pub(super) fn prefetch_content(&self, slot: u32) {
        match self.slots.get(slot) {
            Some(Content::List) => self.slots.prefetch_lists(slot as usize..slot as usize + 1),
            Some(Content::State(index)) => prefetch(&self.states[index..=index]),
            _ => {}
        }
    }

    /// Starts loading what a slot's state refers to.
    #[inline]
    pub(super) fn prefetch_state(&self, sketch: &S, slot: u32) {
        if let Some(Content::State(index)) = self.slots.get(slot) {
            sketch.prefetch(&self.states[index]);
        }
    }

    /// Applies this shard's batches. With `tidy`, a query follows.
    pub(super) fn apply(&mut self, sketch: &S, sorted: &mut Batches<S::Entry>, tidy: bool) {
        let Some(last) = sorted.batches().last() else { return };
        self.widen(sketch, last.slot, sorted.batches().len());
        let keeps_lists = sketch.as_short_list(&S::State::default()).is_some();
        let (mut start, mut warm, mut any_short) = (0, 0, false);
        for index in 0..sorted.batches().len() {
            let Batch { slot, end } = sorted.batches()[index];
            let places = std::mem::replace(&mut start, end as usize)..end as usize;
            if keeps_lists && self.slots.has_room(slot, places.len()) {
                any_short = true;
                continue;
            }
            if index >= warm {
                warm = self.warm(sketch, sorted.batches(), index);
            }
            // Short batches are over before a fetch for the very next one could arrive.
            let ahead = if places.len() < SHORT_BATCH { 4 } else { 1 };
            let mut next = self.upcoming(sketch, sorted.batches(), index + ahead);
            let (vertex, entries) =
                (self.slots.vertex(slot), sorted.entries(slot, places, S::unpack));
            self.change(sketch, slot, |state| {
                sketch.apply_before(vertex, state, entries, &mut next)
            });
            next.fetch_all();
        }
        if any_short {
            let (batches, numbers) = sorted.numbers(S::pack);
            self.slots.append(batches, numbers, tidy);
        }
        self.slots.tidy(false);
    }

    /// Starts loading the state that a batch will change, and returns what is left to load. A batch
    /// that is short for its table touches few of the cells, and is left to fetch those itself.
    #[inline]
    fn upcoming(&self, sketch: &S, batches: &[Batch], index: usize) -> Upcoming {
        let Some(&[before, batch]) = batches.get(index - 1..).and_then(<[_]>::first_chunk) else {
            return Upcoming::default();
        };
        let Some(Content::State(state)) = self.slots.get(batch.slot) else {
            return Upcoming::default();
        };
        let upcoming = sketch.upcoming(&self.states[state]);
        let is_worth_it = upcoming.bytes() <= (batch.end - before.end) as usize * FETCHED_PER_ENTRY;
        if is_worth_it { upcoming } else { Upcoming::default() }
    }

    /// Loads the headers of the states that some batches from `first` on will change, and returns
    /// where those batches end. Finding a state's size follows the same pointers as finding its
    /// cells, and in a loop that does nothing else the cache misses overlap.
    fn warm(&self, sketch: &S, batches: &[Batch], first: usize) -> usize {
        let end = batches.len().min(first + WARMED_TOGETHER);
        let bytes = |batch: &Batch| match self.slots.get(batch.slot) {
            Some(Content::State(index)) => sketch.bytes(&self.states[index]),
            _ => 0,
        };
        black_box(batches[first..end].iter().map(bytes).sum::<usize>());
        end
    }

    /// Adds `other` to the state of a slot, or makes it that state if there is none.
    pub(super) fn absorb(&mut self, sketch: &S, slot: u32, other: S::State) {
        self.widen(sketch, slot, 1);
        let vertex = self.slots.vertex(slot);
        match self.slots.get(slot) {
            Some(Content::Nothing) => self.put(sketch, slot, other),
            Some(Content::List) => {
                let mut state = self.expand(sketch, slot);
                sketch.add(vertex, &mut state, &other);
                self.put(sketch, slot, state);
            }
            None if self.sparse.get(slot).is_none() => self.change(sketch, slot, |it| *it = other),
            _ => self.change(sketch, slot, |state| sketch.add(vertex, state, &other)),
        }
    }

    /// Makes a short list the state of a slot, and tells whether it could: if the slot had none.
    #[inline]
    pub(super) fn absorb_list(
        &mut self,
        sketch: &S,
        slot: u32,
        received: u8,
        list: &[u32],
    ) -> bool {
        self.widen(sketch, slot, 1);
        self.slots.get(slot) == Some(Content::Nothing) && self.slots.set_list(slot, received, list)
    }

    /// Makes a slot's state the default one, unless it is only a short list.
    pub(super) fn free_state(&mut self, sketch: &S, slot: u32) {
        if matches!(self.slots.get(slot), Some(Content::State(_)))
            || self.sparse.get(slot).is_some()
        {
            self.change(sketch, slot, |state| *state = S::State::default());
        }
    }

    pub(super) fn tidy(&mut self, sketch: &S) {
        self.slots.tidy(true);
        self.state_bytes = 0;
        let mut tidy = |state: &mut S::State| {
            sketch.tidy(state);
            self.state_bytes += sketch.bytes(state);
        };
        self.states.iter_mut().for_each(&mut tidy);
        self.sparse.for_each_mut(tidy);
    }

    /// Extends the array to `slot`, if `coming` slots or those in use would fill it well enough.
    fn widen(&mut self, sketch: &S, slot: u32, coming: usize) {
        let length = slot as usize + 1;
        if length > self.slots.len() && length <= SPARSEST_ARRAY * self.len().max(coming) {
            self.slots.grow(length);
            while let Some((slot, mut state)) = self.sparse.pop_up_to(slot) {
                self.state_bytes -= sketch.bytes(&state);
                sketch.tidy(&mut state);
                self.put(sketch, slot, state);
            }
        }
    }

    /// Stores a state in a slot of the array that has none: as a short list, if it is one.
    fn put(&mut self, sketch: &S, slot: u32, state: S::State) {
        let short = sketch.as_short_list(&state);
        if !short.is_some_and(|(received, list)| self.slots.set_list(slot, received, list)) {
            self.promote(sketch, slot, state);
        }
    }

    /// Gives a slot of the array a state of its own, and returns its index.
    fn promote(&mut self, sketch: &S, slot: u32, state: S::State) -> usize {
        self.state_bytes += sketch.bytes(&state);
        self.slots.set_state(slot, self.states.len());
        self.states.push(state);
        self.states.len() - 1
    }

    /// A slot's short list as a state.
    fn expand(&self, sketch: &S, slot: u32) -> S::State {
        let mut view = View::default();
        self.get(sketch, slot, &mut view);
        view.state
    }

    /// Changes the state of a slot, made if need be, and keeps the count of bytes right.
    #[inline]
    fn change(&mut self, sketch: &S, slot: u32, change: impl FnOnce(&mut S::State)) {
        let state = match self.slots.get(slot) {
            Some(Content::State(index)) => &mut self.states[index],
            Some(content) => {
                let listed = (content == Content::List).then(|| self.expand(sketch, slot));
                let index = self.promote(sketch, slot, listed.unwrap_or_default());
                &mut self.states[index]
            }
            None => {
                let (state, is_new) = self.sparse.get_or_default(slot);
                self.state_bytes += if is_new { sketch.bytes(state) } else { 0 };
                state
            }
        };
        self.state_bytes -= sketch.bytes(state);
        change(state);
        self.state_bytes += sketch.bytes(state);
    }
}
