//! Spanning forests, k-skeletons and the small cuts that those show.

use graphsketch_model::{Edge, ParameterError, Replay, Vertex};
use graphsketch_offline::{UnionFind, memory, minimum_cut_below};
use graphsketch_primitives::cells::prefetch_line;
use rayon::slice::ParallelSliceMut;

use crate::key::PLAIN;
use crate::sample::{Plan, Sample, Source, Sweep};
use crate::tags::Tags;
use crate::{Cut, Error, Found, Passes};

/// The largest k, as for the sketches.
const MOST_FORESTS: u32 = 1 << 20;
/// The edges whose ends are fetched from memory together.
const FETCHED: usize = 32;

impl Passes {
    /// A spanning forest, in order of the edges' ends. It is the [`skeleton`](Self::skeleton) for
    /// k = 1, and takes 40 bytes a vertex.
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components).
    pub fn forest(&self, stream: &mut dyn Replay) -> Result<Found<Vec<Edge>>, Error> {
        self.skeleton(stream, 1)
    }

    /// A k-skeleton: at most k(n − 1) edges, in order of their ends, in which every cut keeps all
    /// of its edges or at least k. In a [multigraph](Self::multigraph) an edge may be repeated.
    ///
    /// **Guarantee.** Exact. The edges depend on the final graph and the seed, not on the budget.
    ///
    /// **Cost.** 5 + 45k bytes a vertex, or down to 5 + 17k under a budget. Mostly 2 or 3 passes.
    ///
    /// **Method.** Take the edges in a random order, and put each in the first of k forests in which
    /// it closes no cycle. An edge within a tree of the last forest has no place, so the next pass
    /// drops it unsampled.
    ///
    /// ```
    /// use graphsketch_passes::Passes;
    /// use graphsketch_passes::model::replay;
    ///
    /// let mut clique = replay::from_fn(|| (0..100).flat_map(|v| (0..v).map(move |u| (u, v))));
    /// assert_eq!(Passes::new().skeleton(&mut clique, 3)?.value.len(), 3 * 99);
    /// # Ok::<(), graphsketch_passes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components), and unless k is from 1 to 2²⁰.
    pub fn skeleton(&self, stream: &mut dyn Replay, k: u32) -> Result<Found<Vec<Edge>>, Error> {
        let mut source = Source::new(stream, self);
        let mut edges = Forests::read(&mut source, check_k(k)?)?.edges;
        edges.par_sort_unstable();
        Ok(source.found(edges))
    }

    /// A minimum cut if it has fewer than k edges, or `None` if the graph is k-edge-connected, as
    /// one of fewer than two vertices is. It is found on the [`skeleton`](Self::skeleton).
    ///
    /// ```
    /// use graphsketch_passes::Passes;
    /// use graphsketch_passes::model::replay;
    ///
    /// let mut cycle = replay::from_fn(|| (0..10).map(|v| (v, (v + 1) % 10)));
    /// assert_eq!(Passes::new().cut_below(&mut cycle, 2)?.value, None);
    /// assert_eq!(Passes::new().cut_below(&mut cycle, 3)?.value.map(|cut| cut.value), Some(2.0));
    /// # Ok::<(), graphsketch_passes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`skeleton`](Self::skeleton).
    #[doc(alias = "edge_connectivity")]
    pub fn cut_below(&self, stream: &mut dyn Replay, k: u32) -> Result<Found<Option<Cut>>, Error> {
        let mut source = Source::new(stream, self);
        let cut = Forests::read(&mut source, check_k(k)?)?.into_small_cut(&source)?;
        Ok(source.found(cut))
    }
}

pub(super) fn check_k(k: u32) -> Result<usize, ParameterError> {
    ParameterError::check_range("k", k, 1, MOST_FORESTS).map(|k| k as usize)
}

/// Up to k forests, each spanning what the earlier ones left.
pub(super) struct Forests {
    vertices: usize,
    k: usize,
    /// The trees of each forest that has an edge. Each forest's lie within those of the one before.
    trees: Vec<UnionFind>,
    edges: Vec<Edge>,
}

