//! A path in a space that only a function knows: among its obstacles if that is a plane, and
//! otherwise as a curve for each coordinate.

use std::fmt::Write;
use std::time::Instant;

use crate::space::{CustomSpace, spread};

type State = Vec<f64>;
type Point = [f64; 2];

const PATH: &str = "#1d4ed8";
const ENDS: [(&str, &str); 2] = [("start", "#0f766e"), ("goal", "#b45309")];
const CURVES: [&str; 8] = [
    "#1d4ed8", "#b45309", "#0f766e", "#be185d", "#6d28d9", "#4d7c0f", "#0e7490", "#57534e",
];
const SIDE: f64 = 440.0;
/// Around the frame, for the labels.
const MARGIN: f64 = 48.0;
/// The cells along a side of the plane: at first, and at most if the checker is quick.
const CELLS: (u32, u32) = (30, 330);
/// About how long the checker may take to find the obstacles.
const SECONDS: f64 = 0.5;
const MOST_EDGES: usize = 20_000;

/// A rectangle of values, and its size in pixels.
struct Frame {
    ranges: [(f64, f64); 2],
    size: Point,
    body: String,
}

pub fn draw(
    space: &mut CustomSpace,
    ends: [State; 2],
    path: &[State],
    edges: &[([State; 2], bool)],
) -> gls::Result<String> {
    let joints = space.group.joint_space().clone();
    let legs = path.windows(2).map(|it| joints.distance(&it[0], &it[1]));
    let length = legs.sum::<f64>() + 0.0;
    let caption = match path {
        [] => "no path".to_owned(),
        _ => format!("path of length {length:.3}"),
    };
    let [x, y] = space.ranges()[..] else {
        let states = spread(
            &joints,
            if path.is_empty() { &ends[..1] } else { path },
            400,
        )?;
        return Ok(curves(&states, length).finish(&format!("each coordinate along the {caption}")));
    };
    let aspect = ((x.1 - x.0) / (y.1 - y.0)).clamp(0.25, 4.0);
    let size = [aspect.min(1.0), aspect.recip().min(1.0)].map(|share| share * SIDE);
    let mut frame = Frame::new([x, y], size);
    frame.obstacles(space)?;
    let track = |ends: &[State], count| spread(&joints, ends, count);
    let count = |leg: &[State]| {
        let is_straight = (0..2).all(|at| (leg[0][at] - leg[1][at]).abs() <= std::f64::consts::PI);
        let has_angles = joints.properties().metric.is_none();
        if is_straight || !has_angles { 2 } else { 100 }
    };
    for (ends, is_free) in edges.iter().step_by(edges.len() / MOST_EDGES + 1) {
        let colour = if *is_free { "#2f9e6b" } else { "#e5484d" };
        let points = track(ends, count(ends))?;
        frame.line(points.iter().map(|it| [it[0], it[1]]), colour, 0.7);
    }
    for leg in path.windows(2) {
        let points = track(leg, count(leg))?;
        frame.line(points.iter().map(|it| [it[0], it[1]]), PATH, 2.5);
    }
    for (state, (name, colour)) in ends.iter().zip(ENDS) {
        let [x, y] = frame.pixel([state[0], state[1]]);
        let _ = write!(
            frame.body,
            r##"<circle cx="{x:.1}" cy="{y:.1}" r="5.5" fill="{colour}" stroke="#fff"/>"##
        );
        frame.label([x, y + 19.0], "middle", colour, name);
    }
    Ok(frame.finish(&caption))
}

fn curves(states: &[State], length: f64) -> Frame {
    let values = || states.iter().flatten().copied();
    let (low, high) = (values().fold(0.0, f64::min), values().fold(0.0, f64::max));
    let mut frame = Frame::new([(0.0, length), (low, high)], [1.3 * SIDE, 0.7 * SIDE]);
    for (real, colour) in (0..states[0].len()).zip(CURVES.into_iter().cycle()) {
        let along = |index: usize| length * index as f64 / (states.len() - 1) as f64;
        let points = states.iter().enumerate();
        frame.line(points.map(|(at, it)| [along(at), it[real]]), colour, 2.0);
        let place = [frame.size[0] + 8.0, 12.0 + 15.0 * real as f64];
        frame.label(place, "start", colour, &format!("[{real}]"));
    }
    frame
}

