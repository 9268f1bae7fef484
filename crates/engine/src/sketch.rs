//! A sketch with labels. Its questions are added by the files that answer them.

use std::fmt;

use graphsketch_formats::{Labels, Numbering};
use graphsketch_model::{Guarantee, HyperUpdate, Op, Stats, Update};

use crate::answer::Basis;
use crate::any_sketch::AnySketch;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::chunk::{Chunk, Form};
use crate::input::source::Source;
use crate::input::summary::Summary;
use crate::job;
use crate::kind::{self, Kind, Purpose};

/// A linear sketch that knows its vertices by name. It takes updates at any time, answers the
/// questions that it was built for, merges with others, and reads and writes the command's files.
///
/// Make one with [`Sketch::new`], or with an engine's settings through [`Engine::sketch`]. Updates
/// are buffered, so questions take `&mut self`; asking never changes a later answer.
///
/// ```
/// use graphsketch_engine::{Purpose, Sketch};
///
/// let mut graph = Sketch::new(Purpose::Components)?;
/// graph.insert("oslo", "bergen")?;
/// graph.insert("oslo", "lisbon")?;
/// graph.delete("oslo", "lisbon")?;
/// assert!(!graph.components()?.connected("bergen", "lisbon")?);
///
/// let mut copy = Sketch::from_bytes(graph.to_bytes()?)?;
/// assert_eq!(copy.components()?.components, 2);
/// # Ok::<(), graphsketch_engine::Error>(())
/// ```
pub struct Sketch {
    pub(crate) engine: Engine,
    pub(crate) graph: AnySketch,
    pub(crate) summary: Summary,
}

impl Sketch {
    /// Adds a copy of the edge between the vertices with these labels. Its weight is 1.
    ///
    /// # Errors
    ///
    /// If the sketch cannot take a label, as one that numbers by integer ids cannot take a name.
    pub fn insert(&mut self, u: impl ToString, v: impl ToString) -> Result<()> {
        self.apply(Op::Insert, &[&u.to_string(), &v.to_string()], 1.0)
    }

    /// Takes a copy away. The insertion may come later, or in a sketch that is merged later.
    ///
    /// # Errors
    ///
    /// As [`insert`](Self::insert).
    pub fn delete(&mut self, u: impl ToString, v: impl ToString) -> Result<()> {
        self.apply(Op::Delete, &[&u.to_string(), &v.to_string()], 1.0)
    }

    /// Inserts or deletes the edge with these `ends` and this weight. A sketch without weights
    /// ignores the weight, and only one built with `max_rank` takes other than two ends.
    ///
    /// # Errors
    ///
    /// If a label, the weight or the number of ends is refused.
    pub fn apply(&mut self, op: Op, ends: &[&str], weight: f64) -> Result<()> {
        self.run(|sketch| sketch.take(op, ends, weight))
    }

    pub(crate) fn take(&mut self, op: Op, ends: &[&str], weight: f64) -> Result<()> {
        if ends.len() != 2 && self.graph.kind().form() != Form::Hyperedges {
            return Err(Error::input(format!("an edge has two ends, not {}", ends.len())));
        }
        if self.is_unnumbered() {
            let mut trial = Labels::new(Numbering::Stable);
            let ids = !self.engine.options.names && ends.iter().all(|it| trial.intern(it).is_ok());
            *self.summary.labels_mut() =
                Labels::new(if ids { Numbering::Stable } else { Numbering::Compact });
        }
        let mut members = Vec::with_capacity(ends.len());
        for &end in ends {
            // An answer may share the labels, and they are copied only to add to them.
            let known = self.summary.labels.find(end);
            members.push(known.map_or_else(|| self.summary.labels_mut().intern(end), Ok)?);
        }
        let end = |index: usize| members.get(index).copied().unwrap_or_default();
        let update = Update { u: end(0), v: end(1), op };
        self.graph.feed(&Chunk {
            updates: &[update],
            weighted: &[update.weighted(weight)],
            hyperedges: &[HyperUpdate { members, op }],
            labels: &self.summary.labels,
            batch: None,
        })?;
        self.summary.updates += ends.len().saturating_sub(1).max(1) as u64;
        self.summary.vertices = self.summary.labels.len();
        Ok(())
    }

