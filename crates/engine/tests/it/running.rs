//! Plans, events, cancellation, threads and typed errors.

use std::io::{self, Read};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use graphsketch_engine::formats::Input;
use graphsketch_engine::model::ByteSize;
use graphsketch_engine::{
    Answer, Cancel, Components, Engine, ErrorKind, Event, Method, Purpose, Sketch, Source, Storage,
    Strategy,
};

use crate::streams::{file, pipe};

#[test]
fn a_plan_is_data_that_prints() {
    let plan = |engine: Engine, text| engine.plan(&file(text), Purpose::Components).unwrap();
    assert_eq!(plan(Engine::default(), "1 2\n").strategy, Strategy::InsertOnly);
    let capped = plan(Engine::default().method(Method::Hybrid).memory(ByteSize::mib(64)), "1 2\n");
    assert_eq!((capped.strategy, capped.storage), (Strategy::Sketch, Storage::Disk));
    assert!(capped.to_string().starts_with("a linear sketch on disk"), "{capped}");
}

#[test]
fn errors_have_kinds() {
    let engine = Engine::default();
    let missing = engine.components(&Source::path("no/such/file")).unwrap_err();
    assert_eq!(
        (missing.kind(), missing.io().map(io::Error::kind)),
        (ErrorKind::Io, Some(io::ErrorKind::NotFound))
    );
    assert_eq!(engine.components(&pipe("+ 1 2\n- 2 3\n")).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(engine.skeleton(&pipe("1 2\n")).unwrap_err().kind(), ErrorKind::Usage);
    let once = pipe("1 2\n");
    let found = engine.components(&once).unwrap();
    assert_eq!(found.connected(1, 3).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(engine.components(&once).unwrap_err().kind(), ErrorKind::Usage);
}

/// The same line without end.
struct Endless;

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (lines, _) = buffer.as_chunks_mut::<4>();
        lines.fill(*b"1 2\n");
        Ok(4 * lines.len())
    }
}

#[test]
fn progress_can_cancel_a_stream_without_end_on_the_engines_own_threads() {
    let (cancel, batches, pools) =
        (Cancel::default(), AtomicUsize::new(0), Arc::new(Mutex::new(Vec::new())));
    let (flag, seen) = (cancel.clone(), pools.clone());
    let engine = Engine::default().threads(3).cancel_with(cancel.clone()).on_event(move |event| {
        if matches!(event, Event::Reading { pass: 1, .. })
            && batches.fetch_add(1, Ordering::Relaxed) == 2
        {
            seen.lock()
                .unwrap()
                .push((rayon::current_thread_index().is_some(), rayon::current_num_threads()));
            flag.cancel();
        }
    });
    let error = engine.components(&Source::input(Input::reader("endless", Endless))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert_eq!(*pools.lock().unwrap(), [(true, 3)]);
    cancel.reset();
    assert_eq!(engine.components(&pipe("1 2\n")).unwrap().components, 1);
}

#[test]
fn an_answer_serialises_as_the_command_prints_it() {
    let found = Engine::default().components(&file("a b\nc d\n")).unwrap();
    let json = serde_json::to_value(&found).unwrap();
    assert_eq!(
        (&json["largest"], &json["guarantee"], &json["stats"]["passes"]),
        (&2.into(), &"exact".into(), &1.into())
    );
    assert_eq!(serde_json::from_value::<Components>(json).unwrap().components, 2);
    assert_eq!(
        serde_json::to_string(found.table()).unwrap(),
        r#"[["a",0],["b",0],["c",1],["d",1]]"#
    );
}

#[test]
fn the_three_types_and_sketches_cross_threads() {
    fn shared<T: Send + Sync>() {}
    let _ = [shared::<Source>, shared::<Engine>, shared::<Answer<Components>>, shared::<Sketch>];
    let found = std::thread::spawn(|| Engine::default().components(&pipe("a b\n"))).join().unwrap();
    assert!(found.unwrap().connected("a", "b").unwrap());
}
