use std::fmt;
use std::str::FromStr;

use crate::ParameterError;

/// An amount of memory or disk, such as a budget.
///
/// It parses from a number and a unit in any case: `KiB`, `MiB`, `GiB`, `TiB` and their first
/// letters are powers of 1024; `KB`, `MB`, `GB` and `TB` are powers of 1000.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ByteSize(u64);

const UNITS: [&str; 5] = ["B", "KiB", "MiB", "GiB", "TiB"];

impl ByteSize {
    /// This many bytes.
    pub const fn new(bytes: u64) -> Self {
        Self(bytes)
    }

    /// This many mebibytes.
    pub const fn mib(count: u64) -> Self {
        Self(count.saturating_mul(1 << 20))
    }

    /// The number of bytes.
    pub const fn bytes(self) -> u64 {
        self.0
    }
}

impl FromStr for ByteSize {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, ParameterError> {
        let refuse = || {
            ParameterError::new("a size", "a number and a unit, such as 64MiB", format!("{text:?}"))
        };
        let lower = text.trim().to_ascii_lowercase();
        let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
        let number: f64 = number.trim().parse().map_err(|_| refuse())?;
        let scale = match unit.as_bytes() {
            [] | b"b" => 1.0,
            [prefix, suffix @ ..] => {
                let power = b"kmgt".iter().position(|p| p == prefix).ok_or_else(refuse)? + 1;
                let base = match suffix {
                    [] | b"ib" => 1024f64,
                    b"b" => 1000f64,
                    _ => return Err(refuse()),
                };
                base.powi(power as i32)
            }
        };
        let bytes = number * scale;
        if (0.0..u64::MAX as f64).contains(&bytes) { Ok(Self(bytes as u64)) } else { Err(refuse()) }
    }
}

impl fmt::Display for ByteSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.max(1).ilog2() as usize / 10).min(UNITS.len() - 1);
        let unit = 1u64 << (10 * power);
        let decimals = usize::from(!self.0.is_multiple_of(unit));
        write!(f, "{:.decimals$} {}", self.0 as f64 / unit as f64, UNITS[power])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parses_binary_and_decimal_units() {
        for (text, bytes) in
            [("12", 12), ("64MiB", 64 << 20), ("1.5 g", 3 << 29), ("2kB", 2000), ("7 B", 7)]
        {
            assert_eq!(text.parse(), Ok(ByteSize::new(bytes)), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_no_size() {
        for text in ["", "MiB", "-1", "12 apples", "1e30", "99999999999TiB", "3 mibs"] {
            assert!(text.parse::<ByteSize>().is_err(), "{text}");
        }
    }

    #[test]
    fn prints_in_the_largest_unit() {
        assert_eq!(ByteSize::mib(64).to_string(), "64 MiB");
        assert_eq!(ByteSize::new(1536).to_string(), "1.5 KiB");
        assert_eq!(ByteSize::new(0).to_string(), "0 B");
    }
}
