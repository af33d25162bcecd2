//! Where the vertices lie in the embedding.

use super::chart::{Chart, TURN};
use super::embedding::{Embedding, landmark_count};
use super::vertices::Vertices;
use crate::Result;
use crate::graph::{VertexId, single};
use crate::planner::query::{ActiveQuery, Break, Flow};
use crate::space::Space;

/// The most collisions that are kept, and the distance beyond which one says nothing of an edge.
const MOST_COLLISIONS: usize = 4096;
const FAR: f32 = 0.08;

/// Distances here are shares of the space's extent.
pub struct Coordinates<State> {
    /// There is a chart where one suits the space, and an embedding elsewhere.
    chart: Option<Chart>,
    embedding: Option<Embedding<State>>,
    reals: Vec<f64>,
    /// The samples from which the embedding will be made.
    samples: Vec<State>,
    /// The extent of the space, or if it has none, that of its samples.
    pub extent: f64,
    /// Whether some states are infinitely far apart, however near their points are.
    pub has_infinite_distances: bool,
    points: Vec<f32>,
    /// The points at which a search has met an obstacle in this world, since the last pruning.
    pub collisions: Vec<f32>,
    width: usize,
    placed: usize,
}

impl<State> Default for Coordinates<State> {
    fn default() -> Self {
        Self {
            chart: None,
            embedding: None,
            reals: Vec::new(),
            samples: Vec::new(),
            extent: 1.0,
            has_infinite_distances: false,
            points: Vec::new(),
            collisions: Vec::new(),
            width: 0,
            placed: 0,
        }
    }
}

impl<State> Coordinates<State> {
    /// Chooses the embedding, unless that is done. Returns true if it finds on the way that
    /// distances depend on the direction.
    pub fn survey<S: Space<State = State>>(
        &mut self,
        vertices: &mut Vertices<S>,
        query: &mut ActiveQuery<State>,
    ) -> Flow<bool> {
        if self.chart.is_some() || self.embedding.is_some() {
            return Ok(false);
        }
        let Vertices {
            space, properties, ..
        } = vertices;
        if Chart::suits(properties) {
            (self.chart, self.extent) = (Some(Chart::new(space, properties)?), properties.extent);
            return Ok(false);
        }
        let has_extent = properties.extent.is_normal();
        let count = if properties.metric.is_some() && has_extent {
            0
        } else {
            landmark_count(properties.dimension)
        };
        let mut reals = Vec::new();
        while self.samples.len() < count {
            match space.sample()? {
                Some(sample) => self.samples.push(sample),
                None => query.poll()?,
            }
        }
        for sample in &self.samples {
            space.write_reals(sample, &mut reals)?;
        }
        if !reals.iter().all(|real| real.is_finite()) {
            self.samples.clear();
            return Err(Break::Unbounded);
        }
        let (mut widest, mut is_finite, mut is_lopsided) = (0.0_f64, true, false);
        for (index, one) in self.samples.iter().enumerate() {
            for other in &self.samples[..index] {
                let (there, back) = (space.distance(one, other)?, space.distance(other, one)?);
                is_lopsided |= there.min(back) < there.max(back) * (1.0 - 1e-6);
                is_finite &= there.max(back) < f64::MAX;
                widest = widest.max(if there < f64::MAX { there } else { 0.0 });
            }
        }
        let extents = [properties.extent, widest];
        self.extent = extents
            .into_iter()
            .find(|extent| extent.is_normal())
            .unwrap_or(1.0);
        let mut embedding =
            Embedding::new(properties.metric, TURN * self.extent, 1.0 / self.extent);
        let samples = std::mem::take(&mut self.samples);
        if !is_finite && !reals.is_empty() {
            embedding.follow_reals(&reals, count);
        } else if properties.metric.is_none() {
            // A move changes each landmark's distance by the cosine of a random angle.
            embedding.scale =
                1.0 / (self.extent * (count as f64 / properties.dimension.max(1) as f64).sqrt());
            embedding.landmarks = samples;
        }
        (self.embedding, self.has_infinite_distances) = (Some(embedding), !is_finite);
        Ok(is_lopsided)
    }

    /// The chart, once the space has been [surveyed](Self::survey).
    pub fn chart(&self) -> Option<&Chart> {
        self.chart.as_ref()
    }

    /// Places the vertices that have no point yet.
    pub fn update<S: Space<State = State>>(
        &mut self,
        vertices: &Vertices<S>,
        query: &mut ActiveQuery<State>,
    ) -> Flow<()> {
        while self.placed < vertices.len() {
            self.place_next(vertices)?;
            query.tick()?;
        }
        Ok(())
    }

