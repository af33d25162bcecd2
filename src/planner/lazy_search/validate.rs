//! The gate between a search and its caller: the dearer checks, made only on a path that the
//! search has found.

use super::glance::glance;
use crate::Result;
use crate::graph::VertexId;
use crate::planner::path::{Checklist, Motion, Path};
use crate::planner::query::{ActiveQuery, Break, Flow};
use crate::planner::roadmap::{Depth, Endpoints, LazyRoadmap};
use crate::search::{Side, Step};
use crate::space::{Check, Space, probe};

/// The passes between the checked states that `close_look=1` makes on a given roadmap.
const EXACT_PASSES: u8 = 15;

/// What a path is sought for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// It is the answer on a given roadmap.
    Exact,
    /// It is returned as soon as may be.
    First,
    /// It will be shortened, and looked at closely after that.
    Candidate,
}

/// What a path must satisfy.
#[derive(Clone, Copy)]
pub struct Demand {
    pub purpose: Purpose,
    /// Whether the query must be asked if its start goes with its goal.
    pub asks_pair: bool,
    /// It must cost less than this. Only for costs that do not add up, which the search cannot see.
    pub bound: Option<f64>,
}

impl Demand {
    pub fn new(purpose: Purpose, ends: &Endpoints) -> Self {
        Self {
            purpose,
            asks_pair: !ends.is_paired,
            bound: None,
        }
    }
}

/// The path by these steps between two `ends`, or else the first of its steps that fails.
pub fn validate<S: Space>(
    ends: [VertexId; 2],
    steps: &[Step],
    roadmap: &mut LazyRoadmap<S>,
    query: &mut ActiveQuery<S::State>,
    demand: Demand,
) -> Flow<Result<Path<S::State>, Step>> {
    let (mut path, steps) = copy_path(roadmap, ends, steps)?;
    let last = path.states.len() - 1;
    if demand.asks_pair
        && !query
            .user
            .allows_pair(&path.states[0], &path.states[last])?
    {
        return Err(Break::ForbiddenPair);
    }
    for (index, step) in steps.iter().enumerate() {
        let is_own =
            (index > 0 || step.from == ends[0]) && (index + 1 < last || step.to == ends[1]);
        if !confirm(
            roadmap,
            query,
            step,
            &path.states[index..],
            is_own || query.properties.plain,
        )? {
            return Ok(Err(*step));
        }
    }
    if steps.is_empty() {
        // Some validators forbid standing still.
        if roadmap
            .vertices
            .space
            .check_motion(&path.states[0], &path.states[0])?
        {
            path.states
                .push(roadmap.vertices.space.duplicate(&path.states[0])?);
        }
    }
    if let Some(step) = price(roadmap, query, &mut path, &steps, demand.bound)? {
        roadmap.has_cost_verdicts = true;
        return Ok(Err(step));
    }
    let wanted = depth(query, demand.purpose);
    if wanted == Depth::GLANCED
        && let Some(step) = glance(
            roadmap,
            query,
            &path,
            &steps,
            demand.purpose == Purpose::First,
        )?
    {
        return Ok(Err(step));
    }
    if let Some(step) = climb(roadmap, query, &path, &steps, wanted)? {
        return Ok(Err(step));
    }
    for (motion, step) in path.motions.iter_mut().zip(&steps) {
        motion.depth = roadmap.checks.get(step.arc);
    }
    Ok(Ok(path))
}

/// Takes each motion to the `wanted` depth, and returns the first step that fails. The whole path
/// climbs one rung before the next, since most that fails does so early.
fn climb<S: Space>(
    roadmap: &mut LazyRoadmap<S>,
    query: &mut ActiveQuery<S::State>,
    path: &Path<S::State>,
    steps: &[Step],
    wanted: Depth,
) -> Flow<Option<Step>> {
    let mut list = Checklist::default();
    while let Some(lowest) = steps.iter().map(|step| roadmap.checks.get(step.arc)).min()
        && lowest < wanted
    {
        list.clear();
        let pass = lowest.passes() + 1;
        for index in (0..steps.len()).filter(|&at| roadmap.checks.get(steps[at].arc) == lowest) {
            if wanted == Depth::PROVEN {
                list.push((index, wanted), Check::Proof);
            } else {
                let fractions = probe::between(path.motions[index].segments, pass);
                list.push_between((index, Depth::looked(pass)), fractions);
            }
        }
        let motion = |(index, _): (usize, Depth)| (&path.states[index], &path.states[index + 1]);
        let failure = list.run(&mut roadmap.vertices.space, query, motion);
        for (index, depth) in list.passed() {
            roadmap.checks.set(steps[index].arc, depth);
        }
        if let Some(((index, _), _)) = failure? {
            return Ok(Some(steps[index]));
        }
    }
    Ok(None)
}

