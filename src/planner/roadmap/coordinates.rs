//! Where the vertices lie in the embedding.

use super::embedding::{Embedding, landmark_count};
use super::vertices::Vertices;
use crate::Result;
use crate::graph::VertexId;
use crate::planner::query::{ActiveQuery, Flow};
use crate::space::{Properties, Space};

/// A turn by one radian counts as a move by this share of the extent. The space's own distance
/// often all but ignores rotation, while both the risk of a motion and the effort of checking it
/// depend on it.
const TURN: f64 = 0.05;

/// Distances here are shares of the space's extent.
pub struct Coordinates<State> {
    embedding: Option<Embedding<State>>,
    points: Vec<f32>,
    width: usize,
    placed: usize,
}

impl<State> Default for Coordinates<State> {
    fn default() -> Self {
        Self {
            embedding: None,
            points: Vec::new(),
            width: 0,
            placed: 0,
        }
    }
}

impl<State> Coordinates<State> {
    /// Places the vertices that have no point yet.
    pub fn update<S: Space<State = State>>(
        &mut self,
        vertices: &mut Vertices<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Flow<()> {
        self.choose_landmarks(vertices, query)?;
        while self.placed < vertices.len() {
            self.place_next(vertices)?;
            query.tick()?;
        }
        Ok(())
    }

    fn choose_landmarks<S: Space<State = State>>(
        &mut self,
        vertices: &mut Vertices<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Flow<()> {
        let properties = &vertices.properties;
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
            match vertices.space.sample()? {
                Some(landmark) => embedding.landmarks.push(landmark),
                None => query.poll()?,
            }
        }
        Ok(())
    }

    pub fn place_next<S: Space<State = State>>(&mut self, vertices: &Vertices<S>) -> Result<()> {
        let vertex = VertexId::at(self.placed);
        if let Some(embedding) = &mut self.embedding {
            vertices.with_state(vertex, |state| {
                embedding.place(&vertices.space, state, &mut self.points)
            })?;
            self.width = embedding.width();
        }
        self.placed += 1;
        Ok(())
    }

    /// Replaces `point` with that of a state which is no vertex.
    pub fn locate<S: Space<State = State>>(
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

    pub fn point(&self, vertex: VertexId) -> &[f32] {
        &self.points[vertex.index() * self.width..][..self.width]
    }

    pub fn reach(&self, from: VertexId, to: VertexId) -> f32 {
        self.point(from)
            .iter()
            .zip(self.point(to))
            .map(|(a, b)| (a - b) * (a - b))
            .sum::<f32>()
            .sqrt()
    }
}

/// The extent of a space, or 1 if it has none to speak of.
pub fn extent(properties: &Properties) -> f64 {
    if properties.extent.is_normal() {
        properties.extent
    } else {
        1.0
    }
}
