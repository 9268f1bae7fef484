//! Tests of the readers and writers through their public interface.

mod formats;
mod labels;
mod mutation;
mod reading;
mod round_trip;
mod streams;
mod tables;
