//! The words and signs that say whether a row inserts or deletes.

use graphsketch_model::Op;

use crate::error::excerpt;
use crate::{Format, value};

/// What the values of an operation column mean, besides the words that always do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Ops {
    #[default]
    Words,
    OneInserts,
    ZeroInserts,
    /// A column such as `is_deleted`: true or 1 deletes, and anything false or absent inserts.
    TrueDeletes,
    /// KONECT's third column: -1 deletes, and a positive number inserts.
    NegativeDeletes,
}

fn among(words: &str, word: &[u8]) -> bool {
    words.as_bytes().split(|&byte| byte == b' ').any(|one| one.eq_ignore_ascii_case(word))
}

/// The operation of a word or sign that is unlikely to be anything else, in whichever column.
pub(crate) fn plain_op(word: &[u8]) -> Option<Op> {
    match word {
        // The usual spellings are matched without a search.
        b"+" | b"insert" | b"add" => Some(Op::Insert),
        b"-" | b"delete" | b"remove" => Some(Op::Delete),
        _ if among("+1 add insert up added", word) => Some(Op::Insert),
        _ => among("-1 remove delete down removed del", word).then_some(Op::Delete),
    }
}

/// The operation of a word in a column that is known to hold operations. The single letters are
/// those of change logs: create, insert, read and delete.
pub(crate) fn op(word: &[u8]) -> Option<Op> {
    const INSERTS: &str = "new create created inserted ins upsert assert connect connected link \
        linked open opened on online active enabled follow c i r";
    const DELETES: &str = "retract retracted deleted drop dropped disconnect disconnected unlink \
        unlinked close closed off offline inactive disabled unfollow revoke revoked expired d";
    plain_op(word)
        .or_else(|| among(INSERTS, word).then_some(Op::Insert))
        .or_else(|| among(DELETES, word).then_some(Op::Delete))
}

/// The value of a word for true or false.
pub(crate) fn truth(word: &[u8]) -> Option<bool> {
    among("true t yes y", word)
        .then_some(true)
        .or_else(|| among("false f no n", word).then_some(false))
}

impl Ops {
    /// The meaning that a format gives to 0 and 1, if it gives one.
    pub(crate) fn of_format(format: Option<Format>) -> Option<Self> {
        match format? {
            Format::DynGraph => Some(Self::OneInserts),
            Format::ZeppelinText => Some(Self::ZeroInserts),
            _ => None,
        }
    }

    /// Whether a row without an operation inserts, and is not an error.
    pub(crate) fn is_optional(self) -> bool {
        matches!(self, Self::TrueDeletes | Self::NegativeDeletes)
    }

    #[inline]
    pub(crate) fn read(self, field: &[u8]) -> Result<Op, String> {
        match (self, field) {
            (Self::OneInserts | Self::NegativeDeletes, b"1")
            | (Self::ZeroInserts | Self::TrueDeletes, b"0") => Ok(Op::Insert),
            (Self::OneInserts, b"0") | (Self::ZeroInserts | Self::TrueDeletes, b"1") => {
                Ok(Op::Delete)
            }
            (Self::Words, b"1") | (Self::Words, b"0") => Err(format!(
                "tools disagree on whether {} inserts or deletes; pass --format dyngraph (1 inserts) \
                 or --format zeppelin-text (0 inserts)",
                excerpt(field)
            )),
            (Self::NegativeDeletes, _) if value::number(field, None).is_ok_and(|n| n > 0.0) => {
                Ok(Op::Insert)
            }
            _ => self.word(field).ok_or_else(|| {
                let expected = match self {
                    Self::Words => "+ or -, add or remove, insert or delete, up or down",
                    Self::NegativeDeletes => "+1 or -1",
                    Self::OneInserts | Self::ZeroInserts => "0 or 1",
                    Self::TrueDeletes => "true or false",
                };
                format!("expected an operation ({expected}), found {}", excerpt(field))
            }),
        }
    }

    fn word(self, field: &[u8]) -> Option<Op> {
        let deletes_if = matches!(self, Self::TrueDeletes | Self::ZeroInserts);
        let of_truth = |truth| if truth == deletes_if { Op::Delete } else { Op::Insert };
        op(field).or_else(|| truth(field).map(of_truth))
    }
}
