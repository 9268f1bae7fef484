//! The options that commands share. A command flattens only the groups that it honours, so any
//! other option is a usage error.

pub(crate) mod accuracy;
pub(crate) mod input;
pub(crate) mod output;
pub(crate) mod running;
pub(crate) mod setting;
pub(crate) mod sketch;
