//! A second pass that picks out the edges of a cut.

use std::collections::BTreeMap;

use graphsketch_formats::Labels;
use graphsketch_model::{Edge, Vertex, WeightedEdge, WeightedUpdate};
use graphsketch_sketches as sketches;

use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::chunk::Form;
use crate::input::source::Source;
use crate::input::stream::Pass;
use crate::input::summary::Summary;
use crate::job::open_stream;
use crate::kind::Kind;

/// What a second pass needs to find the edges that leave a side.
pub(crate) struct Crossing {
    pub(crate) engine: Engine,
    pub(crate) source: Source,
    pub(crate) first_pass: Summary,
    pub(crate) kind: Kind,
    pub(crate) multigraph: bool,
    /// In increasing order.
    pub(crate) side: Vec<Vertex>,
}

impl Crossing {
    /// The edges that leave the side once the stream has ended. In a multigraph each has the weight
    /// of all its copies.
    pub(crate) fn pick_out(&self) -> Result<Vec<WeightedEdge>> {
        self.engine.note("the cut has more edges than the sketch holds, so reading again");
        let mut stream = open_stream(&self.engine, &self.source, self.kind, |reader| {
            reader.labels(Labels::clone(&self.first_pass.labels))
        })?;
        stream.pass = Pass::after(self.first_pass.passes);
        let inside = |vertex| self.side.binary_search(&vertex).is_ok();
        let mut counts = BTreeMap::<(Edge, u64), i64>::new();
        let mut count = |update: WeightedUpdate| {
            if inside(update.u) != inside(update.v) {
                let key = (update.unweighted().edge(), update.weight.to_bits());
                let count = counts.entry(key).or_default();
                *count += update.op.sign();
                if *count == 0 {
                    counts.remove(&key);
                }
            }
        };
        stream.for_each(|chunk| {
            match self.kind.form() {
                Form::Weighted => chunk.weighted.iter().copied().for_each(&mut count),
                _ => chunk.updates.iter().for_each(|update| count(update.weighted(1.0))),
            }
            Ok(())
        })?;
        if stream.reader().report().updates() != self.first_pass.updates {
            return Err(Error::input("the input changed between the two passes"));
        }
        let edges = counts.into_iter().map(|((edge, weight), count)| {
            if count < 0 {
                let error = sketches::Error::NegativeEdge { ends: vec![edge.u, edge.v] };
                return self.first_pass.explained(Err(error));
            }
            let copies = if self.multigraph { count as f64 } else { 1.0 };
            Ok(edge.weighted(f64::from_bits(weight) * copies))
        });
        edges.collect()
    }
}
