//! Challenge and response, both ways.
//!
//! Each side sends a greeting with a fresh nonce. The caller then sends its card, with a MAC of
//! its role, both nonces and the card. Only if that is right does the listener answer in kind, so
//! a stranger who calls learns nothing that depends on the token.
//!
//! This form is the same in every release, so that two releases can name their difference. The
//! [keys](super::cipher) are agreed afterwards.

use std::io::{self, Read, Write};
use std::net::TcpStream;

use graphsketch_model::wire::Wire;
use ring::rand::{SecureRandom, SystemRandom};

use super::Member;
use crate::Error;
use crate::error::printable;
use crate::token::Proof;

const GREETING: [u8; 16] = *b"graphsketch mesh";
/// The number after the release's changes with what follows the handshake.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), " (protocol 2)");
const CALLER: u8 = 0;
const LISTENER: u8 = 1;
const CARD_BYTES: usize = 44;

type Nonce = [u8; 32];

/// Why a connection did not become a link.
pub(super) enum Rejection {
    /// It broke, or the other side is no graphsketch.
    Stranger(io::Error),
    /// The other side, which claims this rank, has another token.
    Token(usize),
    /// The other side has the token, so it was meant for this job, and the job cannot run.
    Fatal(Error),
}

impl From<io::Error> for Rejection {
    fn from(error: io::Error) -> Self {
        Self::Stranger(error)
    }
}

/// What one side says of itself. Every release must keep this form, to name the difference.
struct Card {
    version: [u8; 32],
    ranks: usize,
    from: usize,
    to: usize,
}

impl Card {
    fn new(member: &Member, to: usize) -> Self {
        let mut version = [b' '; 32];
        version.iter_mut().zip(VERSION.bytes()).for_each(|(place, byte)| *place = byte);
        Self { version, ranks: member.hosts.addresses().len(), from: member.rank, to }
    }

    /// Checks the other side's card against this one.
    fn admit(&self, other: &Self) -> Result<(), Rejection> {
        let version = |card: &Self| printable(card.version.trim_ascii());
        let (setting, values) = if self.version != other.version {
            ("version", [self, other].map(version))
        } else if self.ranks != other.ranks {
            ("the number of hosts", [self, other].map(|card| card.ranks.to_string()))
        } else if (self.from, self.to) != (other.to, other.from) {
            let order = |card: &Self| format!("rank {} at the other's address", card.to);
            ("the order of hosts", [self, other].map(order))
        } else {
            return Ok(());
        };
        let ranks = [self.from, other.from];
        Err(Rejection::Fatal(Error::Mismatch { setting: setting.into(), ranks, values }))
    }
}

struct Handshake<'a> {
    socket: &'a TcpStream,
    member: &'a Member,
    role: u8,
    /// By role.
    nonces: [Nonce; 2],
}

impl<'a> Handshake<'a> {
    fn greet(mut socket: &'a TcpStream, member: &'a Member, role: u8) -> Result<Self, Rejection> {
        let mut nonces = [Nonce::default(); 2];
        let own = &mut nonces[usize::from(role)];
        let refused = |_| Rejection::Fatal(Error::system("the system gave no random bytes"));
        SystemRandom::new().fill(own).map_err(refused)?;
        socket.set_nonblocking(false)?;
        socket.set_nodelay(true)?;
        socket.set_read_timeout(Some(member.timeout))?;
        socket.write_all(&[&GREETING[..], own].concat())?;
        if read(socket)? != GREETING {
            return Err(io::Error::other("another program answers there").into());
        }
        nonces[usize::from(1 - role)] = read(socket)?;
        Ok(Self { socket, member, role, nonces })
    }

    fn transcript(&self, role: u8, card: &[u8]) -> Vec<u8> {
        [&GREETING[..], &[role], self.nonces.as_flattened(), card].concat()
    }

