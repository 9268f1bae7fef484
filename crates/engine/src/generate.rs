//! Writes a stream that a program generates.

use graphsketch_formats::Labels;
use graphsketch_model::WeightedUpdate;

use crate::convert::Conversion;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::event::Event;

const BATCH: usize = 1 << 14;

/// What a file's header says of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamShape {
    /// The vertices are the integers below this.
    pub vertices: u32,
    /// How many updates there are.
    pub updates: u64,
    /// Whether their weights matter.
    pub weighted: bool,
    /// Whether any of them deletes.
    pub deletes: bool,
}

impl Engine {
    /// Writes a generated stream, such as a workload or a hard instance. Of the `destination`, the
    /// path, the format and whether it is portable apply.
    ///
    /// # Errors
    ///
    /// If the format has no place for the stream's weights or deletions, or writing fails.
    pub fn generate(
        &self,
        stream: &mut dyn Iterator<Item = WeightedUpdate>,
        shape: StreamShape,
        destination: &Conversion,
    ) -> Result<()> {
        let format = destination.format();
        let lost = match shape {
            StreamShape { weighted: true, .. } if !format.holds_weights() => Some("weights"),
            StreamShape { deletes: true, .. } if !format.holds_stream() => Some("deletions"),
            _ => None,
        };
        if let Some(lost) = lost {
            let why = format!("the {format} format has no place for {lost}; try --format edges");
            return Err(Error::usage(why));
        }
        let outcome = self.output_apart_from(&destination.path, &[])?.fill(|out| {
            let mut writer = destination
                .writer(self)
                .vertices(shape.vertices)
                .updates(shape.updates)
                .weights(shape.weighted)
                .deletions(shape.deletes)
                .build(out)?;
            let (mut updates, mut weights, mut written) = (Vec::new(), Vec::new(), 0);
            loop {
                self.check_cancelled()?;
                for update in stream.take(BATCH) {
                    updates.push(update.unweighted());
                    if shape.weighted {
                        weights.push(update.weight);
                    }
                }
                if updates.is_empty() {
                    let (_, warnings) = writer.finish_with_warnings(&Labels::default())?;
                    warnings.iter().for_each(|warning| self.warn(warning));
                    return Ok(());
                }
                writer.write(&updates, &weights, &[])?;
                written += updates.len() as u64;
                self.tell(Event::Writing { updates: written, total: shape.updates });
                updates.clear();
                weights.clear();
            }
        });
        self.tell(Event::Done);
        outcome
    }
}
