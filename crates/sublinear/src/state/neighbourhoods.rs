use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Stats, Update, Vertex};

use super::sparse_set::{Capacity, SparseSet};
use super::vertex_sample::VertexSample;
use super::{Part, Purpose, filled};
use crate::Error;
use crate::settings::Settings;

/// Which neighbourhoods to keep: those of a sample at this rate, up to this degree.
#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub(crate) rate: f64,
    pub(crate) degree: f64,
}

impl Watch {
    /// Every neighbourhood.
    pub(crate) const ALL: Self = Self { rate: 1.0, degree: f64::INFINITY };

    /// The memory to plan for at this mean degree: the lists with their spare room, and a query's
    /// copy and graph. A long list turns into tables, and is not copied.
    pub(crate) fn expected_bytes(self, settings: &Settings, degree: f64) -> f64 {
        let set = (32.0 * degree).min(2.0 * Capacity::table_bytes(self.degree));
        settings.n() * self.rate.min(1.0) * (100.0 + set)
    }

    fn capacity(self, settings: &Settings) -> Capacity {
        Capacity::new(self.degree.min(settings.n()).ceil() as usize, settings)
    }
}

/// The neighbours of each sampled vertex whose degree ends up low.
pub(crate) struct Neighbourhoods {
    sample: VertexSample,
    capacity: Capacity,
    sets: Vec<SparseSet<Vertex>>,
}

/// The vertices whose neighbours are all known.
#[derive(Default)]
pub(crate) struct Known {
    /// In increasing order.
    pub(crate) vertices: Vec<Vertex>,
    /// For each of them, its neighbours in increasing order, and the copies of the edge to each.
    pub(crate) neighbours: Vec<Vec<(Vertex, i32)>>,
}

impl Known {
    pub(crate) fn index(&self, vertex: Vertex) -> Option<u32> {
        self.vertices.binary_search(&vertex).ok().map(|index| index as u32)
    }
}

impl Neighbourhoods {
    pub(crate) fn new(settings: &Settings, watch: Watch) -> Result<Self, Error> {
        let seed = Purpose::Neighbourhoods.seed(settings);
        let sample = VertexSample::new(settings.vertices, watch.rate, seed)?;
        Ok(Self { sets: filled(sample.len())?, sample, capacity: watch.capacity(settings) })
    }

    pub(crate) fn read(
        settings: &Settings,
        watch: Watch,
        input: &mut &[u8],
    ) -> Result<Self, Malformed> {
        let (sets, seed) = (Vec::read(input)?, Purpose::Neighbourhoods.seed(settings));
        let sample = VertexSample::again(sets.len(), settings.vertices, watch.rate, seed)?;
        Ok(Self { sets, sample, capacity: watch.capacity(settings) })
    }

    pub(crate) fn feed(&mut self, updates: &[Update]) {
        for &Update { u, v, op } in updates.iter().filter(|update| update.u != update.v) {
            for (end, other) in [(u, v), (v, u)] {
                if let Some(slot) = self.sample.slot(end) {
                    self.sets[slot as usize].add(other, op.sign() as i32, &self.capacity);
                }
            }
        }
    }

    pub(crate) fn known(&self) -> Result<Known, Error> {
        let mut known = Known::default();
        for (slot, set) in (0..).zip(&self.sets) {
            let Some(neighbours) = set.recover(&self.capacity) else { continue };
            let vertex = self.sample.vertex(slot);
            if neighbours.iter().any(|&(_, copies)| copies < 0) {
                return Err(Error::NegativeEdge { vertex: Some(vertex) });
            }
            known.vertices.push(vertex);
            known.neighbours.push(neighbours);
        }
        Ok(known)
    }
}

impl Part for Neighbourhoods {
    fn merge(&mut self, other: &Self) -> Result<(), Error> {
        let mut pairs = self.sets.iter_mut().zip(&other.sets);
        pairs.try_for_each(|(ours, theirs)| ours.merge(theirs, &self.capacity))
    }

    fn tally(&self, stats: &mut Stats) -> Result<(), Error> {
        stats.state_bytes +=
            self.sample.bytes() + self.sets.iter().map(SparseSet::bytes).sum::<u64>();
        stats.sketched_vertices += self.sets.iter().filter(|set| set.is_tabled()).count() as u64;
        Ok(())
    }

    fn write(&self, out: &mut Vec<u8>) {
        self.sets.write(out);
    }
}
