//! Reads this process's inputs as one shard of the cluster's stream.

use graphsketch_cluster::Cluster;
use graphsketch_formats::{Labels, Numbering};
use graphsketch_model::wire::Wire;

use super::checkpoints::Shares;
use super::session;
use crate::any_sketch::{AnySketch, Size};
use crate::backend::AnyBackend;
use crate::error::{Error, Result};
use crate::input::summary::Summary;
use crate::job::Job;
use crate::options::Peers;

/// The sketch and the summary of the whole stream.
pub(crate) fn read(mut job: Job<'_>, peers: &Peers) -> Result<(AnySketch, Summary)> {
    let cluster = session::join(job.engine, peers)?;
    let (listed, vertices) = (job.updates.reading.labels.is_some(), job.updates.reading.vertices);
    cluster
        .compare(&[("--vertices", vertices.map_or("none".into(), |count| count.to_string()))])?;

    // A saved sketch has its size already, which no header has chosen.
    let any_saved = cluster.gather(&job.saved.header().is_some())?.contains(&true);
    job.sized_by_input &= !any_saved;
    job.numbering = Numbering::Stable;
    let mut shares = Shares::start(job.engine, cluster, &job.recipe(), job.source)?;
    let mut compared = false;
    job.after_batch = Some(Box::new(move |labels| {
        if !std::mem::replace(&mut compared, true) {
            cluster
                .compare(&[("--labels", if listed { labels.to_bytes() } else { "none".into() })])?;
        }
        Ok(())
    }));
    let resize = |own| if any_saved { Ok(Size::default()) } else { size(cluster, own) };
    let backend = AnyBackend::Cluster(cluster.clone());
    let (sketch, summary) = job.read_with(backend, &resize, shares.as_mut().map(|it| it as _))?;
    Ok((sketch, whole(cluster, summary, listed)?))
}

/// The size of all shards together.
fn size(cluster: &Cluster, own: Size) -> Result<Size> {
    let all = cluster.gather(&(own.limit, own.declared))?;
    let limit = all.iter().try_fold(0, |most, &(limit, _)| Some(limit?.max(most)));
    Ok(Size { limit, declared: all.iter().filter_map(|&(_, declared)| declared).max() })
}

/// Adds up the shards' summaries. Labels from a list are known to be alike, and stay at home.
fn whole(cluster: &Cluster, own: Summary, listed: bool) -> Result<Summary> {
    let shared = if listed { Labels::default() } else { Labels::clone(&own.labels) };
    let (mut labels, mut updates) = (Labels::default(), 0u64);
    for (rank, (theirs, count)) in cluster.gather(&(shared, own.updates))?.into_iter().enumerate() {
        if rank == 0 {
            labels = theirs;
        } else {
            labels.merge(&theirs).map_err(|it| Error::input(it).at(format!("rank {rank}")))?;
        }
        updates = updates.saturating_add(count);
    }
    Ok(if listed {
        Summary { vertices: own.labels.len(), updates, ..own }
    } else {
        Summary::new(labels, updates)
    })
}
