//! A checked path that stands apart from the roadmap.

mod check;

pub use check::is_free;

use crate::Result;
use crate::graph::{ArcId, VertexId};
use crate::planner::query::ActiveQuery;
use crate::planner::roadmap::{Endpoints, LazyRoadmap};
use crate::search::{Gls, LazyGraph, Side};
use crate::space::Space;

pub type ArcCost<'a> = &'a dyn Fn(&LazyGraph, ArcId) -> f64;

/// Two states or more. Every motion between them has been found free in its direction of travel,
/// or in a space where the direction does not matter.
pub struct Path<State> {
    pub states: Vec<State>,
    /// The cost of each motion.
    pub costs: Vec<f64>,
    /// What it costs to begin at the first state, and to end at the last.
    pub end_costs: [f64; 2],
}

impl<State> Path<State> {
    /// The path that the search has just found. Without `arc_cost`, the objective prices it.
    pub fn found<S: Space<State = State>>(
        gls: &Gls,
        roadmap: &LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
        arc_cost: Option<ArcCost>,
    ) -> Result<Self> {
        let (vertices, steps) = gls.found();
        let end_cost = |side, vertex: Option<&VertexId>| {
            ends.on(side)
                .find(|end| Some(&end.vertex) == vertex)
                .map_or(0.0, |end| end.cost)
        };
        let end_costs = [
            end_cost(Side::Start, vertices.first()),
            end_cost(Side::Goal, vertices.last()),
        ];
        let copy = |vertex| {
            roadmap
                .vertices
                .with_state(vertex, |state| roadmap.vertices.space.duplicate(state))
        };
        let mut path = Self {
            states: vec![copy(vertices[0])?],
            costs: Vec::new(),
            end_costs,
        };
        for step in steps
            .iter()
            .filter(|step| !roadmap.graph.is_assumed(step.arc))
        {
            let state = copy(step.to)?;
            path.costs.push(match arc_cost {
                Some(cost) => cost(&roadmap.graph, step.arc),
                None => query.motion_cost(
                    &roadmap.vertices.space,
                    &path.states[path.costs.len()],
                    &state,
                )?,
            });
            path.states.push(state);
        }
        if path.costs.is_empty() {
            path.states.push(copy(vertices[0])?);
            path.costs.push(0.0);
        }
        Ok(path)
    }

    pub fn cost(&self) -> f64 {
        self.costs
            .iter()
            .fold(self.end_costs[0], |sum, cost| sum + cost)
            + self.end_costs[1]
    }

    pub fn duplicate<S: Space<State = State>>(&self, space: &S) -> Result<Self> {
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
