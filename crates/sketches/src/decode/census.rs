use std::collections::BTreeMap;

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Edge, Guarantee, Vertex};
use graphsketch_primitives::cells::Cell;

use super::tally::Tally;
use super::vertex_set::VertexSet;
use crate::Error;
use crate::driver::{Driver, records};
use crate::edges::{EdgeKind, EdgeSketch};
use crate::peel::check_copies;

/// The vertices, and how deep their tables are. A vertex's *rank* is its index among them.
pub(crate) struct Census {
    pub(crate) vertices: VertexSet,
    /// (weight class, depth) of each table, by rank and then weight class.
    tables: Vec<(u32, u32)>,
    /// Where each rank's tables start; empty if there are none at all.
    starts: Vec<usize>,
    /// Each rank's depth in weight class 0, which is all that most sketches have, or empty.
    lowest: Vec<u8>,
    /// The ranks and depths of each weight class's tables.
    pub(super) layers: BTreeMap<u32, Vec<(u32, u32)>>,
}

impl Census {
    /// Scans the states. It also gives a vertex whose table has more deletions than insertions.
    pub(super) fn take<K: EdgeKind<L>, const L: usize>(
        driver: &mut (dyn Driver<EdgeSketch<K, L>> + 'static),
        tally: &Tally,
        declared: u32,
    ) -> Result<(Self, Option<Vertex>), Error> {
        let mut named: Vec<Vertex> = Vec::with_capacity(tally.vertices as usize);
        let (mut tables, mut starts) = (Vec::new(), Vec::new());
        let mut layers = BTreeMap::<_, Vec<_>>::new();
        let mut negative = None;
        let plain = driver.plain_lists();
        // Gives ranks to the plain lists below a vertex, and to the vertex if there is one.
        let mut rank_up_to = |vertex: Option<Vertex>, tables: usize| {
            if vertex.is_none() || named.last() != vertex.as_ref() {
                let first = named.last().map_or(0, |last| last + 1);
                plain.append_to(&mut named, first, vertex.unwrap_or(Vertex::MAX));
                named.extend(vertex);
                if tally.sketched > 0 {
                    starts.resize(named.len(), tables);
                }
            }
            named.len() as u32
        };
        driver.scan_others(
            &|vertex, state, out| {
                let tables = state.tables().iter().map(|t| ([t.layer(), t.depth()], t.copies()));
                (vertex, tables.collect::<Vec<_>>()).write(out);
            },
            &mut records(|(vertex, own): (Vertex, Vec<([u32; 2], i64)>)| {
                let rank = rank_up_to(Some(vertex), tables.len()) - 1;
                for ([class, depth], copies) in own {
                    if copies >= Cell::<L>::COUNT_LIMIT {
                        return Err(Error::TooManyCopies { vertex });
                    }
                    negative = negative.or((copies < 0).then_some(vertex));
                    tables.push((class, depth));
                    layers.entry(class).or_default().push((rank, depth));
                }
                Ok(())
            }),
        )?;
        rank_up_to(None, tables.len());
        starts.extend((tally.sketched > 0).then_some(tables.len()));
        let mut lowest = vec![0; starts.len().saturating_sub(1)];
        for &(rank, depth) in layers.get(&0).into_iter().flatten() {
            lowest[rank as usize] = depth as u8;
        }
        let vertices = VertexSet::new(named, declared);
        Ok((Self { vertices, tables, starts, lowest, layers }, negative))
    }

    /// How many levels a vertex keeps in its table of a weight class, or 0 if it has none.
    #[inline]
    pub(super) fn depth(&self, vertex: Vertex, class: u32) -> u32 {
        let rank = self.vertices.rank(vertex).map_or(usize::MAX - 1, |rank| rank as usize);
        if class == 0 {
            return self.lowest.get(rank).map_or(0, |&depth| depth.into());
        }
        let Some(&[start, end]) = self.starts.get(rank..).and_then(<[_]>::first_chunk) else {
            return 0;
        };
        let tables = &self.tables[start..end];
        tables.binary_search_by_key(&class, |table| table.0).map_or(0, |index| tables[index].1)
    }

    /// Whether every edge is listed.
    pub(crate) fn is_exact(&self) -> bool {
        self.tables.is_empty()
    }

    /// The guarantee of an answer that needs no sampling.
    pub(crate) fn guarantee(&self) -> Guarantee {
        if self.is_exact() { Guarantee::Exact } else { Guarantee::Verified }
    }

    /// Whether some vertex has a table in this weight class.
    pub(crate) fn is_sketched(&self, class: u32) -> bool {
        self.layers.contains_key(&class)
    }

    /// Whether all these vertices have a table in this weight class. If not, one of them lists all
    /// its edges of the class.
    #[inline]
    pub(crate) fn all_sketched(&self, ends: &[Vertex], class: u32) -> bool {
        !self.is_exact() && ends.iter().all(|&end| self.depth(end, class) > 0)
    }

    /// The weight classes that have tables, in order.
    pub(crate) fn sketched_classes(&self) -> Vec<u32> {
        self.layers.keys().copied().collect()
    }

    /// The first two ends of a known edge, as ranks.
    #[inline]
    pub(crate) fn pair(&self, ends: &[Vertex]) -> Edge {
        let rank = |end: usize| self.vertices.rank(ends[end]).unwrap_or_default();
        Edge { u: rank(0), v: rank(1) }
    }

    /// Refuses an edge that no valid stream leaves.
    #[inline]
    pub(super) fn check<const L: usize>(&self, ends: &[Vertex], count: i32) -> Result<(), Error> {
        check_copies(ends, count.into())?;
        if ends.iter().all(|&end| self.vertices.rank(end).is_some()) {
            Ok(())
        } else {
            Err(Malformed("an edge ends at a vertex that has no state").into())
        }
    }
}
