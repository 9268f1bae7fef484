//! A number for some of the vertices, on a tape, and look-ups of many vertices at once.

use graphsketch_model::Vertex;
use graphsketch_model::wire::Malformed;

use crate::Result;
use crate::plan::Plan;
use crate::sort::Sorter;
use crate::tape::{Reader, Tape, Writer};

/// In order of vertex.
#[derive(Clone)]
pub(crate) struct VertexMap {
    pub(crate) tape: Tape,
    pub(crate) len: u64,
    /// The number of a vertex that is left out.
    missing: fn(Vertex) -> u32,
}

/// Takes a vertex whose number is wanted.
pub(crate) type Ask<'a> = dyn FnMut(Vertex) -> Result<()> + 'a;

impl VertexMap {
    /// A map in which a vertex that is left out has the number 0.
    pub(crate) fn sparse(tape: Tape, len: u64) -> Self {
        Self { tape, len, missing: |_| 0 }
    }

    /// A map from vertices to vertices, in which one that is left out maps to itself.
    pub(crate) fn moves(tape: Tape, len: u64) -> Self {
        Self { tape, len, missing: |vertex| vertex }
    }

    pub(crate) fn cursor(&self) -> Result<Cursor> {
        Ok(Cursor { tape: self.tape.clone().read_sparingly()?, last: None, missing: self.missing })
    }

    /// Visits each vertex that is not left out, with its number.
    pub(crate) fn each(&self, visit: &mut dyn FnMut(Vertex, u32) -> Result<()>) -> Result<()> {
        let mut tape = self.tape.clone().read_sparingly()?;
        while let Some((vertex, number)) = tape.next()? {
            visit(vertex as Vertex, number)?;
        }
        Ok(())
    }

    /// The vertices that are not left out, in memory.
    pub(crate) fn vertices(&self) -> Result<Vec<Vertex>> {
        let mut vertices = Vec::with_capacity(self.len as usize);
        self.each(&mut |vertex, _| {
            vertices.push(vertex);
            Ok(())
        })?;
        Ok(vertices)
    }

    /// The numbers of the vertices that `questions` asks for, in the order asked.
    ///
    /// Unless the map fits in memory, the questions are sorted by vertex, answered in one scan,
    /// and sorted back.
    pub(crate) fn look_up(
        &self,
        plan: &Plan,
        questions: &mut dyn FnMut(&mut Ask) -> Result<()>,
    ) -> Result<Answers> {
        let answers = if self.len <= (plan.working / 2 / size_of::<[u32; 2]>()) as u64 {
            let mut table = Vec::with_capacity(self.len as usize);
            self.each(&mut |vertex, number| {
                table.push([vertex, number]);
                Ok(())
            })?;
            let mut answers = Writer::new(&plan.store);
            questions(&mut |vertex| {
                let found = table.binary_search_by_key(&vertex, |entry| entry[0]);
                answers.put(0, &found.map_or((self.missing)(vertex), |index| table[index][1]))
            })?;
            answers.finish()?
        } else {
            let (mut by_vertex, mut asked) = (Sorter::new(plan, plan.working / 2), 0u64);
            questions(&mut |vertex| {
                asked += 1;
                by_vertex.put(vertex.into(), &asked)
            })?;
            let (mut by_vertex, mut numbers) = (by_vertex.merge()?, self.cursor()?);
            let mut answers = Sorter::new(plan, plan.working / 4);
            while let Some((vertex, place)) = by_vertex.next()? {
                answers.put(place, &numbers.get(vertex as Vertex)?)?;
            }
            drop(by_vertex);
            answers.tape()?
        };
        Ok(Answers { next: answers.clone().read_sparingly()?, all: answers })
    }
}

/// Answers for vertices that come in increasing order.
pub(crate) struct Cursor {
    tape: Reader,
    last: Option<(u64, u32)>,
    missing: fn(Vertex) -> u32,
}

impl Cursor {
    pub(crate) fn get(&mut self, vertex: Vertex) -> Result<u32> {
        while self.tape.key().is_some_and(|key| key <= vertex.into()) {
            self.last = self.tape.next()?;
        }
        let found = self.last.filter(|&(key, _)| key == vertex.into());
        Ok(found.map_or((self.missing)(vertex), |(_, number)| number))
    }
}

/// The answers of [`VertexMap::look_up`].
pub(crate) struct Answers {
    all: Tape,
    next: Reader,
}

impl Answers {
    pub(crate) fn next(&mut self) -> Result<u32> {
        Ok(self.next.next()?.ok_or(Malformed("a look-up has too few answers"))?.1)
    }

    /// Visits all of them, without moving past any.
    pub(crate) fn each(&self, visit: &mut dyn FnMut(u32) -> Result<()>) -> Result<()> {
        let mut all = self.all.clone().read_sparingly()?;
        while let Some((_, number)) = all.next()? {
            visit(number)?;
        }
        Ok(())
    }
}
