//! The page of charts, which needs no other file.

use std::fmt::Write;

use super::suite::Suite;
use super::summary::{CAPTION, HEADS, Run, Summary};
use crate::draw::chart::{Chart, Scale};
use crate::format::cfg::Objective;
use crate::format::xml::escape;
use crate::stats::{median, quantile, sorted, span};

const COLOURS: [&str; 8] = [
    "#1d4ed8", "#e8710a", "#15935f", "#d92d3a", "#8b4fd1", "#0e9bb5", "#8a6a2f", "#5b6472",
];
const DASHES: [&str; 4] = ["none", "7 4", "2 3", "9 3 2 3"];
const HEIGHT: f64 = 300.0;

/// The attributes that draw a line in the manner of planner `index`.
fn pen(index: usize) -> String {
    let (colour, dashes) = (colour(index), DASHES[index / COLOURS.len() % DASHES.len()]);
    format!(r#"fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}""#)
}

fn colour(index: usize) -> &'static str {
    COLOURS[index % COLOURS.len()]
}

pub fn page(suite: &Suite, summaries: &[Summary]) -> String {
    let runs = || summaries.iter().flat_map(|summary| &summary.runs);
    let times = runs().flat_map(|run| run.costs.iter().map(|cost| cost.0).chain([run.seconds]));
    let (least, most) = span(times);
    let time = Scale::logarithmic(least.max(1e-6), most.max(1e-6));
    let cost_name = match suite.objective {
        None | Some(Objective::Length) => "path length",
        Some(Objective::Clearance) => "least clearance",
        Some(Objective::Work) => "mechanical work",
    };
    let problems = match suite.problem_count() {
        1 => String::new(),
        count => format!("{count} problems. "),
    };
    let mut parameters = String::new();
    for Summary {
        label,
        parameters: lines,
        ..
    } in summaries
    {
        let (label, lines) = (escape(label), escape(&lines.join(", ")));
        let _ = writeln!(
            parameters,
            r#"<details><summary>{label}</summary><p class="note">{lines}</p></details>"#
        );
    }
    let body = format!(
        r#"<p>{problems}At most {} s a run.</p>
<div class="row">{}</div>
<p class="note">{CAPTION}</p>
<div class="row">
<figure><h2>Success over time</h2>{}<figcaption>The share of runs with a path. A planner that goes on
improving is asked every {} s; if it reports no progress, its path counts when the run ends.</figcaption></figure>
<figure><h2>Cost over time</h2>{}<figcaption>The median over all runs, before simplification, from when
more than half of them have a path.</figcaption></figure>
</div>
<figure><h2>Time distributions</h2>{}<figcaption>How long each run took. A box spans the middle half
and marks the median. A hollow dot is a run with no path.</figcaption></figure>
<h2>Parameters</h2>
{parameters}"#,
        suite.request.seconds,
        table(summaries),
        success(summaries, &time),
        suite.request.sample_interval,
        cost(
            summaries,
            &time,
            cost_name,
            suite.objective == Some(Objective::Clearance)
        ),
        distributions(summaries, &time),
    );
    crate::draw::page(&format!("Benchmark of {}", suite.title()), &body)
}

fn table(summaries: &[Summary]) -> String {
    let mut html = format!("<table><tr><th>{}</th></tr>\n", HEADS.join("</th><th>"));
    for (index, summary) in summaries.iter().enumerate() {
        let key = format!(
            r#"<svg width="34" height="10"><path d="M0 5H26" {}/></svg>"#,
            pen(index)
        );
        let cells = summary.cells().map(|cell| escape(&cell)).join("</td><td>");
        let _ = writeln!(html, "<tr><td>{key}{cells}</td></tr>");
    }
    html + "</table>"
}

