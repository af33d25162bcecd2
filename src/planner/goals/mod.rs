//! Takes in the starts and goals of a query, however it gives them.

mod approximate;
mod descent;
mod pairs;

pub use approximate::Approximation;
pub use pairs::Pairs;
use rand::rngs::SmallRng;

use crate::Result;
use crate::graph::VertexId;
use crate::planner::query::{ActiveQuery, Flow, MoreGoals};
use crate::planner::reuse::Pruning;
use crate::planner::roadmap::{Admission, EndVertices, Endpoint, Endpoints, FEW_ENDS, LazyRoadmap};
use crate::search::Side;
use crate::space::Space;

/// States drawn from a goal region make up at most one in this many vertices, beyond the first.
const REGION_SHARE: usize = 20;
/// Where a draw is dear and may never succeed, one is tried for every so many vertices.
const ATTEMPT_SHARE: usize = 4;

pub struct Intake<State> {
    /// All ends of this query.
    pub ends: Endpoints,
    pub vertices: EndVertices,
    /// Whether more goals could be had, when that was last asked.
    pub more: MoreGoals,
    /// Whether a goal has been offered, drawn or waited for.
    pub has_sought_goal: bool,
    /// A state that the query has given, kept until it is judged so that no error loses it.
    arrival: Option<(State, Side)>,
    /// The ends that the query has listed.
    listed: usize,
    /// The attempts to draw from the goal region, and the valid states among them.
    attempts: usize,
    drawn: usize,
    /// The given vertices that have been tested against a goal that cannot be sampled.
    tested: usize,
}

impl<State> Default for Intake<State> {
    fn default() -> Self {
        Self {
            ends: Endpoints::default(),
            vertices: EndVertices::default(),
            more: MoreGoals::None,
            has_sought_goal: false,
            arrival: None,
            listed: 0,
            attempts: 0,
            drawn: 0,
            tested: 0,
        }
    }
}

impl<State> Intake<State> {
    pub fn clear_query(&mut self) {
        self.ends.clear();
        (self.arrival, self.more, self.has_sought_goal) = (None, MoreGoals::None, false);
        (self.listed, self.attempts, self.drawn, self.tested) = (0, 0, 0, 0);
    }

    /// Follows a pruning that has kept the ends.
    pub fn renumber<S: Space<State = State>>(
        &mut self,
        roadmap: &LazyRoadmap<S>,
        pruning: &Pruning,
    ) -> Result<()> {
        for end in std::mem::take(&mut self.ends).all() {
            if let Some(vertex) = pruning.renumber(end.vertex) {
                self.ends.push(Endpoint { vertex, ..*end });
            }
        }
        (self.attempts, self.drawn) = (0, 0);
        self.vertices.restart(roadmap, &self.ends)
    }

    /// Takes the starts or the goals that the query lists.
    pub fn take<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
        side: Side,
    ) -> Flow<()> {
        if side == Side::Goal {
            self.more = query.user.more_goals()?;
            self.has_sought_goal |= self.more == MoreGoals::Pending;
        }
        loop {
            if let Some((state, side)) = &self.arrival {
                let admission =
                    self.vertices
                        .admit(roadmap, query, &mut self.ends, (state, *side))?;
                self.has_sought_goal |= *side == Side::Goal;
                self.arrival = None;
                self.listed += usize::from(admission == Admission::New);
                if admission == Admission::New && self.listed > FEW_ENDS {
                    query.poll()?;
                } else if admission == Admission::Invalid {
                    query.tick()?;
                }
            }
            roadmap.limits.ends = self.listed.saturating_sub(2);
            let next = match side {
                Side::Start => query.user.next_start()?,
                Side::Goal => query.user.next_goal()?,
            };
            let Some(state) = next else { return Ok(()) };
            self.arrival = Some((state, side));
        }
    }

    /// Makes one attempt to draw a goal, unless `least` of them, and their share of so many
    /// `vertices`, have been drawn. Returns whether it tried.
    pub fn draw<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
        (least, vertices): (usize, usize),
        random: &mut SmallRng,
    ) -> Flow<bool> {
        let is_patient = match self.more {
            MoreGoals::Region => true,
            MoreGoals::Retry if !self.ends.has(Side::Goal) => true,
            MoreGoals::Retry | MoreGoals::Implicit => {
                self.attempts < least + vertices / ATTEMPT_SHARE
            }
            MoreGoals::None | MoreGoals::Pending => false,
        };
        if !is_patient || self.drawn >= least + vertices / REGION_SHARE {
            return Ok(false);
        }
        query.poll()?;
        self.attempts += 1;
        let state = if self.more == MoreGoals::Implicit {
            descent::find_goal(&mut roadmap.vertices.space, query, random)?
        } else {
            self.has_sought_goal = true;
            query.user.sample_goal()?
        };
        if let Some(state) = state {
            let admission =
                self.vertices
                    .admit(roadmap, query, &mut self.ends, (&state, Side::Goal))?;
            self.drawn += usize::from(admission != Admission::Invalid);
        }
        Ok(true)
    }

    /// Makes a vertex a goal if it passes the goal's test. Returns its distance from the goal.
    pub fn test<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
        vertex: VertexId,
    ) -> Result<Option<f64>> {
        let vertices = &mut roadmap.vertices;
        let test = vertices.with_state(vertex, |state| query.user.test_goal(state))?;
        // The planner's own ends are taken to be valid. A given vertex waits for the search.
        let is_given = vertex.index() < vertices.given_count();
        if test.reached && (is_given || (vertices.is_free(vertex)? && vertices.confirm(vertex)?)) {
            let cost = vertices.with_state(vertex, |state| query.end_cost(state, Side::Goal))?;
            self.ends.push(Endpoint {
                vertex,
                side: Side::Goal,
                cost,
            });
        }
        Ok(test.distance)
    }

    /// Tests the starts and the given vertices against a goal that cannot be sampled.
    pub fn test_given<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
    ) -> Flow<()> {
        if self.more != MoreGoals::Implicit {
            return Ok(());
        }
        for start in self.ends.on(Side::Start).to_vec() {
            self.test(roadmap, query, start.vertex)?;
        }
        while self.tested < roadmap.vertices.given_count() {
            self.test(roadmap, query, VertexId::at(self.tested))?;
            self.tested += 1;
            query.tick()?;
        }
        Ok(())
    }
}
