//! What programs print around their rows: brackets, arrows, borders, rules and footers.

use std::borrow::Cow;

use memchr::memmem;

use super::fields::{self, Field};
use crate::Delimiter;
use crate::error::excerpt;
use crate::lines::{Head, is_fence, trim, words};
use crate::value;

/// Longer arrows come before those that they contain.
const ARROWS: [&str; 12] =
    ["<-->", "<->", "<=>", "-->", "<--", "->", "<-", "=>", "→", "↔", " -- ", " - "];
const BORDERS: [&str; 5] = ["|", "│", "┆", "┃", "║"];

/// How the fields of a row are set apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Style {
    Delimited(Delimiter),
    /// `| a | b |`
    Bordered,
    /// `('a', 'b', {'weight': 2}),`
    Bracketed,
    /// `a -> b`. Further columns may follow only if no label has spaces.
    Arrow {
        arrow: &'static str,
        one_word: bool,
    },
}

impl Style {
    /// The decoration that most of the first lines have, if they have one.
    pub(super) fn decoration(head: Head<'_>) -> Option<Self> {
        let lines = head.content().map(|line| line.text).filter(|line| !is_frame(line));
        let lines: Vec<_> = lines
            .take(100)
            .map(|line| {
                fields::strip_sign(line, Delimiter::Space).map_or(line, |signed| trim(signed.1))
            })
            .collect();
        let most = |test: &dyn Fn(&[u8]) -> bool| {
            2 * lines.iter().filter(|line| test(line)).count() > lines.len()
        };
        if most(&|line| inside_borders(line).is_some()) {
            return Some(Self::Bordered);
        }
        if most(&|line| inside_brackets(line).is_some()) {
            return Some(Self::Bracketed);
        }
        let arrow = ARROWS.into_iter().find(|arrow| most(&|line| is_arrow_row(line, arrow)))?;
        let one_word = |line: &[u8]| {
            sides(line, arrow)
                .is_none_or(|(left, _)| !left.contains(&b' ') || left.starts_with(b"\""))
        };
        // What follows a one-word label is another column only if it looks like a value.
        let valued = |line: &[u8]| {
            let mut words = Vec::new();
            let split =
                sides(line, arrow).map(|(_, right)| fields::split_spaced(right, &mut words));
            split.is_none()
                || words
                    .get(1)
                    .is_none_or(|word| !word.first().is_some_and(u8::is_ascii_alphabetic))
        };
        Some(Self::Arrow {
            arrow,
            one_word: lines.iter().all(|line| one_word(line) && valued(line)),
        })
    }

    /// What separates a sign or a query's mark from the rest of its line.
    pub(super) fn delimiter(self) -> Delimiter {
        if let Self::Delimited(delimiter) = self { delimiter } else { Delimiter::Space }
    }

    /// What the report says of the style.
    pub(super) fn note(self) -> Option<String> {
        Some(match self {
            Self::Delimited(Delimiter::Space) => return None,
            Self::Delimited(delimiter) => format!("{delimiter}-separated"),
            Self::Bordered => "a printed table".into(),
            Self::Bracketed => "rows in brackets".into(),
            Self::Arrow { arrow, .. } => format!("ends joined by {}", arrow.trim()),
        })
    }

    /// As [`fields::split`].
    #[inline]
    pub(super) fn split<'a>(
        self,
        text: &'a [u8],
        line: &'a [u8],
        fields: &mut Vec<Field<'a>>,
    ) -> Result<Option<(u64, usize)>, String> {
        if let Self::Delimited(delimiter) = self {
            return fields::split(text, line, delimiter, fields);
        }
        fields.clear();
        let line = trim(line);
        let split = match self {
            Self::Bordered => inside_borders(line).map(|inside| split_bordered(inside, fields)),
            Self::Arrow { arrow, one_word } => {
                sides(line, arrow).map(|sides| split_arrow(sides, arrow, one_word, fields))
            }
            _ => inside_brackets(line).map(|inside| split_bracketed(inside, fields)),
        };
        // A line without the decoration is a title, or an error that shows the whole line.
        split.unwrap_or_else(|| fields::push(fields, line.into())).map(|()| None)
    }
}

fn inside_borders(line: &[u8]) -> Option<&[u8]> {
    BORDERS
        .iter()
        .find_map(|border| line.strip_prefix(border.as_bytes())?.strip_suffix(border.as_bytes()))
}

