//! A socket that never fails, as timely sees it.
//!
//! timely's network threads panic on any error, and wait for ever on a silent peer. A [`Link`]
//! wraps their bytes in encrypted frames, so that signs of life and a last word fit between them.
//! After a failure it records the cause, swallows what timely writes, and gives timely's reader a
//! regular end of stream. For that to be possible it hands over only whole messages.
//!
//! A frame's header is sealed apart from its payload. Otherwise a changed length would be noticed
//! only after that many bytes, which an idle peer takes minutes to send.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use graphsketch_primitives::parallel::lock;
use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::networking::MessageHeader;

use super::Member;
use super::cipher::{Cipher, MAX_MESSAGE, TAG_BYTES};
use crate::Error;
use crate::error::printable;
use crate::health::{Health, TICK, spawn};
use crate::message::{self, FrameHeader, FrameKind, LastWord};

const SEALED_HEADER: usize = FrameHeader::BYTES + TAG_BYTES;
/// What is handed to the socket at once: several frames, which still fit the second-level cache.
const MAX_WRITE: usize = 4 * MAX_MESSAGE;

/// How long a failed rank keeps reading. Closing a socket with unread bytes resets it, and the
/// last word might be lost.
const LINGER: Duration = Duration::from_secs(1);

/// The header of an empty message, with which timely ends a stream.
const END: MessageHeader =
    MessageHeader { channel: 0, source: 0, target_lower: 0, target_upper: 0, length: 0, seqno: 0 };

/// One handle to the connection with a peer. timely reads from one and writes to another.
pub(crate) struct Link {
    line: Arc<Line>,
    inbox: Inbox,
}

struct Line {
    socket: TcpStream,
    peer: usize,
    timeout: Duration,
    health: Arc<Health>,
    cipher: Cipher,
    /// Held for a whole frame.
    outbox: Mutex<Outbox>,
}

#[derive(Default)]
struct Outbox {
    /// Whether a write has failed, or the stream has ended.
    closed: bool,
    /// The messages that the cipher has sealed.
    sent: u64,
    sealed: Vec<u8>,
}

/// `bytes[taken..whole]` are whole messages, and `bytes[whole..filled]` the start of the next.
#[derive(Default)]
struct Inbox {
    /// The messages that the cipher has opened.
    received: u64,
    sealed: Vec<u8>,
    bytes: Vec<u8>,
    taken: usize,
    whole: usize,
    filled: usize,
    /// Whether the whole messages include [`END`].
    ended: bool,
    /// When the reader first saw that the job has failed.
    failed_at: Option<Instant>,
}

impl Link {
    /// The link, and the thread that sends its pulse until the job is over.
    pub(super) fn open(
        socket: TcpStream,
        cipher: Cipher,
        member: &Member,
        peer: usize,
        health: &Arc<Health>,
    ) -> Result<(Self, JoinHandle<()>), Error> {
        let (rank, timeout, health) = (member.rank, member.timeout, Arc::clone(health));
        (socket.set_read_timeout(Some(TICK)).and(socket.set_write_timeout(Some(timeout))))
            .map_err(|cause| Error::Lost { rank: peer, cause: cause.to_string() })?;
        let line =
            Arc::new(Line { socket, peer, timeout, health, cipher, outbox: Mutex::default() });
        let link = Self { line: Arc::clone(&line), inbox: Inbox::default() };
        Ok((link, spawn("pulse", move || line.pulse(rank))?))
    }
}

impl Line {
    fn pulse(&self, own_rank: usize) {
        while !self.health.ends_within(TICK) {
            self.send(FrameKind::Pulse, &[]);
        }
        let (rank, reason) = match self.health.failure() {
            None => return,
            Some(Error::Stopped { rank, reason }) => (*rank, reason.clone()),
            Some(error) => (own_rank, error.to_string()),
        };
        let last_word = LastWord { rank: rank as u16, reason: printable(reason.as_bytes()) };
        self.send(FrameKind::LastWord, &message::encode(&last_word));
    }

    /// Writes a frame, or several for a long payload. An error is left to the reader to report: it
    /// may yet find a last word, and otherwise the peer, which hears no more pulses, will soon hang
    /// up.
    fn send(&self, kind: FrameKind, payload: &[u8]) {
        let Outbox { closed: closed @ false, sent, sealed } = &mut *lock(&self.outbox) else {
            return;
        };
        let frames = payload.len().div_ceil(MAX_MESSAGE).max(1);
        let length = payload.len() + frames * (SEALED_HEADER + TAG_BYTES);
        sealed.resize(sealed.len().max(length), 0);
        let mut free = sealed.as_mut_slice();
        for part in payload.chunks(MAX_MESSAGE).chain(payload.is_empty().then_some(payload)) {
            let header = FrameHeader { kind, length: part.len() as u16 };
            free = self.cipher.seal(sent, &message::encode(&header), free);
            free = self.cipher.seal(sent, part, free);
        }
        match (&self.socket).write_all(&sealed[..length]) {
            Ok(()) => self.health.count_sent(length),
            Err(_) => *closed = true,
        }
    }

