//! The syntax of a `.cfg` file: `key = value` lines under `[section]` headings.

use std::fmt::Display;
use std::path::Path;

use crate::format::Error;
use crate::format::text::{self, quote};

/// One `key = value` line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    pub line: usize,
    /// In lower case.
    pub key: String,
    pub value: String,
}

impl Entry {
    /// The value as a number is read: up to a `;` comment, which OMPL.app passes over as junk.
    pub fn word(&self) -> &str {
        self.value.split(';').next().unwrap_or_default().trim()
    }

    /// The entry without `prefix`, if its key has that.
    pub(super) fn under(&self, prefix: &str) -> Option<Self> {
        Some(Self {
            key: self.key.strip_prefix(prefix)?.to_owned(),
            ..self.clone()
        })
    }
}

/// The entries that nothing has claimed yet, each key led by its section.
pub(super) struct Entries<'a> {
    file: &'a Path,
    rest: Vec<Entry>,
    warnings: Vec<Error>,
}

impl<'a> Entries<'a> {
    pub fn parse(file: &'a Path, text: &str) -> Result<Self, Error> {
        const MAX_ENTRIES: usize = 10_000;
        const MAX_NAME: usize = 200;
        let (mut section, mut rest) = (String::new(), Vec::new());
        for (line, content) in text::uncommented(text).filter(|line| !line.1.starts_with(';')) {
            let refuse = |cause: String| Err(Error::at(file, line, cause));
            let heading = content.strip_prefix('[').and_then(|c| c.strip_suffix(']'));
            if let Some(name) = heading.filter(|name| name.len() <= MAX_NAME) {
                section = name.trim().to_lowercase() + ".";
            } else if rest.len() == MAX_ENTRIES {
                return refuse(format!("past the limit of {MAX_ENTRIES} settings"));
            } else if let Some((key, value)) = content.split_once('=') {
                let key = section.clone() + &key.trim().to_lowercase();
                let value = unquoted(value.trim()).to_owned();
                rest.push(Entry { line, key, value });
            } else {
                let content = quote(content);
                return refuse(format!("{content} is not `key = value` or `[section]`"));
            }
        }
        let warnings = Vec::new();
        Ok(Self {
            file,
            rest,
            warnings,
        })
    }

    pub fn has(&self, key: &str) -> bool {
        self.rest.iter().any(|entry| entry.key == key)
    }

    /// Claims all the entries whose key is `wanted`, in the order of the file.
    pub fn take_all(&mut self, wanted: impl Fn(&str) -> bool) -> Vec<Entry> {
        let taken = self.rest.extract_if(.., |entry| wanted(&entry.key));
        taken.collect()
    }

    /// Claims a key that may stand only once.
    pub fn take(&mut self, key: &str) -> Result<Option<Entry>, Error> {
        let mut found = self.take_all(|other| other == key).into_iter();
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                let cause = format!("{} is already set on line {}", quote(key), first.line);
                Err(self.error(&second, cause))
            }
            (first, _) => Ok(first),
        }
    }

    /// Claims a key that must stand exactly once.
    pub fn need(&mut self, key: &str) -> Result<Entry, Error> {
        if let Some(entry) = self.take(key)? {
            return Ok(entry);
        }
        let (section, name) = key.split_once('.').unwrap_or_default();
        let cause = format!("[{section}] has no `{name}`");
        let misspelt = self.rest.iter().find(|entry| {
            strsim::damerau_levenshtein(key, &entry.key) == 1 && !is_sibling(key, &entry.key)
        });
        Err(match misspelt {
            Some(entry) => self.error(entry, format!("{cause}; is this line meant to be it?")),
            None => Error::new(self.file, cause),
        })
    }

    /// Claims a key that may stand only once, and parses its value.
    pub fn read<T>(
        &mut self,
        key: &str,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<Option<T>, Error> {
        let entry = self.take(key)?;
        entry.map(|entry| self.value(&entry, parse)).transpose()
    }

    pub fn value<T>(
        &self,
        entry: &Entry,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<T, Error> {
        parse(entry.word()).map_err(|cause| self.error(entry, cause))
    }

    /// The first of `choices` whose name begins the value. If there is none, that is a warning.
    pub fn choose<T: Copy>(&mut self, entry: &Entry, choices: &[(&str, T)]) -> Option<T> {
        let value = entry.value.to_lowercase();
        let chosen = choices.iter().find(|(name, _)| value.starts_with(name));
        if chosen.is_none() && !value.is_empty() {
            let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
            let (value, names) = (quote(&entry.value), names.join(", "));
            self.warn(entry, format!("{value} is not one of {names}"));
        }
        chosen.map(|choice| choice.1)
    }

    pub fn error(&self, entry: &Entry, cause: impl Display) -> Error {
        Error::at(self.file, entry.line, cause)
    }

    pub fn warn(&mut self, entry: &Entry, cause: impl Display) {
        let warning = self.error(entry, format_args!("{cause}, and is ignored"));
        self.warnings.push(warning);
    }

    pub fn warn_unknown(&mut self, entry: &Entry) {
        let key = quote(entry.key.strip_prefix("problem.").unwrap_or(&entry.key));
        self.warn(entry, format_args!("{key} is no setting of this problem"));
    }

    /// All the warnings, with one for each entry that nothing claimed.
    pub fn finish(mut self) -> Vec<Error> {
        for entry in std::mem::take(&mut self.rest) {
            self.warn_unknown(&entry);
        }
        self.warnings.sort_by_key(Error::line);
        self.warnings
    }
}

fn unquoted(value: &str) -> &str {
    let inner = |mark| value.strip_prefix(mark)?.strip_suffix(mark);
    inner('"').or_else(|| inner('\'')).unwrap_or(value)
}

/// Whether two keys name different axes of one thing.
fn is_sibling(key: &str, other: &str) -> bool {
    let axes = ['x', 'y', 'z'];
    key.strip_suffix(axes)
        .is_some_and(|stem| other.strip_suffix(axes) == Some(stem))
}
