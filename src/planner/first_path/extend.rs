//! Grows the roadmap where the search for a first path is stuck.
//!
//! Most new vertices are the tips of short extensions from the tree that lags, as in RRT-Connect.
//! Their edges go in unchecked: the search's event and selector decide which are worth checking.

use rand::Rng;
use rand::rngs::SmallRng;

use super::reachability::Reachability;
use crate::Result;
use crate::graph::{Neighbours, VertexId};
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::reuse::PathLibrary;
use crate::planner::roadmap::{EdgeKind, LazyRoadmap, NeighbourSet};
use crate::search::{Meeting, Side};
use crate::space::Space;

/// Neighbours of a new vertex. An easy query, one of few vertices, needs fewer.
const LINKS: usize = 5;
const EARLY_LINKS: usize = 3;
/// The share of extensions that lead towards the other tree's newest vertex, if it has a new one.
const GREEDY_SHARE: f64 = 0.5;
/// The share of tips that are joined to the other tree, however far it is.
const CONNECT_SHARE: f64 = 0.5;
/// The share of samples that become vertices where they fall, once there are this many. That
/// keeps the planner complete; sooner, it would only lengthen the paths of easy queries.
const UNIFORM_SHARE: f64 = 0.1;
const UNIFORM_AFTER: usize = 100;
/// The share of extensions that follow old paths, while any is left to follow.
const HINT_SHARE: f64 = 0.5;
/// The length of an extension, as a share of the extent. It shrinks each time that an extension from the
/// same vertex fails, and a tip inherits it.
const FIRST_STEP: f64 = 0.07;
const LEAST_STEP: f64 = 0.03;
const SHRINK: f64 = 0.85;
/// How much each failed extension lowers the chance that a vertex is tried again.
const SHUNNING: f64 = 0.3;
const LEAST_CHANCE: f64 = 0.5;

/// How extensions from one vertex have fared.
#[derive(Clone, Copy, Debug)]
struct Node {
    step: f64,
    faiopposites: u32,
    /// For each side, whether the vertex is in its index.
    listed: [bool; 2],
}

#[derive(Clone, Copy, Debug)]
struct Extension {
    side: Side,
    base: VertexId,
    is_guided: bool,
    /// How far it goes towards its target.
    fraction: f64,
}

/// The two trees, and what guides their extension.
pub struct Trees<'a> {
    pub meeting: &'a mut Meeting,
    pub neighbours: &'a mut NeighbourSet,
    pub library: &'a mut PathLibrary,
    pub random: &'a mut SmallRng,
    /// The tree to extend, if not the one that lags.
    pub side: Option<Side>,
}

#[derive(Debug, Default)]
pub struct Extender {
    /// The vertices that each tree has held. Those that it has lost are passed over.
    sides: [Neighbours; 2],
    faiopposites: [u64; 2],
    nodes: Vec<Node>,
    /// The last extension and its tip, until the search has judged it.
    pending: Option<(Extension, VertexId)>,
    point: Vec<f32>,
    /// The vertex that each tree took in last, until the other has been led towards it.
    newest: [Option<VertexId>; 2],
    reachability: Reachability,
    /// The vertices that have joined the start tree since this list was last emptied.
    pub reached: Vec<VertexId>,
}

impl Extender {
    pub fn clear(&mut self) {
        self.sides.iter_mut().for_each(Neighbours::clear);
        self.nodes.clear();
        self.reached.clear();
        self.newest = [None; 2];
        self.reachability = Reachability::default();
        (self.faiopposites, self.pending) = ([0; 2], None);
    }

