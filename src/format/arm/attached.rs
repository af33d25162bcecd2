//! MoveIt's `AttachedCollisionObject`: picking an object up, and letting go of it.

use super::Result;
use super::description::Description;
use super::object::{Object, Operation};
use super::state::{Attached, RobotState};
use super::world::World;
use super::yaml::Node;
use crate::format::text::quote;

/// Applies those of a `RobotState` message, whose joints the `state` already has.
pub fn read(
    message: &Node<'_>,
    world: &World,
    robot: &Description,
    state: &mut RobotState,
) -> Result<()> {
    for node in message.get("attached_collision_objects")?.items()? {
        let object = node
            .expect("link_name object touch_links detach_posture weight")?
            .need("object")?;
        let (operation, name) = (Operation::of(&object)?, object.need("id")?);
        let held = (state.attached.iter()).position(|it| name.text() == Ok(&it.object.name));
        if operation == Operation::Add {
            let attached = attach(node, &object, world, robot, state)?;
            state.attached.push(attached);
        } else if held.is_none() {
            (name.place).warn(format_args!(
                "there is no attached object {} to remove",
                quote(name.text()?)
            ));
        }
        held.map(|at| state.attached.remove(at));
    }
    Ok(())
}

fn attach(
    node: &Node<'_>,
    message: &Node<'_>,
    world: &World,
    robot: &Description,
    state: &RobotState,
) -> Result<Attached> {
    let link_name = node.need("link_name")?;
    let link = robot.robot().link(link_name.text()?);
    let link = link.ok_or(link_name.place.unknown("link", link_name.text()?))?;
    let poses = robot.robot().link_poses(&state.posture);
    let to_link = poses.map_err(|cause| node.place.error(cause))?[link].inverse();
    let mut object = Object::parse(message, |id| world.frame(id, robot, state))?;
    let (name, lying) = (
        quote(&object.name),
        world.objects.iter().find(|it| it.name == object.name),
    );
    match (object.shapes.is_empty(), lying) {
        // A bare name picks up the world's object where it lies.
        (true, Some(lying)) => object = lying.clone(),
        (true, None) => {
            return (message.place).fail(format_args!(
                "the attached object {name} has no shape, and the world has no object of that name"
            ));
        }
        (false, Some(_)) => (message.place).warn(format_args!(
            "the attached object {name} takes the place of the world's"
        )),
        (false, None) if super::geometry::frame_id(message)?.is_empty() => {
            (message.place).warn(format_args!("the attached object {name} has no `frame_id`, so its pose is in the world, as in MoveIt"));
        }
        (false, None) => {}
    }
    object.pose = to_link * object.pose;
    let mut touch_links = Vec::new();
    for entry in node.get("touch_links")?.items()? {
        let name = entry.text()?;
        let known = entry.place.or_warn("link", name, robot.robot().link(name));
        touch_links.extend(known.map(|_| name.to_owned()));
    }
    Ok(Attached {
        object,
        link,
        touch_links,
    })
}
