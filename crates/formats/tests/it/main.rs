//! Tests of the readers and writers through their public interface.

mod choosing;
mod formats;
mod labels;
mod mutation;
#[cfg(feature = "parquet")]
mod parquet;
mod reading;
mod round_trip;
mod rows;
mod shapes;
mod streams;
mod tables;
