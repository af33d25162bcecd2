//! The roadmap behind `gls::Roadmap`.

use std::sync::Arc;

use cxx::CxxString;

use super::ffi;
use super::guard::{called, guarded, path};
use super::space::Space;
use crate::error::{Error, Result, require};
use crate::format::graphml;
use crate::graph::{self, Edge, EdgeId, VertexId};
use crate::planner::{self, Connection, Sampling, Space as _};
use crate::prior::Training;

/// A change copies the roadmap first if it is shared.
pub struct Roadmap(pub Arc<graph::Roadmap>);

impl From<graph::Roadmap> for Box<Roadmap> {
    fn from(roadmap: graph::Roadmap) -> Self {
        Self::new(Roadmap(Arc::new(roadmap)))
    }
}

pub fn new_roadmap(reals: usize) -> Box<Roadmap> {
    graph::Roadmap::new(reals).into()
}

pub fn load_roadmap(space: &ffi::Space, file: &CxxString) -> Result<Box<Roadmap>> {
    guarded(|| planner::read_roadmap(&Space(space), path(file)).map(Into::into))
}

pub fn generate_roadmap(
    space: &ffi::Space,
    states: usize,
    halton: bool,
    radius: f64,
    nearest: usize,
) -> Result<Box<Roadmap>> {
    require!(
        radius == 0.0 || nearest == 0,
        "give a radius or a number of neighbours, not both"
    );
    let sampling = if halton {
        Sampling::Halton
    } else {
        Sampling::Random
    };
    let connection = match (radius, nearest) {
        (0.0, 0) => Connection::OptimalRadius,
        (_, 0) => Connection::Radius(radius),
        _ => Connection::Nearest(nearest),
    };
    guarded(|| planner::generate(&mut Space(space), states, sampling, connection).map(Into::into))
}

fn within(what: &str, index: usize, count: usize) -> Result<u32> {
    let id = u32::try_from(index).ok().filter(|_| index < count);
    id.ok_or_else(|| {
        Error::Invalid(format!(
            "there is no {what} {index}: the roadmap has {count}"
        ))
    })
}

impl Roadmap {
    pub fn share(&self) -> Box<Self> {
        Box::new(Self(Arc::clone(&self.0)))
    }

    pub fn state_count(&self) -> usize {
        self.0.graph().vertex_count()
    }

    pub fn edge_count(&self) -> usize {
        self.0.graph().edge_count()
    }

    fn vertex(&self, index: usize) -> Result<VertexId> {
        within("state", index, self.state_count()).map(VertexId)
    }

    pub fn state(&self, index: usize) -> Result<&[f64]> {
        Ok(self.0.state(self.vertex(index)?))
    }

    pub fn edge(&self, index: usize) -> Result<ffi::Edge> {
        let id = EdgeId(within("edge", index, self.edge_count())?);
        let (edge, prior) = (self.0.graph().edge_at(id), self.0.prior(id));
        Ok(ffi::Edge {
            from: edge.from.index(),
            to: edge.to.index(),
            length: edge.weight,
            has_prior: prior.is_some(),
            prior: prior.unwrap_or_default(),
            directed: edge.directed,
        })
    }

    pub fn add_state(&mut self, reals: &[f64]) -> Result<usize> {
        guarded(|| Ok(Arc::make_mut(&mut self.0).add_state(reals)?.index()))
    }

    pub fn add_edge(&mut self, edge: &ffi::Edge) -> Result<usize> {
        let (from, to) = (self.vertex(edge.from)?, self.vertex(edge.to)?);
        let ffi::Edge {
            length: weight,
            has_prior,
            prior,
            directed,
            ..
        } = *edge;
        // Before the edge is added, so that a refusal changes nothing.
        require!(
            !has_prior || (0.0..=1.0).contains(&prior),
            "the prior {prior} is not between 0 and 1"
        );
        guarded(|| {
            let roadmap = Arc::make_mut(&mut self.0);
            let id = roadmap.insert(Edge {
                from,
                to,
                weight,
                directed,
            })?;
            if has_prior {
                roadmap.set_prior(id, prior)?;
            }
            Ok(id.index())
        })
    }

    pub fn train(&mut self, worlds: &ffi::Worlds, count: usize) -> Result<()> {
        guarded(|| {
            let roadmap = &self.0;
            let counts = Training::default().count(0..count, |counts, world| {
                let checked = called(worlds.load(world)).and_then(|host| {
                    let mut space = Space(&host);
                    let mut states = Vec::new();
                    for vertex in (0..roadmap.graph().vertex_count()).map(VertexId::at) {
                        let state = space.read_reals(roadmap.state(vertex))?;
                        states.push(space.is_valid(&state)?.then_some(state));
                    }
                    for (id, edge) in roadmap.graph().edges() {
                        let free = match (&states[edge.from.index()], &states[edge.to.index()]) {
                            (Some(from), Some(to)) => space.check_motion(from, to)?,
                            _ => false,
                        };
                        counts.record(id, free);
                    }
                    Ok(())
                });
                checked.inspect_err(|_| worlds.keepException())
            })?;
            Arc::make_mut(&mut self.0).add_counts(&counts)
        })
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        guarded(|| Arc::make_mut(&mut self.0).merge(&other.0))
    }

    pub fn save(&self, file: &CxxString) -> Result<()> {
        guarded(|| Ok(graphml::write(path(file), &self.0)?))
    }
}
