//! Keys for one connection, by the Noise protocol `NNpsk0` (Perrin, *The Noise Protocol Framework*).
//!
//! The keys depend on the token and on a fresh X25519 exchange, so only a holder of the token can
//! take part, and learning the token later opens no recorded traffic. Each direction numbers its
//! messages, so one that is changed, dropped, repeated or moved fails its check.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::Mutex;

use graphsketch_model::wire::Malformed;
use graphsketch_primitives::parallel::lock;
use ring::agreement::{self, EphemeralPrivateKey, UnparsedPublicKey, X25519};
use ring::rand::SystemRandom;
use snow::params::{CipherChoice, DHChoice, HashChoice};
use snow::resolvers::{CryptoResolver, RingResolver};
use snow::{HandshakeState, StatelessTransportState, types};

use super::Member;
use super::handshake::Rejection;
use crate::Error;

/// With AES instructions, this cipher is several times as fast as ChaCha20.
const PROTOCOL: &str = "Noise_NNpsk0_25519_AESGCM_SHA256";
/// The pre-shared key is the token's MAC of this. No message of the handshake starts with it.
const KEY_LABEL: &[u8] = b"graphsketch pre-shared key";
const KEY_BYTES: usize = 32;

/// What sealing adds to a message.
pub(super) const TAG_BYTES: usize = 16;
/// The longest message that Noise can seal.
pub(super) const MAX_MESSAGE: usize = u16::MAX as usize - TAG_BYTES;

const CHANGED: Malformed = Malformed("it was changed on the way, for it fails authentication");

/// The keys of both directions. The caller keeps the two counts, so that reading and writing need
/// no common lock.
pub(super) struct Cipher(StatelessTransportState);

impl Cipher {
    /// Agrees on keys with `peer`, after the handshake. The higher rank speaks first.
    pub(super) fn agree(
        mut socket: &TcpStream,
        member: &Member,
        peer: usize,
    ) -> Result<Self, Rejection> {
        let system = |cause| Rejection::Fatal(Error::system(cause));
        let mut noise = start(member, peer).map_err(system)?;
        // Room for a tag more than the message needs, which snow asks for.
        let mut buffer = [0; KEY_BYTES + 2 * TAG_BYTES];
        while !noise.is_handshake_finished() {
            if noise.is_my_turn() {
                let length = noise.write_message(&[], &mut buffer).map_err(system)?;
                socket.write_all(&buffer[..length])?;
            } else {
                let message = &mut buffer[..KEY_BYTES + TAG_BYTES];
                socket.read_exact(message)?;
                let changed = Rejection::Fatal(Error::Damaged { rank: peer, cause: CHANGED });
                noise.read_message(message, &mut [0; TAG_BYTES]).map_err(|_| changed)?;
            }
        }
        noise.into_stateless_transport_mode().map(Self).map_err(system)
    }

    /// Seals a message of up to [`MAX_MESSAGE`] bytes at the front of `out`, and returns the rest.
    /// `sent` counts the messages so far.
    pub(super) fn seal<'a>(&self, sent: &mut u64, plain: &[u8], out: &'a mut [u8]) -> &'a mut [u8] {
        let length = self.0.write_message(*sent, plain, out).expect("the message and its tag fit");
        *sent += 1;
        &mut out[length..]
    }

    /// Checks the next message and decrypts it to the front of `out`, which is as long as it is.
    pub(super) fn open(
        &self,
        received: &mut u64,
        sealed: &[u8],
        out: &mut [u8],
    ) -> Result<(), Malformed> {
        self.0.read_message(*received, sealed, out).map_err(|_| CHANGED)?;
        *received += 1;
        Ok(())
    }
}

fn start(member: &Member, peer: usize) -> Result<HandshakeState, snow::Error> {
    let key = member.token.prove(KEY_LABEL);
    // With the ranks in the prologue, two connections of one job cannot be crossed.
    let ranks = [member.rank.max(peer), member.rank.min(peer)].map(|it| (it as u32).to_le_bytes());
    let builder = snow::Builder::with_resolver(PROTOCOL.parse()?, Box::new(Ring));
    let builder = builder.psk(0, &key)?.prologue(ranks.as_flattened())?;
    if member.rank > peer { builder.build_initiator() } else { builder.build_responder() }
}

/// Gives snow all its primitives from `ring`. Its own resolver leaves out X25519, since a key of
/// `ring` serves for one exchange only. That is all that `NN` asks, and it spares building a second
/// library of curves.
struct Ring;

