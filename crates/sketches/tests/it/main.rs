//! The sketches against exact algorithms that share no code with them.

mod bad_input;
mod connectivity;
mod copies;
mod custom;
mod cuts;
mod driver;
mod estimates;
mod merging;
mod monitor;
mod oracle;
mod saved;
mod streams;
mod weighted;
