//! Roadmaps made from samples.

use std::f64::consts::{E, PI, TAU};

use super::embedding::{Embedding, landmark_count};
use crate::error::{Result, require};
use crate::graph::{Edge, Graph, Neighbours, Roadmap, VertexId, single};
use crate::space::{Axis, Properties, Space};

/// How far the optimal radius lies above the least that is known to be enough.
const MARGIN: f64 = 1.1;
/// Failed attempts in a row after which a sampler is given up.
const MOST_ATTEMPTS: usize = 10_000;

/// Where the vertices of a generated roadmap lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sampling {
    /// The Halton sequence, from its first point after the origin. It needs
    /// [`Properties::axes`].
    Halton,
    /// The space's own sampler.
    Random,
}

/// Which vertices of a generated roadmap are joined.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Connection {
    /// Those within the radius that makes the roadmap asymptotically optimal (Janson et al.,
    /// 2015), and a tenth more. It needs [`Properties::measure`].
    OptimalRadius,
    /// Those within this distance.
    Radius(f64),
    /// Each to its nearest `e (1 + 1/d) ln n` (Karaman and Frazzoli, 2011).
    OptimalNearest,
    /// Each to this many nearest.
    Nearest(usize),
}

#[expect(
    clippy::cast_possible_truncation,
    clippy::cast_sign_loss,
    reason = "a small positive number"
)]
pub fn optimal_count(vertices: usize, dimension: usize) -> usize {
    (E * (1.0 + 1.0 / dimension.max(1) as f64) * (vertices.max(2) as f64).ln()).ceil() as usize
}

fn optimal_radius(vertices: usize, properties: &Properties) -> f64 {
    let (n, d) = (vertices.max(2) as f64, properties.dimension as f64);
    let first = if properties.dimension % 2 == 1 {
        2.0
    } else {
        1.0
    };
    let ball = (2..=properties.dimension)
        .rev()
        .step_by(2)
        .fold(first, |ball, d| ball * TAU / d as f64);
    2.0 * MARGIN * (properties.measure / (d * ball) * n.ln() / n).powf(1.0 / d)
}

/// A roadmap of `count` vertices. Nothing is checked for collision, so it serves any world. In a
/// space that is not symmetric its edges are directed.
///
/// # Errors
/// If the space lacks what the sampling or the connection needs, or the roadmap is too large.
pub fn generate<S: Space>(
    space: &mut S,
    count: usize,
    sampling: Sampling,
    connection: Connection,
) -> Result<Roadmap> {
    let properties = space.properties()?;
    Graph::with_vertices(count)?;
    let (radius, nearest) = match connection {
        Connection::OptimalRadius => (optimal_radius(count, &properties), usize::MAX),
        Connection::Radius(radius) => (radius, usize::MAX),
        Connection::OptimalNearest => (f64::INFINITY, optimal_count(count, properties.dimension)),
        Connection::Nearest(nearest) => (f64::INFINITY, nearest),
    };
    require!(
        radius > 0.0,
        "the radius is {radius}; it must be positive, and the optimal one needs a space with a volume"
    );
    require!(
        nearest > 0,
        "each vertex must be joined to at least one neighbour"
    );
    let states = match sampling {
        Sampling::Halton => halton(space, &properties.axes, count)?,
        Sampling::Random => (0..count).map(|_| draw(space)).collect::<Result<_>>()?,
    };
    let (mut roadmap, mut reals) = (Roadmap::default(), Vec::new());
    for (index, state) in states.iter().enumerate() {
        reals.clear();
        space.write_reals(state, &mut reals)?;
        if index == 0 {
            roadmap = Roadmap::new(reals.len());
        }
        roadmap.add_state(&reals)?;
    }
    connect(space, &properties, &states, (radius, nearest), &mut roadmap)?;
    roadmap.shrink_to_fit();
    Ok(roadmap)
}

fn draw<S: Space>(space: &mut S) -> Result<S::State> {
    let drawn = (0..MOST_ATTEMPTS).find_map(|_| space.sample().transpose());
    drawn.unwrap_or_else(|| {
        Err(crate::Error::Invalid(format!(
            "the sampler failed {MOST_ATTEMPTS} times in a row"
        )))
    })
}

