//! The first paths of earlier queries, which guide the planner once the world has changed.
//!
//! Checking a whole old roadmap again costs far more than growing a new one. So the planner tries
//! only the most promising way along its old paths, and grows in the directions that they took.

use crate::graph::{ArcId, Neighbours, VertexId};
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::roadmap::{
    Coordinates, EdgeKind, Endpoint, Endpoints, FEW_ENDS, LazyRoadmap, Vertices,
};
use crate::search::{Side, Sweep};
use crate::space::{Space, share};

/// Each start and goal is joined to this many waypoints.
const WAYPOINT_LINKS: usize = 2;
/// The prior of an edge with no history, when a way is chosen.
const UNTRIED: f64 = 0.3;
/// Hints come from this many paths, those whose ends lie nearest.
const GUIDES: usize = 16;
/// Their ends must together lie within this share of the distance between the new ones.
const LIKENESS: f32 = 0.35;

/// How far one side has followed the guides.
#[derive(Clone, Copy, Debug, Default)]
struct Cursor {
    guide: usize,
    steps: usize,
}

#[derive(Debug, Default)]
pub struct PathLibrary {
    paths: Vec<Vec<VertexId>>,
    waypoints: Neighbours,
    is_waypoint: Vec<bool>,
    /// A start and a goal of this query, and an old path that joined ends like them.
    guides: Vec<([VertexId; 2], usize)>,
    cursors: [Cursor; 2],
    reals: Vec<f64>,
}

impl PathLibrary {
    pub fn record<State>(&mut self, path: Vec<VertexId>, coordinates: &Coordinates<State>) {
        let mut is_new = false;
        for &vertex in &path {
            if !self.has(vertex) {
                let count = self.is_waypoint.len().max(vertex.index() + 1);
                self.is_waypoint.resize(count, false);
                self.is_waypoint[vertex.index()] = true;
                self.waypoints.insert(vertex, coordinates.point(vertex));
                is_new = true;
            }
        }
        if is_new && path.len() > 2 {
            self.paths.push(path);
        }
    }

    /// The latest paths: at most `count`, with at most so many waypoints in all.
    pub fn latest(&self, count: usize, waypoints: usize) -> &[Vec<VertexId>] {
        let mut total = 0;
        let fits = |path: &&Vec<VertexId>| {
            total += path.len();
            total <= waypoints
        };
        let count = self.paths.iter().rev().take(count).take_while(fits).count();
        &self.paths[self.paths.len() - count..]
    }

    pub fn has(&self, vertex: VertexId) -> bool {
        self.is_waypoint.get(vertex.index()) == Some(&true)
    }

    pub fn clear_query(&mut self) {
        self.guides.clear();
        self.cursors = Default::default();
    }

