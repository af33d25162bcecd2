//! A region for a point on a link.

use nalgebra::{Point3, Vector3, Vector6};

use super::link::{LEAST_TOLERANCE, OnLink, Row};
use super::sweep::Sweep;
use crate::error::{Result, require};
use crate::robot::shape::{check_coordinates, check_shapes};
use crate::robot::{Group, Placed, Pose, Shape};

/// Keeps a point of a link in any one of some regions.
#[derive(Clone, Debug, PartialEq)]
pub struct PositionConstraint {
    /// An index of the robot's links.
    pub link: usize,
    /// The point, in the link's frame.
    pub offset: Vector3<f64>,
    /// Spheres, boxes and cylinders, in the world's frame.
    pub regions: Vec<Placed>,
}

impl PositionConstraint {
    pub(super) fn check(&self, group: &Group) -> Result<()> {
        let name = &group.robot().links()[self.link].name;
        let is_known = |it: &Placed| {
            use Shape::{Box, Cylinder, Sphere};
            matches!(it.shape, Sphere { .. } | Box { .. } | Cylinder { .. })
        };
        require!(
            !self.regions.is_empty() && self.regions.iter().all(is_known),
            "the region for `{name}` must be one or more spheres, boxes and cylinders"
        );
        check_coordinates(self.offset.as_slice())?;
        check_shapes(name, &self.regions)
    }

    fn point(&self, pose: &Pose) -> Point3<f64> {
        pose * Point3::from(self.offset)
    }

    fn nearest(&self, point: &Point3<f64>) -> Option<&Placed> {
        (self.regions.iter()).min_by(|a, b| excess(a, point).total_cmp(&excess(b, point)))
    }
}

/// A region's round axes, which come first, and its half sides along each axis.
fn extents(region: &Placed) -> (usize, Vector3<f64>) {
    let (round, half) = match region.shape {
        Shape::Sphere { radius } => (3, Vector3::repeat(radius)),
        Shape::Cylinder { radius, length } => (2, Vector3::new(radius, radius, length / 2.0)),
        Shape::Box { size } => (0, size / 2.0),
        _ => (0, Vector3::zeros()),
    };
    (round, half.map(|side| side.max(LEAST_TOLERANCE)))
}

/// How far a point is beyond the side of a region that it is furthest beyond.
fn excess(region: &Placed, point: &Point3<f64>) -> f64 {
    let (round, half) = extents(region);
    let local = region.pose.inverse_transform_point(point).coords;
    let radius = local.rows(0, round).norm();
    let beyond = |axis: usize| if axis < round { radius } else { local[axis].abs() } - half[axis];
    beyond(0).max(beyond(1)).max(beyond(2))
}

impl OnLink for PositionConstraint {
    fn link(&self) -> usize {
        self.link
    }

    fn excess(&self, pose: &Pose) -> f64 {
        let point = self.point(pose);
        let regions = self.regions.iter();
        (regions.map(|region| excess(region, &point))).fold(f64::INFINITY, f64::min)
    }

    fn holds_within(&self, ends: &[Pose; 2], sweep: &Sweep) -> bool {
        // A region is convex, so the chord lies as deep in it as the shallower end.
        let depth = sweep.deviation(self.offset.norm());
        let holds = |region| (ends.iter()).all(|end| excess(region, &self.point(end)) <= -depth);
        self.regions.iter().any(holds)
    }

    fn rows(&self, pose: &Pose, share: f64) -> [Option<Row>; 3] {
        let (point, lever) = (self.point(pose), pose.rotation * self.offset);
        let Some(region) = self.nearest(&point) else {
            return [None, None, None];
        };
        let (round, half) = extents(region);
        let local = region.pose.inverse_transform_point(&point).coords;
        let radius = local.rows(0, round).norm();
        [0, 1, 2].map(|axis| {
            let along = region.pose.rotation * Vector3::ith(axis, 1.0);
            let gradient =
                Vector6::from_iterator(along.iter().chain(&lever.cross(&along)).copied());
            if axis >= round {
                return Row::new(gradient, local[axis], half[axis], share);
            }
            // The round axes share the change of the radius.
            let mut row = Row::new(gradient, radius, half[axis], share)?;
            row.error *= local[axis] / radius.max(f64::MIN_POSITIVE);
            Some(row)
        })
    }
}
