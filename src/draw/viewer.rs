//! The page that plays a path in 3-D. It holds the solids and their poses, frame by frame, and
//! `viewer.js` does the rest.

use std::fmt::Display;

use nalgebra::{Point3, UnitQuaternion, Vector3};

use super::plan::Plan;
use super::solid::{Ball, Form, Solid, box_around};
use crate::collision::Checker;
use crate::format::xml::escape;
use crate::motion::Refusal;
use crate::robot::{Placed, Pose, Trajectory};

/// About so many frames stand for a path. The page interpolates poses between them.
const FRAMES: usize = 300;
/// The seconds in which a path with no trajectory plays.
const SECONDS: f64 = 6.0;
/// The most points or voxels of a shape that are drawn.
const MAX_PIECES: usize = 30_000;

/// A link or an object.
struct Body<'a> {
    name: &'a str,
    kind: &'static str,
    /// The link that it moves with, if it moves.
    link: Option<usize>,
    /// In the frame of that link, or else in the world.
    solids: Vec<Solid>,
}

/// The robot at one time.
struct Frame {
    time: f64,
    state: Vec<f64>,
    links: Vec<Pose>,
}

pub fn page(
    checker: &Checker,
    plan: &Plan,
    trajectory: Option<&Trajectory>,
    refusal: Option<&Refusal>,
) -> String {
    let group = checker.group();
    let frame = |(time, state): (f64, Vec<f64>)| Frame {
        links: group.link_poses(&state),
        time,
        state,
    };
    let (caption, states) = match (refusal, trajectory) {
        (Some(refusal), _) if refusal.contacts.is_empty() => {
            (refusal.to_string(), vec![(0.0, refusal.state.clone())])
        }
        (Some(refusal), _) => (
            format!("the {} is in collision", refusal.end),
            vec![(0.0, refusal.state.clone())],
        ),
        _ if plan.path.is_empty() => (
            "no path found".to_owned(),
            vec![(0.0, plan.ends[0].clone())],
        ),
        _ => {
            let (length, count) = (plan.length(), plan.path.len());
            let states = trajectory.map_or_else(|| evenly(plan), timed);
            (
                format!("a path of length {length:.2} with {count} waypoints"),
                states,
            )
        }
    };
    let frames: Vec<_> = states.into_iter().map(frame).collect();
    let has_goal = refusal.is_none() && plan.ends[0] != plan.ends[1];
    let goal = has_goal.then(|| frame((0.0, plan.ends[1].clone())));
    let stage = Stage {
        bodies: bodies(checker, &frames[0].links),
        refusal,
    };
    let contacts = refusal.iter().flat_map(|it| &it.contacts);
    let data = format!(
        "{{\"name\":{},\"caption\":{},\"contacts\":{},\"joints\":{},\"timed\":{},{},\n\"bodies\":{},\n\"goal\":{},\n\"frames\":{}}}",
        text(plan.name),
        text(&caption),
        list(contacts.map(|it| text(&it.to_string().replace('`', "")))),
        list(group.names().iter().map(|name| text(name))),
        trajectory.is_some(),
        stage.view(&frames.iter().chain(&goal).collect::<Vec<_>>()),
        list(stage.bodies.iter().map(|body| stage.body(body))),
        goal.as_ref()
            .map_or("null".to_owned(), |it| stage.frame(it)),
        list(frames.iter().map(|it| stage.frame(it))),
    );
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{}</title>
<style>
{}</style>
{}<script>
"use strict";
const plan = {data};
{}
{}</script>
</html>
"#,
        escape(plan.name),
        include_str!("viewer.css"),
        include_str!("viewer.html"),
        include_str!("renderer.js"),
        include_str!("viewer.js"),
    )
}

/// States at an even speed, with every waypoint among them.
fn evenly(plan: &Plan) -> Vec<(f64, Vec<f64>)> {
    let (mut states, mut begin) = (vec![(0.0, plan.path[0].clone())], 0.0);
    let length = plan.length();
    for leg in plan.path.windows(2) {
        let share = plan.distance(leg) / length;
        let steps = (share * FRAMES as f64).ceil();
        for step in (1..).map(f64::from).take_while(|&step| step <= steps) {
            let state = plan.between(&leg[0], &leg[1], step / steps);
            states.push((SECONDS * (begin + share * step / steps), state));
        }
        begin += share;
    }
    states
}

fn timed(trajectory: &Trajectory) -> Vec<(f64, Vec<f64>)> {
    let (last, others) = trajectory.points.split_last().unzip();
    let others = others.unwrap_or_default();
    let points = others.iter().step_by(others.len() / FRAMES + 1).chain(last);
    points.map(|it| (it.time, it.positions.clone())).collect()
}

