//! Runs algorithms against their lower-bound instances: success against the size of the message.

mod contests;
mod curve;

use anyhow::{Context, Result};
use graphsketch::ByteSize;
use graphsketch::lower_bounds::Instance;
use rayon::prelude::*;

use self::contests::{CONTESTS, Contest};
pub(crate) use self::curve::exponent;
use self::curve::{Curve, TARGET};
use crate::plot::Plot;
use crate::table::Table;
use crate::{project, row};

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// The instances behind each point, an even number [default: 400, or 20 with --quick]
    #[arg(long, value_name = "N")]
    trials: Option<u32>,
    /// Play the two smallest sizes and leave docs/ alone, to try the experiment out
    #[arg(long)]
    quick: bool,
}

/// How an algorithm did on the instances of one size.
struct Outcome {
    vertices: u32,
    /// The lower bound's growth, in bits.
    growth: f64,
    /// The bytes of Alice's part as a plain list of edges.
    listed: f64,
    curve: Curve,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let trials = args.trials.unwrap_or(if args.quick { 20 } else { 400 });
    let target = format!("{}% success", 100.0 * TARGET);
    let mut table =
        Table::new(["Algorithm", "Vertices", &target, "Exponent", "Lower bound's exponent"]);
    for contest in &CONTESTS {
        let sizes = &contest.sizes[..if args.quick { 2 } else { contest.sizes.len() }];
        let outcomes = sizes.par_iter().map(|&size| play(contest, size, trials));
        let outcomes: Vec<_> = outcomes.collect::<Result<_>>()?;

        let title = format!("{} on {}", contest.algorithm, contest.instances);
        let mut success = Plot::new(&title, "message in bytes", "fraction answered right").log_x();
        let (mut needed, mut bound) = (Vec::new(), Vec::new());
        for Outcome { vertices, growth, curve, .. } in &outcomes {
            success = success.line(&format!("n = {vertices}"), curve.points());
            let bytes = curve.bytes_for_target();
            let bytes = bytes.with_context(|| format!("{title} never rose to {target}"))?;
            needed.push((f64::from(*vertices), bytes));
            bound.push((f64::from(*vertices), *growth));
        }

        let [ours, theirs] = [&needed, &bound].map(|points| format!("{:.2}", exponent(points)));
        let [first, last] = [needed[0], needed[needed.len() - 1]];
        let [least, most] = [first, last].map(|(_, bytes)| ByteSize::new(bytes as u64));
        let (vertices, bytes) =
            (format!("{} to {}", first.0, last.0), format!("{least} to {most}"));
        table.push(row![contest.algorithm, vertices, bytes, ours, theirs]);

        // The theorems name no constant, so only the slope of their line means anything.
        let scale = first.1 / bound[0].1;
        let title = format!("{}: the message for {target}", contest.algorithm);
        let growth = (Plot::new(&title, "vertices, n", "message in bytes").log_x().log_y())
            .line(&format!("measured: exponent {ours}"), needed)
            .bound(
                &format!("lower bound's growth from the first point: exponent {theirs}"),
                bound.iter().map(|&(n, growth)| (n, scale * growth)),
            )
            .bound(
                "Alice's edges, at 8 bytes each",
                outcomes.iter().map(|outcome| (outcome.vertices.into(), outcome.listed)),
            );
        if !args.quick {
            success.save(&project::docs().join(format!("protocol-{}.svg", contest.name)))?;
            growth.save(&project::docs().join(format!("protocol-{}-growth.svg", contest.name)))?;
        }
    }
    table.print(&format!("The message that Bob needs, from {trials} instances a point"));
    Ok(())
}

fn play(contest: &Contest, size: u32, trials: u32) -> Result<Outcome> {
    let family = (contest.family)(size);
    let instance = Instance::builder(family).build()?;
    let curve = Curve::measure(family, trials, |protocol, step| {
        (contest.play)(protocol, instance.vertex_count(), step)
    })?;
    let (growth, listed) = (instance.bound().growth, 8.0 * instance.alice().len() as f64);
    Ok(Outcome { vertices: instance.vertex_count(), growth, listed, curve })
}
