//! Shares a sketch among the processes that `--hosts` lists.

#[cfg(feature = "cluster")]
mod checkpoints;
#[cfg(feature = "cluster")]
mod session;
#[cfg(feature = "cluster")]
mod shard;

#[cfg(not(feature = "cluster"))]
pub(crate) use self::absent::{conclude, join_early, read};
#[cfg(feature = "cluster")]
pub(crate) use self::{
    session::{conclude, join_early},
    shard::read,
};

#[cfg(not(feature = "cluster"))]
mod absent {
    use crate::any_sketch::AnySketch;
    use crate::engine::Engine;
    use crate::error::{Error, Result};
    use crate::input::source::Source;
    use crate::input::summary::Summary;
    use crate::job::Job;
    use crate::options::Peers;

    pub(crate) fn read(_: Job<'_>, _: &Peers) -> Result<(AnySketch, Summary)> {
        Err(Error::usage("--hosts needs a build with the feature `cluster`"))
    }

    pub(crate) fn join_early(_: &Engine, _: &Source) -> Result<()> {
        Ok(())
    }

    pub(crate) fn conclude(_: &Engine, outcome: Result<()>) -> Result<()> {
        outcome
    }
}
