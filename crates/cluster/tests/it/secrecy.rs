//! What can be seen and done between two ranks, through a relay that the test holds.

use std::collections::HashSet;
use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use graphsketch_cluster::{Error, Hosts};
use graphsketch_model::{Feed, Seed};
use graphsketch_sketches::Connectivity;

use crate::loopback::{at_once, builder, cause, listeners};

/// A greeting and a nonce, a card and its proof, and one message of the key exchange.
const HANDSHAKE: usize = 48 + 76 + 48;
const EDGES: u64 = 4000;

/// Ids so wide that each travels as a word of its own, and that chance hardly imitates.
fn edge(index: u64) -> (u32, u32) {
    let [u, v] = [0, 1].map(|end| Seed::new(end).derive(index).get() as u32 >> 2 | 1 << 29);
    (u, v)
}

/// Copies one direction, with the byte at `changed` inverted, and returns what it saw.
fn copy(mut from: &TcpStream, mut to: &TcpStream, changed: Option<usize>) -> Vec<u8> {
    let (mut seen, mut buffer) = (Vec::new(), [0; 1 << 14]);
    while let Ok(length @ 1..) = from.read(&mut buffer) {
        let start = seen.len();
        seen.extend_from_slice(&buffer[..length]);
        if let Some(place) = changed.filter(|place| (start..seen.len()).contains(place)) {
            seen[place] ^= 0xff;
        }
        if to.write_all(&seen[start..]).is_err() {
            break;
        }
    }
    to.shutdown(Shutdown::Write).ok();
    seen
}

/// Runs a job in which a byte from each rank may be changed. Gives each rank's count of components
/// or error, and the bytes from each.
fn relayed(changed: [Option<usize>; 2]) -> (Vec<Result<usize, Error>>, Vec<Vec<u8>>) {
    let (direct, listeners) = listeners(2);
    let relay = TcpListener::bind("127.0.0.1:0").unwrap();
    let detour = [relay.local_addr().unwrap(), listeners[1].local_addr().unwrap()];
    let lists = [direct.clone(), Hosts::new(detour).unwrap()];
    thread::scope(|scope| {
        let traffic = scope.spawn(|| {
            let rank_1 = relay.accept().unwrap().0;
            let ends = [TcpStream::connect(&direct.addresses()[0]).unwrap(), rank_1];
            at_once(2, |rank| copy(&ends[rank], &ends[1 - rank], changed[rank]))
        });
        let outcomes = at_once(2, |rank| {
            let builder = builder(&lists[rank], rank, &listeners).timeout(Duration::from_secs(5));
            let cluster = builder.connect()?;
            let mut graph = Connectivity::builder().build_on(cluster.clone()).map_err(cause)?;
            graph.feed_from((rank as u64..EDGES).step_by(2).map(edge)).map_err(cause)?;
            let count = graph.components().map_err(cause)?.count();
            cluster.finish().map(|()| count)
        });
        (outcomes, traffic.join().unwrap())
    })
}

#[test]
fn no_edge_shows_in_the_traffic() {
    let (outcomes, traffic) = relayed([None; 2]);
    assert_eq!(outcomes, [Ok(EDGES as usize), Ok(EDGES as usize)]);
    // An end travels as its id, as its slot among two ranks, or as an entry.
    let ends = (0..EDGES).flat_map(|index| <[u32; 2]>::from(edge(index)));
    let telling: HashSet<_> = ends.flat_map(|id| [id, id / 2, id << 1]).collect();
    for bytes in traffic {
        assert!(bytes.len() > 16 * EDGES as usize);
        let words = bytes.windows(4).map(|four| u32::from_le_bytes(four.try_into().unwrap()));
        // Chance gives fewer than one match on average, and plain text gives thousands.
        assert!(words.filter(|word| telling.contains(word)).count() < 16);
        assert!(!bytes.windows(10).any(|text| text == b"components"));
        // Each value's count has a standard deviation below 7% of its mean.
        let mut counts = [0; 256];
        bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        assert!(counts.iter().all(|count| count * 256 * 2 < bytes.len() * 3));
    }
}

#[test]
fn a_changed_byte_ends_the_job() {
    // In the key exchange; in a header, its tag and its payload; among entries; in the query.
    let places = [HANDSHAKE - 20, HANDSHAKE + 4, HANDSHAKE + 10, HANDSHAKE + 30, 9_000, 50_000];
    at_once(2 * places.len(), |case| {
        let (sender, place) = (case % 2, places[case / 2]);
        let (outcomes, _) = relayed([0, 1].map(|rank| (rank == sender).then_some(place)));
        assert!(outcomes[sender].is_err(), "{place}: {outcomes:?}");
        let noticed = outcomes[1 - sender].as_ref().unwrap_err().to_string();
        let expected = format!("rank {sender} sent a damaged message: it was changed on the way");
        assert!(noticed.starts_with(&expected), "{place}: {noticed}");
    });
}
