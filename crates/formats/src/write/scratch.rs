//! A temporary file, whose errors say that they are not the output's.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// Has no name, so the system removes it however the process ends.
#[derive(Debug)]
pub(super) struct Scratch(File);

impl Scratch {
    pub(super) fn new() -> io::Result<Self> {
        tempfile::tempfile().map(Self).map_err(located)
    }

    /// Fills `bytes` with those from `offset` on.
    pub(super) fn read_at(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        let mut file = &self.0;
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(bytes)).map_err(located)
    }

    /// Sends all that was written to `out`.
    pub(super) fn copy_to(mut self, out: &mut impl Write) -> io::Result<()> {
        self.0.rewind().map_err(located)?;
        io::copy(&mut self.0, out)?;
        out.flush()
    }
}

impl Write for Scratch {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(located)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn located(error: io::Error) -> io::Error {
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    let cause = format!(
        "its temporary file in {} failed: {error}; set {variable} to another folder",
        std::env::temp_dir().display()
    );
    io::Error::new(error.kind(), cause)
}
