use graphsketch_model::{MAX_VERTICES, ParameterError, Seed, Update, Vertex};
use graphsketch_offline::UnionFind;

use crate::random::Random;

/// The one entry in a column of the matrix, with the vector's element for that column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The vertex whose sketch holds the entry's row.
    pub vertex: Vertex,
    /// The row of that sketch. The row of the matrix is `vertex · rows + row`.
    pub row: u32,
    /// The entry, from 1 to 255.
    pub coefficient: u8,
    /// The element of the vector that it multiplies, from 1 to 255.
    pub element: u8,
}

/// A stream that makes sketching on disk as hard as multiplying a sparse matrix by a vector
/// (Bender, Farach-Colton, Jacob, Komlós, Tench and West, *The Case for External Graph Sketching*,
/// Theorem 5.2).
///
/// The matrix has a row for each row of each vertex's sketch, and one entry in each column, at a
/// random row. Each two columns are the ends of one edge, and adding up the sketches adds up the
/// product. Edges may repeat, and are never loops.
///
/// ```
/// use graphsketch_lower_bounds::MatrixVector;
///
/// let workload = MatrixVector::builder().vertices(1000).updates(50_000).rows(8).build()?;
/// assert_eq!(workload.updates().count(), 50_000);
/// assert_eq!((workload.product().len(), workload.components()), (8000, 1));
/// # Ok::<(), graphsketch_lower_bounds::model::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct MatrixVector {
    vertices: u32,
    updates: u64,
    rows: u32,
    seed: Seed,
}

/// Configures a [`MatrixVector`]. Every setting has a default.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct MatrixVectorBuilder {
    vertices: u32,
    updates: Option<u64>,
    rows: u32,
    seed: Seed,
}

impl MatrixVectorBuilder {
    /// The number of vertices, at least 2. The default is 1000.
    pub fn vertices(self, vertices: u32) -> Self {
        Self { vertices, ..self }
    }

    /// The number of edges, from 1 to 2⁴⁰. The default is 16 for each vertex.
    pub fn updates(self, updates: u64) -> Self {
        Self { updates: Some(updates), ..self }
    }

    /// The rows in a vertex's sketch, from 1, the default, to 2¹⁶. The edges do not depend on it.
    pub fn rows(self, rows: u32) -> Self {
        Self { rows, ..self }
    }

    /// The source of the matrix and the vector.
    pub fn seed(self, seed: impl Into<Seed>) -> Self {
        Self { seed: seed.into(), ..self }
    }

    /// The workload.
    ///
    /// # Errors
    ///
    /// If a setting is out of range.
    pub fn build(self) -> Result<MatrixVector, ParameterError> {
        let updates = self.updates.unwrap_or(16 * u64::from(self.vertices));
        Ok(MatrixVector {
            vertices: ParameterError::check_range("vertices", self.vertices, 2, MAX_VERTICES)?,
            updates: ParameterError::check_range("updates", updates, 1, 1 << 40)?,
            rows: ParameterError::check_range("rows", self.rows, 1, 1 << 16)?,
            seed: self.seed.derive(u64::from_le_bytes(*b"multiply")),
        })
    }
}

impl MatrixVector {
    /// Starts configuring one.
    pub fn builder() -> MatrixVectorBuilder {
        MatrixVectorBuilder { vertices: 1000, updates: None, rows: 1, seed: Seed::default() }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> u32 {
        self.vertices
    }

    /// The number of updates, which is half the number of columns.
    pub fn update_count(&self) -> u64 {
        self.updates
    }

    /// The stream: an insertion for each two columns.
    pub fn updates(&self) -> impl Iterator<Item = Update> + Clone + use<> {
        let this = *self;
        (0..self.updates).map(move |index| {
            let (u, v) = this.ends(&mut this.draws(index));
            Update::insert(u, v)
        })
    }

    /// The matrix, column by column.
    pub fn entries(&self) -> impl Iterator<Item = Entry> + Clone + use<> {
        let this = *self;
        (0..self.updates).flat_map(move |index| {
            let mut random = this.draws(index);
            <[Vertex; 2]>::from(this.ends(&mut random)).map(|vertex| Entry {
                vertex,
                row: random.below(this.rows.into()) as u32,
                coefficient: 1 + random.below(255) as u8,
                element: 1 + random.below(255) as u8,
            })
        })
    }

    fn draws(&self, index: u64) -> Random {
        Random::new(self.seed.derive(index))
    }

    fn ends(&self, random: &mut Random) -> (Vertex, Vertex) {
        let u = random.below(self.vertices.into()) as Vertex;
        let other = random.below(u64::from(self.vertices) - 1) as Vertex;
        (u, other + Vertex::from(other >= u))
    }

    /// The product, which takes a word for each row of each sketch.
    pub fn product(&self) -> Vec<u64> {
        let rows = self.rows as usize;
        let mut product = vec![0; self.vertices as usize * rows];
        for Entry { vertex, row, coefficient, element } in self.entries() {
            product[vertex as usize * rows + row as usize] +=
                u64::from(coefficient) * u64::from(element);
        }
        product
    }

    /// The number of components of the graph, to check a connectivity sketch against.
    pub fn components(&self) -> u32 {
        let mut sets = UnionFind::new(self.vertices as usize);
        for update in self.updates() {
            if sets.union(update.u, update.v) && sets.sets() == 1 {
                break;
            }
        }
        sets.sets() as u32
    }

    /// The theorem's bound on block transfers, without its constant: min(N, (N/B) log_{M/B}(Vφ/B))
    /// + Nρ/(MB) for N updates and V sketches of ρ rows, with the logarithm taken as at least 1.
    ///
    /// The size φ of a `sketch`, the `memory` M and the `block` B are in atoms, each a cell or an
    /// edge. The bound is about a stream that starts on disk, and counts reading it.
    ///
    /// # Errors
    ///
    /// Unless a sketch has an atom for each row, a block has one, and memory holds two blocks.
    pub fn transfer_bound(
        &self,
        sketch: u64,
        memory: u64,
        block: u64,
    ) -> Result<f64, ParameterError> {
        ParameterError::check_range("sketch", sketch, self.rows.into(), u64::MAX)?;
        ParameterError::check_range("block", block, 1, u64::MAX / 2)?;
        if memory < 2 * block {
            return Err(ParameterError::new("memory", "at least two blocks", memory));
        }
        let [updates, sketch, memory, block] =
            [self.updates, sketch, memory, block].map(|x| x as f64);
        let passes = (f64::from(self.vertices) * sketch / block).log(memory / block).max(1.0);
        Ok(updates.min(updates / block * passes)
            + updates * f64::from(self.rows) / (memory * block))
    }
}
