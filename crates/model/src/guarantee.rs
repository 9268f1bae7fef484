use std::fmt;

/// How far an answer can be trusted, from most to least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub enum Guarantee {
    /// Right whatever the seed.
    Exact,
    /// Decoded from sketches and checked: wrong only if a checksum collides.
    Verified,
    /// Within a stated error, with a stated probability.
    Approximate,
    /// A property test, which tells graphs with the property from graphs far from it.
    Tested,
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exact => "exact",
            Self::Verified => "verified",
            Self::Approximate => "approximate",
            Self::Tested => "tested",
        })
    }
}

/// Where an algorithm's constants come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub enum Profile {
    /// Measured on hard inputs: small and fast.
    #[default]
    Tuned,
    /// Taken from the proofs, with fresh randomness wherever they ask for it.
    Proven,
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Tuned => "tuned",
            Self::Proven => "proven",
        })
    }
}
