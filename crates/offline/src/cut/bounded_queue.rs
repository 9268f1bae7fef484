use graphsketch_model::Vertex;

const ABSENT: u32 = u32::MAX;
const AT_BOUND: u32 = u32::MAX - 1;

/// A max-queue of vertices whose keys only rise, and are all equal from a bound up.
///
/// A vertex at the bound costs nothing more, however many edges raise it (Henzinger, Noe and
/// Schulz, *Shared-Memory Exact Minimum Cuts*). Keys are real, so those below it are in a heap.
pub(super) struct BoundedQueue {
    bound: f64,
    at_bound: Vec<Vertex>,
    heap: Vec<(f64, Vertex)>,
    places: Vec<u32>,
}

impl BoundedQueue {
    pub(super) fn new(n: usize, bound: f64) -> Self {
        Self {
            bound,
            at_bound: Vec::with_capacity(n),
            heap: Vec::with_capacity(n),
            places: vec![ABSENT; n],
        }
    }

    /// Adds `v` or raises its key. It must not have been popped.
    #[inline]
    pub(super) fn raise(&mut self, v: Vertex, key: f64) {
        let place = self.places[v as usize];
        if key < self.bound {
            if place == ABSENT {
                self.heap.push((key, v));
                self.sift_up(self.heap.len() - 1, (key, v));
            } else {
                self.sift_up(place as usize, (key, v));
            }
        } else if place != AT_BOUND {
            if place != ABSENT {
                self.remove(place as usize);
            }
            self.places[v as usize] = AT_BOUND;
            self.at_bound.push(v);
        }
    }

    /// Takes out a vertex of the largest key.
    pub(super) fn pop(&mut self) -> Option<Vertex> {
        self.at_bound.pop().or_else(|| (!self.heap.is_empty()).then(|| self.remove(0)))
    }

    fn remove(&mut self, mut place: usize) -> Vertex {
        let (_, removed) = self.heap.swap_remove(place);
        if let Some(&entry) = self.heap.get(place) {
            loop {
                let children = 2 * place + 1..self.heap.len().min(2 * place + 3);
                match children.max_by_key(|&child| self.heap[child].0.to_bits()) {
                    Some(child) if self.heap[child].0 > entry.0 => {
                        self.put(place, self.heap[child]);
                        place = child;
                    }
                    _ => break,
                }
            }
            self.sift_up(place, entry);
        }
        removed
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, entry: (f64, Vertex)) {
        while place > 0 && self.heap[(place - 1) / 2].0 < entry.0 {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, entry);
    }

    #[inline]
    fn put(&mut self, place: usize, entry: (f64, Vertex)) {
        self.heap[place] = entry;
        self.places[entry.1 as usize] = place as u32;
    }
}
