//! A checked path that stands apart from the roadmap.

mod check;
mod checklist;
mod probes;

pub use check::{CLOSE_PASSES, Obstruction, climb, obstruction};
pub use checklist::Checklist;
pub use probes::Probes;

use crate::Result;
use crate::planner::query::{ActiveQuery, Objective, undercut};
use crate::planner::roadmap::Depth;
use crate::space::Space;

/// The way from one state of a path to the next.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub cost: f64,
    pub length: f64,
    pub segments: u32,
    pub depth: Depth,
    /// What it is charged, while the path is shortened, for running close to a contact.
    pub penalty: f64,
}

impl Motion {
    /// A motion that has passed the space's own check, or is kept only if it does.
    pub fn new<S: Space>(
        space: &S,
        query: &mut ActiveQuery<S::State>,
        from: &S::State,
        to: &S::State,
    ) -> Result<Self> {
        let mut motion = Self::unpriced(space, from, to)?;
        motion.price(query, from, to)?;
        Ok(motion)
    }

    /// The same, with its length for a cost.
    pub fn unpriced<S: Space>(space: &S, from: &S::State, to: &S::State) -> Result<Self> {
        let length = space.distance(from, to)?;
        let (length, segments) = if length < f64::MAX {
            (length, space.segments(from, to)?)
        } else {
            (f64::INFINITY, 0)
        };
        Ok(Self {
            cost: length,
            length,
            segments,
            depth: Depth::CHECKED,
            penalty: 0.0,
        })
    }

    pub fn price<State>(
        &mut self,
        query: &mut ActiveQuery<State>,
        from: &State,
        to: &State,
    ) -> Result<()> {
        if query.has_costs() && self.length.is_finite() {
            // An objective looks at as many states as a check does.
            query.work += u64::from(self.segments);
            let cost = query.user.motion_cost(from, to)?;
            self.cost = query.signed(cost);
        }
        Ok(())
    }
}

/// Every motion has been found free in its direction of travel, between these very states.
pub struct Path<State> {
    pub states: Vec<State>,
    pub motions: Vec<Motion>,
    /// What it costs to begin at the first state, and to end at the last.
    pub end_costs: [f64; 2],
    /// The whole cost, as of the last [`Self::update_cost`].
    pub cost: f64,
}

impl<State> Path<State> {
    /// A path whose motions and costs are yet to be filled in.
    pub fn new(states: Vec<State>) -> Self {
        Self {
            motions: Vec::with_capacity(states.len()),
            states,
            end_costs: [0.0; 2],
            cost: f64::INFINITY,
        }
    }

    pub fn update_cost(&mut self, query: &mut ActiveQuery<State>) -> Result<()> {
        let motions = self.motions.iter().map(|motion| motion.cost);
        self.cost = query.total(
            [self.end_costs[0]]
                .into_iter()
                .chain(motions)
                .chain([self.end_costs[1]]),
        )?;
        Ok(())
    }

    /// The cost with the motions' penalties, by which paths are compared while they are shortened.
    pub fn charge(&self) -> f64 {
        self.motions
            .iter()
            .fold(self.cost, |sum, motion| sum + motion.penalty)
    }

    /// The index of the motion that costs most.
    pub fn dearest(&self) -> usize {
        let indices = 0..self.motions.len();
        indices
            .max_by(|&a, &b| self.motions[a].cost.total_cmp(&self.motions[b].cost))
            .unwrap_or(0)
    }

    /// The cost that the search of a roadmap must beat. It takes a negative cost for 0, so it cannot
    /// be compared with a path that has one.
    pub fn bound<S>(&self, query: &ActiveQuery<S>, margin: f64) -> f64 {
        let is_comparable = query.objective == Objective::Combined
            || self.motions.iter().all(|motion| motion.cost >= 0.0);
        if is_comparable {
            undercut(self.cost, margin)
        } else {
            f64::INFINITY
        }
    }

    pub fn duplicate<S: Space<State = State>>(&self, space: &S) -> Result<Self> {
        let states = self.states.iter().map(|state| space.duplicate(state));
        Ok(Self {
            states: states.collect::<Result<_>>()?,
            motions: self.motions.clone(),
            ..*self
        })
    }
}
