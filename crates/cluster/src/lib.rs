//! Runs any linear sketch across machines, on timely dataflow.
//!
//! One program runs on every machine, as one *rank* of a [`Cluster`]. Each rank feeds its own shard
//! of the stream, then all ask the same questions in the same order, and all get the answer for
//! the whole stream. A deletion may lie in another shard than its insertion.
//!
//! **Guarantee.** The answer is exactly that of one process that reads [`TURN`] updates of each
//! shard in turn, whatever the threads and the timing. If a rank never comes, dies, falls silent or
//! gives up, every other gets an [`Error`] that names it. Ranks prove to each other that they know
//! a [`Token`]; all that they send afterwards is encrypted and authenticated with keys made from it.
//!
//! **Cost.** A rank holds the states of its share of the vertices, and during a query a few words
//! for every vertex and the edges that were decoded. Each end of a plain edge travels as four or
//! eight bytes.
//!
//! **Method.** Every round of the dataflow takes a parcel from each rank to each. While feeding,
//! the parcels hold entries for the vertices' owners, and no rank gets more than a few rounds ahead.
//! In a round of Borůvka's algorithm they hold partial sums for each component's owner, and then
//! the edges that it decoded.
//!
//! Here two threads stand in for two machines:
//!
//! ```
//! use std::net::TcpListener;
//!
//! use graphsketch_cluster::model::{Feed, Update};
//! use graphsketch_cluster::sketches::Connectivity;
//! use graphsketch_cluster::{Cluster, Hosts, Token};
//!
//! type Outcome<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;
//!
//! let listeners = [TcpListener::bind("127.0.0.1:0")?, TcpListener::bind("127.0.0.1:0")?];
//! let hosts = Hosts::new([listeners[0].local_addr()?, listeners[1].local_addr()?])?;
//! let token = Token::new("a secret that both ranks know")?;
//! let shards = [vec![Update::insert(0, 1), Update::insert(1, 2)], vec![Update::delete(0, 1)]];
//!
//! let run = |rank: usize, listener| -> Outcome<usize> {
//!     let cluster = Cluster::builder(hosts.clone(), rank, token.clone());
//!     let cluster = cluster.listener(listener).connect()?;
//!     let mut graph = Connectivity::builder().seed(7).build_on(cluster.clone())?;
//!     graph.feed(&shards[rank])?;
//!     let count = graph.components()?.count();
//!     cluster.finish()?;
//!     Ok(count)
//! };
//! let [first, second] = listeners;
//! std::thread::scope(|scope| {
//!     scope.spawn(|| assert_eq!(run(1, second).unwrap(), 2));
//!     assert_eq!(run(0, first).unwrap(), 2);
//! });
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod cluster;
mod dataflow;
mod driver;
mod error;
mod health;
mod hosts;
mod message;
mod net;
mod token;

pub use builder::ClusterBuilder;
pub use cluster::Cluster;
pub use driver::TURN;
pub use error::Error;
pub use graphsketch_model as model;
pub use graphsketch_sketches as sketches;
pub use hosts::Hosts;
pub use token::Token;
