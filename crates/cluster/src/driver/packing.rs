//! The byte form of a turn's entries.
//!
//! A body is a row of items of one [`Form`]. Where a slot and a [packed](VertexSketch::pack) entry
//! fit one word together, that word is the item.

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_sketches::VertexSketch;

use super::share::Share;
use crate::message::{Form, Load};

/// Updates whose entries stay in the first-level cache.
const ROUTED_TOGETHER: usize = 512;

/// What one rank has for another in a round.
pub(super) struct Body {
    pub(super) form: Form,
    pub(super) count: u32,
    pub(super) bytes: Vec<u8>,
}

/// The union of the bits of all slots, and of all packed entries, so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Widths {
    slots: u32,
    entries: u32,
}

impl Widths {
    #[inline]
    pub(super) fn union(self, other: Self) -> Self {
        Self { slots: self.slots | other.slots, entries: self.entries | other.entries }
    }

    fn form(self) -> Form {
        let entry_bits = u32::BITS - self.entries.leading_zeros();
        let fits = entry_bits < u32::BITS && entry_bits <= self.slots.leading_zeros();
        if fits { Form::Words(entry_bits) } else { Form::Pairs }
    }
}

/// A body for each rank. It tries the form that has served so far, and starts again on the few
/// turns that show it to be too narrow.
pub(super) fn pack<S: VertexSketch>(
    share: &Share<S>,
    updates: &[S::Update],
    mut widths: Widths,
) -> (Vec<Body>, Widths) {
    // Two entries an update, and some room for chance.
    let expected = 2 * updates.len() / share.partition.ranks() * 17 / 16 + 16;
    while let Form::Words(entry_bits) = widths.form() {
        let (bodies, seen) = pack_words(share, updates, entry_bits, expected);
        widths = widths.union(seen);
        if widths.form() == Form::Words(entry_bits) {
            return (bodies, widths);
        }
    }
    let mut bodies = Bodies::new(share.partition.ranks(), expected * size_of::<(u32, S::Entry)>());
    for update in updates {
        share.sketch.route(update, |vertex, entry| {
            let (owner, slot) = share.partition.locate(vertex);
            bodies.push(owner, slot, &entry);
        });
    }
    (bodies.seal(Form::Pairs), widths)
}

fn pack_words<S: VertexSketch>(
    share: &Share<S>,
    updates: &[S::Update],
    entry_bits: u32,
    expected: usize,
) -> (Vec<Body>, Widths) {
    let (partition, form, mut seen) = (share.partition, Form::Words(entry_bits), Widths::default());
    let mut bodies = with_room(partition.ranks(), expected);
    // Routing apart keeps its callback small enough to be inlined, and the rest in registers.
    let mut routed = Vec::new();
    for updates in updates.chunks(ROUTED_TOGETHER) {
        routed.clear();
        for update in updates {
            share.sketch.route(update, |vertex, entry| routed.push((vertex, S::pack(entry))));
        }
        for &(vertex, entry) in &routed {
            let (owner, slot) = partition.locate(vertex);
            seen = seen.union(Widths { slots: slot, entries: entry });
            bodies[owner].push((slot << entry_bits | entry).to_le_bytes());
        }
    }
    (seal_words(bodies, form), seen)
}

fn with_room(ranks: usize, words: usize) -> Vec<Vec<[u8; 4]>> {
    (0..ranks).map(|_| Vec::with_capacity(words)).collect()
}

fn seal_words(bodies: Vec<Vec<[u8; 4]>>, form: Form) -> Vec<Body> {
    let seal =
        |words: Vec<_>| Body { form, count: words.len() as u32, bytes: words.into_flattened() };
    bodies.into_iter().map(seal).collect()
}

/// Bodies of pairs in the making, each with its count.
pub(super) struct Bodies(Vec<(Vec<u8>, u32)>);

impl Bodies {
    pub(super) fn new(ranks: usize, capacity: usize) -> Self {
        Self((0..ranks).map(|_| (Vec::with_capacity(capacity), 0)).collect())
    }

    #[inline(always)]
    pub(super) fn push(&mut self, owner: usize, slot: u32, item: &impl Wire) {
        let (body, count) = &mut self.0[owner];
        slot.write(body);
        item.write(body);
        *count += 1;
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.iter().map(|(body, _)| body.len()).sum()
    }

    pub(super) fn seal(self, form: Form) -> Vec<Body> {
        self.0.into_iter().map(|(bytes, count)| Body { form, count, bytes }).collect()
    }
}

/// A body that has arrived.
#[derive(Clone, Copy)]
pub(super) struct Items<'a> {
    pub(super) form: Form,
    pub(super) count: usize,
    pub(super) bytes: &'a [u8],
}

impl<'a> Items<'a> {
    pub(super) fn open(Load { form, count, .. }: Load, bytes: &'a [u8]) -> Result<Self, Malformed> {
        let count = count as usize;
        let fits = !matches!(form, Form::Words(32..)) && count <= bytes.len() / 4;
        fits.then_some(Self { form, count, bytes }).ok_or(Malformed("its header is impossible"))
    }

    /// Fills `out` with the first slots and entries.
    pub(super) fn unpack<S: VertexSketch>(
        mut self,
        out: &mut [(u32, S::Entry)],
    ) -> Result<(), Malformed> {
        let Form::Words(entry_bits) = self.form else {
            return out
                .iter_mut()
                .try_for_each(|out| Wire::read(&mut self.bytes).map(|x| *out = x));
        };
        for (out, word) in out.iter_mut().zip(self.bytes.as_chunks().0) {
            *out = split::<S>(u32::from_le_bytes(*word), entry_bits)?;
        }
        Ok(())
    }

    /// The first slot and entry.
    pub(super) fn first<S: VertexSketch>(mut self) -> Result<(u32, S::Entry), Malformed> {
        let Form::Words(entry_bits) = self.form else { return Wire::read(&mut self.bytes) };
        split::<S>(u32::read(&mut self.bytes)?, entry_bits)
    }
}

#[inline(always)]
fn split<S: VertexSketch>(word: u32, entry_bits: u32) -> Result<(u32, S::Entry), Malformed> {
    let entry = S::unpack(word & ((1 << entry_bits) - 1));
    Ok((word >> entry_bits, entry.ok_or(Malformed("a word stands for no entry"))?))
}
