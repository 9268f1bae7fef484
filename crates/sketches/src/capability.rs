//! The sketches as the traits that they share with lists, disks and the monitor.

use graphsketch_model::{ConnectedComponents, Edge, SpanningEdges, Vertex};

use crate::{Connectivity, Error, SpanningHyperedges};

impl ConnectedComponents for Connectivity {
    type Error = Error;

    fn component_count(&mut self) -> Result<usize, Error> {
        Ok(self.components()?.count())
    }

    fn visit_components(&mut self, mut visit: impl FnMut(Vertex, u32)) -> Result<(), Error> {
        self.components()?.iter().for_each(|(vertex, component)| visit(vertex, component));
        Ok(())
    }
}

impl SpanningEdges for Connectivity {
    fn visit_forest(&mut self, visit: impl FnMut(Edge)) -> Result<(), Error> {
        self.forest()?.into_edges().into_iter().for_each(visit);
        Ok(())
    }
}

impl<const L: usize> ConnectedComponents for SpanningHyperedges<L> {
    type Error = Error;

    fn component_count(&mut self) -> Result<usize, Error> {
        Ok(self.components()?.count())
    }

    fn visit_components(&mut self, mut visit: impl FnMut(Vertex, u32)) -> Result<(), Error> {
        self.components()?.iter().for_each(|(vertex, component)| visit(vertex, component));
        Ok(())
    }
}
