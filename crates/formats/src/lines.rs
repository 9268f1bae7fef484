//! Lines and words.

use memchr::memchr2;

use crate::{Delimiter, value};

pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The line that starts at `start`, and where the next one starts.
///
/// A line ends at LF, CR LF or a lone CR. CR CR LF, which is CR LF converted twice, is one break
/// too.
#[inline]
pub(crate) fn next_line(text: &[u8], start: usize) -> (&[u8], usize) {
    let rest = &text[start..];
    let length = memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
    let ending = match rest[length..] {
        [] => 0,
        [b'\r', b'\n', ..] => 2,
        [b'\r', b'\r', b'\n', ..] => 3,
        _ => 1,
    };
    (&rest[..length], start + length + ending)
}

/// Takes off spaces, no-break spaces, the byte-order mark of a joined file and DOS's end mark.
#[inline]
pub(crate) fn trim(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | 0x0c | 0x1a, rest @ ..]
    | [0xc2, 0xa0, rest @ ..]
    | [0xef, 0xbb, 0xbf, rest @ ..] = text
    {
        text = rest;
    }
    while let [rest @ .., b' ' | b'\t' | 0x0c | 0x1a] | [rest @ .., 0xc2, 0xa0] = text {
        text = rest;
    }
    text
}

/// Whether trimmed text begins with a comment mark.
#[inline]
pub(crate) fn is_comment(text: &[u8]) -> bool {
    matches!(text, [b'#' | b'%', ..] | [b'/', b'/', ..])
}

/// Whether a trimmed line opens or closes a block of Markdown, from which a table was pasted.
#[inline]
pub(crate) fn is_fence(line: &[u8]) -> bool {
    line.strip_prefix(b"```").is_some_and(|language| language.iter().all(u8::is_ascii_alphanumeric))
}

/// The words of a line of numbers, up to a comment.
pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let words = trim(line).split(|&byte| byte == b' ' || byte == b'\t');
    words.filter(|word| !word.is_empty()).take_while(|word| !is_comment(word))
}

/// The words of a header line, if it has no more than eight and all are counts.
pub(crate) fn counts(line: &[u8]) -> Option<Vec<u64>> {
    let counts: Vec<u64> = words(line).take(9).map(value::unsigned).collect::<Option<_>>()?;
    (counts.len() <= 8).then_some(counts)
}

/// The range in an opening comment `# vertices: 0 to 99`, as its first id and its length.
pub(crate) fn declared_range(head: Head<'_>) -> Result<Option<(u32, u32)>, String> {
    let range = head.opening_comments().find_map(|comment| {
        match words(comment).take(5).collect::<Vec<_>>()[..] {
            [b"vertices:", first @ (b"0" | b"1"), b"to", last] => {
                Some((u32::from(first == b"1"), value::unsigned(last)?))
            }
            _ => None,
        }
    });
    let Some((first, last)) = range else { return Ok(None) };
    Ok(Some((first, value::vertex_count(last.saturating_add(u64::from(1 - first)))?)))
}

/// The delimiter that Excel's `sep=;` line states, and where the table begins.
pub(crate) fn stated_delimiter(head: Head<'_>, start: Boundary) -> (Option<Delimiter>, Boundary) {
    let stated = head.lines_from(start).next().and_then(|line| {
        let text = line.text.strip_prefix(b"\"").unwrap_or(line.text);
        let byte = text.strip_prefix(b"sep=")?.first().copied().unwrap_or(b'\t');
        Some((*Delimiter::ALL.iter().find(|delimiter| delimiter.byte() == byte)?, line.end))
    });
    stated.map_or((None, start), |(delimiter, end)| (Some(delimiter), end))
}

/// A place between two lines.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Boundary {
    /// The bytes before it.
    pub offset: usize,
    /// The lines before it, which is also the number of the line that ends there.
    pub lines: u64,
}

/// A trimmed line and its end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<'a> {
    pub text: &'a [u8],
    pub end: Boundary,
}

impl<'a> Line<'a> {
    pub(crate) fn number(self) -> u64 {
        self.end.lines
    }

    /// The text after the comment marks, if the line is a comment.
    pub(crate) fn comment(self) -> Option<&'a [u8]> {
        let marks = self.text.iter().take_while(|byte| b"#%/".contains(byte)).count();
        is_comment(self.text).then(|| trim(&self.text[marks..]))
    }
}

/// The first whole lines of an input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Head<'a> {
    pub text: &'a [u8],
    /// Whether there are no more.
    pub complete: bool,
}

impl<'a> Head<'a> {
    /// The lines after `start` that are not blank.
    pub(crate) fn lines_from(self, start: Boundary) -> impl Iterator<Item = Line<'a>> + Clone {
        let mut end = start;
        let lines = std::iter::from_fn(move || {
            (end.offset < self.text.len()).then(|| {
                let (text, offset) = next_line(self.text, end.offset);
                end = Boundary { offset, lines: end.lines + 1 };
                Line { text: trim(text), end }
            })
        });
        lines.filter(|line| !line.text.is_empty())
    }

    /// The lines that are not blank.
    pub(crate) fn lines(self) -> impl Iterator<Item = Line<'a>> + Clone {
        self.lines_from(Boundary::default())
    }

    /// The lines that are neither blank nor comments.
    pub(crate) fn content(self) -> impl Iterator<Item = Line<'a>> + Clone {
        self.lines().filter(|line| !is_comment(line.text))
    }

    /// The comments above the first other line.
    pub(crate) fn opening_comments(self) -> impl Iterator<Item = &'a [u8]> {
        self.lines().map_while(Line::comment)
    }
}

/// How many lines the text has.
pub(crate) fn count(text: &[u8]) -> u64 {
    let (mut at, mut lines) = (0, 0);
    while at < text.len() {
        (at, lines) = (next_line(text, at).1, lines + 1);
    }
    lines
}
