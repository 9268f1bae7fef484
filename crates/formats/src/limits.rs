//! The sizes past which input is refused. Vertices are limited by
//! [`MAX_VERTICES`](graphsketch_model::MAX_VERTICES).

/// The bytes in one label.
pub const LABEL_BYTES: usize = 64 << 10;

/// The bytes in one line, or in one CSV record that spans lines.
pub const LINE_BYTES: usize = 16 << 20;

/// The bytes in a line that lists all of a vertex's neighbours or a hyperedge's members.
pub const LIST_LINE_BYTES: usize = 256 << 20;

/// The columns in one row.
pub const COLUMNS: usize = 1 << 16;

/// The members of a hyperedge that is to become a clique.
pub const CLIQUE_MEMBERS: usize = 1 << 12;

/// The bytes in one page of a Parquet file, packed or unpacked.
pub const PARQUET_PAGE_BYTES: usize = 256 << 20;

/// The bytes in the footer that describes a Parquet file.
pub const PARQUET_FOOTER_BYTES: usize = 64 << 20;
