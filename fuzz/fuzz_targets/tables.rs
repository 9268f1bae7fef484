//! Whatever is detected from the content: edge lists, CSV, printed tables and JSON lines.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((file, builder, _)) = graphsketch_fuzz::split(data) {
        // A form feed parts two files, since a header may serve the file after it.
        let files: Vec<_> = file.splitn(2, |&byte| byte == 0x0c).collect();
        graphsketch_fuzz::check(builder, &files);
    }
});
