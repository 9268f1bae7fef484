//! Counts the pairs of sampled vertices with a common neighbour, without listing them.
//!
//! The sampled neighbours of one vertex are a *row*, and a vertex's partners are the union of its
//! rows. A long row is a bit set, so a hub costs a word for every 64 vertices, and nothing at all to
//! a vertex that has no other hub. The other rows stay packed, and are unpacked for one stripe of the
//! vertices at a time.

use graphsketch_model::{Edge, Vertex};

use super::numbering::{Members, Numbering};
use super::sample::Arc;

/// A stripe costs a pass over the sample, so there is one for about this many arcs, up to a limit.
const STRIPE_ARCS: usize = 1 << 15;
const MOST_STRIPES: usize = 8;

/// What the estimate and its variance need to know of the sampled pairs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct PairCounts {
    pub(super) pairs: f64,
    /// The ordered couples of distinct pairs that share a vertex.
    pub(super) overlaps: f64,
    /// The most pairs that one vertex is in.
    pub(super) most_partners: f64,
    /// The first edge with a negative count.
    pub(super) overdeleted: Option<Edge>,
}

impl PairCounts {
    /// From sorted, distinct arcs. Those without a positive count are absent.
    pub(super) fn of(arcs: impl Iterator<Item = Arc> + Clone) -> Self {
        let (mut mentions, mut largest, mut longest) = (0, 0, 0);
        let overdeleted = for_each_row(arcs.clone(), |row| {
            mentions += row.len();
            (largest, longest) = (largest.max(row[row.len() - 1]), longest.max(row.len()));
        });
        let mut members = Members::new(mentions, largest);
        for_each_row(arcs.clone(), |row| row.iter().for_each(|&end| members.add(end)));
        let numbering = members.number();

        // From this length on, a bit set is smaller than a list.
        let long = 8 + numbering.len() / 32;
        let mut unions = Unions::new(numbering.len());
        if longest >= long {
            for_each_row(arcs.clone(), |row| {
                if row.len() >= long {
                    unions.add_set(row.iter().map(|&end| numbering.of(end)));
                    mentions -= row.len();
                }
            });
        }

        let (mut ends, mut overlaps, mut most) = (0u64, 0u128, 0);
        let mut count = |union: usize| {
            let partners = union as u64 - 1;
            ends += partners;
            overlaps += u128::from(partners * (partners - 1));
            most = most.max(partners);
        };
        let stripes = mentions.div_ceil(STRIPE_ARCS).min(MOST_STRIPES);
        let (mut counted, mut stripe) =
            (Bits::new(numbering.len()), Stripe::new(numbering.len(), mentions, stripes));
        for number in 0..stripes {
            stripe.clear();
            for_each_row(arcs.clone(), |row| {
                if row.len() < long {
                    stripe.add(row, |end| stripe_of(end, stripes) == number, &numbering);
                }
            });
            stripe.for_each_vertex(|vertex, listed| {
                counted.insert(vertex);
                count(unions.size(vertex, listed));
            });
        }
        for vertex in (0..numbering.len() as u32).filter(|&vertex| !counted.contains(vertex)) {
            count(unions.size(vertex, std::iter::empty()));
        }
        Self {
            pairs: (ends / 2) as f64,
            overlaps: overlaps as f64,
            most_partners: most as f64,
            overdeleted,
        }
    }
}

/// Shows `visit` each row of two or more, and gives the first edge with a negative count.
fn for_each_row(arcs: impl Iterator<Item = Arc>, mut visit: impl FnMut(&[Vertex])) -> Option<Edge> {
    let (mut row, mut middle, mut overdeleted) = (Vec::new(), 0, None);
    for arc in arcs.filter(|arc| arc.count != 0) {
        if arc.count < 0 {
            overdeleted.get_or_insert(Edge::new(arc.middle, arc.end));
            continue;
        }
        if arc.middle != middle {
            if row.len() > 1 {
                visit(&row);
            }
            row.clear();
            middle = arc.middle;
        }
        row.push(arc.end);
    }
    if row.len() > 1 {
        visit(&row);
    }
    overdeleted
}

/// By Fibonacci hashing, which spreads ids of any regular spacing.
#[inline]
fn stripe_of(vertex: Vertex, stripes: usize) -> usize {
    ((u64::from(vertex.wrapping_mul(0x9e37_79b9)) * stripes as u64) >> 32) as usize
}

/// The short rows that hold a vertex of one stripe, by the vertices' numbers.
struct Stripe {
    /// The rows end to end, each with [`LAST`] on its last member.
    members: Vec<u16>,
    /// Whether a member takes two words, the low one first. Few samples have so many vertices.
    wide: bool,
    /// For each vertex of the stripe and each of its rows: its number, above the row's start.
    index: Vec<u64>,
}

