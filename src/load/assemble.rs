//! From a scene as it was read to one that a checker takes.

use nalgebra::Point3;

use crate::format::arm::{self, Description, RobotState};
use crate::robot::{Group, Motion, Placed, Shape};
use crate::{Result, collision};

/// The scene's obstacles, with what the robot carries in `state`.
pub fn assemble(
    robot: &Description,
    scene: &arm::Scene,
    state: &RobotState,
) -> Result<collision::Scene> {
    let mut assembled = obstacles(scene)?;
    for attached in &state.attached {
        let (object, link) = (&attached.object, &robot.robot().links()[attached.link].name);
        assembled.add(&object.name, object.shapes.clone(), object.pose)?;
        assembled.attach(&object.name, link, object.pose, &attached.touch_links)?;
    }
    Ok(assembled)
}

pub(super) fn obstacles(scene: &arm::Scene) -> Result<collision::Scene> {
    let mut assembled = collision::Scene::default();
    assembled.allowed = scene.allowed.clone();
    for object in scene.objects() {
        assembled.add(&object.name, object.shapes.clone(), object.pose)?;
    }
    for (link, padding) in &scene.padding {
        assembled.set_padding(link, *padding)?;
    }
    for (link, scale) in &scene.scale {
        assembled.set_scale(link, *scale)?;
    }
    Ok(assembled)
}

/// Widens where a group's planar and floating joints are sampled, so that the robot can go round
/// the obstacles. Files give those joints no limits.
pub fn include_obstacles(group: &mut Group, scene: &collision::Scene) {
    let robot = group.robot().clone();
    let rest = group.posture(&group.state(&robot.posture()));
    for at in group.joints().to_vec() {
        let joint = &robot.joints()[at];
        let axes = match joint.motion {
            Motion::Planar { .. } => 2,
            Motion::Floating { .. } => 3,
            _ => continue,
        };
        let frame = group.link_pose(&group.state(&rest), joint.parent) * joint.origin;
        let mut posture = rest.clone();
        for object in scene.objects().iter().filter(|it| it.attachment.is_none()) {
            for corner in object.shapes.iter().flat_map(corners) {
                let corner = frame.inverse_transform_point(&(object.pose * corner));
                posture.positions[at][..axes].copy_from_slice(&corner.coords.as_slice()[..axes]);
                let state = group.state(&posture);
                group.joint_space_mut().include(&state);
            }
        }
    }
}

/// The corners of a box around a shape, if it has an end.
fn corners(placed: &Placed) -> Vec<Point3<f64>> {
    let around = |half: [f64; 3]| vec![half, half.map(|it| -it)];
    let points = match &placed.shape {
        Shape::Sphere { radius } => around([*radius; 3]),
        Shape::Box { size } => around((size / 2.0).into()),
        Shape::Cylinder { radius, length } | Shape::Cone { radius, length } => {
            around([*radius, *radius, length / 2.0])
        }
        Shape::Capsule { radius, length } => around([*radius, *radius, radius + length / 2.0]),
        Shape::Mesh(mesh) | Shape::Surface(mesh) => mesh.vertices.clone(),
        Shape::Points { points, .. } => points.to_vec(),
        Shape::Voxels(voxels) => voxels.iter().map(|voxel| voxel.centre).collect(),
        Shape::Plane { .. } => Vec::new(),
    };
    let points = || points.iter().map(|&point| Point3::from(point));
    let ends = [
        points().reduce(|a, b| a.inf(&b)),
        points().reduce(|a, b| a.sup(&b)),
    ];
    let corner = |bits: usize| {
        let [x, y, z] = [0, 1, 2].map(|axis| ends[bits >> axis & 1].map(|end| end[axis]));
        Some(placed.pose * Point3::new(x?, y?, z?))
    };
    (0..8).filter_map(corner).collect()
}
