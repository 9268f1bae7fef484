//! Lists of neighbours: a vertex and its neighbours on each line, as in `a b c`, `a: b, c` or
//! `a,"['b', 'c']"`. An edge that is listed at both ends comes out as two copies.

use graphsketch_model::Update;

use super::parser::{LineParser, Parser};
use crate::error::{Fault, excerpt};
use crate::labels::Ids;
use crate::lines::{Boundary, Head, declared_range, is_comment, is_fence, stated_delimiter, trim};
use crate::outline::{Outline, TWO_SIDES};
use crate::piece::Piece;
use crate::settings::Settings;
use crate::{Format, value};

/// What may stand between a vertex and its list, if a space or the end of the line follows.
const LEADS: [&[u8]; 4] = [b":", b" ->", b" =>", b" --"];
/// Words that a header has above the lists.
const HEADINGS: [&str; 8] =
    ["neighbo", "adjacen", "targets", "friends", "links", "edges", "children", "connections"];

struct Adjacency {
    /// The bytes between labels.
    gaps: Vec<u8>,
    missing: Vec<String>,
    comments: bool,
    two_sided: bool,
    skip_bad_lines: bool,
}

pub(super) fn open(head: Head<'_>, settings: &Settings) -> Result<(Parser, Outline), Fault> {
    let mut outline = Outline::new(Format::Adjacency, settings)?;
    let (stated, start) = stated_delimiter(head, Boundary::default());
    outline.body = start;
    let is_row = |line: &[u8]| !is_fence(line) && (settings.no_comments || !is_comment(line));
    let lines = || head.lines_from(start).filter(|line| is_row(line.text));
    let gaps = match settings.delimiter.or(stated) {
        Some(delimiter) => vec![delimiter.byte(), b'\t'],
        None => gaps(&lines().map(|line| line.text).collect::<Vec<_>>()),
    };
    let parser = Adjacency {
        gaps,
        missing: settings.missing.clone().unwrap_or_default(),
        comments: !settings.no_comments,
        two_sided: settings.two_sided,
        skip_bad_lines: settings.skip_bad_lines,
    };
    if let Some(first) = lines().next() {
        let rest = lines().skip(1).flat_map(|line| parser.labels(line.text).unwrap_or_default());
        let (first_labels, rest) =
            (parser.labels(first.text).unwrap_or_default(), Vec::from_iter(rest));
        if settings.header.unwrap_or_else(|| is_header(&first_labels, &rest)) {
            outline.body = first.end;
            outline.notes.push(format!("header {} skipped", excerpt(first.text)));
        }
    }
    if settings.two_sided {
        outline.notes.push(TWO_SIDES.into());
    } else if let Some((first, count)) = declared_range(head).map_err(Fault::whole)? {
        outline.ids = Ids::range(first, count);
    }
    Ok((Parser::Lines(Box::new(parser)), outline))
}

/// Spaces separate labels, unless the lists show another separator. Then a label may hold them.
fn gaps(lines: &[&[u8]]) -> Vec<u8> {
    let has = |byte: u8| lines.iter().any(|line| line.contains(&byte));
    let mut gaps: Vec<_> = b",;|".iter().copied().filter(|&byte| has(byte)).collect();
    let tabbed = lines.iter().any(|line| line.iter().filter(|&&byte| byte == b'\t').count() > 1);
    // In `a b,c` a space sets off the vertex, and in `a,b c` a comma does.
    let alone = |line: &&[u8]| {
        let marks = line.iter().filter(|byte| gaps.contains(byte)).count();
        let first = line.split(|byte| gaps.contains(byte)).next().unwrap_or_default();
        (marks <= 1 && !line.contains(&b'\t') && !line.contains(&b':'), first.contains(&b' '))
    };
    let led = lines.iter().any(|line| line.contains(&b'\t') || split_lead(line).is_some());
    let spaced = !led
        && (lines.iter().map(alone).all(|line| line.1)
            || (lines.iter().map(alone).all(|line| line.0 && !line.1) && has(b' ')));
    if spaced || (gaps.is_empty() && !tabbed) {
        gaps.push(b' ');
    }
    gaps.push(b'\t');
    gaps
}

fn is_header(first: &[&[u8]], rest: &[&[u8]]) -> bool {
    let heading = |label: &&[u8]| {
        HEADINGS.iter().any(|word| value::text(label).to_ascii_lowercase().contains(word))
    };
    let above_integers = !rest.is_empty()
        && rest.iter().all(|label| value::is_integer(label))
        && !first.iter().any(|label| value::is_integer(label));
    above_integers
        || (first.iter().skip(1).take(1).any(heading)
            && !first.iter().any(|label| rest.contains(label)))
}

/// The vertex before a colon or an arrow, and the list after it.
fn split_lead(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let first = line.iter().position(|byte| b"\t,;|".contains(byte)).unwrap_or(line.len());
    (1..first).find_map(|at| {
        let rest = LEADS.iter().find_map(|lead| line[at..].strip_prefix(*lead))?;
        let listed = value::is_digits(&line[..at]) && !rest.contains(&b':');
        (listed || matches!(rest, [] | [b' ' | b'\t' | b'[', ..]))
            .then(|| (trim(&line[..at]), rest))
    })
}

