//! The first path: the roadmap grows where the search is stuck.

use rand::Rng;
use rand::rngs::SmallRng;

use super::Space;
use super::atlas::{Atlas, extent};
use super::ends::Ends;
use super::experience::Kind;
use super::run::{Flow, Run};
use crate::graph::{Neighbours, VertexId, single};
use crate::search::{Meeting, Side};

/// Neighbours of a start or goal.
const END_LINKS: usize = 8;
/// Neighbours of any other new vertex.
const LINKS: usize = 3;
/// The share of samples that become vertices where they fall.
const UNIFORM_SHARE: f64 = 0.1;
/// The length of a branch, as a share of the extent: from a root, and its limits.
const FIRST_STEP: f64 = 0.1;
const LEAST_STEP: f64 = 0.01;
const MOST_STEP: f64 = 0.2;
/// What a vertex's step is multiplied by after a branch fails, and for a new branch's tip.
const SHRINK: f64 = 0.7;
const STRETCH: f64 = 1.3;
/// How much each failed branch lowers the chance that a vertex is tried again.
const SHUNNING: f64 = 0.3;
const LEAST_CHANCE: f64 = 0.1;
/// What an edge costs beyond its own checks.
const EDGE_EFFORT: f64 = 1.0;

/// How branches from one vertex have fared.
#[derive(Clone, Copy, Debug)]
struct Bud {
    step: f64,
    failures: u32,
    /// For each side, whether the vertex is in its index.
    listed: [bool; 2],
}

#[derive(Debug, Default)]
pub(super) struct Connector {
    meeting: Meeting,
    /// The vertices that each tree has held. Those that it has lost are passed over.
    sides: [Neighbours; 2],
    buds: Vec<Bud>,
    /// How many of the query's ends are roots.
    rooted: usize,
    /// Vertices before this one are not joined to new ones.
    first_vertex: usize,
    /// The last branch, as its side, base and tip, until the search has judged it.
    branch: Option<(Side, VertexId, VertexId)>,
    point: Vec<f32>,
}

impl Connector {
    /// Begins again from the ends, as if the roadmap were empty.
    pub(super) fn restart<S: Space>(&mut self, run: &Run<S>) {
        self.clear_query();
        self.first_vertex = run.vertices.len();
        self.meeting
            .ignore_edges_before(run.graph.graph().edge_count());
    }

    pub(super) fn clear_query(&mut self) {
        self.meeting.clear();
        self.sides.iter_mut().for_each(Neighbours::clear);
        self.buds.clear();
        (self.rooted, self.first_vertex, self.branch) = (0, 0, None);
    }

    /// Searches the roadmap as it stands, and says whether that found a path.
    pub(super) fn search<S: Space>(
        &mut self,
        run: &mut Run<S>,
        atlas: &mut Atlas<S::State>,
        ends: &Ends,
    ) -> Flow<bool> {
        atlas.update(run)?;
        self.meeting.fit(run.vertices.len());
        self.buds.resize(
            run.vertices.len(),
            Bud {
                step: FIRST_STEP,
                failures: 0,
                listed: [false; 2],
            },
        );
        while let Some(end) = ends.all.get(self.rooted) {
            let opposite = ends.all[..self.rooted]
                .iter()
                .filter(|other| other.side != end.side);
            let nearest = opposite
                .map(|other| other.vertex)
                .min_by_key(|&other| atlas.reach(end.vertex, other).to_bits());
            if let Some(other) = nearest {
                atlas.link(run, end.vertex, other, Kind::Bridge)?;
            }
            if self.first_vertex == 0 {
                atlas.link_nearest(run, end.vertex, END_LINKS, |_| true, |_| Kind::Mesh)?;
            }
            self.meeting.add_root(end.side, end.vertex);
            self.rooted += 1;
            run.tick()?;
        }
        while let Some(shape) = run.experience.shapes.get(self.meeting.edge_count()) {
            self.meeting
                .add_edge(single(f64::from(shape.segments) + EDGE_EFFORT), run.graph);
            run.tick()?;
        }
        self.meeting.catch_up(run.graph);
        loop {
            let found = run.search(&mut self.meeting)?;
            for (vertex, side) in self.meeting.joined.drain(..) {
                if !std::mem::replace(&mut self.buds[vertex.index()].listed[side as usize], true) {
                    self.sides[side as usize].insert(vertex, atlas.point(vertex));
                }
            }
            if let Some(found) = found {
                return Ok(found);
            }
        }
    }

