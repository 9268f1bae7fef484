//! Sketches in files, with their labels, and checkpoints.

pub(crate) mod attachment;
pub(crate) mod checkpoint;
pub(crate) mod file;
pub(crate) mod files;
pub(crate) mod headers;
pub(crate) mod layout;
pub(crate) mod recipe;
mod stamp;
pub(crate) mod timer;