    /// The way along old paths that promises the fewest checks; empty if there is none.
    pub fn best_way<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
    ) -> Flow<Vec<ArcId>> {
        for end in ends.all() {
            roadmap.link_nearest(&mut self.waypoints, end.vertex, WAYPOINT_LINKS, |_| {
                EdgeKind::Neighbour
            })?;
            query.tick()?;
        }
        let is_usable = |vertex| self.has(vertex) || ends.contains(vertex);
        let effort = |arc: ArcId| {
            if roadmap.graph.is_open(arc) && is_usable(roadmap.graph.graph().ends(arc).0) {
                let count = roadmap.priors.history.get(arc.edge());
                let prior = count.prior(Some(UNTRIED)).unwrap_or(UNTRIED);
                let segments = roadmap.priors.edges[arc.edge().index()].segments;
                // Whether an old verdict still holds is found with about one check.
                let checks = if roadmap.memory.was_free(arc) {
                    0
                } else {
                    segments
                };
                (f64::from(checks) + 1.0) / prior
            } else {
                f64::INFINITY
            }
        };
        let goals = ends.on(Side::Goal).iter().map(|goal| (goal.vertex, 0.0));
        let mut sweep = Sweep::new(roadmap.graph.graph(), goals);
        let is_done = |sweep: &Sweep| {
            ends.on(Side::Start)
                .iter()
                .take(FEW_ENDS)
                .any(|end| sweep.is_settled(end.vertex))
        };
        while !is_done(&sweep) && sweep.advance(roadmap.graph.graph(), effort) {
            query.tick()?;
        }
        let left = |vertex: VertexId| sweep.distances[vertex.index()];
        let starts = ends.on(Side::Start).iter().map(|start| start.vertex);
        let mut here = starts.min_by(|&a, &b| left(a).total_cmp(&left(b)));
        let mut way = Vec::new();
        while let Some(from) = here {
            let mut exits = roadmap.graph.graph().neighbours(from);
            let exit = exits
                .find(|&(to, arc)| left(to) < left(from) && left(to) + effort(arc) <= left(from));
            way.extend(exit.map(|exit| exit.1));
            here = exit.map(|exit| exit.0);
        }
        Ok(way)
    }

    /// Picks the paths that hints will come from.
    pub fn choose_guides<State>(&mut self, coordinates: &Coordinates<State>, ends: &Endpoints) {
        let mut guides = Vec::with_capacity(self.paths.len());
        for (index, path) in self.paths.iter().enumerate() {
            let [Some(start), Some(goal)] = Side::BOTH.map(|side| {
                let gap = |end: &Endpoint| {
                    (
                        coordinates.reach(end.vertex, waypoint(path, side, 0)),
                        end.vertex,
                    )
                };
                ends.on(side)
                    .iter()
                    .map(gap)
                    .min_by(|a, b| a.0.total_cmp(&b.0))
            }) else {
                return;
            };
            if start.0 + goal.0 <= LIKENESS * coordinates.reach(start.1, goal.1) {
                guides.push((start.0 + goal.0, ([start.1, goal.1], index)));
            }
        }
        guides.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.guides = guides.iter().take(GUIDES).map(|guide| guide.1).collect();
    }

    /// The reals of the next state for a tree to try: a waypoint of an old path, moved as its ends
    /// have moved.
    pub fn hint<S: Space>(&mut self, vertices: &Vertices<S>, side: Side) -> Option<&[f64]> {
        let cursor = &mut self.cursors[side as usize];
        let (metric, &(ends, path)) = vertices
            .properties
            .metric
            .zip(self.guides.get(cursor.guide))?;
        let path = &self.paths[path];
        cursor.steps += 1;
        if cursor.steps + 1 == path.len() {
            self.next_guide(side);
            return self.hint(vertices, side);
        }
        let old = vertices.reals(waypoint(path, side, cursor.steps));
        let old_ends = Side::BOTH.map(|side| vertices.reals(waypoint(path, side, 0)));
        let [behind, ahead] = old_ends.map(|end| metric.distance(end, old).powi(2));
        let progress = share(behind, behind + ahead);
        self.reals.clear();
        self.reals.extend(old);
        let positions = metric.position_reals(old.len());
        for ((end, old_end), share) in ends.iter().zip(old_ends).zip([1.0 - progress, progress]) {
            let moves = vertices.reals(*end).iter().zip(old_end);
            for (real, (new, old)) in self.reals[..positions].iter_mut().zip(moves) {
                *real += share * (new - old);
            }
        }
        Some(&self.reals)
    }

    /// Gives up the path that a side is following.
    pub fn next_guide(&mut self, side: Side) {
        let cursor = &mut self.cursors[side as usize];
        (cursor.guide, cursor.steps) = (cursor.guide + 1, 0);
    }
}

/// The waypoint so many steps from one end of a path.
fn waypoint(path: &[VertexId], side: Side, steps: usize) -> VertexId {
    match side {
        Side::Start => path[steps],
        Side::Goal => path[path.len() - 1 - steps],
    }
}
