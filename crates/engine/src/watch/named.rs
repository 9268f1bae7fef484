//! A monitor with labels, for a program that has the updates itself.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use graphsketch_formats::Labels;
use graphsketch_model::{Op, Update, Vertex};

use super::start;
use super::state::{Earlier, State};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::explain::Explain;
use crate::input::chunk::Form;
use crate::input::source::Source;
use crate::input::stream::Stream;
use crate::output::{Output, Stopped};
use crate::saved::headers::Prefix;

/// A graph that knows its vertices by name, and answers connectivity queries between updates in
/// microseconds. Make one with [`Engine::monitor`].
///
/// ```
/// use graphsketch_engine::{Engine, Source};
///
/// let mut links = Engine::default().monitor(&Source::default().last_wins(true))?;
/// links.insert("core", "edge-1")?;
/// links.insert("core", "edge-1")?;
/// assert!(links.connected("core", "edge-1")?);
/// links.delete("edge-1", "core")?;
///
/// let mut copy = Engine::default().monitor_from_bytes(links.to_bytes()?)?;
/// assert_eq!((copy.components()?, copy.updates()), (2, 3));
/// # Ok::<(), graphsketch_engine::Error>(())
/// ```
pub struct Monitor {
    engine: Engine,
    state: State,
    labels: Labels,
}

impl Engine {
    /// A monitor of the graph in `start`, which may have no input. Saved sketches of components, or
    /// else one checkpoint of a watch, may be among its files. If its last event wins, that holds
    /// for all later updates too.
    ///
    /// # Errors
    ///
    /// If a setting is out of range or contradicts a saved file, or the input is wrong.
    pub fn monitor(&self, start: &Source) -> Result<Monitor> {
        self.run(|| {
            start::check(self)?;
            let (earlier, updates) = start::among_files(self, start)?;
            let (state, labels) = earlier.map(|it| (it.state, it.labels)).unzip();
            let stream = start::open(self, &updates, labels, false)?;
            let state = state.map_or_else(|| start::fresh(self, start, stream.reader()), Ok)?;
            let mut monitor = Monitor { engine: self.clone(), state, labels: Labels::default() };
            monitor.read(stream).map(|()| monitor)
        })
    }

    /// The monitor that [`Monitor::to_bytes`] gave, or that of a checkpoint that is not compressed.
    ///
    /// # Errors
    ///
    /// If the bytes are no such thing, or are damaged.
    pub fn monitor_from_bytes(&self, bytes: Vec<u8>) -> Result<Monitor> {
        let Earlier { state, labels } = Earlier::read(&mut bytes.as_slice())?;
        Ok(Monitor { engine: self.clone(), state, labels })
    }
}

impl Monitor {
    /// Adds the edge between `u` and `v`: a further copy, unless the last event wins.
    ///
    /// # Errors
    ///
    /// If a label cannot be a vertex, as when the vertices were listed.
    pub fn insert(&mut self, u: impl ToString, v: impl ToString) -> Result<()> {
        self.take(Op::Insert, [&u.to_string(), &v.to_string()])
    }

    /// Takes away a copy that was inserted earlier. If the last event wins, none need be there.
    ///
    /// # Errors
    ///
    /// If the ends are unknown or in different components, and then nothing changes. Any other
    /// deletion of an absent edge is reported by a query that it stands in the way of.
    pub fn delete(&mut self, u: impl ToString, v: impl ToString) -> Result<()> {
        self.take(Op::Delete, [&u.to_string(), &v.to_string()])
    }

    /// Takes all the updates of `source`.
    ///
    /// # Errors
    ///
    /// If the input is wrong. The updates before that place have been taken.
    pub fn update(&mut self, source: &Source) -> Result<()> {
        let engine = self.engine.clone();
        let source = source.clone().last_wins(self.state.header.last_wins);
        engine.run(|| self.read(start::open(&engine, &source, Some(self.labels.clone()), false)?))
    }

    /// Whether a path joins `u` and `v` now.
    ///
    /// # Errors
    ///
    /// If a label is unknown, or as [`components`](Self::components).
    pub fn connected(&mut self, u: impl ToString, v: impl ToString) -> Result<bool> {
        let (u, v) = (self.find(&u.to_string())?, self.find(&v.to_string())?);
        self.state.monitor.connected(u, v).map_err(|error| error.explain(&self.labels))
    }