    /// Keeps the points of the first `given` vertices, and of the others that `kept` lists in order.
    pub fn retain(&mut self, given: usize, kept: &[VertexId]) {
        let (width, placed) = (self.width, self.placed);
        self.placed = placed.min(given);
        for vertex in kept
            .iter()
            .map(|vertex| vertex.index())
            .filter(|&vertex| vertex < placed)
        {
            self.points
                .copy_within(vertex * width..(vertex + 1) * width, self.placed * width);
            self.placed += 1;
        }
        self.points.truncate(self.placed * width);
        self.collisions.clear();
    }

    pub fn place_next<S: Space<State = State>>(&mut self, vertices: &Vertices<S>) -> Result<()> {
        let vertex = VertexId::at(self.placed);
        if let Some(chart) = &self.chart {
            chart.embed(vertices.reals(vertex), &mut self.points);
            self.width = self.points.len() / (self.placed + 1);
        } else if let Some(embedding) = &mut self.embedding {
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
        if let Some(chart) = &self.chart {
            self.reals.clear();
            space.write_reals(state, &mut self.reals)?;
            chart.embed(&self.reals, point);
        }
        self.embedding
            .as_mut()
            .map_or(Ok(()), |embedding| embedding.place(space, state, point))
    }

    pub fn point(&self, vertex: VertexId) -> &[f32] {
        &self.points[vertex.index() * self.width..][..self.width]
    }

    pub fn reach(&self, from: VertexId, to: VertexId) -> f32 {
        apart(self.point(from), self.point(to))
    }

    /// Notes a collision at a fraction of the way along an edge.
    pub fn note_collision(&mut self, from: VertexId, to: VertexId, fraction: f64) {
        let point = |vertex: VertexId| &self.points[vertex.index() * self.width..][..self.width];
        note(&mut self.collisions, point(from), point(to), fraction);
    }

    /// Notes a collision at a fraction of the way from a vertex to a point.
    pub fn note_collision_towards(&mut self, from: VertexId, to: &[f32], fraction: f64) {
        note(
            &mut self.collisions,
            &self.points[from.index() * self.width..][..self.width],
            to,
            fraction,
        );
    }

    /// Notes a collision at a fraction of the way from a vertex to the state with these reals.
    pub fn note_collision_near(&mut self, from: VertexId, reals: &[f64], fraction: f64) {
        if let Some(chart) = &self.chart {
            // The point is put after the last vertex's for a moment.
            let end = self.points.len();
            chart.embed(reals, &mut self.points);
            let from = &self.points[from.index() * self.width..][..self.width];
            note(&mut self.collisions, from, &self.points[end..], fraction);
            self.points.truncate(end);
        }
    }

    /// For each segment of an edge, about how far it is from the nearest collision that was noted.
    pub fn clearances(&self, (from, to): (VertexId, VertexId), segments: u32) -> Vec<f32> {
        let mut squares = vec![f32::INFINITY; segments as usize];
        let (from, to) = (self.point(from), self.point(to));
        let length = apart(from, to).max(f32::EPSILON);
        // The first coordinates alone rule most of them out.
        let is_about = |collision: &&[f32]| {
            let gaps = collision
                .iter()
                .zip(from)
                .take(3)
                .map(|(at, from)| (at - from).powi(2));
            gaps.sum::<f32>() < (length + FAR).powi(2)
        };
        for collision in self
            .collisions
            .chunks_exact(self.width.max(1))
            .filter(is_about)
        {
            let (mut dot, mut square) = (0.0, 0.0);
            for ((from, to), at) in from.iter().zip(to).zip(collision) {
                (dot, square) = (
                    dot + (at - from) * (to - from),
                    square + (at - from) * (at - from),
                );
            }
            let along = dot / length;
            let aside = (square - along * along).max(0.0);
            if aside < FAR * FAR && along > -FAR && along < length + FAR {
                for (segment, least) in squares.iter_mut().enumerate() {
                    let gap = along - length * (segment as f32 + 0.5) / segments as f32;
                    *least = least.min(aside + gap * gap);
                }
            }
        }
        squares.into_iter().map(f32::sqrt).collect()
    }
}

fn note(collisions: &mut Vec<f32>, from: &[f32], to: &[f32], fraction: f64) {
    if collisions.len() >= MOST_COLLISIONS * from.len() {
        collisions.drain(..MOST_COLLISIONS / 2 * from.len());
    }
    let pairs = from.iter().zip(to);
    collisions.extend(pairs.map(|(from, to)| from + (to - from) * single(fraction)));
}

/// The distance between two points.
pub fn apart(a: &[f32], b: &[f32]) -> f32 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b) * (a - b))
        .sum::<f32>()
        .sqrt()
}
