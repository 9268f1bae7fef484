//! A large matching of a sliding window.

use std::collections::VecDeque;

use graphsketch_model::{Edge, Feed, ParameterError, Stats, Vertex};

use super::clock::{Clock, Stamp};
use super::{TimedUpdate, Window};
use crate::Error;

/// Pruning scans every suffix, so it waits for this many new ones. The guarantee does not mind when.
const PRUNE_EVERY: u64 = 16;

/// A matching of a sliding window's edges with at least 1 / (3 + ε) as many as the largest.
///
/// **Guarantee.** Proved, for every stream; nothing is random.
///
/// **Cost.** O(log(n) / ε) greedy matchings, of O(n / ε) edges together, however long the window
/// is. An edge takes O(log(n) / ε) amortised time.
///
/// **Method.** Every edge starts a greedy matching of the stream from there on. Where two of these
/// are within a factor of 1 + ε/2 in size, those between them are dropped, as in a smooth
/// histogram. If the window starts between the two, the later one is large enough, however the
/// stream has gone on (Crouch, McGregor and Stubbs, *Dynamic Graphs in the Sliding-Window Model*).
///
/// ```
/// use graphsketch_insert_only::{Window, WindowMatching};
/// use graphsketch_insert_only::model::Edge;
///
/// let mut recent = WindowMatching::builder(Window::Span(60.0)).build()?;
/// for (u, v, time) in [(0, 1, 0.0), (2, 3, 30.0), (4, 5, 70.0)] {
///     recent.insert_at(u, v, time)?;
/// }
/// assert_eq!(recent.matching(), [Edge::new(2, 3), Edge::new(4, 5)]);
/// # Ok::<(), graphsketch_insert_only::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WindowMatching {
    clock: Clock,
    epsilon: f64,
    /// The suffixes, longest first. Only the first may start before the window.
    suffixes: VecDeque<Suffix>,
    slots: Slots,
    started: u64,
}

#[derive(Clone, Copy, Debug)]
struct Suffix {
    start: Stamp,
    slot: usize,
}

/// The settings of a [`WindowMatching`].
#[derive(Clone, Debug)]
#[must_use]
pub struct WindowMatchingBuilder {
    window: Window,
    epsilon: f64,
    vertices: Option<u32>,
}

impl WindowMatchingBuilder {
    /// Keeps the factor within 3 + `epsilon`. Default: 0.1.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Makes the vertices the integers below `count`. Default: up to the largest that is named.
    pub fn vertices(self, count: u32) -> Self {
        Self { vertices: Some(count), ..self }
    }

    /// An empty window.
    ///
    /// # Errors
    ///
    /// If ε is not between 0.01 and 1, the window's length is 0, or there are too many vertices.
    pub fn build(self) -> Result<WindowMatching, Error> {
        Ok(WindowMatching {
            clock: Clock::new(self.window, self.vertices)?,
            epsilon: ParameterError::check_range("epsilon", self.epsilon, 0.01, 1.0)?,
            suffixes: VecDeque::new(),
            slots: Slots::default(),
            started: 0,
        })
    }
}

impl WindowMatching {
    /// Starts on the settings.
    pub fn builder(window: Window) -> WindowMatchingBuilder {
        WindowMatchingBuilder { window, epsilon: 0.1, vertices: None }
    }

    /// Adds an edge at time 0, which serves for [`Window::Last`].
    ///
    /// # Errors
    ///
    /// As [`insert_at`](Self::insert_at).
    pub fn insert(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.insert_at(u, v, 0.0)
    }

    /// Adds the edge between `u` and `v` at `time`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range or, in a [`Window::Span`], time runs backwards.
    pub fn insert_at(&mut self, u: Vertex, v: Vertex, time: f64) -> Result<(), Error> {
        self.feed(&[(u, v, time).into()])
    }

    /// Lets time pass without an edge.
    ///
    /// # Errors
    ///
    /// If, in a [`Window::Span`], time runs backwards.
    pub fn advance(&mut self, time: f64) -> Result<(), Error> {
        self.clock.advance(time).map(|()| self.expire())
    }

    /// Edges of the window, no two with an end in common, in order of arrival.
    pub fn matching(&self) -> &[Edge] {
        let inside = self.suffixes.iter().filter(|suffix| !self.clock.has_expired(suffix.start));
        let matchings = inside.map(|suffix| &self.slots.matchings[suffix.slot][..]);
        matchings.max_by_key(|matching| matching.len()).unwrap_or_default()
    }

    /// A number of edges that no matching of the window exceeds.
    pub fn upper_bound(&self) -> usize {
        // The first suffix holds the whole window, and a maximal matching is half a largest one.
        let maximal = self.suffixes.front().map_or(0, |suffix| self.slots.size(suffix.slot));
        let by_factor = (self.matching().len() as f64 * (3.0 + self.epsilon)) as usize;
        (2 * maximal).min(by_factor).min(self.clock.vertices() as usize / 2)
    }