const LAST: u16 = 1 << 15;
const START_BITS: u32 = 33;

impl Stripe {
    /// Takes its room at once: growing would leave the smaller copies resident, while room that is
    /// never written is not.
    fn new(vertices: usize, mentions: usize, stripes: usize) -> Self {
        let wide = vertices > usize::from(LAST);
        let members = Vec::with_capacity(mentions << u8::from(wide));
        let share = (2 * mentions / stripes.max(1)).min(mentions);
        Self { members, wide, index: Vec::with_capacity(share) }
    }

    fn clear(&mut self) {
        self.members.clear();
        self.index.clear();
    }

    #[inline]
    fn add(&mut self, row: &[Vertex], in_stripe: impl Fn(Vertex) -> bool, numbering: &Numbering) {
        if row.iter().any(|&end| in_stripe(end)) {
            let start = self.members.len();
            for &end in row {
                let number = numbering.of(end);
                self.members.push(number as u16);
                self.members.extend(self.wide.then_some((number >> 16) as u16));
                if in_stripe(end) {
                    self.index.push(u64::from(number) << START_BITS | start as u64);
                }
            }
            let last = self.members.len() - 1;
            self.members[last] |= LAST;
        }
    }

    /// Shows `visit` each vertex and the members of its rows.
    fn for_each_vertex(&mut self, mut visit: impl FnMut(u32, Listed<'_>)) {
        self.index.sort_unstable();
        for rows in self.index.chunk_by(|a, b| a >> START_BITS == b >> START_BITS) {
            visit((rows[0] >> START_BITS) as u32, Listed { stripe: self, rows, read: 0 });
        }
    }
}

/// The members of some rows of a [`Stripe`], one row after another.
#[derive(Clone)]
struct Listed<'a> {
    stripe: &'a Stripe,
    rows: &'a [u64],
    /// How many of the first row's words have been read.
    read: usize,
}

impl Iterator for Listed<'_> {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        let (first, rest) = self.rows.split_first()?;
        let Stripe { members, wide, .. } = self.stripe;
        let at = (first & ((1 << START_BITS) - 1)) as usize + self.read;
        let top = members[at + usize::from(*wide)];
        self.read += 1 + usize::from(*wide);
        if top >= LAST {
            (self.rows, self.read) = (rest, 0);
        }
        let top = u32::from(top & !LAST);
        Some(if *wide { top << 16 | u32::from(members[at]) } else { top })
    }
}

struct Bits(Box<[u64]>);

impl Bits {
    fn new(len: usize) -> Self {
        Self(vec![0; len.div_ceil(64)].into())
    }

    #[inline]
    fn contains(&self, member: u32) -> bool {
        self.0[member as usize / 64] >> (member % 64) & 1 == 1
    }

    #[inline]
    fn insert(&mut self, member: u32) {
        self.0[member as usize / 64] |= 1 << (member % 64);
    }
}

/// The long rows, and room to join them with short ones.
struct Unions {
    vertices: usize,
    /// Each long row, and its length.
    sets: Vec<(Bits, usize)>,
    joined: Bits,
    /// Empty between calls.
    seen: Bits,
}

impl Unions {
    fn new(vertices: usize) -> Self {
        Self { vertices, sets: Vec::new(), joined: Bits::new(vertices), seen: Bits::new(vertices) }
    }

    fn add_set(&mut self, row: impl ExactSizeIterator<Item = u32>) {
        let (mut set, length) = (Bits::new(self.vertices), row.len());
        row.for_each(|member| set.insert(member));
        self.sets.push((set, length));
    }

    /// The size of the union of `vertex`'s long rows and of `listed`, which holds the vertex itself.
    fn size(&mut self, vertex: u32, listed: impl Iterator<Item = u32> + Clone) -> usize {
        let mut sets = self.sets.iter().filter(|(set, _)| set.contains(vertex)).peekable();
        let (covered, mut size) = match sets.next() {
            None => (None, 0),
            Some((only, length)) if sets.peek().is_none() => (Some(only), *length),
            Some((first, _)) => {
                self.joined.0.copy_from_slice(&first.0);
                for (set, _) in sets {
                    self.joined.0.iter_mut().zip(&set.0).for_each(|(union, word)| *union |= word);
                }
                let size = self.joined.0.iter().map(|word| word.count_ones() as usize).sum();
                (Some(&self.joined), size)
            }
        };
        if size < self.vertices {
            for member in listed.clone() {
                let known = covered.is_some_and(|covered| covered.contains(member));
                size += usize::from(!known && !self.seen.contains(member));
                self.seen.insert(member);
            }
            listed.for_each(|member| self.seen.0[member as usize / 64] = 0);
        }
        size
    }
}
