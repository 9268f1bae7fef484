//! Parquet. `cargo xtask interop --keep DIR` leaves seeds in DIR.
#![no_main]

use graphsketch_formats::{Format, Reader};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    graphsketch_fuzz::check(Reader::builder().format(Format::Parquet).named_values(true), &[file]);
});
