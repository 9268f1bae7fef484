//! The disk against the in-memory driver, against faults, and against its budget.

mod boruvka;
mod budget;
mod decoding;
mod devices;
mod driver;
mod faults;
mod files;
mod questions;
mod reduce;
mod streams;
