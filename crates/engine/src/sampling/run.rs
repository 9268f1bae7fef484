//! The pass over the input that every estimator and tester makes.

use std::path::Path;

use graphsketch_formats::Numbering;
use graphsketch_model::{ByteSize, Guarantee, Profile};
use graphsketch_sublinear::Builder;
use graphsketch_sublinear::question::Question;
use serde::{Deserialize, Serialize};

use super::memory::MemoryPlan;
use super::shard::{self, Shard};
use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::chunk::{Form, Item};
use crate::input::source::Source;
use crate::input::stream::Stream;
use crate::input::summary::Summary;
use crate::options::Options;

const NO_VERTICES: &str = "the sample is sized by the number of vertices, which the input does not \
    declare; pass --vertices N if they are the integers 0 to N-1, or list them in --labels FILE, or \
    number them first with `graphsketch convert -o numbered.bin --write-labels labels.txt`";

/// A sample that was saved in place of an answer. Its file is a valid input for the same question.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sample {
    /// The error that it allows.
    pub epsilon: f64,
    /// The share of the vertices that it holds.
    pub sample_rate: f64,
}

/// What becomes of a sample once the input has been read.
pub(crate) enum Finished<T> {
    Asked(Answer<T>),
    Saved(Answer<Sample>),
}

impl<T> Finished<T> {
    pub(crate) fn asked(self) -> Answer<T> {
        let Self::Asked(answer) = self else { unreachable!("no file to save in was given") };
        answer
    }

    pub(crate) fn saved(self) -> Answer<Sample> {
        let Self::Saved(answer) = self else { unreachable!("a file to save in was given") };
        answer
    }
}

/// One reading of a source into a sample.
#[derive(Clone, Copy)]
pub(crate) struct Sampling<'a> {
    pub(crate) engine: &'a Engine,
    pub(crate) source: &'a Source,
    /// Where to save the sample, in place of asking it.
    pub(crate) save: Option<&'a Path>,
}

/// Whether the rate was chosen, directly or through the memory.
pub(crate) fn is_rate_chosen(options: &Options) -> bool {
    options.sample_rate.is_some() || options.memory.is_some()
}

fn says_how_to_sample(options: &Options) -> bool {
    is_rate_chosen(options)
        || options.epsilon.is_some()
        || options.failure_probability.is_some()
        || options.profile != Profile::default()
        || options.seed.is_some()
}

impl<'a> Sampling<'a> {
    pub(crate) fn has_saved_samples(&self) -> bool {
        self.source.parts.iter().any(|part| part.path().is_some_and(shard::is_at))
    }

    /// Reads the input, then asks, or else saves the sample. A shard is not asked, since it may
    /// delete edges that it never inserted.
    pub(crate) fn run<Q: Question<Update: Item>, T>(
        self,
        builder: Builder<Q>,
        guarantee: Guarantee,
        method: &str,
        ask: impl FnOnce(&Shard<Q>) -> Result<Answer<T>>,
    ) -> Result<Finished<T>> {
        let (samples, updates) = self.source.split(shard::is_at)?;
        let file = self.save.map(|path| shard::place(self.engine, path, &updates)).transpose()?;
        let (shard, edges) = self.read(builder, Shard::sum(self.engine, &samples)?, &updates)?;
        let (epsilon, sample_rate) = (shard.sample.epsilon(), shard.sample.sample_rate());
        let finished = match file {
            Some(file) => {
                shard.save(file)?;
                let basis = shard.basis(guarantee, method)?;
                Finished::Saved(basis.answer(Sample { epsilon, sample_rate }))
            }
            None => Finished::Asked(ask(&shard)?.remark_if(
                sample_rate >= 1.0,
                "The sample is the whole graph, so nothing was saved by sampling.",
            )),
        };
        if self.engine.options.memory.is_some() {
            let state = ByteSize::new(shard.basis(guarantee, method)?.stats.state_bytes);
            MemoryPlan::of(self.engine).warn_of_excess(state, edges, shard.summary.updates);
        }
        Ok(finished)
    }

