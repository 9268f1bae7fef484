use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Stats, Update, Vertex};

use super::lazy_array::LazyArray;
use super::sparse_set::{Capacity, SparseSet};
use super::vertex_sample::VertexSample;
use super::{Part, Purpose};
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
    sets: LazyArray<SparseSet<Vertex>>,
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
        Ok(Self { sets: LazyArray::new(sample.len())?, sample, capacity: watch.capacity(settings) })
    }

    pub(crate) fn read(
        settings: &Settings,
        watch: Watch,
        input: &mut &[u8],
    ) -> Result<Self, Malformed> {
        let (sets, seed) = (Vec::read(input)?, Purpose::Neighbourhoods.seed(settings));
        let sample = VertexSample::again(sets.len(), settings.vertices, watch.rate, seed)?;
        Ok(Self { sets: LazyArray::Dense(sets), sample, capacity: watch.capacity(settings) })
    }

    pub(crate) fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        self.sample.reserve(2 * updates.len())?;
        self.sets.reserve(2 * updates.len())?;
        for &Update { u, v, op } in updates.iter().filter(|update| update.u != update.v) {
            for (end, other) in [(u, v), (v, u)] {
                if let Some(slot) = self.sample.slot(end) {
                    self.sets.get_mut(slot as usize).add(other, op.sign() as i32, &self.capacity);
                }
            }
        }
        Ok(())
    }

    /// Of the sampled vertices without edges it has only the first: one is evidence enough.
    pub(crate) fn known(&self) -> Result<Known, Error> {
        let mut known = Known::default();
        let mut isolated = 0;
        for (slot, set) in self.sets.stored() {
            let neighbours = set.recover(&self.capacity);
            if neighbours.as_ref().is_some_and(Vec::is_empty) {
                continue;
            }
            isolated += usize::from(isolated == slot);
            let Some(neighbours) = neighbours else { continue };
            let vertex = self.sample.vertex(slot as u32);
            if neighbours.iter().any(|&(_, copies)| copies < 0) {
                return Err(Error::NegativeEdge { vertex: Some(vertex) });
            }
            known.vertices.push(vertex);
            known.neighbours.push(neighbours);
        }
        if isolated < self.sample.len() {
            let vertex = self.sample.vertex(isolated as u32);
            let index = known.vertices.partition_point(|&other| other < vertex);
            known.vertices.insert(index, vertex);
            known.neighbours.insert(index, Vec::new());
        }
        Ok(known)
    }
}

impl Part for Neighbourhoods {
    fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.sets.reserve(other.sets.stored_count())?;
        let mut theirs = other.sets.stored();
        theirs.try_for_each(|(slot, set)| self.sets.get_mut(slot).merge(set, &self.capacity))
    }

    fn tally(&self, stats: &mut Stats) -> Result<(), Error> {
        stats.state_bytes += self.sample.bytes();
        for (_, set) in self.sets.stored() {
            stats.state_bytes += set.bytes();
            stats.sketched_vertices += u64::from(set.is_sketched());
        }
        Ok(())
    }

    fn write(&self, out: &mut Vec<u8>) {
        self.sets.write(out);
    }
}
