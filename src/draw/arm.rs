//! The picture of an arm along its path: from the side, and from above.

use std::f64::consts::FRAC_PI_2;
use std::fmt::Write;

use nalgebra::{Point3, Vector2, Vector3};

use super::plan::Plan;
use super::sketch::{Camera, Colour, hex};
use super::solid::{Ball, Solid};
use crate::collision::Checker;
use crate::format::xml::escape;

/// How many times the arm is drawn, and how many points trace its tip.
const POSES: usize = 6;
const TRACE: usize = 150;

const START: Colour = Vector3::new(66.0, 140.0, 240.0);
const BETWEEN: Colour = Vector3::new(225.0, 230.0, 238.0);
const GOAL: Colour = Vector3::new(250.0, 140.0, 40.0);
const OBSTACLE: Colour = Vector3::new(196.0, 178.0, 146.0);
const TIP: Colour = Vector3::new(190.0, 30.0, 90.0);

const WIDTH: f64 = 1160.0;
const SIDE_WIDTH: f64 = 660.0;
const HEIGHT: f64 = 560.0;
/// The room for the title, and as much for the legend.
const MARGIN: f64 = 40.0;

/// Something to draw.
struct Figure {
    name: String,
    solid: Solid,
    colour: Colour,
    opacity: f64,
}

/// All that one view shows.
struct Stage {
    figures: Vec<Figure>,
    trace: Vec<Point3<f64>>,
    /// The points that the view must hold.
    extent: Vec<Point3<f64>>,
}

pub fn draw(world: &Checker, plan: &Plan) -> String {
    let (trace, caption) = if plan.path.is_empty() {
        (Vec::new(), "no path found".to_owned())
    } else {
        let trace = plan
            .along(TRACE)
            .iter()
            .map(|state| tip(world, state))
            .collect();
        (
            trace,
            format!("a path of length {:.2} in joint space", plan.length()),
        )
    };
    let stage = Stage::new(world, &plan.along(POSES), trace);
    // The side view looks over the arm's shoulder at where it works.
    let base = stage.figures[0].solid.bound.centre;
    let work = (tip(world, &plan.ends[0]) - base) + (tip(world, &plan.ends[1]) - base);
    let side = stage.view(work.y.atan2(work.x) + 0.95, 0.38, 0.0, SIDE_WIDTH);
    let above = stage.view(FRAC_PI_2, FRAC_PI_2, SIDE_WIDTH, WIDTH - SIDE_WIDTH);
    let (name, height) = (escape(plan.name), HEIGHT + 2.0 * MARGIN);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="15" stroke-linejoin="round" stroke-width="0.6">
<radialGradient id="shine" fx="0.35" fy="0.25"><stop stop-opacity="0"/><stop offset="0.6" stop-opacity="0.1"/><stop offset="1" stop-opacity="0.36"/></radialGradient>
<rect width="100%" height="100%" fill="white"/>
<text x="20" y="28" font-size="18"><tspan font-weight="bold">{name}</tspan>: {caption}</text>
<text x="{}" y="28" text-anchor="end" fill="gray">from the side and from above</text>
{side}{above}{}</svg>
"#,
        WIDTH - 20.0,
        legend()
    )
}

impl Stage {
    fn new(world: &Checker, poses: &[Vec<f64>], trace: Vec<Point3<f64>>) -> Self {
        let mut figures = Vec::new();
        for (index, state) in poses.iter().enumerate() {
            let (colour, opacity) = match index {
                0 => (START, 1.0),
                _ if index + 1 == poses.len() => (GOAL, 1.0),
                _ => (BETWEEN, 0.4),
            };
            for (name, moves, solids) in bodies(world, state) {
                if moves || index == 0 {
                    figures.extend(solids.into_iter().map(|solid| Figure {
                        name: name.to_owned(),
                        solid,
                        colour: if moves { colour } else { BETWEEN * 0.7 },
                        opacity,
                    }));
                }
            }
        }
        let solids: Vec<_> = figures.iter().map(|figure| figure.solid.clone()).collect();
        let mut extent: Vec<_> = solids
            .iter()
            .flat_map(Solid::corners)
            .chain(trace.iter().copied())
            .collect();
        // A floor or a far wall must not shrink the arm to a dot.
        let arm = Ball::around(&solids);
        let objects = world.scene().objects().iter();
        for object in objects.filter(|object| object.attachment.is_none()) {
            for solid in Solid::all(&object.shapes, &object.pose) {
                extent.extend(
                    solid
                        .corners()
                        .filter(|at| (at - arm.centre).norm() < 3.0 * arm.radius),
                );
                // Small things stay solid; one must see through large ones.
                let is_small = solid.bound.radius < 0.25 * arm.radius;
                figures.push(Figure {
                    name: object.name.clone(),
                    solid,
                    colour: OBSTACLE,
                    opacity: if is_small { 1.0 } else { 0.3 },
                });
            }
        }
        Self {
            figures,
            trace,
            extent,
        }
    }

