//! Forward kinematics of the joints that a plan moves.

use nalgebra::{IsometryMatrix3, Rotation3, Vector3};
use smallvec::SmallVec;

use super::model::{Joint, Motion, Robot};
use super::shape::Pose;
use super::state::RobotState;

/// The poses of the world, which comes first, and of each moving joint.
pub type Frames = SmallVec<[Pose; 16]>;

/// Where a link sits on the moving frame that carries it.
#[derive(Clone, Copy)]
pub struct Mount {
    /// The index among the [`Frames`].
    pub frame: usize,
    /// The link's pose in that frame.
    pub pose: Pose,
}

/// A moving joint. Its frame is turned so that it moves about or along z.
struct Step {
    mount: Mount,
    slides: bool,
    /// The joint's value is `state[variable] * multiplier + offset`.
    variable: usize,
    multiplier: f64,
    offset: f64,
}

/// A robot's tree with every joint that stands still folded away.
pub struct Kinematics {
    steps: Vec<Step>,
    mounts: Vec<Mount>,
}

impl Kinematics {
    /// `group` lists the joints that a state holds, and `rest` places the others and the base.
    #[must_use]
    pub fn new(robot: &Robot, group: &[usize], rest: &RobotState) -> Self {
        let values = rest.positions(robot);
        let mut steps = Vec::new();
        let mut mounts = vec![Mount {
            frame: 0,
            pose: rest.base,
        }];
        for (index, joint) in robot.joints.iter().enumerate() {
            let parent = mounts[joint.parent];
            let pose = parent.pose * joint.origin;
            let (leader, multiplier, offset) = joint.mimic.map_or((index, 1.0, 0.0), |it| {
                (it.leader, it.multiplier, it.offset)
            });
            mounts.push(match group.iter().position(|&joint| joint == leader) {
                Some(variable) => {
                    let turn = z_onto(&joint.axis);
                    steps.push(Step {
                        mount: Mount {
                            pose: pose * turn,
                            ..parent
                        },
                        slides: matches!(joint.motion, Motion::Prismatic { .. }),
                        variable,
                        multiplier,
                        offset,
                    });
                    Mount {
                        frame: steps.len(),
                        pose: turn.inverse(),
                    }
                }
                None => Mount {
                    pose: pose * displacement(joint, values[leader] * multiplier + offset),
                    ..parent
                },
            });
        }
        Self { steps, mounts }
    }

    /// Where a link of the robot sits.
    #[must_use]
    pub fn mount(&self, link: usize) -> Mount {
        self.mounts[link]
    }

    /// Where the moving frames are in a state.
    #[inline]
    #[must_use]
    pub fn frames(&self, state: &[f64]) -> Frames {
        let mut frames = Frames::new();
        frames.push(Pose::identity());
        for step in &self.steps {
            let value = state[step.variable] * step.multiplier + step.offset;
            let mut frame = frames[step.mount.frame] * step.mount.pose;
            let axes = frame.rotation.matrix_mut_unchecked();
            if step.slides {
                frame.translation.vector += axes.column(2) * value;
            } else {
                let (sin, cos) = value.sin_cos();
                let (x, y) = (axes.column(0).into_owned(), axes.column(1).into_owned());
                axes.set_column(0, &(x * cos + y * sin));
                axes.set_column(1, &(y * cos - x * sin));
            }
            frames.push(frame);
        }
        frames
    }
}

/// A rotation that takes the z axis to a unit vector.
fn z_onto(axis: &Vector3<f64>) -> Pose {
    let across = if axis.y.abs() < 0.9 {
        Vector3::y()
    } else {
        Vector3::x()
    };
    IsometryMatrix3::from_parts(
        Vector3::zeros().into(),
        Rotation3::face_towards(axis, &across),
    )
}

/// What a joint at a position does to its child.
fn displacement(joint: &Joint, value: f64) -> Pose {
    match joint.motion {
        Motion::Fixed => Pose::identity(),
        Motion::Prismatic { .. } => Pose::from(joint.axis.into_inner() * value),
        Motion::Revolute { .. } | Motion::Continuous => {
            Pose::rotation(joint.axis.into_inner() * value)
        }
    }
}
