//! Clusters on loopback whose ranks are killed, start slowly, or are short of threads.
#![cfg(all(unix, feature = "cluster"))]

use std::fs::{self, File};
use std::io::Write;
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant, UNIX_EPOCH};

use super::{copy_fixtures, dice, wait_until};
use crate::cluster::prepare;
use crate::sandbox::{Outcome, Sandbox};

/// A folder with a token and a list of hosts.
struct Site {
    sandbox: Sandbox,
    /// A connection on each port keeps it ours, yet lets a rank listen there.
    held: Vec<[TcpStream; 2]>,
}

/// Running ranks, which do not outlive their test.
struct Job(Vec<Child>);

impl Site {
    fn new(ranks: usize) -> Self {
        let (sandbox, held) = prepare(ranks);
        Self { sandbox, held }
    }

    /// `{}` in the arguments stands for the rank.
    fn command(&self, rank: usize, arguments: &str) -> Command {
        let all = format!("{arguments} --hosts hosts --rank {rank} --token-file token --threads 1");
        self.sandbox.command(&all.replace("{}", &rank.to_string()))
    }

    fn start(&self, arguments: &str) -> Job {
        Job((0..self.held.len()).map(|it| self.command(it, arguments).spawn().unwrap()).collect())
    }

    /// Rank 0's outcome. The others must succeed.
    #[track_caller]
    fn run(&self, arguments: &str) -> Outcome {
        let mut outcomes = self.start(arguments).outcomes();
        outcomes[1..].iter().for_each(|follower| _ = follower.succeeds());
        outcomes.swap_remove(0)
    }

    fn checkpoints(&self) -> Vec<String> {
        let files = fs::read_dir(self.sandbox.path("")).unwrap();
        let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
        names.filter(|name| name.starts_with("c.rank-")).collect()
    }
}

