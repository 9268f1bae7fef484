//! The edges and the vertices whose loss splits a component.

use graphsketch_insert_only::{self as insert_only, Skeleton, VertexSkeleton};
use graphsketch_model::{Edge, Feed, Guarantee, Update, Vertex};
use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::final_graph;
use crate::input::source::Source;

/// The weak points of a graph. The answer's table has the bridges, and its table named
/// `cut-vertices` has the cut vertices.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bridges {
    /// How many edges there are whose removal splits a component.
    pub bridges: usize,
    /// How many vertices there are whose removal does.
    pub cut_vertices: usize,
}

impl Engine {
    /// Finds the bridges and the cut vertices, exactly and in linear time.
    ///
    /// Insertions take a few words a vertex. No small sketch keeps the cut vertices under deletions,
    /// so those are cancelled first: by reading a file again, or by holding the edges of a pipe.
    ///
    /// # Errors
    ///
    /// If the input is wrong.
    pub fn bridges(&self, source: &Source) -> Result<Answer<Bridges>> {
        self.run(|| {
            let new = || Skeletons::new(self.options.multigraph).map_err(Error::usage);
            let (Skeletons { mut simple, copies }, summary) = final_graph::feed(self, source, new)?;
            let (stats, blocks) = (simple.stats(), simple.blocks());
            // A bridge is a block of two vertices, and a cut vertex is in several blocks.
            let pairs = blocks.iter().filter(|block| block.len() == 2);
            let bridges = match copies {
                Some(mut copies) => copies.bridges().unwrap_or_default(),
                None => pairs.map(|pair| Edge::new(pair[0], pair[1])).collect(),
            };
            let mut memberships = vec![0u8; simple.vertices() as usize];
            for &vertex in blocks.iter().flatten() {
                memberships[vertex as usize] = memberships[vertex as usize].saturating_add(1);
            }
            let shared = (0..).zip(memberships).filter(|&(_, blocks)| blocks > 1);
            let cut_vertices: Vec<Vertex> = shared.map(|(vertex, _)| vertex).collect();
            Ok(summary
                .basis(Guarantee::Exact, "certificate", stats)
                .answer(Bridges { bridges: bridges.len(), cut_vertices: cut_vertices.len() })
                .with_table(summary.table(bridges))
                .with_named("cut-vertices", summary.table(cut_vertices)))
        })
    }
}

/// Few edges that keep the blocks of the simple graph and, where copies count, its bridges too: an
/// edge with two copies is then no bridge, though its ends are still a block.
struct Skeletons {
    simple: VertexSkeleton,
    copies: Option<Skeleton>,
}

impl Skeletons {
    fn new(multigraph: bool) -> std::result::Result<Self, insert_only::Error> {
        let copies = multigraph.then(|| Skeleton::builder().k(2).multigraph(true).build());
        Ok(Self { simple: VertexSkeleton::builder().k(2).build()?, copies: copies.transpose()? })
    }
}

impl Feed for Skeletons {
    type Update = Update;
    type Error = insert_only::Error;

    fn feed(&mut self, updates: &[Update]) -> std::result::Result<(), Self::Error> {
        self.simple.feed(updates)?;
        self.copies.as_mut().map_or(Ok(()), |copies| copies.feed(updates))
    }

    fn updates(&self) -> u64 {
        self.simple.updates()
    }
}