    /// After a search that found no path: uses one sample to grow the roadmap, and says whether
    /// it grew.
    pub(super) fn grow<S: Space>(
        &mut self,
        run: &mut Run<S>,
        atlas: &mut Atlas<S::State>,
        sample: S::State,
        random: &mut SmallRng,
    ) -> Flow<bool> {
        if let Some((side, base, tip)) = self.branch.take()
            && !self.meeting.holds(side, tip)
        {
            self.fail(base);
        }
        if random.random_bool(UNIFORM_SHARE) {
            if !run.is_valid(&sample)? {
                return Ok(false);
            }
            let vertex = atlas.add(run, sample)?;
            self.link(run, atlas, vertex, None)?;
            return Ok(true);
        }
        let side = if self.meeting.size(Side::Start) <= self.meeting.size(Side::Goal) {
            Side::Start
        } else {
            Side::Goal
        };
        atlas.locate(&run.vertices.space, &sample, &mut self.point)?;
        let nearest = self.sides[side as usize]
            .nearest(&self.point, |vertex| self.meeting.holds(side, vertex));
        let Some((base, reach)) = nearest.filter(|nearest| nearest.1 > 0.0) else {
            return Ok(false);
        };
        let bud = self.buds[base.index()];
        let mut step = bud.step;
        if run.settings.range > 0.0 {
            step = step.min(0.5 * run.settings.range / extent(&run.vertices.properties));
        }
        let fraction = step / f64::from(reach);
        let state = if fraction < 1.0 {
            if !random.random_bool(
                (1.0 + SHUNNING * f64::from(bud.failures))
                    .powi(-2)
                    .max(LEAST_CHANCE),
            ) {
                return Ok(false);
            }
            let space = &run.vertices.space;
            run.vertices.with_state(base, |base| match side {
                Side::Start => space.interpolate(base, &sample, fraction),
                Side::Goal => space.interpolate(&sample, base, 1.0 - fraction),
            })?
        } else {
            sample
        };
        if !run.is_valid(&state)? {
            self.fail(base);
            return Ok(false);
        }
        let tip = atlas.add(run, state)?;
        self.buds.push(Bud {
            step: (bud.step * STRETCH).min(MOST_STEP),
            failures: 0,
            listed: [false; 2],
        });
        self.branch = Some((side, base, tip));
        atlas.link(run, tip, base, Kind::Branch)?;
        self.link(run, atlas, tip, Some(side))?;
        Ok(true)
    }

    fn fail(&mut self, base: VertexId) {
        let bud = &mut self.buds[base.index()];
        bud.step = (bud.step * SHRINK).max(LEAST_STEP);
        bud.failures = bud.failures.saturating_add(1);
    }

    /// Joins a new vertex to its neighbours, and a branch's tip to the other tree.
    fn link<S: Space>(
        &mut self,
        run: &mut Run<S>,
        atlas: &mut Atlas<S::State>,
        vertex: VertexId,
        side: Option<Side>,
    ) -> Flow<()> {
        let known = self.buds.len().min(vertex.index());
        let holds =
            |side, other: VertexId| other.index() < known && self.meeting.holds(side, other);
        if let Some(other) = side.map(Side::other)
            && let Some((nearest, _)) = self.sides[other as usize]
                .nearest(atlas.point(vertex), |vertex| holds(other, vertex))
        {
            atlas.link(run, vertex, nearest, Kind::Bridge)?;
        }
        let accept = |other: VertexId| {
            other.index() >= self.first_vertex || Side::BOTH.iter().any(|&side| holds(side, other))
        };
        let kind = |other| {
            if side.is_some_and(|side| holds(side.other(), other)) {
                Kind::Bridge
            } else {
                Kind::Mesh
            }
        };
        Ok(atlas.link_nearest(run, vertex, LINKS, accept, kind)?)
    }
}
