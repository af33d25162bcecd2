//! The convex pieces of which every shape is made.

use super::gjk::{self, Interest};
use crate::collision::Vector;
use crate::robot::Pose;

/// A convex set. A sphere or a capsule is a flat box with a rounding, which its solid holds.
#[derive(Clone, Copy, Debug)]
pub enum Convex {
    Box {
        centre: Vector,
        half: Vector,
    },
    Cylinder {
        radius: f64,
        half: f64,
    },
    Cone {
        radius: f64,
        half: f64,
    },
    Triangle([Vector; 3]),
    /// The plane z = 0.
    Plane,
}

impl Convex {
    /// A point that lies farthest along a direction.
    #[inline]
    pub fn support(&self, along: &Vector) -> Vector {
        let rim = |radius: f64, z: f64| {
            let across = along.xy().try_normalize(1e-150).unwrap_or_default();
            (across * radius).push(z)
        };
        let farther = |a: Vector, b: Vector| if a.dot(along) >= b.dot(along) { a } else { b };
        match *self {
            Self::Box { centre, half } => centre + half.zip_map(along, f64::copysign),
            Self::Cylinder { radius, half } => rim(radius, half.copysign(along.z)),
            Self::Cone { radius, half } => farther(rim(radius, -half), Vector::z() * half),
            Self::Triangle([a, b, c]) => farther(farther(a, b), c),
            Self::Plane => unreachable!("a plane is never on a robot"),
        }
    }

    /// A point of the set.
    #[inline]
    pub fn centre(&self) -> Vector {
        match *self {
            Self::Box { centre, .. } => centre,
            Self::Triangle([a, b, c]) => (a + b + c) / 3.0,
            _ => Vector::zeros(),
        }
    }

    /// A lower bound on the distance to `other` from the convex hull of this set at some poses in
    /// the other's frame.
    #[inline]
    pub fn distance<const N: usize>(
        &self,
        poses: [&Pose; N],
        other: &Self,
        interest: Interest,
    ) -> f64 {
        let centre = place(poses[0], &self.centre());
        if let Self::Triangle(corners) = self {
            let corners = poses.map(|pose| corners.map(|corner| place(pose, &corner)));
            let support = |along: &Vector| farthest(corners.as_flattened(), along);
            return other.distance_from(support, &centre, interest);
        }
        let support = |along: &Vector| {
            let at =
                |pose: &Pose| place(pose, &self.support(&pose.rotation.matrix().tr_mul(along)));
            farthest(&poses.map(at), along)
        };
        other.distance_from(support, &centre, interest)
    }

    #[inline]
    fn distance_from(
        &self,
        support: impl Fn(&Vector) -> Vector,
        centre: &Vector,
        interest: Interest,
    ) -> f64 {
        // The direction of a face is the likeliest to part the two.
        let mut towards = centre - self.centre();
        match self {
            Self::Plane => {
                let (bottom, top) = (support(&-Vector::z()).z, support(&Vector::z()).z);
                return bottom.max(-top).max(0.0);
            }
            Self::Triangle([a, b, c]) => {
                let normal = (b - a).cross(&(c - a));
                towards = normal * normal.dot(&towards).signum();
            }
            Self::Box { half, .. } => {
                let outside = towards - towards.zip_map(half, |at, half| at.clamp(-half, half));
                if outside.norm_squared() > 0.0 {
                    towards = outside;
                }
            }
            Self::Cylinder { .. } | Self::Cone { .. } => {}
        }
        let difference = |along: &Vector| support(along) - self.support(&-along);
        gjk::distance(difference, towards, interest)
    }
}

/// A point of a frame, in the frame in which that one has this pose.
#[inline]
pub fn place(pose: &Pose, point: &Vector) -> Vector {
    pose.rotation.matrix() * point + pose.translation.vector
}

/// The first of some points that lies farthest along a direction.
#[inline]
pub fn farthest(points: &[Vector], along: &Vector) -> Vector {
    let mut best = (points[0].dot(along), 0);
    for (index, point) in points.iter().enumerate().skip(1) {
        let reach = point.dot(along);
        if reach > best.0 {
            best = (reach, index);
        }
    }
    points[best.1]
}
