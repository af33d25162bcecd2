//! A scene's matrix of what may touch.

use super::Result;
use super::yaml::Node;
use crate::robot::Allowed;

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
}
