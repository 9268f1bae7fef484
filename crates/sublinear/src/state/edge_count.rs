use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Stats, Update};

use super::{EdgeSample, Part};
use crate::settings::Settings;
use crate::{Error, Evidence, Verdict};

/// The edges sampled, to look for repeats, from a graph that has just enough.
const SAMPLED: f64 = 32.0;

/// Tells whether the graph has the edges that k-connectivity needs.
///
/// The connectivity testers rely on that: only then does being far mean many small witnesses.
pub(crate) struct EdgeCount {
    needed: u64,
    copies: i64,
    /// The exclusive or of the copies' hashes, which is zero if every edge has an even number.
    parity: u64,
    sample: EdgeSample,
}

impl EdgeCount {
    pub(crate) fn new(settings: &Settings, k: u32) -> Self {
        let n = u64::from(settings.vertices);
        let needed = match (n, k) {
            (0 | 1, _) => 0,
            (_, 1) => n - 1,
            _ => (n * u64::from(k)).div_ceil(2),
        };
        let sample = EdgeSample::new(settings, SAMPLED / needed as f64, 2.0 * SAMPLED);
        Self { needed, copies: 0, parity: 0, sample }
    }

    pub(crate) fn most_bytes() -> f64 {
        EdgeSample::most_bytes(2.0 * SAMPLED)
    }

    pub(crate) fn restore(self, input: &mut &[u8]) -> Result<Self, Malformed> {
        let (copies, parity) = Wire::read(input)?;
        Ok(Self { copies, parity, sample: self.sample.restore(input)?, ..self })
    }

    pub(crate) fn feed(&mut self, updates: &[Update]) {
        let (mut copies, mut parity) = (0, 0);
        for &update in updates.iter().filter(|update| update.u != update.v) {
            copies += update.op.sign();
            parity ^= self.sample.offer(update);
        }
        self.copies = self.copies.wrapping_add(copies);
        self.parity ^= parity;
    }

    /// The verdict of a tester whose sample has, or has not, given a witness.
    pub(crate) fn verdict(
        &self,
        witness: Option<Evidence>,
        settings: &Settings,
    ) -> Result<Verdict, Error> {
        let copies =
            u64::try_from(self.copies).map_err(|_| Error::NegativeEdge { vertex: None })?;
        let sample = self.sample.counted()?;
        let n = u64::from(settings.vertices);
        let listings = if self.parity == 0 && !settings.multigraph { 2 } else { 1 };
        let pairs = if settings.multigraph { u64::MAX } else { n * n.saturating_sub(1) / 2 };
        let at_most = pairs.min(copies / listings);
        let shortage = Evidence::TooFewEdges { at_most, needed: self.needed };
        let verdict =
            Verdict::new(witness.or((at_most < self.needed).then_some(shortage)), settings);

        // A sample that overflows shows edges enough, whatever their copies.
        let repeated = sample.into_iter().flatten().any(|(_, copies)| copies > listings as i32);
        Ok(if repeated && !settings.multigraph { verdict.with_repeats() } else { verdict })
    }
}

impl Part for EdgeCount {
    fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.copies = self.copies.wrapping_add(other.copies);
        self.parity ^= other.parity;
        self.sample.merge(&other.sample)
    }

    fn tally(&self, stats: &mut Stats) -> Result<(), Error> {
        stats.state_bytes += 16;
        self.sample.tally(stats)
    }

    fn write(&self, out: &mut Vec<u8>) {
        (self.copies, self.parity).write(out);
        self.sample.write(out);
    }
}
