//! Numbers a set of vertices from 0, in a few bytes for each however their ids are spread.

use graphsketch_model::Vertex;

/// A bit for every id is used while there are at most this many ids for each mention of a member.
const IDS_PER_MENTION: usize = 16;

/// Collects the members.
pub(super) enum Members {
    Bits(Vec<u64>),
    Listed(Vec<Vertex>),
}

/// Gives each member its rank.
pub(super) enum Numbering {
    /// The members, and how many come before each word of them and in all.
    Bits(Vec<u64>, Vec<u32>),
    Listed(Vec<Vertex>),
}

impl Members {
    /// With room for so many calls of [`add`](Self::add), with vertices up to `largest`.
    pub(super) fn new(mentions: usize, largest: Vertex) -> Self {
        if largest as usize / IDS_PER_MENTION <= mentions {
            Self::Bits(vec![0; largest as usize / 64 + 1])
        } else {
            Self::Listed(Vec::with_capacity(mentions))
        }
    }

    #[inline]
    pub(super) fn add(&mut self, vertex: Vertex) {
        match self {
            Self::Bits(words) => words[vertex as usize / 64] |= 1 << (vertex % 64),
            Self::Listed(list) => list.push(vertex),
        }
    }

    pub(super) fn number(self) -> Numbering {
        match self {
            Self::Bits(words) => {
                let totals = words.iter().scan(0, |total, word| {
                    *total += word.count_ones();
                    Some(*total)
                });
                let before = [0].into_iter().chain(totals).collect();
                Numbering::Bits(words, before)
            }
            Self::Listed(mut list) => {
                list.sort_unstable();
                list.dedup();
                list.shrink_to_fit();
                Numbering::Listed(list)
            }
        }
    }
}

impl Numbering {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Bits(words, before) => before[words.len()] as usize,
            Self::Listed(list) => list.len(),
        }
    }

    #[inline]
    pub(super) fn of(&self, member: Vertex) -> u32 {
        match self {
            Self::Bits(words, before) => {
                let (word, lower) = (member as usize / 64, (1 << (member % 64)) - 1);
                before[word] + (words[word] & lower).count_ones()
            }
            Self::Listed(list) => list.partition_point(|&other| other < member) as u32,
        }
    }
}