    /// What has been read, and the bytes of the matchings.
    pub fn stats(&self) -> Stats {
        self.clock.stats(self.suffixes.len() * size_of::<Suffix>() + self.slots.state_bytes())
    }

    fn expire(&mut self) {
        while self.suffixes.get(1).is_some_and(|second| self.clock.has_expired(second.start)) {
            self.slots.close(self.suffixes[0].slot);
            self.suffixes.pop_front();
        }
    }

    /// From each suffix that stays, skips to the last one that is nearly as large.
    ///
    /// Let greedy matching take AB and B to sizes a and b, and later BC to c. A largest matching of
    /// ABC is covered by the vertices matched in AB or BC, and each edge matched in B has an end
    /// among both. So it has at most 2a + 2c − b edges, which is (3 + ε)c if a ≤ (1 + ε/2)b.
    fn prune(&mut self) {
        let suffixes = self.suffixes.make_contiguous();
        let mut largest_from: Vec<_> = suffixes.iter().map(|s| self.slots.size(s.slot)).collect();
        for i in (1..largest_from.len()).rev() {
            largest_from[i - 1] = largest_from[i - 1].max(largest_from[i]);
        }
        let (mut kept, mut least) = (0, f64::INFINITY);
        for i in 0..suffixes.len() {
            if largest_from.get(i + 1).is_some_and(|&later| later as f64 >= least) {
                self.slots.close(suffixes[i].slot);
            } else {
                least = self.slots.size(suffixes[i].slot) as f64 / (1.0 + self.epsilon / 2.0);
                suffixes[kept] = suffixes[i];
                kept += 1;
            }
        }
        self.suffixes.truncate(kept);
    }
}

impl Feed for WindowMatching {
    type Update = TimedUpdate;
    type Error = Error;

    fn feed(&mut self, updates: &[TimedUpdate]) -> Result<(), Error> {
        for &update in updates {
            if let Some((edge, start)) = self.clock.tick(update)? {
                self.suffixes.push_back(Suffix { start, slot: self.slots.open() });
                self.slots.offer(edge);
                self.started += 1;
                if self.started.is_multiple_of(PRUNE_EVERY) {
                    self.prune();
                }
            }
            self.expire();
        }
        Ok(())
    }

    fn updates(&self) -> u64 {
        self.clock.updates()
    }
}

/// Greedy matchings that each own one bit of every vertex, so that an edge is offered to 64 at once.
#[derive(Clone, Debug, Default)]
struct Slots {
    matchings: Vec<Vec<Edge>>,
    /// The slots in use.
    open: Vec<u64>,
    /// A row as long as `open` for each vertex: the slots that have matched it.
    matched: Vec<u64>,
}

impl Slots {
    fn size(&self, slot: usize) -> usize {
        self.matchings[slot].len()
    }

    fn open(&mut self) -> usize {
        let word =
            self.open.iter().position(|&word| word != u64::MAX).unwrap_or_else(|| self.widen());
        let bit = self.open[word].trailing_ones() as usize;
        self.open[word] |= 1 << bit;
        64 * word + bit
    }

    /// Adds a word of slots, and gives its index.
    fn widen(&mut self) -> usize {
        let width = self.open.len();
        let rows = self.matched.chunks(width.max(1));
        self.matched = rows.flat_map(|row| row.iter().copied().chain([0])).collect();
        self.open.push(0);
        self.matchings.resize(64 * self.open.len(), Vec::new());
        width
    }

    fn close(&mut self, slot: usize) {
        let (width, word, mask) = (self.open.len(), slot / 64, !(1 << (slot % 64)));
        self.open[word] &= mask;
        for edge in std::mem::take(&mut self.matchings[slot]) {
            self.matched[edge.u as usize * width + word] &= mask;
            self.matched[edge.v as usize * width + word] &= mask;
        }
    }

    fn offer(&mut self, edge: Edge) {
        let width = self.open.len();
        let (u, v) = (edge.u as usize * width, edge.v as usize * width);
        self.matched.resize(self.matched.len().max(v + width), 0);
        for (word, open) in self.open.iter().enumerate() {
            let mut takers = open & !(self.matched[u + word] | self.matched[v + word]);
            self.matched[u + word] |= takers;
            self.matched[v + word] |= takers;
            while takers != 0 {
                self.matchings[64 * word + takers.trailing_zeros() as usize].push(edge);
                takers &= takers - 1;
            }
        }
    }

    fn state_bytes(&self) -> usize {
        let edges: usize = self.matchings.iter().map(Vec::capacity).sum();
        edges * size_of::<Edge>() + size_of_val(&*self.matchings) + size_of_val(&*self.matched)
    }
}
