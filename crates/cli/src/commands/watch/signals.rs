//! Lets a watch save its checkpoint before a signal ends it.

use graphsketch::engine::{Engine, Error};

/// Runs `work` with an engine that SIGTERM and SIGINT cancel. Once it has saved, the process ends by
/// that signal, as whoever sent it expects. A second signal ends it at once.
#[cfg(unix)]
pub(super) fn cancelling(
    engine: Engine,
    work: impl FnOnce(Engine) -> Result<(), Error>,
) -> Result<(), Error> {
    use std::sync::OnceLock;

    use graphsketch::engine::{Cancel, ErrorKind, Event};
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    static FIRST: OnceLock<i32> = OnceLock::new();
    let end_if_cancelled = |error: &Error| {
        if let Some(&signal) = FIRST.get().filter(|_| error.kind() == ErrorKind::Cancelled) {
            emulate_default_handler(signal).ok();
        }
    };
    let (mut signals, cancel) = (Signals::new([SIGTERM, SIGINT])?, Cancel::default());
    let engine = engine.cancel_with(cancel.clone()).on_event(move |event| {
        if let Event::Stranded(error) = event {
            end_if_cancelled(error);
        }
        crate::console::show(event);
    });
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            match FIRST.set(signal) {
                Ok(()) => cancel.cancel(),
                Err(_) => _ = emulate_default_handler(signal),
            }
        }
    })?;
    work(engine).inspect_err(end_if_cancelled)
}

/// Elsewhere, only the timer and the end of the input save.
#[cfg(not(unix))]
pub(super) fn cancelling(
    engine: Engine,
    work: impl FnOnce(Engine) -> Result<(), Error>,
) -> Result<(), Error> {
    work(engine)
}
