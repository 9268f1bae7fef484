//! The values in a field: ids, counts and numbers.

use std::borrow::Cow;

use graphsketch_model::MAX_VERTICES;

use crate::Decimal;
use crate::error::excerpt;
use crate::limits::LABEL_BYTES;
use crate::word::Word;

/// What exporters write where there is no value.
pub(crate) const NULL_WORDS: [&str; 16] = [
    "NULL",
    "null",
    "Null",
    "NA",
    "N/A",
    "n/a",
    "<NA>",
    "NaN",
    "nan",
    "None",
    "\\N",
    "nil",
    "(null)",
    "undefined",
    "NONE",
    "none",
];

/// Whether the text is one of [`NULL_WORDS`] in any case, or a mark that people type for one.
pub(crate) fn is_null_word(text: &[u8]) -> bool {
    matches!(text, b"-" | b"." | b"?")
        || NULL_WORDS.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(text))
}

/// A vertex as a file spells it.
#[derive(Debug, PartialEq)]
pub(crate) enum Id<'a> {
    /// An integer below `MAX_VERTICES`.
    Small(u32),
    /// Anything else: larger, negative and zero-padded integers too, since their spelling must
    /// last.
    Name(Cow<'a, [u8]>),
}

pub(crate) fn is_digits(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_digit)
}

pub(crate) fn unsigned(text: &[u8]) -> Option<u64> {
    let push = |sum: u64, &byte: &u8| {
        byte.is_ascii_digit().then(|| sum.checked_mul(10)?.checked_add(u64::from(byte - b'0')))?
    };
    if text.is_empty() { None } else { text.iter().try_fold(0, push) }
}

/// The integer below `MAX_VERTICES` that prints as exactly this text.
pub(crate) fn small(text: &[u8]) -> Option<u32> {
    if text.len() > 10 || (text.len() > 1 && text[0] == b'0') {
        return None;
    }
    unsigned(text).filter(|&id| id < u64::from(MAX_VERTICES)).map(|id| id as u32)
}

/// Reads a vertex. An integer that passed through a float, such as `12.0` or `1.2e+01`, is that
/// integer.
pub(crate) fn id(text: &[u8]) -> Result<Id<'_>, String> {
    if let Some(id) = small(text) {
        return Ok(Id::Small(id));
    }
    if is_cell_error(text) {
        return Err(format!("expected a vertex, found the spreadsheet error {}", excerpt(text)));
    }
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let spelling = match text.split_at(digits) {
        ([], _) => Cow::Borrowed(text),
        (whole, [b'.' | b',', b'0'] | [b'.' | b',', b'0', b'0']) => Cow::Borrowed(whole),
        (whole, [b'.', zeros @ ..]) if zeros.len() > 3 && zeros.iter().all(|&b| b == b'0') => {
            Cow::Borrowed(whole)
        }
        ([_], _) => scientific(text)?.map_or(Cow::Borrowed(text), Cow::Owned),
        _ => Cow::Borrowed(text),
    };
    Ok(small(&spelling).map_or(Id::Name(spelling), Id::Small))
}

/// The text, if it is sure to be a name just as it stands: too long for a small integer, and with
/// nothing that [`id`] or [`name`] would look into. Most long labels are, and this is much quicker.
#[inline]
pub(crate) fn plain_name(text: &[u8]) -> Option<&str> {
    let last = text.last_chunk().filter(|_| (11..=LABEL_BYTES).contains(&text.len()))?;
    let odd = |&bytes: &[u8; 8]| {
        let word = Word::new(bytes);
        word.below(b'/') & !word.equal(b'-') | word.beyond_ascii()
    };
    let is_plain = text.as_chunks().0.iter().fold(odd(last), |any, word| any | odd(word)) == 0;
    is_plain.then(|| str::from_utf8(text).ok())?
}

/// Whether the text begins with what a spreadsheet shows in place of a value.
pub(crate) fn is_cell_error(text: &[u8]) -> bool {
    const ERRORS: [&[u8]; 7] = [b"N/A", b"DIV/0!", b"REF!", b"VALUE!", b"NAME?", b"NUM!", b"NULL!"];
    text.strip_prefix(b"#").is_some_and(|rest| ERRORS.iter().any(|error| rest.starts_with(error)))
}

/// The digits of an integer written as `1.2e+01`. The `+` tells it from a hexadecimal name.
fn scientific(text: &[u8]) -> Result<Option<Vec<u8>>, String> {
    let Some(plus) = text.iter().position(|&byte| byte == b'+') else { return Ok(None) };
    let (first, fraction) = match &text[..plus] {
        [first, b'e' | b'E'] => (first, &[][..]),
        [first, b'.' | b',', fraction @ .., b'e' | b'E'] if is_digits(fraction) => {
            (first, fraction)
        }
        _ => return Ok(None),
    };
    let Some(exponent @ ..40) = unsigned(&text[plus + 1..]) else { return Ok(None) };
    let (whole, rest) = fraction.split_at(fraction.len().min(exponent as usize));
    // Spreadsheets cut numbers of twelve digits to six, and a double holds no more than sixteen.
    if exponent > 15 || (exponent >= 11 && whole.len() < exponent as usize) {
        return Err(format!(
            "the id {} has been rounded, so different vertices may share it; export ids as text",
            excerpt(text)
        ));
    }
    let mut digits = [&[*first], whole].concat();
    digits.resize(exponent as usize + 1, b'0');
    Ok(rest.iter().all(|&byte| byte == b'0').then_some(digits))
}

/// Whether the text is an integer of any size or sign, in any spelling.
pub(crate) fn is_integer(text: &[u8]) -> bool {
    match id(text.strip_prefix(b"-").unwrap_or(text)) {
        Ok(Id::Name(name)) => is_digits(&name),
        Ok(Id::Small(_)) | Err(_) => true,
    }
}

