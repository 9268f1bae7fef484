//! Splits a record into fields.
//!
//! CSV libraries accept any placement of quotes, so that one stray quote swallows rows in silence.
//! Here a quoted field must be closed, and one that spans lines must end at a delimiter.

use std::borrow::Cow;
use std::ops::Range;

use graphsketch_model::Op;
use memchr::{memchr, memchr2, memrchr2};

use crate::Delimiter;
use crate::error::excerpt;
use crate::limits::COLUMNS;
use crate::lines::{self, is_comment, next_line, trim};
use crate::word::Word;
use crate::{time, value};

/// A field without its quotes or the spaces around it.
pub(crate) type Field<'a> = Cow<'a, [u8]>;

/// The sign that begins a line, and the rest of the line.
#[inline]
pub(super) fn strip_sign(line: &[u8], delimiter: Delimiter) -> Option<(Op, &[u8])> {
    let [sign @ (b'+' | b'-'), gap, rest @ ..] = trim(line) else { return None };
    let op = if *sign == b'+' { Op::Insert } else { Op::Delete };
    let rest = &line[offset_in(line, rest)..];
    [b' ', b'\t', delimiter.byte()].contains(gap).then_some((op, rest))
}

/// Where `part`, a slice of `text`, begins in it.
#[inline]
fn offset_in(text: &[u8], part: &[u8]) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// Splits the record that begins with `line`, a slice of `text` that runs to a line break. If the
/// record takes further lines, returns how many, and where the next record starts.
#[inline]
pub(super) fn split<'a>(
    text: &'a [u8],
    line: &'a [u8],
    delimiter: Delimiter,
    fields: &mut Vec<Field<'a>>,
) -> Result<Option<(u64, usize)>, String> {
    fields.clear();
    match delimiter {
        // Editors turn tabs into spaces.
        Delimiter::Tab if !line.contains(&b'\t') && !trim(line).starts_with(b"\"") => {}
        Delimiter::Space => {}
        _ if split_bare(line, delimiter.byte(), fields) => return Ok(None),
        _ => return split_delimited(text, line, delimiter.byte(), fields),
    }
    split_spaced(trim(line), fields).map(|()| None)
}

pub(super) fn split_spaced<'a>(
    mut rest: &'a [u8],
    fields: &mut Vec<Field<'a>>,
) -> Result<(), String> {
    let word =
        |text: &[u8]| text.iter().position(|&b| b == b' ' || b == b'\t').unwrap_or(text.len());
    while !rest.is_empty() {
        if let Some(number) = before_comment(rest).filter(|_| !fields.is_empty()) {
            return push(fields, Cow::Borrowed(number));
        }
        let past_the_ends = fields.len() >= 2;
        let mut length = word(rest);
        let field = match rest[0] {
            _ if past_the_ends && is_comment(rest) => break,
            // NetworkX writes an edge's attributes as a dictionary.
            b'{' if past_the_ends => {
                length = rest.len();
                Cow::Borrowed(rest)
            }
            b'"' => match closing_quote(rest, 0).ok_or_else(|| unclosed(rest))? {
                close if word(&rest[close..]) == 1 => {
                    length = close + 1;
                    unquote(&rest[1..close])
                }
                _ => Cow::Borrowed(&rest[..length]),
            },
            _ => {
                if matches!(rest[length..], [b' ', _, _, b':', ..] | [b' ', _, b':', ..])
                    && time::is_date(&rest[..length])
                {
                    length += 1 + word(&rest[length + 1..]);
                }
                Cow::Borrowed(trim(&rest[..length]))
            }
        };
        push(fields, field)?;
        rest = trim(&rest[length..]);
    }
    Ok(())
}

