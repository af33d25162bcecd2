//! Grows the roadmap where the search for a first path is stuck.
//!
//! Most new vertices are the tips of short branches from the tree that lags, as in RRT-Connect.
//! Their edges go in unchecked: the search's event and selector decide which are worth checking.

use rand::Rng;
use rand::rngs::SmallRng;

use super::Space;
use super::atlas::{Atlas, extent};
use super::experience::Kind;
use super::members::Members;
use super::run::{Flow, Run};
use super::trails::Trails;
use crate::Result;
use crate::graph::{Neighbours, VertexId};
use crate::search::{Meeting, Side};

/// Neighbours of a new vertex.
const LINKS: usize = 6;
/// The share of tips that are joined to the other tree, however far it is.
const BRIDGE_SHARE: f64 = 0.5;
/// The share of samples that become vertices where they fall, once there are this many. That
/// keeps the planner complete; sooner, it would only lengthen the paths of easy queries.
const UNIFORM_SHARE: f64 = 0.1;
const UNIFORM_AFTER: usize = 100;
/// The share of branches that follow old paths, while any is left to follow.
const HINT_SHARE: f64 = 0.5;
/// The length of a branch, as a share of the extent. It shrinks each time that a branch from the
/// same vertex fails, and a tip inherits it.
const FIRST_STEP: f64 = 0.07;
const LEAST_STEP: f64 = 0.03;
const SHRINK: f64 = 0.85;
/// How much each failed branch lowers the chance that a vertex is tried again.
const SHUNNING: f64 = 0.3;
const LEAST_CHANCE: f64 = 0.5;

/// How branches from one vertex have fared.
#[derive(Clone, Copy, Debug)]
struct Bud {
    step: f64,
    failures: u32,
    /// For each side, whether the vertex is in its index.
    listed: [bool; 2],
}

#[derive(Clone, Copy, Debug)]
struct Branch {
    side: Side,
    base: VertexId,
    follows_trail: bool,
}

/// What growth looks at and adds to.
pub(super) struct Ground<'a, State> {
    pub(super) atlas: &'a mut Atlas<State>,
    pub(super) meeting: &'a mut Meeting,
    pub(super) members: &'a mut Members,
    pub(super) trails: &'a mut Trails,
    pub(super) random: &'a mut SmallRng,
}

#[derive(Debug, Default)]
pub(super) struct Grower {
    /// The vertices that each tree has held. Those that it has lost are passed over.
    sides: [Neighbours; 2],
    failures: [u64; 2],
    buds: Vec<Bud>,
    /// The last branch and its tip, until the search has judged it.
    pending: Option<(Branch, VertexId)>,
    point: Vec<f32>,
}

impl Grower {
    pub(super) fn clear(&mut self) {
        self.sides.iter_mut().for_each(Neighbours::clear);
        self.buds.clear();
        (self.failures, self.pending) = ([0; 2], None);
    }

    /// Uses one sample, and says whether the roadmap grew.
    pub(super) fn grow<S: Space>(
        &mut self,
        run: &mut Run<S>,
        ground: &mut Ground<S::State>,
        sample: S::State,
    ) -> Flow<bool> {
        self.catch_up(run, ground)?;
        let is_late = run.vertices.len() - ground.members.first() >= UNIFORM_AFTER;
        let (state, branch) = if is_late && ground.random.random_bool(UNIFORM_SHARE) {
            (sample, None)
        } else if let Some((tip, branch)) = self.sprout(run, ground, sample)? {
            (tip, Some(branch))
        } else {
            return Ok(false);
        };
        if !run.is_valid(&state)? {
            branch.inspect(|&branch| self.fail(branch, ground.trails));
            return Ok(false);
        }
        let vertex = ground.atlas.add(run, state)?;
        if let Some(branch) = branch {
            self.buds.push(bud(self.buds[branch.base.index()].step));
            self.pending = Some((branch, vertex));
            ground.atlas.link(run, vertex, branch.base, Kind::Branch)?;
        }
        self.link(
            run,
            ground,
            vertex,
            branch.map(|branch| branch.side.other()),
        )?;
        Ok(true)
    }

