//! Checkpoints of a cluster: each rank saves its own share, and all do so at one round.
//!
//! The ranks vote after agreed numbers of turns, so a checkpoint never changes the order in which
//! updates reach a vertex. Saving has two steps. Each rank writes its share beside its last one,
//! and only when all have done so does it replace that. So wherever a kill falls, one of a rank's
//! two files is a share that every other rank has too.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use graphsketch_cluster::{Cluster, TURN};
use graphsketch_formats::{Labels, Position};
use graphsketch_model::Seed;

use crate::any_sketch::AnySketch;
use crate::engine::Engine;
use crate::error::{Error, Result, shown};
use crate::input::chunk::{Chunk, Form};
use crate::input::source::Source;
use crate::saved::checkpoint::{self, Checkpoint, Checkpoints};
use crate::saved::file::SavedFile;
use crate::saved::headers::ShareHeader;
use crate::saved::layout::Layout;

/// A rank's files: the share that all are known to have, and the one that is to replace it.
struct Files {
    agreed: PathBuf,
    next: PathBuf,
}

impl Files {
    /// The names hold the rank, so that one command line serves all, even in one folder.
    fn of(engine: &Engine, rank: usize) -> Option<Self> {
        let path = engine.options.checkpoint.as_ref()?;
        let [agreed, next] = ["", ".next"].map(|ending| {
            let mut name = path.clone().into_os_string();
            name.push(format!(".rank-{rank}{ending}"));
            PathBuf::from(name)
        });
        Some(Self { agreed, next })
    }

    fn advance(&self) -> Result<()> {
        fs::rename(&self.next, &self.agreed).map_err(|error| Error::writing(&self.agreed, error))
    }
}

/// Removes this rank's files, once every rank has finished.
pub(super) fn discard(engine: &Engine, rank: usize) {
    if let Some(Files { agreed, next }) = Files::of(engine, rank) {
        [next, agreed].iter().for_each(|path| checkpoint::remove(engine, path));
    }
}

pub(super) struct Shares<'e> {
    engine: &'e Engine,
    cluster: &'e Cluster,
    checkpoint: Checkpoint<'e>,
    files: Files,
    /// Where the reader stood before the chunk at hand.
    position: Position,
    /// The updates after that which the sketch holds already.
    ahead: u64,
    /// The turns from the last vote to the next, and the updates that are left of them.
    stride: u32,
    until_vote: u64,
    voted_at: Instant,
}

impl<'e> Shares<'e> {
    /// It is collective, whether or not the engine has a checkpoint.
    pub(super) fn start(
        engine: &'e Engine,
        cluster: &'e Cluster,
        recipe: &str,
        source: &Source,
    ) -> Result<Option<Self>> {
        let (rank, ranks) = (cluster.rank(), cluster.ranks());
        let files = Files::of(engine, rank);
        cluster.compare(&[("--checkpoint", if files.is_some() { "one" } else { "none" })])?;
        let Some(files) = files else { return Ok(None) };
        let recipe = format!("{recipe} (rank {rank} of {ranks})");
        Ok(Some(Self {
            engine,
            cluster,
            checkpoint: Checkpoint::at(engine, files.agreed.clone(), recipe.trim(), source)?,
            files,
            position: Position::default(),
            ahead: 0,
            stride: 1,
            until_vote: TURN as u64,
            voted_at: Instant::now(),
        }))
    }

    fn header(&self, path: &Path) -> Result<Option<ShareHeader>> {
        let Some(file) = self.checkpoint.open(path)? else { return Ok(None) };
        let header = file.attachment.share;
        header.map(Some).ok_or_else(|| checkpoint::refusal(path, "it is no rank's checkpoint"))
    }

