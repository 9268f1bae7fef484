use graphsketch_model::Vertex;

/// A look-up table is worth its memory while one id in this many is a vertex.
const SPARSEST_TABLE: usize = 4;

/// A graph's vertices: those that updates named, and the integers below a declared count.
///
/// Queries work on *ranks* among the named vertices, so that neither gaps in the ids nor a huge
/// declared count cost memory.
#[derive(Clone, Debug)]
pub(crate) struct VertexSet {
    named: Vec<Vertex>,
    declared: u32,
    index: Index,
}

#[derive(Clone, Debug)]
enum Index {
    Identity,
    Table(Vec<u32>),
    Search,
}

impl VertexSet {
    /// `named` is in increasing order.
    pub(crate) fn new(named: Vec<Vertex>, declared: u32) -> Self {
        let span = named.last().map_or(0, |&last| last as usize + 1);
        let index = if span == named.len() {
            Index::Identity
        } else if span <= SPARSEST_TABLE * named.len() {
            let mut table = vec![u32::MAX; span];
            (0..).zip(&named).for_each(|(rank, &vertex)| table[vertex as usize] = rank);
            Index::Table(table)
        } else {
            Index::Search
        };
        Self { named, declared, index }
    }

    /// The integers below this are vertices, even if no update named them.
    pub(crate) fn declared(&self) -> u32 {
        self.declared
    }

    /// The named vertices by rank.
    pub(crate) fn named(&self) -> &[Vertex] {
        &self.named
    }

    #[inline]
    pub(crate) fn rank(&self, vertex: Vertex) -> Option<u32> {
        match &self.index {
            Index::Identity => ((vertex as usize) < self.named.len()).then_some(vertex),
            Index::Table(table) => table.get(vertex as usize).copied().filter(|&r| r != u32::MAX),
            Index::Search => self.named.binary_search(&vertex).ok().map(|rank| rank as u32),
        }
    }

    /// Replaces each vertex by its rank, and tells whether all have one.
    pub(crate) fn to_ranks(&self, vertices: &mut [Vertex]) -> bool {
        if !matches!(self.index, Index::Identity) {
            vertices.iter_mut().for_each(|it| *it = self.rank(*it).unwrap_or(u32::MAX));
        }
        // Without an early exit, the check is vector code.
        vertices.iter().fold(true, |all, &rank| all & (rank < self.named.len() as u32))
    }

    pub(crate) fn contains(&self, vertex: Vertex) -> bool {
        vertex < self.declared || self.rank(vertex).is_some()
    }

    pub(crate) fn len(&self) -> u32 {
        self.declared + self.undeclared().len() as u32
    }

    /// How many declared vertices no update named. They are isolated.
    pub(crate) fn unnamed(&self) -> u32 {
        self.len() - self.named.len() as u32
    }

    /// Every vertex in increasing order, with its rank if it has one.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Vertex, Option<u32>)> {
        let all = (0..self.declared).chain(self.undeclared().iter().copied());
        all.map(|vertex| (vertex, self.rank(vertex)))
    }

    /// A vertex without edges that shows the graph to be disconnected, if no update named one.
    pub(crate) fn stray(&self) -> Option<Vertex> {
        let unnamed = (self.len() > 1 && self.unnamed() > 0).then(|| self.iter())?;
        unnamed.filter(|(_, rank)| rank.is_none()).map(|(vertex, _)| vertex).next()
    }

    fn undeclared(&self) -> &[Vertex] {
        &self.named[self.named.partition_point(|&vertex| vertex < self.declared)..]
    }
}

/// The serialised form of a [`VertexSet`].
#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Listing<'a> {
    declared: u32,
    named: std::borrow::Cow<'a, [Vertex]>,
}

#[cfg(feature = "serde")]
impl serde::Serialize for VertexSet {
    fn serialize<S: serde::Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        Listing { declared: self.declared, named: self.named().into() }.serialize(output)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for VertexSet {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let Listing { declared, named } = Listing::deserialize(input)?;
        let span = named.last().map_or(0, |last| last.saturating_add(1)).max(declared);
        if !named.is_sorted_by(|a, b| a < b) || span > graphsketch_model::MAX_VERTICES {
            return Err(serde::de::Error::custom("the vertices are out of range or out of order"));
        }
        Ok(Self::new(named.into_owned(), declared))
    }
}
