//! The options that every estimator and tester takes, and the pass over the input.

use graphsketch::external::process;
use graphsketch::formats::{Format, Labels, Numbering, Reader};
use graphsketch::sublinear::question::Question;
use graphsketch::sublinear::{Builder, Error, Sampled};
use graphsketch::{ByteSize, Guarantee};

use crate::answer::Answer;
use crate::console;
use crate::failure::{Explain, Failure, Result};
use crate::options::{Confidence, Constants, Epsilon, InputOptions, Seeded};
use crate::stream::{Item, Stream, Summary};

/// The reader's buffers would otherwise outweigh the sample of ten million vertices.
const READER_BUFFER: ByteSize = ByteSize::mib(4);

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
    /// Choose the highest rate that fits this memory, such as 64MiB, and say so if it did not
    #[arg(long, value_name = "SIZE", help_heading = "Running")]
    memory: Option<ByteSize>,
    /// The edges that --memory plans for [default: from the files' size, at least four a vertex]
    #[arg(long, value_name = "M", requires = "memory", help_heading = "Running")]
    expected_edges: Option<u64>,
}

/// An algorithm that has read the input.
pub(super) struct Fed<Q> {
    pub(super) sample: Sampled<Q>,
    pub(super) summary: Summary,
    /// `--memory`, and the edges that the rate was chosen for.
    plan: Option<(ByteSize, u64)>,
}

impl Sampling {
    /// Whether the user chose the rate, directly or through the memory.
    pub(super) fn is_rate_chosen(&self) -> bool {
        self.sample_rate.is_some() || self.memory.is_some()
    }

    pub(super) fn read<Q: Question<Update: Item>>(&self, builder: Builder<Q>) -> Result<Fed<Q>> {
        let share = self.memory.map(|memory| ByteSize::new(memory.bytes() / 8));
        let buffer = share.unwrap_or(READER_BUFFER).min(READER_BUFFER);
        let stream = Stream::open_with(&self.input, |reader| {
            reader.numbering(Numbering::Stable).buffer(buffer)
        })?;
        let reader = stream.reader();
        let vertices = reader.vertex_limit().or(reader.declared_vertices()).ok_or_else(|| {
            Failure::usage(
                "the sample is sized by the number of vertices, which the input does not declare; \
                 pass --vertices N if they are the integers 0 to N-1, or else --labels FILE",
            )
        })?;
        let edges = self.expected_edges.unwrap_or_else(|| likely_edges(reader, vertices));
        let built = self.configure(builder.vertices(vertices).expected_edges(edges)).build();
        let mut sample = built.map_err(|error| match (error, self.memory) {
            // The library knows only its own share of the memory.
            (Error::Parameter(error), Some(memory)) if error.name == "the memory" => {
                Failure::usage(format_args!(
                    "--memory {memory} is too small: the sample gets half of it, and needs {}",
                    error.expected
                ))
            }
            (error, _) => error.explain(&Labels::default()),
        })?;
        if sample.epsilon() >= 1.0 {
            console::warn("the sample rate is too low to guarantee any epsilon");
        } else if self.epsilon.epsilon.is_some_and(|asked| sample.epsilon() > 1.01 * asked) {
            console::warn(format_args!("the sample rate buys only epsilon {}", sample.epsilon()));
        }

        let summary = stream.feed(&mut sample)?;
        if summary.vertices > vertices {
            return Err(Failure::input(format_args!(
                "the first input declares {vertices} vertices, and a later one {0}; \
                 pass --vertices {0}",
                summary.vertices
            )));
        }
        Ok(Fed { sample, summary, plan: self.memory.map(|memory| (memory, edges)) })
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
        // The other half is for the program, the reader, the buffers of the sketch and the allocator.
        match self.memory {
            Some(memory) => builder.memory(ByteSize::new(memory.bytes() / 2)),
            None => builder,
        }
    }
}

/// The updates that files of this size hold if they are not compressed, and at least four a vertex.
fn likely_edges(reader: &Reader, vertices: u32) -> u64 {
    let update_bytes = match reader.format() {
        Format::Zeppelin => 9,
        // Two ids, each followed by a separator, and one digit less for the shorter ids.
        _ => 2 * u64::from(vertices.saturating_sub(1).max(1).ilog10()) + 3,
    };
    (reader.total_bytes().unwrap_or(0) / update_bytes).max(4 * u64::from(vertices))
}

impl<Q: Question> Fed<Q> {
    /// The answer with the command's own `fields`, then what is said of every sample.
    pub(super) fn answer(
        &self,
        guarantee: Guarantee,
        method: &str,
        fields: impl FnOnce(Answer) -> Answer,
    ) -> Result<Answer> {
        let stats = self.summary.explained(self.sample.stats())?;
        let answer = fields(self.summary.answer(guarantee, method, stats));
        let answer = answer.field("sample_rate", self.sample.sample_rate());
        if let Some((memory, edges)) = self.plan {
            let state = ByteSize::new(stats.state_bytes);
            self.warn_of_excess(state, memory, edges);
        }
        if self.sample.sample_rate() < 1.0 {
            return Ok(answer);
        }
        Ok(answer.remark("The sample is the whole graph, so nothing was saved."))
    }

    /// The rate cannot change once the stream has begun, so `--memory` is a plan and not a cap.
    fn warn_of_excess(&self, state: ByteSize, memory: ByteSize, planned: u64) {
        let (what, taken) = match process::peak_resident() {
            _ if state > memory => ("the sample", state),
            Some(peak) if peak > memory => ("the whole process", peak),
            _ => return,
        };
        let advice = match self.summary.updates {
            updates if updates > planned => {
                format!(
                    "; the rate was chosen for {planned} edges, so pass --expected-edges {updates}"
                )
            }
            _ => String::new(),
        };
        console::warn(format_args!(
            "{what} took {taken}, which is more than --memory {memory}{advice}"
        ));
    }
}
