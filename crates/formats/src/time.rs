//! Times: numbers, and dates in the spellings that people export.

use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use crate::error::excerpt;
use crate::value::{self, is_digits};
use crate::{DateOrder, Decimal};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Whether the text begins like `2024-01-31` or `2024/01/31`.
pub(crate) fn is_iso_date(text: &[u8]) -> bool {
    matches!(text, [_, _, _, _, a @ (b'-' | b'/'), _, _, b, _, _, ..] if a == b && is_digits(&text[..4]))
}

/// Whether the text is a date, in one order of day and month or the other. A year of two digits
/// counts only between slashes, since `1.2.10` is as likely to be a label.
pub(crate) fn is_date(text: &[u8]) -> bool {
    let has_year = || {
        text.contains(&b'/') || text.split(|byte| !byte.is_ascii_digit()).any(|run| run.len() == 4)
    };
    let reads = |&order: &DateOrder| spelled_date(&value::text(text), Some(order)).is_some();
    is_iso_date(text)
        || ((6..48).contains(&text.len()) && has_year() && DateOrder::ALL.iter().any(reads))
}

/// Reads a time: a number as it is, or a date as Unix seconds, in UTC unless it says otherwise.
pub(crate) fn time(
    field: &[u8],
    decimal: Option<Decimal>,
    order: Option<DateOrder>,
) -> Result<f64, String> {
    let date = |order| spelled_date(&value::text(field), order);
    let is_number = || Decimal::ALL.iter().any(|&mark| value::spelled(field, mark).is_some());
    let time = match is_iso_date(field) {
        true => iso_date(&value::text(field)).or_else(|| date(None)),
        false => match value::number(field, decimal) {
            // Only the decimal mark is in doubt, and the cause says how to settle it.
            Err(cause) if is_number() => return Err(format!("bad time: {cause}")),
            outcome => outcome.ok().or_else(|| date(order)),
        },
    };
    time.ok_or_else(|| {
        let fitting = DateOrder::ALL.iter().filter(|&&order| date(Some(order)).is_some());
        let flags: Vec<_> = fitting.map(|order| format!("--date-order {order}")).collect();
        match (order, flags.is_empty()) {
            (Some(order), false) => {
                format!("bad time: {} is no date under --date-order {order}", excerpt(field))
            }
            (None, false) => format!(
                "bad time: the date {} does not have the year first; pass {}",
                excerpt(field),
                flags.join(" or ")
            ),
            (_, true) => format!(
                "bad time: expected a number, or a date such as 2024-01-31 or \
                 2024-01-31T09:30:00Z, found {}",
                excerpt(field)
            ),
        }
    })
}

fn iso_date(text: &str) -> Option<f64> {
    let instant = text.parse::<Timestamp>().or_else(|_| {
        let text = text.strip_suffix(" UTC").or(text.strip_suffix(" GMT")).unwrap_or(text);
        let text = text.replacen(" +", "+", 1).replacen(" -", "-", 1);
        text.parse().or_else(|_| Offset::UTC.to_timestamp(text.parse::<civil::DateTime>()?))
    });
    instant.ok().map(|instant| instant.as_duration().as_secs_f64())
}

/// Reads three parts such as `31.1.2024`, `Jan 31, 2024` or `2024/1/31`, and perhaps a time of day.
fn spelled_date(text: &str, order: Option<DateOrder>) -> Option<f64> {
    let mut rest = text;
    let [a, b, c] = [(); 3].map(|()| {
        rest = rest.trim_start_matches([' ', ',', '.', '/', '-']);
        let digits = rest.starts_with(|c: char| c.is_ascii_digit());
        let ends = |c: char| if digits { !c.is_ascii_digit() } else { !c.is_ascii_alphabetic() };
        let part;
        (part, rest) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
        part
    });
    let named = |part: &str| {
        let part = (3..=9).contains(&part.len()).then(|| part.to_ascii_lowercase())?;
        MONTHS.iter().position(|month| month.starts_with(&part)).map(|index| index as u8 + 1)
    };
    let [year, month, day] = match order {
        _ if a.len() == 4 && is_digits(a.as_bytes()) => [a, b, c],
        _ if named(a).is_some() => [c, a, b],
        _ if named(b).is_some() => [c, b, a],
        Some(DateOrder::DayFirst) => [c, b, a],
        Some(DateOrder::MonthFirst) => [c, a, b],
        None => return None,
    };
    // Two digits are a year from 1969 to 2068, as in POSIX.
    let year = match (year.len(), year.parse::<u16>().ok()?) {
        (4, year) => year,
        (2, year @ 69..) => 1900 + year,
        (2, year) => 2000 + year,
        _ => return None,
    };
    let (month, day) = (named(month).or_else(|| month.parse().ok())?, day.parse::<u8>().ok()?);
    let clock = match rest.trim_start_matches([' ', ',', 'T']) {
        "" => String::new(),
        clock => time_of_day(clock)?,
    };
    iso_date(&format!("{year:04}-{month:02}-{day:02}{clock}"))
}

/// Spells a time such as `9:30 PM` as ISO 8601 does after a date.
fn time_of_day(text: &str) -> Option<String> {
    let text = text.to_ascii_uppercase();
    let (hour, rest) = text.split_once(':')?;
    let hour = hour.parse::<u8>().ok()?;
    let (hour, rest) = match (rest.split_once("AM"), rest.split_once("PM")) {
        (None, None) => (hour, (rest, "")),
        _ if hour > 12 => return None,
        (Some(rest), _) => (hour % 12, rest),
        (_, Some(rest)) => (hour % 12 + 12, rest),
    };
    Some(format!("T{hour:02}:{}{}", rest.0.trim_end(), rest.1))
}
