//! The recorded streams of link events.

use std::path::Path;

use anyhow::Result;
use graphsketch::Update;
use graphsketch::formats::{Format, Input, Reader, ReaderBuilder};

/// A stream's name, its number of vertices and its updates.
pub(super) type Named = (&'static str, (u32, Vec<Update>));

/// Haggle and digg, if their folder is given.
pub(super) fn recorded(folder: Option<&Path>) -> Result<Vec<Named>> {
    let Some(folder) = folder else { return Ok(Vec::new()) };
    let haggle = Reader::builder().columns(Some("time,_,source,target,op".parse()?));
    let digg = Reader::builder().format("dyngraph".parse::<Format>().ok());
    Ok(vec![
        ("haggle", read(haggle, &folder.join("haggle-one-cambridge-city-complete.tsv"))?),
        ("digg", read(digg, &folder.join("munmun_digg.undo.0.1.seq"))?),
    ])
}

fn read(reader: ReaderBuilder, path: &Path) -> Result<(u32, Vec<Update>)> {
    let (mut reader, mut updates) = (reader.open([Input::path(path)])?, Vec::new());
    while let Some(batch) = reader.next_batch()? {
        updates.extend_from_slice(batch.updates());
    }
    Ok((reader.vertices(), updates))
}
