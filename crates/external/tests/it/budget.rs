//! What is allocated stays within the budget, queries included.
//!
//! The allocator counts for the whole process, so each case runs alone in a child.

use std::alloc::{GlobalAlloc, Layout, System};
use std::process::Command;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64};

use graphsketch_external::{Disk, Error as DiskError, Purpose};
use graphsketch_model::{ByteSize, Feed, Update};
use graphsketch_sketches::question::Question;
use graphsketch_sketches::{
    Bipartiteness, Builder, Connectivity, DensestSubgraph, Error, GraphSketch, Method, MinimumCut,
    MinimumSpanningForest, Skeleton, WeightedSparsifier,
};

use crate::devices::assert_spilled;
use crate::streams::{plain, weighted};

struct Counting;

static COUNTING: AtomicBool = AtomicBool::new(false);
static LIVE: AtomicI64 = AtomicI64::new(0);
static PEAK: AtomicI64 = AtomicI64::new(0);

fn count(bytes: i64) {
    if COUNTING.load(Relaxed) {
        PEAK.fetch_max(LIVE.fetch_add(bytes, Relaxed) + bytes, Relaxed);
    }
}

#[allow(unsafe_code)]
// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as i64);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as i64));
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as i64 - layout.size() as i64);
        // SAFETY: the caller's promise.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Runs the calling test in a child, unless this is the child.
fn is_alone() -> bool {
    const CHILD: &str = "GRAPHSKETCH_COUNT_ALLOCATIONS";
    if std::env::var_os(CHILD).is_some() {
        return true;
    }
    let test = std::thread::current().name().unwrap().to_owned();
    let mut child = Command::new(std::env::current_exe().unwrap());
    let output = child.args(["--exact", &test, "--nocapture"]).env(CHILD, "1").output().unwrap();
    let [said, errors] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success() && said.contains("1 passed"), "{said}{errors}");
    print!("{errors}");
    false
}

/// Feeds and asks within so many KiB, whether or not that succeeds.
#[track_caller]
fn within<Q: Question<L>, const L: usize, A>(
    kibibytes: u64,
    builder: Builder<Q, L>,
    updates: &[<GraphSketch<Q, L> as Feed>::Update],
    ask: impl Fn(&Disk, &mut GraphSketch<Q, L>) -> Result<A, Error>,
) -> Result<Disk, Error> {
    // The thread pool is the process's, and starts on first use.
    rayon::broadcast(|_| ());
    [&LIVE, &PEAK].into_iter().for_each(|counter| counter.store(0, Relaxed));
    COUNTING.store(true, Relaxed);
    let disk = Disk::builder().memory(ByteSize::new(kibibytes << 10)).build().unwrap();
    let mut sketch = builder.build_on(disk.clone()).unwrap();
    let outcome = sketch.feed(updates).and_then(|()| ask(&disk, &mut sketch));
    COUNTING.store(false, Relaxed);
    let peak = PEAK.load(Relaxed) as u64 >> 10;
    eprintln!("{}: {peak} of {kibibytes} KiB", Q::NAME);
    // A state's size is known only once it exists, so one that is refused has been allocated.
    let refusal = outcome.as_ref().err().and_then(DiskError::within);
    let oversized = matches!(refusal, Some(DiskError::Memory { purpose: Purpose::State, .. }));
    assert!(peak <= kibibytes || oversized, "{}: {peak} KiB in a budget of {kibibytes}", Q::NAME);
    outcome.map(|_| disk)
}

fn labels(disk: &Disk, graph: &mut Connectivity) -> Result<usize, Error> {
    Ok(disk.components(graph)?.iter()?.count())
}

