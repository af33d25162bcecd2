//! Joins starts and goals to a given roadmap.

use std::collections::BTreeMap;

use crate::Result;
use crate::graph::{EdgeId, VertexId};
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::roadmap::{Endpoint, Endpoints, FEW_ENDS, LazyRoadmap};
use crate::search::Side;
use crate::space::Space;

/// The automatic radius reaches at least this many times as far as the nearest vertex.
const REACH: f64 = 1.5;

/// States with equal reals may differ in what else they carry, if they are further apart than this.
const SAME_PLACE: f64 = 1e-9;

/// What one pass over the given edges shows.
#[derive(Clone, Copy, Debug)]
struct Survey {
    done: usize,
    longest: f64,
    /// The least ratio of an edge's length to the distance between its ends, if below 1.
    scale: f64,
}

/// An end that is being compared with every given vertex.
#[derive(Clone, Debug)]
struct Scan {
    done: usize,
    nearest: f64,
    near: Vec<(VertexId, f64)>,
}

#[derive(Clone, Debug)]
pub struct Joiner {
    survey: Survey,
    scan: Option<Scan>,
    /// How many of the query's ends are joined.
    joined: usize,
    /// The vertices that have edges out (or in: `true`), each with the edge to the given vertex
    /// that has the same state, if there is one.
    twins: BTreeMap<(VertexId, bool), Option<EdgeId>>,
}

impl Default for Joiner {
    fn default() -> Self {
        Self {
            survey: Survey {
                done: 0,
                longest: 0.0,
                scale: 1.0,
            },
            scan: None,
            joined: 0,
            twins: BTreeMap::new(),
        }
    }
}

impl Joiner {
    pub fn clear_query(&mut self) {
        (self.scan, self.joined) = (None, 0);
    }

    pub fn forget_joins(&mut self) {
        self.clear_query();
        self.twins.clear();
    }

    /// By what the space's distance must be multiplied to be sure not to overestimate: a roadmap
    /// may state any lengths.
    pub fn scale(&self) -> f64 {
        self.survey.scale
    }