    /// The sample of what is `saved` and of the `updates`, and the edges planned for.
    fn read<Q: Question<Update: Item>>(
        self,
        builder: Builder<Q>,
        saved: Option<Shard<Q>>,
        updates: &Source,
    ) -> Result<(Shard<Q>, u64)> {
        let (engine, plan) = (self.engine, MemoryPlan::of(self.engine));
        let earlier = saved.as_ref().map(|it| &it.summary);
        let (stream, vertices, edges) = self.open(updates, Q::Update::FORM, earlier)?;
        let builder = configure(&engine.options, builder.vertices(vertices));
        let build = || plan.build(builder.clone(), edges);
        let (mut sample, earlier) = match saved {
            Some(saved) => {
                let empty = says_how_to_sample(&engine.options).then(build).transpose()?;
                let Shard { sample, summary } = saved.agreeing(&builder, empty)?;
                (sample, Some(summary))
            }
            None => (build()?, None),
        };
        warn_of_coarse(engine, sample.epsilon());
        let summary = feed(stream, updates, earlier, vertices, &mut |it| it.feed(&mut sample))?;
        Ok((Shard { sample, summary }, edges))
    }

    /// Opens the `updates`, unless there is only a `saved` sample. Also gives the vertices, and the
    /// edges to plan for.
    fn open(
        self,
        updates: &Source,
        form: Form,
        saved: Option<&Summary>,
    ) -> Result<(Option<Stream<'a>>, u32, u64)> {
        let plan = MemoryPlan::of(self.engine);
        let open = || {
            Stream::open(self.engine, updates, form, |reader| {
                reader.numbering(Numbering::Stable).buffer(plan.reader_buffer())
            })
        };
        let stream = (!updates.is_empty() || saved.is_none()).then(open).transpose()?;
        let reader = stream.as_ref().map(Stream::reader);
        let vertices = (updates.reading.vertices.or(saved.map(|it| it.vertices)))
            .or_else(|| reader?.declared_vertices())
            .ok_or_else(|| Error::usage(NO_VERTICES))?;
        // Shards differ in size, and must not differ in rate.
        let edges = plan.edges(vertices, reader.filter(|_| saved.is_none() && self.save.is_none()));
        Ok((stream, vertices, edges))
    }
}

/// Warns if a sample earns a larger `epsilon` than was asked for.
fn warn_of_coarse(engine: &Engine, epsilon: f64) {
    if epsilon >= 1.0 {
        engine.warn("the sample rate is too low to guarantee any epsilon");
    } else if engine.options.epsilon.is_some_and(|asked| epsilon > 1.01 * asked) {
        engine.warn(format_args!("the sample rate buys only epsilon {epsilon}"));
    }
}

/// Lets a sample for so many `vertices` take the `stream`, and adds that to what it held `earlier`.
fn feed(
    stream: Option<Stream<'_>>,
    updates: &Source,
    mut earlier: Option<Summary>,
    vertices: u32,
    take: &mut dyn FnMut(Stream<'_>) -> Result<Summary>,
) -> Result<Summary> {
    // Labels that disagree are best found before a long pass.
    if let Some(earlier) = &mut earlier {
        let listed = if stream.is_none() { updates.listed_labels()? } else { None };
        if let Some(labels) = stream.as_ref().map(|it| it.reader().labels()).or(listed.as_ref()) {
            earlier.labels_mut().merge(labels)?;
        }
    }
    let mut parts = earlier.into_iter().chain(stream.map(take).transpose()?);
    let mut summary = parts.next().unwrap_or_default();
    parts.try_for_each(|part| summary.add(&part))?;
    let most = summary.vertices.max(summary.labels.len());
    if most > vertices {
        return Err(Error::input(format_args!(
            "the first input declares {vertices} vertices, and a later one {most}; \
             pass --vertices {most}"
        )));
    }
    Ok(summary)
}

fn configure<Q: Question>(options: &Options, builder: Builder<Q>) -> Builder<Q> {
    let builder = builder.seed(options.seed()).profile(options.profile);
    let builder = options.epsilon.into_iter().fold(builder, Builder::epsilon);
    let builder =
        options.failure_probability.into_iter().fold(builder, Builder::failure_probability);
    options.sample_rate.into_iter().fold(builder, Builder::sample_rate)
}
