//! A recorded graph as a set of worlds.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::sampling::Sampling;
use super::set::{Coverage, Guide, Query, Set, World, Worlds};
use crate::format::graphml;
use crate::format::recorded::{self, Recorded};
use crate::graph::{Edge, EdgeId, Roadmap, VertexId};

pub fn load(folder: &Path, sampling: &Sampling) -> Result<Set> {
    let name = folder.display();
    ensure!(
        sampling.vertices.is_none() && sampling.radius.is_none(),
        "{name}: a recorded graph takes no --vertices or --radius"
    );
    let recorded = recorded::read(folder)?;
    let mut roadmap = Roadmap::new(0);
    for _ in 0..recorded.vertices {
        roadmap.add_state(&[])?;
    }
    for edge in &recorded.edges {
        roadmap.insert(Edge {
            from: VertexId(edge.from),
            to: VertexId(edge.to),
            weight: edge.length,
            directed: !edge.two_way,
        })?;
    }
    roadmap.shrink_to_fit();
    if let Some(file) = &sampling.roadmap {
        let merged = roadmap.merge(&graphml::read(file, None)?);
        merged.with_context(|| format!("{} is not the graph in {name}", file.display()))?;
    }
    Ok(Set {
        name: super::folder_name(folder),
        roadmap,
        worlds: Box::new(recorded),
        coverage: Coverage::Every,
        guide: Guide::Graph,
        radius: 0.0,
        planar: false,
        limit: None,
    })
}

impl Worlds for Recorded {
    fn count(&self) -> usize {
        self.table.worlds()
    }

    fn load(&self, index: usize) -> Result<Box<dyn World + '_>> {
        Ok(Box::new(Line {
            recorded: self,
            index,
        }))
    }
}

/// One line of the table.
struct Line<'a> {
    recorded: &'a Recorded,
    index: usize,
}

impl World for Line<'_> {
    fn query(&self) -> Query {
        Query::Vertices([self.recorded.start, self.recorded.goal].map(VertexId))
    }

    fn is_free(&self, edge: EdgeId, _: &[f64], _: &[f64]) -> bool {
        let Recorded { edges, table, .. } = self.recorded;
        table.is_free(self.index, edges[edge.index()].column)
    }

    /// Vertices have no states, so nothing better is known.
    fn distance(&self, _: &[f64], _: &[f64]) -> f64 {
        0.0
    }
}
