use graphsketch_lower_bounds::{Family, Instance, MatrixVector, Property};

#[test]
fn an_impossible_parameter_is_named_with_its_constraint() {
    for (family, message) in [
        (Family::BhhConnectivity { size: 100, t: 4 }, "size must be a positive multiple of 2t = 8"),
        (Family::BhhCycleFree { size: 100, t: 1 }, "t must be at least 2"),
        (
            Family::BhhBipartite { size: 1 << 29, t: 2 },
            "size must be small enough for fewer than 2^31",
        ),
        (Family::BhhMst { size: 8, t: 2, max_weight: 1 }, "max weight must be between 2"),
        (
            Family::BfsLayers { size: 27, layers: 3, degree: Some(3) },
            "size must be above degree^layers",
        ),
        (Family::GirthDisjointness { girth: 5, degree: 6 }, "degree must be a prime power, not 6"),
        (Family::GirthDisjointness { girth: 4, degree: 5 }, "girth must be between 5"),
        (Family::GirthDisjointness { girth: 20, degree: 101 }, "degree must be small enough"),
        (
            Family::GirthDisjointness { girth: 5, degree: 8192 },
            "degree must be small enough that Alice",
        ),
        (Family::CriticalDiameter { k: 2, degree: 5 }, "k must be between 3"),
    ] {
        let error = Instance::builder(family).build().unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
    assert_eq!(MatrixVector::builder().vertices(1).build().unwrap_err().name, "vertices");
}

#[test]
fn extreme_parameters_are_refused_or_give_a_valid_stream() {
    let values = [0, 1, 2, 3, 4, 8, 41, 1 << 31, u32::MAX];
    let (mut built, mut refused) = (0, 0);
    for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
        for family in [
            Family::BhhMst { size: a, t: b, max_weight: a },
            Family::BhhBipartite { size: a, t: b },
            Family::BfsLayers { size: a, layers: b, degree: None },
            Family::BfsLayers { size: 41, layers: a, degree: Some(b) },
            Family::Balanced { property: Property::Connected, size: a },
            Family::CriticalDistance { k: a, degree: b },
            Family::GirthDisjointness { girth: a, degree: b },
            Family::P2Disjointness { size: a, connected: true },
            Family::P2Deterministic { size: a },
            Family::PkDirected { size: a, k: b },
            Family::PkUndirected { size: a, k: b },
            Family::DeterministicClosure { size: a },
        ] {
            if let Ok(instance) = Instance::builder(family).build() {
                let mut start = instance.updates().take(2000);
                assert!(
                    start.all(|e| e.u != e.v && e.u.max(e.v) < instance.vertex_count()),
                    "{family:?}"
                );
                built += 1;
            } else {
                refused += 1;
            }
        }
    }
    assert!(built > 100 && refused > 100, "{built}, {refused}");
}