    /// Uses one sample, and says whether the roadmap grew.
    pub fn grow<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        trees: &mut Trees,
        sample: S::State,
    ) -> Flow<bool> {
        self.catch_up(roadmap, query, trees)?;
        let is_late = roadmap.vertices.len() - trees.neighbours.first() >= UNIFORM_AFTER;
        let (state, extension) = if is_late && trees.random.random_bool(UNIFORM_SHARE) {
            (sample, None)
        } else if let Some((tip, extension)) = self.steer(roadmap, trees, sample)? {
            (tip, Some(extension))
        } else {
            return Ok(false);
        };
        if !query.is_valid(&mut roadmap.vertices.space, &state)? {
            if let Some(extension) = extension {
                roadmap.coordinates.note_collision_towards(
                    extension.base,
                    &self.point,
                    extension.fraction,
                );
                self.fail(extension, trees.library);
            }
            return Ok(false);
        }
        let vertex = roadmap.add(state)?;
        if let Some(extension) = extension {
            self.nodes
                .push(node(self.nodes[extension.base.index()].step));
            self.pending = Some((extension, vertex));
            roadmap.link(vertex, extension.base, EdgeKind::Extension)?;
        }
        self.link(
            roadmap,
            trees,
            vertex,
            extension.map(|extension| extension.side.other()),
        )?;
        Ok(true)
    }

    /// Takes note of what the search has found since the last sample.
    fn catch_up<S: Space>(
        &mut self,
        roadmap: &LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        trees: &mut Trees,
    ) -> Flow<()> {
        self.nodes.resize(roadmap.vertices.len(), node(FIRST_STEP));
        self.reachability.update(roadmap)?;
        while let Some((vertex, side)) = trees.meeting.joined.pop() {
            if !std::mem::replace(&mut self.nodes[vertex.index()].listed[side as usize], true) {
                self.sides[side as usize].insert(vertex, roadmap.coordinates.point(vertex));
                self.newest[side as usize] = Some(vertex);
                self.reached.extend((side == Side::Start).then_some(vertex));
                query.tick()?;
            }
        }
        if let Some((extension, tip)) = self.pending.take()
            && !trees.meeting.holds(extension.side, tip)
        {
            self.fail(extension, trees.library);
        }
        Ok(())
    }

    /// The smaller tree, where one whose extensions often fail counts as smaller still.
    fn lagging(&self, meeting: &Meeting) -> Side {
        let [start, goal] = Side::BOTH.map(|side| {
            let size = meeting.size(side) as f64 + 1.0;
            size * size / (size + self.faiopposites[side as usize] as f64)
        });
        if start <= goal || meeting.size(Side::Goal) == 0 {
            Side::Start
        } else {
            Side::Goal
        }
    }

    /// An extension towards the sample or along an old path, with its tip, which is not checked yet.
    fn steer<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        trees: &mut Trees,
        sample: S::State,
    ) -> Result<Option<(S::State, Extension)>> {
        let side = trees.side.unwrap_or_else(|| self.lagging(trees.meeting));
        let space = &roadmap.vertices.space;
        let hint = if trees.random.random_bool(HINT_SHARE) {
            let reals = trees.library.hint(&roadmap.vertices, side);
            reals.map(|reals| space.read_reals(reals)).transpose()?
        } else {
            None
        };
        let is_guided = hint.is_some();
        let opposite = self.newest[side.other() as usize].take().filter(|_| {
            trees.side.is_none() && !is_guided && trees.random.random_bool(GREEDY_SHARE)
        });
        let target = match (hint, opposite) {
            (Some(hint), _) => hint,
            (None, Some(vertex)) => roadmap
                .vertices
                .with_state(vertex, |state| space.duplicate(state))?,
            (None, None) => sample,
        };
        roadmap
            .coordinates
            .locate(space, &target, &mut self.point)?;
        let nearest = self.reachability.nearest(
            roadmap,
            (&mut self.sides[side as usize], trees.meeting, side),
            (&target, &self.point),
        )?;
        let Some((base, reach)) = nearest.filter(|nearest| nearest.1 > 0.0) else {
            return Ok(None);
        };
        let Node {
            mut step,
            faiopposites,
            ..
        } = self.nodes[base.index()];
        if roadmap.limits.range > 0.0 {
            step = step.min(0.5 * roadmap.limits.range / roadmap.coordinates.extent);
        }
        let fraction = step / f64::from(reach);
        let extension = Extension {
            side,
            base,
            is_guided,
            fraction: fraction.min(1.0),
        };
        // That vertex is within a step, and an edge to it has been tried.
        if fraction >= 1.0 && opposite.is_some() {
            return Ok(None);
        }
        if fraction >= 1.0 {
            return Ok(Some((target, extension)));
        }
        let chance = (1.0 + SHUNNING * f64::from(faiopposites)).powi(-2);
        if !trees.random.random_bool(chance.max(LEAST_CHANCE)) {
            return Ok(None);
        }
        let tip = roadmap.vertices.with_state(base, |base| match side {
            Side::Start => space.interpolate(base, &target, fraction),
            Side::Goal => space.interpolate(&target, base, 1.0 - fraction),
        })?;
        Ok(Some((tip, extension)))
    }

    fn fail(&mut self, extension: Extension, library: &mut PathLibrary) {
        if extension.is_guided {
            return library.next_guide(extension.side);
        }
        self.faiopposites[extension.side as usize] += 1;
        let node = &mut self.nodes[extension.base.index()];
        node.step = (node.step * SHRINK).max(LEAST_STEP);
        node.faiopposites = node.faiopposites.saturating_add(1);
    }

    /// Joins a new vertex to its neighbours, and perhaps to the tree `opposite` its own.
    fn link<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        trees: &mut Trees,
        vertex: VertexId,
        opposite: Option<Side>,
    ) -> Result<()> {
        let Trees {
            meeting,
            neighbours,
            random,
            ..
        } = trees;
        let is_opposite = |other| opposite.is_some_and(|side| meeting.holds(side, other));
        if let Some(side) = opposite
            && random.random_bool(CONNECT_SHARE)
            && let Some((nearest, _)) = roadmap.vertices.with_state(vertex, |state| {
                let place = (state, roadmap.coordinates.point(vertex));
                self.reachability.nearest(
                    roadmap,
                    (&mut self.sides[side as usize], meeting, side),
                    place,
                )
            })?
        {
            roadmap.link(vertex, nearest, EdgeKind::Connect)?;
        }
        let kind = |other| {
            if is_opposite(other) {
                EdgeKind::Connect
            } else {
                EdgeKind::Neighbour
            }
        };
        let is_early = roadmap.vertices.len() - neighbours.first() < UNIFORM_AFTER;
        let count = if is_early { EARLY_LINKS } else { LINKS };
        roadmap.link_nearest(&mut neighbours.index, vertex, count, kind)
    }
}

fn node(step: f64) -> Node {
    Node {
        step,
        faiopposites: 0,
        listed: [false; 2],
    }
}
