//! Errors and panics at the boundary.

use std::any::Any;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use cxx::CxxString;

use crate::{Error, Result};

/// The result of a call of C++. The exception itself waits there, to be thrown again.
#[inline]
pub fn called<T>(result: Result<T, cxx::Exception>) -> Result<T> {
    #[cold]
    fn failure(exception: &cxx::Exception) -> Error {
        Error::Callback(exception.what().to_owned())
    }
    result.map_err(|exception| failure(&exception))
}

/// Runs `work`, and turns a panic into its message: cxx would abort the process.
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| describe(panic.as_ref()))
}

/// As [`contain`], with the panic as one more error.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    contain(work).map_err(Error::Invalid)?
}

fn describe(panic: &dyn Any) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
    format!("a bug in gls: {}", text.unwrap_or("a panic"))
}

/// A file name, which need not be UTF-8.
pub fn path(name: &CxxString) -> &Path {
    Path::new(OsStr::from_bytes(name.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_with_its_message() {
        let error = guarded::<()>(|| panic!("index {}", "7".repeat(2))).unwrap_err();
        assert_eq!(error.to_string(), "a bug in gls: index 77");
        assert_eq!(
            contain::<()>(|| panic!("plain")).unwrap_err(),
            "a bug in gls: plain"
        );
    }
}
