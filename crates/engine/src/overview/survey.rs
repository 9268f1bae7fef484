//! Reads a source into the three structures behind a summary, and asks them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use graphsketch_insert_only as insert_only;
use graphsketch_model::{ByteSize, Edge, Guarantee, Op, Stats, Vertex};
use graphsketch_offline::UnionFind;
use graphsketch_sketches as sketches;
use graphsketch_triangles::Triangles;

use super::figures::{Degrees, Details, Overview};
use super::tally::Tally;
use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::explain::Explain;
use crate::input::chunk::{Chunk, Form};
use crate::input::source::Source;
use crate::input::stream::Stream;
use crate::input::summary::Summary;
use crate::plan::seems_insert_only;

/// The triangle sample's memory, which keeps graphs of up to 390,000 edges whole.
const SAMPLE_MEMORY: ByteSize = ByteSize::mib(16);
/// How many hubs and components the page lists, and how many members of each component.
const LISTED: usize = 10;
const MEMBERS: usize = 5;

impl Engine {
    /// Tells the edges, components, degrees and triangles of a graph, and whether it is bipartite,
    /// from one reading. A file that shows its first deletion only after its start is read again.
    ///
    /// # Errors
    ///
    /// If the input is wrong, or a sketch is undecided.
    pub fn summary(&self, source: &Source) -> Result<Answer<Overview>> {
        self.run(|| {
            let open = || Stream::open(self, source, Form::Plain, |reader| reader.cliques(true));
            let mut stream = open()?;
            let insertions = stream.is_netted() || seems_insert_only(stream.reader(), source);
            let mut survey = Survey::new(self, insertions)?;
            if stream.until(&mut |chunk| survey.feed(chunk))? {
                let pass = stream.pass.next();
                (stream, survey) = (open()?, Survey::new(self, false)?);
                stream.pass = pass;
                stream.until(&mut |chunk| survey.feed(chunk))?;
            }
            let report = stream.reader().report();
            let names = source.all_paths().into_iter().filter(|path| path != "-");
            let details = Details {
                title: names
                    .filter_map(|path| Some(path.file_name()?.display().to_string()))
                    .next()
                    .unwrap_or("A graph".into()),
                reading: report.to_string(),
                warnings: report.warnings().to_vec(),
                ..Details::default()
            };
            survey.answer(&stream.finish(), details)
        })
    }
}

struct Survey {
    spanning: Spanning,
    tally: Tally,
    sample: Triangles,
}

/// What finds a spanning forest.
enum Spanning {
    Insertions(insert_only::Connectivity),
    Sketch(Box<sketches::Connectivity>),
}

impl Survey {
    fn new(engine: &Engine, insertions: bool) -> Result<Self> {
        let seed = engine.options.seed();
        let spanning = if insertions {
            Spanning::Insertions(
                insert_only::Connectivity::builder().build().map_err(Error::usage)?,
            )
        } else {
            let sketch = sketches::Connectivity::builder().seed(seed).build();
            Spanning::Sketch(Box::new(sketch.map_err(Error::usage)?))
        };
        let sample = Triangles::builder().seed(seed.derive(1)).memory(SAMPLE_MEMORY).build();
        let sample = sample.map_err(|error| error.explain_unlabelled())?;
        Ok(Self { spanning, tally: Tally::new(seed.derive(2)), sample })
    }

    /// Breaks at a deletion that it cannot take.
    fn feed(&mut self, chunk: &Chunk<'_>) -> Result<ControlFlow<()>> {
        let (Self { spanning, tally, sample }, updates) = (self, chunk.updates);
        if matches!(spanning, Spanning::Insertions(_))
            && updates.iter().any(|it| it.op == Op::Delete)
        {
            return Ok(ControlFlow::Break(()));
        }
        let (mut tallied, mut sampled) = (Ok(()), Ok(()));
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| tallied = tally.feed(updates));
            scope.spawn(|_| sampled = graphsketch_model::Feed::feed(sample, updates));
            match spanning {
                Spanning::Insertions(graph) => chunk.feed(graph),
                Spanning::Sketch(graph) => chunk.feed(&mut **graph),
            }
        })?;
        tallied.and(sampled.map_err(|error| error.explain(chunk.labels)))?;
        Ok(ControlFlow::Continue(()))
    }

    fn answer(self, summary: &Summary, mut details: Details) -> Result<Answer<Overview>> {
        let Self { spanning, tally, mut sample } = self;
        let (forest, mut stats, method) = spanning.finish(summary)?;
        stats.state_bytes += tally.bytes() + sample.stats().state_bytes;
        let count = summary.explained(sample.count())?;
        let whole = count.guarantee == Guarantee::Exact;
        // A triangle settles it without trusting a hash.
        let bipartite = count.estimate == 0.0 && tally.is_bipartite(&forest);
        let degrees = simple_degrees(tally, &mut sample, whole);
        let (components, largest) = list_components(&forest, degrees.len(), summary, &mut details);
        let edges = degrees.iter().map(|&degree| u64::from(degree)).sum::<u64>() / 2;

        let estimated = if whole { &[][..] } else { &["edges", "degrees", "triangles"] };
        let guarantee = match (whole, bipartite || stats.sketched_vertices > 0) {
            (false, _) => Guarantee::Approximate,
            (true, true) => Guarantee::Verified,
            (true, false) => Guarantee::Exact,
        };
        let answer = summary.basis(guarantee, method, stats).answer(Overview {
            edges,
            components,
            largest,
            bipartite,
            degrees: list_degrees(degrees, summary, &mut details),
            triangles: count.estimate as u64,
            triangles_interval: [count.low as u64, count.high as u64],
            estimated: estimated.iter().map(ToString::to_string).collect(),
            details,
        });
        Ok(answer
            .remark_if(!whole, "The components, and whether it is bipartite, are not estimates."))
    }
}