    /// Takes every update of `source`. This is the fast way in.
    ///
    /// # Errors
    ///
    /// At the first row that is wrong. The rows before it have been taken.
    pub fn update(&mut self, source: &Source) -> Result<()> {
        if source.reading.last_wins && self.summary.updates > 0 {
            return Err(Error::usage(
                "--last-wins needs the whole stream, since a sketch cannot tell which edges it holds",
            ));
        }
        let engine = self.engine.clone();
        engine.run(|| {
            let unnumbered = self.is_unnumbered();
            let mut stream = job::open_stream(&engine, source, self.graph.kind(), |reader| {
                if unnumbered {
                    reader.numbering(numbering_for_saving(&engine, source))
                } else {
                    reader.labels(Labels::clone(&self.summary.labels))
                }
            })?;
            let outcome = stream.for_each(|chunk| self.graph.feed(chunk));
            // Even after a failure, the vertices in the sketch need their labels.
            let read = stream.finish();
            let updates = self.summary.updates.saturating_add(read.updates);
            self.summary = Summary { updates, ..read };
            outcome.and_then(|()| job::declare(&mut self.graph, source, &self.summary.labels))
        })
    }

    /// The questions that it answers.
    pub fn purposes(&self) -> &'static [Purpose] {
        kind::purposes_of(self.graph.kind().signature().0)
    }

    /// The labels of its vertices.
    pub fn labels(&self) -> &Labels {
        &self.summary.labels
    }

    /// The updates that it holds.
    pub fn updates(&self) -> u64 {
        self.summary.updates
    }
}

impl Sketch {
    /// Whether it has yet to learn if its labels are integer ids or names.
    fn is_unnumbered(&self) -> bool {
        self.summary.labels.is_empty()
    }

    pub(crate) fn stats(&mut self) -> Result<Stats> {
        // Where ids have gaps, only the sketch knows how many of them are vertices.
        let mut stats = self.summary.explained(self.graph.stats())?;
        stats.updates = self.summary.updates;
        Ok(stats)
    }

    /// Starts an answer.
    pub(crate) fn basis(&mut self, guarantee: Guarantee) -> Result<Basis> {
        let method = self.graph.settings().method.to_string();
        Ok(Basis { passes: self.summary.passes, ..Basis::new(guarantee, &method, self.stats()?) })
    }

    /// Runs a question on the engine's threads.
    pub(crate) fn run<T: Send>(
        &mut self,
        question: impl FnOnce(&mut Self) -> Result<T> + Send,
    ) -> Result<T> {
        if self.engine.options.threads.is_none() {
            // A single update would spend longer copying the engine than being applied.
            return self.engine.check_cancelled().and_then(|()| question(self));
        }
        self.engine.clone().run(|| question(self))
    }

    /// The refusal of a question that needs another kind of sketch.
    pub(crate) fn is_not(&self, needed: Kind) -> Error {
        needed.refuse(self.graph.kind().signature())
    }

    /// Asks its last question. A minimum cut or a sparsifier then empties the sketch, so those take
    /// their [`basis`](Self::basis) first.
    pub(crate) fn answer<T>(mut self, question: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.graph.expend_on_next_query();
        let answer = question(&mut self);
        let options = &self.engine.options;
        // Freeing a million lists would take a tenth of the run. A sketch on disk or on a cluster
        // has files or connections to close.
        if options.owns_process && options.memory.is_none() && options.peers.is_none() {
            std::mem::forget(self);
        }
        answer
    }
}

/// How to number the vertices of a sketch that may be saved. Integer ids that are their own numbers
/// let shards merge, so they are used unless an input starts with names.
pub(crate) fn numbering_for_saving(engine: &Engine, updates: &Source) -> Numbering {
    // A program's input that cannot be tried gets the numbering that takes everything.
    if engine.options.names
        || updates.parts.iter().any(|it| it.path().is_none() && !it.can_reopen())
    {
        return Numbering::Compact;
    }
    if starts_well(updates, Numbering::Stable) || !starts_well(updates, Numbering::Compact) {
        return Numbering::Stable;
    }
    engine.note(
        "the vertices have names, so this sketch can be asked and carried on; to merge it with \
         others, build each with the same --labels FILE",
    );
    Numbering::Compact
}

/// Whether the first batch of each input can be read with this numbering. Pipes are not touched.
fn starts_well(updates: &Source, numbering: Numbering) -> bool {
    let Ok(builder) = updates.builder() else { return true };
    updates.parts.iter().filter(|part| part.can_reopen()).flat_map(|part| part.open()).all(
        |input| {
            let reader = builder.clone().numbering(numbering).open([input]);
            // A refusal comes after the updates before it have been delivered.
            reader.is_ok_and(|mut reader| (0..2).all(|_| reader.next_batch().is_ok()))
        },
    )
}

impl fmt::Debug for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Sketch");
        fields.field("purposes", &self.purposes()).field("updates", &self.updates());
        fields.finish_non_exhaustive()
    }
}
