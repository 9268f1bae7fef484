//! Picks out the largest component, for a second reading of the source.

use std::fs::{self, File};
use std::io;

use graphsketch_formats::Labels;
use graphsketch_model::Vertex;
use tempfile::TempDir;

use crate::engine::Engine;
use crate::error::{Error, Result, shown};
use crate::input::part::Part;
use crate::input::source::Source;

/// A source whose pipes have been copied to temporary files.
pub(super) struct Rereadable {
    pub(super) source: Source,
    _folders: Vec<TempDir>,
}

impl Rereadable {
    pub(super) fn of(source: &Source) -> Result<Self> {
        source.check()?;
        let (mut source, mut folders) = (source.clone(), Vec::new());
        for part in source.parts.iter_mut().filter(|part| !part.can_reopen()) {
            let Some(path) = part.path() else {
                return Err(Error::usage(
                    "the largest component needs a source that can be read twice",
                ));
            };
            // The reader says what is wrong with a folder or a missing file.
            if path != "-" && !fs::metadata(path).is_ok_and(|found| !found.is_dir()) {
                continue;
            }
            let folder = tempfile::tempdir()?;
            // The name stays, since its ending may tell the format.
            let name = path.file_name().filter(|_| path != "-");
            let copy = folder.path().join(name.unwrap_or("standard input".as_ref()));
            let copied = File::create(&copy).and_then(|mut file| match path == "-" {
                true => io::copy(&mut io::stdin().lock(), &mut file),
                false => io::copy(&mut File::open(path)?, &mut file),
            });
            copied.map_err(|error| {
                Error::from(error).at(format!("cannot copy to {}", shown(&copy)))
            })?;
            *part = Part::Path(copy);
            folders.push(folder);
        }
        Ok(Self { source, _folders: folders })
    }
}

pub(super) struct Largest {
    /// The labels of its vertices, numbered afresh.
    labels: Labels,
    /// Whether vertices keep the numbers that they are read with.
    keep_ids: bool,
    /// For each vertex of the second reading so far, its number among `labels` if it has one.
    numbers: Vec<Option<Vertex>>,
    passes: u32,
}

impl Largest {
    pub(super) fn of(engine: &Engine, source: &Source, keep_ids: bool) -> Result<Self> {
        let found = engine.clone().weighted(false).components(source)?;
        let mut sizes = vec![0; found.components];
        found.members()?.for_each(|(_, number)| sizes[number as usize] += 1);
        let largest = sizes.iter().position(|&size| size == found.largest);
        let mut labels = Labels::default();
        for (label, _) in found.members()?.filter(|member| Some(member.1 as usize) == largest) {
            labels.intern(&label.text())?;
        }
        Ok(Self { labels, keep_ids, numbers: Vec::new(), passes: found.basis().passes })
    }

    /// How often the source was read to find it.
    pub(super) fn passes(&self) -> u32 {
        self.passes
    }

    /// The number to write for a vertex of the second reading, if it is in the component.
    pub(super) fn vertex(&mut self, vertex: Vertex, read: &Labels) -> Option<Vertex> {
        let find = |vertex| self.labels.find(&read.get(vertex).text());
        // Ids that are kept may run to billions, so they get no table.
        if self.keep_ids {
            return find(vertex).and(Some(vertex));
        }
        self.numbers.extend((self.numbers.len() as Vertex..=vertex).map(find));
        self.numbers[vertex as usize]
    }

    /// The labels to write with, if they are not those of the reading.
    pub(super) fn labels(&self) -> Option<&Labels> {
        Some(&self.labels).filter(|_| !self.keep_ids)
    }

    pub(super) fn into_labels(self) -> Option<Labels> {
        Some(self.labels).filter(|_| !self.keep_ids)
    }
}
