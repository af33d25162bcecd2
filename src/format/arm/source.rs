//! A file being read, and places in it to blame.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::Result;
use crate::format::Error;
use crate::format::text::{self, MIB, quote};

const MAX_BYTES: u64 = 16 * MIB;
const MAX_WARNINGS: usize = 20;

/// The text of a file, and the warnings that reading it has drawn.
pub struct Source {
    pub file: PathBuf,
    pub text: String,
    warnings: RefCell<Vec<Error>>,
}

impl Source {
    pub fn read(file: &Path) -> Result<Self> {
        Ok(Self::new(file, text::read(file, MAX_BYTES)?))
    }

    pub fn new(file: &Path, text: String) -> Self {
        Self {
            file: file.to_owned(),
            text,
            warnings: RefCell::default(),
        }
    }

    pub fn warnings(&self) -> Vec<Error> {
        self.warnings.take()
    }

    pub(super) fn at(&self, line: usize) -> Place<'_> {
        Place { source: self, line }
    }
}

/// A line of a file.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    source: &'a Source,
    line: usize,
}

impl Place<'_> {
    pub fn error(self, cause: impl Display) -> Error {
        Error::at(&self.source.file, self.line, cause)
    }

    pub fn fail<T>(self, cause: impl Display) -> Result<T> {
        Err(self.error(cause))
    }

    pub fn warn(self, cause: impl Display) {
        let mut warnings = self.source.warnings.borrow_mut();
        if warnings.len() < MAX_WARNINGS {
            warnings.push(self.error(cause));
        }
    }

    /// Warns of a key, tag or attribute that is not among the `known` words.
    pub fn expect(self, kind: &str, name: &str, known: &str) {
        if !is_among(name, known) {
            self.warn(format_args!(
                "the {kind} {} is unknown here and has no effect",
                quote(name)
            ));
        }
    }
}

/// Whether a name is one of some words, whatever its letter case.
pub fn is_among(name: &str, words: &str) -> bool {
    words.split(' ').any(|word| word.eq_ignore_ascii_case(name))
}
