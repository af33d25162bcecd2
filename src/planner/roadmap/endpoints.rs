//! The starts and goals of a query.

use super::LazyRoadmap;
use crate::Result;
use crate::graph::VertexId;
use crate::planner::query::{ActiveQuery, Flow, MoreGoals, Objective, checked_cost};
use crate::search::{Side, Verdict};
use crate::space::Space;

/// States drawn from a goal region make up at most one in this many vertices, beyond the first.
const REGION_SHARE: usize = 20;

/// A start or goal that the query has given, kept until it is judged so that no error loses it.
pub type Arrival<State> = Option<(State, Side)>;

/// A start or a goal.
#[derive(Clone, Copy, Debug)]
pub struct Endpoint {
    pub vertex: VertexId,
    pub side: Side,
    /// What it costs to begin or end here.
    pub cost: f64,
}

#[derive(Debug, Default)]
pub struct Endpoints {
    /// Those of this query, in order of arrival.
    pub all: Vec<Endpoint>,
    /// Valid states drawn from the goal region, repeats included.
    drawn: usize,
    /// Whether a goal has been offered, drawn or waited for.
    pub has_sought_goal: bool,
    /// The vertices made for the ends of any query, with their reals. A state that comes again
    /// gets its old vertex, whose edges may have verdicts.
    made: Vec<(VertexId, Vec<f64>)>,
    /// Those before this one are not used again.
    first_reusable: usize,
}

impl Endpoints {
    pub fn clear_query(&mut self) {
        self.all.clear();
        (self.drawn, self.has_sought_goal) = (0, false);
    }

    /// Gives the ends of later queries new vertices.
    pub fn forget_vertices(&mut self) {
        self.first_reusable = self.made.len();
    }

    pub fn on(&self, side: Side) -> impl Iterator<Item = &Endpoint> {
        self.all.iter().filter(move |end| end.side == side)
    }

    pub fn has(&self, side: Side) -> bool {
        self.on(side).next().is_some()
    }

    /// Whether a vertex is a start or goal of this query.
    pub fn contains(&self, vertex: VertexId) -> bool {
        self.all.iter().any(|end| end.vertex == vertex)
    }

    /// How many vertices were made for ends.
    pub fn made(&self) -> usize {
        self.made.len()
    }

    pub fn take_starts<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        arrival: &mut Arrival<S::State>,
    ) -> Flow<()> {
        self.admit(roadmap, query, arrival)?;
        while let Some(state) = query.user.next_start()? {
            *arrival = Some((state, Side::Start));
            self.admit(roadmap, query, arrival)?;
            query.tick()?;
        }
        Ok(())
    }

    /// Takes the listed goals, and says whether more can be had.
    pub fn take_goals<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        arrival: &mut Arrival<S::State>,
    ) -> Flow<MoreGoals> {
        let more = query.user.more_goals()?;
        self.has_sought_goal |= more == MoreGoals::Pending;
        while let Some(state) = query.user.next_goal()? {
            (*arrival, self.has_sought_goal) = (Some((state, Side::Goal)), true);
            self.admit(roadmap, query, arrival)?;
            query.tick()?;
        }
        Ok(more)
    }

    /// Makes one attempt to draw a goal from the region, unless `least` of them, and their share
    /// of so many `vertices`, have been drawn. Returns whether it tried.
    pub fn draw_goal<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        least: usize,
        vertices: usize,
    ) -> Flow<bool> {
        if self.drawn >= least + vertices / REGION_SHARE {
            return Ok(false);
        }
        query.poll()?;
        self.has_sought_goal = true;
        let mut arrival = query.user.sample_goal()?.map(|state| (state, Side::Goal));
        self.drawn += usize::from(self.admit(roadmap, query, &mut arrival)?);
        Ok(true)
    }

    /// Empties `arrival`, and returns whether it held a valid state.
    fn admit<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        arrival: &mut Arrival<S::State>,
    ) -> Result<bool> {
        let Some((state, side)) = arrival else {
            return Ok(false);
        };
        let is_valid = query.is_valid(&mut roadmap.vertices.space, state)?;
        if is_valid {
            self.add(roadmap, query, state, *side)?;
        }
        *arrival = None;
        Ok(is_valid)
    }

    fn add<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        state: &S::State,
        side: Side,
    ) -> Result<()> {
        let cost = match (query.objective, side) {
            (Objective::Additive, Side::Start) => query.user.initial_cost(state)?,
            (Objective::Additive, Side::Goal) => query.user.terminal_cost(state)?,
            _ => 0.0,
        };
        let cost = checked_cost(cost)?;
        let vertex = self.vertex_for(roadmap, state)?;
        if !self.on(side).any(|end| end.vertex == vertex) {
            self.all.push(Endpoint { vertex, side, cost });
        }
        Ok(())
    }

    fn vertex_for<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        state: &S::State,
    ) -> Result<VertexId> {
        let mut reals = Vec::new();
        roadmap.vertices.space.write_reals(state, &mut reals)?;
        for &(vertex, _) in self.made[self.first_reusable..]
            .iter()
            .filter(|made| made.1 == reals)
        {
            // The reals may not say all that there is to a state.
            let distance = roadmap
                .vertices
                .with_state(vertex, |old| roadmap.vertices.space.distance(old, state))?;
            if distance == 0.0 && roadmap.vertices.verdict(vertex) != Verdict::Blocked {
                roadmap.vertices.judge(vertex, true);
                return Ok(vertex);
            }
        }
        let vertex = roadmap.add_vertex(roadmap.vertices.space.duplicate(state)?)?;
        self.made.push((vertex, reals));
        Ok(vertex)
    }
}
