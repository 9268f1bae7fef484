//! Keeps a pipe flowing while the last batch is being used.

use std::io::{self, Read};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

/// Asks for a pipe of 1 MiB in place of 64 KiB, so that its writer waits less often. If the input
/// is no pipe, or the system refuses, nothing changes.
#[cfg(target_os = "linux")]
pub(crate) fn widen(input: impl std::os::fd::AsFd) {
    let _ = rustix::pipe::fcntl_setpipe_size(input, 1 << 20);
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn widen<T>(_: T) {}

/// Fills one buffer on a thread of its own while the other is in use. The thread ends with the
/// input, or at its next buffer once this is dropped.
pub(crate) struct ReadAhead {
    filled: Receiver<io::Result<Vec<u8>>>,
    emptied: SyncSender<Vec<u8>>,
}

impl ReadAhead {
    /// Reads `size` bytes at a time, and fewer only at the end.
    pub(crate) fn new(mut input: impl Read + Send + 'static, size: usize) -> io::Result<Self> {
        let ((deliver, filled), (emptied, spare)) = (sync_channel(1), sync_channel::<Vec<u8>>(2));
        let _ = emptied.send(Vec::new());
        std::thread::Builder::new().name("read ahead".into()).spawn(move || {
            for mut buffer in spare {
                buffer.resize(size, 0);
                let (mut length, mut outcome) = (0, Ok(1));
                while length < size && matches!(outcome, Ok(1..)) {
                    outcome = input.read(&mut buffer[length..]).inspect(|count| length += count);
                }
                buffer.truncate(length);
                if deliver.send(outcome.map(|_| buffer)).is_err() || length < size {
                    break;
                }
            }
        })?;
        Ok(Self { filled, emptied })
    }

    /// Gives back a used buffer for the next one, which is empty at the end.
    pub(crate) fn exchange(&self, used: Vec<u8>) -> io::Result<Vec<u8>> {
        let _ = self.emptied.try_send(used);
        self.filled.recv().unwrap_or(Ok(Vec::new()))
    }
}
