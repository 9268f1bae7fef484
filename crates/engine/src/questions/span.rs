//! The length of a window in time.

use std::ops::Range;
use std::str::FromStr;

const UNITS: [(&str, f64); 7] = [
    ("ms", 1e-3),
    ("s", 1.0),
    ("m", 60.0),
    ("min", 60.0),
    ("h", 3600.0),
    ("d", 86_400.0),
    ("w", 604_800.0),
];

/// As Unix seconds this is the year 5138, so a later time is surely in a finer unit.
const LATEST_SECONDS: f64 = 1e11;

/// The years 1970 to 2099 as a spreadsheet stores them: in days since 30 December 1899.
const SERIAL_DATES: Range<f64> = 25_569.0..73_051.0;

/// A bare number in the unit of the input's times, or a duration such as `1h30m`, in seconds. It is
/// parsed from text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub(crate) length: f64,
    in_seconds: bool,
}

impl Span {
    /// Refuses a duration with units if the stream's first time may well not be in seconds.
    pub(crate) fn check_unit(self, time: f64) -> Result<(), String> {
        let seconds = self.length;
        let (doubt, otherwise) = if !self.in_seconds {
            return Ok(());
        } else if time > LATEST_SECONDS {
            ("is too large for seconds", format!("{} for milliseconds", seconds * 1e3))
        } else if SERIAL_DATES.contains(&time) {
            ("may be a spreadsheet's date, in days", format!("{} for days", seconds / 86_400.0))
        } else if is_compact_date(time) {
            ("may be a date without its hyphens", "write dates as in 2024-01-31".into())
        } else {
            return Ok(());
        };
        Err(format!(
            "the time {time} {doubt}; give --span as a bare number in the times' own unit: \
             {seconds} for seconds, or {otherwise}"
        ))
    }
}

/// Whether the number reads as a year, month and day, as 20240131 does.
fn is_compact_date(time: f64) -> bool {
    let digits = time as u64;
    time.fract() == 0.0
        && (1900..2100).contains(&(digits / 10_000))
        && (1..=12).contains(&(digits / 100 % 100))
        && (1..=31).contains(&(digits % 100))
}

impl FromStr for Span {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let span = match text.trim().parse() {
            Ok(length) => Some(Self { length, in_seconds: false }),
            Err(_) => seconds(text).map(|length| Self { length, in_seconds: true }),
        };
        span.filter(|span| span.length > 0.0 && span.length.is_finite()).ok_or(
            "expected a number above 0, bare or with a unit: ms, s, m, h, d or w, as in 1h30m",
        )
    }
}

fn seconds(mut text: &str) -> Option<f64> {
    let mut total = 0.0;
    while !text.trim().is_empty() {
        let (number, rest) = text.split_at(text.find(char::is_alphabetic)?);
        let (unit, rest) =
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        let number = number.trim().parse().ok().filter(|&number: &f64| number >= 0.0)?;
        total += number * UNITS.iter().find(|&&(name, _)| name == unit)?.1;
        text = rest;
    }
    Some(total)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_bare_numbers_and_sums_of_units() {
        assert_eq!("2.5e3".parse(), Ok(Span { length: 2500.0, in_seconds: false }));
        for (text, length) in
            [("7d", 604_800.0), ("1h30m", 5400.0), ("1.5 min", 90.0), ("500ms", 0.5)]
        {
            assert_eq!(text.parse(), Ok(Span { length, in_seconds: true }), "{text}");
        }
        for text in ["", "0", "-3", "d", "7x", "1h30", "1h-5m", "inf", "1M"] {
            assert!(text.parse::<Span>().is_err(), "{text}");
        }
    }
}
