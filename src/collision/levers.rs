//! Bounds on the speed and the acceleration of a body's points during a motion.

use crate::collision::Vector;
use crate::collision::geometry::convex::place;
use crate::robot::chain::{Action, Chain};

/// What one step of the chain does during a motion that takes one unit of time.
pub struct Rate {
    /// Its constant speed, in lengths or radians.
    pub speed: f64,
    /// If it slides, the farthest that it is from zero.
    pub extension: f64,
}

/// No point is faster, or accelerates more.
#[derive(Default)]
pub struct Bounds {
    pub speed: f64,
    pub acceleration: f64,
}

/// The steps between a body and the frame from which it is seen, the body's own first. One that
/// turns has its lever: the farthest that the body gets from its axis, while no joint slides.
pub struct Levers(Vec<(usize, Option<f64>)>);

impl Levers {
    /// For a ball on the first frame, seen from the second.
    pub fn new(chain: &Chain, frames: [usize; 2], mut centre: Vector, mut radius: f64) -> Self {
        let [mut up, mut down] = frames.map(|frame| chain.ancestry(frame).collect::<Vec<_>>());
        // The steps that carry both do not move one against the other.
        while !up.is_empty() && up.last() == down.last() {
            up.pop();
            down.pop();
        }
        // Replaces the ball by one that holds it however the step turns.
        let mut turn = |step: usize, centre: &mut Vector| {
            let on_axis = match chain.steps[step].action {
                Action::Slide(_) => return (step, None),
                Action::Turn => Vector::z() * centre.z,
                Action::Rotate => Vector::zeros(),
            };
            radius += (std::mem::replace(centre, on_axis) - on_axis).norm();
            (step, Some(radius))
        };
        let mut levers = Vec::with_capacity(up.len() + down.len());
        for step in up {
            levers.push(turn(step, &mut centre));
            centre = place(&chain.steps[step].mount.pose, &centre);
        }
        for step in down.into_iter().rev() {
            centre = place(&chain.steps[step].mount.pose.inverse(), &centre);
            levers.push(turn(step, &mut centre));
        }
        Self(levers)
    }

    pub fn longest(&self) -> f64 {
        self.0.iter().filter_map(|it| it.1).fold(0.0, f64::max)
    }

    /// A point at `x` in a frame that turns at a constant `w` has the velocity `x' + w × x` and the
    /// acceleration `x'' + 2 w × x' + w × (w × x)`. This applies that to each step in turn.
    #[inline]
    pub fn bounds(&self, rates: &[Rate]) -> Bounds {
        let (mut bounds, mut extension) = (Bounds::default(), 0.0);
        for &(step, lever) in &self.0 {
            let rate = &rates[step];
            if let Some(lever) = lever {
                let sweep = rate.speed * (lever + extension);
                bounds.acceleration += rate.speed * (2.0 * bounds.speed + sweep);
                bounds.speed += sweep;
            } else {
                bounds.speed += rate.speed;
                extension += rate.extension;
            }
        }
        bounds
    }
}
