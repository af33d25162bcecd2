//! Lengths and poses, as robots and scenes give them.

use nalgebra::{Quaternion, UnitQuaternion};

use super::Result;
use super::source::Place;
use super::yaml::Node;
use crate::robot::Pose;

/// The longest length, in metres. Far beyond it, squares overflow.
const MAX_LENGTH: f64 = 1e6;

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

/// The frame that a message's header names.
pub fn frame_id(message: &Node<'_>) -> Result<String> {
    let header = message.get("header")?;
    let frame = header.expect("frame_id stamp seq")?.get("frame_id")?;
    Ok(frame.text()?.trim_start_matches('/').to_owned())
}
