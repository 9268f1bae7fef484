//! A batch of unions on disk, with the outcome of making them one by one.
//!
//! A batch whose vertices do not fit in memory is halved: the first half is solved, the second is
//! relabelled by it and solved, and the two labellings are composed. That takes
//! O(sort(E) log(E/M)) transfers (Abello, Buchsbaum and Westbrook, *A Functional Approach to
//! External Graph Algorithms*). Since order is kept, edges sorted by weight give a minimum forest.

use graphsketch_model::Vertex;

use super::labels::Labels;
use crate::Result;
use crate::keys::{pack, unpack};
use crate::plan::Plan;
use crate::tape::{Tape, Writer};

/// Takes the bytes that came with each union that joined two supernodes, in order.
pub(crate) type Joined<'a> = dyn FnMut(&[u8]) -> Result<()> + 'a;

/// A batch of unions that is being written.
pub(crate) struct Unions {
    writer: Writer,
    len: u64,
    span: u64,
}

impl Unions {
    pub(crate) fn new(plan: &Plan) -> Self {
        Self { writer: Writer::new(&plan.store), len: 0, span: 0 }
    }

    /// Adds the unions that join all of `ends`.
    pub(crate) fn push(&mut self, ends: &[Vertex], edge: &[u8]) -> Result<()> {
        for pair in ends.windows(2).filter(|pair| pair[0] != pair[1]) {
            self.writer.push(pack(pair[0], pair[1]), edge)?;
            (self.len, self.span) =
                (self.len + 1, self.span.max(1 + u64::from(pair[0].max(pair[1]))));
        }
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Joins the supernodes of `labels`.
    pub(crate) fn join(self, labels: Labels, plan: &Plan, joined: &mut Joined) -> Result<Labels> {
        self.finish()?.join(labels, plan, joined)
    }

    /// The supernodes that these unions alone make.
    pub(crate) fn supernodes(self, plan: &Plan, joined: &mut Joined) -> Result<Labels> {
        self.finish()?.supernodes(plan, joined)
    }

    fn finish(self) -> Result<Batch> {
        Ok(Batch { tape: self.writer.finish()?, len: self.len, span: self.span })
    }
}

struct Batch {
    tape: Tape,
    len: u64,
    /// Every vertex is below this.
    span: u64,
}

fn each(tape: Tape, mut visit: impl FnMut([Vertex; 2], &[u8]) -> Result<()>) -> Result<()> {
    let (mut unions, mut edge) = (tape.read_sparingly()?, Vec::new());
    while let Some(key) = unions.key() {
        edge.clear();
        unions.take(&mut edge)?;
        visit(unpack(key), &edge)?;
    }
    Ok(())
}

impl Batch {
    fn join(mut self, labels: Labels, plan: &Plan, joined: &mut Joined) -> Result<Labels> {
        if labels.len > 0 && self.len > 0 {
            let mut roots = labels.look_up(plan, &mut |ask| {
                each(self.tape.clone(), |ends, _| ends.into_iter().try_for_each(&mut *ask))
            })?;
            let mut between = Unions::new(plan);
            each(self.tape, |_, edge| between.push(&[roots.next()?, roots.next()?], edge))?;
            self = between.finish()?;
        }
        labels.then(self.supernodes(plan, joined)?, plan)
    }

    fn supernodes(self, plan: &Plan, joined: &mut Joined) -> Result<Labels> {
        let words = (plan.working / 2 / size_of::<Vertex>()) as u64;
        // Two ends, each with a name and a parent.
        let by_name = 4 * self.len;
        if self.span <= words && (self.span <= 16 * by_name || by_name > words) {
            let span = self.span as usize;
            return self.in_memory(span, |vertex| vertex, |index| index, plan, joined);
        }
        if by_name <= words {
            let mut names = Vec::with_capacity(2 * self.len as usize);
            each(self.tape.clone(), |ends, _| {
                names.extend(ends);
                Ok(())
            })?;
            names.sort_unstable();
            names.dedup();
            let index = |vertex| names.partition_point(|&name| name < vertex) as u32;
            return self.in_memory(names.len(), index, |index| names[index as usize], plan, joined);
        }
        let (mut early, mut late) = (Unions::new(plan), Unions::new(plan));
        each(self.tape, |ends, edge| {
            if early.len < self.len / 2 { &mut early } else { &mut late }.push(&ends, edge)
        })?;
        let late = late.finish()?;
        late.join(early.supernodes(plan, joined)?, plan, joined)
    }

    /// A union-find of one word for each of `count` indices, which are in order of vertex.
    fn in_memory(
        self,
        count: usize,
        index: impl Fn(Vertex) -> u32,
        name: impl Fn(u32) -> Vertex,
        plan: &Plan,
        joined: &mut Joined,
    ) -> Result<Labels> {
        let mut parents: Vec<u32> = (0..count as u32).collect();
        each(self.tape, |ends, edge| {
            let [a, b] = ends.map(|end| find(&mut parents, index(end)));
            parents[a.max(b) as usize] = a.min(b);
            if a == b { Ok(()) } else { joined(edge) }
        })?;
        let (mut labels, mut len) = (Writer::new(&plan.store), 0);
        for member in 0..count as u32 {
            let root = find(&mut parents, member);
            if root != member {
                labels.put(name(member).into(), &name(root))?;
                len += 1;
            }
        }
        Ok(Labels::new(labels.finish()?, len))
    }
}

/// Finds a root by path halving.
fn find(parents: &mut [u32], mut member: u32) -> u32 {
    while parents[member as usize] != member {
        let grandparent = parents[parents[member as usize] as usize];
        parents[member as usize] = grandparent;
        member = grandparent;
    }
    member
}