impl Job {
    fn outcomes(mut self) -> Vec<Outcome> {
        wait_until(|| self.0.iter_mut().all(|child| child.try_wait().unwrap().is_some()));
        let outcome = |child: Child| {
            let output = child.wait_with_output().unwrap();
            let [stdout, stderr] =
                [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
            assert!(!stderr.contains("panic"), "{stderr}");
            Outcome { code: output.status.code(), stdout, stderr }
        };
        self.0.drain(..).map(outcome).collect()
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.0.iter_mut().for_each(|child| _ = child.kill().and_then(|()| child.wait()));
    }
}

/// The saved sketch shows every update that is lost or repeated, and even a change in their order.
#[test]
fn twenty_kills_of_a_random_rank_leave_the_same_bytes() {
    let site = Site::new(3);
    let sandbox = &site.sandbox;
    // Rank 0 starts from a saved sketch, and ends first. Rank 1 must read up to where it stood.
    let hubs: String = (0..6000).map(|leaf| format!("{} {leaf}\n", leaf % 2)).collect();
    sandbox.write("hubs.txt", hubs);
    sandbox.json("sketch build --for components hubs.txt -o shard-0");
    for (rank, ending, edges) in [(1, "bin.gz", 1200), (2, "bin", 2400)] {
        let graph = format!("planted -n 300 --edges {edges} --churn 100 --seed {rank}");
        sandbox.json(&format!("generate {graph} -o new.{ending}"));
        fs::rename(sandbox.path(&format!("new.{ending}")), sandbox.path(&format!("shard-{rank}")))
            .unwrap();
    }
    let build = "sketch build --for components shard-{} -o out.gsk --json";
    assert_eq!(site.run(build).json()["stats"]["sketched_vertices"], 2);
    let take_output = || {
        let bytes = fs::read(sandbox.path("out.gsk")).unwrap();
        fs::remove_file(sandbox.path("out.gsk")).map(|()| bytes).unwrap()
    };
    let whole = take_output();

    let build = format!("{build} --checkpoint c --checkpoint-every 0");
    let start = Instant::now();
    site.run(&build).succeeds();
    assert!(take_output() == whole);
    let (mut span, mut roll) = (start.elapsed(), dice(0));
    let (mut kills, mut resumed, mut while_saving) = (0, 0, 0);
    while kills < 20 || resumed < 3 || while_saving < 2 {
        let mut job = site.start(&build);
        thread::sleep(span.mul_f64(roll(1000) as f64 / 1000.0));
        let victim = roll(3);
        job.0[victim].kill().unwrap();
        // The others may get a little further. They would then wait out their timeouts.
        thread::sleep(Duration::from_millis(20));
        job.0.iter_mut().for_each(|child| child.kill().unwrap());
        let killed = job.outcomes()[victim].code.is_none();
        span = span.mul_f64(if killed { 1.0 } else { 0.7 });
        kills += usize::from(killed);
        while_saving += usize::from(site.checkpoints().iter().any(|name| name.ends_with(".next")));
        // Most kills fall on a job that has itself resumed.
        if kills % 4 == 0 {
            resumed += usize::from(site.run(&build).succeeds().stderr.contains("resuming"));
            assert!(site.checkpoints().is_empty());
        }
        if kills % 4 == 0 || sandbox.path("out.gsk").exists() {
            assert!(take_output() == whole, "after {kills} kills");
        }
        assert!(kills < 300, "{resumed} resumed, {while_saving} were killed while saving");
    }
    site.run(&build).succeeds();
    assert!(take_output() == whole);
}

/// A site with the shares of a job on these shards, saved after one turn of each. Those in `.next`
/// are from the turn after.
fn interrupted() -> (Site, &'static str) {
    let site = Site::new(2);
    copy_fixtures("share-1", &site.sandbox);
    for (rank, sign) in ["+", "-"].into_iter().enumerate() {
        let name = format!("shard-{rank}");
        let flaps: String = (0..140_000).map(|step| format!("{sign} {} 20\n", step % 7)).collect();
        site.sandbox.write(&name, format!("+ {rank} 10\n{flaps}+ {rank} 3\n"));
        let file = File::options().write(true).open(site.sandbox.path(&name)).unwrap();
        file.set_modified(UNIX_EPOCH + Duration::from_secs(1_800_000_000)).unwrap();
    }
    (site, "components shard-{} --checkpoint c --json")
}

#[test]
fn shares_of_version_1_resume_from_each_step_of_saving() {
    type Step = fn(&dyn Fn(&str, &str), &dyn Fn(&str));
    let steps: [(Step, &str); 5] = [
        (|_, remove| remove("c.rank-0.next"), "after 65536 updates"),
        (|_, remove| remove("c.rank-1.next"), "after 65536 updates"),
        (|_, _| {}, "after 131072 updates"),
        (|rename, _| rename("c.rank-1.next", "c.rank-1"), "after 131072 updates"),
        (|_, remove| ["c.rank-1", "c.rank-1.next"].into_iter().for_each(remove), "starting over"),
    ];
    for (step, phrase) in steps {
        let (site, command) = interrupted();
        let path = |name: &str| site.sandbox.path(name);
        step(&|from, to| fs::rename(path(from), path(to)).unwrap(), &|it| {
            fs::remove_file(path(it)).unwrap()
        });
        let outcome = site.run(command);
        assert!(outcome.stderr.contains(phrase), "{outcome:?}");
        let answer = outcome.json();
        assert_eq!(
            [&answer["components"], &answer["largest"], &answer["updates"]],
            [6, 4, 280_004]
        );
        assert!(site.checkpoints().is_empty());
    }
}

#[test]
fn a_changed_shard_or_a_rank_without_checkpoints_ends_every_rank() {
    let (site, command) = interrupted();
    let ranks = [command, "components shard-{}"].into_iter().enumerate();
    let job = Job(ranks.map(|(rank, it)| site.command(rank, it).spawn().unwrap()).collect());
    job.outcomes().iter().for_each(|outcome| outcome.fails(1, &["differ in --checkpoint"]));
    site.sandbox.write("shard-1", "0 1\n");
    for outcome in site.start(command).outcomes() {
        outcome.fails(1, &["the length of shard-1 has changed"]);
    }
    site.sandbox.run("components c.rank-0").fails(1, &["one rank's share"]);
}

/// Each thread's stack takes 1 GiB of address space, so the limit decides which thread is refused.
#[test]
#[cfg(target_os = "linux")]
fn a_rank_that_runs_out_of_threads_ends_with_an_error() {
    let run = |threads: u64| {
        let site = Site::new(2);
        site.sandbox.write("g.txt", "0 1\n");
        let [mut plenty, short] =
            [0, 1].map(|it| site.command(it, "components g.txt --peer-timeout 3"));
        let mut shell = Command::new("sh");
        let limit = (threads << 20) + (900 << 10);
        shell.args(["-c", &format!(r#"ulimit -v {limit}; exec "$0" "$@""#)]);
        shell.arg(short.get_program()).args(short.get_args()).current_dir(site.sandbox.path(""));
        shell.env("RUST_MIN_STACK", (1 << 30).to_string()).env("MALLOC_ARENA_MAX", "1");
        shell.stdout(Stdio::piped()).stderr(Stdio::piped());
        Job(vec![plenty.spawn().unwrap(), shell.spawn().unwrap()]).outcomes()
    };
    let outcomes = thread::scope(|scope| {
        [0, 1, 2, 3, 4, 5, 12].map(|it| scope.spawn(move || run(it))).map(|it| it.join().unwrap())
    });
    let (enough, short) = outcomes.split_last().unwrap();
    enough.iter().for_each(|outcome| _ = outcome.succeeds());
    let failed: Vec<_> = short.iter().filter(|ranks| ranks[1].code != Some(0)).collect();
    assert!(failed.len() >= 5, "{short:?}");
    for ranks in failed {
        ranks[1].fails(1, &["thread"]);
        ranks[0].fails(1, &["rank 1"]);
    }
}

#[test]
fn a_rank_whose_input_is_slow_to_start_is_not_lost() {
    for command in ["components", "sketch build --for components -o out.gsk"] {
        let site = Site::new(2);
        let mut job = site.start(&format!("{command} - --json --peer-timeout 2"));
        for (child, delay) in job.0.iter_mut().zip([0, 3]) {
            thread::sleep(Duration::from_secs(delay));
            child.stdin.take().unwrap().write_all(b"0 1\n").ok();
        }
        assert_eq!(job.outcomes()[0].json()["updates"], 2);
    }
}
