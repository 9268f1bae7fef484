use std::fmt::{self, Display};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, Weak};
use std::time::Duration;

use graphsketch_model::wire::Wire;
use graphsketch_primitives::parallel::lock;
use graphsketch_sketches::driver::{Backend, Driver};
use graphsketch_sketches::{self as sketches, VertexSketch};
use ring::digest::{SHA256, digest};

use crate::dataflow::Exchange;
use crate::driver::{Distributed, Settle};
use crate::error::printable;
use crate::health::Health;
use crate::{ClusterBuilder, Error, Hosts, Token};

/// A longer setting is compared by its digest.
const LONGEST_SHOWN: usize = 200;

/// This process's part in a job, and a [`Backend`] for one sketch.
///
/// Feeding is each rank's own affair, and so is merging a saved sketch: what a rank takes in is
/// its shard. Everything else is *collective*. All ranks must build, ask, save and
/// [`gather`](Self::gather) in the same order, and each such call waits for the others.
///
/// A rank works on rayon's current pool. Clones are handles to the same rank, and dropping the
/// last of them and the sketch is a [`finish`](Self::finish) whose outcome is ignored.
#[derive(Clone)]
pub struct Cluster(Arc<Shared>);

struct Shared {
    rank: usize,
    ranks: usize,
    health: Arc<Health>,
    exchange: Arc<Mutex<Exchange>>,
    /// The sketch's driver, whose updates must all arrive before any other round.
    driver: OnceLock<Weak<Mutex<dyn Settle>>>,
}

impl Cluster {
    /// Starts configuring the process whose address is at place `rank`, from 0, among `hosts`.
    pub fn builder(hosts: Hosts, rank: usize, token: Token) -> ClusterBuilder {
        ClusterBuilder::new(hosts, rank, token)
    }

    pub(crate) fn new(exchange: Exchange, health: Arc<Health>) -> Self {
        let (rank, ranks) = (exchange.rank(), exchange.ranks());
        let (exchange, driver) = (Arc::new(Mutex::new(exchange)), OnceLock::new());
        Self(Arc::new(Shared { rank, ranks, health, exchange, driver }))
    }

    /// This process's place among the hosts.
    pub fn rank(&self) -> usize {
        self.0.rank
    }

    /// The number of processes.
    pub fn ranks(&self) -> usize {
        self.0.ranks
    }

    /// All that this rank has written to its sockets, not counting TCP's own headers.
    pub fn bytes_sent(&self) -> u64 {
        self.0.health.bytes_sent()
    }

    /// Every rank's `value`, in order of rank. It is collective.
    ///
    /// # Errors
    ///
    /// If the job has failed.
    pub fn gather<T: Wire>(&self, value: &T) -> Result<Vec<T>, Error> {
        self.settle()?;
        self.exchange().gather(value)
    }

    /// Waits until all that the ranks have fed so far has reached its owners, and then runs `work`,
    /// during which the sketch holds only this rank's share of the states and its own count of
    /// updates. It is collective, and `work` is not: it should save the sketch, and ask nothing.
    ///
    /// That is how to make a checkpoint with no traffic. The shares that the ranks save in one
    /// such call add up to the whole sketch. To resume, each rank loads its own, and feeds its
    /// shard from where it stood.
    ///
    /// # Errors
    ///
    /// If the job has failed.
    pub fn with_own_share<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        self.settle()?;
        self.set_apart(true);
        let outcome = work();
        self.set_apart(false);
        Ok(outcome)
    }

    /// Checks that all ranks have the same named settings. It is collective. The sketches of
    /// `graphsketch-sketches` do this for their own; call it for those of a sketch of yours.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] on every rank, for the first setting that differs; or if the job has
    /// failed.
    pub fn compare(&self, settings: &[(&str, impl AsRef<[u8]>)]) -> Result<(), Error> {
        let own = settings.iter().map(|(name, value)| (Vec::from(*name), shown(value.as_ref())));
        let all = self.gather(&own.collect::<Vec<_>>())?;
        for (rank, theirs) in all.iter().enumerate() {
            for (first, other) in all[0].iter().zip(theirs).filter(|(a, b)| a != b) {
                if first.0 == other.0 {
                    let values = [printable(&first.1), printable(&other.1)];
                    let setting = printable(&first.0);
                    return Err(Error::Mismatch { setting, ranks: [0, rank], values });
                }
            }
            if *theirs != all[0] {
                return Err(Error::OutOfStep { rank });
            }
        }
        Ok(())
    }

    /// Waits for every rank to finish too, and closes the connections.
    ///
    /// # Errors
    ///
    /// If any rank failed or gave up.
    pub fn finish(&self) -> Result<(), Error> {
        self.exchange().finish()
    }

    /// Gives up, and gives the other ranks an [`Error::Stopped`] with this reason. Any thread may
    /// call it, and it takes a few seconds at most.
    pub fn abort(&self, reason: impl Display) {
        let reason = reason.to_string();
        if let Ok(mut exchange) = self.0.exchange.try_lock() {
            exchange.abort(&reason);
        } else {
            self.0.health.fail(Error::stopped(self.rank(), reason.as_bytes()));
        }
    }

    /// What has ended the job, if anything has.
    pub fn failure(&self) -> Option<Error> {
        self.0.health.failure().cloned()
    }

    /// Blocks until the job has finished or failed. A sketch learns of a failure only when it is
    /// fed or asked, so a program that may wait long for its input calls this on a spare thread.
    ///
    /// # Errors
    ///
    /// As soon as the job fails.
    pub fn wait(&self) -> Result<(), Error> {
        while !self.0.health.ends_within(Duration::from_secs(3600)) {}
        self.0.health.check()
    }

    fn driver(&self) -> Option<Arc<Mutex<dyn Settle>>> {
        self.0.driver.get().and_then(Weak::upgrade)
    }

    fn settle(&self) -> Result<(), Error> {
        self.driver().map_or(Ok(()), |driver| lock(&driver).settle())
    }

    fn set_apart(&self, apart: bool) {
        self.driver().inspect(|driver| lock(driver).set_apart(apart));
    }

    fn exchange(&self) -> MutexGuard<'_, Exchange> {
        lock(&self.0.exchange)
    }
}

impl Backend for Cluster {
    fn drive<S: VertexSketch>(self, sketch: S) -> Result<Box<dyn Driver<S>>, sketches::Error> {
        self.settle()?;
        let driver = Distributed::new(Arc::clone(&self.0.exchange), sketch)?;
        self.0.driver.set(driver.downgrade()).map_err(|_| Error::Occupied)?;
        Ok(Box::new(driver))
    }

    fn agree(&mut self, settings: &[(&'static str, String)]) -> Result<(), sketches::Error> {
        Ok(self.compare(settings)?)
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Cluster");
        fields.field("rank", &self.rank()).field("ranks", &self.ranks()).finish_non_exhaustive()
    }
}

fn shown(value: &[u8]) -> Vec<u8> {
    if value.len() <= LONGEST_SHOWN && str::from_utf8(value).is_ok_and(|text| !text.contains('\0'))
    {
        return value.to_vec();
    }
    let digest = digest(&SHA256, value);
    let digits: String = digest.as_ref()[..16].iter().map(|byte| format!("{byte:02x}")).collect();
    format!("checksum {digits}").into_bytes()
}
