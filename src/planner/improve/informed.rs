//! Samples from the states that could lie on a cheaper path.

use rand::Rng;
use rand::rngs::SmallRng;

use crate::Result;
use crate::planner::path::Path;
use crate::planner::query::{ActiveQuery, Objective};
use crate::planner::roadmap::{Endpoint, Endpoints, Vertices};
use crate::search::Side;
use crate::space::Space;

/// Samples drawn in the hope that one is useful as it is.
const DRAWS: usize = 3;
/// How often a sample is drawn in towards the path before it is given up.
const PULLS: usize = 12;

/// With more starts or goals than this, a bound costs more than it saves.
const MOST_ENDS: usize = 64;

/// A lower bound on the cost of any path between two states.
fn bound<S: Space>(
    vertices: &Vertices<S>,
    query: &mut ActiveQuery<S::State>,
    end: &Endpoint,
    state: &S::State,
) -> Result<f64> {
    let way = vertices.with_state(end.vertex, |own| {
        let (from, to) = if end.side == Side::Start {
            (own, state)
        } else {
            (state, own)
        };
        match query.objective {
            Objective::Additive => query.user.cost_bound(from, to),
            _ if vertices.properties.triangle_inequality => vertices.space.distance(from, to),
            _ => Ok(0.0),
        }
    })?;
    Ok(end.cost + way)
}

fn least_bound<S: Space>(
    vertices: &Vertices<S>,
    query: &mut ActiveQuery<S::State>,
    ends: &Endpoints,
    side: Side,
    state: &S::State,
) -> Result<f64> {
    if ends.on(side).len() > MOST_ENDS {
        return Ok(f64::NEG_INFINITY);
    }
    ends.on(side).iter().try_fold(f64::INFINITY, |least, end| {
        Ok(least.min(bound(vertices, query, end, state)?))
    })
}

/// A lower bound on the cost of any path that answers the query.
pub fn least_cost<S: Space>(
    vertices: &Vertices<S>,
    query: &mut ActiveQuery<S::State>,
    ends: &Endpoints,
) -> Result<f64> {
    if ends.on(Side::Start).len() > MOST_ENDS {
        return Ok(f64::NEG_INFINITY);
    }
    ends.on(Side::Start)
        .iter()
        .try_fold(f64::INFINITY, |least, start| {
            let state =
                vertices.with_state(start.vertex, |state| vertices.space.duplicate(state))?;
            Ok(least.min(start.cost + least_bound(vertices, query, ends, Side::Goal, &state)?))
        })
}

fn could_improve<S: Space>(
    vertices: &Vertices<S>,
    query: &mut ActiveQuery<S::State>,
    ends: &Endpoints,
    state: &S::State,
    cost: f64,
) -> Result<bool> {
    if query.objective == Objective::Combined {
        let standing = query.user.motion_cost(state, state)?;
        query.work += 1;
        return Ok(query.signed(standing) < cost);
    }
    Ok(least_bound(vertices, query, ends, Side::Start, state)?
        + least_bound(vertices, query, ends, Side::Goal, state)?
        < cost)
}

/// A state through which a path could be cheaper than `best`. Where such states are too rare to
/// draw, a sample is pulled towards the path until it is one. That needs no formula for the set,
/// so it serves every space, sampler and objective.
pub fn sample<S: Space>(
    vertices: &mut Vertices<S>,
    query: &mut ActiveQuery<S::State>,
    ends: &Endpoints,
    best: &Path<S::State>,
    random: &mut SmallRng,
) -> Result<Option<S::State>> {
    let cost = best.cost;
    let mut drawn = None;
    for _ in 0..DRAWS {
        drawn = vertices.space.sample()?;
        match &drawn {
            Some(state) if !could_improve(vertices, query, ends, state, cost)? => {}
            _ => return Ok(drawn),
        }
    }
    let Some(drawn) = drawn else { return Ok(None) };
    let space = &vertices.space;
    let [a, b] = [(); 2].map(|()| &best.states[random.random_range(0..best.states.len())]);
    let anchor = space.interpolate(a, b, random.random())?;
    let mut fraction = 1.0;
    for _ in 0..PULLS {
        fraction *= random.random_range(0.5..0.8);
        let state = vertices.space.interpolate(&anchor, &drawn, fraction)?;
        if could_improve(vertices, query, ends, &state, cost)? {
            return Ok(Some(state));
        }
    }
    Ok(None)
}
