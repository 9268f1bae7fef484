//! The monitor as the traits that it shares with lists, sketches and disks.

use std::collections::HashMap;

use graphsketch_model::{ConnectedComponents, Edge, SpanningEdges, Vertex};

use super::Monitor;
use super::slots::Slot;
use crate::Error;

impl ConnectedComponents for Monitor {
    type Error = Error;

    fn component_count(&mut self) -> Result<usize, Error> {
        Monitor::component_count(self)
    }

    fn visit_components(&mut self, mut visit: impl FnMut(Vertex, u32)) -> Result<(), Error> {
        self.repair()?;
        let declared = self.slots.declared();
        let named = (0..self.slots.len() as Slot).map(|slot| self.slots.vertex(slot));
        let mut beyond: Vec<_> = named.filter(|&vertex| vertex >= declared).collect();
        beyond.sort_unstable();
        let (mut numbers, mut count) = (HashMap::new(), 0);
        for vertex in (0..declared).chain(beyond) {
            let tree = self.slots.get(vertex).map(|slot| self.forest.tree(slot));
            let number = tree.map_or(count, |tree| *numbers.entry(tree).or_insert(count));
            count = count.max(number + 1);
            visit(vertex, number);
        }
        Ok(())
    }
}

impl SpanningEdges for Monitor {
    fn visit_forest(&mut self, visit: impl FnMut(Edge)) -> Result<(), Error> {
        self.repair()?;
        self.forest.edges().map(|edge| self.by_ids(edge)).for_each(visit);
        Ok(())
    }
}