impl Spanning {
    fn finish(self, summary: &Summary) -> Result<(Vec<Edge>, Stats, &'static str)> {
        Ok(match self {
            Self::Insertions(graph) => (graph.forest().to_vec(), graph.stats(), "union-find"),
            Self::Sketch(mut graph) => {
                let forest = summary.explained(graph.forest())?.into_edges();
                (forest, summary.explained(graph.stats())?, "hybrid")
            }
        })
    }
}

/// The neighbours of each vertex up to the last that was named. The tally counts copies, so where the
/// sample is not the whole graph, it is scaled by the share of the sample's copies that are first ones.
fn simple_degrees(tally: Tally, sample: &mut Triangles, whole: bool) -> Vec<u32> {
    let (mut degrees, edges) = (tally.degrees(), sample.sampled_edges());
    if whole {
        degrees.fill(0);
        edges.flat_map(|(edge, _)| [edge.u, edge.v]).for_each(|end| degrees[end as usize] += 1);
        return degrees;
    }
    let (distinct, copies) = edges.fold((0, 0), |(n, sum), (_, copies)| (n + 1, sum + copies));
    if copies > distinct {
        // Rounding carries over to the next vertex, so that the sum is not biased.
        let (share, mut carried) = (distinct as f64 / copies as f64, 0.0);
        for degree in degrees.iter_mut().filter(|degree| **degree > 0) {
            let scaled = f64::from(*degree) * share + carried;
            *degree = (scaled.round() as u32).clamp(1, *degree);
            carried = (scaled - f64::from(*degree)).clamp(-1.0, 1.0);
        }
    }
    degrees
}

/// The [`LISTED`] greatest values with their indices, the greatest first.
fn greatest(values: &[u32]) -> Vec<(Vertex, u32)> {
    let mut heap = BinaryHeap::new();
    for (index, &value) in (0..).zip(values) {
        heap.push((Reverse(value), index));
        if heap.len() > LISTED {
            heap.pop();
        }
    }
    heap.into_sorted_vec().into_iter().map(|(Reverse(value), index)| (index, value)).collect()
}

/// Returns the number of components and the size of the largest. Vertices from `named` on are
/// isolated.
fn list_components(
    forest: &[Edge],
    named: usize,
    summary: &Summary,
    details: &mut Details,
) -> (usize, usize) {
    let mut sets = UnionFind::new(named);
    forest.iter().for_each(|edge| _ = sets.union(edge.u, edge.v));
    let (numbers, mut sizes) = (sets.labels(), vec![0u32; sets.sets()]);
    numbers.iter().for_each(|&number| sizes[number as usize] += 1);
    let unnamed = (summary.vertices as usize).saturating_sub(named);
    sizes.iter().for_each(|&size| details.size_bins.add(size, 1));
    details.size_bins.add(1, unnamed as u64);
    for (number, size) in greatest(&sizes) {
        let members = (0..).zip(&numbers).filter(|&(_, &other)| other == number);
        let members = members.take(MEMBERS.min(size as usize));
        let labels = members.map(|(vertex, _)| summary.labels.get(vertex).to_string());
        details.components.push((size, labels.collect()));
    }
    let largest = details.components.first().map_or(unnamed.min(1), |first| first.0 as usize);
    (sizes.len() + unnamed, largest)
}

fn list_degrees(mut degrees: Vec<u32>, summary: &Summary, details: &mut Details) -> Degrees {
    let unnamed = (summary.vertices as usize).saturating_sub(degrees.len());
    let vertices = degrees.len() + unnamed;
    degrees.iter().for_each(|&degree| details.degree_bins.add(degree, 1));
    details.degree_bins.add(0, unnamed as u64);
    let hubs = greatest(&degrees).into_iter().filter(|&(_, degree)| degree > 0);
    details.hubs =
        hubs.map(|(vertex, degree)| (summary.labels.get(vertex).to_string(), degree)).collect();
    if degrees.is_empty() {
        return Degrees::default();
    }
    let mean = degrees.iter().map(|&degree| f64::from(degree)).sum::<f64>() / vertices as f64;
    Degrees {
        min: degrees.iter().copied().min().filter(|_| unnamed == 0).unwrap_or(0),
        median: ((vertices - 1) / 2)
            .checked_sub(unnamed)
            .map_or(0, |place| *degrees.select_nth_unstable(place).1),
        mean: (mean * 1e3).round() / 1e3,
        max: details.hubs.first().map_or(0, |hub| hub.1),
    }
}
