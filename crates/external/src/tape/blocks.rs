use std::ops::Range;
use std::sync::Arc;

use crate::store::Store;

/// A finished tape. Its blocks are freed with the last clone, or as the last clone is read.
#[derive(Clone)]
pub(crate) struct Tape(pub(super) Arc<Blocks>);

pub(super) struct Blocks {
    pub(super) store: Arc<Store>,
    pub(super) owner: u64,
    /// They grow geometrically, so a tape of any length takes little memory.
    pub(super) extents: Vec<Range<u64>>,
    pub(super) bytes: u64,
    /// The extents and the bytes at the front that have been freed.
    pub(super) freed: (usize, u64),
}

impl Blocks {
    pub(super) fn new(store: &Arc<Store>) -> Self {
        let (store, owner) = (store.clone(), store.new_owner());
        Self { store, owner, extents: Vec::new(), bytes: 0, freed: (0, 0) }
    }

    pub(super) fn free_extent(&mut self) {
        let extent = self.extents[self.freed.0].clone();
        let room = (extent.end - extent.start) * self.store.capacity() as u64;
        let bytes = room.min(self.bytes - self.freed.1);
        self.store.free(extent, bytes);
        self.freed = (self.freed.0 + 1, self.freed.1 + bytes);
    }
}

impl Drop for Blocks {
    fn drop(&mut self) {
        while self.freed.0 < self.extents.len() {
            self.free_extent();
        }
    }
}

impl Tape {
    pub(crate) fn empty(store: &Arc<Store>) -> Self {
        Self(Arc::new(Blocks::new(store)))
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.0.bytes
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.bytes() == 0
    }
}
