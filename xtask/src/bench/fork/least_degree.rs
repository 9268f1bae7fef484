// The least degree, as a guess at the minimum cut.

use graphsketch::sketches::driver::Threads;
use graphsketch::sketches::{CustomSketch, VertexSketch, saved};
use graphsketch::workloads::Workload;
use graphsketch::{Feed, Update, Vertex};

#[derive(Clone)]
struct Degrees;

impl VertexSketch for Degrees {
    type Update = Update;
    /// The change in a vertex's degree.
    type Entry = i32;
    type State = i64;

    fn route(&self, update: &Update, mut send: impl FnMut(Vertex, i32)) {
        if update.u != update.v {
            send(update.u, update.op.sign() as i32);
            send(update.v, update.op.sign() as i32);
        }
    }

    fn apply(&self, _: Vertex, degree: &mut i64, batch: &[i32]) {
        *degree += batch.iter().map(|&change| i64::from(change)).sum::<i64>();
    }

    fn add(&self, _: Vertex, degree: &mut i64, other: &i64) {
        *degree += other;
    }
}

/// The answer for a stream, and the bytes of its saved sketch.
pub(crate) fn run(workload: &Workload, seed: u64) -> anyhow::Result<(f64, usize)> {
    // Only sketches with the same name and settings merge. A random one takes the seed too.
    let settings = [("seed", seed.to_string())];
    let empty = || CustomSketch::new("degrees", &settings, Degrees, Threads::default());

    let (mut sketch, mut file) = (empty()?, Vec::new());
    sketch.feed_from(workload.updates())?;
    sketch.save(&mut file, b"")?;

    // Loading is merging into the empty sketch. More shards are added in the same way.
    let mut loaded = empty()?;
    loaded.merge_saved(saved::Reader::open(file.as_slice())?)?;

    // A vertex that no update names has no state.
    let (mut least, mut named) = (i64::MAX, 0);
    let take = |degree: i64| {
        (least, named) = (least.min(degree), named + 1);
        Ok(())
    };
    loaded.parts().1.each(|_, &degree| [degree], take)?;
    Ok((if named < workload.vertex_count() { 0.0 } else { least as f64 }, file.len()))
}
