//! A file being read, and places in it to blame.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::Result;
use super::package::Packages;
use crate::format::Error;
use crate::format::kind::{self, Kind};
use crate::format::text::{self, MIB, quote};

pub const MAX_BYTES: u64 = 16 * MIB;
const MAX_WARNINGS: usize = 50;

/// What files may need that they do not say themselves.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// ROS packages, or folders with packages in them, for `package://` and `$(find)`.
    pub package_paths: Vec<PathBuf>,
    /// The names and values of a xacro file's arguments.
    pub xacro_arguments: Vec<(String, String)>,
    /// The radius of the ball around each point of a cloud. A cloud is refused without one.
    pub point_radius: Option<f64>,
}

/// The text of a file, and the warnings that reading it has drawn.
pub struct Source {
    pub file: PathBuf,
    pub text: String,
    pub(super) options: Options,
    pub(super) packages: Packages,
    /// Whether the text is what xacro made of the file.
    pub(super) is_expanded: bool,
    /// The shapes that it has named so far, and their triangles, points and cells.
    pub(super) held: Cell<[usize; 2]>,
    warnings: RefCell<(Vec<Error>, HashSet<String>)>,
}

impl Source {
    pub fn read(file: &Path) -> Result<Self> {
        Ok(Self::new(file, text::read(file, MAX_BYTES)?))
    }

    pub fn new(file: &Path, text: String) -> Self {
        Self {
            file: file.to_owned(),
            text,
            options: Options::default(),
            packages: Packages::new(file, &[]),
            is_expanded: false,
            held: Cell::default(),
            warnings: RefCell::default(),
        }
    }

    pub fn with(self, options: &Options) -> Self {
        Self {
            options: options.clone(),
            packages: Packages::new(&self.file, &options.package_paths),
            ..self
        }
    }

    pub fn warnings(&self) -> Vec<Error> {
        self.warnings.take().0
    }

    /// Parses the text as one kind of file. If that fails because it is another, says only that.
    pub fn parse_as<T>(&self, kind: Kind, parse: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        parse(self).map_err(|error| {
            let mistaken = kind::mistaken(&self.file, self.text.as_bytes(), kind);
            (mistaken.inspect(|_| drop(self.warnings()))).unwrap_or(error)
        })
    }

    pub(super) fn at(&self, line: usize) -> Place<'_> {
        Place {
            source: self,
            line: Some(line),
        }
    }

    /// The file as a whole.
    pub fn place(&self) -> Place<'_> {
        Place {
            source: self,
            line: None,
        }
    }
}

/// A line of a file.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub(super) source: &'a Source,
    line: Option<usize>,
}

impl Place<'_> {
    pub fn error(self, cause: impl Display) -> Error {
        let file = &self.source.file;
        match self.line {
            Some(line) if self.source.is_expanded => {
                Error::new(file, format_args!("line {line} of xacro's output: {cause}"))
            }
            Some(line) => Error::at(file, line, cause),
            None => Error::new(file, cause),
        }
    }

    pub fn fail<T>(self, cause: impl Display) -> Result<T> {
        Err(self.error(cause))
    }

    /// Warns, unless the same has been said of another place.
    pub fn warn(self, cause: impl Display) {
        let (warnings, causes) = &mut *self.source.warnings.borrow_mut();
        if warnings.len() <= MAX_WARNINGS && causes.insert(cause.to_string()) {
            warnings.push(match warnings.len() {
                MAX_WARNINGS => self.error("there are more warnings from here on"),
                _ => self.error(cause),
            });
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

    /// The error for a link, joint or group that is not there.
    pub fn unknown(self, kind: &str, name: &str) -> Error {
        self.error(format_args!("the robot has no {kind} {}", quote(name)))
    }

    /// One file often serves several variants of a robot, so a name that this one lacks only warns.
    pub fn or_warn<T>(self, kind: &str, name: &str, found: Option<T>) -> Option<T> {
        if found.is_none() {
            self.warn(format_args!("the robot has no {kind} {}", quote(name)));
        }
        found
    }
}

/// Whether a name is one of some words, whatever its letter case.
pub fn is_among(name: &str, words: &str) -> bool {
    words.split(' ').any(|word| word.eq_ignore_ascii_case(name))
}
