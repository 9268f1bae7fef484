//! Questions whose last step needs the graph in memory: shrink it on disk until that step fits.
//!
//! Bender et al., Theorems 6.1 to 6.4, decode a sparse graph and finish with algorithms for external
//! memory. Here a graph that does not fit is first contracted or peeled, in rounds of a few scans
//! and sorts each, and a fast exact algorithm takes what is left.

mod contraction;
mod cut;
mod graph;
mod peeling;
mod questions;
