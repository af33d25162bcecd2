//! A robot and the joints that a plan moves.

use std::sync::OnceLock;

use gls::collision::{Checker, Scene};
use gls::load::{Description, include_obstacles};
use gls::robot::{self, Allowed, Group, Joint, Link, Mimic, Motion, Pose};
use nalgebra::Unit;
use pyo3::prelude::*;

use crate::error::{ensure, guard, invalid};
use crate::pose::{Rows, from_rows, to_rows};
use crate::scene::{AllowedData, allow, write_allowed};
use crate::shape::{ShapeIn, ShapeOut, read_all, write_all};
use crate::space::limits;

/// A name, a parent, an origin, an axis, a kind of motion, its limits, and what it mimics.
type JointData = (
    String,
    usize,
    Rows,
    [f64; 3],
    String,
    Vec<(f64, f64)>,
    Option<(usize, f64, f64)>,
);
/// The links, the joints, those of the group, and what may touch.
type RobotData<Shape> = (
    Vec<(String, Vec<Shape>)>,
    Vec<JointData>,
    Vec<usize>,
    AllowedData,
);

#[pyclass(frozen, module = "gls_planner._core")]
pub struct Robot {
    group: Group,
    allowed: Allowed,
    /// What its files said. That does not survive pickling.
    pub description: Option<Description>,
    /// The robot in an empty scene, whose work on the links' meshes serves every other scene.
    alone: OnceLock<gls::Result<Checker>>,
}

impl Robot {
    pub fn described(description: Description, group: Option<&str>) -> gls::Result<Self> {
        let mut allowed = Allowed::default();
        description.allow(&mut allowed);
        Ok(Self {
            group: description.group(group)?,
            allowed,
            description: Some(description),
            alone: OnceLock::new(),
        })
    }

    pub fn group(&self) -> &Group {
        &self.group
    }

    /// Lays the scene's pairs over the robot's.
    pub fn add_pairs(&self, scene: &mut Scene) {
        let own = write_allowed(&scene.allowed);
        scene.allowed = self.allowed.clone();
        allow(&mut scene.allowed, &own);
    }

    /// The group in a scene. `rest` is a state of the whole robot, for the joints that stand still.
    pub fn group_in(&self, scene: &Scene, rest: &[f64], base: Pose) -> gls::Result<Group> {
        let (robot, whole) = (self.group.robot(), Group::whole(self.group.robot()));
        whole.check(rest)?;
        let mut posture = whole.posture(rest);
        posture.base = base;
        let mut group = Group::new(robot, self.group.joints(), &posture)?;
        include_obstacles(&mut group, scene);
        Ok(group)
    }

    pub fn alone(&self) -> gls::Result<Checker> {
        let make = || Checker::new(&self.group, &Scene::default());
        self.alone.get_or_init(make).clone()
    }
}

#[pymethods]
impl Robot {
    /// The robot that [`Self::data`] came from.
    #[new]
    fn new(data: RobotData<ShapeIn<'_>>) -> PyResult<Self> {
        guard(|| {
            let (links, joints, moving, pairs) = &data;
            let links = (links.iter()).map(|(name, shapes)| Ok(Link::new(name, read_all(shapes)?)));
            let robot = robot::Robot::new(
                links.collect::<gls::Result<_>>()?,
                joints.iter().map(read_joint).collect::<gls::Result<_>>()?,
            )?;
            let mut allowed = Allowed::default();
            allow(&mut allowed, pairs);
            Ok(Self {
                group: Group::new(&robot, moving, &robot.posture())?,
                allowed,
                description: None,
                alone: OnceLock::new(),
            })
        })
    }

    fn data<'py>(&self, py: Python<'py>) -> PyResult<RobotData<ShapeOut<'py>>> {
        let robot = self.group.robot();
        let links = robot.links().iter();
        let links = links.map(|link| Ok((link.name.clone(), write_all(py, &link.shapes)?)));
        Ok((
            guard(|| links.collect())?,
            robot.joints().iter().map(write_joint).collect(),
            self.group.joints().to_vec(),
            write_allowed(&self.allowed),
        ))
    }

    /// A name for each value of a state.
    fn names(&self) -> Vec<String> {
        self.group.names()
    }

    fn links(&self) -> Vec<&str> {
        let links = self.group.robot().links().iter();
        links.map(|link| &*link.name).collect()
    }

    fn joints(&self) -> Vec<&str> {
        let joints = self.group.robot().joints().iter();
        joints.map(|joint| &*joint.name).collect()
    }

    /// The name and the default of each value of the whole robot.
    fn rest(&self) -> Vec<(String, f64)> {
        let (robot, whole) = (self.group.robot(), Group::whole(self.group.robot()));
        let values = whole.state(&robot.posture());
        whole.names().into_iter().zip(values).collect()
    }

    fn limits(&self) -> Vec<(f64, f64)> {
        let coordinates = self.group.joint_space().coordinates();
        coordinates.iter().map(limits).collect()
    }

    fn link_pose(&self, state: Vec<f64>, link: usize) -> PyResult<Rows> {
        guard(|| link_pose(&self.group, &state, link))
    }
}

pub fn link_pose(group: &Group, state: &[f64], link: usize) -> gls::Result<Rows> {
    group.check(state)?;
    ensure!(
        link < group.robot().links().len(),
        "there is no link {link}"
    );
    Ok(to_rows(&group.link_pose(state, link)))
}

fn write_joint(joint: &Joint) -> JointData {
    let (kind, limits) = match joint.motion {
        Motion::Fixed => ("fixed", Vec::new()),
        Motion::Continuous => ("continuous", Vec::new()),
        Motion::Revolute { lower, upper } => ("revolute", vec![(lower, upper)]),
        Motion::Prismatic { lower, upper } => ("prismatic", vec![(lower, upper)]),
        Motion::Planar { bounds } => ("planar", bounds.into()),
        Motion::Floating { bounds } => ("floating", bounds.into()),
    };
    (
        joint.name.clone(),
        joint.parent,
        to_rows(&joint.origin),
        joint.axis.into_inner().into(),
        kind.to_owned(),
        limits,
        joint.mimic.map(|it| (it.leader, it.multiplier, it.offset)),
    )
}

fn read_joint((name, parent, origin, axis, kind, limits, mimic): &JointData) -> gls::Result<Joint> {
    let motion = match (&**kind, &limits[..]) {
        ("fixed", []) => Motion::Fixed,
        ("continuous", []) => Motion::Continuous,
        ("revolute", &[(lower, upper)]) => Motion::Revolute { lower, upper },
        ("prismatic", &[(lower, upper)]) => Motion::Prismatic { lower, upper },
        ("planar", &[x, y]) => Motion::Planar { bounds: [x, y] },
        ("floating", &[x, y, z]) => Motion::Floating { bounds: [x, y, z] },
        _ => {
            return Err(invalid(format!(
                "`{name}` is no joint of the kind `{kind}`"
            )));
        }
    };
    Ok(Joint {
        origin: from_rows(origin),
        axis: Unit::new_unchecked((*axis).into()),
        mimic: mimic.map(|(leader, multiplier, offset)| Mimic {
            leader,
            multiplier,
            offset,
        }),
        ..Joint::new(name, *parent, motion)
    })
}