    fn view(&self, heading: f64, tilt: f64, left: f64, width: f64) -> String {
        let camera = Camera::new(heading, tilt, &self.extent, Vector2::new(width, HEIGHT));
        // The faintest figures go first, so that none veils the start or the goal.
        let rank = |figure: &Figure| (figure.opacity, -camera.depth(&figure.solid.bound.centre));
        let mut figures: Vec<_> = self.figures.iter().collect();
        figures.sort_by(|one, other| {
            let (one, other) = (rank(one), rank(other));
            one.0.total_cmp(&other.0).then(one.1.total_cmp(&other.1))
        });
        let mut svg = format!(r#"<svg x="{left}" y="{MARGIN}" width="{width}" height="{HEIGHT}">"#);
        for Figure {
            name,
            solid,
            colour,
            opacity,
        } in figures
        {
            let (name, drawing) = (escape(name), camera.draw(solid, colour));
            let _ = writeln!(
                svg,
                r#"<g opacity="{opacity}"><title>{name}</title>{drawing}</g>"#
            );
        }
        let points = self.trace.iter().map(|point| camera.project(point));
        let points: Vec<_> = points
            .map(|at| format!("{:.1},{:.1}", at.x, at.y))
            .collect();
        let (points, colour) = (points.join(" "), hex(&TIP));
        let _ = writeln!(
            svg,
            r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2.5"/></svg>"#
        );
        svg
    }
}

/// The name of each link and carried object, whether the group moves it, and its solids in a state.
fn bodies<'a>(world: &'a Checker, state: &[f64]) -> Vec<(&'a str, bool, Vec<Solid>)> {
    let group = world.group();
    let (robot, poses) = (group.robot(), group.link_poses(state));
    let links = robot.links().iter().enumerate();
    let links = links.map(|(index, link)| (&link.name, index, poses[index], &link.shapes));
    let carried = world.scene().objects().iter().filter_map(|object| {
        let link = robot.link(&object.attachment.as_ref()?.link)?;
        Some((
            &object.name,
            link,
            poses[link] * object.pose,
            &object.shapes,
        ))
    });
    (links.chain(carried))
        .map(|(name, link, pose, shapes)| (&**name, group.moves(link), Solid::all(shapes, &pose)))
        .collect()
}

/// The middle of the last link that moves.
fn tip(world: &Checker, state: &[f64]) -> Point3<f64> {
    let group = world.group();
    let mut links = group.robot().links().iter().enumerate();
    let last = links.rfind(|(index, link)| group.moves(*index) && !link.shapes.is_empty());
    let solids = last.map(|(index, link)| Solid::all(&link.shapes, &group.link_pose(state, index)));
    solids
        .map(|it| Ball::around(&it).centre)
        .unwrap_or_default()
}

fn legend() -> String {
    let entries = [
        (START, "start"),
        (BETWEEN * 0.9, "on the way"),
        (GOAL, "goal"),
        (TIP, "the tip's path"),
        (OBSTACLE, "obstacles"),
    ];
    let (mut svg, mut x, y) = (String::new(), 28.0, HEIGHT + 1.5 * MARGIN);
    for (colour, label) in entries {
        let _ = write!(
            svg,
            r#"<circle cx="{x}" cy="{y}" r="7" fill="{}"/>"#,
            hex(&colour)
        );
        let _ = writeln!(
            svg,
            r#"<text x="{}" y="{}">{label}</text>"#,
            x + 13.0,
            y + 5.0
        );
        x += 45.0 + 8.0 * label.len() as f64;
    }
    svg
}
