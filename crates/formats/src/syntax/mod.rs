//! The text formats: telling them apart, and reading each one's header.

mod adjacency;
mod detect;
mod dimacs;
mod hmetis;
mod konect;
mod matrix;
mod matrix_market;
mod metis;
mod pajek;
mod parser;
mod sequence;

pub(crate) use self::detect::open;
pub(crate) use self::parser::Parser;
