use graphsketch_model::{MAX_VERTICES, ParameterError};

use crate::field::Field;

/// Room for the coordinates of any graph whose points can be numbered.
const MAX_COORDINATES: usize = 48;

/// The largest girth that the smallest field reaches within [`MAX_VERTICES`].
const MAX_GIRTH: u32 = 42;

/// A vertex of D(k, q). The literature names the places 1, 11, 12, 21, then ii, ii′, i(i+1) and
/// (i+1)i for i = 2, 3, and so on. So ii′ is at 4i − 3.
type Coordinates = [u32; MAX_COORDINATES];

/// A `q`-regular bipartite graph, between points and lines, with no short cycle.
///
/// This is CD(k, q) of Lazebnik, Ustimenko and Woldar, *A New Series of Dense Graphs of High Girth*:
/// for odd k it has girth at least k + 5 and q^(k − ⌊(k + 2)/4⌋ + 1) vertices a side. Vertices of
/// D(k, q) are vectors of k field elements, and a point's first coordinate, with a line's,
/// fixes the difference of all their others. CD(k, q) is the part of it where certain quadratic
/// forms, which no edge changes, are zero. Edges are computed on demand.
///
/// ```
/// use graphsketch_lower_bounds::HighGirthGraph;
///
/// let graph = HighGirthGraph::new(8, 4)?;
/// assert_eq!((graph.side(), graph.edge_count()), (64, 256));
/// assert_eq!(graph.edges().filter(|&(_, line)| line == 9).count(), 4);
/// # Ok::<(), graphsketch_lower_bounds::model::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct HighGirthGraph {
    field: Field,
    coordinates: usize,
    side: u32,
}

impl HighGirthGraph {
    /// The smallest graph of the series with degree `q` and no cycle shorter than `girth`.
    ///
    /// # Errors
    ///
    /// Unless `q` is a prime power, `girth` is between 3 and 42, and the vertices can be numbered.
    pub fn new(girth: u32, q: u32) -> Result<Self, ParameterError> {
        ParameterError::check_range("girth", girth, 3, MAX_GIRTH)?;
        // Two coordinates give girth 6.
        let coordinates = (girth.next_multiple_of(2) as usize).saturating_sub(5).max(2);
        let free = (0..coordinates).filter(|&place| !is_determined(place)).count() as u32;
        let side =
            q.checked_pow(free).filter(|&side| side <= MAX_VERTICES / 2).ok_or_else(|| {
                let expected =
                    format!("small enough that 2 * degree^{free} vertices are fewer than 2^31");
                ParameterError::new("degree", expected, q)
            })?;
        let field =
            Field::new(q).ok_or_else(|| ParameterError::new("degree", "a prime power", q))?;
        Ok(Self { field, coordinates, side })
    }

    /// The number of points, and of lines. Each are numbered from 0.
    pub fn side(&self) -> u32 {
        self.side
    }

    /// The number of edges.
    pub fn edge_count(&self) -> u64 {
        u64::from(self.side) * u64::from(self.field.order())
    }

    /// Each edge as a point and a line, in order of points.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        (0..self.edge_count()).map(|index| self.edge(index))
    }

    pub(crate) fn edge(&self, index: u64) -> (u32, u32) {
        let (f, q) = (&self.field, self.field.order());
        let number = (index / u64::from(q)) as u32;
        let point = self.point(number);
        let mut line = [0; MAX_COORDINATES];
        line[0] = (index % u64::from(q)) as u32;
        for place in 1..self.coordinates {
            let (of_line, of_point) = match place {
                1 => (0, 0),
                2 => (1, 0),
                _ if matches!(place % 4, 1 | 2) => (place - 2, 0),
                _ => (0, place - 2),
            };
            line[place] = f.add(point[place], f.multiply(line[of_line], point[of_point]));
        }
        let free = (0..self.coordinates).rev().filter(|&place| !is_determined(place));
        (number, free.fold(0, |number, place| number * q + line[place]))
    }

    /// The point whose free coordinates are the digits of `number`.
    fn point(&self, mut number: u32) -> Coordinates {
        let mut point = [0; MAX_COORDINATES];
        for place in 0..self.coordinates {
            if is_determined(place) {
                point[place] = self.determine(&point, place.div_ceil(4));
            } else {
                point[place] = number % self.field.order();
                number /= self.field.order();
            }
        }
        point
    }

    /// The coordinate rr′ that makes the sum over i ≤ r of p(i, i) p′(r − i, r − i) −
    /// p(i, i + 1) p(r − i, r − i − 1) zero. At the ends, p(0, 0) = −1, p′(0, 0) = 1,
    /// p′(1, 1) = p(1, 1), p(0, 1) is the first coordinate, and p(1, 0) = p(0, −1) = 0.
    fn determine(&self, point: &Coordinates, r: usize) -> u32 {
        let f = &self.field;
        let diagonal = |i: usize| point[(4 * i - 4).max(1)];
        let primed = |i: usize| point[4 * i - 3];
        let above = |i: usize| point[(4 * i).saturating_sub(2)];
        let below = |i: usize| point[4 * i - 5];
        let sum =
            (1..r).fold(diagonal(r), |sum, i| f.add(sum, f.multiply(diagonal(i), primed(r - i))));
        (0..r - 1).fold(sum, |sum, i| f.subtract(sum, f.multiply(above(i), below(r - i))))
    }
}

/// Whether `place` is some ii′, which follows from the earlier coordinates.
fn is_determined(place: usize) -> bool {
    place > 1 && place % 4 == 1
}
