//! The algorithms as the traits that they share with the sketches.

use std::convert::Infallible;

use graphsketch_model::{ConnectedComponents, Edge, SpanningEdges, Vertex};

use crate::{Connectivity, WindowConnectivity};

impl ConnectedComponents for Connectivity {
    type Error = Infallible;

    fn component_count(&mut self) -> Result<usize, Infallible> {
        Ok(self.components().count())
    }

    fn visit_components(&mut self, mut visit: impl FnMut(Vertex, u32)) -> Result<(), Infallible> {
        (0..).zip(self.components().labels()).for_each(|(vertex, label)| visit(vertex, label));
        Ok(())
    }
}

impl SpanningEdges for Connectivity {
    fn visit_forest(&mut self, visit: impl FnMut(Edge)) -> Result<(), Infallible> {
        self.forest().iter().copied().for_each(visit);
        Ok(())
    }
}

impl ConnectedComponents for WindowConnectivity {
    type Error = Infallible;

    fn component_count(&mut self) -> Result<usize, Infallible> {
        Ok(self.components())
    }

    fn visit_components(&mut self, mut visit: impl FnMut(Vertex, u32)) -> Result<(), Infallible> {
        (0..).zip(self.labels()).for_each(|(vertex, label)| visit(vertex, label));
        Ok(())
    }
}
