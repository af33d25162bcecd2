//! Which vertices a state can be reached from at all, in a space with time or other one-way rules.
//!
//! There the nearest vertex is often of no use: it is infinitely far, or lies in the future.

use crate::Result;
use crate::graph::{Neighbours, VertexId};
use crate::planner::roadmap::LazyRoadmap;
use crate::search::{Meeting, Side, Verdict};
use crate::space::Space;

/// The most vertices that are tried for one state.
const MOST_TRIES: usize = 500;
/// A real that has not fallen, or not risen, along this many free motions is taken to be like time.
const EVIDENCE: usize = 12;

#[derive(Debug, Default)]
pub struct Reachability {
    /// For each real, whether a free motion has lowered it, and whether one has raised it.
    changes: Vec<[bool; 2]>,
    /// How many of the graph's evaluations have been read, and how many of them were free.
    read: usize,
    free: usize,
    reals: [Vec<f64>; 2],
}

impl Reachability {
    /// Learns from the motions that have been found free.
    pub fn update<S: Space>(&mut self, roadmap: &LazyRoadmap<S>) -> Result<()> {
        let evaluated = roadmap.graph.evaluated();
        while roadmap.graph.is_one_way()
            && (self.free < EVIDENCE || self.has_time())
            && let Some(&arc) = evaluated.get(self.read)
        {
            if roadmap.graph.verdict(arc) == Verdict::Free {
                let ends = roadmap.graph.graph().ends(arc);
                roadmap.vertices.with_states(ends, |from, to| {
                    self.load(&roadmap.vertices.space, from, to)
                })?;
                self.changes.resize(self.reals[0].len(), [false; 2]);
                for (seen, (from, to)) in self
                    .changes
                    .iter_mut()
                    .zip(self.reals[0].iter().zip(&self.reals[1]))
                {
                    *seen = [seen[0] || to < from, seen[1] || to > from];
                }
                self.free += 1;
            }
            self.read += 1;
        }
        Ok(())
    }

    fn has_time(&self) -> bool {
        self.free >= EVIDENCE && self.changes.iter().any(|seen| seen[0] != seen[1])
    }

    fn load<S: Space>(&mut self, space: &S, from: &S::State, to: &S::State) -> Result<()> {
        self.reals.iter_mut().for_each(Vec::clear);
        space.write_reals(from, &mut self.reals[0])?;
        space.write_reals(to, &mut self.reals[1])
    }

    fn allows<S: Space>(&mut self, space: &S, from: &S::State, to: &S::State) -> Result<bool> {
        if self.has_time() {
            self.load(space, from, to)?;
            let mut reals = self
                .changes
                .iter()
                .zip(self.reals[0].iter().zip(&self.reals[1]));
            if reals.any(|(seen, (from, to))| seen[0] != seen[1] && !seen[usize::from(to > from)]) {
                return Ok(false);
            }
        }
        Ok(space.distance(from, to)? < f64::MAX)
    }

    /// The vertex of one side's tree that is nearest to a state and its point, of those in reach.
    pub fn nearest<S: Space>(
        &mut self,
        roadmap: &LazyRoadmap<S>,
        (index, meeting, side): (&mut Neighbours, &Meeting, Side),
        (state, point): (&S::State, &[f32]),
    ) -> Result<Option<(VertexId, f32)>> {
        if !roadmap.coordinates.has_infinite_distances && !self.has_time() {
            return Ok(index.nearest(point, |vertex| meeting.holds(side, vertex)));
        }
        let (space, mut failure, mut tries) = (&roadmap.vertices.space, None, 0);
        let nearest = index.nearest(point, |vertex| {
            if failure.is_some() || tries == MOST_TRIES || !meeting.holds(side, vertex) {
                return false;
            }
            tries += 1;
            let allowed = roadmap.vertices.with_state(vertex, |own| match side {
                Side::Start => self.allows(space, own, state),
                Side::Goal => self.allows(space, state, own),
            });
            allowed.map_err(|error| failure = Some(error)) == Ok(true)
        });
        failure.map_or(Ok(nearest), Err)
    }
}
