//! The first path: two trees search the part of the roadmap that is worth their checks.

use rand::rngs::SmallRng;

use super::Space;
use super::atlas::Atlas;
use super::ends::Ends;
use super::experience::Kind;
use super::grow::{Ground, Grower};
use super::members::Members;
use super::run::{Flow, Run};
use super::trails::Trails;
use crate::graph::{Graph, single};
use crate::search::Meeting;

/// Neighbours of a start or goal.
const END_LINKS: usize = 8;
/// What an edge costs beyond its own checks.
const EDGE_EFFORT: f64 = 1.0;

#[derive(Debug, Default)]
pub(super) struct Connector {
    meeting: Meeting,
    grower: Grower,
    members: Members,
    trails: Trails,
    /// How many of the query's ends are roots.
    rooted: usize,
    /// The numbers of vertices and edges when the world last changed.
    past: (usize, usize),
    /// Whether it has been restarted, and so uses less than this world's part of the roadmap.
    is_narrowed: bool,
}

impl Connector {
    /// Begins again from the ends, as if the roadmap were empty.
    pub(super) fn restart(&mut self, graph: &Graph) {
        self.confine((graph.vertex_count(), graph.edge_count()));
        self.is_narrowed = true;
    }

    /// Sets the roadmap aside, but for the paths that were found on it.
    pub(super) fn change_world(&mut self, graph: &Graph) {
        self.past = (graph.vertex_count(), graph.edge_count());
        self.confine(self.past);
    }

    /// Takes up what was set aside, and says whether there was any.
    pub(super) fn widen(&mut self) -> bool {
        let was_confined = self.members.first() > 0;
        if was_confined {
            self.change_world(&Graph::default());
        }
        was_confined
    }

    fn confine(&mut self, (vertices, edges): (usize, usize)) {
        self.is_narrowed = false;
        self.clear_query();
        self.members.restart(vertices);
        self.meeting.ignore_edges_before(edges);
    }

    pub(super) fn clear_query(&mut self) {
        if self.is_narrowed {
            return self.confine(self.past);
        }
        self.meeting.clear();
        self.grower.clear();
        self.trails.clear_query();
        self.rooted = 0;
    }

    /// Keeps the path that the search has just found as a guide in later worlds.
    pub(super) fn remember<S: Space>(&mut self, run: &Run<S>, atlas: &Atlas<S::State>) {
        self.trails.record(run.gls.found().0, atlas);
    }

    /// Brings in what earlier worlds have to offer this query.
    fn recall<S: Space>(
        &mut self,
        run: &mut Run<S>,
        atlas: &mut Atlas<S::State>,
        ends: &Ends,
    ) -> Flow<()> {
        self.trails.choose_guides(atlas, ends);
        for arc in self.trails.best_way(run, atlas, ends)? {
            self.meeting.admit(arc.edge());
            let vertex = run.graph.graph().ends(arc).1;
            self.members.invite(vertex, atlas.point(vertex));
        }
        Ok(())
    }

    /// Searches the roadmap as it stands, and says whether that found a path.
    pub(super) fn search<S: Space>(
        &mut self,
        run: &mut Run<S>,
        atlas: &mut Atlas<S::State>,
        ends: &Ends,
    ) -> Flow<bool> {
        atlas.update(run)?;
        self.members.update(run, atlas)?;
        if self.rooted == 0 && self.past.0 > 0 && !self.is_narrowed {
            self.recall(run, atlas, ends)?;
        }
        self.meeting.fit(run.vertices.len());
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
            self.members.invite(end.vertex, atlas.point(end.vertex));
            let index = &mut self.members.index;
            atlas.link_nearest(run, index, end.vertex, END_LINKS, |_| Kind::Mesh)?;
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
            if let Some(found) = run.search(&mut self.meeting)? {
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
        let mut ground = Ground {
            atlas,
            meeting: &mut self.meeting,
            members: &mut self.members,
            trails: &mut self.trails,
            random,
        };
        self.grower.grow(run, &mut ground, sample)
    }
}
