use std::collections::VecDeque;
use std::fmt;

use graphsketch_model::HyperUpdate;

use crate::builder::Settings;
use crate::error::{Fault, counted, escape};
use crate::piece::Piece;
use crate::stream::{Progress, Stream};
use crate::survey::Survey;
use crate::{Batch, Error, Format, Input, Labels, Place, Position, Query, ReaderBuilder, Report};

/// Reads several inputs as one stream of updates. The [crate docs](crate) have an example.
///
/// The updates and their vertices' numbers depend on neither the threads nor the buffer size.
pub struct Reader {
    settings: Settings,
    stream: Stream,
    /// Which of the inputs the stream reads.
    index: u64,
    waiting: VecDeque<Input>,
    survey: Survey,
    labels: Labels,
    report: Report,
    progress: Progress,
    state: State,
    pub(crate) batch: Piece,
    pub(crate) hyperedges: Vec<HyperUpdate>,
    pub(crate) query: Option<Query>,
}

enum State {
    Reading,
    /// The updates before this error are being delivered first.
    Failing(Error),
    Ended,
}

impl Reader {
    /// The default settings.
    pub fn builder() -> ReaderBuilder {
        ReaderBuilder::default()
    }

    pub(crate) fn open(
        builder: ReaderBuilder,
        mut waiting: VecDeque<Input>,
    ) -> Result<Self, Error> {
        let ReaderBuilder { mut settings, labels, position } = builder;
        let first =
            waiting.pop_front().unwrap_or_else(|| Input::reader("nothing", std::io::empty()));
        let bytes = waiting.iter().chain([&first]).map(|input| Some(input.regular_file()?.1)).sum();
        let progress = Progress::default();
        let stream = Stream::open(first, &settings, &progress)?;
        if std::mem::take(&mut settings.named_values) {
            settings.weights |= stream.outline.has_weights;
            settings.times |= stream.outline.has_times;
        }
        let start = || Labels::start(settings.numbering, settings.vertices, stream.outline.ids);
        let labels = labels.map_or_else(start, Ok).map_err(|cause| stream.refuse(cause))?;
        let mut reader = Self {
            survey: Survey::of(&stream.outline, bytes),
            settings,
            stream,
            index: 0,
            waiting,
            labels,
            report: Report::default(),
            progress,
            state: State::Reading,
            batch: Piece::default(),
            hyperedges: Vec::new(),
            query: None,
        };
        reader.begin_input()?;
        reader.survey_waiting()?;
        if let Some(position) = position {
            reader.resume(&position)?;
        }
        Ok(reader)
    }

    /// Looks at the later files now, so that a mistake in the last does not come to light after hours.
    fn survey_waiting(&mut self) -> Result<(), Error> {
        let mut declares = self.stream.outline.ids.declared.is_some_and(|range| range.len() > 0);
        for input in &self.waiting {
            input.check_exists().map_err(|error| Fault::Io(error).in_input(input.name()))?;
            let stream = (input.regular_file())
                .map(|(path, _)| {
                    Stream::open(Input::path(path), &self.settings, &Progress::default())
                })
                .transpose()?;
            self.survey.add(stream.as_ref().map(|stream| &stream.outline));
            declares &= stream.as_ref().is_none_or(|stream| stream.outline.ids.declared.is_some());
            if let Some(stream) = stream.filter(|_| declares) {
                self.labels.declare(stream.outline.ids).map_err(|cause| stream.refuse(cause))?;
            }
        }
        let declares = self.stream.outline.ids.declared.is_some_and(|range| range.len() > 0);
        let known = declares || self.survey.bounded || self.labels.is_closed();
        self.survey.declared = known.then(|| self.labels.len());
        Ok(())
    }

    fn begin_input(&mut self) -> Result<(), Error> {
        let Stream { name, outline, .. } = &self.stream;
        self.labels.declare(outline.ids).map_err(|cause| self.stream.refuse(cause))?;
        self.report.describe(escape(name), outline.description());
        for warning in &outline.warnings {
            self.report.warn(format!("{}: {warning}", escape(name)));
        }
        if self.settings.weights && !outline.has_weights {
            self.report
                .warn(format!("{}: it has no weights, so every edge weighs 1", escape(name)));
        }
        Ok(())
    }

    /// Moves to the next input, if there is one.
    fn next_input(&mut self) -> Result<bool, Error> {
        let Some(input) = self.waiting.pop_front() else { return Ok(false) };
        self.stream = Stream::open(input, &self.settings, &self.progress)?;
        self.index += 1;
        self.begin_input().map(|()| true)
    }

    fn resume(&mut self, position: &Position) -> Result<(), Error> {
        let mut behind = 0;
        while self.index < position.input {
            behind += self.stream.length().unwrap_or(0);
            self.progress.set(behind);
            if !self.next_input()? {
                return Err(self.stream.refuse("the position to resume from is in a later input"));
            }
        }
        self.stream.resume(position)?;
        if !self.labels.catch_up(position.vertices, self.stream.outline.ids) {
            return Err(self.stream.refuse("resuming needs the labels of the reader that stopped"));
        }
        self.report.tally = position.in_all;
        Ok(())
    }

