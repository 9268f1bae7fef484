//! The [`Driver`] whose states are spread over the ranks.

mod intake;
mod local;
mod merge;
mod packing;
mod partition;
mod share;
mod sum;

use std::error::Error as _;
use std::sync::{Arc, Mutex, Weak};

use graphsketch_model::Vertex;
use graphsketch_primitives::parallel::lock;
use graphsketch_sketches::driver::{Driver, Finish, Gather, Groups, Map, Sink};
use graphsketch_sketches::{self as sketches, VertexSketch};

use self::intake::Intake;
pub use self::intake::TURN;
use self::local::Local;
use self::merge::{Merge, write_run};
use self::partition::Partition;
use self::share::Share;
use self::sum::Typed;
use crate::Error;
use crate::dataflow::Exchange;

/// A driver of any sketch, as the cluster sees it.
pub(crate) trait Settle: Send {
    /// Waits until every rank's updates so far have reached their owners.
    fn settle(&mut self) -> Result<(), Error>;
    /// While this is on, a scan and the totals cover this rank alone, and wait for no other.
    fn set_apart(&mut self, apart: bool);
}

struct Rank<S: VertexSketch> {
    exchange: Arc<Mutex<Exchange>>,
    intake: Intake,
    local: Local<S>,
    apart: bool,
}

impl<S: VertexSketch> Settle for Rank<S> {
    fn settle(&mut self) -> Result<(), Error> {
        self.intake.drain(&mut lock(&self.exchange), &mut self.local)
    }

    fn set_apart(&mut self, apart: bool) {
        self.apart = apart;
    }
}

pub(crate) struct Distributed<S: VertexSketch>(Arc<Mutex<Rank<S>>>);

impl<S: VertexSketch> Distributed<S> {
    /// It is collective.
    pub(crate) fn new(exchange: Arc<Mutex<Exchange>>, sketch: S) -> Result<Self, sketches::Error> {
        let (intake, partition, rank) = start(&mut lock(&exchange))?;
        let local = Local::new(Share { sketch, partition, rank })?;
        Ok(Self(Arc::new(Mutex::new(Rank { exchange, intake, local, apart: false }))))
    }

    pub(crate) fn downgrade(&self) -> Weak<Mutex<dyn Settle>> {
        Arc::<Mutex<Rank<S>>>::downgrade(&self.0)
    }
}

fn start(exchange: &mut Exchange) -> Result<(Intake, Partition, usize), Error> {
    // Left to start on first use, the global pool would panic if the system has no threads for it.
    // An error without a source only says that it runs already.
    if rayon::current_thread_index().is_none()
        && let Err(refusal) = rayon::ThreadPoolBuilder::new().build_global()
        && let Some(cause) = refusal.source()
    {
        return Err(exchange.fail(Error::no_thread(cause)));
    }
    let intake = Intake::new(exchange, rayon::current_num_threads())?;
    Ok((intake, Partition::new(exchange.ranks()), exchange.rank()))
}

impl<S: VertexSketch> Driver<S> for Distributed<S> {
    fn feed(&mut self, updates: &[S::Update]) -> Result<(), sketches::Error> {
        let Rank { exchange, intake, local, .. } = &mut *lock(&self.0);
        Ok(local.feed(updates, intake, &mut lock(exchange))?)
    }

    fn absorb(&mut self, vertex: Vertex, state: S::State) -> Result<(), sketches::Error> {
        let Rank { exchange, intake, local, .. } = &mut *lock(&self.0);
        Ok(local.absorb((vertex, &state), intake, &mut lock(exchange))?)
    }

    fn scan(&mut self, map: &Map<S::State>, sink: &mut Sink) -> Result<(), sketches::Error> {
        let rank = &mut *lock(&self.0);
        if rank.apart {
            let Local { share, states, .. } = &mut rank.local;
            return states.scan(&|slot, state, out| map(share.vertex(slot), state, out), sink);
        }
        rank.settle()?;
        let (Local { share, states, .. }, exchange) = (&mut rank.local, &mut *lock(&rank.exchange));
        let mut merge = Merge::new(exchange, sink);
        states.scan(
            &|slot, state, out| {
                let vertex = share.vertex(slot);
                write_run(vertex, out, |out| map(vertex, state, out));
            },
            &mut |runs| merge.push(runs),
        )?;
        merge.finish()
    }

    fn sum(
        &mut self,
        groups: &Groups,
        gather: &Gather<S::State>,
        finish: &Finish<S::State>,
        sink: &mut Sink,
    ) -> Result<(), sketches::Error> {
        let rank = &mut *lock(&self.0);
        rank.settle()?;
        let partition = rank.local.share.partition;
        let states = &mut Typed { local: &mut rank.local, gather, finish };
        sum::by_groups(&mut lock(&rank.exchange), partition, groups, states, sink)
    }

    fn totals(&mut self, updates: u64, declared: u32) -> Result<(u64, u32), sketches::Error> {
        let rank = &mut *lock(&self.0);
        if rank.apart {
            return Ok((updates, declared));
        }
        rank.settle()?;
        Ok(totals(&mut lock(&rank.exchange), (updates, declared))?)
    }
}

fn totals(exchange: &mut Exchange, own: (u64, u32)) -> Result<(u64, u32), Error> {
    let all = exchange.gather(&own)?;
    Ok(all.into_iter().fold((0, 0), |a, b| (b.0.saturating_add(a.0), b.1.max(a.1))))
}