fn split_bordered<'a>(mut rest: &'a [u8], fields: &mut Vec<Field<'a>>) -> Result<(), String> {
    loop {
        let border_at = |at: usize| {
            BORDERS
                .iter()
                .find(|border| rest[at..].starts_with(border.as_bytes()))
                .map(|border| (at, border.len()))
        };
        let Some((at, length)) = memchr::memchr2_iter(b'|', 0xe2, rest).find_map(border_at) else {
            return fields::push(fields, trim(rest).into());
        };
        fields::push(fields, trim(&rest[..at]).into())?;
        rest = &rest[at + length..];
    }
}

/// The positions and depths of the bytes outside quotes. A bracket has the depth outside it.
fn outside_quotes(text: &[u8]) -> impl Iterator<Item = (usize, u8, i32)> {
    let (mut depth, mut quote, mut escaped, mut last) = (0, None, false, b' ');
    text.iter().enumerate().filter_map(move |(at, &byte)| {
        let before = std::mem::replace(&mut last, byte);
        match (quote, byte) {
            (Some(_), _) if std::mem::take(&mut escaped) => {}
            (Some(_), b'\\') => escaped = true,
            (Some(open), _) => quote = Some(open).filter(|&open| open != byte),
            (None, b'"' | b'\'') if !before.is_ascii_alphanumeric() => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => {
                depth += 1;
                return Some((at, byte, depth - 1));
            }
            (None, _) => {
                depth -= i32::from(b")]}".contains(&byte));
                return Some((at, byte, depth));
            }
        }
        None
    })
}

/// What stands between a bracket that opens the line and its mate that closes it. The line may also
/// open, continue or close a list of such rows.
fn inside_brackets(line: &[u8]) -> Option<&[u8]> {
    let line = trim(line.strip_suffix(b",").or(line.strip_suffix(b";")).unwrap_or(line));
    let line = match outside_quotes(line).last() {
        Some((_, _, 1)) => trim(line.strip_prefix(b"[")?),
        Some((_, _, -1)) => trim(line.strip_suffix(b"]")?),
        _ => line,
    };
    let ([b'(', inside @ .., b')'] | [b'[', inside @ .., b']'] | [b'{', inside @ .., b'}']) = line
    else {
        return None;
    };
    outside_quotes(inside).all(|(.., depth)| depth >= 0).then_some(inside)
}

fn split_bracketed<'a>(inside: &'a [u8], fields: &mut Vec<Field<'a>>) -> Result<(), String> {
    let outer = |gaps: &'static [u8]| {
        outside_quotes(inside).filter(move |&(_, byte, depth)| depth == 0 && gaps.contains(&byte))
    };
    let gaps: &[u8] = if outer(b",;").next().is_some() { b",;" } else { b" \t" };
    let mut start = 0;
    for end in outer(gaps).map(|gap| gap.0).chain([inside.len()]) {
        let field = trim(&inside[std::mem::replace(&mut start, end + 1)..end]);
        if !field.is_empty() || gaps[0] == b',' {
            fields::push(fields, literal(field))?;
        }
    }
    Ok(())
}

/// A value as Python or JSON spells it, without its quotes, or NumPy's `np.int64(...)` around it.
fn literal(field: &[u8]) -> Field<'_> {
    let wrapped = field
        .strip_prefix(b"np.")
        .and_then(|call| call.strip_suffix(b")")?.splitn(2, |&byte| byte == b'(').nth(1));
    match wrapped.unwrap_or(field) {
        quoted @ [b'"', inside @ .., b'"'] if inside.contains(&b'\\') => {
            serde_json::from_slice::<String>(quoted)
                .map_or(inside.into(), |text| Cow::Owned(text.into_bytes()))
        }
        [b'"', inside @ .., b'"'] | [b'\'', inside @ .., b'\''] => inside.into(),
        bare => bare.into(),
    }
}

fn sides<'a>(line: &'a [u8], arrow: &str) -> Option<(&'a [u8], &'a [u8])> {
    let line = line.strip_suffix(b";").unwrap_or(line);
    let at = memmem::find(line, arrow.as_bytes())?;
    Some((trim(&line[..at]), trim(&line[at + arrow.len()..])))
}

