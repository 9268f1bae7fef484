//! This process's time in a cluster: joining it, ending with it, and leaving it.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::thread;
use std::time::Duration;

use graphsketch_cluster::{self as cluster, Cluster, Hosts, Token};

use super::checkpoints;
use crate::engine::Engine;
use crate::error::{Error, ErrorKind, Result, shown};
use crate::event::Event;
use crate::input::source::Source;
use crate::options::Peers;

/// Far above any list of hosts or token, so that a graph named by mistake is refused at once.
const MAX_FILE_BYTES: u64 = 1 << 20;

/// How long the question has to notice a failure of the cluster by itself.
const GRACE: Duration = Duration::from_secs(3);

impl From<cluster::Error> for Error {
    fn from(error: cluster::Error) -> Self {
        let advice = match error {
            cluster::Error::Parameter(_) => return Self::usage(error),
            cluster::Error::Token { .. } => "; give every process the same --token-file",
            cluster::Error::Missing { .. } => {
                "; start every process of the list, or raise --peer-timeout"
            }
            _ => "",
        };
        Self::new(ErrorKind::Cluster, format_args!("{error}{advice}"))
    }
}

/// Connects to the other processes, unless an earlier question has.
pub(crate) fn join<'e>(engine: &'e Engine, peers: &Peers) -> Result<&'e Cluster> {
    if let Some(cluster) = engine.joined.get() {
        return Ok(cluster);
    }
    let hosts = load(&peers.hosts, |bytes| String::from_utf8_lossy(bytes).parse::<Hosts>())?;
    let token = load(&peers.token_file, |bytes| Token::new(bytes))?;
    let builder = Cluster::builder(hosts, peers.rank, token);
    let cluster = peers.timeout.into_iter().fold(builder, |it, time| it.timeout(time)).connect()?;
    let (watched, watcher) = (cluster.clone(), engine.clone());
    if let Err(cause) = thread::Builder::new().spawn(move || watch(&watcher, &watched)) {
        let error = cluster::Error::System(format!("the system refused it a thread: {cause}"));
        cluster.abort(&error);
        return Err(error.into());
    }
    Ok(engine.joined.get_or_init(|| cluster))
}

/// Joins before an input that may be slow to start is looked at, so that the other processes get
/// signs of life meanwhile. With files alone, joining waits until the settings have been checked.
pub(crate) fn join_early(engine: &Engine, source: &Source) -> Result<()> {
    let peers = engine.options.peers.as_ref().filter(|_| !source.can_reread());
    peers.map_or(Ok(()), |peers| join(engine, peers).map(drop))
}

fn load<T>(
    path: &Path,
    parse: impl Fn(&[u8]) -> std::result::Result<T, cluster::Error>,
) -> Result<T> {
    let mut bytes = Vec::new();
    let outcome =
        match File::open(path).and_then(|it| it.take(MAX_FILE_BYTES).read_to_end(&mut bytes)) {
            Ok(length) if length as u64 == MAX_FILE_BYTES => {
                Err(Error::input("it is too long for a list of hosts or a token"))
            }
            Ok(_) => parse(&bytes).map_err(Error::input),
            Err(error) => Err(error.into()),
        };
    outcome.map_err(|error| error.at(shown(path)))
}

/// Tells the program if the cluster fails while the question waits for input or is deep in a step.
fn watch(engine: &Engine, cluster: &Cluster) {
    let Err(error) = cluster.wait() else { return };
    thread::sleep(GRACE);
    // `conclude` waits until the observer returns, so a program that exits there reports only once.
    engine.concluded.get_or_init(|| engine.tell(Event::Stranded(&error.into())));
}

/// Tells the other processes how the question ended, and waits to hear the same from them.
pub(crate) fn conclude(engine: &Engine, outcome: Result<()>) -> Result<()> {
    let Some(cluster) = engine.joined.get() else { return outcome };
    engine.concluded.get_or_init(|| ());
    if let Some(error) = outcome.as_ref().err().filter(|it| it.kind() != ErrorKind::ClosedPipe) {
        return give_up(cluster, &error.to_string()).map_or(outcome, |error| Err(error.into()));
    }
    let finished = cluster.finish();
    // Until all have finished, the job may have to be run again.
    if finished.is_ok() && outcome.is_ok() {
        checkpoints::discard(engine, cluster.rank());
    }
    // Rank 0 has an answer that every rank had a part in, and it stands.
    if cluster.rank() > 0 {
        finished?;
    }
    let (rank, ranks, bytes) = (cluster.rank(), cluster.ranks(), cluster.bytes_sent());
    engine.note(format_args!("rank {rank} of {ranks} sent {bytes} bytes"));
    outcome
}

/// Returns the cluster's error if `message` is only that, blamed on the place in the input where it
/// was noticed.
fn give_up(cluster: &Cluster, message: &str) -> Option<cluster::Error> {
    let earlier = cluster.failure().filter(|error| message.ends_with(&error.to_string()));
    cluster.abort(message);
    earlier
}