    /// Joins the ends that have arrived since the last call.
    pub fn join<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
    ) -> Flow<()> {
        self.survey(roadmap, query)?;
        while let Some(&end) = ends.all().get(self.joined) {
            if end.vertex.index() < roadmap.vertices.given_count() {
                self.joined += 1;
                continue;
            }
            let key = key(roadmap, end);
            if !self.twins.contains_key(&key) {
                let near = self.scan(roadmap, query, end)?;
                self.twins
                    .insert(key, add_edges(roadmap, query, end, &near)?);
            }
            if let Some(edge) = self.twins[&key] {
                let (from, to) = roadmap.graph.graph().ends(edge.forward());
                roadmap.vertices.judge(from, true);
                roadmap.vertices.judge(to, true);
                roadmap.graph.assume_free(edge);
            }
            self.join_directly(roadmap, query, end, &ends.all()[..self.joined])?;
            self.joined += 1;
            if self.joined > FEW_ENDS {
                query.poll()?;
            }
        }
        Ok(())
    }

    fn survey<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Flow<()> {
        let edges = roadmap
            .vertices
            .given
            .as_ref()
            .map_or(0, |given| given.graph().edge_count());
        while self.survey.done < edges {
            let edge = roadmap.graph.graph().edge_at(EdgeId::at(self.survey.done));
            let mut distance = roadmap.vertices.distance(edge.from, edge.to)?;
            if !edge.directed && !roadmap.is_symmetric() {
                distance = distance.max(roadmap.vertices.distance(edge.to, edge.from)?);
            }
            if distance.is_finite() {
                self.survey.longest = self.survey.longest.max(distance);
            }
            self.survey.scale = self.survey.scale.min(edge.weight / distance);
            self.survey.done += 1;
            query.tick()?;
        }
        Ok(())
    }

    fn radius(&self, parameter: f64, nearest: f64) -> f64 {
        match parameter {
            0.0 => self.survey.longest.max(REACH * nearest),
            radius => radius,
        }
    }

    /// The given vertices within the radius of an end.
    fn scan<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        end: Endpoint,
    ) -> Flow<Vec<(VertexId, f64)>> {
        let mut scan = self.scan.take().unwrap_or(Scan {
            done: 0,
            nearest: f64::INFINITY,
            near: Vec::new(),
        });
        while scan.done < roadmap.vertices.given_count() {
            let vertex = VertexId::at(scan.done);
            let (from, to) = travel(end, vertex);
            let distance = roadmap.vertices.distance(from, to)?;
            scan.nearest = scan.nearest.min(distance);
            if distance <= self.radius(query.settings.connection_radius, scan.nearest) {
                scan.near.push((vertex, distance));
            }
            scan.done += 1;
            if let Err(reason) = query.tick() {
                self.scan = Some(scan);
                return Err(reason);
            }
        }
        let radius = self.radius(query.settings.connection_radius, scan.nearest);
        scan.near
            .retain(|near| near.1 <= radius && near.1.is_finite());
        Ok(scan.near)
    }

    /// Joins a start to a goal that lies within the radius. Where either is a vertex of the
    /// roadmap, the other's edges cover that.
    fn join_directly<S: Space>(
        &self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        end: Endpoint,
        earlier: &[Endpoint],
    ) -> Result<()> {
        for &other in earlier
            .iter()
            .filter(|other| other.side != end.side && other.vertex != end.vertex)
        {
            let (from, to) = travel(end, other.vertex);
            let distance = roadmap.vertices.distance(from, to)?;
            let apart = [end, other]
                .iter()
                .all(|&end| self.twins.get(&key(roadmap, end)) == Some(&None));
            if apart
                && distance.is_finite()
                && distance <= self.radius(query.settings.connection_radius, 0.0)
                && roadmap.arc(from, to).is_none()
            {
                roadmap.add_edge(from, to, distance)?;
            }
        }
        Ok(())
    }
}

fn key<S: Space>(roadmap: &LazyRoadmap<S>, end: Endpoint) -> (VertexId, bool) {
    (
        end.vertex,
        end.side == Side::Goal && !roadmap.is_symmetric(),
    )
}

fn travel(end: Endpoint, other: VertexId) -> (VertexId, VertexId) {
    match end.side {
        Side::Start => (end.vertex, other),
        Side::Goal => (other, end.vertex),
    }
}

/// Adds an end's edges, and returns the one to its twin. An end with a twin uses the twin's
/// edges, and gets others only under a radius that the user set.
fn add_edges<S: Space>(
    roadmap: &mut LazyRoadmap<S>,
    query: &mut ActiveQuery<S::State>,
    end: Endpoint,
    near: &[(VertexId, f64)],
) -> Result<Option<EdgeId>> {
    let mut reals = Vec::new();
    roadmap.vertices.with_state(end.vertex, |state| {
        roadmap.vertices.space.write_reals(state, &mut reals)
    })?;
    let twin = near
        .iter()
        .filter(|near| query.properties.plain || near.1 < SAME_PLACE)
        .map(|near| near.0)
        .find(|&vertex| roadmap.vertices.reals(vertex) == reals);
    let has_edges = roadmap
        .graph
        .graph()
        .neighbours(end.vertex)
        .next()
        .is_some();
    let mut to_twin = None;
    for &(vertex, distance) in near {
        let is_needed = twin.is_none_or(|twin| {
            let mut neighbours = roadmap.graph.graph().neighbours(twin);
            vertex == twin
                || (query.settings.connection_radius > 0.0
                    && neighbours.all(|other| other.0 != vertex))
        });
        let (from, to) = travel(end, vertex);
        if is_needed && (!has_edges || twin == Some(vertex) || roadmap.arc(from, to).is_none()) {
            let edge = roadmap.add_edge(from, to, distance)?;
            to_twin = to_twin.or((twin == Some(vertex)).then_some(edge));
        }
    }
    Ok(to_twin)
}
