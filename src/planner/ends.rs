//! The starts and goals of a query.

use super::run::{Flow, Run};
use super::{MoreGoals, Objective, Space};
use crate::Result;
use crate::graph::VertexId;
use crate::search::{Side, Verdict};

/// States drawn from a goal region make up at most one in this many vertices, beyond the first.
const REGION_SHARE: usize = 20;

/// A start or goal that the query has given, kept until it is judged so that no error loses it.
pub(super) type Arrival<State> = Option<(State, Side)>;

/// A start or a goal.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub(super) vertex: VertexId,
    pub(super) side: Side,
    /// What it costs to begin or end here.
    pub(super) cost: f64,
}

#[derive(Debug, Default)]
pub(super) struct Ends {
    /// Those of this query, in order of arrival.
    pub(super) all: Vec<End>,
    /// Valid states drawn from the goal region, repeats included.
    drawn: usize,
    /// Whether a goal has been offered, drawn or waited for.
    pub(super) has_sought_goal: bool,
    /// The vertices made for the ends of any query, with their reals. A state that comes again
    /// gets its old vertex, whose edges may have verdicts.
    made: Vec<(VertexId, Vec<f64>)>,
    /// Those before this one are not used again.
    first_reusable: usize,
}

impl Ends {
    pub(super) fn clear_query(&mut self) {
        self.all.clear();
        (self.drawn, self.has_sought_goal) = (0, false);
    }

    /// Gives the ends of later queries new vertices.
    pub(super) fn forget_vertices(&mut self) {
        self.first_reusable = self.made.len();
    }

    pub(super) fn on(&self, side: Side) -> impl Iterator<Item = &End> {
        self.all.iter().filter(move |end| end.side == side)
    }

    pub(super) fn has(&self, side: Side) -> bool {
        self.on(side).next().is_some()
    }

    /// Whether a vertex is a start or goal of this query.
    pub(super) fn contains(&self, vertex: VertexId) -> bool {
        self.all.iter().any(|end| end.vertex == vertex)
    }

    /// How many vertices were made for ends.
    pub(super) fn made(&self) -> usize {
        self.made.len()
    }

    pub(super) fn take_starts<S: Space>(
        &mut self,
        run: &mut Run<S>,
        arrival: &mut Arrival<S::State>,
    ) -> Flow<()> {
        self.admit(run, arrival)?;
        while let Some(state) = run.caller.query.next_start()? {
            *arrival = Some((state, Side::Start));
            self.admit(run, arrival)?;
            run.tick()?;
        }
        Ok(())
    }

    /// Takes the listed goals, and says whether more can be had.
    pub(super) fn take_goals<S: Space>(
        &mut self,
        run: &mut Run<S>,
        arrival: &mut Arrival<S::State>,
    ) -> Flow<MoreGoals> {
        let more = run.caller.query.more_goals()?;
        self.has_sought_goal |= more == MoreGoals::Pending;
        while let Some(state) = run.caller.query.next_goal()? {
            (*arrival, self.has_sought_goal) = (Some((state, Side::Goal)), true);
            self.admit(run, arrival)?;
            run.tick()?;
        }
        Ok(more)
    }

    /// Makes one attempt to draw a goal from the region, unless `least` of them, and their share
    /// of `roadmap` vertices, have been drawn. Returns whether it tried.
    pub(super) fn draw_goal<S: Space>(
        &mut self,
        run: &mut Run<S>,
        least: usize,
        roadmap: usize,
    ) -> Flow<bool> {
        if self.drawn >= least + roadmap / REGION_SHARE {
            return Ok(false);
        }
        run.poll()?;
        self.has_sought_goal = true;
        let mut arrival = run
            .caller
            .query
            .sample_goal()?
            .map(|state| (state, Side::Goal));
        self.drawn += usize::from(self.admit(run, &mut arrival)?);
        Ok(true)
    }

    /// Empties `arrival`, and returns whether it held a valid state.
    fn admit<S: Space>(
        &mut self,
        run: &mut Run<S>,
        arrival: &mut Arrival<S::State>,
    ) -> Result<bool> {
        let Some((state, side)) = arrival else {
            return Ok(false);
        };
        let is_valid = run.is_valid(state)?;
        if is_valid {
            self.add(run, state, *side)?;
        }
        *arrival = None;
        Ok(is_valid)
    }

    fn add<S: Space>(&mut self, run: &mut Run<S>, state: &S::State, side: Side) -> Result<()> {
        let cost = match (run.objective, side) {
            (Objective::Additive, Side::Start) => run.caller.query.initial_cost(state)?,
            (Objective::Additive, Side::Goal) => run.caller.query.terminal_cost(state)?,
            _ => 0.0,
        };
        let cost = super::run::checked_cost(cost)?;
        let vertex = self.vertex_for(run, state)?;
        if !self.on(side).any(|end| end.vertex == vertex) {
            self.all.push(End { vertex, side, cost });
        }
        Ok(())
    }

    fn vertex_for<S: Space>(&mut self, run: &mut Run<S>, state: &S::State) -> Result<VertexId> {
        let mut reals = Vec::new();
        run.vertices.space.write_reals(state, &mut reals)?;
        for &(vertex, _) in self.made[self.first_reusable..]
            .iter()
            .filter(|made| made.1 == reals)
        {
            // The reals may not say all that there is to a state.
            let distance = run
                .vertices
                .with_state(vertex, |old| run.vertices.space.distance(old, state))?;
            if distance == 0.0 && run.vertices.verdict(vertex) != Verdict::Blocked {
                run.vertices.judge(vertex, true);
                return Ok(vertex);
            }
        }
        let vertex = run.add_vertex(run.vertices.space.duplicate(state)?)?;
        self.made.push((vertex, reals));
        Ok(vertex)
    }
}
