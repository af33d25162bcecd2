//! A checked path that stands apart from the roadmap.

use super::Space;
use super::ends::Ends;
use super::run::Run;
use crate::Result;
use crate::graph::{ArcId, VertexId};
use crate::search::{LazyGraph, Side};

pub(super) type ArcCost<'a> = &'a dyn Fn(&LazyGraph, ArcId) -> f64;

/// Two states or more. Every motion between them has been found free in its direction of travel,
/// or in a space where the direction does not matter.
pub(super) struct Route<State> {
    pub(super) states: Vec<State>,
    /// The cost of each motion.
    pub(super) costs: Vec<f64>,
    /// What it costs to begin at the first state, and to end at the last.
    pub(super) end_costs: [f64; 2],
}

impl<State> Route<State> {
    /// The path that the search has just found. Without `arc_cost`, the objective prices it.
    pub(super) fn found<S: Space<State = State>>(
        run: &mut Run<S>,
        ends: &Ends,
        arc_cost: Option<ArcCost>,
    ) -> Result<Self> {
        let (vertices, steps) = run.gls.found();
        let steps = steps.to_vec();
        let end_cost = |side, vertex: Option<&VertexId>| {
            ends.on(side)
                .find(|end| Some(&end.vertex) == vertex)
                .map_or(0.0, |end| end.cost)
        };
        let end_costs = [
            end_cost(Side::Start, vertices.first()),
            end_cost(Side::Goal, vertices.last()),
        ];
        let copy = |run: &Run<S>, vertex| {
            run.vertices
                .with_state(vertex, |state| run.vertices.space.duplicate(state))
        };
        let mut route = Self {
            states: vec![copy(run, vertices[0])?],
            costs: Vec::new(),
            end_costs,
        };
        for step in steps
            .iter()
            .filter(|step| !run.graph.is_assumed(step.arc))
            .copied()
            .collect::<Vec<_>>()
        {
            let state = copy(run, step.to)?;
            route.costs.push(match arc_cost {
                Some(cost) => cost(run.graph, step.arc),
                None => run.motion_cost(&route.states[route.costs.len()], &state)?,
            });
            route.states.push(state);
        }
        if route.costs.is_empty() {
            route.states.push(copy(run, vertices[0])?);
            route.costs.push(0.0);
        }
        Ok(route)
    }

    pub(super) fn cost(&self) -> f64 {
        self.costs
            .iter()
            .fold(self.end_costs[0], |sum, cost| sum + cost)
            + self.end_costs[1]
    }

    pub(super) fn duplicate<S: Space<State = State>>(&self, space: &S) -> Result<Self> {
        let states = self
            .states
            .iter()
            .map(|state| space.duplicate(state))
            .collect::<Result<_>>()?;
        Ok(Self {
            states,
            costs: self.costs.clone(),
            end_costs: self.end_costs,
        })
    }
}