impl Frame {
    fn new(ranges: [(f64, f64); 2], size: Point) -> Self {
        Self {
            ranges: ranges.map(|(low, high)| (low, if high > low { high } else { low + 1.0 })),
            size: size.map(|side| if side.is_finite() { side } else { SIDE }),
            body: String::new(),
        }
    }

    fn pixel(&self, point: Point) -> Point {
        let share = |at: usize| {
            let (low, high) = self.ranges[at];
            (point[at] - low) / (high - low)
        };
        [share(0) * self.size[0], (1.0 - share(1)) * self.size[1]]
    }

    /// Shades the cells whose middles are not free, as finely as the checker's speed allows.
    fn obstacles(&mut self, space: &mut CustomSpace) -> gls::Result<()> {
        let ranges = space.ranges();
        let mut blocked = |cells: u32| {
            let middle = |axis: usize, cell: u32| {
                let (low, high) = ranges[axis];
                low + (high - low) * (f64::from(cell) + 0.5) / f64::from(cells)
            };
            let mut data = String::new();
            for row in 0..cells {
                let y = middle(1, cells - 1 - row);
                let states: Vec<_> = (0..cells).map(|at| vec![middle(0, at), y]).collect();
                let mut column = 0;
                for run in space.verdicts(&states)?.chunk_by(|one, other| one == other) {
                    if !run[0] {
                        let _ = write!(data, "M{column} {row}h{0}v1h-{0}z", run.len());
                    }
                    column += run.len();
                }
            }
            Ok::<_, gls::Error>((cells, data))
        };
        let (began, coarse) = (Instant::now(), blocked(CELLS.0)?);
        let affordable = f64::from(CELLS.0) * (SECONDS / began.elapsed().as_secs_f64()).sqrt();
        let finer = (CELLS.0 + 1..=CELLS.1).rfind(|&cells| f64::from(cells) <= affordable);
        let (cells, data) = finer.map_or(Ok(coarse), blocked)?;
        let [x, y] = self.size.map(|side| side / f64::from(cells));
        let _ = write!(
            self.body,
            r##"<path transform="scale({x} {y})" d="{data}" fill="#3b4453" shape-rendering="crispEdges"/>"##
        );
        Ok(())
    }

    /// A line through the points. One of many points breaks where an angle wraps.
    fn line(&mut self, points: impl ExactSizeIterator<Item = Point>, colour: &str, width: f64) {
        let (mut data, mut last, may_wrap) = (String::new(), None::<Point>, points.len() > 2);
        for point in points {
            let pixel @ [x, y] = self.pixel(point);
            let is_near =
                |last: Point| (0..2).all(|at| (last[at] - pixel[at]).abs() < self.size[at] / 2.0);
            let is_joined = last
                .replace(pixel)
                .is_some_and(|it| !may_wrap || is_near(it));
            let _ = write!(data, "{}{x:.1} {y:.1}", if is_joined { 'L' } else { 'M' });
        }
        let _ = writeln!(
            self.body,
            r#"<path d="{data}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#
        );
    }

    fn label(&mut self, [x, y]: Point, anchor: &str, colour: &str, text: &str) {
        let _ = writeln!(
            self.body,
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{colour}">{text}</text>"#
        );
    }

    fn finish(mut self, caption: &str) -> String {
        let ([width, height], [x, y]) = (self.size, self.ranges);
        let short = |value: f64| ((value * 100.0).round() / 100.0 + 0.0).to_string();
        for (place, anchor, text) in [
            ([0.0, height + 16.0], "start", &*short(x.0)),
            ([width, height + 16.0], "end", &short(x.1)),
            ([-6.0, height], "end", &short(y.0)),
            ([-6.0, 10.0], "end", &short(y.1)),
            ([width / 2.0, -12.0], "middle", caption),
        ] {
            self.label(place, anchor, "#1f2937", text);
        }
        let [page_width, page_height] = self.size.map(|side| (side + 2.0 * MARGIN).round());
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {page_width} {page_height}" width="{page_width}" height="{page_height}" stroke-linejoin="round" stroke-linecap="round" font-family="Helvetica,Arial,sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
<g transform="translate({MARGIN} {MARGIN})">
<rect width="{width:.1}" height="{height:.1}" fill="none" stroke="#8d97a5"/>
{}</g>
</svg>
"##,
            self.body
        )
    }
}
