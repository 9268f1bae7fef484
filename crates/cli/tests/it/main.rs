//! Runs the binary as a user would. One module for each family of commands.

mod answers;
mod budget;
mod cluster;
mod conventions;
mod convert;
mod external;
mod feeds;
mod generate;
mod insert_only;
mod linear;
mod lower_bounds;
mod passes;
mod sandbox;
mod saved;
mod sublinear;
mod tables;
mod watch;
