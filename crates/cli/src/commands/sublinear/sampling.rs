//! The options that every estimator and tester takes, and the pass over the input.

use std::path::PathBuf;

use graphsketch::formats::{Input, Labels, Numbering};
use graphsketch::sublinear::Builder;
use graphsketch::sublinear::question::Question;
use graphsketch::{ByteSize, Guarantee, Profile};

use super::memory::MemoryPlan;
use super::saved::{self, Shard};
use crate::answer::Answer;
use crate::console;
use crate::failure::{Failure, Result};
use crate::options::{Confidence, Constants, Epsilon, InputOptions, Seeded};
use crate::stream::{Item, Stream, Summary};

#[derive(clap::Args)]
#[command(mut_arg("epsilon", |e| e.help(
    "The error of an estimate, or the farness that a test must notice [default: 0.1]"
)))]
#[command(mut_arg("failure_probability", |d| d.help(
    "The chance allowed of a wrong verdict or a larger error [default: 0.05]"
)))]
#[command(mut_arg("vertices", |n| n.help(
    "The vertices are the integers 0 to N-1 [needed unless the file declares them]"
)))]
#[command(mut_arg("files", |f| f.help(
    "Graph files and saved samples, read as one stream; `-` or none reads standard input"
)))]
pub(crate) struct Sampling {
    #[command(flatten)]
    pub(super) input: InputOptions,
    #[command(flatten)]
    epsilon: Epsilon,
    #[command(flatten)]
    confidence: Confidence,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    seed: Seeded,
    /// Sample at this rate, above 0 and at most 1, and report the epsilon that it buys
    #[arg(long, value_name = "P", allow_negative_numbers = true, help_heading = "Algorithm")]
    sample_rate: Option<f64>,
    #[command(flatten)]
    plan: MemoryPlan,
    /// Write the sample to this file in place of an answer; it is a valid FILE for this command
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save: Option<PathBuf>,
}

/// An algorithm that has read the input.
pub(super) struct Fed<'a, Q> {
    pub(super) shard: Shard<Q>,
    method: &'a str,
}

impl Sampling {
    /// Whether the user chose the rate, directly or through the memory.
    pub(super) fn is_rate_chosen(&self) -> bool {
        self.sample_rate.is_some() || self.plan.is_given()
    }

    pub(super) fn has_saved_samples(&self) -> bool {
        self.input.files.iter().any(|path| saved::is_at(path))
    }

    fn says_how_to_sample(&self) -> bool {
        self.is_rate_chosen()
            || self.epsilon.epsilon.is_some()
            || self.confidence.failure_probability.is_some()
            || self.constants.profile != Profile::default()
            || self.seed.given().is_some()
    }

