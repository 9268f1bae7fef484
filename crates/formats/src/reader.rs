use std::collections::VecDeque;
use std::fmt;

use graphsketch_model::HyperUpdate;

use crate::choose::is_label_heading;
use crate::error::{Fault, counted, escape, excerpt};
use crate::filter::WeightFilter;
use crate::outline::Outline;
use crate::piece::{Piece, SKIPS_SHOWN};
use crate::settings::Settings;
use crate::stream::{Progress, Stream};
use crate::survey::Survey;
use crate::{Error, Format, Input, Labels, Place, Position, Query, Report};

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
    filter: Option<WeightFilter>,
    /// Whether weights are delivered. They may be read for the filter alone.
    gives_weights: bool,
    /// Whether inputs that number their vertices and name them are joined by name.
    by_name: bool,
    /// Whether the first label of a list looks like a header, and no update has named it yet.
    unused_heading: bool,
    /// Whether a row without an end has been warned of.
    warned_of_gap: bool,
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
    pub(crate) fn open(
        mut settings: Settings,
        labels: Option<Labels>,
        position: Option<Position>,
        inputs: Vec<Input>,
    ) -> Result<Self, Error> {
        let parts = inputs.into_iter().map(Input::parts).collect::<Result<Vec<_>, _>>()?;
        let mut waiting: VecDeque<_> = parts.into_iter().flatten().collect();
        let first =
            waiting.pop_front().unwrap_or_else(|| Input::reader("nothing", std::io::empty()));
        let bytes = waiting.iter().chain([&first]).map(|input| Some(input.regular_file()?.1)).sum();
        let (progress, mut gives_weights) = (Progress::default(), settings.weights);
        settings.weights |= settings.filters();
        let stream = Stream::open(first, &settings, &progress)?;
        if std::mem::take(&mut settings.named_values) {
            gives_weights |= stream.outline.has_weights;
            settings.weights |= stream.outline.has_weights;
            settings.times |= stream.outline.has_times;
        }
        let ids = stream.outline.ids;
        let ids = crate::labels::Ids { two_sided: ids.two_sided || settings.two_sided, ..ids };
        let start = || Labels::start(settings.numbering, settings.vertices, ids);
        let labels = labels.map_or_else(start, Ok).map_err(|cause| stream.refuse(cause))?;
        let labels = if settings.fold_labels { labels.folded()? } else { labels };
        let heading = labels.get(0).text();
        let mut reader = Self {
            unused_heading: position.is_none()
                && labels.lists(&heading)
                && is_label_heading(heading.as_bytes()),
            survey: Survey::of(&stream.outline, bytes),
            filter: WeightFilter::new(&settings),
            gives_weights,
            by_name: false,
            warned_of_gap: false,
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
        let later = reader.look_at_waiting()?;
        let outlines = later.iter().flatten().chain([&reader.stream.outline]);
        let titles: Vec<_> = outlines.filter_map(|outline| outline.titles.as_ref()).collect();
        reader.by_name =
            titles.iter().any(|one| *one != titles[0] || reader.labels.lists(&one.first));
        reader.begin_input()?;
        reader.survey_waiting(&later)?;
        if let Some(position) = position {
            reader.resume(&position)?;
        }
        Ok(reader)
    }

    /// Looks at the later files now, so that a mistake in the last does not come to light after
    /// hours. A pipe cannot be looked at before its turn.
    fn look_at_waiting(&self) -> Result<Vec<Option<Outline>>, Error> {
        let mut settings = self.settings.clone();
        settings.precedent.clone_from(&self.stream.outline.precedent);
        let look = |input: &Input| {
            input.check_exists().map_err(|error| Fault::Io(error).in_input(input.name()))?;
            let Some((path, _)) = input.regular_file() else { return Ok(None) };
            let mut outline =
                Stream::open(Input::path(path), &settings, &Progress::default())?.outline;
            settings.precedent = outline.precedent.take().or(settings.precedent.take());
            Ok(Some(outline))
        };
        self.waiting.iter().map(look).collect()
    }

    /// Takes in what the later inputs declare.
    fn survey_waiting(&mut self, later: &[Option<Outline>]) -> Result<(), Error> {
        let first_declares = self.stream.outline.ids.declared.is_some_and(|range| range.len() > 0);
        let mut declares = first_declares;
        for (input, outline) in self.waiting.iter().zip(later) {
            self.survey.add(outline.as_ref());
            let Some(outline) = outline else { continue };
            self.report.cliques |= self.settings.cliques
                && !self.settings.hyperedges
                && outline.format == Format::Hmetis;
            declares &=
                outline.ids.declared.is_some() && !(self.by_name && outline.titles.is_some());
            if declares {
                let declared = self.labels.declare(outline.ids);
                declared.map_err(|cause| Fault::whole(cause).in_input(input.name()))?;
            }
        }
        let known = first_declares || self.survey.bounded || self.labels.is_closed();
        self.survey.declared = known.then(|| self.labels.len());
        Ok(())
    }

    fn begin_input(&mut self) -> Result<(), Error> {
        if let Some(titles) = &self.stream.outline.titles {
            // A pipe shows only now whether it names its vertices as the inputs before it did.
            self.by_name |= self.survey.titles.get_or_insert_with(|| titles.clone()) != titles;
            if self.by_name {
                self.stream.use_names();
            }
        }
        let Stream { name, outline, .. } = &self.stream;
        self.labels.declare(outline.ids).map_err(|cause| self.stream.refuse(cause))?;
        self.report.describe(escape(name), outline.description());
        self.report.cliques |=
            self.settings.cliques && !self.settings.hyperedges && outline.format == Format::Hmetis;
        for warning in &outline.warnings {
            self.report.warn(format!("{}: {warning}", escape(name)));
        }
        if self.settings.weights && !outline.has_weights {
            self.report
                .warn(format!("{}: it has no weights, so every edge weighs 1", escape(name)));
        }
        if outline.precedent.is_some() {
            self.settings.precedent.clone_from(&outline.precedent);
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

    /// Fills the batch with the next updates or query. Returns false at the end.
    pub(crate) fn fill_batch(&mut self) -> Result<bool, Error> {
        loop {
            match std::mem::replace(&mut self.state, State::Ended) {
                State::Reading => self.state = self.advance()?,
                State::Failing(error) => return Err(error),
                State::Ended => return Ok(false),
            }
            if !self.batch.updates.is_empty() || self.query.is_some() {
                return Ok(true);
            }
        }
    }

    /// Fills the batch, perhaps with nothing, and says what comes after it.
    fn advance(&mut self) -> Result<State, Error> {
        self.query = None;
        if !self.stream.read(&mut self.batch, &mut self.query, &mut self.labels)? {
            self.batch.clear();
            self.warn_after_input()?;
            if self.next_input()? {
                return Ok(State::Reading);
            }
            self.warn_at_end();
            return Ok(State::Ended);
        }
        if self.settings.weights {
            self.batch.weights.resize(self.batch.updates.len(), 1.0);
        }
        if let Some(filter) = &mut self.filter {
            filter.apply(&mut self.batch);
        }
        if !self.gives_weights {
            self.batch.weights.clear();
        }
        self.warn_of_rows();
        self.report.tally += self.batch.tally;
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

    /// Reports the batch's doubtful rows at once, since a feed may never end.
    fn warn_of_rows(&mut self) {
        let shown = SKIPS_SHOWN.saturating_sub(self.report.tally.skipped as usize);
        for (line, cause) in std::mem::take(&mut self.batch.skipped).into_iter().take(shown) {
            self.report.warn(format!("{}: skipped: {cause}", self.place(line)));
        }
        if let Some((line, doubt)) = self.batch.first_gap.take().filter(|_| !self.warned_of_gap) {
            self.report.warn(format!("{}: {doubt}", self.place(line)));
            self.warned_of_gap = true;
        }
        self.unused_heading = self.unused_heading
            && self.batch.updates.iter().all(|update| update.u.min(update.v) > 0);
    }

    fn warn_after_input(&mut self) -> Result<(), Error> {
        let mut warnings = self.stream.finish()?;
        let Stream { name, outline, is_part, .. } = &self.stream;
        // An empty part of a folder is usual, and so is a header in a file of its own.
        let may_be_empty = if self.waiting.is_empty() {
            *is_part && self.report.updates() > 0
        } else {
            *is_part || outline.precedent.is_some()
        };
        if self.stream.is_barren()
            && !may_be_empty
            && outline.ids.declared.is_none()
            && !self.settings.queries
        {
            warnings.push("it has no edges".into());
        }
        for warning in warnings {
            self.report.warn(format!("{}: {warning}", escape(name)));
        }
        Ok(())
    }

    fn warn_at_end(&mut self) {
        let tally = self.report.tally;
        if tally.skipped > 0 {
            self.report.warn(format!("{} could not be read", counted(tally.skipped, "line")));
        }
        if tally.loops == tally.updates && self.report.loops() + tally.missing > 1 {
            self.report.warn("there are no edges: every row is a loop or lacks an end".into());
        }
        if self.unused_heading {
            self.report.warn(format!(
                "the first of the --labels, {}, has no edge and may be a header; if so, delete \
                 that line",
                excerpt(&*self.labels.get(0).text())
            ));
        }
        if let Some(declared) =
            self.survey.declared.filter(|&count| count < self.labels.len() && !self.by_name)
        {
            let found = self.labels.len();
            self.report.warn(format!("{declared} vertices are declared, but the data has {found}"));
        }
        if tally.recoded > 0 {
            let labels = counted(tally.recoded, "label");
            self.report.warn(format!("{labels} not in UTF-8 read as Latin-1 (Windows-1252)"));
        }
        if !self.labels.is_closed() {
            let missing = self.settings.missing.as_deref();
            if missing != Some(&[])
                && let Some(doubt) = self.labels.doubt_null_words(missing.unwrap_or_default())
            {
                self.report.warn(doubt);
            }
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
