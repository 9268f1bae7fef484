//! The formats that are not tables of edges, plain or compressed.
#![no_main]

use graphsketch_formats::Format::{Adjacency, Hmetis, Matrix, MatrixMarket, Metis, Pajek};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((file, builder, choice)) = graphsketch_fuzz::split(data) {
        let formats = [Adjacency, Matrix, Pajek, Metis, Adjacency, Matrix, Hmetis, MatrixMarket];
        let format = formats[usize::from(choice) % formats.len()];
        // A form feed parts two Pajek files, since those are joined by name.
        let files = file.splitn(if format == Pajek { 2 } else { 1 }, |&byte| byte == 0x0c);
        graphsketch_fuzz::check(builder.format(format), &files.collect::<Vec<_>>());
    }
});