    fn show(&mut self, card: &Card) -> io::Result<()> {
        let mut bytes = card.version.to_vec();
        [card.ranks, card.from, card.to].map(|number| number as u32).write(&mut bytes);
        bytes.extend(self.member.token.prove(&self.transcript(self.role, &bytes)));
        self.socket.write_all(&bytes)
    }

    fn inspect(&self) -> Result<Card, Rejection> {
        let (bytes, proof): ([u8; CARD_BYTES], Proof) = (read(self.socket)?, read(self.socket)?);
        let (version, numbers) =
            <([u8; 32], [u32; 3])>::from_bytes(&bytes).map_err(io::Error::other)?;
        let [ranks, from, to] = numbers.map(|number| number as usize);
        if self.member.token.accepts(&self.transcript(1 - self.role, &bytes), &proof) {
            Ok(Card { version, ranks, from, to })
        } else {
            Err(Rejection::Token(from))
        }
    }
}

/// Takes the caller's part towards `peer`.
pub(super) fn call(socket: &TcpStream, member: &Member, peer: usize) -> Result<(), Rejection> {
    let mut handshake = Handshake::greet(socket, member, CALLER)?;
    let card = Card::new(member, peer);
    handshake.show(&card)?;
    card.admit(&handshake.inspect()?)
}

/// Takes the listener's part, and returns the caller's rank.
pub(super) fn answer(mut socket: &TcpStream, member: &Member) -> Result<usize, Rejection> {
    let mut handshake = Handshake::greet(socket, member, LISTENER)?;
    let theirs = handshake.inspect().inspect_err(|rejection| {
        // A blank card tells an honest caller why, and nobody anything else.
        if let Rejection::Token(_) = rejection {
            socket.write_all(&[0; CARD_BYTES + size_of::<Proof>()]).ok();
        }
    })?;
    let card = Card::new(member, theirs.from);
    handshake.show(&card)?;
    card.admit(&theirs).map(|()| theirs.from)
}

fn read<const N: usize>(mut socket: &TcpStream) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    socket.read_exact(&mut bytes).map(|()| bytes)
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;
    use std::thread;
    use std::time::Duration;

    use super::*;
    use crate::{Hosts, Token};

    fn member(rank: usize) -> Member {
        let hosts = Hosts::new(["a.example.org:1", "b.example.org:1"]).unwrap();
        let token = Token::new("sixteen bytes or more").unwrap();
        Member { hosts, rank, token, timeout: Duration::from_secs(60) }
    }

    /// What rank 0 makes of a caller that greets as usual and then does this.
    fn answered(caller: impl FnOnce(Handshake<'_>) + Send) -> Result<usize, Rejection> {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let socket = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        thread::scope(|scope| {
            scope.spawn(|| caller(Handshake::greet(&socket, &member(1), CALLER).ok().unwrap()));
            answer(&listener.accept().unwrap().0, &member(0))
        })
    }

    #[test]
    fn a_proof_holds_for_one_challenge_and_one_role() {
        let card = Card::new(&member(1), 0);
        assert!(matches!(answered(|mut caller| caller.show(&card).unwrap()), Ok(1)));
        let stale = answered(|mut caller| {
            caller.nonces[usize::from(LISTENER)] = Nonce::default();
            caller.show(&card).unwrap();
        });
        assert!(matches!(stale, Err(Rejection::Token(1))));
        let reversed =
            answered(|caller| Handshake { role: LISTENER, ..caller }.show(&card).unwrap());
        assert!(matches!(reversed, Err(Rejection::Token(1))));
    }

    #[test]
    fn another_version_is_named() {
        let mut card = Card::new(&member(1), 0);
        card.version[..8].copy_from_slice(b"99.88.77");
        let Err(Rejection::Fatal(error)) = answered(|mut caller| caller.show(&card).unwrap())
        else {
            panic!("the version was not refused");
        };
        let expected = format!("in version: rank 0 has {VERSION}, and rank 1 has 99.88.77");
        assert!(error.to_string().contains(&expected), "{error}");
    }
}