/// Draws, for each planner, a line that steps to each of its points and then stays level.
fn steps(mut chart: Chart, summaries: &[Summary], lines: &[Vec<(f64, f64)>]) -> String {
    for (index, (summary, points)) in summaries.iter().zip(lines).enumerate().rev() {
        let mut data = String::new();
        for &(time, value) in points {
            let (x, y) = (chart.x(time), chart.y(value));
            let _ = if data.is_empty() {
                write!(data, "M{x:.1} {y:.1}")
            } else {
                write!(data, "H{x:.1}V{y:.1}")
            };
        }
        if !data.is_empty() {
            let (pen, label, end) = (pen(index), escape(&summary.label), Chart::WIDTH);
            chart.push(format_args!(
                r#"<path d="{data}H{end}" {pen}><title>{label}</title></path>"#
            ));
        }
    }
    chart.finish()
}

fn success(summaries: &[Summary], time: &Scale) -> String {
    let line = |summary: &Summary| {
        let firsts = summary
            .runs
            .iter()
            .filter_map(|run| Some(run.costs.first()?.0));
        let shares = (0..).map(|count| 100.0 * f64::from(count) / summary.runs.len() as f64);
        let times = (!summary.runs.is_empty())
            .then_some(time.least())
            .into_iter()
            .chain(sorted(firsts));
        times.zip(shares).collect()
    };
    let chart = Chart::new(
        ("seconds", time.clone()),
        ("% solved", Scale::linear(0.0, 100.0)),
        HEIGHT,
    );
    steps(
        chart,
        summaries,
        &summaries.iter().map(line).collect::<Vec<_>>(),
    )
}

fn cost(summaries: &[Summary], time: &Scale, name: &str, more_is_better: bool) -> String {
    const MOST_POINTS: usize = 400;
    let none = if more_is_better {
        f64::NEG_INFINITY
    } else {
        f64::INFINITY
    };
    let cost_at = |run: &Run, time: f64| {
        let known = run
            .costs
            .iter()
            .rfind(|cost| cost.0 <= time && cost.1.is_finite());
        known.map_or(none, |cost| cost.1)
    };
    let line = |summary: &Summary| {
        let times = sorted(
            summary
                .runs
                .iter()
                .flat_map(|run| &run.costs)
                .map(|cost| cost.0),
        );
        let times = times
            .iter()
            .rev()
            .step_by(times.len() / MOST_POINTS + 1)
            .rev();
        let points = times.map(|&time| {
            (
                time,
                median(summary.runs.iter().map(|run| cost_at(run, time))),
            )
        });
        points.filter(|point| point.1.is_finite()).collect()
    };
    let lines: Vec<Vec<_>> = summaries.iter().map(line).collect();
    let (least, most) = span(lines.iter().flatten().map(|point| point.1));
    if least > most {
        return "<p>No planner has a cost in more than half of its runs.</p>".to_owned();
    }
    let chart = Chart::new(
        ("seconds", time.clone()),
        (name, Scale::linear(least, most)),
        HEIGHT,
    );
    steps(chart, summaries, &lines)
}

fn distributions(summaries: &[Summary], time: &Scale) -> String {
    const ROW: f64 = 42.0;
    let mut chart = Chart::across(("seconds", time.clone()), ROW * summaries.len() as f64);
    for (index, summary) in summaries.iter().enumerate() {
        let (colour, top, label) = (colour(index), ROW * index as f64, escape(&summary.label));
        chart.push(format_args!(
            r#"<text x="4" y="{}" fill="{colour}">{label}</text>"#,
            top + 14.0
        ));
        let times = sorted(summary.runs.iter().map(|run| run.seconds));
        if times.is_empty() {
            continue;
        }
        let ([low, middle, high], y) = (
            [0.25, 0.5, 0.75].map(|share| chart.x(quantile(&times, share))),
            top + 19.0,
        );
        chart.push(format_args!(
            r#"<path d="M{low:.1} {y}H{high:.1}v18H{low:.1}ZM{middle:.1} {y}v18" fill="{colour}" fill-opacity=".15" stroke="{colour}"/>"#
        ));
        for (number, run) in summary.runs.iter().enumerate() {
            let (x, y) = (chart.x(run.seconds), y + 4.0 + (number * 7 % 11) as f64);
            let fill = if run.solved { colour } else { "#fff" };
            chart.push(format_args!(r#"<circle cx="{x:.1}" cy="{y}" r="2" fill="{fill}" stroke="{colour}" opacity=".7"/>"#));
        }
    }
    chart.finish()
}
