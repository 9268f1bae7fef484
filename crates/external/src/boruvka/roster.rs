use std::collections::BTreeMap;

use graphsketch_model::{Guarantee, Vertex};
use graphsketch_primitives::cells::Cell;
use graphsketch_sketches::Error;
use graphsketch_sketches::driver::Driver;
use graphsketch_sketches::edges::{EdgeKind, EdgeSketch, Table};

use crate::Result;
use crate::keys::{pack, split};
use crate::plan::Plan;
use crate::sort::Sorter;
use crate::tape::{Reader, Tape, Writer};
use crate::vertex_map::VertexMap;

/// The driver of a graph's sketch.
pub(crate) type States<K, const L: usize> = dyn Driver<EdgeSketch<K, L>>;

/// The weight class and depth of a table, and the copies of edges that it holds.
type TableFacts = ([u32; 2], i64);
/// Takes a vertex with the tables of its state, or of one chunk of it.
type Take<'a> = dyn FnMut((Vertex, Vec<TableFacts>)) -> Result<()> + 'a;

/// What a first scan of the states tells: which vertices there are, and which are sketched.
pub(crate) struct Roster {
    /// The integers below this are vertices.
    declared: u32,
    /// The other vertices, in order.
    undeclared: Tape,
    pub(crate) vertices: u64,
    /// The largest vertex that has a state.
    pub(super) last: Option<Vertex>,
    /// For each weight class in which some vertex has a table, the depths of those tables.
    pub(super) sketched: BTreeMap<u32, VertexMap>,
    /// A vertex whose table has more deletions than insertions. It is reported last, because
    /// decoding may name the edge.
    negative: Option<Vertex>,
}

impl Roster {
    pub(super) fn take<K: EdgeKind<L>, const L: usize>(
        states: &mut States<K, L>,
        declared: u32,
        plan: &Plan,
    ) -> Result<Self> {
        let facts = |table: &Table<L>| ([table.layer(), table.depth()], table.copies());
        Self::from_scan(declared, plan, &mut |take| {
            states
                .each(|vertex, state| [(vertex, state.tables().iter().map(facts).collect())], take)
        })
    }

    fn from_scan(
        declared: u32,
        plan: &Plan,
        scan: &mut dyn FnMut(&mut Take) -> Result<()>,
    ) -> Result<Self> {
        let (mut undeclared, mut vertices) = (Writer::new(&plan.store), u64::from(declared));
        let (mut depths, mut counts) = (Sorter::new(plan, plan.working / 4), BTreeMap::new());
        let (mut negative, mut last) = (None, None);
        scan(&mut |(vertex, tables)| {
            if last.replace(vertex) != Some(vertex) && vertex >= declared {
                undeclared.push(vertex.into(), &[])?;
                vertices += 1;
            }
            for ([weight_class, depth], copies) in tables {
                if copies >= Cell::<4>::COUNT_LIMIT {
                    return Err(Error::TooManyCopies { vertex });
                }
                negative = negative.or((copies < 0).then_some(vertex));
                depths.put(pack(weight_class, vertex), &depth)?;
                *counts.entry(weight_class).or_insert(0) += 1;
            }
            Ok(())
        })?;
        let undeclared = undeclared.finish()?;
        let tapes = counts.into_iter().zip(split(depths.tape()?, plan)?);
        let sketched = tapes.map(|((class, len), tape)| (class, VertexMap::sparse(tape, len)));
        Ok(Self { declared, undeclared, vertices, last, sketched: sketched.collect(), negative })
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.negative.map_or(Ok(()), |vertex| Err(Error::NegativeDegree { vertex }))
    }

    /// Whether every edge is listed.
    pub(crate) fn is_exact(&self) -> bool {
        self.sketched.is_empty()
    }

    /// The guarantee of an answer that needs no sampling.
    pub(crate) fn guarantee(&self) -> Guarantee {
        if self.is_exact() { Guarantee::Exact } else { Guarantee::Verified }
    }

    pub(crate) fn vertices(&self) -> Result<Vertices> {
        Ok(Vertices(0..self.declared, self.undeclared.clone().read_sparingly()?))
    }
}

/// Every vertex, in increasing order.
pub(crate) struct Vertices(std::ops::Range<Vertex>, Reader);

impl Vertices {
    pub(crate) fn next(&mut self) -> Result<Option<Vertex>> {
        if let Some(vertex) = self.0.next() {
            return Ok(Some(vertex));
        }
        let vertex = self.1.key().map(|key| key as Vertex);
        self.1.pour(|_| Ok(())).map(|()| vertex)
    }
}
