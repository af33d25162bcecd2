//! A view from above, of any problem whose states begin with x and y.

use std::fmt::Write;

use super::plan::Plan;
use crate::format::xml::escape;
use crate::ompl::{Edge, State};

pub const PATH: &str = "#1d4ed8";
pub const START: &str = "#0f766e";
pub const GOAL: &str = "#b45309";
pub const FREE: &str = "#2f9e6b";
pub const BLOCKED: &str = "#e5484d";

const LONGER_SIDE: f64 = 900.0;
const LEAST_WIDTH: f64 = 640.0;
const MARGIN: f64 = 20.0;
const LEGEND_HEIGHT: f64 = 34.0;
/// More edges of one colour than this make a large file and show nothing more.
const MOST_EDGES: usize = 20_000;

/// An SVG picture in the making, with y upwards. What is added later lies on top.
pub struct Canvas {
    min: [f64; 2],
    max: [f64; 2],
    scale: f64,
    body: String,
    /// How many edges were found blocked, and how many free.
    counts: [usize; 2],
}

impl Canvas {
    /// A picture of the rectangle from `min` to `max`.
    pub fn new(min: [f64; 2], max: [f64; 2]) -> Self {
        let side = (max[0] - min[0]).max(max[1] - min[1]).max(1e-9);
        Self {
            min,
            max,
            scale: LONGER_SIDE / side,
            body: String::new(),
            counts: [0; 2],
        }
    }

    /// The pixel that shows the x and y of `state`.
    pub fn point(&self, state: &[f64]) -> [f64; 2] {
        [
            (state[0] - self.min[0]) * self.scale,
            (self.max[1] - state[1]) * self.scale,
        ]
    }

    /// The width and the height of the rectangle, in pixels.
    pub fn size(&self) -> [f64; 2] {
        self.point(&[self.max[0], self.min[1]])
    }

    /// Adds SVG elements, whose coordinates are pixels.
    pub fn push(&mut self, elements: impl std::fmt::Display) {
        let _ = writeln!(self.body, "{elements}");
    }

    /// Adds the edges that were found blocked and free.
    pub fn edges(&mut self, plan: &Plan, edges: &[Edge]) {
        for (free, colour) in [(false, BLOCKED), (true, FREE)] {
            let edges = || edges.iter().filter(|edge| edge.free == free);
            let count = edges().count();
            self.counts[usize::from(free)] = count;
            let mut data = String::new();
            for edge in edges().step_by(count / MOST_EDGES + 1) {
                data += &self.track(plan, &edge.from, &edge.to, 24);
            }
            // The more there are, the fainter each one.
            let opacity = (8.0 / (count as f64).sqrt()).clamp(0.15, 0.7);
            self.push(format_args!(
                r#"<path d="{data}" fill="none" stroke="{colour}" stroke-width=".8" stroke-opacity="{opacity:.2}"/>"#
            ));
        }
    }

    /// Adds the path, its ends and the legend, and returns the document.
    pub fn finish(mut self, plan: &Plan) -> String {
        let track = |leg: &[State]| self.track(plan, &leg[0], &leg[1], 120);
        let data: String = plan.path.windows(2).map(track).collect();
        for (colour, width) in [("#fff", 5.5), (PATH, 3.0)] {
            self.push(format_args!(
                r#"<path d="{data}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#
            ));
        }
        for (state, colour) in plan.ends.iter().zip([START, GOAL]) {
            let [x, y] = self.point(state);
            self.push(dot(x, y, colour));
        }
        let [width, height] = self.size();
        let (page_width, page_height) = (
            width.max(LEAST_WIDTH) + 2.0 * MARGIN,
            height + 2.0 * MARGIN + LEGEND_HEIGHT,
        );
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {page_width:.0} {page_height:.0}" width="{page_width:.0}" height="{page_height:.0}" stroke-linejoin="round" stroke-linecap="round">
<title>{}</title>
<rect width="100%" height="100%" fill="#fff"/>
<g transform="translate({:.1} {MARGIN})">
{}</g>
<g transform="translate({MARGIN} {:.0})" font-family="Helvetica,Arial,sans-serif" font-size="14" fill="#1f2937">
{}</g>
</svg>
"##,
            escape(plan.name),
            (page_width - width) / 2.0,
            self.body,
            page_height - MARGIN - 4.0,
            legend(plan, self.counts)
        )
    }

    /// The track of a motion as path data: a line, or for a car a curve in so many `steps`.
    fn track(&self, plan: &Plan, from: &State, to: &State, steps: u32) -> String {
        let at = |fraction| self.point(&plan.between(from, to, fraction));
        let ([x0, y0], [x1, y1]) = (self.point(from), self.point(to));
        let straight = [0.3, 0.7].into_iter().all(|t| {
            let [x, y] = at(t);
            (x - x0 - t * (x1 - x0)).hypot(y - y0 - t * (y1 - y0)) < 0.1
        });
        let mut data = format!("M{x0:.1} {y0:.1}");
        for step in if straight { steps } else { 1 }..=steps {
            let [x, y] = at(f64::from(step) / f64::from(steps));
            let _ = write!(data, " {x:.1} {y:.1}");
        }
        data
    }
}

fn dot(x: f64, y: f64, colour: &str) -> String {
    format!(
        r##"<circle cx="{x:.1}" cy="{y:.1}" r="6" fill="{colour}" stroke="#fff" stroke-width="2"/>"##
    )
}

fn legend(plan: &Plan, [blocked, free]: [usize; 2]) -> String {
    let line =
        |colour, width| format!(r#"<path d="M-8 0H8" stroke="{colour}" stroke-width="{width}"/>"#);
    let path = match plan.path {
        [] => "no path".to_owned(),
        _ => format!("path of length {:.2}", plan.length()),
    };
    let items = [
        (dot(0.0, 0.0, START), "start".to_owned()),
        (dot(0.0, 0.0, GOAL), "goal".to_owned()),
        (line(PATH, 3.0), path),
        (line(FREE, 1.5), format!("{free} edges free")),
        (line(BLOCKED, 1.5), format!("{blocked} blocked")),
    ];
    let (mut x, mut svg) = (8, String::new());
    for (mark, label) in items {
        let _ = writeln!(
            svg,
            r#"<g transform="translate({x})">{mark}<text x="14" y="5">{label}</text></g>"#
        );
        x += 40 + 7 * label.len();
    }
    svg
}