    /// Takes part in a vote, saves if any rank finds it is time, and tells whether all have ended.
    fn vote(&mut self, ended: bool, held: Held<'_>) -> Result<bool> {
        // A vote empties the pipeline, so the next is due after half of the time that is left.
        let (left, taken) = (self.checkpoint.timer.left(), self.voted_at.elapsed());
        let fitting = f64::from(self.stride) * left.div_duration_f64(taken) / 2.0;
        let stride = (fitting as u32).clamp(1, self.stride.saturating_mul(2));
        let votes = self.cluster.gather(&([ended, left.is_zero()], (stride, Seed::random())))?;
        if votes.iter().any(|&([_, due], _)| due) {
            let (_, (_, id)) = votes[0];
            self.save(id.get(), held)?;
        }
        self.stride =
            votes.iter().fold(stride, |least, &(_, (stride, _))| least.min(stride.max(1)));
        (self.until_vote, self.voted_at) = (u64::from(self.stride) * TURN as u64, Instant::now());
        Ok(votes.iter().all(|&([ended, _], _)| ended))
    }

    fn save(
        &mut self,
        id: u64,
        Held { sketch, labels, earlier_updates, ahead }: Held<'_>,
    ) -> Result<()> {
        let (started, start) = (Instant::now(), ShareHeader { id, ahead }.start());
        let place = (self.position.clone(), earlier_updates);
        let write = || self.checkpoint.write(&self.files.next, sketch, labels, place, start);
        self.cluster.with_own_share(write)??;
        self.cluster.gather(&true)?;
        self.files.advance()?;
        self.checkpoint.timer.restart(started);
        Ok(())
    }
}

/// What a checkpoint would hold.
struct Held<'a> {
    sketch: &'a mut AnySketch,
    labels: &'a Labels,
    earlier_updates: u64,
    ahead: u64,
}

impl Checkpoints for Shares<'_> {
    fn earlier(&mut self) -> Result<Option<(SavedFile, Position)>> {
        let own = [self.header(&self.files.next)?, self.header(&self.files.agreed)?];
        let all = self.cluster.gather(&own.map(|header| header.map(|header| header.id)))?;
        let is_common = |id: &u64| all.iter().all(|ids| ids.contains(&Some(*id)));
        // All go by the order of rank 0, so all choose alike.
        let Some(id) = all[0].into_iter().flatten().find(is_common) else {
            if all.iter().any(|[_, agreed]| agreed.is_some()) {
                self.engine.warn(format_args!(
                    "starting over, since the ranks have no checkpoint in common; this one's is {}",
                    shown(&self.files.agreed)
                ));
            }
            return Ok(None);
        };
        if own[0].is_some_and(|next| next.id == id) {
            self.files.advance()?;
        }
        let earlier = self.checkpoint.earlier()?;
        if let Some((file, position)) = &earlier {
            self.ahead = file.attachment.share.map_or(0, |header| header.ahead);
            self.position.clone_from(position);
        }
        Ok(earlier)
    }

    fn feed(
        &mut self,
        sketch: &mut AnySketch,
        chunk: &Chunk<'_>,
        earlier_updates: u64,
    ) -> Result<()> {
        let why = "a cluster's checkpoints need each update as it is read";
        let batch = chunk.batch.ok_or_else(|| Error::usage(why))?;
        let count = match sketch.kind().form() {
            Form::Hyperedges => chunk.hyperedges.len(),
            _ => chunk.updates.len(),
        } as u64;
        let mut fed = self.ahead.min(count);
        while fed < count {
            let end = count.min(fed + self.until_vote);
            sketch.feed_range(chunk, fed as usize..end as usize)?;
            self.until_vote -= end - fed;
            fed = end;
            if self.until_vote == 0 {
                self.vote(
                    false,
                    Held { sketch, labels: chunk.labels, earlier_updates, ahead: fed },
                )?;
            }
        }
        self.ahead = self.ahead.saturating_sub(count);
        self.position = batch.reader().position();
        Ok(())
    }

    /// A rank whose shard has ended still holds a share of the states, so it keeps voting.
    fn finish(
        &mut self,
        sketch: &mut AnySketch,
        labels: &Labels,
        earlier_updates: u64,
    ) -> Result<()> {
        while !self.vote(true, Held { sketch, labels, earlier_updates, ahead: 0 })? {}
        Ok(())
    }
}
