//! Streams that fail, change or delete what is not there.

use graphsketch_passes::model::{ByteSize, MAX_VERTICES, Op, Update, WeightedUpdate, replay};
use graphsketch_passes::{Error, Passes};
use rand::Rng;

use crate::oracle;
use crate::streams::{Stream, random};

/// Two cliques, which take a second pass under [`SMALL`].
fn two_cliques() -> Vec<WeightedUpdate> {
    let pairs = (0..200).flat_map(|v| (0..v).map(move |u| (u, v, 1.0)));
    pairs.filter(|(u, v, _)| u % 2 == v % 2).map(Into::into).collect()
}

const SMALL: ByteSize = ByteSize::new(64 << 10);

#[test]
fn a_stream_that_changes_is_an_error() {
    let changes: [fn(&mut Vec<WeightedUpdate>); 7] = [
        |updates| updates.push((0, 1, 1.0).into()),
        |updates| updates.truncate(updates.len() - 1),
        |updates| updates[77].v += 2,
        |updates| updates[77].v = 1 << 30,
        |updates| updates[77].v = u32::MAX,
        |updates| updates[77].op = Op::Delete,
        |updates| updates[77].weight = 2.0,
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let changing = || {
            let mut pass = 0;
            replay::from_fn(move || {
                let mut updates = two_cliques();
                pass += 1;
                if pass > 1 {
                    change(&mut updates);
                }
                updates
            })
        };
        let passes = Passes::new().memory(SMALL);
        let is_changed = |error| matches!(error, Some(Error::Changed { pass: 2 }));
        assert!(is_changed(passes.minimum_spanning_forest(&mut changing()).err()), "{index}");
        // The last change is to a weight, which these two do not read.
        assert_eq!(is_changed(passes.components(&mut changing()).err()), index < 6);
        assert_eq!(is_changed(passes.skeleton(&mut changing(), 2).err()), index < 6);
    }
}

#[test]
fn another_order_is_no_change() {
    let mut updates = two_cliques();
    let mut stream = replay::from_fn(|| {
        updates.reverse();
        updates.clone()
    });
    let found = Passes::new().memory(SMALL).components(&mut stream).unwrap();
    assert_eq!((found.value.count(), found.passes), (2, 2));
}

#[test]
fn an_error_of_the_stream_keeps_its_type() {
    #[derive(Debug, PartialEq, thiserror::Error)]
    #[error("cancelled in pass {0}")]
    struct Cancelled(u32);

    for failing in [1, 2] {
        let mut pass = 0;
        let mut stream = replay::from_fn(|| {
            pass += 1;
            two_cliques()
                .into_iter()
                .map(Ok)
                .chain((pass == failing).then_some(Err(Cancelled(pass))))
        });
        let Err(Error::Stream(error)) = Passes::new().memory(SMALL).components(&mut stream) else {
            panic!("the error was lost");
        };
        assert_eq!(error.downcast_ref(), Some(&Cancelled(failing)));
    }
}

#[test]
fn a_small_stream_names_the_absent_edge_that_it_deletes() {
    let updates = [Update::insert(0, 1), Update::delete(7, 3), Update::insert(3, 4)];
    let error = Passes::new().components(&mut &updates[..]).unwrap_err();
    assert_eq!(error.to_string(), "the edge 3 7 was deleted more often than it was inserted");
}

/// Between each two blocks is one real edge and the deletion of one absent edge, so that the count
/// for the pair is 0. Three blocks all have tags, and most of forty do not.
#[test]
fn deleting_an_absent_edge_never_hides_a_real_one() {
    let (mut answered, mut refused) = (0, 0);
    for seed in 0..60 {
        let (mut random, blocks) = (random(seed), [3, 40][seed as usize % 2]);
        let n = 1200;
        let pairs =
            (0..n).flat_map(|v| (v % blocks..v).step_by(blocks as usize).map(move |u| (u, v)));
        let edges = pairs.filter(|(u, v)| v - u < 30 * blocks).map(|(u, v)| (u, v, 1.0)).collect();
        let mut stream = Stream::leaving(n, edges, 0, seed);
        let block = random.random_range(1..blocks);
        let mut member = |block| block + blocks * random.random_range(1..n / blocks);
        let absent = Update::delete(member(block - 1), member(block));
        stream.updates.extend([absent.weighted(1.0), (block - 1, block, 1.0).into()]);

        let labels = oracle::search(n, oracle::final_edges(&stream.updates).into_keys()).0;
        match stream.ask_tightly(Passes::new().seed(seed), 100_000, |it, s| it.components(s)) {
            Ok(found) => {
                assert_eq!(found.value.labels(), labels);
                answered += 1;
            }
            Err(Error::NegativeEdge { edge }) => {
                assert_eq!(edge, absent.edge());
                refused += 1;
            }
            Err(error) => panic!("{error}"),
        }
    }
    assert!(answered > 0 && refused > 0, "{answered} answered, {refused} refused");
}

#[test]
fn bad_vertices_weights_and_settings_are_refused() {
    let passes = Passes::new();
    let error = passes.components(&mut &[Update::insert(0, MAX_VERTICES)][..]);
    assert!(matches!(error, Err(Error::VertexOutOfRange { vertex: MAX_VERTICES })));
    for weight in [f64::NAN, -f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let error = passes.minimum_spanning_forest(&mut replay::from_fn(|| [(0, 1, weight)]));
        assert!(matches!(error, Err(Error::BadWeight { .. })));
    }
    assert!(matches!(
        passes.skeleton(&mut &[Update::insert(0, 1)][..], 0),
        Err(Error::Parameter(_))
    ));
}

#[test]
fn the_budget_that_an_error_names_is_enough() {
    for n in [10, 3000, 200_000] {
        let path = || replay::from_fn(|| (1..n.min(3000)).map(|v| (v - 1, v))).with_vertices(n);
        let within = |budget| Passes::new().memory(budget).components(&mut path());
        let Err(Error::TooLittleMemory { needed, .. }) = within(ByteSize::new(100)) else {
            panic!("100 bytes were enough");
        };
        assert!(needed.bytes() < 16_000 + 11 * u64::from(n));
        assert_eq!(within(needed).unwrap().value.largest(), n.min(3000) as usize);
    }
}

#[test]
fn a_repeated_edge_is_reported_unless_all_are_listed_twice() {
    let repeated = |edges: &[(u32, u32)]| {
        let found = Passes::new().forest(&mut replay::from_fn(|| edges.iter().copied())).unwrap();
        found.repeated_edge.map(|edge| (edge.u, edge.v))
    };
    assert_eq!(repeated(&[(0, 1), (1, 2)]), None);
    assert_eq!(repeated(&[(0, 1), (1, 2), (2, 1)]), Some((1, 2)));
    assert_eq!(repeated(&[(0, 1), (1, 0), (1, 2), (2, 1)]), None);
}
