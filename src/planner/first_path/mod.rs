//! The first path: two trees search the part of the roadmap that is worth their checks.

mod extend;
mod reachability;

use std::collections::BTreeSet;

use extend::{Extender, Trees};
use rand::rngs::SmallRng;

use crate::Result;
use crate::graph::{ArcId, Graph, Neighbours, VertexId, single};
use crate::planner::lazy_search::{Advance, Demand, LazySearch, Phase, Purpose};
use crate::planner::path::Path;
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::reuse::PathLibrary;
use crate::planner::roadmap::{EdgeKind, Endpoints, LazyRoadmap, NeighbourSet};
use crate::search::{Meeting, Side};
use crate::space::Space;

/// Neighbours of a start or goal.
const END_LINKS: usize = 12;
/// Neighbours of a vertex that is adopted from other trees.
const ADOPTED_LINKS: usize = 5;
/// The most branches that are kept when the roadmap is full.
const MOST_BRANCHES: usize = 1000;
/// What an edge costs beyond its own checks.
const EDGE_EFFORT: f64 = 1.0;

#[derive(Debug, Default)]
pub struct FirstPath {
    meeting: Meeting,
    extender: Extender,
    neighbours: NeighbourSet,
    pub library: PathLibrary,
    /// The roots of each tree.
    roots: [Neighbours; 2],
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

    /// Begins again from the ends, with no more of the roadmap than these arcs.
    pub fn adopt<S: Space>(&mut self, roadmap: &mut LazyRoadmap<S>, arcs: &[ArcId]) -> Result<()> {
        self.restart(roadmap.graph.graph());
        for &arc in arcs {
            let vertex = self.admit(roadmap, arc);
            let index = &mut self.neighbours.index;
            roadmap.link_nearest(index, vertex, ADOPTED_LINKS, |_| EdgeKind::Neighbour)?;
        }
        Ok(())
    }

    /// Takes in an arc that was set aside, and returns the vertex that it leads to.
    fn admit<S: Space>(&mut self, roadmap: &LazyRoadmap<S>, arc: ArcId) -> VertexId {
        self.meeting.admit(arc.edge());
        let vertex = roadmap.graph.graph().ends(arc).1;
        self.neighbours
            .include(vertex, roadmap.coordinates.point(vertex));
        vertex
    }

    /// Sets the roadmap aside, but for the paths that were found on it.
    pub fn change_world(&mut self, graph: &Graph) {
        self.past = (graph.vertex_count(), graph.edge_count());
        self.meeting.doubt_edges_before(0);
        self.confine(self.past);
    }

    /// Takes note that the verdicts of the roadmap's edges will have to be confirmed.
    pub fn doubt(&mut self, graph: &Graph) {
        self.meeting.doubt_edges_before(graph.edge_count());
    }

    /// How many vertices the roadmap had when the world last changed.
    pub fn past(&self) -> usize {
        self.past.0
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
        self.roots.iter_mut().for_each(Neighbours::clear);
        self.rooted = 0;
    }

    /// The vertices that have joined the start tree since this list was last emptied. The way to
    /// one may yet prove blocked.
    pub fn reached(&mut self) -> &mut Vec<VertexId> {
        &mut self.extender.reached
    }

    /// After a search: the trees' branches that are most worth keeping, with at most so many vertices
    /// in all. They lead to the vertex of each that is furthest from its roots, and to the newest.
    pub fn best_branches<S: Space>(
        &mut self,
        roadmap: &LazyRoadmap<S>,
        most: usize,
    ) -> Vec<VertexId> {
        let (graph, mut kept) = (roadmap.graph.graph(), BTreeSet::new());
        let vertices = (0..graph.vertex_count()).rev().map(VertexId::at);
        self.meeting.fit(graph.vertex_count());
        let furthest = Side::BOTH.map(|side| {
            let held = vertices
                .clone()
                .filter(|&vertex| self.meeting.holds(side, vertex));
            held.max_by_key(|&vertex| {
                let root =
                    self.roots[side as usize].nearest(roadmap.coordinates.point(vertex), |_| true);
                root.map(|root| root.1.to_bits())
            })
        });
        for tip in furthest
            .into_iter()
            .flatten()
            .chain(vertices.take(most.min(MOST_BRANCHES)))
        {
            let ends = self
                .meeting
                .branch(tip)
                .flat_map(|arc| <[_; 2]>::from(graph.ends(arc)));
            let new: BTreeSet<_> = ends.filter(|vertex| !kept.contains(vertex)).collect();
            if kept.len() + new.len() <= most {
                kept.extend(new);
            }
        }
        kept.into_iter().collect()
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
            roadmap.recollect(arc)?;
            self.admit(roadmap, arc);
        }
        Ok(())
    }

    /// Searches the roadmap as it stands.
    pub fn search<S: Space>(
        &mut self,
        search: &mut LazySearch,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
        purpose: Purpose,
    ) -> Flow<Option<Path<S::State>>> {
        search.enter(Phase::Connect, query.settings);
        roadmap.update(query)?;
        self.neighbours.update(roadmap, query)?;
        if self.rooted == 0 && self.past.0 > 0 && !self.is_narrowed {
            self.recall(roadmap, query, ends)?;
        }
        self.meeting.fit(roadmap.vertices.len());
        while let Some(end) = ends.all().get(self.rooted) {
            let point = roadmap.coordinates.point(end.vertex);
            let nearest = self.roots[end.side.other() as usize].nearest(point, |_| true);
            self.roots[end.side as usize].insert(end.vertex, point);
            if let Some((other, _)) = nearest {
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
        self.meeting.target = None;
        self.run(search, roadmap, query, Demand::new(purpose, ends))
    }

    /// After a search that found no path: the start tree's way to one of its vertices, if that is
    /// free. Search again before growing.
    pub fn approach<S: Space>(
        &mut self,
        search: &mut LazySearch,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        target: VertexId,
    ) -> Flow<Option<Path<S::State>>> {
        self.meeting.target = Some(target);
        self.run(
            search,
            roadmap,
            query,
            Demand {
                purpose: Purpose::First,
                asks_pair: false,
                bound: None,
            },
        )
    }

    fn run<S: Space>(
        &mut self,
        search: &mut LazySearch,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        demand: Demand,
    ) -> Flow<Option<Path<S::State>>> {
        loop {
            match search.run(&mut self.meeting, roadmap, query, demand)? {
                Advance::Found(path) => return Ok(Some(path)),
                Advance::NoPath => return Ok(None),
                Advance::Paused => {}
            }
        }
    }

    /// After a search that found no path: uses one sample to grow the roadmap, from the given
    /// side or else the one that lags, and says whether it grew.
    pub fn grow<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        (sample, side): (S::State, Option<Side>),
        random: &mut SmallRng,
    ) -> Flow<bool> {
        let mut trees = Trees {
            meeting: &mut self.meeting,
            neighbours: &mut self.neighbours,
            library: &mut self.library,
            random,
            side,
        };
        self.extender.grow(roadmap, query, &mut trees, sample)
    }
}
