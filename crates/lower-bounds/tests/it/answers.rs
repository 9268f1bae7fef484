//! What holds for every family.

use graphsketch_lower_bounds::{Case, Family, Property};
use graphsketch_model::Op;

use crate::exact::{Graph, draw, draws};

/// Every family, from its smallest parameters up.
fn families() -> Vec<Family> {
    let mut families = Vec::new();
    for (size, t) in [(4, 2), (6, 3), (36, 2), (60, 5), (240, 4)] {
        families.extend([
            Family::BhhMst { size, t, max_weight: 2 },
            Family::BhhMst { size, t, max_weight: 9 },
            Family::BhhConnectivity { size, t },
            Family::BhhCycleFree { size, t },
            Family::BhhBipartite { size, t },
        ]);
    }
    for (width, layers, degree) in
        [(5, 2, Some(2)), (2, 5, Some(1)), (200, 3, None), (90, 4, Some(3))]
    {
        families.push(Family::BfsLayers { size: width, layers, degree });
    }
    for property in [Property::Connected, Property::Bipartite, Property::DegreeThree] {
        families.extend([8, 9, 101].map(|size| Family::Balanced { property, size }));
    }
    families.extend(
        [(3, 2), (4, 4), (5, 3), (6, 2), (7, 3), (9, 2)]
            .map(|(k, degree)| Family::CriticalDistance { k, degree }),
    );
    families.extend([(3, 2), (4, 2)].map(|(k, degree)| Family::CriticalDiameter { k, degree }));
    for (girth, degree) in [(5, 2), (5, 7), (5, 8), (6, 4), (7, 3), (7, 4), (8, 2), (9, 2), (11, 2)]
    {
        families.push(Family::GirthDisjointness { girth, degree });
    }
    for size in [9, 10, 11, 50] {
        families.extend([false, true].map(|connected| Family::P2Disjointness { size, connected }));
    }
    families.extend([2, 3, 40].map(|size| Family::P2Deterministic { size }));
    families
        .extend([(1, 2), (20, 2), (7, 3), (9, 6)].map(|(size, k)| Family::PkDirected { size, k }));
    families.extend(
        [(3, 3), (10, 3), (8, 4), (6, 6)].map(|(size, k)| Family::PkUndirected { size, k }),
    );
    for size in [8, 9, 31] {
        families.extend([
            Family::DeterministicConnectivity { size },
            Family::DeterministicClosure { size },
            Family::DeterministicDiameter { size },
        ]);
    }
    families
}

#[test]
fn both_cases_have_the_claimed_answer() {
    for instance in families().into_iter().flat_map(draws) {
        let (family, case) = (instance.family(), instance.case());
        let answer = Graph::of(&instance).answer(instance.question());
        assert!(
            instance.truth().contains(answer),
            "{family:?}, {case}: {answer}, {:?}",
            instance.gap()
        );
        assert_eq!(instance.decide(answer), Some(case), "{family:?}");
    }
}

#[test]
fn an_estimate_within_the_gap_decides_the_case() {
    for instance in families().into_iter().flat_map(draws) {
        let (gap, truth) = (instance.gap(), instance.truth());
        assert!(gap.yes.upper < gap.no.lower || gap.no.upper < gap.yes.lower);
        // Counts are decided at the midpoint, which takes half the relative error to be safe.
        let error = 0.499 * gap.relative_error();
        for estimate in [truth.lower * (1.0 - error), truth.upper * (1.0 + error)] {
            assert_eq!(instance.decide(estimate), Some(instance.case()), "{:?}", instance.family());
        }
    }
}

#[test]
fn parts_are_as_long_as_they_say_and_can_be_read_twice() {
    for instance in families().into_iter().flat_map(draws) {
        let family = instance.family();
        for part in [instance.alice(), instance.bob()] {
            assert_eq!(part.updates().count() as u64, part.len(), "{family:?}");
            assert!(part.weighted_updates().eq(part.weighted_updates()));
        }
        let weighted = instance.weighted_updates().any(|update| update.weight != 1.0);
        assert_eq!(weighted, family.is_weighted(), "{family:?}");
        let deletes = instance.updates().any(|update| update.op == Op::Delete);
        assert_eq!(deletes, family.has_deletions(), "{family:?}");
    }
}

#[test]
fn alice_cannot_tell_the_cases_apart() {
    for family in families() {
        let [yes, no] = Case::BOTH.map(|case| draw(family, case, 3));
        assert!(yes.alice().weighted_updates().eq(no.alice().weighted_updates()), "{family:?}");
        assert_eq!(
            (yes.vertex_count(), yes.gap(), yes.bound()),
            (no.vertex_count(), no.gap(), no.bound())
        );
    }
}

#[test]
fn the_seed_changes_alices_input() {
    for family in families() {
        let first = draw(family, Case::Yes, 0);
        let differs =
            |seed| draw(family, Case::Yes, seed).alice().updates().ne(first.alice().updates());
        assert!((1..30).any(differs), "{family:?}");
    }
}

/// A published experiment names a family and a seed, and others must be able to repeat it.
#[test]
fn streams_are_the_same_on_every_machine() {
    let instances = families().into_iter().flat_map(|it| Case::BOTH.map(|case| draw(it, case, 1)));
    let mut digest = 0u64;
    for update in instances.flat_map(|instance| instance.weighted_updates()) {
        for word in [update.u.into(), update.v.into(), update.op as u64, update.weight.to_bits()] {
            digest = digest.rotate_left(7).wrapping_mul(1_000_003).wrapping_add(word);
        }
    }
    assert_eq!(digest, 8_354_480_347_287_959_998);
}
