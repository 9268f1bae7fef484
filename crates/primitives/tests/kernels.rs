//! Each kernel against a plain reference. One that this CPU lacks is reported as ignored, which
//! the standard harness cannot decide while it runs.

use graphsketch_primitives::Hasher;
use graphsketch_primitives::cells::{Cell, Kernel, Layout, Scheme};
use libtest_mimic::{Arguments, Trial};

fn main() {
    let mut trials = Vec::new();
    for name in ["Portable", "Avx2", "Avx512"] {
        let kernel = Kernel::available().into_iter().find(|kernel| kernel.to_string() == name);
        for (what, test) in [("adds", adds_as_the_scheme as fn(_)), ("sorts", sorts_as_std)] {
            let run = move || kernel.map(test).ok_or("this CPU lacks the instructions".into());
            let trial = Trial::test(format!("{}_{what}", name.to_lowercase()), run);
            trials.push(trial.with_ignored_flag(kernel.is_none()));
        }
    }
    let offered = trials.iter().filter(|trial| !trial.has_ignored_flag()).count();
    assert_eq!(offered, 2 * Kernel::available().len(), "a kernel has no test");
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

/// Every batch length up to three blocks of the widest kernel.
fn adds_as_the_scheme(kernel: Kernel) {
    let layouts =
        [Layout::support(1, 1e-11), Layout::support(1, 1e-15), Layout::subsampled(9, 0.1)];
    for (layout, length) in layouts.iter().flat_map(|&it| (0..=193).map(move |length| (it, length)))
    {
        let (scheme, hasher, vertex, depth) =
            (Scheme::new(layout, length), Hasher::new(length), 500, 3);
        let entries: Vec<_> = (0..length).map(|index| hasher.below(index, 2000) as u32).collect();
        let (mut cells, mut deep) = (vec![Cell::ZERO; layout.cells(depth)], Vec::new());
        for &entry in &entries {
            let other = entry >> 1;
            let unit = scheme.encode(&[other.min(vertex), other.max(vertex)]);
            let sign = if entry & 1 == 1 { -1 } else { 1 } * if other < vertex { -1 } else { 1 };
            if scheme.tier(&unit) < depth {
                scheme.add(&mut cells, unit, sign);
            } else {
                deep.push(entry);
            }
        }
        let mut found = (Vec::new(), Vec::new());
        kernel.add_pairs(&scheme, &mut found.0, depth, vertex, &entries, &mut found.1);
        assert_eq!(found, (cells, deep), "{length} entries, {layout:?}");
    }
}

/// Every length, with many equal words, few and none, at both ends of the range and its middle.
fn sorts_as_std(kernel: Kernel) {
    let ranges = [(0, 3), (0, 5000), (0, 1 << 32), (u32::MAX - 99, 100), ((1 << 31) - 50, 100)];
    for (len, (least, range)) in (0..=256).flat_map(|len| ranges.map(|range| (len, range))) {
        let word = |index| least + Hasher::new(len as u64).below(index, range) as u32;
        let mut words: Vec<_> = (0..256).map(word).collect();
        let mut expected = words[..len].to_vec();
        expected.sort_unstable();
        let distinct = kernel.sort_short(&mut words, len);
        assert_eq!(words[..len], expected);
        if expected.last() != Some(&u32::MAX) || distinct {
            assert_eq!(distinct, expected.is_sorted_by(|a, b| a < b), "{expected:?}");
        }
    }
}
