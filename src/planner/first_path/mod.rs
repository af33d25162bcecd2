//! The first path: two trees search the part of the roadmap that is worth their checks.

mod extend;

use extend::{Extender, Trees};
use rand::rngs::SmallRng;

use crate::graph::{Graph, VertexId, single};
use crate::planner::lazy_search::{LazySearch, Phase};
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::reuse::PathLibrary;
use crate::planner::roadmap::{Coordinates, EdgeKind, Endpoints, LazyRoadmap, NeighbourSet};
use crate::search::Meeting;
use crate::space::Space;

/// Neighbours of a start or goal.
const END_LINKS: usize = 8;
/// What an edge costs beyond its own checks.
const EDGE_EFFORT: f64 = 1.0;

#[derive(Debug, Default)]
pub struct FirstPath {
    meeting: Meeting,
    extender: Extender,
    neighbours: NeighbourSet,
    library: PathLibrary,
    /// How many of the query's ends are roots.
    rooted: usize,
    /// The numbers of vertices and edges when the world last changed.
    past: (usize, usize),
    /// Whether it has been restarted, and so uses less than this world's part of the roadmap.
    is_narrowed: bool,
}

impl FirstPath {
    /// Begins again from the ends, as if the roadmap were empty.
    pub fn restart(&mut self, graph: &Graph) {
        self.confine((graph.vertex_count(), graph.edge_count()));
        self.is_narrowed = true;
    }

    /// Sets the roadmap aside, but for the paths that were found on it.
    pub fn change_world(&mut self, graph: &Graph) {
        self.past = (graph.vertex_count(), graph.edge_count());
        self.confine(self.past);
    }

    /// Takes up what was set aside, and says whether there was any.
    pub fn widen(&mut self) -> bool {
        let was_confined = self.neighbours.first() > 0;
        if was_confined {
            self.change_world(&Graph::default());
        }
        was_confined
    }

    fn confine(&mut self, (vertices, edges): (usize, usize)) {
        self.is_narrowed = false;
        self.clear_query();
        self.neighbours.restart(vertices);
        self.meeting.ignore_edges_before(edges);
    }

    pub fn clear_query(&mut self) {
        if self.is_narrowed {
            return self.confine(self.past);
        }
        self.meeting.clear();
        self.extender.clear();
        self.library.clear_query();
        self.rooted = 0;
    }

    /// Keeps a path that the search has found as a guide in later worlds.
    pub fn remember<State>(&mut self, path: Vec<VertexId>, coordinates: &Coordinates<State>) {
        self.library.record(path, coordinates);
    }

    /// Brings in what earlier worlds have to offer this query.
    fn recall<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
    ) -> Flow<()> {
        self.library.choose_guides(&roadmap.coordinates, ends);
        for arc in self.library.best_way(roadmap, query, ends)? {
            self.meeting.admit(arc.edge());
            let vertex = roadmap.graph.graph().ends(arc).1;
            self.neighbours
                .include(vertex, roadmap.coordinates.point(vertex));
        }
        Ok(())
    }

    /// Searches the roadmap as it stands, and says whether that found a path.
    pub fn search<S: Space>(
        &mut self,
        search: &mut LazySearch,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
    ) -> Flow<bool> {
        search.enter(Phase::Connect, query.settings);
        roadmap.update(query)?;
        self.neighbours.update(roadmap, query)?;
        if self.rooted == 0 && self.past.0 > 0 && !self.is_narrowed {
            self.recall(roadmap, query, ends)?;
        }
        self.meeting.fit(roadmap.vertices.len());
        while let Some(end) = ends.all.get(self.rooted) {
            let opposite = ends.all[..self.rooted]
                .iter()
                .filter(|other| other.side != end.side);
            let nearest = opposite
                .map(|other| other.vertex)
                .min_by_key(|&other| roadmap.coordinates.reach(end.vertex, other).to_bits());
            if let Some(other) = nearest {
                roadmap.link(end.vertex, other, EdgeKind::Connect)?;
            }
            self.neighbours
                .include(end.vertex, roadmap.coordinates.point(end.vertex));
            let index = &mut self.neighbours.index;
            roadmap.link_nearest(index, end.vertex, END_LINKS, |_| EdgeKind::Neighbour)?;
            self.meeting.add_root(end.side, end.vertex);
            self.rooted += 1;
            query.tick()?;
        }
        while let Some(info) = roadmap.priors.edges.get(self.meeting.edge_count()) {
            self.meeting.add_edge(
                single(f64::from(info.segments) + EDGE_EFFORT),
                &roadmap.graph,
            );
            query.tick()?;
        }
        self.meeting.catch_up(&roadmap.graph);
        loop {
            if let Some(found) = search.run(&mut self.meeting, roadmap, query)? {
                return Ok(found);
            }
        }
    }

    /// After a search that found no path: uses one sample to grow the roadmap, and says whether
    /// it grew.
    pub fn grow<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        sample: S::State,
        random: &mut SmallRng,
    ) -> Flow<bool> {
        let mut trees = Trees {
            meeting: &mut self.meeting,
            neighbours: &mut self.neighbours,
            library: &mut self.library,
            random,
        };
        self.extender.grow(roadmap, query, &mut trees, sample)
    }
}
