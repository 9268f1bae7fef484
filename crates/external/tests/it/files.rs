//! Real scratch files, and settings that cannot work.

use graphsketch_external::{Disk, Error, Purpose};
use graphsketch_model::{ByteSize, Feed};
use graphsketch_sketches::Connectivity;

use crate::devices::{assert_spilled, disk, sized};
use crate::streams::plain;

#[test]
fn the_scratch_file_has_no_name_and_is_private() {
    for direct in [false, true] {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let disk = sized(1200, 4096).scratch(folder.path()).io_threads(2).direct_io(direct).build();
        let disk = disk.unwrap();
        let mut graph = Connectivity::builder().build_on(disk.clone()).unwrap();
        graph.feed(&plain(5000, 50_000, 1)).unwrap();
        assert_eq!(graph.components().unwrap().count(), 3);
        assert_spilled(&disk);
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);

        #[cfg(target_os = "linux")]
        {
            use std::os::unix::fs::MetadataExt;
            let modes = || -> Vec<_> {
                let open =
                    std::fs::read_dir("/proc/self/fd").unwrap().flatten().map(|it| it.path());
                let ours = open.filter(|fd| fd.read_link().is_ok_and(|to| to.starts_with(&folder)));
                ours.map(|fd| fd.metadata().unwrap().mode() & 0o777).collect()
            };
            assert_eq!(modes(), [0o600]);
            drop((graph, disk));
            assert_eq!(modes(), []);
        }
    }
}

#[test]
fn a_folder_that_cannot_be_written_is_named_at_once() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for path in [file.path().to_owned(), file.path().with_extension("missing")] {
        let error = Disk::builder().scratch(&path).build().unwrap_err().to_string();
        assert!(error.starts_with(&format!("cannot make a scratch file in {}", path.display())));
    }
}

#[test]
fn a_budget_too_small_to_work_names_one_that_does() {
    let Err(Error::Memory { needed, .. }) = sized(1, 512).build() else { panic!("it was built") };
    let disk = sized(needed.bytes() >> 10, 512).build().unwrap();
    assert!(matches!(disk.reserve(ByteSize::new(2048)), Err(Error::Memory { .. })));
    assert!(matches!(sized(64, 8).build(), Err(Error::Parameter(_))));
    assert!(matches!(sized(640, 512).direct_io(true).build(), Err(Error::Parameter(_))));
}

#[test]
fn a_query_that_cannot_fit_names_a_budget_in_which_it_does() {
    let updates = plain(3000, 6000, 1);
    let count = |kibibytes, on_disk| {
        let disk = disk(kibibytes, 128);
        let mut graph = Connectivity::builder().build_on(disk.clone())?;
        graph.feed(&updates)?;
        match on_disk {
            true => disk.components(&mut graph).map(|found| found.count()),
            false => graph.components().map(|found| found.count()),
        }
    };
    for on_disk in [false, true] {
        let error = count(24, on_disk).unwrap_err();
        let Some(Error::Memory { purpose: Purpose::Query, needed, .. }) = Error::within(&error)
        else {
            panic!("{error}");
        };
        assert_eq!(count(needed.bytes() >> 10, on_disk).unwrap(), 3);
    }
}

#[test]
fn a_disk_serves_one_sketch_at_a_time() {
    let disk = disk(64, 256);
    let first = Connectivity::builder().build_on(disk.clone()).unwrap();
    let error = Connectivity::builder().build_on(disk.clone()).unwrap_err();
    assert!(matches!(Error::within(&error), Some(Error::Busy)));
    drop(first);
    Connectivity::builder().build_on(disk).unwrap();
}
