//! Checks the estimators and testers against exact answers, and their promises over many seeds.

mod estimates;
mod graphs;
mod oracle;
#[cfg(feature = "serde")]
mod serialised;
mod shards;
mod short_streams;
mod testers;
mod tiny;