impl Forests {
    pub(super) fn read(source: &mut Source<'_>, k: usize) -> Result<Self, Error> {
        // A label and a tag, and for each forest a slot and an edge. A single forest has a smaller
        // sample, to stay near the memory that components take.
        let plan = Plan::new(5.0, if k == 1 { 1.35 } else { 2.0 }).keeping(k as f64, 12.0);
        let mut sweep = Sweep::<PLAIN>::new(source, plan);
        let mut sample = sweep.next(&|run, sink| sink.all(run))?;
        let (vertices, multigraph) = (sweep.source.vertices(), sweep.source.settings.multigraph);
        let mut forests = Self { vertices, k, trees: Vec::new(), edges: Vec::new() };
        loop {
            let is_last = sample.is_last;
            forests.extend(sample, multigraph);
            sample = match forests.trees.get(k - 1) {
                _ if is_last => return Ok(forests),
                None => sweep.next(&|run, sink| sink.all(run))?,
                Some(last) if last.sets() == 1 => return Ok(forests),
                Some(last) => {
                    let roots: Vec<_> = (0..vertices as Vertex).map(|v| last.root(v)).collect();
                    let tags = Tags::new(vertices, &|vertex| roots[vertex as usize]);
                    let doubtful = tags.doubtful(|a, b| a != b);
                    sweep.next(&|run, sink| {
                        let picked = tags.pick(run, &doubtful);
                        for Edge { u, v } in picked.iter().map(|index| run.edge(index)) {
                            prefetch_line(&roots, u as usize);
                            prefetch_line(&roots, v as usize);
                        }
                        for index in picked.iter() {
                            let Edge { u, v } = run.edge(index);
                            if roots[u as usize] != roots[v as usize] {
                                sink.edge(run, index);
                            }
                        }
                    })?
                }
            };
        }
    }

    fn extend(&mut self, mut sample: Sample<PLAIN>, multigraph: bool) {
        sample.sort();
        let most = (self.k * self.vertices).saturating_sub(self.edges.len());
        self.edges.reserve_exact(most.min(sample.entries.len()));
        for entries in sample.entries.chunks(FETCHED) {
            for trees in self.trees.iter().take(2) {
                for entry in entries {
                    trees.prefetch(entry.edge().u);
                    trees.prefetch(entry.edge().v);
                }
            }
            for entry in entries {
                self.add(entry.edge(), if multigraph { entry.count as usize } else { 1 });
            }
        }
    }

    fn add(&mut self, edge: Edge, copies: usize) {
        // The forests in which the ends are apart come last, so bisection finds the first.
        let (mut first, mut apart) = (0, self.trees.len());
        while first < apart {
            let middle = (first + apart) / 2;
            if self.trees[middle].find(edge.u) == self.trees[middle].find(edge.v) {
                first = middle + 1;
            } else {
                apart = middle;
            }
        }
        for forest in first..self.k.min(first + copies) {
            if forest == self.trees.len() {
                self.trees.push(UnionFind::new(self.vertices));
            }
            self.trees[forest].union(edge.u, edge.v);
            self.edges.push(edge);
        }
    }

    /// A minimum cut, if it has fewer than k edges.
    pub(super) fn into_small_cut(mut self, source: &Source<'_>) -> Result<Option<Cut>, Error> {
        let singletons = UnionFind::new(self.vertices);
        if let Some(cut) = Cut::around_smallest(self.trees.first().unwrap_or(&singletons)) {
            return Ok(Some(cut));
        }
        // No cut below k splits a tree of the last forest, so each becomes one vertex.
        let mut last = self.trees.drain(..).nth(self.k - 1).unwrap_or(singletons);
        let (labels, supernodes) = (last.labels(), last.sets());
        drop(last);
        let label = |vertex: Vertex| labels[vertex as usize];
        self.edges.retain(|edge| label(edge.u) != label(edge.v));
        self.edges.shrink_to_fit();

        let mut degrees = vec![0u32; supernodes];
        for end in self.edges.iter().flat_map(|edge| [edge.u, edge.v]) {
            degrees[label(end) as usize] += 1;
        }
        // The graph is connected, so a leaf is a minimum cut. Most real graphs have one.
        let side = match degrees.into_iter().position(|degree| degree == 1) {
            Some(leaf) if self.k > 1 => vec![leaf as Vertex],
            _ => {
                let search = memory::minimum_cut(supernodes as u64, self.edges.len() as u64, true);
                source.check_fits(
                    search + (size_of_val(&*labels) + 2 * size_of_val(&*self.edges)) as u64,
                )?;
                let contract = |edge: &Edge| Edge::new(label(edge.u), label(edge.v));
                let contracted: Vec<_> = self.edges.iter().map(contract).collect();
                let Some(cut) = minimum_cut_below(supernodes, &contracted, self.k as f64) else {
                    return Ok(None);
                };
                cut.side
            }
        };
        let inside = Cut::expand(&side, &labels);
        let mut cut = Cut::new(&inside, self.edges.into_iter().map(Into::into));
        cut.crossing.dedup_by(|copy, first| {
            let same = copy.edge() == first.edge();
            first.weight += f64::from(same);
            same
        });
        Ok(Some(cut))
    }
}
