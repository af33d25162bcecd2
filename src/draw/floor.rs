//! The floor plan of a rigid-body problem.

use super::canvas::{Canvas, GOAL, PATH, START};
use super::mask::Mask;
use super::plan::Plan;
use crate::format::cfg::Space;
use crate::ompl::rigid::{RigidBody, pose};
use crate::ompl::{Edge, State};
use crate::stats::span;

type Point = [f64; 3];

pub fn draw(body: &RigidBody, plan: &Plan, edges: &[Edge]) -> String {
    let poses = plan.along(pose_count(body, plan));
    let reach = |axis: usize| {
        let corners = poses
            .iter()
            .flat_map(|state| robot_at(body, state))
            .flatten();
        span(corners.map(|corner| corner[axis]))
    };
    let [x, y] = [0, 1].map(|axis| {
        let (bounds, world, robot) = (body.volume[axis], body.world.span(axis), reach(axis));
        // The walls just outside the bounds belong in the picture; a vast ground does not.
        let slack = 0.15 * (bounds.1 - bounds.0);
        let world = [world.0, world.1].map(|end| end.clamp(bounds.0 - slack, bounds.1 + slack));
        span([bounds.0, bounds.1, world[0], world[1], robot.0, robot.1])
    });
    let mut canvas = Canvas::new([x.0, y.0], [x.1, y.1]);

    // All that the robot could meet is light. What a level cut passes through is dark.
    let (bottom, top) = reach(2);
    let (bottom, top) = (bottom + 0.02 * (top - bottom), top - 0.02 * (top - bottom));
    let cut = if body.config.space == Space::Se3 {
        poses[0][2]
    } else {
        top
    };
    // In space the path may pass over or under what is cut, so only its ends are surely outside.
    let open = plan.along(if body.config.space == Space::Se3 {
        2
    } else {
        500
    });
    let open: Vec<_> = open.iter().map(|state| canvas.point(state)).collect();
    let [low, high] = [(bottom, top), (cut, cut)].map(|slab| {
        let mut mask = shadow(&canvas, body.world.faces().map(|face| clip(&face, slab)));
        mask.close(&open);
        mask.outline()
    });
    canvas.push(format_args!(
        r##"<path d="{low}" fill="#dde1e7" stroke="#8d97a5"/>"##
    ));
    canvas.edges(plan, edges);
    canvas.push(format_args!(
        r##"<path d="{high}" fill="#3b4453" stroke="#3b4453"/>"##
    ));

    let last = poses.len() - 1;
    let between = (1..last).map(|index| (index, PATH, 0.1));
    for (index, colour, opacity) in between.chain([(0, START, 0.45), (last, GOAL, 0.45)]) {
        let data = shadow(&canvas, robot_at(body, &poses[index]).map(Vec::from)).outline();
        canvas.push(format_args!(
                r#"<path d="{data}" fill="{colour}" fill-opacity="{opacity}" stroke="{colour}" stroke-opacity=".75" stroke-width="1.1"/>"#
            ));
    }
    canvas.finish(plan)
}

fn robot_at<'a>(body: &'a RigidBody, state: &State) -> impl Iterator<Item = [Point; 3]> + use<'a> {
    let pose = pose(state);
    let place = move |corner: Point| pose.transform_point(&corner.into()).into();
    body.robot.faces().map(move |face| face.map(place))
}

/// Enough poses for each to overlap the next a little.
fn pose_count(body: &RigidBody, plan: &Plan) -> usize {
    let sides = [0, 1]
        .map(|axis| body.robot.span(axis))
        .map(|(min, max)| max - min);
    let (step, length) = (0.7 * sides[0].max(sides[1]), plan.length());
    (6..40)
        .find(|&count| count as f64 * step >= length)
        .unwrap_or(40)
}

fn shadow(canvas: &Canvas, polygons: impl Iterator<Item = Vec<Point>>) -> Mask {
    let mut mask = Mask::new(canvas.size());
    for polygon in polygons {
        let corners: Vec<_> = polygon.iter().map(|corner| canvas.point(corner)).collect();
        mask.cover(&corners);
    }
    mask
}

/// The part of a triangle between two heights.
fn clip(face: &[Point; 3], (bottom, top): (f64, f64)) -> Vec<Point> {
    let mut part = Vec::new();
    for (a, b) in face.iter().zip(face.iter().cycle().skip(1)) {
        if a[2].max(b[2]) >= bottom && a[2].min(b[2]) <= top {
            part.extend([a, b].map(|end| {
                let t = (end[2].clamp(bottom, top) - a[2]) / (b[2] - a[2]);
                if t.is_finite() {
                    [0, 1, 2].map(|axis| a[axis] + t * (b[axis] - a[axis]))
                } else {
                    *end
                }
            }));
        }
    }
    part
}