impl CryptoResolver for Ring {
    fn resolve_rng(&self) -> Option<Box<dyn types::Random>> {
        RingResolver.resolve_rng()
    }

    fn resolve_dh(&self, choice: &DHChoice) -> Option<Box<dyn types::Dh>> {
        (*choice == DHChoice::Curve25519).then(|| Box::<EphemeralKey>::default() as _)
    }

    fn resolve_hash(&self, choice: &HashChoice) -> Option<Box<dyn types::Hash>> {
        RingResolver.resolve_hash(choice)
    }

    fn resolve_cipher(&self, choice: &CipherChoice) -> Option<Box<dyn types::Cipher>> {
        RingResolver.resolve_cipher(choice)
    }
}

#[derive(Default)]
struct EphemeralKey {
    /// Taken by the exchange.
    private: Mutex<Option<EphemeralPrivateKey>>,
    public: [u8; KEY_BYTES],
}

impl types::Dh for EphemeralKey {
    fn name(&self) -> &'static str {
        "25519"
    }

    fn pub_len(&self) -> usize {
        KEY_BYTES
    }

    fn priv_len(&self) -> usize {
        KEY_BYTES
    }

    /// Only static keys are set. The exchange would fail for want of a key.
    fn set(&mut self, _: &[u8]) {
        *self = Self::default();
    }

    fn generate(&mut self, _: &mut dyn types::Random) -> Result<(), snow::Error> {
        let private = EphemeralPrivateKey::generate(&X25519, &SystemRandom::new());
        let private = private.map_err(|_| snow::Error::Rng)?;
        let public = private.compute_public_key().map_err(|_| snow::Error::Dh)?;
        self.public.copy_from_slice(public.as_ref());
        self.private = Mutex::new(Some(private));
        Ok(())
    }

    fn pubkey(&self) -> &[u8] {
        &self.public
    }

    /// Only static keys are read out.
    fn privkey(&self) -> &[u8] {
        &[]
    }

    /// snow's buffers are longer than a key.
    fn dh(&self, theirs: &[u8], out: &mut [u8]) -> Result<(), snow::Error> {
        let private = lock(&self.private).take().ok_or(snow::Error::Dh)?;
        let theirs = UnparsedPublicKey::new(&X25519, &theirs[..KEY_BYTES]);
        let keep = |secret: &[u8]| out[..KEY_BYTES].copy_from_slice(secret);
        agreement::agree_ephemeral(private, &theirs, keep).map_err(|_| snow::Error::Dh)
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;
    use std::thread;
    use std::time::Duration;

    use super::*;
    use crate::{Hosts, Token};

    const TOKEN: &str = "sixteen bytes or more";

    /// The keys of rank 0, which expects rank 1, and of a caller with this rank and token.
    fn agree(rank: usize, token: &str) -> [Result<Cipher, Rejection>; 2] {
        let member = |rank, token| {
            let hosts = Hosts::new(["a.example.org:1", "b.example.org:1"]).unwrap();
            Member { hosts, rank, token: Token::new(token).unwrap(), timeout: Duration::ZERO }
        };
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let socket = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        thread::scope(|scope| {
            let caller = scope.spawn(|| Cipher::agree(&socket, &member(rank, token), 0));
            let answered = Cipher::agree(&listener.accept().unwrap().0, &member(0, TOKEN), 1);
            [answered, caller.join().unwrap()]
        })
    }

    #[test]
    fn keys_need_the_token_and_the_right_ranks() {
        for [answered, called] in [agree(1, "another token of sixteen bytes"), agree(2, TOKEN)] {
            assert!(matches!(answered, Err(Rejection::Fatal(Error::Damaged { rank: 1, .. }))));
            assert!(called.is_err());
        }
    }

    #[test]
    fn a_message_opens_once_at_one_end_of_one_connection() {
        let [[receiver, sender], [other, _]] =
            [(); 2].map(|()| agree(1, TOKEN).map(|cipher| cipher.ok().unwrap()));
        let ([mut sealed, mut plain], mut received) = ([[0; 4 + TAG_BYTES]; 2], 0);
        sender.seal(&mut 0, b"edge", &mut sealed);
        assert!(sender.open(&mut 0, &sealed, &mut plain).is_err());
        assert!(other.open(&mut 0, &sealed, &mut plain).is_err());
        assert!(receiver.open(&mut received, &sealed, &mut plain).is_ok());
        assert!(plain.starts_with(b"edge"));
        assert!(receiver.open(&mut received, &sealed, &mut plain).is_err());
    }
}
