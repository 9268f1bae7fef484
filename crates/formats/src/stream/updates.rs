//! An open input, whatever its format.

use super::binary::Binary;
use super::columnar::Columnar;
use super::source::{Content, Progress, Source};
use super::text::Text;
use crate::error::{Fault, Spot, counted};
use crate::input::Origin;
use crate::outline::Outline;
use crate::piece::{Piece, Tally};
use crate::settings::Settings;
use crate::{Error, Format, Input, Labels, Place, Position, Query};

pub(crate) struct Stream {
    pub name: String,
    pub outline: Outline,
    pub is_part: bool,
    /// The lines or records before the last batch.
    pub lines_before: u64,
    /// The lines or records up to the end of the last batch.
    lines: u64,
    length: Option<u64>,
    tally: Tally,
    body: Body,
}

enum Body {
    Binary(Binary),
    Text(Box<Text>),
    Columnar(Box<Columnar>),
}

impl Stream {
    pub(crate) fn open(
        input: Input,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let name = input.name.clone();
        Self::start(input, settings, progress).map_err(|fault| fault.in_input(&name))
    }

    fn start(input: Input, settings: &Settings, progress: &Progress) -> Result<Self, Fault> {
        let (name, length) = (input.name.clone(), input.regular_file().map(|file| file.1));
        let (is_part, mut wrappings) = (input.is_part, Vec::new());
        let (body, mut outline, lines) = if let Origin::Batches(batches) = input.origin {
            let (columnar, outline) = Columnar::of_batches(batches, settings)?;
            (Body::Columnar(Box::new(columnar)), outline, 0)
        } else {
            let source = Source::open(input, settings.format, progress)?;
            wrappings.clone_from(&source.wrappings);
            match source.content {
                Content::Zeppelin => {
                    let (binary, outline) = Binary::open(source, settings)?;
                    (Body::Binary(binary), outline, 0)
                }
                Content::Parquet => {
                    let (columnar, outline) = Columnar::of_parquet(source, settings)?;
                    (Body::Columnar(Box::new(columnar)), outline, 0)
                }
                Content::Text => {
                    let (text, outline, lines) = Text::open(source, &name, settings)?;
                    (Body::Text(Box::new(text)), outline, lines)
                }
            }
        };
        if settings.filters() && !outline.has_weights && !outline.empty {
            return Err(Fault::whole(
                "edges are to be left out by weight, and it has none; in a table, say which column \
                 with --weight",
            ));
        }
        if settings.times && !outline.has_times && !outline.empty {
            return Err(Fault::whole(
                "times are needed, and it has none; in a table, say which column with --time, \
                 or with --columns as in source,target,time",
            ));
        }
        outline.notes.splice(0..0, wrappings.into_iter().map(String::from));
        Ok(Self {
            name,
            outline,
            is_part,
            lines_before: lines,
            lines,
            length,
            tally: Tally::default(),
            body,
        })
    }

    /// Replaces `batch` with the next updates. Returns false at the end.
    pub(crate) fn read(
        &mut self,
        batch: &mut Piece,
        query: &mut Option<Query>,
        labels: &mut Labels,
    ) -> Result<bool, Error> {
        let ids = self.outline.ids;
        let more = match &mut self.body {
            Body::Binary(binary) => binary.read(batch, labels, ids),
            Body::Text(text) => text.read(batch, query, labels, ids, self.lines),
            Body::Columnar(columnar) => columnar.read(batch, labels, ids),
        };
        if !more.map_err(|fault| fault.in_input(&self.name))? {
            return Ok(false);
        }
        self.lines_before = self.lines;
        self.lines += batch.lines;
        self.tally += batch.tally;
        Ok(true)
    }

    /// Makes the checks that need the whole input, and returns their warnings.
    pub(crate) fn finish(&self) -> Result<Vec<String>, Error> {
        let mut warnings = Vec::new();
        if let Some((declared, noun)) = self.outline.rows.filter(|rows| rows.0 != self.tally.rows) {
            let (declared, found) = (counted(declared, noun), self.tally.rows);
            let stops = matches!(self.outline.format, Format::Zeppelin | Format::ZeppelinText)
                && self.outline.rows.is_some_and(|rows| rows.0 < found);
            let note = if stops {
                "; all were read, where GraphZeppelin stops at the header's count"
            } else {
                ""
            };
            warnings
                .push(format!("the header declares {declared}, but the data has {found}{note}"));
        }
        if let Body::Text(text) = &self.body {
            text.finish(self.tally, &mut warnings).map_err(|fault| fault.in_input(&self.name))?;
        }
        Ok(warnings)
    }

    /// The point after the last batch, as far as this input knows it.
    pub(crate) fn position(&self) -> Position {
        let offset = match &self.body {
            Body::Binary(binary) => binary.offset(),
            Body::Text(text) => text.offset(),
            Body::Columnar(_) => 0,
        };
        let (length, lines, in_input) = (self.length, self.lines, self.tally);
        Position { length, offset, lines, in_input, ..Position::default() }
    }

    pub(crate) fn resume(&mut self, position: &Position) -> Result<(), Error> {
        let same = self.length.zip(position.length).is_none_or(|(now, then)| now == then);
        let reached = match &mut self.body {
            _ if !same => Ok(false),
            Body::Binary(binary) => binary.skip_to(position.lines),
            Body::Text(text) => text.skip_to(position.offset),
            Body::Columnar(columnar) => columnar.skip(position.lines),
        };
        if !reached.map_err(|fault| fault.in_input(&self.name))? {
            return Err(self.refuse("this is not the input that was being read; it has changed"));
        }
        (self.lines, self.tally) = (position.lines, position.in_input);
        Ok(())
    }

    /// Whether the input has given no row so far.
    pub(crate) fn is_barren(&self) -> bool {
        self.tally.updates == 0
    }

    /// Makes an input that numbers its vertices give them by name instead.
    pub(crate) fn use_names(&mut self) {
        if let Body::Text(text) = &mut self.body {
            text.use_names();
            self.outline.ids = Default::default();
        }
    }

    /// The length of the input as stored, if it is a file.
    pub(crate) fn length(&self) -> Option<u64> {
        self.length
    }

    pub(crate) fn place(&self, number: u64) -> Place {
        let spot = match self.body {
            Body::Binary(_) => Spot::Record(number),
            Body::Text(_) => Spot::Line(number),
            Body::Columnar(_) => Spot::Row(number),
        };
        Place::new(&self.name, spot)
    }

    pub(crate) fn refuse(&self, cause: impl Into<String>) -> Error {
        Fault::whole(cause).in_input(&self.name)
    }
}
