//! Sketches shared among processes, on loopback.

#![cfg(feature = "cluster")]

use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::process::Child;
use std::time::{Duration, Instant};

use crate::sandbox::{Outcome, Sandbox};

/// A folder with a token and a list of hosts.
struct Site {
    sandbox: Sandbox,
    /// A connection on each port keeps it ours, yet lets a rank listen there.
    held: Vec<[TcpStream; 2]>,
}

/// A running rank, which does not outlive its test.
struct Rank(Option<Child>);

/// Writes the token and the hosts of so many ranks, and returns the connections that hold their ports.
pub(crate) fn prepare(ranks: usize) -> (Sandbox, Vec<[TcpStream; 2]>) {
    let hold = |_| {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let caller = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        [listener.accept().unwrap().0, caller]
    };
    let held: Vec<_> = (0..ranks).map(hold).collect();
    let hosts = held.iter().map(|[port, _]| format!("{}\n", port.local_addr().unwrap()));
    let sandbox = Sandbox::with("hosts", hosts.collect::<String>());
    sandbox.write("token", "what every rank of this test knows\n");
    (sandbox, held)
}

impl Site {
    fn new(ranks: usize) -> Self {
        let (sandbox, held) = prepare(ranks);
        Self { sandbox, held }
    }

    /// Writes a generated stream as `all.txt`, and as a `shard-I.txt` for each rank. With several
    /// ranks, no deletion is in the shard of its insertion.
    fn generate(&self, family: &str) {
        self.sandbox.run(&format!("generate {family} --churn 0.5 -o all.txt")).succeeds();
        let (stream, ranks) = (self.sandbox.read("all.txt"), self.held.len());
        let mut shards = vec![String::new(); ranks];
        assert!(stream.contains("\n-"), "no deletion in {family}");
        for line in stream.lines() {
            let sum: usize =
                line.split_whitespace().filter_map(|it| it.parse::<usize>().ok()).sum();
            shards[(sum + usize::from(line.starts_with('-'))) % ranks] += &format!("{line}\n");
        }
        for (rank, shard) in shards.iter().enumerate() {
            self.sandbox.write(&format!("shard-{rank}.txt"), shard);
        }
    }

    /// `{}` in the arguments stands for the rank.
    fn start(&self, rank: usize, arguments: &str) -> Rank {
        let token = if arguments.contains("--token-file") { "" } else { "--token-file token" };
        let arguments = format!("{arguments} --hosts hosts --rank {rank} {token} --threads 1");
        let mut command = self.sandbox.command(&arguments.replace("{}", &rank.to_string()));
        Rank(Some(command.spawn().unwrap()))
    }

    fn run_each(&self, arguments: &[&str]) -> Vec<Outcome> {
        let ranks: Vec<_> = (0..).zip(arguments).map(|(rank, it)| self.start(rank, it)).collect();
        ranks.into_iter().map(Rank::outcome).collect()
    }

    fn run(&self, arguments: &str) -> Vec<Outcome> {
        self.run_each(&vec![arguments; self.held.len()])
    }

    /// Rank 0's answer. The others must succeed in silence.
    fn json(&self, arguments: &str) -> serde_json::Value {
        let outcomes = self.run(&format!("{arguments} --json"));
        outcomes[1..].iter().for_each(|follower| assert_eq!(follower.succeeds().stdout, ""));
        outcomes[0].json()
    }
}

impl Rank {
    fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    /// Waits with standard input still open.
    fn outcome(mut self) -> Outcome {
        let deadline = Instant::now() + Duration::from_secs(300);
        while self.child().try_wait().unwrap().is_none() {
            assert!(Instant::now() < deadline, "a rank hangs");
            std::thread::sleep(Duration::from_millis(5));
        }
        let output = self.0.take().unwrap().wait_with_output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert!(!stderr.contains("panic"), "{stderr}");
        Outcome { code: output.status.code(), stdout, stderr }
    }
}

