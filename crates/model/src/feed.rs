/// An algorithm that reads a stream once. Every algorithm in the workspace is fed this way.
pub trait Feed {
    /// The stream's items: [`Update`](crate::Update), or a weighted, timed or hypergraph form.
    type Update;
    /// Why an update was refused.
    type Error: std::error::Error;

    /// Takes the next updates, in order. Long slices are the fast way in.
    ///
    /// # Errors
    ///
    /// At the first update that is refused. Those before it have been taken and the rest have
    /// not, so [`Feed::updates`] tells which one it was.
    fn feed(&mut self, updates: &[Self::Update]) -> Result<(), Self::Error>;

    /// How many updates have been taken.
    fn updates(&self) -> u64;

    /// Takes every update of an iterator, in batches.
    ///
    /// # Errors
    ///
    /// As [`Feed::feed`]; the iterator may have been read past the refused update.
    fn feed_from<I>(&mut self, updates: I) -> Result<(), Self::Error>
    where
        I: IntoIterator<Item: Into<Self::Update>>,
        Self: Sized,
    {
        /// Long enough to share among threads, short enough to stay in the last-level cache.
        const BATCH: usize = 1 << 17;
        let mut updates = updates.into_iter().map(Into::into);
        let mut batch = Vec::new();
        loop {
            batch.extend(updates.by_ref().take(BATCH));
            self.feed(&batch)?;
            if batch.len() < BATCH {
                return Ok(());
            }
            batch.clear();
        }
    }
}

/// What an algorithm has read and what it holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Stats {
    /// The vertices declared or, failing that, named by the stream.
    pub vertices: u64,
    /// The updates taken.
    pub updates: u64,
    /// The bytes of the state that summarises the stream, without passing buffers.
    pub state_bytes: u64,
    /// The vertices held as sketches rather than as exact lists.
    pub sketched_vertices: u64,
}

impl Stats {
    /// The figures of an algorithm that sketches no vertex.
    pub fn new(vertices: u64, updates: u64, state_bytes: u64) -> Self {
        Self { vertices, updates, state_bytes, sketched_vertices: 0 }
    }

    /// The same figures with a count of sketched vertices.
    #[must_use]
    pub fn with_sketched_vertices(self, sketched_vertices: u64) -> Self {
        Self { sketched_vertices, ..self }
    }
}
