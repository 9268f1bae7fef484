//! The engine as a program uses it.

mod answers;
mod running;
mod sketches;
mod streams;