impl Drop for Rank {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take() {
            child.kill().and_then(|()| child.wait()).ok();
        }
    }
}

#[test]
fn one_two_and_four_processes_give_the_answers_of_one() {
    for ranks in [1, 2, 4] {
        let site = Site::new(ranks);
        site.generate("planted --vertices 120 --blocks 3 --edges 900");
        for command in ["components", "forest", "bipartite", "skeleton -k 3", "connectivity -k 3"] {
            let command = format!("{command} --method sketch");
            let expected = site.sandbox.json(&format!("{command} all.txt -o single.tsv"));
            assert_eq!(expected["stats"]["sketched_vertices"], 120);
            assert_eq!(site.json(&format!("{command} shard-{{}}.txt -o out-{{}}.tsv")), expected);
            if site.sandbox.path("single.tsv").exists() {
                assert_eq!(site.sandbox.read("out-0.tsv"), site.sandbox.read("single.tsv"));
            }
            assert!(!site.sandbox.path("out-1.tsv").exists());
        }
        site.generate("gnp -n 50 -p 0.4 --max-weight 9");
        let expected = site.sandbox.json("mst --method sketch all.txt");
        assert_eq!(site.json("mst --method sketch shard-{}.txt"), expected);
    }
}

#[test]
fn the_other_linear_sketches_run_too() {
    let site = Site::new(2);
    site.generate("gnp -n 40 -p 0.5");
    site.sandbox.write("pairs", "0 39\n");
    for command in ["mincut", "sparsify", "stcut --pairs pairs", "densest"] {
        let command = format!("{command} --epsilon 0.9 --method sketch");
        let expected = site.sandbox.json(&format!("{command} all.txt"));
        assert_eq!(site.json(&format!("{command} shard-{{}}.txt")), expected);
    }
}

#[test]
fn a_cluster_saves_and_reads_sketches() {
    let site = Site::new(2);
    site.generate("planted --vertices 90 --blocks 3 --edges 400");
    site.json("sketch build --for components shard-{}.txt -o all.gsk");
    let expected = site.sandbox.json("components --method hybrid all.txt");
    site.sandbox.json("sketch build --for components shard-1.txt -o one.gsk");
    let mixed = site.run_each(&["components --json shard-0.txt", "components one.gsk"]);
    for found in [site.sandbox.json("components all.gsk"), mixed[0].json()] {
        for field in ["components", "largest", "vertices", "updates"] {
            assert_eq!(found[field], expected[field], "{field}");
        }
    }
}

#[test]
fn ranks_agree_on_ids_with_gaps_and_on_listed_names() {
    let site = Site::new(3);
    let files = [
        ("ids-0", "7 1000000\n5 7\n"),
        ("ids-1", ""),
        ("ids-2", "- 7 5\n2000000 2000001\n"),
        ("names-0", "ann bob\n"),
        ("names-1", "cy bob\n"),
        ("names-2", "- bob ann\n"),
        ("list", "cy\nbob\nann\ndee\n"),
        ("other", "bob\ncy\nann\ndee\n"),
    ];
    files.iter().for_each(|(name, content)| site.sandbox.write(name, content));
    let answer = site.json("forest ids-{} -o forest");
    assert_eq!([&answer["vertices"], &answer["updates"]], [5, 4]);
    assert_eq!(site.sandbox.read("forest"), "7\t1000000\n2000000\t2000001\n");

    let listed = "forest names-{} --labels list -o forest";
    assert_eq!(site.json(listed)["vertices"], 4);
    assert_eq!(site.sandbox.read("forest"), "cy\tbob\n");
    for outcome in site.run_each(&[listed, listed, "forest names-2 --labels other"]) {
        outcome.fails(1, &["differ in --labels", "rank 2"]);
    }
    site.run("forest names-{}").iter().for_each(|outcome| outcome.fails(1, &["--labels FILE"]));
}

