//! What is asked of a robot.

use super::{Constraints, Group};
use crate::error::{Result, require};

/// Where a path may end.
#[derive(Clone, Debug, PartialEq)]
pub enum Goal {
    /// At just this state.
    State(Vec<f64>),
    /// At any state that meets these constraints.
    Region(Constraints),
}

/// A start, a choice of goals, and what must hold in between.
#[derive(Clone, Debug, PartialEq)]
pub struct MotionRequest {
    /// The first state.
    pub start: Vec<f64>,
    /// The path may end at any one of them.
    pub goals: Vec<Goal>,
    /// These hold at every state of the path.
    pub path: Constraints,
}

impl Goal {
    /// How far a state is from it: along a motion, or as [`Constraints::distance`] has it.
    #[must_use]
    pub fn distance(&self, group: &Group, state: &[f64]) -> f64 {
        match self {
            Self::State(goal) => group.joint_space().distance(state, goal),
            Self::Region(constraints) => constraints.distance(group, state),
        }
    }
}

impl MotionRequest {
    /// From one state to another, with no constraint.
    #[must_use]
    pub fn between(start: Vec<f64>, goal: Vec<f64>) -> Self {
        Self {
            start,
            goals: vec![Goal::State(goal)],
            path: Constraints::default(),
        }
    }

    /// Passes a request that has a meaning for a group. The other methods may panic on any other.
    ///
    /// # Errors
    /// If there is no goal, a state has the wrong width, a region is unconstrained or constrains
    /// only links that the group does not move, or [`Constraints::check`] fails.
    pub fn check(&self, group: &Group) -> Result<()> {
        group.check(&self.start)?;
        require!(!self.goals.is_empty(), "there is no goal");
        for goal in &self.goals {
            match goal {
                Goal::State(state) => group.check(state)?,
                Goal::Region(region) => {
                    region.check(group)?;
                    require!(!region.is_empty(), "a goal has no constraint");
                    let link = region.links().next().unwrap_or_default();
                    require!(
                        !region.joints.is_empty() || region.links().any(|it| group.moves(it)),
                        "the goal is for the link `{}`, which the group does not move",
                        group.robot().links()[link].name.escape_debug()
                    );
                }
            }
        }
        self.path.check(group)
    }

    /// Widens the bounds within which a group is sampled, to take in the start and the goals.
    /// That matters for a mobile base, or for limits that are too wide to sample.
    pub fn widen(&self, group: &mut Group) {
        group.joint_space_mut().include(&self.start);
        for goal in &self.goals {
            let mut state = self.start.clone();
            match goal {
                Goal::State(goal) => state.clone_from(goal),
                Goal::Region(region) => drop(region.project(group, &mut state, 0.0)),
            }
            group.joint_space_mut().include(&state);
        }
    }
}
