use std::fmt;

use graphsketch_model::ParameterError;
use ring::hmac;

use crate::Error;

/// Whoever sees a handshake can try guesses at leisure, so a short token is no secret.
const MIN_BYTES: usize = 16;

/// An HMAC-SHA-256 tag.
pub(crate) type Proof = [u8; 32];

/// The secret that the ranks share. It never travels, and `Debug` does not show it.
#[derive(Clone)]
pub struct Token(hmac::Key);

impl Token {
    /// The token with these bytes, less any white space around them, such as a file's last newline.
    ///
    /// # Errors
    ///
    /// If fewer than 16 bytes are left.
    pub fn new(secret: impl AsRef<[u8]>) -> Result<Self, Error> {
        let secret = secret.as_ref();
        let secret = secret.strip_prefix("\u{feff}".as_bytes()).unwrap_or(secret).trim_ascii();
        if secret.len() < MIN_BYTES {
            let expected = format!("at least {MIN_BYTES} bytes long");
            return Err(ParameterError::new("the token", expected, secret.len()).into());
        }
        Ok(Self(hmac::Key::new(hmac::HMAC_SHA256, secret)))
    }

    pub(crate) fn prove(&self, message: &[u8]) -> Proof {
        let mut proof = Proof::default();
        proof.copy_from_slice(hmac::sign(&self.0, message).as_ref());
        proof
    }

    /// Compares in constant time.
    pub(crate) fn accepts(&self, message: &[u8], proof: &Proof) -> bool {
        hmac::verify(&self.0, message, proof).is_ok()
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Token").finish_non_exhaustive()
    }
}