    /// Reads the input, then asks, or else saves the sample. A shard is not asked, since it may
    /// delete edges that it never inserted.
    pub(super) fn run<Q: Question<Update: Item>>(
        &self,
        builder: Builder<Q>,
        guarantee: Guarantee,
        method: &str,
        ask: impl FnOnce(&Fed<'_, Q>) -> Result<Answer>,
    ) -> Result<Answer> {
        let (samples, files): (Vec<_>, _) =
            self.input.arguments()?.into_iter().partition(|path| saved::is_at(path));
        let input = InputOptions { files, ..self.input.clone() };
        let file = self.save.as_deref().map(|path| saved::place(path, &input)).transpose()?;
        let (shard, edges) = self.read(builder, Shard::sum(&samples)?, &input)?;
        let fed = Fed { shard, method };
        let Shard { sample, summary } = &fed.shard;
        let answer = match file {
            Some(file) => {
                fed.shard.save(file)?;
                let answer = summary.answer(guarantee, method, summary.explained(sample.stats())?);
                answer.field("epsilon", sample.epsilon()).field("sample_rate", sample.sample_rate())
            }
            None => ask(&fed)?,
        };
        if self.plan.is_given() {
            let state = ByteSize::new(summary.explained(sample.stats())?.state_bytes);
            self.plan.warn_of_excess(state, edges, summary.updates);
        }
        Ok(answer)
    }

    /// The sample of what is `saved` and of the updates in `input`, and the edges planned for.
    fn read<Q: Question<Update: Item>>(
        &self,
        builder: Builder<Q>,
        saved: Option<Shard<Q>>,
        input: &InputOptions,
    ) -> Result<(Shard<Q>, u64)> {
        let open = || {
            Stream::open_with(input, |reader| {
                reader.numbering(Numbering::Stable).buffer(self.plan.reader_buffer())
            })
        };
        let stream = (!input.files.is_empty()).then(open).transpose()?;
        let reader = stream.as_ref().map(Stream::reader);
        let vertices = (input.vertices.or(saved.as_ref().map(|saved| saved.summary.vertices)))
            .or_else(|| reader?.declared_vertices())
            .ok_or_else(|| Failure::usage(NO_VERTICES))?;
        // Shards differ in size, and must not differ in rate.
        let edges =
            self.plan.edges(vertices, reader.filter(|_| saved.is_none() && self.save.is_none()));
        let builder = self.configure(builder.vertices(vertices));
        let build = || self.plan.build(builder.clone(), edges);
        let (mut sample, mut earlier) = match saved {
            Some(saved) => {
                let empty = self.says_how_to_sample().then(build).transpose()?;
                let Shard { sample, summary } = saved.agreeing(&builder, empty)?;
                (sample, Some(summary))
            }
            None => (build()?, None),
        };
        if sample.epsilon() >= 1.0 {
            console::warn("the sample rate is too low to guarantee any epsilon");
        } else if self.epsilon.epsilon.is_some_and(|asked| sample.epsilon() > 1.01 * asked) {
            console::warn(format_args!("the sample rate buys only epsilon {}", sample.epsilon()));
        }

        // Labels that disagree are best found before a long pass.
        match (&mut earlier, reader, &input.labels) {
            (Some(Summary { labels, .. }), Some(reader), _) => labels.merge(reader.labels())?,
            (Some(Summary { labels, .. }), None, Some(list)) => {
                labels.merge(&Labels::from_list(Input::path(list))?)?;
            }
            _ => {}
        }
        let later = stream.map(|stream| stream.feed(&mut sample)).transpose()?;
        let mut parts = earlier.into_iter().chain(later);
        let mut summary = parts.next().expect("each FILE is a sample or holds updates");
        parts.try_for_each(|part| saved::add_summary(&mut summary, &part))?;
        let most = summary.vertices.max(summary.labels.len());
        if most > vertices {
            return Err(Failure::input(format_args!(
                "the first input declares {vertices} vertices, and a later one {most}; \
                 pass --vertices {most}"
            )));
        }
        Ok((Shard { sample, summary }, edges))
    }

    fn configure<Q: Question>(&self, builder: Builder<Q>) -> Builder<Q> {
        let mut builder = builder.seed(self.seed.get()).profile(self.constants.profile);
        if let Some(epsilon) = self.epsilon.epsilon {
            builder = builder.epsilon(epsilon);
        }
        if let Some(probability) = self.confidence.failure_probability {
            builder = builder.failure_probability(probability);
        }
        if let Some(rate) = self.sample_rate {
            builder = builder.sample_rate(rate);
        }
        builder
    }
}

const NO_VERTICES: &str = "the sample is sized by the number of vertices, which the input does not \
    declare; pass --vertices N if they are the integers 0 to N-1, or list them in --labels FILE, or \
    number them first with `graphsketch convert -o numbered.bin --write-labels labels.txt`";

impl<Q: Question> Fed<'_, Q> {
    /// The answer with the command's own `fields`, then what is said of every sample.
    pub(super) fn answer(
        &self,
        guarantee: Guarantee,
        fields: impl FnOnce(Answer) -> Answer,
    ) -> Result<Answer> {
        let Shard { sample, summary } = &self.shard;
        let stats = summary.explained(sample.stats())?;
        let answer = fields(summary.answer(guarantee, self.method, stats));
        let answer = answer.field("sample_rate", sample.sample_rate());
        if sample.sample_rate() < 1.0 {
            return Ok(answer);
        }
        Ok(answer.remark("The sample is the whole graph, so nothing was saved by sampling."))
    }
}
