//! A union-find on disk, as a map from each vertex to its *root*: the smallest of its supernode.

use std::ops::Deref;

use graphsketch_model::Vertex;

use crate::Result;
use crate::plan::Plan;
use crate::sort::{Merge, Sorter};
use crate::tape::{Tape, Writer};
use crate::vertex_map::VertexMap;

/// A vertex that is its own root is left out.
#[derive(Clone)]
pub(crate) struct Labels(VertexMap);

impl Labels {
    pub(super) fn new(tape: Tape, len: u64) -> Self {
        Self(VertexMap::moves(tape, len))
    }

    pub(crate) fn singletons(plan: &Plan) -> Self {
        Self::new(Tape::empty(&plan.store), 0)
    }

    /// These supernodes, joined as `later` joins their roots.
    pub(crate) fn then(self, later: Self, plan: &Plan) -> Result<Self> {
        if self.len == 0 || later.len == 0 {
            return Ok(if self.len == 0 { later } else { self });
        }
        let mut roots = later.look_up(plan, &mut |ask| self.each(&mut |_, root| ask(root)))?;
        let mut moved = Writer::new(&plan.store);
        self.each(&mut |vertex, _| moved.put(vertex.into(), &roots.next()?))?;
        let len = self.len + later.len;
        let both = Merge::new([moved.finish()?, later.0.tape])?;
        Ok(Self::new(both.write_to(Writer::new(&plan.store))?, len))
    }

    /// The root and size of each supernode of two vertices or more, in order of root.
    pub(crate) fn sizes(&self, plan: &Plan) -> Result<Sizes> {
        let mut by_root = Sorter::new(plan, plan.working / 2);
        self.each(&mut |_, root| by_root.put(root.into(), &0u8))?;
        by_root.merge().map(Sizes)
    }
}

/// A record under its root for each vertex that is not one.
pub(crate) struct Sizes(Merge);

impl Sizes {
    pub(crate) fn next(&mut self) -> Result<Option<(Vertex, u64)>> {
        let (Some(root), mut size) = (self.0.key(), 1) else { return Ok(None) };
        while self.0.key() == Some(root) {
            self.0.next::<u8>()?;
            size += 1;
        }
        Ok(Some((root as Vertex, size)))
    }
}

impl Deref for Labels {
    type Target = VertexMap;

    fn deref(&self) -> &VertexMap {
        &self.0
    }
}