/// Splits a line that has nothing to unquote, trim or drop as a comment, which is nearly any line.
/// It declines others, and leaves no fields.
#[inline]
fn split_bare<'a>(line: &'a [u8], delimiter: u8, fields: &mut Vec<Field<'a>>) -> bool {
    let (words, rest) = line.as_chunks();
    let words = words.iter().map(|&bytes| Word::new(bytes)).chain([Word::padded(rest, b'a')]);
    let (mut start, mut special) = (0, 0);
    for (index, word) in words.enumerate() {
        let mut gaps = word.equal(delimiter);
        // Spaces, control characters, the quote and `#` all come before `$`.
        special |= word.below(b'$') & !gaps | word.beyond_ascii();
        while gaps != 0 && fields.len() < COLUMNS {
            let end = 8 * index + gaps.trailing_zeros() as usize / 8;
            fields.push(Cow::Borrowed(&line[std::mem::replace(&mut start, end + 1)..end]));
            gaps &= gaps - 1;
        }
    }
    fields.push(Cow::Borrowed(&line[start..]));
    let is_bare = special == 0 && fields.len() <= COLUMNS;
    fields.truncate(if is_bare { COLUMNS } else { 0 });
    is_bare
}

fn split_delimited<'a>(
    text: &'a [u8],
    line: &'a [u8],
    delimiter: u8,
    fields: &mut Vec<Field<'a>>,
) -> Result<Option<(u64, usize)>, String> {
    let begin = offset_in(text, line);
    let (mut at, mut end, mut next) = (begin, begin + line.len(), None);
    let stop =
        |from: usize, end: usize| from + memchr(delimiter, &text[from..end]).unwrap_or(end - from);
    loop {
        let mut field_end = stop(at, end);
        let bare = trim(&text[at..field_end]);
        if bare.starts_with(b"\"") {
            let open = offset_in(text, bare);
            let close = closing_quote(text, open).ok_or_else(|| unclosed(&text[open..end]))?;
            let spans_lines = close >= end;
            let shown = &text[open..end];
            if spans_lines {
                let (rest, after) = next_line(text, close);
                (end, next) = (close + rest.len(), Some(after));
            }
            let after_close = stop(close + 1, end);
            let tail = trim(&text[close + 1..after_close]);
            if tail.is_empty() || (is_comment(tail) && !spans_lines) {
                push(fields, unquote(&text[open + 1..close]))?;
                field_end = if tail.is_empty() { after_close } else { end };
            } else if close < field_end {
                push(fields, Cow::Borrowed(bare))?;
            } else {
                return Err(unclosed(shown));
            }
        } else if let Some(number) = before_comment(bare).filter(|_| !fields.is_empty()) {
            push(fields, Cow::Borrowed(number))?;
            field_end = end;
        } else if fields.len() >= 2 && (bare == b"#" || bare.starts_with(b"# ")) && field_end == end
        {
            // A comment in a column of its own.
        } else {
            push(fields, Cow::Borrowed(bare))?;
        }
        if field_end == end {
            return Ok(next.map(|next| (lines::count(&text[begin..next]) - 1, next)));
        }
        at = field_end + 1;
    }
}

#[inline]
pub(super) fn push<'a>(fields: &mut Vec<Field<'a>>, field: Field<'a>) -> Result<(), String> {
    if fields.len() == COLUMNS {
        return Err(format!("this row has more columns than the limit of {COLUMNS}"));
    }
    fields.push(field);
    Ok(())
}

/// The number in a field such as `12 # note`.
#[inline]
fn before_comment(field: &[u8]) -> Option<&[u8]> {
    let length = field.iter().position(|byte| !matches!(byte, b'0'..=b'9' | b'.' | b'-'))?;
    let (number, rest) = field.split_at(length);
    let spaced = rest[0] == b' '
        && is_comment(trim(rest))
        && trim(rest).get(1).is_none_or(|b| !b.is_ascii_digit());
    (number.last()?.is_ascii_digit() && (spaced || rest.starts_with(b"# ") || rest == b"#"))
        .then_some(number)
}

/// The quote that closes the one at `open`; a doubled quote does not.
#[inline]
fn closing_quote(text: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += memchr(b'"', &text[at..])?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

#[inline]
fn unquote(inside: &[u8]) -> Field<'_> {
    if !inside.contains(&b'"') {
        return Cow::Borrowed(inside);
    }
    let mut doubled = false;
    let once = inside.iter().copied().filter(|&byte| {
        doubled = byte == b'"' && !doubled;
        byte != b'"' || doubled
    });
    Cow::Owned(once.collect())
}

