//! The directions of a walk that slides along what it bumps into, known only from yes and no.
//!
//! Steps end on an ellipsoid, which a blocked step flattens and a free one stretches, as in robust
//! adaptive Metropolis. A pull that is measured in that ellipsoid turns along the
//! contact.

use rand::Rng;
use rand::rngs::SmallRng;

/// Against a random direction: the weights of the way to the target, and of the last free step.
const PULL: f64 = 0.3;
const MOMENTUM: f64 = 1.1;
/// What the ellipsoid loses along a blocked step, and gains along a free one.
const FLATTEN: f64 = 0.37;
const STRETCH: f64 = 0.5;
/// No step is shorter than this share of the first.
const SHORTEST: f64 = 0.06;
/// The ellipsoid remembers so many steps.
const MEMORY: usize = 24;

#[derive(Default)]
pub struct Slide {
    /// The length of the first step, and the most for any.
    pub radius: f64,
    longest: f64,
    /// The ellipsoid is the ball stretched by each factor along its unit vector, the latest first.
    factors: Vec<f64>,
    axes: Vec<f64>,
    /// On the ball: the directions of the last free step, or zero, and of the present one.
    pub heading: Vec<f64>,
    direction: Vec<f64>,
    /// The length of the present step before it was limited.
    length: f64,
}

impl Slide {
    /// Begins with a ball. The heading is left for the caller to fill in.
    pub fn restart(&mut self, freedom: usize, longest: f64) {
        (self.radius, self.longest) = (longest, longest);
        self.factors.clear();
        self.axes.clear();
        self.heading.clear();
        self.heading.resize(freedom, 0.0);
    }

    /// Turns the vector to the target into the next step.
    pub fn steer(&mut self, vector: &mut [f64], random: &mut SmallRng) {
        let stretches = || {
            self.axes
                .chunks_exact(self.heading.len())
                .zip(&self.factors)
        };
        stretches().for_each(|(axis, &factor)| stretch(vector, axis, factor));
        self.direction.clear();
        (self.direction).extend(vector.iter().map(|_| random.random::<f64>() - 0.5));
        let weights = [
            1.0 / norm(&self.direction),
            PULL / norm(vector),
            MOMENTUM / norm(&self.heading),
        ];
        for ((own, pull), heading) in self.direction.iter_mut().zip(&*vector).zip(&self.heading) {
            *own = *own * weights[0] + pull * weights[1] + heading * weights[2];
        }
        let length = norm(&self.direction);
        scale(&mut self.direction, 1.0 / length);
        vector.copy_from_slice(&self.direction);
        (stretches().rev()).for_each(|(axis, &factor)| stretch(vector, axis, factor));
        let ratio = norm(vector);
        self.length = self.radius * ratio;
        let limited = self.length.min(self.longest).max(SHORTEST * self.radius);
        scale(vector, limited / ratio);
    }

    /// Learns from the verdict on the step that it has given last.
    pub fn learn(&mut self, is_free: bool) {
        if is_free {
            self.heading.copy_from_slice(&self.direction);
        }
        let factor = match is_free {
            true if self.length < self.longest => STRETCH,
            false if self.length > SHORTEST * self.radius => -FLATTEN,
            _ => return,
        };
        if self.factors.len() == MEMORY {
            self.factors.remove(0);
            self.axes.drain(..self.direction.len());
        }
        self.factors.push(factor);
        self.axes.extend_from_slice(&self.direction);
    }
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Never zero, so that it can divide.
#[inline]
pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt().max(1e-100)
}

#[inline]
pub fn scale(vector: &mut [f64], factor: f64) {
    for x in vector {
        *x *= factor;
    }
}

#[inline]
fn stretch(vector: &mut [f64], axis: &[f64], factor: f64) {
    let amount = factor * dot(vector, axis);
    for (x, along) in vector.iter_mut().zip(axis) {
        *x += amount * along;
    }
}
