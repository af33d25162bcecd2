//! The Pareto curve of rewires against evaluations, as delta varies.

use std::fmt::Write;

use super::super::findings::Findings;
use crate::cli::picture::{GOAL, PATH};
use crate::prior::{CurvePoint, Tuning};

const WIDTH: f64 = 540.0;
const HEIGHT: f64 = 320.0;

pub(super) fn section(tuning: &Tuning, findings: &Findings) -> String {
    let most =
        |measure: fn(&CurvePoint) -> f64| tuning.curve.iter().map(measure).fold(1.0, f64::max);
    let [across, up] = [most(|point| point.evaluations), most(|point| point.rewires)].map(ticks);
    let (right, top) = (across[across.len() - 1], up[up.len() - 1]);
    let pixel = |evaluations: f64, rewires: f64| {
        (WIDTH * evaluations / right, HEIGHT * (1.0 - rewires / top))
    };

    let mut svg = String::new();
    for tick in across {
        let x = pixel(tick, 0.0).0;
        let _ = write!(svg, r##"<path d="M{x:.1} 0V{HEIGHT}" stroke="#e5e7eb"/>"##);
        let _ = writeln!(
            svg,
            r#"<text x="{x:.1}" y="{HEIGHT}" dy="18" text-anchor="middle">{tick}</text>"#
        );
    }
    for tick in up {
        let y = pixel(0.0, tick).1;
        let _ = write!(svg, r##"<path d="M0 {y:.1}H{WIDTH}" stroke="#e5e7eb"/>"##);
        let _ = writeln!(
            svg,
            r#"<text x="-6" y="{y:.1}" dy="4" text-anchor="end">{tick}</text>"#
        );
    }
    let chosen = tuning.pareto_delta(findings.ratio);
    let is_chosen = |point: &&CurvePoint| point.delta.total_cmp(&chosen).is_eq();
    let place = |point: &CurvePoint| pixel(point.evaluations, point.rewires);
    let line = tuning
        .curve
        .iter()
        .map(place)
        .map(|(x, y)| format!("{x:.1},{y:.1}"));
    let line = line.collect::<Vec<_>>().join(" ");
    let _ = writeln!(
        svg,
        r#"<polyline points="{line}" fill="none" stroke="{PATH}" stroke-width="2"/>"#
    );

    // The chosen point comes first, so that its label is never the one left out.
    let mut labelled: Vec<(f64, f64)> = Vec::new();
    let mut marks = Vec::new();
    for point in tuning.curve.iter().filter(is_chosen).chain(&tuning.curve) {
        let ((x, y), delta) = (place(point), point.delta);
        let colour = if labelled.is_empty() { GOAL } else { PATH };
        let mut mark = format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{colour}"><title>{delta:?}</title></circle>"#
        );
        if labelled.is_empty() {
            let cost = findings.ratio * point.evaluations + point.rewires;
            let ((x0, y0), (x1, y1)) = (pixel(0.0, cost), pixel(cost / findings.ratio, 0.0));
            let _ = write!(
                mark,
                r#"<svg width="{WIDTH}" height="{HEIGHT}"><path d="M{x0:.1} {y0:.1} {x1:.1} {y1:.1}" stroke="{GOAL}" stroke-dasharray="5 4"/></svg>"#
            );
        }
        if labelled
            .iter()
            .all(|other| (other.0 - x).abs() > 44.0 || (other.1 - y).abs() > 15.0)
        {
            let _ = write!(
                mark,
                r#"<text x="{x:.1}" y="{y:.1}" dx="7" dy="-7" fill="{colour}">{delta:?}</text>"#
            );
            labelled.push((x, y));
        }
        marks.push(mark);
    }
    svg.extend(marks.into_iter().rev());

    let closed =
        findings.deltas()[1].map(|delta| format!(" The paper's closed form gives {delta:.3}."));
    format!(
        r##"<h2>Pareto curve over delta</h2>
<figure><svg viewBox="-80 -22 670 390" font-size="13" fill="#4b5563">
{svg}<text x="{}" y="{HEIGHT}" dy="40" text-anchor="middle">edge evaluations</text>
<text transform="translate(-66 {}) rotate(-90)" text-anchor="middle">rewires</text>
</svg><figcaption>SubpathExistence with FailFast: medians on training worlds. Points on the dashed
line cost the same, so the cheapest delta is {chosen:?}.{}</figcaption></figure>
"##,
        WIDTH / 2.0,
        HEIGHT / 2.0,
        closed.unwrap_or_default()
    )
}

/// Round, whole numbers from 0 to at least `most`.
fn ticks(most: f64) -> Vec<f64> {
    let power = 10_f64.powf((most / 6.0).log10().floor().max(0.0));
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * power);
    let step = steps
        .into_iter()
        .find(|step| 6.0 * step >= most)
        .unwrap_or(10.0 * power);
    let ticks = (0..=6).map(|index| f64::from(index) * step);
    ticks.take_while(|tick| tick - step < most).collect()
}
