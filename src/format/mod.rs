//! The files that gls reads and writes.

#[cfg(feature = "load")]
#[cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the program reads requests")
)]
pub(crate) mod arm;
pub(crate) mod atomic;
#[cfg(feature = "cli")]
pub(crate) mod cfg;
#[cfg(feature = "load")]
mod cloud;
#[cfg(all(feature = "cli", any(fuzzing, test)))]
#[doc(hidden)]
pub mod fuzz;
pub mod graphml;
#[cfg(feature = "load")]
mod header;
#[cfg(feature = "cli")]
pub(crate) mod image;
#[cfg(feature = "load")]
pub(crate) mod kind;
#[cfg(feature = "cli")]
pub(crate) mod map;
#[cfg(feature = "load")]
pub(crate) mod mesh;
#[cfg(feature = "cli")]
pub(crate) mod option;
#[cfg(feature = "cli")]
pub(crate) mod path;
#[cfg(feature = "cli")]
pub(crate) mod recorded;
#[cfg(feature = "load")]
mod scalar;
#[cfg(feature = "load")]
pub(crate) mod shape;
pub(crate) mod text;
pub mod trajectory;
pub(crate) mod xml;

use std::fmt;
use std::path::{Path, PathBuf};

/// The most vertices that a file may hold.
const MAX_VERTICES: usize = 10_000_000;
/// The most edges that a file may hold.
pub(crate) const MAX_EDGES: usize = 100_000_000;

/// Whether `bytes` more could be allocated now. Readers ask before they grow, so that a cap on
/// memory gives an error and no abort.
fn has_room(bytes: usize) -> bool {
    std::hint::black_box(&mut Vec::<u8>::new())
        .try_reserve_exact(bytes)
        .is_ok()
}

/// The name of `file` without its folder and extension.
#[cfg(feature = "load")]
pub(crate) fn stem(file: &Path) -> String {
    file.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

/// The extension of `file`, in lower case.
#[cfg(feature = "load")]
pub(crate) fn extension(file: &Path) -> String {
    file.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// A file that could not be read or written: which one, where in it, and why.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    file: PathBuf,
    line: Option<usize>,
    cause: String,
}

impl Error {
    /// A fault of the file as a whole.
    pub(crate) fn new(file: &Path, cause: impl fmt::Display) -> Self {
        Self {
            file: file.to_owned(),
            line: None,
            cause: cause.to_string(),
        }
    }

    /// A fault on one line. The first line is 1.
    pub(crate) fn at(file: &Path, line: usize, cause: impl fmt::Display) -> Self {
        Self {
            line: Some(line),
            ..Self::new(file, cause)
        }
    }

    /// The file at fault.
    #[must_use]
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// What is wrong, without the file and the line.
    #[must_use]
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The line at fault, counted from 1, if the fault has one.
    #[must_use]
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl From<Error> for crate::Error {
    fn from(error: Error) -> Self {
        Self::Invalid(error.to_string())
    }
}
