//! One problem of any kind.

use std::sync::Arc;

use anyhow::{Result, bail};

use super::arm::Case;
use super::map::Map;
use crate::collision::Checker;
use crate::format::cfg;
use crate::format::path::Layout;
use crate::ompl::State;
use crate::ompl::rigid::RigidBody;
use crate::space::Space;

/// What `gls plan` solves and `gls check` tests a path against.
pub enum Task {
    Rigid(Box<RigidBody>),
    Arm(Case),
    Map(Map),
}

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

    /// What can prove a motion free. There is no proof for a car or on a map.
    pub fn prover(&self) -> Option<&Arc<Checker>> {
        match self {
            Self::Rigid(body) => matches!(body.config.space, cfg::Space::Se2 | cfg::Space::Se3)
                .then_some(&body.checker),
            Self::Arm(case) => Some(&case.world),
            Self::Map(_) => None,
        }
    }

    /// Makes whatever comes this near to an obstacle collide.
    pub fn set_margin(&mut self, margin: Option<f64>) -> Result<()> {
        let Some(margin) = margin else { return Ok(()) };
        let checker = match self {
            Self::Rigid(body) => &mut body.checker,
            Self::Arm(case) => &mut case.world,
            Self::Map(_) => bail!("--margin is for arms and rigid bodies, not for maps"),
        };
        Ok(Arc::make_mut(checker).set_margin(margin)?)
    }

    pub(crate) fn layout(&self) -> Layout {
        Layout::joints(match self {
            Self::Rigid(body) => body.checker.group().joint_space().coordinates(),
            Self::Arm(case) => case.world.group().joint_space().coordinates(),
            Self::Map(_) => &Map::COORDINATES,
        })
    }

    /// The space with its obstacles, whether or not the start and the goal are free.
    pub fn space(&self) -> Result<Box<dyn Space<State = State>>> {
        Ok(match self {
            Self::Rigid(body) => Box::new(body.own_problem()?),
            Self::Arm(case) => Box::new(case.space().sampled()),
            Self::Map(map) => Box::new(map.space(|| ())?),
        })
    }
}
