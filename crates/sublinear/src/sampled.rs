use std::fmt;

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Feed, Stats, Update, Vertex};

use crate::question::{Property, Quantity, Question};
use crate::settings::Settings;
use crate::state::Item;
use crate::{Builder, Error, Estimate, Verdict};

/// The version of the byte form.
const VERSION: u8 = 1;

/// A sample of a graph stream that answers the question `Q`.
///
/// Use it by one of its names, such as [`ConnectivityTester`](crate::ConnectivityTester). Its
/// [`Wire`] form is its whole state, so a copy that is read back can be fed, merged and asked.
pub struct Sampled<Q> {
    pub(crate) settings: Settings,
    updates: u64,
    state: Q,
}

impl<Q: Question> Sampled<Q> {
    /// Starts configuring one.
    pub fn builder() -> Builder<Q> {
        Builder::new()
    }

    pub(crate) fn new(settings: Settings) -> Result<Self, Error> {
        Ok(Self { state: Q::new(&settings)?, settings, updates: 0 })
    }

    /// The number of vertices that it was built for.
    pub fn vertex_count(&self) -> u32 {
        self.settings.vertices
    }

    /// The chance that a vertex is sampled; for planar bipartiteness, an edge.
    pub fn sample_rate(&self) -> f64 {
        self.settings.rate
    }

    /// The ε that the sample rate guarantees: 0 at rate 1, and 1 if the rate is too low for any.
    pub fn epsilon(&self) -> f64 {
        if self.settings.is_whole() { 0.0 } else { self.settings.epsilon }
    }

    /// The chance allowed of a wrong verdict, of an error above ε, and of an interval that misses.
    pub fn failure_probability(&self) -> f64 {
        self.settings.failure_probability
    }

    /// Adds `other` to this state, as if its stream had been fed here too. A shard may delete an
    /// edge that another inserted.
    ///
    /// # Errors
    ///
    /// If the two were not built alike, and then nothing changes.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.settings.check_alike(&other.settings)?;
        self.state.merge(&other.state)?;
        self.updates = self.updates.saturating_add(other.updates);
        Ok(())
    }

    /// What has been read and is held.
    ///
    /// # Errors
    ///
    /// If the sketch of the sample fails.
    pub fn stats(&self) -> Result<Stats, Error> {
        let mut stats = self.state.held()?;
        (stats.vertices, stats.updates) = (self.settings.vertices.into(), self.updates);
        Ok(stats)
    }
}

impl<Q: Quantity> Sampled<Q> {
    /// The estimate, with its interval.
    ///
    /// # Errors
    ///
    /// If the sample cannot be decoded, or shows an edge that was deleted too often.
    pub fn estimate(&self) -> Result<Estimate, Error> {
        self.state.estimate(&self.settings)
    }
}

impl<Q: Property> Sampled<Q> {
    /// Acceptance, or rejection with its evidence.
    ///
    /// # Errors
    ///
    /// If the sample cannot be decoded, or shows an edge that was deleted too often.
    pub fn verdict(&self) -> Result<Verdict, Error> {
        self.state.verdict(&self.settings)
    }
}

impl<Q: Question<Update = Update>> Sampled<Q> {
    /// Adds a copy of the edge between `u` and `v`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range.
    pub fn insert(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.feed(&[Update::insert(u, v)])
    }

    /// Takes a copy away. The insertion may come later, or in a state that is merged later.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range.
    pub fn delete(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.feed(&[Update::delete(u, v)])
    }
}

impl<Q: Question> Feed for Sampled<Q> {
    type Update = Q::Update;
    type Error = Error;

    fn feed(&mut self, updates: &[Q::Update]) -> Result<(), Error> {
        let first_bad = updates.iter().position(|update| update.check(&self.settings).is_err());
        let (good, bad) = updates.split_at(first_bad.unwrap_or(updates.len()));
        self.state.feed(good)?;
        self.updates = self.updates.saturating_add(good.len() as u64);
        bad.first().map_or(Ok(()), |update| update.check(&self.settings))
    }

    fn updates(&self) -> u64 {
        self.updates
    }
}

impl<Q: Question> Wire for Sampled<Q> {
    fn write(&self, out: &mut Vec<u8>) {
        (VERSION, Q::NAME.as_bytes().to_vec()).write(out);
        (self.settings, self.updates).write(out);
        self.state.write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        if u8::read(input)? != VERSION {
            return Err(Malformed("its version is unknown"));
        }
        if Vec::<u8>::read(input)? != Q::NAME.as_bytes() {
            return Err(Malformed("it is for another question"));
        }
        let (mut settings, updates): (Settings, u64) = Wire::read(input)?;
        let sampled = !settings.is_whole();
        Q::prepare(&mut settings, sampled).map_err(|_| Malformed("a setting is out of range"))?;
        Ok(Self { state: Q::read(&settings, input)?, settings, updates })
    }
}

impl<Q: Question> fmt::Debug for Sampled<Q> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Sampled");
        fields.field("question", &Q::NAME).field("settings", &self.settings);
        fields.field("updates", &self.updates).finish_non_exhaustive()
    }
}

/// The settings and the state together, as the bytes of the [`Wire`] form.
#[cfg(feature = "serde")]
impl<Q: Question> serde::Serialize for Sampled<Q> {
    fn serialize<S: serde::Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        self.to_bytes().serialize(output)
    }
}

#[cfg(feature = "serde")]
impl<'de, Q: Question> serde::Deserialize<'de> for Sampled<Q> {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Self::from_bytes(&Vec::deserialize(input)?).map_err(serde::de::Error::custom)
    }
}
