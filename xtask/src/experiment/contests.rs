//! The algorithms that are played, each with its own hard family. Add yours to [`CONTESTS`].

use graphsketch::ByteSize;
use graphsketch::insert_only::TwoHopPairs;
use graphsketch::lower_bounds::{Family, Protocol, ProtocolError, Report};
use graphsketch::sublinear::{ConnectivityTester, MstWeight};

pub(super) type Played = Result<Report, ProtocolError>;

pub(super) struct Contest {
    /// Names the plots' files.
    pub(super) name: &'static str,
    pub(super) algorithm: &'static str,
    pub(super) instances: &'static str,
    pub(super) family: fn(size: u32) -> Family,
    pub(super) sizes: [u32; 4],
    /// Plays with a budget that is too small at step 0, and rises with each step.
    pub(super) play: fn(&Protocol, vertices: u32, step: i32) -> Played,
}

/// The bits in a hyperedge. The cycles that give the answer away then have 2t vertices.
const T: u32 = 2;

pub(super) const CONTESTS: [Contest; 3] = [
    Contest {
        name: "connectivity",
        algorithm: "Connectivity tester",
        instances: "bhh-connectivity, t = 2",
        family: |size| Family::BhhConnectivity { size, t: T },
        sizes: [1 << 7, 1 << 9, 1 << 11, 1 << 13],
        play: connectivity,
    },
    Contest {
        name: "mst",
        algorithm: "MST estimator",
        instances: "bhh-mst, t = 2, W = 2",
        family: |size| Family::BhhMst { size, t: T, max_weight: 2 },
        sizes: [1 << 9, 1 << 10, 1 << 11, 1 << 12],
        play: mst,
    },
    Contest {
        name: "p2",
        algorithm: "P2 estimator",
        instances: "p2-disjointness",
        family: |size| Family::P2Disjointness { size, connected: false },
        sizes: [90, 180, 360, 720],
        play: p2,
    },
];

/// The rate at which about `cycles` of the short cycles are sampled whole.
fn rate(vertices: u32, cycles: f64) -> f64 {
    (cycles * f64::from(4 * T) / f64::from(vertices)).powf(f64::from(2 * T).recip()).min(1.0)
}

fn connectivity(protocol: &Protocol, vertices: u32, step: i32) -> Played {
    let rate = rate(vertices, 0.03 * 1.6f64.powi(step));
    protocol.run(
        |n, seed| {
            Ok(ConnectivityTester::builder().vertices(n).sample_rate(rate).seed(seed).build()?)
        },
        |tester, _| Ok(tester.verdict()?.accepts()),
    )
}

fn mst(protocol: &Protocol, vertices: u32, step: i32) -> Played {
    let builder = MstWeight::builder().max_weight(2);
    let builder = builder.sample_rate(rate(vertices, 4.0 * 1.4f64.powi(step)));
    protocol.run(
        |n, seed| Ok(builder.clone().vertices(n).seed(seed).build()?),
        |estimator, _| Ok(estimator.estimate()?.value),
    )
}

fn p2(protocol: &Protocol, vertices: u32, step: i32) -> Played {
    let memory = ByteSize::new((20.0 * f64::from(vertices) * 1.5f64.powi(step)) as u64);
    let builder = TwoHopPairs::builder().deletions(false).memory(memory);
    protocol.run(
        |n, seed| Ok(builder.clone().vertices(n).seed(seed).build()?),
        |estimator, _| Ok(estimator.estimate().value),
    )
}
