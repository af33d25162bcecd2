//! The verdicts of earlier worlds, in a space that can tell what has changed since.
//!
//! Each is looked up only when the search asks for it, so those of no use cost nothing.

use std::collections::HashMap;

use super::Depth;
use crate::Result;
use crate::graph::{ArcId, VertexId};
use crate::space::{Finding, Space};

#[derive(Default)]
pub struct Memory {
    pub vertices: HashMap<VertexId, Finding>,
    /// With how closely a free arc was checked.
    pub arcs: HashMap<ArcId, (Finding, Depth)>,
}

impl Memory {
    /// Whether an arc was free.
    pub fn was_free(&self, arc: ArcId) -> bool {
        self.arcs.get(&arc).is_some_and(|(finding, _)| finding.free)
    }

    /// The old verdict of a vertex, if it still holds.
    pub fn vertex<S: Space>(
        &mut self,
        vertex: VertexId,
        space: &mut S,
        state: &S::State,
    ) -> Result<Option<bool>> {
        let Some(finding) = self.vertices.remove(&vertex) else {
            return Ok(None);
        };
        Ok(space
            .still_holds(state, state, finding)?
            .then_some(finding.free))
    }

    /// The same for an arc. If it `is_shared`, that of the way back will do.
    pub fn arc<S: Space>(
        &mut self,
        (arc, is_shared): (ArcId, bool),
        space: &mut S,
        (from, to): (&S::State, &S::State),
    ) -> Result<Option<(bool, Depth)>> {
        let own = self.arcs.remove(&arc);
        let back = || {
            Some((
                self.arcs.get(&arc.reversed()).filter(|_| is_shared)?.0,
                Depth::default(),
            ))
        };
        let Some((finding, depth)) = own.or_else(back) else {
            return Ok(None);
        };
        Ok(space
            .still_holds(from, to, finding)?
            .then_some((finding.free, depth)))
    }
}
