//! The linear summaries that the algorithms are put together from.

mod distinct_edges;
mod edge_count;
mod edge_sample;
mod induced;
mod item;
mod lazy_array;
mod neighbourhoods;
mod sparse_set;
mod vertex_sample;

use graphsketch_model::{ByteSize, Seed, Stats};

pub(crate) use self::distinct_edges::DistinctEdges;
pub(crate) use self::edge_count::EdgeCount;
pub(crate) use self::edge_sample::EdgeSample;
pub(crate) use self::induced::{Induced, induced_bytes};
pub(crate) use self::item::Item;
pub(crate) use self::neighbourhoods::{Known, Neighbourhoods, Watch};
use crate::Error;
use crate::settings::Settings;

/// A part no larger than this is allocated in full before the first update.
const SMALL_BYTES: usize = 1 << 20;

/// One summary of the stream.
pub(crate) trait Part {
    /// Adds a part with the same settings.
    fn merge(&mut self, other: &Self) -> Result<(), Error>;

    /// Adds the bytes held, and the vertices sketched, to `stats`.
    fn tally(&self, stats: &mut Stats) -> Result<(), Error>;

    /// Appends what the settings do not determine.
    fn write(&self, out: &mut Vec<u8>);
}

/// A part that some settings do without.
impl<P: Part> Part for Option<P> {
    fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.iter_mut().zip(other).try_for_each(|(ours, theirs)| ours.merge(theirs))
    }

    fn tally(&self, stats: &mut Stats) -> Result<(), Error> {
        self.iter().try_for_each(|part| part.tally(stats))
    }

    fn write(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|part| part.write(out));
    }
}

/// The uses of randomness, which must be independent of each other.
#[derive(Clone, Copy)]
enum Purpose {
    Induced,
    InducedSketch,
    Outward,
    Neighbourhoods,
    EdgeSample,
    Recovery,
    DistinctEdges,
}

impl Purpose {
    fn seed(self, settings: &Settings) -> Seed {
        // A stream's generator is often given the same seed, and must not share these draws.
        settings.seed.derive(u64::from_le_bytes(*b"o(n)seed")).derive(self as u64)
    }
}

/// The hashes below this are a sample at a rate below 1.
fn threshold(rate: f64) -> u64 {
    (rate * 2f64.powi(64)) as u64
}

/// An empty vector with room for `length` items, or an error where the allocator would abort.
fn with_room<T>(length: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    let bytes = ByteSize::new((length as u64).saturating_mul(size_of::<T>() as u64));
    items.try_reserve_exact(length).map_err(|_| Error::OutOfMemory(bytes))?;
    Ok(items)
}

fn filled<T: Clone + Default>(length: usize) -> Result<Vec<T>, Error> {
    let mut items = with_room(length)?;
    items.resize(length, T::default());
    Ok(items)
}
