//! Counting cells, and how keys are spread over them and recovered.
//!
//! A [`Cell`] is a few residues modulo the prime 2³¹ − 1, which are its *lanes*. A key is a few
//! numbers below that prime, which are its *limbs*. A [`Scheme`] encodes a key as a *unit*: the
//! cell that holds one copy of it. A sketch adds signed copies of that unit to the cells that a
//! [`Layout`] picks.
//!
//! A cell that holds one key, in any number of copies below 2³⁰, gives the key back on division by
//! its count. Since the modulus is prime, no count weakens the checksum. *Peeling* recovers many
//! keys so: it subtracts each key that it finds from all of that key's cells, which may leave other
//! keys alone in theirs.
//!
//! The cells are plain slices that the caller owns, and all slices of a scheme can be added.
//!
//! ```
//! use graphsketch_primitives::cells::{Cell, Layout, Scheme, Scope};
//!
//! let scheme = Scheme::new(Layout::sparse(4, 1e-9), 7);
//! let mut cells: Vec<Cell<4>> = Vec::new();
//! scheme.add(&mut cells, scheme.encode(&[3, 5]), 1 << 20);
//!
//! let mut found = Vec::new();
//! scheme.peel(&mut cells, Scope::ALL, usize::MAX, |key, count| {
//!     found.push((key[0], key[1], count));
//!     true
//! });
//! assert_eq!(found, [(3, 5, 1 << 20)]);
//! ```

#[cfg(target_arch = "x86_64")]
mod avx512;
mod batch;
mod cell;
mod codec;
mod field;
mod grid;
mod kernel;
mod layout;
mod prefetch;
mod rank_sort;
mod scheme;

pub use batch::Pairs;
pub use cell::Cell;
pub use kernel::Kernel;
pub use layout::Layout;
pub use prefetch::{Upcoming, prefetch, prefetch_line};
pub use scheme::{Scheme, Scope};
