//! Shapes and poses, as robots and scenes give them.

use std::env;
use std::path::{Path, PathBuf};

use nalgebra::{Quaternion, UnitQuaternion, Vector3};

use super::Result;
use super::source::Place;
use super::yaml::Node;
use crate::format::text::quote;
use crate::robot::{Pose, Shape};

/// The most shapes in a robot, and in a scene.
pub const MAX_SHAPES: usize = 10_000;
/// The longest length, in metres. Far beyond it, squares overflow.
const MAX_LENGTH: f64 = 1e6;

/// A shape, or the file that holds one.
#[derive(Debug, Clone, PartialEq)]
pub enum Geometry {
    Shape(Shape),
    MeshFile { path: PathBuf, scale: Vector3<f64> },
}

/// A geometry in the frame of its owner.
#[derive(Debug, Clone, PartialEq)]
pub struct Collision {
    pub geometry: Geometry,
    pub pose: Pose,
}

/// Passes the coordinates of a point, unless it is absurdly far away.
pub fn point<const N: usize>(place: Place<'_>, values: [f64; N]) -> Result<[f64; N]> {
    match values.iter().find(|value| value.abs() > MAX_LENGTH) {
        Some(value) => place.fail(format_args!(
            "{value:e} is over the limit of {MAX_LENGTH:e}"
        )),
        None => Ok(values),
    }
}

/// Passes the sizes of a shape, unless one is negative or absurd.
pub fn sizes<const N: usize>(place: Place<'_>, values: [f64; N]) -> Result<[f64; N]> {
    match values.iter().find(|&&value| value < 0.0) {
        Some(value) => place.fail(format_args!("a size is negative: {value}")),
        None => point(place, values),
    }
}

/// A position and a quaternion. As in MoveIt, a quaternion of zeros does not turn.
pub fn pose(place: Place<'_>, position: [f64; 3], xyzw: [f64; 4]) -> Result<Pose> {
    let turn =
        UnitQuaternion::try_new(Quaternion::from(point(place, xyzw)?), 1e-9).unwrap_or_default();
    Ok(Pose::from_parts(
        point(place, position)?.into(),
        turn.into(),
    ))
}

/// A ROS `Pose` or `Transform`.
pub fn pose_message(node: &Node<'_>) -> Result<Pose> {
    node.expect("position orientation translation rotation")?;
    let (position, turn) = (
        node.get("position translation")?,
        node.get("orientation rotation")?,
    );
    pose(
        node.place,
        if position.is_given() {
            position.numbers(["x", "y", "z"])?
        } else {
            [0.0; 3]
        },
        if turn.is_given() {
            turn.numbers(["x", "y", "z", "w"])?
        } else {
            [0.0; 4]
        },
    )
}

/// Finds the mesh that `file` calls `name`: a path, a `file://` or a `package://` address.
pub fn locate_mesh(place: Place<'_>, file: &Path, name: &str) -> Result<PathBuf> {
    let file = std::path::absolute(file).map_err(|cause| place.error(cause))?;
    let folder = file.parent().unwrap_or(&file);
    let address = name.replace('\\', "/");
    let (paths, hint) = match address.split_once("://") {
        None => (vec![folder.join(&address)], ""),
        Some((scheme, path)) if scheme.eq_ignore_ascii_case("file") => {
            (vec![folder.join(path)], "")
        }
        Some((scheme, path)) if scheme.eq_ignore_ascii_case("package") => (
            package_paths(
                &folder.canonicalize().unwrap_or_else(|_| folder.to_owned()),
                path,
            ),
            " in or above this file's folder; add its package to ROS_PACKAGE_PATH",
        ),
        Some(_) => {
            return place.fail(format_args!(
                "the mesh {} is not a local file, and nothing is downloaded",
                quote(name)
            ));
        }
    };
    paths
        .into_iter()
        .find(|path| path.is_file())
        .ok_or_else(|| {
            place.error(format_args!(
                "the mesh `{}` is not found{hint}",
                name.escape_debug()
            ))
        })
}

/// Where `package://NAME/REST` may be, most likely first.
fn package_paths(folder: &Path, path: &str) -> Vec<PathBuf> {
    let listed =
        |variable| env::split_paths(&env::var_os(variable).unwrap_or_default()).collect::<Vec<_>>();
    let (package, rest) = path.split_once('/').unwrap_or(("", path));
    let mut roots: Vec<_> = folder.ancestors().map(Path::to_owned).collect();
    for root in listed("ROS_PACKAGE_PATH") {
        // An entry is a folder of packages, or a package.
        roots.extend(
            root.parent()
                .filter(|_| root.ends_with(package))
                .map(Path::to_owned),
        );
        roots.push(root);
    }
    roots.extend(
        listed("AMENT_PREFIX_PATH")
            .iter()
            .map(|prefix| prefix.join("share")),
    );
    let named = roots
        .iter()
        .filter(|root| !root.as_os_str().is_empty())
        .map(|root| root.join(path));
    // A package that was downloaded often sits in a folder of another name.
    named
        .chain(folder.ancestors().take(3).map(|root| root.join(rest)))
        .collect()
}
