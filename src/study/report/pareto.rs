//! The Pareto curve of rewires against evaluations, as delta varies.

use std::fmt::Write;

use super::super::findings::Findings;
use crate::draw::chart::{Chart, Scale};
use crate::draw::{GOAL, PATH};
use crate::prior::{CurvePoint, Tuning};

const HEIGHT: f64 = 320.0;

pub(super) fn section(tuning: &Tuning, findings: &Findings) -> String {
    let scale = |measure: fn(&CurvePoint) -> f64| {
        Scale::linear(0.0, tuning.curve.iter().map(measure).fold(1.0, f64::max))
    };
    let across = ("edge evaluations", scale(|point| point.evaluations));
    let mut chart = Chart::new(across, ("rewires", scale(|point| point.rewires)), HEIGHT);
    let place = |point: &CurvePoint| (chart.x(point.evaluations), chart.y(point.rewires));
    let line = tuning
        .curve
        .iter()
        .map(place)
        .map(|(x, y)| format!("{x:.1},{y:.1}"));
    let line = line.collect::<Vec<_>>().join(" ");

    // The chosen point comes first, so that its label is never the one left out.
    let chosen = tuning.pareto_delta(findings.ratio);
    let mut points = tuning.curve.clone();
    points.sort_by_key(|point| point.delta.total_cmp(&chosen).is_ne());
    let (mut labelled, mut marks) = (Vec::<(f64, f64)>::new(), Vec::new());
    for point in &points {
        let ((x, y), delta) = (place(point), point.delta);
        let colour = if marks.is_empty() { GOAL } else { PATH };
        let mut mark = format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{colour}"><title>{delta:?}</title></circle>"#
        );
        if labelled
            .iter()
            .all(|other| (other.0 - x).abs() > 50.0 || (other.1 - y).abs() > 18.0)
        {
            let _ = write!(
                mark,
                r#"<text x="{x:.1}" y="{y:.1}" dx="6" dy="-8" fill="{colour}">{delta:?}</text>"#
            );
            labelled.push((x, y));
        }
        marks.push(mark);
    }

    let cost = findings.ratio * points[0].evaluations + points[0].rewires;
    let (x, y, width) = (chart.x(cost / findings.ratio), chart.y(cost), Chart::WIDTH);
    chart.push(format_args!(
        r#"<svg width="{width}" height="{HEIGHT}"><path d="M0 {y:.1} {x:.1} {HEIGHT}" stroke="{GOAL}" stroke-dasharray="5 4"/></svg>
<polyline points="{line}" fill="none" stroke="{PATH}" stroke-width="1.5" stroke-opacity=".45"/>"#
    ));
    chart.push(marks.into_iter().rev().collect::<String>());

    let closed =
        findings.deltas()[1].map(|delta| format!(" The paper's closed form gives {delta:.3}."));
    format!(
        "<h2>Pareto curve over delta</h2>\n<figure>{}<figcaption>SubpathExistence with FailFast: \
         medians on training worlds. Points on the dashed line cost the same, so the cheapest \
         delta is {chosen:?}.{}</figcaption></figure>\n",
        chart.finish(),
        closed.unwrap_or_default()
    )
}
