//! The roadmap's ways into and out of the planner.

use std::path::Path;

use super::lifecycle::Planner;
use super::roadmap::count_verdicts;
use crate::error::{Error, Result};
use crate::format::graphml;
use crate::graph::{Roadmap, VertexId};
use crate::prior::Counts;
use crate::search::{LazyGraph, Side, Verdict};
use crate::space::Space;

/// Reads a GraphML roadmap of a space, which gives the lengths that the file leaves out.
///
/// # Errors
/// If the file is not a roadmap of this space. The message names the file and the line.
pub fn read_roadmap<S: Space>(space: &S, file: &Path) -> Result<Roadmap> {
    let mut failure = None;
    let mut distance = |from: &[f64], to: &[f64]| {
        let distance = (|| space.distance(&space.read_reals(from)?, &space.read_reals(to)?))();
        distance.inspect_err(|error| failure = Some(error.clone()))
    };
    let geometry = graphml::Geometry {
        dimension: space.reals()?,
        symmetric: space.properties()?.symmetric,
        distance: &mut distance,
    };
    graphml::read(file, Some(geometry)).map_err(|error| match failure {
        Some(failure @ Error::Callback(_)) => failure,
        _ => Error::Invalid(error.to_string()),
    })
}

impl<S: Space> Planner<S> {
    /// The roadmap with its verdicts. The given vertices and edges come first, under their own
    /// ids; then come starts, goals and samples.
    pub fn lazy_graph(&self) -> &LazyGraph {
        &self.roadmap.graph
    }

    /// The state of a vertex. It stays where it is, if it is a handle, until the planner is
    /// cleared or given another roadmap.
    ///
    /// # Errors
    /// If there is no such vertex, or the space fails to make the state.
    pub fn state(&mut self, vertex: VertexId) -> Result<&S::State> {
        self.roadmap.graph.graph().check_vertex(vertex)?;
        self.roadmap.vertices.is_lent = true;
        self.roadmap.vertices.load(vertex)
    }

    /// What is known of a vertex in this world.
    pub fn vertex_verdict(&self, vertex: VertexId) -> Verdict {
        if vertex.index() < self.roadmap.vertices.len() {
            self.roadmap.vertices.verdict(vertex)
        } else {
            Verdict::Unknown
        }
    }

    /// The valid starts of this query.
    pub fn starts(&self) -> impl Iterator<Item = VertexId> {
        self.solver
            .intake
            .ends
            .on(Side::Start)
            .iter()
            .map(|end| end.vertex)
    }

    /// The valid goals of this query.
    pub fn goals(&self) -> impl Iterator<Item = VertexId> {
        self.solver
            .intake
            .ends
            .on(Side::Goal)
            .iter()
            .map(|end| end.vertex)
    }

    /// A copy of the roadmap, with every verdict so far added to its counts. A given roadmap
    /// that has not grown comes back without the starts and goals, so it can be merged with its
    /// original.
    ///
    /// # Errors
    /// If the space fails to give a state's reals.
    pub fn roadmap(&self) -> Result<Roadmap> {
        let vertices = &self.roadmap.vertices;
        let mut roadmap = match &vertices.given {
            Some(given) => Roadmap::clone(given),
            None => Roadmap::new(vertices.space.reals()?),
        };
        if vertices.given.is_none()
            || vertices.len() > vertices.given_count() + self.solver.intake.vertices.count()
        {
            let mut reals = Vec::new();
            for vertex in (vertices.given_count()..vertices.len()).map(VertexId::at) {
                reals.clear();
                vertices.with_state(vertex, |state| {
                    vertices.space.write_reals(state, &mut reals)
                })?;
                roadmap.add_state(&reals)?;
            }
            for (_, edge) in self
                .roadmap
                .graph
                .graph()
                .edges()
                .skip(roadmap.graph().edge_count())
            {
                roadmap.insert(edge)?;
            }
            roadmap.shrink_to_fit();
        }
        let mut counts = self.roadmap.priors.history.clone();
        if !self.roadmap.has_cost_verdicts {
            count_verdicts(&self.roadmap.graph, &mut counts);
        }
        counts.truncate(roadmap.graph().edge_count());
        roadmap.add_counts(&counts)?;
        Ok(roadmap)
    }

    /// Endpoints this world as [`Self::clear_validity`] does, and moves what was learned about the
    /// given roadmap into that roadmap's counts. Every planner that shares it then gains by it,
    /// and it survives [`Self::clear`].
    ///
    /// # Errors
    /// If no roadmap was given.
    pub fn share_experience(&mut self) -> Result<()> {
        let given = self.roadmap.vertices.given.clone();
        let given = given.ok_or_else(|| {
            Error::Invalid(
                "the planner has no given roadmap to share its experience with".to_owned(),
            )
        })?;
        self.clear_validity();
        let mut counts: Counts = std::mem::take(&mut self.roadmap.priors.history);
        counts.truncate(given.graph().edge_count());
        given.add_counts(&counts)
    }
}
