//! Who gets into a cluster, and what the others are told.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use graphsketch_cluster::{Cluster, Error, Hosts, Token};
use graphsketch_sketches::{Bipartiteness, Connectivity};

use crate::loopback::{at_once, builder, cause, listeners, on_ranks, token};

#[test]
fn strangers_are_dropped_and_the_job_goes_on() {
    let (hosts, listeners) = listeners(2);
    let call = || TcpStream::connect(&hosts.addresses()[0]).unwrap();
    let silent: Vec<_> = (0..50).map(|_| call()).collect();
    let gathered = at_once(2, |rank| {
        if rank == 1 {
            let mut browser = call();
            browser.write_all(b"GET / HTTP/1.1\r\n").unwrap();
            // The greeting and a nonce, and then the end.
            assert_eq!(browser.read_to_end(&mut Vec::new()).unwrap(), 48);
            let other = Token::new("the token of another job").unwrap();
            let intruder = Cluster::builder(hosts.clone(), 1, other);
            let refused = intruder.listener(listeners[1].try_clone().unwrap()).connect();
            assert!(matches!(refused, Err(Error::Token { rank: 0, .. })), "{refused:?}");
        }
        builder(&hosts, rank, &listeners).connect().unwrap().gather(&(rank as u32)).unwrap()
    });
    assert_eq!(gathered, [[0, 1]; 2]);
    for mut stranger in silent {
        assert!(stranger.read_to_end(&mut Vec::new()).unwrap() <= 48);
    }
}

#[test]
fn a_rank_that_never_comes_is_named() {
    let (hosts, listeners) = listeners(3);
    let errors = at_once(2, |index| {
        let builder = builder(&hosts, 2 * index, &listeners);
        builder.timeout(Duration::from_secs(1)).connect().unwrap_err()
    });
    for error in errors {
        assert!(matches!(&error, Error::Missing { ranks, .. } if ranks.contains(&1)), "{error}");
    }
}

#[test]
fn lists_of_hosts_must_be_as_long() {
    let (three, listeners) = listeners(3);
    let lists = [Hosts::new(&three.addresses()[..2]).unwrap(), three];
    for error in at_once(2, |rank| builder(&lists[rank], rank, &listeners).connect().unwrap_err()) {
        assert!(error.to_string().contains("differ in the number of hosts"), "{error}");
    }
}

#[test]
fn every_rank_learns_which_setting_differs() {
    let errors = on_ranks(3, |cluster| {
        let seed = if cluster.rank() == 2 { 8 } else { 7 };
        let seeds =
            cause(Connectivity::builder().seed(seed).build_on(cluster.clone()).unwrap_err());
        let questions = match cluster.rank() {
            1 => Bipartiteness::builder().build_on(cluster.clone()).unwrap_err(),
            _ => Connectivity::builder().build_on(cluster.clone()).unwrap_err(),
        };
        let long = cluster.compare(&[("labels", vec![cluster.rank() as u8; 5000])]).unwrap_err();
        [seeds, cause(questions), long].map(|error| error.to_string())
    });
    for [seeds, questions, long] in errors {
        assert_eq!(seeds, "the ranks differ in seed: rank 0 has 7, and rank 2 has 8");
        assert!(
            questions.contains("in question: rank 0 has components, and rank 1"),
            "{questions}"
        );
        assert!(long.contains("in labels: rank 0 has checksum") && long.len() < 200, "{long}");
    }
}

#[test]
fn a_list_of_hosts_is_read_as_people_save_it() {
    let hosts: Hosts = "\u{feff}# two\r\n a.example.org:1 # first\r\n\r\n[::1]:2".parse().unwrap();
    assert_eq!(hosts.addresses(), ["a.example.org:1", "[::1]:2"]);
    for (text, phrase) in [
        ("a.example.org:1\n\nb.example.org", "line 3: expected HOST:PORT"),
        ("a.example.org:0", "line 1: expected"),
        ("a.example.org:70000", "line 1: expected"),
        ("::1:7000", "line 1: expected"),
        ("a\x1b[0m:1", "a\\u{1b}[0m:1"),
        ("a.example.org:1\nA.example.org:1", "line 2: rank 0 has"),
        ("# nobody", "the number of hosts"),
    ] {
        let error = text.parse::<Hosts>().unwrap_err().to_string();
        assert!(error.contains(phrase), "{error}");
    }
    let swapped = "c2VjcmV0IG9mIHRoZSB0ZXN0".parse::<Hosts>().unwrap_err().to_string();
    assert_eq!(swapped, "line 1: expected HOST:PORT, found no colon");
    assert!(Hosts::new((1..=257).map(|port| format!("a.example.org:{port}"))).is_err());
}

#[test]
fn a_short_token_a_rank_past_the_list_and_a_taken_port_are_refused() {
    assert!(Token::new("  fifteen bytes!!\n").is_err());
    assert_eq!(format!("{:?}", token()), "Token(..)");
    let (hosts, _listeners) = listeners(1);
    let connect = |rank| Cluster::builder(hosts.clone(), rank, token()).connect();
    assert!(matches!(connect(1), Err(Error::Parameter(_))));
    assert!(matches!(connect(0), Err(Error::Listen { rank: 0, .. })));
}