fn halton<S: Space>(space: &S, axes: &[Axis], count: usize) -> Result<Vec<S::State>> {
    require!(
        !axes.is_empty(),
        "Halton samples need a space made of intervals, angles and rotations; use random samples"
    );
    let is_prime = |n: &usize| (2..=n.isqrt()).all(|factor| !n.is_multiple_of(factor));
    let primes: Vec<usize> = (2..usize::MAX)
        .filter(is_prime)
        .take(3 * axes.len())
        .collect();
    let mut reals = Vec::new();
    let states = (1..=count).map(|index| {
        let mut bases = primes.iter();
        let mut next = || {
            bases
                .next()
                .map_or(0.0, |&base| radical_inverse(index, base))
        };
        reals.clear();
        for axis in axes {
            match *axis {
                Axis::Interval(low, high) => reals.push(low + (high - low) * next()),
                Axis::Rotation => {
                    // Shoemake's map, which keeps uniform samples uniform.
                    let (split, a, b) = (next(), 2.0 * PI * next(), 2.0 * PI * next());
                    let (r, s) = ((1.0 - split).sqrt(), split.sqrt());
                    reals.extend([r * a.sin(), r * a.cos(), s * b.sin(), s * b.cos()]);
                }
            }
        }
        space.read_reals(&reals)
    });
    states.collect()
}

fn radical_inverse(mut index: usize, base: usize) -> f64 {
    let (mut digits, mut scale) = (0.0, 1.0);
    while index > 0 {
        digits = digits * base as f64 + (index % base) as f64;
        scale *= base as f64;
        index /= base;
    }
    digits / scale
}

/// The points of the states in an embedding that stretches no distance, so that it can rule out
/// neighbours but never loses one. Without a metric they all coincide.
fn points<S: Space>(
    space: &S,
    properties: &Properties,
    states: &[S::State],
) -> Result<Vec<Vec<f32>>> {
    let mut embedding = Embedding::new(properties.metric, 0.5, 1.0);
    if properties.metric.is_none() {
        let landmarks = states.iter().take(landmark_count(properties.dimension));
        embedding.landmarks = landmarks
            .map(|state| space.duplicate(state))
            .collect::<Result<_>>()?;
        let is_metric = properties.triangle_inequality && properties.symmetric;
        embedding.scale = if is_metric {
            (embedding.landmarks.len() as f64).sqrt().recip()
        } else {
            0.0
        };
    }
    let points = states.iter().map(|state| {
        let mut point = Vec::new();
        embedding.place(space, state, &mut point).map(|()| point)
    });
    points.collect()
}

fn connect<S: Space>(
    space: &S,
    properties: &Properties,
    states: &[S::State],
    (radius, nearest): (f64, usize),
    roadmap: &mut Roadmap,
) -> Result<()> {
    let points = points(space, properties, states)?;
    let mut index = Neighbours::default();
    points
        .iter()
        .enumerate()
        .for_each(|(vertex, point)| index.insert(VertexId::at(vertex), point));
    // Slack for the points' single precision.
    let slack = 1e-5
        * f64::from(
            points
                .iter()
                .flatten()
                .fold(f32::MIN_POSITIVE.sqrt() * 1e6, |most, x| most.max(x.abs())),
        );
    let bound = |distance: f64| single((distance + slack).powi(2));
    let mut near: Vec<(VertexId, f64)> = Vec::new();
    for (from, point) in points
        .iter()
        .enumerate()
        .map(|(vertex, point)| (VertexId::at(vertex), point))
    {
        let (mut reach, mut failure) = (radius, None);
        near.clear();
        index.visit(point, bound(reach), |to, _| {
            let distance = match properties.metric {
                Some(metric) => Ok(metric.distance(roadmap.state(from), roadmap.state(to))),
                None => space.distance(&states[from.index()], &states[to.index()]),
            };
            match distance {
                Ok(distance) if to != from && distance <= reach && distance.is_finite() => {
                    near.insert(
                        near.partition_point(|other| other.1 <= distance),
                        (to, distance),
                    );
                    near.truncate(nearest);
                    reach = near.get(nearest - 1).map_or(radius, |last| last.1);
                }
                Ok(_) => {}
                Err(error) => failure = Some(error),
            }
            if failure.is_some() {
                -1.0
            } else {
                bound(reach)
            }
        });
        failure.map_or(Ok(()), Err)?;
        near.sort_unstable_by_key(|near| near.0);
        for &(to, weight) in &near {
            let is_joined = properties.symmetric
                && to < from
                && (nearest == usize::MAX
                    || roadmap.graph().neighbours(from).any(|other| other.0 == to));
            if !is_joined {
                roadmap.insert(Edge {
                    from,
                    to,
                    weight,
                    directed: !properties.symmetric,
                })?;
            }
        }
    }
    Ok(())
}
