//! Turning a piece's keys into vertices: known labels on any thread, then new ones in stream order.

use std::hint::black_box;

use graphsketch_model::{MAX_VERTICES, Update, Vertex};

use super::fold::fold;
use super::label::{Label, Spelling};
use super::map::{Growth, Labels, Numbering};
use super::name_index::NameIndex;
use super::range::{IdRange, Ids};
use super::uuid;
use crate::Error;
use crate::error::excerpt;
use crate::piece::{NAME, Names, Piece};
use crate::value::{self, Id};

/// A later input's range is added label by label if it does not continue the first's; so it is limited.
const MOST_ADDED: u32 = 1 << 24;
/// The updates whose labels are fetched from memory together.
const RUN: usize = 64;

fn sided_name(side: u32, label: Label<'_>) -> String {
    format!("{}{label}", if side == 0 { 'L' } else { 'R' })
}

impl Labels {
    /// The vertex with this label, which is added if it is new. The number is the one that a reader
    /// would give to a field with this text, so `"7"` and `"7.0"` are the integer 7.
    ///
    /// ```
    /// let mut labels = graphsketch_formats::Labels::default();
    /// assert_eq!([labels.intern("oslo")?, labels.intern("7")?], [0, 1]);
    /// assert_eq!(labels.intern_integer(7)?, 1);
    /// # Ok::<(), graphsketch_formats::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the label is empty or past a limit, or is new to labels that take no such label: a fixed
    /// list or range, or a name under [`Numbering::Stable`].
    pub fn intern(&mut self, label: &str) -> Result<Vertex, Error> {
        self.intern_text(label.as_bytes()).map_err(Error::Labels)
    }

    /// The same as [`intern`](Self::intern) for the decimal digits of an integer.
    ///
    /// # Errors
    ///
    /// As for [`intern`](Self::intern).
    pub fn intern_integer(&mut self, label: impl Into<i128>) -> Result<Vertex, Error> {
        let label = label.into();
        match u32::try_from(label) {
            Ok(id @ ..MAX_VERTICES) => {
                self.number_label(Label(Spelling::Id(id)), 0, Ids::default()).map_err(Error::Labels)
            }
            _ => self.intern(itoa::Buffer::new().format(label)),
        }
    }

    fn intern_text(&mut self, text: &[u8]) -> Result<Vertex, String> {
        match value::id(text)? {
            Id::Small(id) => self.number_label(Label(Spelling::Id(id)), 0, Ids::default()),
            Id::Name(name) if name.is_empty() => Err("a label is empty".into()),
            Id::Name(name) => {
                self.number_label(Label(Spelling::Name(&value::name(&name)?)), 0, Ids::default())
            }
        }
    }

    /// The same labels, set to take those that differ only in case, Unicode form or width for one
    /// vertex. A vertex keeps the spelling that came first.
    ///
    /// # Errors
    ///
    /// If two of the labels so far would become one.
    pub fn folded(mut self) -> Result<Self, Error> {
        if self.spellings.is_some() {
            return Ok(self);
        }
        let exact = std::mem::take(&mut self.others);
        self.spellings = Some(Names::default());
        for label in exact.iter() {
            if let Some(earlier) = self.find_label(label, 0, Ids::default()) {
                let [earlier, label] = [self.get(earlier), label].map(|one| excerpt(&*one.text()));
                return Err(Error::Labels(format!(
                    "the labels {earlier} and {label} are two vertices, and --fold-labels would make \
                     them one; leave out one of them"
                )));
            }
            self.append(label).map_err(Error::Labels)?;
        }
        Ok(self)
    }

    /// No labels yet or, given a count, that many integers from the first that the input uses.
    pub(crate) fn start(
        numbering: Numbering,
        count: Option<u32>,
        ids: Ids,
    ) -> Result<Self, String> {
        let Some(count) = count else { return Ok(Self::new(numbering)) };
        if count > MAX_VERTICES {
            return Err(format!("--vertices is {count}, and the limit is {MAX_VERTICES}"));
        }
        if ids.two_sided {
            return Err("its two sides are numbered separately, so leave out --vertices".into());
        }
        let range = IdRange::new(ids.declared.map_or(0, |range| range.first), count);
        Ok(Self { growth: Growth::Closed, range, ..Self::default() })
    }

    /// Whether no label can be added.
    pub(crate) fn is_closed(&self) -> bool {
        self.growth == Growth::Closed
    }

