//! The starts and goals of a query.

use std::collections::{HashMap, HashSet};

use super::LazyRoadmap;
use crate::Result;
use crate::graph::VertexId;
use crate::planner::query::ActiveQuery;
use crate::search::{Side, Verdict};
use crate::space::Space;

/// Work that is done for each end is not interrupted, or not sped up, for this many.
pub const FEW_ENDS: usize = 8;

/// A start or a goal.
#[derive(Clone, Copy, Debug)]
pub struct Endpoint {
    pub vertex: VertexId,
    pub side: Side,
    /// What it costs to begin or end here.
    pub cost: f64,
}

/// The starts and goals that a search joins.
#[derive(Debug, Default)]
pub struct Endpoints {
    all: Vec<Endpoint>,
    sides: [Vec<Endpoint>; 2],
    members: HashSet<(VertexId, usize)>,
    /// Whether each start is known to go with each goal.
    pub is_paired: bool,
}

impl Endpoints {
    pub fn clear(&mut self) {
        self.all.clear();
        self.sides.iter_mut().for_each(Vec::clear);
        self.members.clear();
    }

    /// Adds an end, unless it is there already.
    pub fn push(&mut self, end: Endpoint) {
        if self.members.insert((end.vertex, end.side as usize)) {
            self.all.push(end);
            self.sides[end.side as usize].push(end);
        }
    }

    /// In order of arrival.
    pub fn all(&self) -> &[Endpoint] {
        &self.all
    }

    pub fn on(&self, side: Side) -> &[Endpoint] {
        &self.sides[side as usize]
    }

    pub fn has(&self, side: Side) -> bool {
        !self.on(side).is_empty()
    }

    fn holds(&self, vertex: VertexId, side: Side) -> bool {
        self.members.contains(&(vertex, side as usize))
    }

    /// Whether a vertex is a start or a goal.
    pub fn contains(&self, vertex: VertexId) -> bool {
        Side::BOTH.into_iter().any(|side| self.holds(vertex, side))
    }
}

/// The vertices that were made for the ends of any query. A state that comes again gets its old
/// vertex, whose edges may have verdicts.
#[derive(Debug, Default)]
pub struct EndVertices {
    by_reals: HashMap<Vec<u64>, Vec<VertexId>>,
    count: usize,
}

/// What became of a state that was offered as an end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Admission {
    New,
    Repeat,
    Invalid,
}

impl EndVertices {
    pub fn count(&self) -> usize {
        self.count
    }

    /// Gives the ends of later queries new vertices.
    pub fn forget(&mut self) {
        self.by_reals.clear();
    }

    /// Adds a state to `ends` if it is valid and new.
    pub fn admit<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &mut Endpoints,
        (state, side): (&S::State, Side),
    ) -> Result<Admission> {
        let key = key(&roadmap.vertices.space, state)?;
        let old = self.find(roadmap, ends, &key, state)?;
        if old.is_some_and(|vertex| ends.holds(vertex, side)) {
            return Ok(Admission::Repeat);
        }
        if !query.is_valid(&mut roadmap.vertices.space, state)? {
            return Ok(Admission::Invalid);
        }
        let cost = query.end_cost(state, side)?;
        let vertex = if let Some(vertex) = old {
            roadmap.vertices.judge(vertex, true);
            vertex
        } else {
            let vertex = roadmap.add_vertex(roadmap.vertices.space.duplicate(state)?)?;
            self.by_reals.entry(key).or_default().push(vertex);
            self.count += 1;
            vertex
        };
        ends.push(Endpoint { vertex, side, cost });
        Ok(Admission::New)
    }

    /// Takes note of the vertices of `ends`, in place of all others.
    pub fn restart<S: Space>(&mut self, roadmap: &LazyRoadmap<S>, ends: &Endpoints) -> Result<()> {
        *self = Self::default();
        for end in ends.all() {
            let key = roadmap
                .vertices
                .with_state(end.vertex, |state| key(&roadmap.vertices.space, state))?;
            self.by_reals.entry(key).or_default().push(end.vertex);
            self.count += 1;
        }
        Ok(())
    }

    /// The vertex that can stand for a state. Where states carry more than their reals, only an
    /// end of this very query can.
    fn find<S: Space>(
        &self,
        roadmap: &LazyRoadmap<S>,
        ends: &Endpoints,
        key: &[u64],
        state: &S::State,
    ) -> Result<Option<VertexId>> {
        let vertices = &roadmap.vertices;
        for &vertex in self.by_reals.get(key).into_iter().flatten().rev() {
            let is_same = vertices.properties.plain
                || (ends.contains(vertex)
                    && vertices.with_state(vertex, |old| {
                        // A distance need not be exactly zero between equal states.
                        Ok(vertices.space.distance(old, state)?
                            <= vertices.space.distance(old, old)?)
                    })?);
            if is_same && vertices.verdict(vertex) != Verdict::Blocked {
                return Ok(Some(vertex));
            }
        }
        Ok(None)
    }
}

fn key<S: Space>(space: &S, state: &S::State) -> Result<Vec<u64>> {
    let mut reals = Vec::new();
    space.write_reals(state, &mut reals)?;
    // The sum makes the two zeros one.
    Ok(reals
        .into_iter()
        .map(|real| (real + 0.0).to_bits())
        .collect())
}
