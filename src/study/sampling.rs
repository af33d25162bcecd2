//! Where a study's roadmap comes from.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::format::MAX_EDGES;
use crate::graph::Roadmap;
use crate::planner::{self, Connection, Space};

/// The options that shape the roadmap.
#[derive(Default, clap::Args)]
pub struct Sampling {
    /// Halton vertices [default: 2000 for images, 8000 for a .cfg, 30000 for an arm]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=1_000_000))]
    pub vertices: Option<u32>,
    /// Join vertices this close [default: 0.05 for 2000 on images; otherwise the nearest few]
    #[arg(long, value_name = "R", value_parser = crate::format::option::positive)]
    pub radius: Option<f64>,
    /// Search this roadmap. If it has counts, as from `gls merge`, it is not trained again
    #[arg(long, value_name = "IN.graphml", conflicts_with = "vertices")]
    pub roadmap: Option<PathBuf>,
}

impl Sampling {
    /// The roadmap, and how far a start or goal reaches into it. `vertices` and `radius` stand in
    /// for options that were not given.
    pub fn roadmap(
        &self,
        space: &mut impl Space,
        vertices: u32,
        radius: Option<f64>,
    ) -> Result<(Roadmap, f64)> {
        let (roadmap, radius) = if let Some(file) = &self.roadmap {
            (planner::read_roadmap(space, file)?, self.radius)
        } else {
            let (vertices, radius) = (self.vertices.unwrap_or(vertices), self.radius.or(radius));
            let connection = radius.map_or(Connection::OptimalNearest, Connection::Radius);
            (halton(space, vertices as usize, connection)?, radius)
        };
        let lengths = roadmap.graph().edges().map(|(_, edge)| edge.weight);
        let radius = radius.unwrap_or_else(|| lengths.fold(0.0, f64::max));
        Ok((roadmap, radius))
    }
}

/// A Halton roadmap, unless a small one shows that the radius gives it too many edges.
fn halton(space: &mut impl Space, vertices: usize, connection: Connection) -> Result<Roadmap> {
    const SAMPLE: usize = 500;
    let mut generate =
        |count| planner::generate(space, count, planner::Sampling::Halton, connection);
    if let Connection::Radius(radius) = connection {
        let edges = generate(SAMPLE)?.graph().edge_count() * (vertices / SAMPLE).pow(2);
        ensure!(
            edges <= MAX_EDGES,
            "--radius {radius} gives {vertices} vertices about {edges} edges; the limit is {MAX_EDGES}"
        );
    }
    Ok(generate(vertices)?)
}