    /// Whether the labels are a closed list that has this one.
    pub(crate) fn lists(&self, name: &str) -> bool {
        self.is_closed() && self.range.len() == 0 && self.find(name).is_some()
    }

    pub(crate) fn close(&mut self) {
        self.growth = Growth::Closed;
    }

    /// Whether the ids below `count` are their own vertices.
    pub(crate) fn is_identity_below(&self, count: u32) -> bool {
        self.range.first == 0 && self.range.right.is_none() && count <= self.range.count
    }

    /// Grows to the `count` vertices that an earlier reader had, if their labels can be known.
    pub(crate) fn catch_up(&mut self, count: u32, ids: Ids) -> bool {
        let ranged = self.growth == Growth::Stable || self.continues(ids);
        if ranged && self.len() < count && count <= MAX_VERTICES && self.range.right.is_none() {
            self.range.count = count;
        }
        self.len() >= count
    }

    /// Whether the input's range is this one, perhaps longer, and this one is free to grow.
    fn continues(&self, ids: Ids) -> bool {
        let alike = |range: IdRange| range.first == self.range.first && range.right.is_none();
        !self.is_closed()
            && self.others.len() == 0
            && self.range.right.is_none()
            && ids.declared.is_some_and(alike)
    }

    /// Makes vertices of all that an input declares.
    pub(crate) fn declare(&mut self, ids: Ids) -> Result<(), String> {
        let Some(range) = ids.declared.filter(|_| !self.is_closed()) else {
            self.gaps |= self.growth == Growth::Stable && self.is_empty();
            return Ok(());
        };
        if self.is_empty() || self.continues(ids) {
            self.gaps &= range.count < self.range.count;
            self.range = IdRange { count: range.count.max(self.range.count), ..range };
        } else if range != self.range {
            if range.len() > MOST_ADDED || (self.growth == Growth::Stable && ids.two_sided) {
                return Err("it numbers its vertices differently from the input before it; \
                            give it first, or convert the inputs to one format"
                    .into());
            }
            for (side, count) in [(0, range.count), (1, range.right.unwrap_or(0))] {
                for id in range.first..range.first + count {
                    self.number(id.min(MAX_VERTICES - 1), side, &Names::default(), ids)?;
                }
            }
        }
        Ok(())
    }

    /// Numbers the ends whose labels are known, and lists the rest in the piece.
    pub(crate) fn number_known(&self, piece: &mut Piece, ids: Ids) {
        let IdRange { first, count, right } = self.range;
        if ids.two_sided || right.is_some() {
            self.number_runs(piece, ids, 0, |_| 0);
        } else if count == 0 {
            let direct = self.others.direct();
            let quick = |key| direct.get(key as usize).copied().unwrap_or(0);
            self.number_runs(piece, ids, direct.len(), quick);
        } else {
            let count = count.min(MAX_VERTICES - first);
            let quick =
                |key: u32| if key.wrapping_sub(first) < count { key - first + 1 } else { 0 };
            self.number_runs(piece, ids, 0, quick);
        }
    }

    /// `quick` gives one more than the vertex of most known keys, and of all below `covered`; else 0.
    #[inline(always)]
    fn number_runs(&self, piece: &mut Piece, ids: Ids, covered: usize, quick: impl Fn(u32) -> u32) {
        let Piece { updates, names, unnumbered, .. } = piece;
        let (mut found, mut queries) = ([[0; 2]; RUN], Vec::new());
        let direct_names = self.takes_names_as_they_are(ids);
        for (run, updates) in updates.chunks_mut(RUN).enumerate() {
            // A loop that does nothing else has many cache misses under way at once.
            for (found, update) in found.iter_mut().zip(&*updates) {
                *found = [quick(update.u), quick(update.v)];
            }
            if !names.bytes().is_empty() {
                let keys = updates.iter().flat_map(|update| [update.u, update.v]);
                let names = keys.filter(|&key| key >= NAME).map(|key| names.get(key));
                self.others.prepare(names, &mut queries);
            }
            let mut queries = queries.iter();
            for (index, (update, found)) in updates.iter_mut().zip(found).enumerate() {
                let mut settle = |side: u32, key: u32| {
                    let searched = || {
                        if key >= NAME && direct_names {
                            return self.others.find_prepared(queries.next()?);
                        }
                        (key as usize >= covered).then(|| self.find_key(key, side, names, ids))?
                    };
                    found[side as usize].checked_sub(1).or_else(searched).unwrap_or_else(|| {
                        unnumbered.push(2 * (run * RUN + index) as u32 + side);
                        key
                    })
                };
                (update.u, update.v) = (settle(0, update.u), settle(1, update.v));
            }
        }
    }

