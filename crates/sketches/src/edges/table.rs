use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_primitives::cells::{Cell, Layout};

/// The sketched edges of one vertex, or of a sum of vertices, in one weight class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table<const L: usize> {
    pub(super) class: u32,
    pub(super) depth: u32,
    pub(super) copies: i64,
    pub(super) cells: Vec<Cell<L>>,
}

impl<const L: usize> Table<L> {
    pub(super) fn new(class: u32, depth: u32) -> Self {
        Self { class, depth, copies: 0, cells: Vec::new() }
    }

    /// The weight class.
    #[doc(alias = "weight class")]
    pub fn layer(&self) -> u32 {
        self.class
    }

    /// The edges on the levels below this are in the cells; the others are listed.
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// Insertions less deletions, each times the size of its coefficient. While this is below
    /// [`Cell::COUNT_LIMIT`] and no edge is negative, no count has wrapped.
    pub fn copies(&self) -> i64 {
        self.copies
    }

    /// The cells. Those past the end are zero.
    pub fn cells(&self) -> &[Cell<L>] {
        &self.cells
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.depth = self.depth.max(other.depth);
        self.copies = self.copies.saturating_add(other.copies);
        Cell::add_all(&mut self.cells, &other.cells);
    }

    /// The cells without the zeros at their end. How many of those there are depends on where
    /// batches ended, which must not show in a saved sketch.
    fn trimmed(&self) -> &[Cell<L>] {
        let last = self.cells.iter().rposition(|cell| !cell.is_zero());
        &self.cells[..last.map_or(0, |last| last + 1)]
    }

    pub(super) fn trim(&mut self) {
        self.cells.truncate(self.trimmed().len());
    }
}

impl<const L: usize> Wire for Table<L> {
    fn write(&self, out: &mut Vec<u8>) {
        let cells = self.trimmed();
        ((self.class, self.depth as u8), (self.copies, cells.len() as u64)).write(out);
        Cell::write_many(cells, out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let ((class, depth), (copies, cells)): ((_, u8), _) = Wire::read(input)?;
        match u32::from(depth) {
            depth @ 1..=Layout::TIERS => Ok(Self { class, depth, copies, cells }),
            _ => Err(Malformed("a table's depth is out of range")),
        }
    }
}
