//! Errors between Python and the library.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

thread_local! {
    /// The exception of a callback, on its way through the library.
    static RAISED: Cell<Option<PyErr>> = const { Cell::new(None) };
}

/// Runs Python code for the library, which sees an exception as a failed callback.
pub fn call<T>(code: impl FnOnce(Python<'_>) -> PyResult<T>) -> gls::Result<T> {
    let result = Python::try_attach(|py| code(py).map_err(|error| RAISED.set(Some(error))).ok());
    (result.flatten()).ok_or_else(|| gls::Error::Callback("Python is shutting down".to_owned()))
}

/// Runs the library for Python. A callback's exception comes out as itself, a refusal as a
/// `ValueError`, and a panic as a `RuntimeError`.
pub fn guard<T>(work: impl FnOnce() -> gls::Result<T>) -> PyResult<T> {
    guard_or_undo(work).map_err(|(error, _)| error)
}

/// As [`guard`], and also tells whether there was a panic, which may leave work half done.
pub fn guard_or_undo<T>(work: impl FnOnce() -> gls::Result<T>) -> Result<T, (PyErr, bool)> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(gls::Error::Callback(message))) => {
            let raised = RAISED.take();
            Err((
                raised.unwrap_or_else(|| PyValueError::new_err(message)),
                false,
            ))
        }
        Ok(Err(error)) => Err((PyValueError::new_err(error.to_string()), false)),
        Err(panic) => {
            let cause = (panic.downcast_ref::<String>().map(String::as_str))
                .or_else(|| panic.downcast_ref::<&str>().copied());
            let message = format!("a bug in gls: {}", cause.unwrap_or("a panic"));
            Err((PyRuntimeError::new_err(message), true))
        }
    }
}

pub fn invalid(message: impl ToString) -> gls::Error {
    gls::Error::Invalid(message.to_string())
}

pub fn unwritten(error: gls::format::Error) -> PyErr {
    PyOSError::new_err(error.to_string())
}

pub fn busy(what: &str) -> PyErr {
    PyRuntimeError::new_err(format!(
        "the {what} is running, and serves one call at a time; give each thread its own"
    ))
}

/// Returns [`invalid`] with a formatted message unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::invalid(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;
