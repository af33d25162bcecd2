//! One problem of any kind.

use std::sync::Arc;

use anyhow::Result;

use super::arm::{Case, RESOLUTION};
use super::map::Map;
use crate::collision::{Checker, JointSpace};
use crate::format::cfg;
use crate::format::path::Layout;
use crate::ompl::State;
use crate::ompl::rigid::RigidBody;
use crate::robot::Limits;
use crate::space::Space;

/// What `gls plan` solves and `gls check` tests a path against.
pub enum Task {
    Rigid(Box<RigidBody>),
    Arm(Case),
    Map(Map),
}

/// The limits, the resolution and the checker of a problem that needs no OMPL.
type Joints<'a> = (&'a [Limits], f64, Arc<dyn Checker>);

impl Task {
    pub fn name(&self) -> String {
        match self {
            Self::Rigid(body) => body.name(),
            Self::Arm(Case { name, .. }) | Self::Map(Map { name, .. }) => name.clone(),
        }
    }

    /// The start and the goal.
    pub fn ends(&self) -> [State; 2] {
        match self {
            Self::Rigid(body) => [body.config.start.clone(), body.config.goal.clone()],
            Self::Arm(case) => [case.start.clone(), case.goal.clone()],
            Self::Map(map) => map.ends.map(Vec::from),
        }
    }

    /// The joints of an arm or of a point on a map, or else the rigid body.
    pub(super) fn joints(&self) -> Result<Joints<'_>, &RigidBody> {
        match self {
            Self::Rigid(body) => Err(body),
            Self::Arm(case) => Ok((&case.axes, RESOLUTION, case.world.clone())),
            Self::Map(map) => Ok((&[Some((0.0, 1.0)); 2], map.resolution(), map.image.clone())),
        }
    }

    pub(crate) fn layout(&self) -> Layout {
        match self.joints() {
            Ok((limits, ..)) => Layout::joints(limits),
            Err(body) if body.config.space == cfg::Space::Se3 => Layout::se3(),
            Err(_) => Layout::se2(),
        }
    }

    /// The space with its obstacles, whether or not the start and the goal are free.
    pub fn space(&self) -> Result<Box<dyn Space<State = State>>> {
        Ok(match self.joints() {
            Ok((limits, step, checker)) => Box::new(JointSpace::new(limits, step, checker, 0)?),
            Err(body) => Box::new(body.problem_in(&body.config.context)?),
        })
    }
}
