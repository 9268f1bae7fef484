//! The workload of Bender et al., Theorem 5.2, as a vertex sketch on the disk.

use anyhow::{Result, ensure};
use graphsketch::lower_bounds::MatrixVector;
use graphsketch::sketches::VertexSketch;
use graphsketch::sketches::driver::Backend;
use graphsketch::{ByteSize, Vertex};

use super::transfers::disk;
use crate::bench::Options;
use crate::row;
use crate::table::Table;

const ROWS: u32 = 64;
/// An edge and a row's sum both take this much.
const ATOM_BYTES: u64 = 8;

/// A vertex's rows of the product.
#[derive(Clone)]
struct Product;

impl VertexSketch for Product {
    type Update = (Vertex, [u16; 2]);
    /// A row, and what to add to it.
    type Entry = [u16; 2];
    type State = Vec<u64>;

    fn route(&self, &(vertex, entry): &Self::Update, mut send: impl FnMut(Vertex, [u16; 2])) {
        send(vertex, entry);
    }

    fn apply(&self, _: Vertex, sums: &mut Vec<u64>, batch: &[[u16; 2]]) {
        sums.resize(ROWS as usize, 0);
        batch.iter().for_each(|&[row, term]| sums[usize::from(row)] += u64::from(term));
    }

    fn add(&self, _: Vertex, sums: &mut Vec<u64>, other: &Vec<u64>) {
        sums.resize(ROWS as usize, 0);
        sums.iter_mut().zip(other).for_each(|(sum, term)| *sum += term);
    }

    fn bytes(&self, sums: &Vec<u64>) -> usize {
        size_of_val(sums) + size_of_val(sums.as_slice())
    }
}

/// The transfers that multiply, if the product is right.
fn multiply(workload: &MatrixVector, memory: u64, block: u64) -> Result<u64> {
    let disk = disk(memory, block)?;
    let mut driver = disk.clone().drive(Product)?;
    let mut columns = workload.entries().map(|entry| {
        (entry.vertex, [entry.row as u16, u16::from(entry.coefficient) * u16::from(entry.element)])
    });
    while let batch @ [_, ..] = columns.by_ref().take(1 << 16).collect::<Vec<_>>().as_slice() {
        driver.feed(batch)?;
    }
    driver.claim(0)?;
    let transfers = disk.usage().transfers();

    let mut product = vec![0; (workload.vertex_count() * ROWS) as usize];
    driver.each(
        |vertex, sums| [(vertex, sums.clone())],
        |(vertex, sums)| {
            product[(vertex * ROWS) as usize..][..sums.len()].copy_from_slice(&sums);
            Ok(())
        },
    )?;
    ensure!(product == workload.product(), "the product is wrong");
    Ok(transfers)
}

pub(super) fn run(options: &Options) -> Result<()> {
    let mut table = Table::new(["Updates", "Memory", "Block", "Transfers", "Lower bound", "Ratio"]);
    for (updates, memory, block) in [
        (300_000, 256 << 10, 2048),
        (1_000_000, 256 << 10, 2048),
        (3_000_000, 256 << 10, 2048),
        (1_000_000, 64 << 10, 512),
        (1_000_000, 1024 << 10, 8192),
    ] {
        let updates = if options.quick { updates / 20 } else { updates };
        let workload = MatrixVector::builder().vertices(8192).updates(updates).rows(ROWS);
        let workload = workload.seed(1).build()?;
        let transfers = multiply(&workload, memory, block)?;
        let bound =
            workload.transfer_bound(ROWS.into(), memory / ATOM_BYTES, block / ATOM_BYTES)?;
        let [memory, block] = [memory, block].map(ByteSize::new);
        let ratio = format!("{:.1}", transfers as f64 / bound);
        table.push(row![updates, memory, block, transfers, format!("{bound:.0}"), ratio]);
    }
    table.print("Sparse matrix times vector, against Theorem 5.2");
    Ok(())
}
