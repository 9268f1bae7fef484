//! The ranges of ids that inputs declare.

use graphsketch_model::Vertex;

/// The ids `first..first + count`, and as many as `right` on a second side if there is one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct IdRange {
    pub first: u32,
    pub count: u32,
    pub right: Option<u32>,
}

impl IdRange {
    pub(crate) fn new(first: u32, count: u32) -> Self {
        Self { first, count, right: None }
    }

    pub(crate) fn len(self) -> u32 {
        self.count + self.right.unwrap_or(0)
    }

    #[inline]
    pub(super) fn find_sided(self, side: u32, id: u32) -> Option<Vertex> {
        let (index, right) = (id.wrapping_sub(self.first), self.right?);
        let (start, count) = if side == 0 { (0, self.count) } else { (self.count, right) };
        (index < count).then(|| start + index)
    }
}

/// What one input says about its ids.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ids {
    /// The declared range. A count of 0 says that ids are a range whose length is not given.
    pub declared: Option<IdRange>,
    /// Whether sources and targets are numbered separately.
    pub two_sided: bool,
}

impl Ids {
    pub(crate) fn range(first: u32, count: u32) -> Self {
        Self { declared: Some(IdRange::new(first, count)), two_sided: false }
    }
}
