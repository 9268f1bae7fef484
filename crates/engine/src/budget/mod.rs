//! Keeps a sketch, or the whole process, within `--memory`.
//!
//! The program, the reader's buffers and the labels are set aside, and a
//! [`Disk`](graphsketch_external::Disk) has the rest.

mod ask;
mod room;

pub(crate) use self::ask::{Found, ask, ask_reduced};
pub(crate) use self::room::{BUFFER, Room, check_peak, disk, overhead};
