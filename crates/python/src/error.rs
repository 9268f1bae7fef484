//! The engine's errors as Python's.

use graphsketch_engine::{Error, ErrorKind};
use pyo3::exceptions::{PyBrokenPipeError, PyKeyboardInterrupt};
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(graphsketch._errors, InputError);
import_exception!(graphsketch._errors, InternalError);
import_exception!(graphsketch._errors, MemoryBudgetError);
import_exception!(graphsketch._errors, UndecidedError);
import_exception!(graphsketch._errors, UsageError);

pub(crate) fn raise(error: &Error) -> PyErr {
    let message = error.to_string();
    match (error.kind(), error.io()) {
        (_, Some(cause)) if cause.kind() == std::io::ErrorKind::InvalidData => {
            InputError::new_err(message)
        }
        // PyO3 picks the subclass of OSError by the kind.
        (_, Some(cause)) => std::io::Error::new(cause.kind(), message).into(),
        (ErrorKind::Usage, _) => UsageError::new_err(message),
        (ErrorKind::Undecided, _) => UndecidedError::new_err(message),
        (ErrorKind::Memory, _) => MemoryBudgetError::new_err(message),
        (ErrorKind::ClosedPipe, _) => PyBrokenPipeError::new_err(message),
        (ErrorKind::Cancelled, _) => PyKeyboardInterrupt::new_err(message),
        _ => InputError::new_err(message),
    }
}

pub(crate) fn usage(message: impl ToString) -> PyErr {
    UsageError::new_err(message.to_string())
}

/// A panic, as an exception that ordinary handlers catch.
pub(crate) fn bug(panic: &(dyn std::any::Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    InternalError::new_err(format!("a bug in graphsketch: {text}"))
}