/// The states of a path, and the step that stands for each of its motions. An end that lies on a
/// vertex of the given roadmap takes that vertex's place.
fn copy_path<S: Space>(
    roadmap: &LazyRoadmap<S>,
    ends: [VertexId; 2],
    steps: &[Step],
) -> Result<(Path<S::State>, Vec<Step>)> {
    let steps: Vec<_> = steps
        .iter()
        .copied()
        .filter(|step| !roadmap.graph.is_assumed(step.arc))
        .collect();
    let inner = steps.iter().skip(1).map(|step| step.from);
    let vertices = [ends[0]]
        .into_iter()
        .chain(inner)
        .chain(steps.last().map(|_| ends[1]));
    let copy = |vertex| {
        roadmap
            .vertices
            .with_state(vertex, |state| roadmap.vertices.space.duplicate(state))
    };
    Ok((Path::new(vertices.map(copy).collect::<Result<_>>()?), steps))
}

/// Makes the space's own check of the motion between the first two `states`, unless this query has
/// made that very check. `is_own` says whether they are the states of the step's vertices.
fn confirm<S: Space>(
    roadmap: &mut LazyRoadmap<S>,
    query: &mut ActiveQuery<S::State>,
    step: &Step,
    states: &[S::State],
    is_own: bool,
) -> Flow<bool> {
    let depth = roadmap.checks.get(step.arc);
    if is_own && depth >= Depth::CHECKED {
        // The edge may have been checked in this query between ends that were not.
        return if roadmap.vertices.confirm(step.to)? {
            Ok(true)
        } else {
            Err(Break::Stale)
        };
    }
    query.poll()?;
    let (space, from, to) = (&mut roadmap.vertices.space, &states[0], &states[1]);
    let has_ends = query.check(|| space.is_still_valid(to))?;
    if has_ends && query.check(|| space.check_motion(from, to))? {
        roadmap.checks.set(step.arc, depth.max(Depth::CHECKED));
        return Ok(true);
    }
    if !is_own {
        return Ok(false);
    }
    if has_ends && !roadmap.graph.is_one_way() {
        roadmap.directions.disagree |= query.check(|| space.check_motion(to, from))?;
    }
    Err(Break::Stale)
}

/// Fills in the motions and the costs of a path. If it is no cheaper than `bound`, returns its
/// dearest step.
fn price<S: Space>(
    roadmap: &mut LazyRoadmap<S>,
    query: &mut ActiveQuery<S::State>,
    path: &mut Path<S::State>,
    steps: &[Step],
    bound: Option<f64>,
) -> Flow<Option<Step>> {
    for (index, pair) in path.states.windows(2).enumerate() {
        let space = &roadmap.vertices.space;
        let Some((bound, step)) = bound.zip(steps.get(index)) else {
            path.motions
                .push(Motion::new(space, query, &pair[0], &pair[1])?);
            continue;
        };
        let mut motion = Motion::unpriced(space, &pair[0], &pair[1])?;
        if let Some(&cost) = roadmap.checks.costs.get(&step.arc) {
            motion.cost = cost;
        } else {
            query.poll()?;
            motion.price(query, &pair[0], &pair[1])?;
            roadmap.checks.costs.insert(step.arc, motion.cost);
        }
        if motion.cost >= bound {
            return Ok(Some(*step));
        }
        path.motions.push(motion);
    }
    let (start, goal) = (&path.states[0], &path.states[path.states.len() - 1]);
    path.end_costs = [
        query.end_cost(start, Side::Start)?,
        query.end_cost(goal, Side::Goal)?,
    ];
    path.update_cost(query)?;
    let is_too_dear = bound.is_some_and(|bound| path.cost >= bound);
    Ok(steps.get(path.dearest()).copied().filter(|_| is_too_dear))
}

/// How closely the motions of a path must be checked.
fn depth<State>(query: &ActiveQuery<State>, purpose: Purpose) -> Depth {
    let looks = query
        .settings
        .close_look
        .unwrap_or(purpose != Purpose::Exact)
        && query.properties.continuous;
    match purpose {
        Purpose::Candidate if query.properties.proves => Depth::CHECKED,
        _ if query.properties.proves => Depth::PROVEN,
        _ if !looks => Depth::CHECKED,
        Purpose::Exact => Depth::looked(EXACT_PASSES),
        _ => Depth::GLANCED,
    }
}
