//! Which links and objects may touch.

use std::collections::{HashMap, HashSet};

use super::Result;
use super::yaml::Node;

/// The exceptions to collision checking, by name.
#[derive(Debug, Default, Clone, PartialEq)]
pub struct Allowed {
    pairs: HashMap<String, HashMap<String, bool>>,
    /// Those that may touch anything for which `pairs` has no entry.
    by_default: HashSet<String>,
}

impl Allowed {
    /// A ROS `AllowedCollisionMatrix`.
    pub(super) fn from_matrix(matrix: &Node<'_>) -> Result<Self> {
        matrix.expect("entry_names entry_values default_entry_names default_entry_values")?;
        let mut allowed = Self::default();
        let rows = matrix.pairs("entry_names", "entry_values")?;
        for (index, (name, row)) in rows.iter().enumerate() {
            let row = if row.is_list() {
                row.clone()
            } else {
                row.expect("enabled")?.get("enabled")?
            };
            if row.items()?.len() != rows.len() {
                return row.place.fail(format_args!(
                    "this row of `entry_values` should have {} entries",
                    rows.len()
                ));
            }
            for ((other, _), value) in rows.iter().zip(row.items()?).skip(index) {
                allowed.set(name.text()?, other.text()?, value.flag()?);
            }
        }
        for (name, value) in matrix.pairs("default_entry_names", "default_entry_values")? {
            if value.flag()? {
                allowed.allow_by_default(name.text()?);
            }
        }
        Ok(allowed)
    }

    pub(super) fn set(&mut self, one: &str, other: &str, allowed: bool) {
        let row = self.pairs.entry(one.min(other).to_owned()).or_default();
        row.insert(one.max(other).to_owned(), allowed);
    }

    pub(super) fn allow_by_default(&mut self, name: &str) {
        self.by_default.insert(name.to_owned());
    }

    pub fn contains(&self, one: &str, other: &str) -> bool {
        let entry = self
            .pairs
            .get(one.min(other))
            .and_then(|row| row.get(one.max(other)));
        entry
            .copied()
            .unwrap_or_else(|| self.by_default.contains(one) || self.by_default.contains(other))
    }
}
