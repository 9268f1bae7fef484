use crate::Format;
use crate::outline::{Outline, Titles};

/// What the beginnings of all inputs say together.
pub(crate) struct Survey {
    pub format: Format,
    pub declared: Option<u32>,
    /// Whether every input is held to its declared range.
    pub bounded: bool,
    pub bytes: Option<u64>,
    pub can_delete: bool,
    pub has_ops: bool,
    pub has_weights: bool,
    pub has_times: bool,
    /// The names of the first input that names its numbered vertices.
    pub titles: Option<Titles>,
}

impl Survey {
    pub(crate) fn of(first: &Outline, bytes: Option<u64>) -> Self {
        let Outline { format, has_weights, has_times, .. } = *first;
        let mut survey = Self {
            format,
            declared: None,
            bounded: true,
            bytes,
            can_delete: false,
            has_ops: false,
            has_weights,
            has_times,
            titles: None,
        };
        survey.add(Some(first));
        survey
    }

    /// Adds an input, or one that cannot be looked at before its turn.
    pub(crate) fn add(&mut self, outline: Option<&Outline>) {
        self.can_delete |= outline.is_none_or(|outline| outline.can_delete);
        self.has_ops |= outline.is_some_and(|outline| outline.has_ops);
        self.bounded &= outline.is_some_and(|outline| outline.format == Format::Zeppelin);
    }
}