    /// Takes note of what the search has found since the last sample.
    fn catch_up<S: Space>(&mut self, run: &mut Run<S>, ground: &mut Ground<S::State>) -> Flow<()> {
        self.buds.resize(run.vertices.len(), bud(FIRST_STEP));
        while let Some((vertex, side)) = ground.meeting.joined.pop() {
            if !std::mem::replace(&mut self.buds[vertex.index()].listed[side as usize], true) {
                self.sides[side as usize].insert(vertex, ground.atlas.point(vertex));
                run.tick()?;
            }
        }
        if let Some((branch, tip)) = self.pending.take()
            && !ground.meeting.holds(branch.side, tip)
        {
            self.fail(branch, ground.trails);
        }
        Ok(())
    }

    /// The smaller tree, where one whose branches often fail counts as smaller still.
    fn lagging(&self, meeting: &Meeting) -> Side {
        let [start, goal] = Side::BOTH.map(|side| {
            let size = meeting.size(side) as f64 + 1.0;
            size * size / (size + self.failures[side as usize] as f64)
        });
        if start <= goal {
            Side::Start
        } else {
            Side::Goal
        }
    }

    /// A branch towards the sample or along an old path, with its tip, which is not checked yet.
    fn sprout<S: Space>(
        &mut self,
        run: &Run<S>,
        ground: &mut Ground<S::State>,
        sample: S::State,
    ) -> Result<Option<(S::State, Branch)>> {
        let (side, space) = (self.lagging(ground.meeting), &run.vertices.space);
        let hint = if ground.random.random_bool(HINT_SHARE) {
            ground.trails.hint(run, side)?
        } else {
            None
        };
        let follows_trail = hint.is_some();
        let target = hint.unwrap_or(sample);
        ground.atlas.locate(space, &target, &mut self.point)?;
        let nearest = self.sides[side as usize]
            .nearest(&self.point, |vertex| ground.meeting.holds(side, vertex));
        let Some((base, reach)) = nearest.filter(|nearest| nearest.1 > 0.0) else {
            return Ok(None);
        };
        let branch = Branch {
            side,
            base,
            follows_trail,
        };
        let Bud {
            mut step, failures, ..
        } = self.buds[base.index()];
        if run.settings.range > 0.0 {
            step = step.min(0.5 * run.settings.range / extent(&run.vertices.properties));
        }
        let fraction = step / f64::from(reach);
        if fraction >= 1.0 {
            return Ok(Some((target, branch)));
        }
        let chance = (1.0 + SHUNNING * f64::from(failures)).powi(-2);
        if !ground.random.random_bool(chance.max(LEAST_CHANCE)) {
            return Ok(None);
        }
        let tip = run.vertices.with_state(base, |base| match side {
            Side::Start => space.interpolate(base, &target, fraction),
            Side::Goal => space.interpolate(&target, base, 1.0 - fraction),
        })?;
        Ok(Some((tip, branch)))
    }

    fn fail(&mut self, branch: Branch, trails: &mut Trails) {
        if branch.follows_trail {
            return trails.next_guide(branch.side);
        }
        self.failures[branch.side as usize] += 1;
        let bud = &mut self.buds[branch.base.index()];
        bud.step = (bud.step * SHRINK).max(LEAST_STEP);
        bud.failures = bud.failures.saturating_add(1);
    }

    /// Joins a new vertex to its neighbours, and perhaps to the tree `opposite` its own.
    fn link<S: Space>(
        &mut self,
        run: &mut Run<S>,
        ground: &mut Ground<S::State>,
        vertex: VertexId,
        opposite: Option<Side>,
    ) -> Result<()> {
        let Ground {
            atlas,
            meeting,
            members,
            random,
            ..
        } = ground;
        let is_opposite = |other| opposite.is_some_and(|side| meeting.holds(side, other));
        if let Some(side) = opposite
            && random.random_bool(BRIDGE_SHARE)
            && let Some((nearest, _)) =
                self.sides[side as usize].nearest(atlas.point(vertex), is_opposite)
        {
            atlas.link(run, vertex, nearest, Kind::Bridge)?;
        }
        let kind = |other| {
            if is_opposite(other) {
                Kind::Bridge
            } else {
                Kind::Mesh
            }
        };
        atlas.link_nearest(run, &mut members.index, vertex, LINKS, kind)
    }
}

fn bud(step: f64) -> Bud {
    Bud {
        step,
        failures: 0,
        listed: [false; 2],
    }
}