#[test]
fn the_disk_s_own_questions_keep_to_the_budget() {
    if !is_alone() {
        return;
    }
    let spilled = |disk: Result<Disk, Error>| assert_spilled(&disk.unwrap());
    let sketched = || Connectivity::builder().method(Method::Sketch);
    spilled(within(48, Connectivity::builder(), &plain(15_000, 20_000, 1), labels));
    spilled(within(300, sketched(), &plain(1500, 9000, 1), labels));
    spilled(within(2048, sketched(), &plain(4000, 100_000, 1), labels));
    let hub = |index: u32| Update::insert(5, 6 + index % 100_000 * 20_000);
    spilled(within(
        1024,
        Connectivity::builder(),
        &(0..200_000).map(hub).collect::<Vec<_>>(),
        labels,
    ));
    let layered = MinimumSpanningForest::builder().method(Method::Sketch).epsilon(0.3);
    spilled(within(500, layered, &weighted(30, 120, 1), Disk::minimum_spanning_forest));
}

/// Raises the budget to what the errors ask for, and checks the first that is accepted.
#[track_caller]
fn within_least<Q: Question<L>, const L: usize, A>(
    builder: Builder<Q, L>,
    updates: &[<GraphSketch<Q, L> as Feed>::Update],
    ask: impl Fn(&mut GraphSketch<Q, L>) -> Result<A, Error>,
) {
    let mut kibibytes = 64;
    while let Err(error) = within(kibibytes, builder.clone(), updates, |_, sketch| ask(sketch)) {
        match DiskError::within(&error) {
            Some(DiskError::Memory { needed, .. }) => kibibytes = needed.bytes() >> 10,
            _ => panic!("{error}"),
        }
    }
}

#[test]
fn the_claims_of_the_sketches_own_questions_are_upper_bounds() {
    if !is_alone() {
        return;
    }
    let [path, dense] = [(20_000, 21_000), (300, 12_000)].map(|(n, m)| plain(n, m, 1));
    let heavy: Vec<_> = dense.iter().map(|update| update.weighted(1.0)).collect();
    let cycle: Vec<_> = (0..1500).map(|v| Update::insert(v, (v + 1) % 1500)).collect();
    let clique: Vec<_> = (0..150).flat_map(|u| (0..u).map(move |v| Update::insert(u, v))).collect();
    within_least(Connectivity::builder(), &path, |it| it.forest());
    within_least(Bipartiteness::builder(), &path, |it| it.bipartition());
    within_least(MinimumSpanningForest::builder(), &weighted(5000, 16_500, 1), |it| it.forest());
    for method in [Method::Hybrid, Method::Sketch] {
        macro_rules! sized {
            ($builder:expr) => {
                $builder.method(method).expected_vertices(300)
            };
        }
        within_least(sized!(Connectivity::builder()), &dense, |it| it.components());
        within_least(sized!(Skeleton::builder().k(3)), &cycle, |it| it.edge_connectivity());
        within_least(sized!(Skeleton::builder().k(9)), &clique, |it| it.edge_connectivity());
        within_least(sized!(MinimumCut::builder().epsilon(0.9)), &clique, |it| it.minimum_cut());
        within_least(sized!(DensestSubgraph::builder().epsilon(0.9)), &dense, |it| it.densest());
        within_least(sized!(WeightedSparsifier::builder().epsilon(0.9)), &heavy, |it| {
            it.sparsify().map(|sparse| sparse.cut_values(&[(0, 1)]))
        });
    }
}

#[test]
fn a_named_budget_is_enough_and_two_thirds_of_it_is_not() {
    use crate::reduce::{halves, stream, torus};

    if !is_alone() {
        return;
    }
    let needed = |outcome: Result<Disk, Error>| match DiskError::within(&outcome.unwrap_err()) {
        Some(DiskError::Memory { needed, .. }) => needed.bytes() >> 10,
        other => panic!("{other:?}"),
    };
    for side in [40, 110] {
        let updates = stream(&torus(side));
        let cut = |kibibytes| within(kibibytes, MinimumCut::builder(), &updates, Disk::minimum_cut);
        let named = needed(cut(96));
        cut(named).unwrap();
        needed(cut(named * 2 / 3));
    }
    let updates = stream(&halves(6000, 7, 2, 1));
    within(96, MinimumCut::builder(), &updates, Disk::minimum_cut).unwrap();
    within(256, Skeleton::builder().k(3), &updates, Disk::edge_connectivity).unwrap();
    within(96, DensestSubgraph::builder(), &updates, Disk::densest).unwrap();
}