#[test]
fn a_wrong_token_ends_its_holder_and_the_job_goes_on() {
    let site = Site::new(2);
    site.sandbox.write("g.txt", "0 1\n");
    site.sandbox.write("wrong", "what no rank of this test knows\n");
    let first = site.start(0, "components g.txt --json --peer-timeout 200");
    let stranger = site.start(1, "components g.txt --token-file wrong").outcome();
    stranger.fails(1, &["rank 0", "another token"]);
    site.start(1, "components g.txt").outcome().succeeds();
    assert_eq!(first.outcome().json()["updates"], 2);
}

#[test]
fn a_wrong_seed_or_parameter_ends_every_rank() {
    let site = Site::new(3);
    site.sandbox.write("g.txt", "0 1\n");
    let usual = "skeleton -k 2 g.txt";
    for (odd, phrase) in [
        ("skeleton -k 2 g.txt --seed 8", "seed: rank 0 has 0, and rank 2 has 8"),
        ("skeleton -k 3 g.txt", "k: rank 0 has 2, and rank 2 has 3"),
    ] {
        site.run_each(&[usual, usual, odd]).iter().for_each(|it| it.fails(1, &[phrase]));
    }
}

#[test]
fn a_missing_peer_ends_every_rank() {
    let site = Site::new(3);
    site.sandbox.write("g.txt", "0 1\n");
    for outcome in site.run_each(&["components g.txt --peer-timeout 2"; 2]) {
        outcome.fails(1, &["2 did not join within 2 s"]);
    }
}

#[test]
fn a_killed_peer_ends_ranks_that_ask_and_ranks_that_wait_for_input() {
    let site = Site::new(3);
    site.sandbox.write("g.txt", "0 1\n");
    let asking = site.start(0, "components g.txt -o out.tsv");
    let [mut waiting, mut victim] = [1, 2].map(|rank| site.start(rank, "components"));
    // A rank reads this much only once the cluster has formed.
    std::thread::scope(|scope| {
        for rank in [&mut waiting, &mut victim] {
            let input = rank.child().stdin.as_mut().unwrap();
            scope.spawn(move || {
                input.write_all("1000000 2000000\n".repeat(50_000).as_bytes()).unwrap()
            });
        }
    });
    victim.child().kill().unwrap();
    for survivor in [asking, waiting] {
        survivor.outcome().fails(1, &["rank 2 was lost"]);
    }
    assert!(!site.sandbox.path("out.tsv").exists());
}

#[test]
fn bad_input_on_one_rank_ends_every_rank_and_names_the_place() {
    let site = Site::new(2);
    site.sandbox.write("good.txt", "0 1\n");
    site.sandbox.write("bad.txt", "0 1\n1 2\n2 3\n3\n");
    site.sandbox.write("gone.txt", "- 0 2\n");
    let outcomes = site.run_each(&["components good.txt", "components bad.txt"]);
    outcomes[0].fails(1, &["rank 1 stopped: bad.txt:4"]);
    outcomes[1].fails(1, &["bad.txt:4"]);
    let outcomes = site.run_each(&["components good.txt", "components absent.txt"]);
    outcomes[0].fails(1, &["rank 1 stopped", "absent.txt"]);
    for outcome in site.run_each(&["components good.txt", "components gone.txt"]) {
        outcome.fails(1, &["the edge 0 2 was deleted more often"]);
    }
}

#[test]
fn bad_settings_are_refused_before_connecting() {
    let site = Site::new(1);
    site.sandbox.write("g.txt", "0 1\n");
    site.sandbox.write("short", "secret\n");
    let refused = |rank, arguments| site.start(rank, arguments).outcome();
    refused(1, "components g.txt").fails(2, &["the rank must be between 0 and 0"]);
    refused(0, "components g.txt --token-file short").fails(1, &["short: ", "16 bytes"]);
    refused(0, "components g.txt --memory 64MiB").fails(2, &["--memory"]);
    site.sandbox.write("hosts", "# one\n127.0.0.1\n");
    refused(0, "components g.txt").fails(1, &["hosts: line 2", "HOST:PORT"]);
}
