//! The questions, each a method of [`Passes`](crate::Passes).

mod components;
mod densest;
mod final_graph;
mod minimum_cut;
mod skeleton;
mod spanning_forest;
mod sparsifier;
mod vertex_skeleton;

pub use components::Components;
pub use densest::DenseSet;
pub use final_graph::EdgeVisitor;
pub use sparsifier::cut_values;