    fn lost(&self, cause: impl ToString) -> Error {
        Error::Lost { rank: self.peer, cause: cause.to_string() }
    }

    /// Fills `buffer`. Silence is counted in ticks, so being suspended is no cause to blame a peer.
    fn read(&self, mut buffer: &mut [u8], failed_at: &mut Option<Instant>) -> Result<(), Error> {
        let mut silence = Duration::ZERO;
        while !buffer.is_empty() {
            if let Some(failure) = self.health.failure()
                && failed_at.get_or_insert_with(Instant::now).elapsed() > LINGER
            {
                return Err(failure.clone());
            }
            match (&self.socket).read(buffer).map_err(|error| (error.kind(), error)) {
                Ok(0) | Err((ErrorKind::ConnectionReset, _)) => {
                    return Err(self.lost("its connection closed"));
                }
                Ok(read) => (buffer, silence) = (&mut buffer[read..], Duration::ZERO),
                Err((ErrorKind::WouldBlock | ErrorKind::TimedOut, _)) => silence += TICK,
                Err((ErrorKind::Interrupted, _)) => {}
                Err((_, error)) => return Err(self.lost(error)),
            }
            if silence >= self.timeout {
                return Err(self.lost(format_args!("it was silent for {} s", silence.as_secs())));
            }
        }
        Ok(())
    }
}

impl Inbox {
    /// Reads one frame, after every whole message has been taken.
    fn receive(&mut self, line: &Line) -> Result<(), Error> {
        if self.taken > 0 {
            self.bytes.copy_within(self.taken..self.filled, 0);
            (self.taken, self.whole, self.filled) = (0, 0, self.filled - self.taken);
        }
        let damaged = Error::damaged(line.peer);
        let header = self.open(line, FrameHeader::BYTES)?;
        let FrameHeader { kind, length } = message::decode(&mut &*header).map_err(&damaged)?;
        let payload = self.open(line, length.into())?;
        match kind {
            FrameKind::Data => self.filled += usize::from(length),
            FrameKind::Pulse => {}
            FrameKind::LastWord => {
                let LastWord { rank, reason } = message::decode(&mut &*payload).map_err(damaged)?;
                return Err(Error::stopped(rank.into(), reason.as_bytes()));
            }
        }
        while let Some(header) = MessageHeader::try_read(&self.bytes[self.whole..self.filled])
            && !self.ended
        {
            self.whole += header.required_bytes();
            self.ended = header.length == 0;
        }
        Ok(())
    }

    /// Reads and decrypts so many bytes, to the place after those that are filled.
    fn open(&mut self, line: &Line, length: usize) -> Result<&[u8], Error> {
        let sealed_length = length + TAG_BYTES;
        self.sealed.resize(self.sealed.len().max(sealed_length), 0);
        self.bytes.resize(self.bytes.len().max(self.filled + sealed_length), 0);
        let (sealed, out) = (&mut self.sealed[..sealed_length], &mut self.bytes[self.filled..]);
        line.read(sealed, &mut self.failed_at)?;
        line.cipher.open(&mut self.received, sealed, out).map_err(Error::damaged(line.peer))?;
        Ok(&out[..length])
    }

    /// Replaces the unfinished message by the end of the stream.
    fn break_off(&mut self) -> io::Result<()> {
        *self = Self { ended: true, ..Self::default() };
        END.write_to(&mut self.bytes)?;
        (self.whole, self.filled) = (self.bytes.len(), self.bytes.len());
        Ok(())
    }
}

impl Read for Link {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let Self { line, inbox } = self;
        while inbox.taken == inbox.whole {
            if inbox.ended {
                // Only pulses can follow. Reading them lets the socket close without a reset.
                while inbox.receive(line).is_ok() {}
                return Ok(0);
            }
            if let Err(error) = inbox.receive(line) {
                line.health.fail(error);
                // This also frees a writer that is blocked on a frozen peer.
                line.socket.shutdown(Shutdown::Both).ok();
                inbox.break_off()?;
            }
        }
        let read = (&inbox.bytes[inbox.taken..inbox.whole]).read(out)?;
        inbox.taken += read;
        Ok(read)
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let frame = &bytes[..bytes.len().min(MAX_WRITE)];
        if self.line.health.failure().is_none() {
            self.line.send(FrameKind::Data, frame);
        }
        Ok(frame.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self { line: Arc::clone(&self.line), inbox: Inbox::default() })
    }

    /// timely asks only for a blocking socket, which this is.
    fn set_nonblocking(&self, _: bool) -> io::Result<()> {
        Ok(())
    }

    /// After a failure the socket stays open for the last word.
    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        if self.line.health.failure().is_none() {
            lock(&self.line.outbox).closed = true;
            self.line.socket.shutdown(how).ok();
        }
        Ok(())
    }
}