    /// Whether a name is a vertex just if the dictionary has that very name, and its number there is
    /// the vertex.
    fn takes_names_as_they_are(&self, ids: Ids) -> bool {
        self.growth != Growth::Stable
            && !ids.two_sided
            && self.spellings.is_none()
            && self.titled.is_empty()
            && self.range.len() == 0
    }

    /// The part of [`number_and_join`](Self::number_and_join) that threads can share: numbers a
    /// piece's known labels, and counts it if those were all.
    pub(crate) fn prepare(&self, piece: &mut Piece, ids: Ids) {
        self.number_known(piece, ids);
        if piece.unnumbered.is_empty() {
            piece.count();
        }
    }

    /// Numbers what [`prepare`](Self::prepare) left in each piece, and replaces `batch`
    /// with the pieces up to the first fault.
    pub(crate) fn number_and_join(&mut self, pieces: &mut [Piece], ids: Ids, batch: &mut Piece) {
        batch.clear();
        for piece in pieces {
            if !(piece.unnumbered.is_empty() && piece.titles.is_empty()) {
                self.number_new(piece, ids);
                piece.count();
            }
            batch.append(piece);
            if batch.fault.is_some() {
                break;
            }
        }
    }

    /// Numbers the ends that [`number_known`](Self::number_known) left, up to one that is refused.
    pub(crate) fn number_new(&mut self, piece: &mut Piece, ids: Ids) {
        for &(id, title, line) in &piece.titles {
            let title = piece.names.get(title);
            let kept = self.growth == Growth::Compact && value::small(title.as_bytes()) != Some(id);
            match self.number(id, 0, &piece.names, ids) {
                Ok(vertex) if kept && self.titles.get(&vertex).is_some_and(|t| **t != *title) => {
                    let [earlier, title] = [&*self.titles[&vertex], title].map(excerpt);
                    let cause = format!(
                        "vertex {id} is called {title} here, and {earlier} before; to join files \
                         by name, convert each to CSV first"
                    );
                    return piece.break_off_at(0, line, cause);
                }
                Ok(vertex) if kept => self.entitle(vertex, title),
                Ok(_) => {}
                Err(cause) => return piece.break_off_at(0, line, cause),
            }
        }
        // Until the dictionary is nearly full, nothing can refuse an id that only it could hold.
        let free = self.growth == Growth::Compact
            && !ids.two_sided
            && self.spellings.is_none()
            && ids.declared.is_none()
            && self.range.len() == 0
            && self.len() as usize + piece.unnumbered.len() < MAX_VERTICES as usize;
        let (free_names, mut queries) = (free && self.takes_names_as_they_are(ids), Vec::new());
        let Piece { updates, names, unnumbered, .. } = piece;
        let key =
            |update: &Update, end: u32| if end.is_multiple_of(2) { update.u } else { update.v };
        for run in unnumbered.chunks(2 * RUN) {
            let keys = run.iter().map(|&end| key(&updates[end as usize / 2], end));
            let direct = self.others.direct();
            black_box(
                keys.clone().fold(0, |sum, key| sum ^ direct.get(key as usize).unwrap_or(&0)),
            );
            let new_names = keys.filter(|&key| key >= NAME).map(|key| names.get(key));
            self.others.prepare(new_names, &mut queries);
            let mut queries = queries.iter();
            for &end in run {
                let (index, side) = (end as usize / 2, end % 2);
                let update = &mut updates[index];
                let key = if side == 0 { &mut update.u } else { &mut update.v };
                *key = match *key {
                    id @ ..NAME if free => {
                        self.others.find_id(id).unwrap_or_else(|| self.others.add_id(id))
                    }
                    _ if free_names && let Some(query) = queries.next() => {
                        let found = self.others.find_prepared(query);
                        found.unwrap_or_else(|| self.others.add_prepared(query))
                    }
                    key => match self.number(key, side, names, ids) {
                        Ok(vertex) => vertex,
                        Err(cause) => return piece.break_off(index, cause),
                    },
                };
            }
        }
    }

    #[inline(never)]
    fn find_key(&self, key: u32, side: u32, names: &Names, ids: Ids) -> Option<Vertex> {
        self.find_label(Label::of_key(key, names), side, ids)
    }