/// All that has a shape, with the links at these poses.
fn bodies<'a>(checker: &'a Checker, poses: &[Pose]) -> Vec<Body<'a>> {
    let group = checker.group();
    let body =
        |name: &'a String, shapes: &[Placed], link: Option<usize>, pose: Pose, kinds: [_; 2]| {
            let moving = link.filter(|&link| group.moves(link));
            let anchor = link.filter(|_| moving.is_none()).map(|link| poses[link]);
            Body {
                name,
                kind: kinds[usize::from(moving.is_some())],
                link: moving,
                solids: Solid::at_most(MAX_PIECES, shapes, &(anchor.unwrap_or_default() * pose)),
            }
        };
    let links = group.robot().links().iter().enumerate();
    let links = links.map(|(index, it)| {
        body(
            &it.name,
            &it.shapes,
            Some(index),
            Pose::identity(),
            ["base", "robot"],
        )
    });
    let objects = checker.scene().objects().iter().map(|it| {
        let link = (it.attachment.as_ref()).and_then(|it| group.robot().link(&it.link));
        body(&it.name, &it.shapes, link, it.pose, ["obstacle", "carried"])
    });
    links
        .chain(objects)
        .filter(|it| !it.solids.is_empty())
        .collect()
}

/// Writes the bodies, and what depends on them, as JSON.
struct Stage<'a> {
    bodies: Vec<Body<'a>>,
    refusal: Option<&'a Refusal>,
}

impl Stage<'_> {
    fn body(&self, body: &Body) -> String {
        let mut contacts = self.refusal.iter().flat_map(|it| &it.contacts);
        format!(
            "\n{{\"name\":{},\"kind\":\"{}\",\"collides\":{},\"solids\":{}}}",
            text(body.name),
            body.kind,
            contacts.any(|it| it.one == body.name || it.other == body.name),
            list(body.solids.iter().map(solid))
        )
    }

    fn frame(&self, frame: &Frame) -> String {
        let links = self.bodies.iter().filter_map(|body| body.link);
        format!(
            "\n{{\"time\":{},\"state\":{},\"tip\":{},\"poses\":{}}}",
            frame.time,
            numbers(&frame.state),
            numbers(&self.tip(frame).coords),
            list(links.map(|link| pose(&frame.links[link])))
        )
    }

    /// The middle of the last body that moves.
    fn tip(&self, frame: &Frame) -> Point3<f64> {
        let middle =
            |body: &Body| Some(frame.links[body.link?] * Ball::around(&body.solids).centre);
        self.bodies
            .iter()
            .rev()
            .find_map(middle)
            .unwrap_or_default()
    }

    /// The ball that the camera takes in, the height of the ground, and where the camera stands.
    fn view(&self, frames: &[&Frame]) -> String {
        let corners_of = |body: &Body, frame: &Frame| {
            let pose = body.link.map(|link| frame.links[link]).unwrap_or_default();
            body.solids
                .iter()
                .flat_map(Solid::corners)
                .map(|at| pose * at)
                .collect::<Vec<_>>()
        };
        let (obstacles, robot): (Vec<_>, Vec<_>) =
            self.bodies.iter().partition(|it| it.kind == "obstacle");
        let shown = frames.iter().step_by(10).chain(frames.last());
        let mut points: Vec<_> = shown
            .flat_map(|frame| robot.iter().flat_map(|body| corners_of(body, frame)))
            .collect();
        points.push(self.tip(frames[0]));
        // A floor or a far wall must not shrink the robot to a dot.
        let (middle, reach) = box_around(points.iter().copied());
        let corners = obstacles
            .iter()
            .flat_map(|body| corners_of(body, frames[0]));
        points.extend(corners.filter(|at| (at - middle).norm() < 2.5 * reach.norm()));
        let (centre, half) = box_around(points.iter().copied());
        let radius = points
            .iter()
            .map(|at| (at - centre).norm())
            .fold(1e-3, f64::max);

        // It looks over the robot's shoulder at where it works.
        let base = robot.first().filter(|it| it.link.is_none());
        let work = base.map_or(Vector3::x(), |base| {
            self.tip(frames[frames.len() - 1]) - Ball::around(&base.solids).centre
        });
        format!(
            "\"centre\":{},\"radius\":{radius},\"ground\":{},\"heading\":{}",
            numbers(&centre.coords),
            centre.z - half.z - radius / 500.0,
            work.y.atan2(work.x) - 2.0
        )
    }
}

fn solid(solid: &Solid) -> String {
    let form = match &solid.form {
        Form::Sphere => "\"sphere\"".to_owned(),
        Form::Box => "\"box\"".to_owned(),
        Form::Cylinder => "\"cylinder\"".to_owned(),
        Form::Mesh(mesh) => format!(
            "\"mesh\",\"vertices\":{},\"triangles\":{}",
            numbers(mesh.vertices.as_flattened()),
            list(mesh.triangles.as_flattened())
        ),
    };
    let (pose, half) = (pose(&solid.pose), numbers(&solid.half));
    format!("{{\"form\":{form},\"pose\":{pose},\"half\":{half}}}")
}

fn pose(pose: &Pose) -> String {
    let turn = UnitQuaternion::from_rotation_matrix(&pose.rotation);
    numbers(pose.translation.vector.iter().chain(&turn.coords))
}

/// Rounded to a hundredth of a millimetre.
fn numbers<'a>(values: impl IntoIterator<Item = &'a f64>) -> String {
    let rounded = |value: &f64| Some((value * 1e5).round() / 1e5).filter(|it| it.is_finite());
    list(
        values
            .into_iter()
            .map(|value| rounded(value).unwrap_or(0.0)),
    )
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(","))
}

/// A string that cannot end the script that it stands in.
fn text(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' | '<' | '>' | '&' | '\0'..' ' => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