    /// The number of components now.
    ///
    /// # Errors
    ///
    /// If the query is undecided, or meets an edge that was deleted more often than it was
    /// inserted. The monitor stays usable, and later updates may resolve either.
    pub fn components(&mut self) -> Result<usize> {
        let declared = self.state.declare(self.labels.len(), &self.labels);
        let count = declared.and_then(|()| self.state.monitor.component_count());
        count.map_err(|error| error.explain(&self.labels))
    }

    /// The updates that it has taken, counting those of the files that it started from.
    pub fn updates(&self) -> u64 {
        self.state.header.updates
    }

    /// Writes a checkpoint, from which a watch or [`Engine::monitor`] carries on.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. An earlier one then stays as it was.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let output = Output::new(&self.engine, path.as_ref(), &[])?;
        output.fill(|out| self.state.write(&self.labels, out))
    }

    /// The bytes that [`save`](Self::save) would write.
    ///
    /// # Errors
    ///
    /// None is known, since saving makes no query.
    pub fn to_bytes(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self.state.write(&self.labels, &mut bytes) {
            Ok(()) => Ok(bytes),
            Err(Stopped::Io(error)) => Err(error.into()),
            Err(Stopped::Other(error)) => Err(error),
        }
    }

    fn find(&self, label: &str) -> Result<Vertex> {
        let vertex = self.labels.find(label).filter(|&it| self.state.contains(it, &self.labels));
        let label = graphsketch_formats::escape(label);
        vertex.ok_or_else(|| Error::input(format_args!("no update has named the vertex {label}")))
    }

    fn take(&mut self, op: Op, [u, v]: [&str; 2]) -> Result<()> {
        let (u, v) = if op == Op::Insert || self.state.header.last_wins {
            (self.labels.intern(u)?, self.labels.intern(v)?)
        } else {
            (self.find(u)?, self.find(v)?)
        };
        self.state.take(Update { u, v, op }).map_err(|error| error.explain(&self.labels))
    }

    fn read(&mut self, mut stream: Stream<'_>) -> Result<()> {
        self.state.header.input = Prefix::default();
        let outcome = stream.for_each(|chunk| {
            chunk.updates.iter().enumerate().try_for_each(|(index, &update)| {
                let taken = self.state.take(update);
                taken.map_err(|it| chunk.blame(it.explain(chunk.labels), Form::Plain, index))
            })
        });
        self.labels = Arc::unwrap_or_clone(stream.finish().labels);
        outcome
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Monitor");
        fields.field("labels", &self.labels.len()).field("updates", &self.updates());
        fields.finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use graphsketch_formats::Input;

    use super::*;
    use crate::error::ErrorKind;

    fn text(updates: &'static str) -> Source {
        Source::input(Input::reader("text", updates.as_bytes()))
    }

    #[test]
    fn a_refusal_leaves_the_monitor_usable() {
        let mut graph = Engine::default().monitor(&text("a b\nc d\n")).unwrap();
        for refusal in
            [graph.delete("a", "z"), graph.delete("a", "c"), graph.update(&text("+ b e\n- a c\n"))]
        {
            assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Input);
        }
        assert!(graph.connected("a", "z").unwrap_err().to_string().contains("vertex z"));
        assert!(graph.connected("a", "e").unwrap());
        assert_eq!((graph.components().unwrap(), graph.updates()), (2, 3));
    }

    #[test]
    fn a_watch_and_a_monitor_carry_on_from_each_other() {
        let folder = tempfile::tempdir().unwrap();
        let (engine, path) = (Engine::default(), folder.path().join("links.gz"));
        let mut graph = engine.monitor(&Source::default().last_wins(true)).unwrap();
        graph.insert(1, "b").and(graph.insert("b", 1)).and(graph.delete("x", "y")).unwrap();
        graph.save(&path).unwrap();
        let watcher = engine.clone().checkpoint(path.clone());
        watcher.watch(&text("+ b x\n+ b x\n").last_wins(true), |_| Ok(())).unwrap();

        let mut graph = engine.monitor(&Source::path(&path).chain(text("- 1 b\n"))).unwrap();
        assert!(graph.connected("x", "b").unwrap() && !graph.connected(1, "b").unwrap());
        graph.update(&text("- b x\n- b x\n")).unwrap();
        assert_eq!((graph.components().unwrap(), graph.updates()), (4, 8));
        assert!(engine.monitor(&Source::paths([&path, &path])).is_err());
    }
}
