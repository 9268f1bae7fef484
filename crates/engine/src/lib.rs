//! From a graph file or feed to an answer in the user's own labels: everything that the
//! `graphsketch` command does, as a library.
//!
//! Data moves one way, through three types:
//!
//! - A [`Source`] says what to read and how: files, a pipe, a program's own data, saved sketches.
//! - An [`Engine`] has the threads, the memory budget and the accuracy. For each question it picks
//!   a [`Plan`], and reads the source.
//! - An [`Answer`] has the figures, how far they can be trusted, and a [`Table`] for the bulky
//!   part. It serialises to the JSON that the command prints.
//!
//! Each command is a method of the engine. Each flag is a setter of the same name, on the source if
//! it is about reading and otherwise on the engine. Messages name those flags.
//!
//! ```
//! use graphsketch_engine::formats::Input;
//! use graphsketch_engine::{Engine, Source};
//!
//! let links = "+ oslo bergen\n+ oslo lisbon\n- oslo lisbon\n";
//! let source = Source::input(Input::reader("links", links.as_bytes()));
//! let found = Engine::default().components(&source)?;
//! assert_eq!(found.components, 2);
//! assert!(found.connected("oslo", "bergen")?);
//! # Ok::<(), graphsketch_engine::Error>(())
//! ```
//!
//! A program that has the updates itself, or asks again as the graph changes, keeps a [`Sketch`].

#[macro_use]
mod setters;

mod answer;
mod any_sketch;
mod backend;
mod budget;
mod cautions;
mod cluster;
mod convert;
mod engine;
mod error;
mod event;
mod explain;
mod generate;
mod input;
mod job;
mod kind;
mod on_disk;
mod options;
mod output;
mod overview;
mod passes;
mod plan;
mod questions;
mod relabel;
mod sampling;
mod saved;
mod saving;
mod sketch;
mod table;
mod watch;

pub use answer::{Answer, Basis};
pub use convert::{Conversion, Converted};
pub use engine::Engine;
pub use error::{Error, ErrorKind};
pub use event::{Cancel, Event};
pub use generate::StreamShape;
pub use graphsketch_formats as formats;
pub use graphsketch_insert_only::spanner::Construction;
pub use graphsketch_model as model;
pub use input::source::Source;
pub use kind::Purpose;
pub use options::{Method, Peers};
pub use output::Output;
pub use overview::figures::{Degrees, Overview};
pub use plan::{Plan, Storage, Strategy};
pub use questions::bipartite::Bipartite;
pub use questions::blocks::{BlockKind, Blocks};
pub use questions::bridges::Bridges;
pub use questions::clusters::NameBy;
pub use questions::components::Components;
pub use questions::connectivity::Connectivity;
pub use questions::densest::Densest;
pub use questions::distances::{Diameter, Distances, Girth};
pub use questions::edges::Edges;
pub use questions::mincut::Mincut;
pub use questions::mst::Mst;
pub use questions::p2::TwoHopPairs;
pub use questions::pairs::Pairs;
pub use questions::span::Span;
pub use questions::spanner::{Length, Spanner};
pub use questions::sparsify::{Sparsifier, Stcut};
pub use questions::thresholds::{Threshold, Thresholds};
pub use questions::triangles::Triangles;
pub use questions::window::{Window, WindowConnectivity, WindowMatching};
pub use sampling::estimate::{Estimate, Quantity};
pub use sampling::run::Sample;
pub use sampling::test::{Property, Verdict};
pub use saving::SketchInfo;
pub use sketch::Sketch;
pub use table::{Field, Table};
pub use watch::{Monitor, Watched};
