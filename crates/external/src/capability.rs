//! A sketch with its disk, as the traits that it shares with lists, sketches and the monitor.

use graphsketch_model::{ConnectedComponents, Edge, SpanningEdges, Vertex};
use graphsketch_sketches::{Connectivity, Error};

use crate::Disk;

/// A sketch whose questions run on its disk. [`Disk::with`] makes one.
#[derive(Debug)]
pub struct WithDisk<'a, G> {
    disk: &'a Disk,
    graph: &'a mut G,
}

impl Disk {
    /// Pairs the disk with the sketch that it holds, for code that is written against
    /// [`ConnectedComponents`] or [`SpanningEdges`]. The sketch alone implements those too, but
    /// holds some bytes for each vertex.
    ///
    /// ```
    /// use graphsketch_external::Disk;
    /// use graphsketch_external::model::{ConnectedComponents, Feed};
    /// use graphsketch_external::sketches::Connectivity;
    ///
    /// let disk = Disk::builder().build()?;
    /// let mut graph = Connectivity::builder().build_on(disk.clone())?;
    /// graph.feed_from([(0, 1), (2, 3)])?;
    /// assert_eq!(disk.with(&mut graph).component_count()?, graph.component_count()?);
    /// # Ok::<(), graphsketch_external::sketches::Error>(())
    /// ```
    pub fn with<'a, G>(&'a self, graph: &'a mut G) -> WithDisk<'a, G> {
        WithDisk { disk: self, graph }
    }
}

impl ConnectedComponents for WithDisk<'_, Connectivity> {
    type Error = Error;

    fn component_count(&mut self) -> Result<usize, Error> {
        Ok(self.disk.components(self.graph)?.count())
    }

    fn visit_components(&mut self, mut visit: impl FnMut(Vertex, u32)) -> Result<(), Error> {
        let components = self.disk.components(self.graph)?;
        components.iter()?.try_for_each(|item| item.map(|(vertex, label)| visit(vertex, label)))
    }
}

impl SpanningEdges for WithDisk<'_, Connectivity> {
    fn visit_forest(&mut self, mut visit: impl FnMut(Edge)) -> Result<(), Error> {
        self.disk.forest(self.graph)?.iter()?.try_for_each(|edge| edge.map(&mut visit))
    }
}