impl Adjacency {
    /// The vertex of a line, and then its neighbours.
    fn labels<'a>(&self, line: &'a [u8]) -> Result<Vec<&'a [u8]>, String> {
        let (vertex, rest) = match split_lead(line) {
            Some(parts) => parts,
            None => self.next_label(line)?,
        };
        let mut labels = vec![unquoted(vertex)];
        let mut rest = self.without_gaps(rest);
        // A list in one field of a CSV file is quoted as a whole.
        if let [b'"', inside @ .., b'"'] = rest
            && (inside.starts_with(b"[")
                || (!inside.contains(&b'"') && inside.iter().any(|byte| b",;|".contains(byte))))
        {
            rest = inside;
        }
        if let [b'[', inside @ .., b']'] | [b'{', inside @ .., b'}'] = rest {
            rest = self.without_gaps(inside);
        }
        while !rest.is_empty() {
            let (label, after) = self.next_label(rest)?;
            let words = label.split(|&byte| byte == b' ').filter(|word| !word.is_empty());
            if words.clone().all(value::is_digits) {
                labels.extend(words);
            } else {
                labels.push(unquoted(label));
            }
            rest = self.without_gaps(after);
            if self.comments && (rest.starts_with(b"# ") || rest == b"#") {
                break;
            }
        }
        Ok(labels)
    }

    fn without_gaps<'a>(&self, mut text: &'a [u8]) -> &'a [u8] {
        let is_gap = |byte: &u8| *byte == b' ' || self.gaps.contains(byte);
        text = &text[text.iter().take_while(|byte| is_gap(byte)).count()..];
        &text[..text.len() - text.iter().rev().take_while(|byte| is_gap(byte)).count()]
    }

    /// The first label, with its quotes, and what follows it.
    fn next_label<'a>(&self, text: &'a [u8]) -> Result<(&'a [u8], &'a [u8]), String> {
        let quoted = match text {
            // Inside a quoted field of a CSV file, quotes are doubled.
            [b'"', b'"', rest @ ..] => memchr::memmem::find(rest, b"\"\"").map_or(0, |at| at + 4),
            [b'"', rest @ ..] => {
                2 + memchr::memchr(b'"', rest)
                    .ok_or_else(|| format!("a quote is not closed: {}", excerpt(text)))?
            }
            [b'\'', rest @ ..] => memchr::memchr(b'\'', rest).map_or(0, |at| at + 2),
            _ => 0,
        };
        let length =
            quoted + text[quoted..].iter().take_while(|byte| !self.gaps.contains(byte)).count();
        Ok((trim(&text[..length]), &text[length..]))
    }

    fn row(&self, line: &[u8], piece: &mut Piece) -> Result<(), String> {
        let labels = self.labels(line)?;
        if labels.iter().all(|label| label.is_empty()) {
            return Ok(());
        }
        let among_integers = labels.first().is_some_and(|vertex| value::is_digits(vertex));
        let is_missing = |label: &[u8]| {
            label.is_empty()
                || self.missing.iter().any(|word| word.as_bytes() == label)
                || (among_integers && !label[0].is_ascii_digit() && value::is_null_word(label))
        };
        let mut keys = Vec::with_capacity(labels.len());
        for (index, label) in labels.iter().enumerate().filter(|(_, label)| !is_missing(label)) {
            let side = if index == 0 { b'L' } else { b'R' };
            keys.push(if self.two_sided {
                piece.sided_key(side, label)
            } else {
                piece.key(label)
            }?);
        }
        piece.tally.missing += (labels.len() - keys.len()) as u64;
        match keys[..] {
            [u, _, ..] if !is_missing(labels[0]) => {
                keys[1..].iter().for_each(|&v| piece.push(Update::insert(u, v), None));
            }
            _ => keys.iter().for_each(|&key| piece.push_vertex(key, false)),
        }
        Ok(())
    }
}

fn unquoted(label: &[u8]) -> &[u8] {
    match label {
        [b'"', b'"', inside @ .., b'"', b'"']
        | [b'"', inside @ .., b'"']
        | [b'\'', inside @ .., b'\''] => inside,
        _ => label,
    }
}

impl LineParser for Adjacency {
    fn line(&mut self, line: &[u8], piece: &mut Piece) -> Result<(), String> {
        let line = trim(line);
        if line.is_empty() || is_fence(line) || (self.comments && is_comment(line)) {
            piece.tally.comments += u64::from(line.get(1).is_some_and(u8::is_ascii_alphanumeric));
            return Ok(());
        }
        match self.row(line, piece) {
            Err(cause) if self.skip_bad_lines => _ = piece.reject(cause, true),
            outcome => outcome?,
        }
        Ok(())
    }
}
