//! The two kinds of parser for text.

use crate::lines::next_line;
use crate::piece::Piece;
use crate::table::Table;

pub(crate) enum Parser {
    Table(Box<Table>),
    Lines(Box<dyn LineParser>),
}

/// The parser of a format in which a line's meaning depends on the lines above it.
pub(crate) trait LineParser: Send {
    fn line(&mut self, line: &[u8], piece: &mut Piece) -> Result<(), String>;

    /// From now on, gives each vertex by its name and not by its number in this input.
    fn use_names(&mut self) {}

    /// Adds the warnings that need the whole input.
    fn finish(&self, _warnings: &mut Vec<String>) {}
}

impl Parser {
    /// Adds the updates of the text that follows what was parsed last, up to the first wrong line.
    pub(crate) fn parse_in_order(&mut self, text: &[u8], piece: &mut Piece) {
        let parser = match self {
            Self::Table(table) => return table.parse(text, piece),
            Self::Lines(parser) => parser,
        };
        let mut at = 0;
        while at < text.len() {
            let (line, next) = next_line(text, at);
            let before = piece.updates.len();
            if let Err(cause) = parser.line(line, piece) {
                return piece.break_off_at(before, piece.lines, cause);
            }
            (at, piece.lines) = (next, piece.lines + 1);
        }
    }
}