/// Reads a vertex of a format in which vertices are the integers from `first`.
pub(crate) fn index(text: &[u8], first: u32) -> Result<u32, String> {
    let number = unsigned(text).or_else(|| match id(text) {
        Ok(Id::Small(id)) => Some(u64::from(id)),
        _ => None,
    });
    match number {
        Some(id) if id < u64::from(first) => Err(format!(
            "found vertex {id}, but this format numbers vertices from {first}; \
             if the file is a plain list, pass --format edges"
        )),
        Some(id) if id < u64::from(MAX_VERTICES) => Ok(id as u32),
        None if !is_digits(text) => {
            Err(format!("expected the number of a vertex, found {}", excerpt(text)))
        }
        _ => Err(format!("vertex {} is past the limit of {}", excerpt(text), MAX_VERTICES - 1)),
    }
}

/// Checks the number of vertices that a header claims.
pub(crate) fn vertex_count(count: u64) -> Result<u32, String> {
    u32::try_from(count).ok().filter(|&count| count <= MAX_VERTICES).ok_or_else(|| {
        format!("the header declares {count} vertices, and the limit is {MAX_VERTICES}")
    })
}

/// Bytes as text: UTF-8 if they are, otherwise Windows-1252.
pub(crate) fn text(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// The text of a name, if it is fit to be a label.
#[inline]
pub(crate) fn name(name: &[u8]) -> Result<Cow<'_, str>, String> {
    if name.len() > LABEL_BYTES {
        return Err(format!("a label is longer than {LABEL_BYTES} bytes: {}", excerpt(name)));
    }
    if name.iter().fold(false, |found, &byte| found | (byte == 0)) {
        return Err(format!("this is not text; it holds a zero byte: {}", excerpt(name)));
    }
    Ok(text(name))
}

/// Reads a finite number. If the decimal mark is not known it is a point, or a comma that cannot be
/// grouping thousands.
pub(crate) fn number(field: &[u8], decimal: Option<Decimal>) -> Result<f64, String> {
    if let Some(whole) = unsigned(field) {
        return Ok(whole as f64);
    }
    let plain = str::from_utf8(field).ok().filter(|_| decimal != Some(Decimal::Comma));
    let value = plain.and_then(|text| text.parse().ok()).map_or_else(
        || match (decimal, spelled(field, Decimal::Point), spelled(field, Decimal::Comma)) {
            (Some(Decimal::Point), value, _) | (Some(Decimal::Comma), _, value) => Ok(value),
            (None, Some(point), Some(comma)) if point != comma => Err(format!(
                "{} is {point} with a decimal point and {comma} with a decimal comma; \
                 pass --decimal point or --decimal comma",
                excerpt(field)
            )),
            (None, point, comma) => Ok(point.or(comma)),
        },
        |value| Ok(Some(value)),
    )?;
    value.filter(|value: &f64| value.is_finite()).ok_or_else(|| match decimal {
        Some(mark) if Decimal::ALL.iter().any(|&other| spelled(field, other).is_some()) => {
            format!(
                "expected a number with a decimal {mark}, found {}; see --decimal",
                excerpt(field)
            )
        }
        _ => format!("expected a finite number, found {}", excerpt(field)),
    })
}

/// The value of a number with this decimal mark, whose thousands may be grouped.
pub(crate) fn spelled(field: &[u8], decimal: Decimal) -> Option<f64> {
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let text = text(field).replace('\u{2212}', "-");
    let (whole, fraction) = text.split_once(mark).map_or((&*text, None), |(w, f)| (w, Some(f)));
    let groups: Vec<_> =
        whole.split([other, ' ', '\'', '\u{a0}', '\u{202f}', '\u{2019}']).collect();
    let lead = groups[0].trim_start_matches(['+', '-']);
    let grouped = (1..=3).contains(&lead.len())
        && !lead.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3 && is_digits(group.as_bytes()));
    let mut plain = (groups.len() == 1 || grouped).then(|| groups.concat())?;
    plain.extend(fraction.into_iter().flat_map(|fraction| [".", fraction]));
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Reads a weight: a number, or the `weight` entry of a NetworkX dictionary, which defaults to 1.
pub(crate) fn weight(field: &[u8], decimal: Option<Decimal>) -> Result<f64, String> {
    let value = if field.starts_with(b"{") {
        let key = memchr::memmem::find(field, b"'weight':");
        let Some(key) = key.or_else(|| memchr::memmem::find(field, b"\"weight\":")) else {
            return Ok(1.0);
        };
        let entry = field[key + 9..].split(|byte| b",})".contains(byte)).next().unwrap_or_default();
        // NumPy prints `np.float64(2.5)`.
        number(entry.rsplit(|&byte| byte == b'(').next().unwrap_or_default().trim_ascii(), None)
    } else {
        number(field, decimal)
    };
    // Adding zero turns -0 into 0, so that equal weights have equal bits.
    value.map(|weight| weight + 0.0).map_err(|cause| format!("bad weight: {cause}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_name_is_what_the_general_rules_make_of_it() {
        let mut accepted = 0;
        for base in ["1234567890123456789", "1e0000000000000", "123456789000", "N/A-and-more-"] {
            for (place, byte) in (0..base.len()).flat_map(|at| (0..=255).map(move |it| (at, it))) {
                let mut text = base.as_bytes().to_vec();
                text[place] = byte;
                if let Some(plain) = plain_name(&text) {
                    assert_eq!(id(&text), Ok(Id::Name(text.as_slice().into())));
                    assert_eq!(name(&text).as_deref(), Ok(plain));
                    accepted += 1;
                }
            }
        }
        assert!(accepted > 4000, "{accepted}");
    }
}
