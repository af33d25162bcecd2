//! Forward kinematics as a flat list of steps, with every joint that stands still folded away.

use nalgebra::{Quaternion, Rotation3, UnitQuaternion, Vector3};

use super::{Joint, Motion, Pose, Posture, Robot};

/// A pose on a frame. Frame 0 is the world, and frame `i + 1` is the one that step `i` moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mount {
    pub(crate) frame: usize,
    pub(crate) pose: Pose,
}

/// How a step moves its frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// Along this axis.
    Slide(usize),
    /// About z.
    Turn,
    /// By a quaternion of four reals.
    Rotate,
}

/// One way in which a joint moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step {
    pub(crate) mount: Mount,
    pub(crate) action: Action,
    /// It slides or turns by `state[real] * multiplier + offset`.
    pub(crate) real: usize,
    pub(crate) multiplier: f64,
    pub(crate) offset: f64,
    /// Whether that real is an angle whose ends meet.
    pub(crate) wraps: bool,
}

impl Step {
    #[inline]
    pub(crate) fn amount(&self, position: f64) -> f64 {
        position * self.multiplier + self.offset
    }

    /// The pose of the step's frame, given that of the frame that carries it.
    #[inline]
    fn apply(&self, carrier: &Pose, state: &[f64]) -> Pose {
        let mut frame = carrier * self.mount.pose;
        let amount = self.amount(state[self.real]);
        let axes = frame.rotation.matrix_mut_unchecked();
        match self.action {
            Action::Slide(along) => frame.translation.vector += axes.column(along) * amount,
            Action::Turn => {
                let (sin, cos) = amount.sin_cos();
                let (x, y) = (axes.column(0).into_owned(), axes.column(1).into_owned());
                axes.set_column(0, &(x * cos + y * sin));
                axes.set_column(1, &(y * cos - x * sin));
            }
            Action::Rotate => frame.rotation *= rotation(&state[self.real..]).to_rotation_matrix(),
        }
        frame
    }
}

/// The rotation of the first four reals, scalar last.
pub(crate) fn rotation(reals: &[f64]) -> UnitQuaternion<f64> {
    UnitQuaternion::new_normalize(Quaternion::new(reals[3], reals[0], reals[1], reals[2]))
}

/// The moving frames of a group, and where each link sits on them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chain {
    pub(crate) steps: Vec<Step>,
    pub(crate) mounts: Vec<Mount>,
}

impl Chain {
    /// `first_real` tells where a joint of the group begins in a state.
    pub(super) fn new(
        robot: &Robot,
        rest: &Posture,
        first_real: impl Fn(usize) -> Option<usize>,
    ) -> Self {
        let mut steps = Vec::new();
        let mut mounts = vec![Mount {
            frame: 0,
            pose: rest.base,
        }];
        for (index, joint) in robot.joints().iter().enumerate() {
            let (leader, multiplier, offset) = joint.mimic.map_or((index, 1.0, 0.0), |it| {
                (it.leader, it.multiplier, it.offset)
            });
            let first = first_real(leader);
            let locked = (robot.joints()[leader].limits())
                .filter(|(lower, upper)| first.is_some() && lower >= upper)
                .map(|(lower, _)| [lower]);
            let held = match (&locked, rest.positions[leader].as_slice()) {
                (Some(position), _) => position.as_slice(),
                (None, []) => &[0.0],
                (None, position) => position,
            };
            let moving = first.filter(|_| locked.is_none() && multiplier != 0.0);

            let (turn, actions) = actions(joint);
            let mut mount = mounts[joint.parent];
            mount.pose *= joint.origin * turn;
            for (real, &action) in actions.iter().enumerate() {
                let step = Step {
                    mount,
                    action,
                    real: moving.unwrap_or(0) + real,
                    multiplier,
                    offset,
                    wraps: match robot.joints()[leader].motion {
                        Motion::Planar { .. } => action == Action::Turn,
                        motion => motion == Motion::Continuous,
                    },
                };
                if moving.is_some() {
                    steps.push(step);
                    mount.frame = steps.len();
                    mount.pose = Pose::identity();
                } else {
                    mount.pose = step.apply(&Pose::identity(), held);
                }
            }
            mount.pose *= turn.inverse();
            mounts.push(mount);
        }
        Self { steps, mounts }
    }

    /// Appends the pose of each frame in a state.
    pub(crate) fn place(&self, state: &[f64], frames: &mut Vec<Pose>) {
        let world = frames.len();
        frames.reserve(self.steps.len() + 1);
        frames.push(Pose::identity());
        for step in &self.steps {
            frames.push(step.apply(&frames[world + step.mount.frame], state));
        }
    }

    /// The steps that move a frame, from its own to the world.
    pub(crate) fn ancestry(&self, frame: usize) -> impl Iterator<Item = usize> {
        let carrier = |&step: &usize| self.steps[step].mount.frame.checked_sub(1);
        std::iter::successors(frame.checked_sub(1), carrier)
    }
}

/// A rotation that takes z to the joint's axis, and what the joint does in that turned frame.
fn actions(joint: &Joint) -> (Pose, &'static [Action]) {
    use Action::{Rotate, Slide, Turn};

    let across = if joint.axis.y.abs() < 0.9 {
        Vector3::y()
    } else {
        Vector3::x()
    };
    let turn = Pose::from_parts(
        Vector3::zeros().into(),
        Rotation3::face_towards(&joint.axis, &across),
    );
    match joint.motion {
        Motion::Fixed => (Pose::identity(), &[]),
        Motion::Continuous | Motion::Revolute { .. } => (turn, &[Turn]),
        Motion::Prismatic { .. } => (turn, &[Slide(2)]),
        Motion::Planar { .. } => (turn, &[Slide(0), Slide(1), Turn]),
        Motion::Floating { .. } => (Pose::identity(), &[Slide(0), Slide(1), Slide(2), Rotate]),
    }
}
