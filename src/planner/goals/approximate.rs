//! The path that comes nearest to a goal that is out of reach.

use rand::Rng;
use rand::rngs::SmallRng;

use super::descent::perturb;
use crate::Result;
use crate::graph::VertexId;
use crate::planner::path::Path;
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::roadmap::{Endpoints, LazyRoadmap, Vertices};
use crate::search::Side;
use crate::space::Space;

/// The share of samples that are drawn near the end of that path, and the tries for each.
const BIAS: f64 = 0.15;
const TRIES: usize = 8;

pub struct Approximation<State> {
    /// The path, and the distance that it leaves.
    pub best: Option<(Path<State>, f64)>,
    /// A vertex that would be nearer, if the way to it is free.
    pub target: Option<(VertexId, f64)>,
}

impl<State> Default for Approximation<State> {
    fn default() -> Self {
        Self {
            best: None,
            target: None,
        }
    }
}

impl<State> Approximation<State> {
    /// Makes a vertex the target if it is the nearest so far.
    pub fn offer<S: Space<State = State>>(
        &mut self,
        vertices: &Vertices<S>,
        query: &mut ActiveQuery<State>,
        ends: &Endpoints,
        vertex: VertexId,
    ) -> Result<()> {
        let distance =
            vertices.with_state(vertex, |state| distance(vertices, query, ends, state))?;
        let least = self
            .target
            .map(|target| target.1)
            .or(self.best.as_ref().map(|best| best.1));
        if distance < least.unwrap_or(f64::INFINITY) {
            self.target = Some((vertex, distance));
        }
        Ok(())
    }

    /// Takes the result of a search for the target.
    pub fn settle(&mut self, path: Option<Path<State>>) {
        if let (Some((_, distance)), Some(path)) = (self.target.take(), path) {
            self.best = Some((path, distance));
        }
    }

    /// Makes the target the nearest vertex that the starts may reach, among those that `includes`.
    pub fn aim<S: Space<State = State>>(
        &mut self,
        roadmap: &LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
        ends: &Endpoints,
        includes: impl Fn(VertexId) -> bool,
    ) -> Flow<()> {
        let mut seen = vec![false; roadmap.vertices.len()];
        let mut open: Vec<_> = ends
            .on(Side::Start)
            .iter()
            .map(|start| start.vertex)
            .collect();
        while let Some(vertex) = open.pop() {
            if includes(vertex) && !std::mem::replace(&mut seen[vertex.index()], true) {
                self.offer(&roadmap.vertices, query, ends, vertex)?;
                let exits = roadmap.graph.graph().neighbours(vertex);
                open.extend(
                    exits
                        .filter(|exit| roadmap.graph.is_open(exit.1))
                        .map(|exit| exit.0),
                );
                query.tick()?;
            }
        }
        Ok(())
    }

    /// Now and then, a state near the end of the path that is nearer the goal.
    pub fn sample<S: Space<State = State>>(
        &self,
        vertices: &mut Vertices<S>,
        query: &mut ActiveQuery<State>,
        ends: &Endpoints,
        random: &mut SmallRng,
    ) -> Result<Option<State>> {
        let Some((path, left)) = self.best.as_ref().filter(|_| random.random_bool(BIAS)) else {
            return Ok(None);
        };
        let (end, size) = (
            &path.states[path.states.len() - 1],
            0.003_f64.powf(random.random()),
        );
        for _ in 0..TRIES {
            if let Some(state) = perturb(&mut vertices.space, query.properties, end, size)?
                && distance(vertices, query, ends, &state)? < *left
            {
                return Ok(Some(state));
            }
        }
        Ok(None)
    }
}

/// How far a state is from the goal: by the goal's own measure, or else from its nearest state.
fn distance<S: Space>(
    vertices: &Vertices<S>,
    query: &mut ActiveQuery<S::State>,
    ends: &Endpoints,
    state: &S::State,
) -> Result<f64> {
    if let Some(distance) = query.user.test_goal(state)?.distance {
        return Ok(distance);
    }
    ends.on(Side::Goal)
        .iter()
        .try_fold(f64::INFINITY, |least, goal| {
            Ok(least.min(
                vertices.with_state(goal.vertex, |goal| vertices.space.distance(state, goal))?,
            ))
        })
}