fn unclosed(field: &[u8]) -> String {
    format!("a quote is not closed where its field ends: {}", excerpt(field))
}

/// Finds the quoted fields that hold a line break, in text that begins with a record. A field that
/// is not closed reaches past the end.
pub(crate) fn quoted_line_breaks(text: &[u8], delimiter: Delimiter, found: &mut Vec<Range<usize>>) {
    // The text before `at` is settled, and the current record begins at or after `searched`.
    let (mut at, mut searched, mut line_start) = (0, 0, 0);
    while let Some(open) = memchr(b'"', &text[at..]).map(|offset| at + offset) {
        if let Some(line_break) = memrchr2(b'\n', b'\r', &text[searched..open]) {
            line_start = searched + line_break + 1;
        }
        let since = line_start.max(at);
        let field =
            memchr::memrchr(delimiter.byte(), &text[since..open]).map(|offset| since + offset + 1);
        let opens_field = match field {
            Some(field) => trim(&text[field..open]).is_empty(),
            None => at <= line_start && matches!(trim(&text[line_start..open]), [] | b"+" | b"-"),
        };
        at = open + 1;
        if opens_field {
            let close = closing_quote(text, open).unwrap_or(text.len());
            let spans_lines = memchr2(b'\n', b'\r', &text[open..close]).is_some();
            if spans_lines && is_comment(trim(&text[line_start..open])) {
                at = next_line(text, open).0.len() + open;
            } else {
                found.extend(spans_lines.then_some(open..close + 1));
                at = (close + 1).min(text.len());
            }
        }
        searched = at;
    }
}

/// The fields of a record that is one line.
pub(crate) fn split_line(line: &[u8], delimiter: Delimiter) -> Result<Vec<Field<'_>>, String> {
    let mut fields = Vec::new();
    split(line, line, delimiter, &mut fields).map(|_| fields)
}

/// The two labels of a query.
pub(crate) fn two_labels(line: &[u8], delimiter: Delimiter) -> Result<[String; 2], String> {
    let mut fields = Vec::new();
    let delimiter = if line.contains(&delimiter.byte()) { delimiter } else { Delimiter::Space };
    split(line, line, delimiter, &mut fields)?;
    match &fields[..] {
        [u, v] if !u.is_empty() && !v.is_empty() => {
            Ok([u, v].map(|end| value::text(end).into_owned()))
        }
        _ => Err(format!("expected two vertices after \"?\", found {}", excerpt(line))),
    }
}

/// A trimmed line as one label, which may be quoted.
pub(crate) fn one_label(line: &[u8]) -> Field<'_> {
    let quoted = line.starts_with(b"\"") && closing_quote(line, 0) == Some(line.len() - 1);
    if quoted { unquote(&line[1..line.len() - 1]) } else { Cow::Borrowed(line) }
}

#[cfg(test)]
mod tests {
    use graphsketch_model::Seed;

    use super::*;

    #[test]
    fn a_bare_line_has_the_fields_that_the_general_rules_give() {
        const BYTES: &[u8] = b"0123456789abc.-+%/,,,;;||\t\t \"#\x1a\xa0\xc2\xac\x89";
        let mut accepted = 0;
        for seed in (0..20_000).map(Seed::new) {
            let draw = |index: u64, bound: usize| seed.derive(index).get() as usize % bound;
            let alphabet = &BYTES[..BYTES.len() - draw(0, 2) * 10];
            let byte = |index| alphabet[draw(index, alphabet.len())];
            let line: Vec<_> = (3..3 + draw(1, 20) as u64).map(byte).collect();
            let delimiter = b",;|\t"[draw(2, 4)];
            let (mut bare, mut general) = (Vec::new(), Vec::new());
            if split_bare(&line, delimiter, &mut bare) {
                assert_eq!(split_delimited(&line, &line, delimiter, &mut general), Ok(None));
                accepted += 1;
            }
            assert_eq!(bare, general, "{line:?}");
        }
        assert!((5_000..15_000).contains(&accepted), "{accepted}");
    }
}
