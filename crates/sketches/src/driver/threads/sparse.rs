//! The states of the few vertices whose ids lie far beyond the others.

use std::collections::BTreeMap;

/// A map from slots to states. The tree holds only indices, so that it is not compiled again for
/// each kind of state.
pub(super) struct Sparse<State> {
    indices: BTreeMap<u32, u32>,
    states: Vec<State>,
    /// The indices that no slot has. Their states are default ones.
    free: Vec<u32>,
}

impl<State: Default> Sparse<State> {
    pub(super) fn new() -> Self {
        Self { indices: BTreeMap::new(), states: Vec::new(), free: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.indices.len()
    }

    pub(super) fn get(&self, slot: u32) -> Option<&State> {
        self.indices.get(&slot).map(|&index| &self.states[index as usize])
    }

    /// The state of a slot, and whether it had to be made.
    pub(super) fn get_or_default(&mut self, slot: u32) -> (&mut State, bool) {
        let before = self.len();
        let unused = || self.free.pop().unwrap_or(self.states.len() as u32);
        let index = *self.indices.entry(slot).or_insert_with(unused) as usize;
        if index == self.states.len() {
            // Doubling would leave a quarter of the room unused.
            if index == self.states.capacity() {
                self.states.reserve_exact(index / 4 + 4);
            }
            self.states.push(State::default());
        }
        (&mut self.states[index], self.indices.len() > before)
    }

    /// Takes out the first slot with its state, unless it is above `last`.
    pub(super) fn pop_up_to(&mut self, last: u32) -> Option<(u32, State)> {
        let (slot, index) =
            self.indices.first_entry().filter(|it| *it.key() <= last)?.remove_entry();
        let state = std::mem::take(&mut self.states[index as usize]);
        self.free.push(index);
        if self.indices.is_empty() {
            *self = Self::new();
        }
        Some((slot, state))
    }

    pub(super) fn slots_from(&self, first: u32) -> impl Iterator<Item = u32> {
        self.indices.range(first..).map(|(&slot, _)| slot)
    }

    pub(super) fn for_each_mut(&mut self, mut visit: impl FnMut(&mut State)) {
        self.indices.values().for_each(|&index| visit(&mut self.states[index as usize]));
    }
}

#[cfg(test)]
mod tests {
    use graphsketch_primitives::Hasher;

    use super::*;

    #[test]
    fn it_agrees_with_a_tree_of_states() {
        let (mut sparse, mut tree) = (Sparse::<u64>::new(), BTreeMap::new());
        for step in 1..5000 {
            let slot = Hasher::new(0u64).below(step, 200) as u32;
            if step % 50 == 0 {
                let popped = Vec::from_iter(std::iter::from_fn(|| sparse.pop_up_to(slot)));
                assert_eq!(popped, Vec::from_iter(tree.extract_if(..=slot, |_, _| true)));
            }
            let (state, is_new) = sparse.get_or_default(slot);
            assert_eq!(is_new, !tree.contains_key(&slot));
            *state += step;
            *tree.entry(slot).or_default() += step;
            let entries = sparse.slots_from(0).map(|slot| (slot, *sparse.get(slot).unwrap()));
            assert!(entries.eq(tree.clone()));
        }
        assert!(sparse.states.len() <= 200);
    }
}
