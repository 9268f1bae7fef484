//! The crate's tests, in one binary.

mod answers;
mod estimates;
mod faults;
mod oracle;
mod passes;
mod streams;
