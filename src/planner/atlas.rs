//! Where the vertices lie, and the joining of neighbours.

use super::Space;
use super::embedding::{Embedding, landmark_count};
use super::experience::{Kind, Shape};
use super::run::{Flow, Run};
use crate::Result;
use crate::graph::{EdgeId, Neighbours, VertexId};
use crate::search::Verdict;

/// A turn by one radian counts as a move by this share of the extent. The space's own distance
/// often all but ignores rotation, while both the risk of a motion and the effort of checking it
/// depend on it.
const TURN: f64 = 0.05;

/// Distances here are shares of the space's extent.
pub(super) struct Atlas<State> {
    embedding: Option<Embedding<State>>,
    points: Vec<f32>,
    width: usize,
    placed: usize,
    near: Vec<(VertexId, f32)>,
    /// Whether an edge has been left out because of the parameter `range`.
    pub(super) range_bit: bool,
}

impl<State> Default for Atlas<State> {
    fn default() -> Self {
        Self {
            embedding: None,
            points: Vec::new(),
            width: 0,
            placed: 0,
            near: Vec::new(),
            range_bit: false,
        }
    }
}

impl<State> Atlas<State> {
    /// Takes in the vertices and edges that were added by others.
    pub(super) fn update<S: Space<State = State>>(&mut self, run: &mut Run<S>) -> Flow<()> {
        self.choose_landmarks(run)?;
        while self.placed < run.vertices.len() {
            self.place_next(run)?;
            run.tick()?;
        }
        while run.experience.shapes.len() < run.graph.graph().edge_count() {
            let (from, to) = run
                .graph
                .graph()
                .ends(EdgeId::at(run.experience.shapes.len()).forward());
            let shape = self.shape(run, from, to, Kind::Mesh)?;
            run.experience.shapes.push(shape);
            run.tick()?;
        }
        Ok(())
    }

    fn choose_landmarks<S: Space<State = State>>(&mut self, run: &mut Run<S>) -> Flow<()> {
        let properties = &run.vertices.properties;
        let count = if properties.metric.is_some() {
            0
        } else {
            landmark_count(properties.dimension)
        };
        let embedding = self.embedding.get_or_insert_with(|| {
            let extent = extent(properties);
            // A move changes each landmark's distance by the cosine of a random angle.
            let stretch = if count == 0 {
                1.0
            } else {
                (count as f64 / properties.dimension.max(1) as f64).sqrt()
            };
            Embedding::new(properties.metric, TURN * extent, 1.0 / (extent * stretch))
        });
        while embedding.landmarks.len() < count {
            match run.vertices.space.sample()? {
                Some(landmark) => embedding.landmarks.push(landmark),
                None => run.poll()?,
            }
        }
        Ok(())
    }

    fn place_next<S: Space<State = State>>(&mut self, run: &Run<S>) -> Result<()> {
        let vertex = VertexId::at(self.placed);
        if let Some(embedding) = &mut self.embedding {
            run.vertices.with_state(vertex, |state| {
                embedding.place(&run.vertices.space, state, &mut self.points)
            })?;
            self.width = embedding.width();
        }
        self.placed += 1;
        Ok(())
    }

    /// Replaces `point` with that of a state which is no vertex.
    pub(super) fn locate<S: Space<State = State>>(
        &mut self,
        space: &S,
        state: &State,
        point: &mut Vec<f32>,
    ) -> Result<()> {
        point.clear();
        self.embedding
            .as_mut()
            .map_or(Ok(()), |embedding| embedding.place(space, state, point))
    }

    pub(super) fn point(&self, vertex: VertexId) -> &[f32] {
        &self.points[vertex.index() * self.width..][..self.width]
    }

    pub(super) fn reach(&self, from: VertexId, to: VertexId) -> f32 {
        self.point(from)
            .iter()
            .zip(self.point(to))
            .map(|(a, b)| (a - b) * (a - b))
            .sum::<f32>()
            .sqrt()
    }

    fn shape<S: Space<State = State>>(
        &self,
        run: &Run<S>,
        from: VertexId,
        to: VertexId,
        kind: Kind,
    ) -> Result<Shape> {
        let segments = run
            .vertices
            .with_states((from, to), |from, to| run.vertices.space.segments(from, to))?;
        Ok(Shape {
            reach: self.reach(from, to),
            segments,
            kind,
        })
    }

    /// Adds a valid state to the roadmap. The atlas must be up to date.
    pub(super) fn add<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        state: State,
    ) -> Result<VertexId> {
        let vertex = run.add_vertex(state)?;
        self.place_next(run)?;
        Ok(vertex)
    }

    /// Joins two vertices both ways, unless they are joined already or too far apart. The atlas
    /// must be up to date.
    pub(super) fn link<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        a: VertexId,
        b: VertexId,
        kind: Kind,
    ) -> Result<()> {
        let ways = if run.vertices.properties.symmetric {
            1
        } else {
            2
        };
        for &(from, to) in &[(a, b), (b, a)][..ways] {
            if from == to || run.has_edge(from, to) {
                continue;
            }
            let length = run.vertices.distance(from, to)?;
            if run.settings.range > 0.0 && length > run.settings.range {
                self.range_bit = true;
            } else if length.is_finite() {
                let shape = self.shape(run, from, to, kind)?;
                run.add_edge(from, to, length)?;
                run.experience.shapes.push(shape);
            }
        }
        Ok(())
    }

    /// Joins a vertex to the `count` nearest others in `index` that are not known to be blocked.
    pub(super) fn link_nearest<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        index: &mut Neighbours,
        vertex: VertexId,
        count: usize,
        kind: impl Fn(VertexId) -> Kind,
    ) -> Result<()> {
        let count = match run.settings.max_nearest_neighbors {
            0 => count,
            most => count.min(most),
        };
        let point = &self.points[vertex.index() * self.width..][..self.width];
        let accept = |other| other != vertex && run.vertices.verdict(other) != Verdict::Blocked;
        index.k_nearest(point, count, accept, &mut self.near);
        (0..self.near.len()).try_for_each(|rank| {
            let other = self.near[rank].0;
            self.link(run, vertex, other, kind(other))
        })
    }
}

/// The extent of a space, or 1 if it has none to speak of.
pub(super) fn extent(properties: &super::Properties) -> f64 {
    if properties.extent.is_normal() {
        properties.extent
    } else {
        1.0
    }
}
