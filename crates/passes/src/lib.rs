//! Algorithms that read their input a few times.

pub use graphsketch_model as model;
