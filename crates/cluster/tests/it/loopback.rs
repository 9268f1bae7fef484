//! Starts ranks on ports that the test holds.

use std::net::TcpListener;
use std::thread;

use graphsketch_cluster::{Cluster, ClusterBuilder, Error, Hosts, Token};

pub(crate) fn token() -> Token {
    Token::new("known to every rank of the test").unwrap()
}

pub(crate) fn listeners(ranks: usize) -> (Hosts, Vec<TcpListener>) {
    let bound: Vec<_> = (0..ranks).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    (Hosts::new(bound.iter().map(|listener| listener.local_addr().unwrap())).unwrap(), bound)
}

/// The builder of a rank that listens on a copy of its listener, so the port stays the test's.
pub(crate) fn builder(hosts: &Hosts, rank: usize, listeners: &[TcpListener]) -> ClusterBuilder {
    Cluster::builder(hosts.clone(), rank, token()).listener(listeners[rank].try_clone().unwrap())
}

/// What `work` returns for each number below `count`, all run at once.
pub(crate) fn at_once<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let work = &work;
        let threads: Vec<_> = (0..count).map(|index| scope.spawn(move || work(index))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// What `program` returns on each rank of a cluster.
pub(crate) fn on_ranks<T: Send>(ranks: usize, program: impl Fn(Cluster) -> T + Sync) -> Vec<T> {
    let (hosts, listeners) = listeners(ranks);
    at_once(ranks, |rank| program(builder(&hosts, rank, &listeners).connect().unwrap()))
}

/// The cluster's error inside a sketch's.
pub(crate) fn cause(error: graphsketch_sketches::Error) -> Error {
    Error::within(&error).unwrap_or_else(|| panic!("not the cluster's error: {error}")).clone()
}
