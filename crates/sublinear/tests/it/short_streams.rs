//! Few updates over very many vertices, which the states hold in maps and not in arrays.

use graphsketch_sublinear::model::wire::Wire;
use graphsketch_sublinear::model::{Feed, Update};
use graphsketch_sublinear::{ComponentCount, EdgeConnectivityTester, Error, Evidence};

const N: u32 = 2_000_000;

/// Triangles spread over all vertices.
fn triangles(count: u32) -> Vec<Update> {
    let corners =
        |i: u32| [(0, 1), (1, 2), (2, 0)].map(|(u, v)| (i * (N / count) + u, i * (N / count) + v));
    (0..count).flat_map(corners).map(Update::from).collect()
}

#[test]
fn a_short_stream_takes_little_memory_and_answers_as_arrays_do() -> Result<(), Error> {
    let builder = ComponentCount::builder().vertices(N).sample_rate(0.4);
    let (mut lazy, mut shard) = (builder.clone().build()?, builder.build()?);
    // A state that is read back has its arrays in full.
    let mut full = ComponentCount::from_bytes(&lazy.to_bytes()).unwrap();
    let (few, many) = (triangles(300), triangles(60_000));
    lazy.feed(&few[..400])?;
    shard.feed(&few[400..])?;
    lazy.merge(&shard)?;
    full.feed(&few)?;
    assert!(lazy.stats()?.state_bytes < full.stats()?.state_bytes / 100);
    assert_eq!(lazy.estimate()?, full.estimate()?);
    assert_eq!(ComponentCount::from_bytes(&lazy.to_bytes()).unwrap().estimate()?, full.estimate()?);

    many.chunks(1000).try_for_each(|batch| lazy.feed(batch))?;
    full.feed(&many)?;
    assert!(lazy.stats()?.state_bytes > full.stats()?.state_bytes * 9 / 10);
    assert_eq!(lazy.estimate()?, full.estimate()?);
    Ok(())
}

#[test]
fn a_tester_names_the_same_vertices_from_maps_as_from_arrays() -> Result<(), Error> {
    let mut lazy = EdgeConnectivityTester::builder().vertices(N).sample_rate(0.2).build()?;
    lazy.feed(&triangles(300))?;
    let full = EdgeConnectivityTester::from_bytes(&lazy.to_bytes()).unwrap();
    assert!(lazy.stats()?.state_bytes < full.stats()?.state_bytes / 50);
    assert!(
        matches!(lazy.verdict()?.evidence(), Some(Evidence::EdgeCut { edges, .. }) if edges.is_empty())
    );
    assert_eq!(lazy.verdict()?, full.verdict()?);

    (N - 100..N).try_for_each(|vertex| lazy.delete(vertex, vertex - 1000))?;
    let Err(Error::NegativeEdge { vertex: Some(vertex) }) = lazy.verdict() else { panic!() };
    assert!((N - 1100..N - 1000).contains(&vertex));
    Ok(())
}
