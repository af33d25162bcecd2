//! Turned boxes, for the nodes of a mesh that an upright box fits badly, as it does a slanting rod.

use std::ops::Range;

use nalgebra::Rotation3;

use super::bvh::{Bounds, Node};
use super::closed::Face;
use crate::collision::{Vector, compact};
use crate::robot::Pose;

/// Larger meshes and nodes do without, for the sake of memory and of loading time.
const MAX_MESH: usize = 200_000;
const MAX_NODE: usize = 256;
/// A turned box costs more to test, so it must have at most this share of the upright one's area.
const GAIN: f64 = 0.4;

/// A box whose x axis runs along its longest edge.
#[derive(Clone, Copy)]
pub struct Oriented {
    pose: Pose,
    half: Vector,
}

impl Oriented {
    /// Whether one box, anywhere in the hull of some poses in the frame of another, is more than
    /// `limit` from that one. Says no if neither node has a turned box.
    #[inline]
    pub fn parts<const N: usize>(
        nodes: [(&Node, &[Self]); 2],
        poses: [&Pose; N],
        limit: f64,
    ) -> bool {
        if nodes.iter().all(|(node, _)| node.oriented.is_none()) {
            return false;
        }
        let [one, other] = nodes.map(|(node, all)| match node.oriented {
            Some(number) => all[number.get() as usize - 1],
            None => Self {
                pose: node.centre().into(),
                half: node.half(),
            },
        });
        let poses = poses.map(|pose| other.pose.inv_mul(&(pose * one.pose)));
        let parts = |along: Vector| {
            let reach = along.abs().dot(&other.half) + limit;
            let (mut above, mut below) = (true, true);
            for pose in &poses {
                let reach = reach + pose.rotation.matrix().tr_mul(&along).abs().dot(&one.half);
                let offset = pose.translation.vector.dot(&along);
                (above, below) = (above && offset > reach, below && offset < -reach);
            }
            above || below
        };
        let own = |axis: usize| poses[0].rotation.matrix().column(axis).into_owned();
        parts(Vector::z())
            || parts(own(2))
            || Vector::x()
                .cross(&own(0))
                .try_normalize(1e-6)
                .is_some_and(parts)
            || parts(Vector::y())
            || parts(own(1))
            || parts(Vector::x())
            || parts(own(0))
    }

    /// Fits boxes to the nodes that gain by one, and tells them their numbers.
    pub fn fit(nodes: &mut [Node], faces: &[Face]) -> Vec<Self> {
        let mut boxes = Vec::new();
        if faces.len() > MAX_MESH {
            return boxes;
        }
        // Children come after their parents.
        let mut ranges: Vec<Range<usize>> = vec![0..0; nodes.len()];
        for (index, node) in nodes.iter_mut().enumerate().rev() {
            ranges[index] = match node.children() {
                Some([one, other]) => ranges[one].start..ranges[other].end,
                None => node.pieces(),
            };
            let area = |half: Vector| Bounds::about(Vector::zeros(), half).area();
            let fitted = Self::around(&faces[ranges[index].clone()]);
            if let Some(fitted) = fitted.filter(|it| area(it.half) < GAIN * area(node.half())) {
                boxes.push(fitted);
                node.oriented = compact(boxes.len()).try_into().ok();
            }
        }
        boxes
    }

    /// The box along the longest edge of some faces, and flat on the face that has it.
    fn around(faces: &[Face]) -> Option<Self> {
        let edges = |&Face {
                         corners: [a, b, c], ..
                     }: &Face| [(b - a, c - a), (c - b, a - b), (a - c, b - c)];
        let edges = faces
            .iter()
            .filter(|_| faces.len() <= MAX_NODE)
            .flat_map(edges);
        let (edge, other) =
            edges.max_by(|a, b| a.0.norm_squared().total_cmp(&b.0.norm_squared()))?;
        let x = edge.try_normalize(0.0)?;
        let z = x.cross(&other).try_normalize(1e-4 * edge.norm())?;
        let turn = Rotation3::from_basis_unchecked(&[x, z.cross(&x), z]);
        let corners = faces.iter().flat_map(|face| &face.corners);
        let bounds = Bounds::of(corners.map(|corner| turn.matrix().tr_mul(corner)));
        let rounding = 1e-10 * (bounds.centre().norm() + bounds.half().norm());
        Some(Self {
            pose: Pose::from_parts((turn * bounds.centre()).into(), turn),
            half: bounds.half().add_scalar(rounding),
        })
    }
}
