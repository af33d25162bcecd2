//! One problem of any kind.

use std::sync::Arc;

use anyhow::{Result, bail};

use super::arm::ArmTask;
use super::map::Map;
use crate::collision::Checker;
use crate::format::cfg;
use crate::format::path::Layout;
use crate::motion::{Goal, MotionRequest, Refusal};
use crate::ompl::State;
use crate::ompl::rigid::RigidBody;
use crate::space::Space;

/// What `gls plan` solves and `gls check` tests a path against.
pub enum Task {
    Rigid(Box<RigidBody>),
    Arm(Box<ArmTask>),
    Map(Map),
}

impl Task {
    pub fn name(&self) -> String {
        match self {
            Self::Rigid(body) => body.name(),
            Self::Arm(arm) => arm.name.clone(),
            Self::Map(map) => map.name.clone(),
        }
    }

    /// The name of each value of a state.
    pub fn joints(&self) -> Vec<String> {
        let names = match self {
            Self::Rigid(body) if body.config.space == cfg::Space::Se3 => "x y z qx qy qz qw",
            Self::Rigid(_) => "x y yaw",
            Self::Arm(arm) => return arm.world.group().names(),
            Self::Map(_) => "x y",
        };
        names.split(' ').map(String::from).collect()
    }

    /// The start, if one was given.
    pub fn start(&self) -> Option<State> {
        match self {
            Self::Rigid(body) => Some(body.config.start.clone()),
            Self::Arm(arm) => arm.has_start.then(|| arm.request.start.clone()),
            Self::Map(map) => map.ends[0].map(Vec::from),
        }
    }

    /// The goals that were given.
    pub fn goals(&self) -> Vec<Goal> {
        let state = match self {
            Self::Rigid(body) => Some(body.config.goal.clone()),
            Self::Arm(arm) => return arm.request.goals.clone(),
            Self::Map(map) => map.ends[1].map(Vec::from),
        };
        state.map(Goal::State).into_iter().collect()
    }

    /// The robot and its obstacles in 3-D. A map has none.
    pub fn checker(&self) -> Option<&Arc<Checker>> {
        match self {
            Self::Rigid(body) => Some(&body.checker),
            Self::Arm(arm) => Some(&arm.world),
            Self::Map(_) => None,
        }
    }

    /// Whether the robot is a car, whose motions are curves.
    pub fn is_car(&self) -> bool {
        use cfg::Space::{Se2, Se3};
        matches!(self, Self::Rigid(body) if !matches!(body.config.space, Se2 | Se3))
    }

    /// What can prove a motion free. There is none for a car or on a map.
    pub fn prover(&self) -> Option<&Arc<Checker>> {
        self.checker().filter(|_| !self.is_car())
    }

    /// Why the start or the goal of a robot in 3-D will not do.
    pub fn refusal(&self) -> Option<Refusal> {
        match self {
            Self::Rigid(body) => {
                let (start, goal) = (body.config.start.clone(), body.config.goal.clone());
                let refusal = MotionRequest::between(start, goal).refusal(&body.checker);
                refusal.filter(|it| !it.contacts.is_empty())
            }
            Self::Arm(arm) => arm.request.refusal(&arm.world),
            Self::Map(_) => None,
        }
    }

    /// Makes whatever comes this near to an obstacle collide.
    pub fn set_margin(&mut self, margin: Option<f64>) -> Result<()> {
        let Some(margin) = margin else { return Ok(()) };
        let checker = match self {
            Self::Rigid(body) => &mut body.checker,
            Self::Arm(arm) => &mut arm.world,
            Self::Map(_) => bail!(
                "--margin is for arms and rigid bodies, not for maps; a ROS map takes --radius"
            ),
        };
        Ok(Arc::make_mut(checker).set_margin(margin)?)
    }

    pub(crate) fn layout(&self) -> Layout {
        match self {
            Self::Rigid(body) => Layout::joints(body.checker.group().joint_space().coordinates()),
            Self::Arm(arm) => Layout::joints(arm.world.group().joint_space().coordinates()),
            Self::Map(map) => Layout::joints(&map.coordinates()),
        }
    }

    /// The space with its obstacles, whether or not the start and the goal are free.
    pub fn space(&self) -> Result<Box<dyn Space<State = State>>> {
        Ok(match self {
            Self::Rigid(body) => Box::new(body.own_problem()?),
            Self::Arm(arm) => Box::new(arm.space(true)),
            Self::Map(map) => match &map.grid {
                Some(grid) => Box::new(grid.space(|| ())?),
                None => Box::new(map.space(|| ())?),
            },
        })
    }
}
