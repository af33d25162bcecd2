//! Which links and objects may touch.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// Which links and objects may touch, by name. A clone shares the entries until one changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Allowed {
    pairs: Arc<HashMap<String, HashMap<String, bool>>>,
    by_default: Arc<HashSet<String>>,
}

impl Allowed {
    /// Allows or forbids a pair, whatever the defaults of the two.
    pub fn set(&mut self, one: &str, other: &str, allowed: bool) {
        let row = Arc::make_mut(&mut self.pairs).entry(one.min(other).to_owned());
        row.or_default().insert(one.max(other).to_owned(), allowed);
    }

    /// Lets something touch everything with which it is not [set](Self::set) as a pair.
    pub fn allow_by_default(&mut self, name: &str) {
        Arc::make_mut(&mut self.by_default).insert(name.to_owned());
    }

    /// Each pair that was [set](Self::set), with its verdict.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str, bool)> {
        (self.pairs.iter()).flat_map(|(one, row)| {
            row.iter()
                .map(move |(other, &allowed)| (&**one, &**other, allowed))
        })
    }

    /// What is [allowed by default](Self::allow_by_default).
    pub fn defaults(&self) -> impl Iterator<Item = &str> {
        self.by_default.iter().map(String::as_str)
    }

    /// Whether two things may touch.
    #[must_use]
    pub fn contains(&self, one: &str, other: &str) -> bool {
        let row = self.pairs.get(one.min(other));
        (row.and_then(|row| row.get(one.max(other))).copied())
            .unwrap_or_else(|| self.by_default.contains(one) || self.by_default.contains(other))
    }
}