    #[inline]
    fn find_label(&self, label: Label<'_>, side: u32, ids: Ids) -> Option<Vertex> {
        match label.0 {
            _ if ids.two_sided => (value_of(label).and_then(|id| self.range.find_sided(side, id)))
                .or_else(|| self.find_name(&sided_name(side, label))),
            Spelling::Name(name) => self.find_name(name),
            Spelling::Uuid(_) => self.find_name(&label.text()),
            Spelling::Id(id) | Spelling::Sided(_, id) => self.find_id(id),
        }
    }

    /// The vertex of a key, which is added if it is new.
    pub(crate) fn number(
        &mut self,
        key: u32,
        side: u32,
        names: &Names,
        ids: Ids,
    ) -> Result<Vertex, String> {
        self.number_label(Label::of_key(key, names), side, ids)
    }

    pub(super) fn number_label(
        &mut self,
        label: Label<'_>,
        side: u32,
        ids: Ids,
    ) -> Result<Vertex, String> {
        if let Some(vertex) = self.find_label(label, side, ids) {
            return Ok(vertex);
        }
        if ids.two_sided {
            return self.add_name(&sided_name(side, label));
        }
        match label.0 {
            Spelling::Name(name) => match self.padded_id(name) {
                Some(id) => self.add_id(id, ids),
                None => self.add_name(name),
            },
            Spelling::Uuid(_) => self.add_name(&label.text()),
            Spelling::Id(id) | Spelling::Sided(_, id) => self.add_id(id, ids),
        }
    }

    fn add_id(&mut self, id: u32, ids: Ids) -> Result<Vertex, String> {
        let stable = self.growth == Growth::Stable && self.range.right.is_none();
        if id < self.range.first || !(stable || self.continues(ids)) {
            self.check_room(|| id.to_string())?;
            return self.append(Label(Spelling::Id(id)));
        }
        // A header may be out of date, but one stray id must not make billions of vertices.
        let declared = ids.declared.map_or(0, |range| range.count);
        if declared > 0 && u64::from(id) > 16 * u64::from(declared) + (1 << 20) {
            return Err(format!(
                "vertex {id} is far past the {declared} that the header declares; \
                 if it is right, pass --vertices"
            ));
        }
        self.gaps |= ids.declared.is_none();
        self.range.count = id - self.range.first + 1;
        Ok(self.range.count - 1)
    }

    fn add_name(&mut self, name: &str) -> Result<Vertex, String> {
        self.check_room(|| excerpt(name))?;
        self.append(Label(Spelling::Name(name)))
    }

    /// Gives the next number to a label that has none.
    pub(super) fn append(&mut self, label: Label<'_>) -> Result<Vertex, String> {
        let number = match (label.0, &mut self.spellings) {
            (Spelling::Uuid(uuid), _) => {
                return uuid::with_text(uuid, |text| self.append(Label(Spelling::Name(text))));
            }
            (Spelling::Name(name), None) => self.others.add_name(name),
            (Spelling::Name(name), Some(spellings)) => {
                let folded = fold(name);
                if folded.len() > NameIndex::LONGEST {
                    return Err(format!("the label {} is too long to fold", excerpt(name)));
                }
                spellings.push(name);
                match value::small(folded.as_bytes()) {
                    Some(id) => self.others.add_id(id),
                    None => self.others.add_name(&folded),
                }
            }
            (Spelling::Id(id) | Spelling::Sided(_, id), spellings) => {
                spellings.iter_mut().for_each(|spellings| _ = spellings.push(""));
                self.others.add_id(id)
            }
        };
        Ok(self.range.len() + number)
    }

    /// Checks that the dictionary may take one more label.
    fn check_room(&self, label: impl Fn() -> String) -> Result<(), String> {
        let IdRange { first, count, .. } = self.range;
        let cause = match self.growth {
            Growth::Compact if self.len() < MAX_VERTICES => return Ok(()),
            Growth::Compact => format!("is one more than the limit of {MAX_VERTICES} vertices"),
            Growth::Closed if self.others.len() > 0 => {
                "is not in the list given by --labels".into()
            }
            Growth::Closed if count == 0 => "is out of range: there are no vertices".into(),
            Growth::Closed => format!(
                "is out of range: --vertices makes them the integers {first} to {}",
                count - 1 + first
            ),
            Growth::Stable => format!(
                "is not an integer from {first} to {}, and here a vertex's number must follow \
                 from its label; list every label in a file, one a line, and pass --labels FILE",
                MAX_VERTICES - 1
            ),
        };
        Err(format!("vertex {} {cause}", label()))
    }
}

fn value_of(label: Label<'_>) -> Option<u32> {
    if let Spelling::Id(id) = label.0 { Some(id) } else { None }
}