/// Whether the arrow joins the row's ends, and is not part of a label in a delimited row.
fn is_arrow_row(line: &[u8], arrow: &str) -> bool {
    let Some((left, right)) = sides(line, arrow) else { return false };
    let padded = line.get(left.len()).is_some_and(|byte| b" \t".contains(byte));
    let is_delimited =
        |side: &[u8]| outside_quotes(side).any(|(_, byte, _)| b"\t,;|".contains(&byte));
    let has_gap = |side: &[u8]| outside_quotes(side).any(|(_, byte, _)| byte == b' ');
    let is_strict = !padded || arrow == " - ";
    let is_quoted = line.starts_with(b"\"") && !left.ends_with(b"\"");
    // The arrow may stand in a remark or an attribute, after the ends.
    let is_late = memmem::find(left, b" #").is_some()
        || left.contains(&b'{')
        || words(left).take(2).filter(|word| value::is_digits(word)).count() == 2;
    !(left.is_empty()
        || is_late
        || right.is_empty()
        || is_quoted
        || is_delimited(left)
        || (is_delimited(right) && arrow == " - ")
        || (is_strict && (has_gap(left) || has_gap(right) || is_delimited(right))))
}

fn split_arrow<'a>(
    (left, right): (&'a [u8], &'a [u8]),
    arrow: &str,
    one_word: bool,
    fields: &mut Vec<Field<'a>>,
) -> Result<(), String> {
    if memmem::find(right, arrow.as_bytes()).is_some() {
        return Err(format!(
            "expected one arrow, found more: {}; write an edge a line",
            excerpt(right)
        ));
    }
    fields::push(fields, fields::one_label(left))?;
    if !one_word {
        return fields::push(fields, fields::one_label(right));
    }
    fields::split_spaced(right, fields)?;
    // A weight may follow a colon or a comma.
    fields.retain(|field| **field != *b":");
    if let [_, Cow::Borrowed(target), _, ..] = &mut fields[..] {
        *target = target.strip_suffix(b":").or(target.strip_suffix(b",")).unwrap_or(target);
    }
    Ok(())
}

/// Whether a trimmed line is a rule, such as `----+----`, `|:--|--:|` or `├───┼───┤`.
#[inline]
pub(crate) fn is_rule(line: &[u8]) -> bool {
    let is_box = |c: char| ('\u{2500}'..='\u{257f}').contains(&c);
    line.first().is_some_and(|first| b"-=+|:\xe2".contains(first))
        && line.iter().all(|byte| !byte.is_ascii_alphanumeric())
        && str::from_utf8(line).is_ok_and(|line| {
            line.chars().all(|c| "-=+|: \t,;".contains(c) || is_box(c))
                && line.chars().filter(|&c| "-=─━═╌".contains(c)).count() > 1
        })
}

/// Whether a trimmed line is a rule, a fence, or the count of rows that a database or a data frame prints.
#[inline]
pub(super) fn is_frame(line: &[u8]) -> bool {
    const AFTER: [&[u8]; 7] =
        [b")", b" x ", b" in set", b" selected", b" affected", b" returned", b"(s)"];
    let inside = match line.first() {
        Some(b'|' | 0xe2) => inside_borders(line).map_or(line, trim),
        _ => line,
    };
    let count = inside.strip_prefix(b"(").or(inside.strip_prefix(b"[")).unwrap_or(inside);
    let digits = count.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_count =
        count[digits..].strip_prefix(b" row").filter(|_| digits > 0).is_some_and(|rest| {
            let rest = rest.strip_prefix(b"s").unwrap_or(rest);
            inside.len() < line.len() || AFTER.iter().any(|after| rest.starts_with(after))
        });
    is_count || is_rule(line) || line.starts_with(b"shape: (") || is_fence(line)
}

/// Whether a trimmed line stands for rows that were not printed.
#[inline]
pub(super) fn is_elision(line: &[u8]) -> bool {
    let is_dots = || {
        let text = value::text(line);
        text.chars().all(|c| ". \t|│┆…·⋮".contains(c))
            && (text.contains("...") || text.contains(['…', '·', '⋮']))
    };
    (line.first().is_some_and(|first| b".|\xc2\xe2".contains(first)) && is_dots())
        || line.starts_with(b"only showing top ")
}

/// Whether the fields are the types that a data frame prints under its header.
pub(super) fn is_type_row(fields: &[Field<'_>]) -> bool {
    const TYPES: &str = "int uint bigint hugeint integer i u f float double decimal varchar str \
        string cat bool boolean date datetime timestamp uuid chr dbl fct lgl";
    let is_type = |field: &Field<'_>| {
        let field = value::text(field);
        let word = field.trim_start_matches('<').split(|c: char| !c.is_ascii_lowercase()).next();
        field.len() > 1
            && TYPES.split(' ').any(|one| {
                Some(one) == word
                    && (one.len() > 1 || ["8", "16", "32", "64"].contains(&&field[1..]))
            })
    };
    fields.len() > 1 && fields.iter().all(is_type)
}
