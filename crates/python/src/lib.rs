//! The native half of the Python package `graphsketch`. It translates values and errors, and the
//! engine decides everything. The signatures and docstrings that users see are in `python/`.
#![cfg(feature = "module")]

mod answer;
mod arrow;
mod columns;
mod error;
mod input;
mod monitor;
mod options;
mod questions;
mod session;
mod sketch;
mod table;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::answer::Answer;
    #[pymodule_export]
    use crate::monitor::Monitor;
    #[pymodule_export]
    use crate::questions::ask;
    #[pymodule_export]
    use crate::sketch::Sketch;
    #[pymodule_export]
    use crate::table::Table;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
