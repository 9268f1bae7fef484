//! How often the interval for the triangles holds, on the hard case and on public graphs.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use graphsketch::formats::{Input, Reader};
use graphsketch::triangles::Triangles;
use graphsketch::{Feed, Update};
use rayon::prelude::*;

use crate::row;
use crate::table::Table;

const RATES: [f64; 3] = [0.5, 0.1, 0.02];
const SEEDS: u64 = 200;
/// At δ = 0.05, that many seeds miss more often than this with probability below 2 in 10,000.
const MOST_MISSES: usize = 22;

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// A folder of graphs with a truth.tsv, whose plain rows are measured too
    #[arg(long, value_name = "DIR")]
    graphs: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let mut graphs = vec![
        ("One edge under 20,000 triangles".to_owned(), books(1, 20_000)),
        ("30 edges under 1,000 each".to_owned(), books(30, 1000)),
        ("150 edges under 200 each".to_owned(), books(150, 200)),
    ];
    graphs.extend(args.graphs.as_deref().map(public).transpose()?.into_iter().flatten());
    let columns = RATES.map(|rate| format!("Held at {rate}"));
    let mut table = Table::new(row!["Graph", "Triangles"].into_iter().chain(columns));
    let mut worst = 0;
    for (name, stream) in graphs {
        let truth = exact(&stream) as f64;
        let mut cells = row![name, truth];
        for rate in RATES {
            let holds = |seed| -> Result<bool> {
                let mut graph = Triangles::builder().seed(seed).sample_rate(rate).build()?;
                graph.feed(&stream)?;
                let count = graph.count()?;
                Ok((count.low..=count.high).contains(&truth))
            };
            let outcomes = (0..SEEDS).into_par_iter().map(holds).collect::<Result<Vec<_>>>()?;
            let misses = outcomes.iter().filter(|&&held| !held).count();
            worst = worst.max(misses);
            cells.push((SEEDS as usize - misses).to_string());
        }
        table.push(cells);
    }
    table.print(&format!("Intervals that hold the triangles, of {SEEDS}, by sample rate"));
    ensure!(worst <= MOST_MISSES, "an interval missed {worst} times");
    Ok(())
}

/// `count` edges, each with `pages` triangles on it and no other.
fn books(count: u32, pages: u32) -> Vec<Update> {
    let book = |first: u32| {
        let sides =
            (2..pages + 2).flat_map(move |page| [0, 1].map(|end| (first + end, first + page)));
        sides.chain([(first, first + 1)])
    };
    (0..count).flat_map(|index| book(index * (pages + 2))).map(Update::from).collect()
}

fn public(folder: &Path) -> Result<Vec<(String, Vec<Update>)>> {
    let truth = fs::read_to_string(folder.join("truth.tsv")).context("cannot read truth.tsv")?;
    let read = |name: &str| {
        let (mut reader, mut stream) =
            (Reader::builder().open([Input::path(folder.join(name))])?, Vec::new());
        while let Some(batch) = reader.next_batch()? {
            stream.extend_from_slice(batch.updates());
        }
        Ok((name.to_owned(), stream))
    };
    // A plain row has a file, no flags, and the whole graph as its view.
    truth.lines().filter_map(|line| line.split_once("\t\tgraph\t")).map(|row| read(row.0)).collect()
}

/// By intersecting sets of higher neighbours, which shares nothing with the counter.
fn exact(stream: &[Update]) -> usize {
    let mut counts = BTreeMap::<_, i64>::new();
    stream.iter().for_each(|it| *counts.entry(it.edge()).or_default() += it.op.sign());
    let mut higher = BTreeMap::<_, BTreeSet<_>>::new();
    for (edge, _) in counts.iter().filter(|&(edge, &count)| count > 0 && edge.u < edge.v) {
        higher.entry(edge.u).or_default().insert(edge.v);
    }
    let closing = |own: &BTreeSet<_>| {
        own.iter()
            .filter_map(|next| higher.get(next))
            .map(|it| it.intersection(own).count())
            .sum::<usize>()
    };
    higher.values().map(closing).sum()
}