    /// The next updates, or `None` at the end.
    ///
    /// # Errors
    ///
    /// At the first line or record that is wrong, once the updates before it have been delivered, or
    /// if reading fails. The stream ends there.
    pub fn next_batch(&mut self) -> Result<Option<Batch<'_>>, Error> {
        loop {
            match std::mem::replace(&mut self.state, State::Ended) {
                State::Reading => self.state = self.advance()?,
                State::Failing(error) => return Err(error),
                State::Ended => return Ok(None),
            }
            if !self.batch.updates.is_empty() || self.query.is_some() {
                return Ok(Some(Batch { reader: self }));
            }
        }
    }

    /// Fills the batch, perhaps with nothing, and says what comes after it.
    fn advance(&mut self) -> Result<State, Error> {
        self.query = None;
        if !self.stream.read(&mut self.batch, &mut self.query, &mut self.labels)? {
            self.batch.clear();
            for warning in self.stream.finish()? {
                self.report.warn(format!("{}: {warning}", escape(&self.stream.name)));
            }
            if self.next_input()? {
                return Ok(State::Reading);
            }
            self.warn_at_end();
            return Ok(State::Ended);
        }
        self.report.tally += self.batch.tally;
        if self.settings.weights {
            self.batch.weights.resize(self.batch.updates.len(), 1.0);
        }
        if self.settings.hyperedges {
            self.gather_hyperedges();
        }
        Ok(self.batch.fault.take().map_or(State::Reading, |(line, cause)| {
            State::Failing(Error::Input { place: self.place(line), cause })
        }))
    }

    fn gather_hyperedges(&mut self) {
        let Piece { updates, stars, .. } = &self.batch;
        let count = if stars.is_empty() { updates.len() } else { stars.len() };
        let start = |index: usize| match stars.get(index) {
            Some(&start) => start as usize,
            None if stars.is_empty() => index,
            None => updates.len(),
        };
        self.hyperedges.resize_with(count, HyperUpdate::default);
        for (index, hyperedge) in self.hyperedges.iter_mut().enumerate() {
            let star = &updates[start(index)..start(index + 1)];
            hyperedge.op = star[0].op;
            hyperedge.members.clear();
            hyperedge.members.push(star[0].u);
            hyperedge.members.extend(star.iter().filter(|ray| ray.u != ray.v).map(|ray| ray.v));
        }
    }

    fn warn_at_end(&mut self) {
        let tally = self.report.tally;
        if let Some(declared) = self.survey.declared.filter(|&count| count < self.labels.len()) {
            let found = self.labels.len();
            self.report.warn(format!("{declared} vertices are declared, but the data has {found}"));
        }
        if tally.recoded > 0 {
            let labels = counted(tally.recoded, "label");
            self.report.warn(format!("{labels} not in UTF-8 read as Latin-1 (Windows-1252)"));
        }
        if !self.labels.is_closed() {
            self.labels
                .doubts(tally.comments)
                .into_iter()
                .for_each(|doubt| self.report.warn(doubt));
        }
    }

    /// The place of a line of the batch, counted from 0.
    pub(crate) fn place(&self, line: u64) -> Place {
        self.stream.place(self.stream.lines_before.saturating_add(line).saturating_add(1))
    }

    /// The format of the first input.
    pub fn format(&self) -> Format {
        self.survey.format
    }

    /// How many vertices the settings or the headers declare. A text file may go on to name more,
    /// and is then trusted, with a warning; [`vertex_limit`](Self::vertex_limit) is a bound.
    pub fn declared_vertices(&self) -> Option<u32> {
        self.survey.declared
    }

    /// A number that no vertex will reach, if the settings or binary headers give one.
    pub fn vertex_limit(&self) -> Option<u32> {
        self.survey.declared.filter(|_| self.survey.bounded || self.labels.is_closed())
    }

    /// The vertices declared or named so far; see also [`Labels::has_gaps`].
    pub fn vertices(&self) -> u32 {
        self.labels.len()
    }

    /// The size of the inputs as stored, if all are files.
    pub fn total_bytes(&self) -> Option<u64> {
        self.survey.bytes
    }

    /// How many of the inputs' bytes, as stored, have been read.
    pub fn bytes_read(&self) -> u64 {
        self.progress.get()
    }

    /// Whether all inputs are files, which another reader can read again.
    pub fn can_reread(&self) -> bool {
        self.survey.bytes.is_some()
    }

    /// Whether the inputs' formats leave room for a deletion. An edge list always does.
    pub fn can_delete(&self) -> bool {
        self.survey.can_delete
    }

    /// Whether an input has a column of operations, or a `+` or `-` has been seen, be it only while
    /// detecting the format.
    pub fn saw_op(&self) -> bool {
        self.survey.has_ops || self.stream.outline.has_ops || self.report.tally.signs > 0
    }

    /// Whether a deletion has been delivered.
    pub fn saw_deletion(&self) -> bool {
        self.report.deletions() > 0
    }

    /// Whether the first input has weights. A bare list has only if they were asked for.
    pub fn has_weights(&self) -> bool {
        self.survey.has_weights
    }

    /// Whether the first input has times. A bare list has only if they were asked for.
    pub fn has_times(&self) -> bool {
        self.survey.has_times
    }

    /// The labels of the vertices so far.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The labels, without the reader's buffers.
    pub fn into_labels(self) -> Labels {
        self.labels
    }

    /// How the input has been read so far.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The point after the last batch.
    pub fn position(&self) -> Position {
        let (input, vertices, in_all) = (self.index, self.labels.len(), self.report.tally);
        Position { input, vertices, in_all, ..self.stream.position() }
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("report", &self.report).finish_non_exhaustive()
    }
}
