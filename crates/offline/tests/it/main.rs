//! Each algorithm against brute force, a textbook algorithm or petgraph, on seeded graphs.

mod chains;
mod cuts;
mod distances;
mod extremes;
mod graphs;
mod memory;
mod oracles;
mod subgraphs;
mod union_find;
