//! A scene's matrix of what may touch.

use std::collections::{BTreeSet, HashSet};

use super::Result;
use super::description::Description;
use super::yaml::Node;
use crate::format::text::quote_all;
use crate::robot::Allowed;

const MAX_DEFAULTS: usize = 1000;

/// A ROS `AllowedCollisionMatrix`. As in MoveIt, one with entries takes the place of the SRDF's
/// pairs. With no SRDF it is laid over the pairs that were found by themselves.
pub fn read(matrix: &Node<'_>, robot: &Description) -> Result<Allowed> {
    matrix.expect("entry_names entry_values default_entry_names default_entry_values")?;
    let (mut allowed, rows) = (
        Allowed::default(),
        matrix.pairs("entry_names", "entry_values")?,
    );
    let replaces = robot.has_srdf && !rows.is_empty();
    if !replaces {
        robot.allow(&mut allowed);
    }
    read_defaults(matrix, &mut allowed)?;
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
        for (column, ((other, _), value)) in rows.iter().zip(row.items()?).enumerate() {
            let (name, other, verdict) = (name.text()?, other.text()?, value.flag()?);
            if column > index {
                allowed.set(name, other, verdict);
            } else if column < index && allowed.contains(name, other) != verdict {
                (value.place).warn(
                    "the matrix is not symmetric; as in MoveIt, what is above its diagonal counts",
                );
            }
        }
    }
    if replaces {
        let named: Result<_> = rows.iter().map(|(name, _)| name.text()).collect();
        keep_unnamed(matrix, robot, &named?, &mut allowed);
    }
    Ok(allowed)
}

/// A matrix may be for a variant of the robot, and lack a link that cannot help touching others.
/// Such a link keeps those pairs of the SRDF, or no state would be free.
fn keep_unnamed(
    matrix: &Node<'_>,
    robot: &Description,
    listed: &HashSet<&str>,
    allowed: &mut Allowed,
) {
    let mut kept = BTreeSet::new();
    for pair in (robot.srdf.pairs.iter()).filter(|pair| pair.may_touch && !pair.never_meet) {
        let links = pair.links.map(|link| &robot.robot().links()[link]);
        let names @ [one, other] = links.map(|link| link.name.as_str());
        if links.iter().all(|link| !link.shapes.is_empty()) && !allowed.contains(one, other) {
            for name in names.into_iter().filter(|name| !listed.contains(name)) {
                allowed.set(one, other, true);
                kept.insert(name);
            }
        }
    }
    if !kept.is_empty() {
        matrix.place.warn(format_args!(
            "the matrix does not name {}, so the SRDF still says what touches there; MoveIt would allow nothing",
            quote_all(kept)
        ));
    }
}

/// Where two defaults disagree, the pair may not touch.
fn read_defaults(matrix: &Node<'_>, allowed: &mut Allowed) -> Result<()> {
    let defaults = matrix.pairs("default_entry_names", "default_entry_values")?;
    if defaults.len() > MAX_DEFAULTS {
        return (matrix.place).fail(format_args!(
            "there are more than {MAX_DEFAULTS} default entries"
        ));
    }
    for (name, value) in &defaults {
        if value.flag()? {
            allowed.allow_by_default(name.text()?);
            for (other, _) in defaults.iter().filter(|(_, it)| it.flag() == Ok(false)) {
                allowed.set(name.text()?, other.text()?, false);
            }
        }
    }
    Ok(())
}
