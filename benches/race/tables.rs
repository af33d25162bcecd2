//! The results as Markdown.

use gls::stats::figure;

use crate::record::{Kind, Run};
use crate::runs::{
    Runs, checks, geometric_mean, growth, lateness, length, milliseconds, outside, reuse,
};
use crate::targets::targets;

const MIB: f64 = 1024.0 * 1024.0;

fn table(title: &str, heads: &[impl AsRef<str>], rows: &[Vec<String>]) {
    if rows.is_empty() {
        return;
    }
    let heads: Vec<_> = heads.iter().map(AsRef::as_ref).collect();
    println!(
        "\n### {title}\n\n| {} |\n|---|{}",
        heads.join(" | "),
        "--:|".repeat(heads.len() - 1)
    );
    for row in rows {
        println!("| {} |", row.join(" | "));
    }
}

/// A row a problem and a column a planner, then the ratio of each of ours to the best peer.
fn medians(title: &str, runs: &Runs, value: fn(&Run) -> f64, digits: usize) {
    let planners = [runs.planners(true), runs.planners(false)].concat();
    let ours = runs.planners(true).into_iter();
    let compared: Vec<_> = ours
        .filter(|ours| !runs.ratios(ours, value).is_empty())
        .collect();
    let mut heads = vec!["Problem".to_owned()];
    heads.extend(planners.iter().map(|&planner| planner.to_owned()));
    heads.extend(
        compared
            .iter()
            .map(|planner| format!("{planner} / best peer")),
    );

    let mut rows = Vec::new();
    for (name, runs) in runs.problems() {
        let mut row = vec![name.to_owned()];
        for runs in planners.iter().map(|planner| runs.by(planner)) {
            let (median, solved) = (figure(runs.median(value), digits), 100.0 * runs.solved());
            row.push(if solved < 100.0 {
                format!("{median} ({solved:.0}%)")
            } else {
                median
            });
        }
        let ratios = compared.iter().map(|planner| runs.ratio(planner, value));
        row.extend(ratios.map(|ratio| figure(ratio.unwrap_or(f64::NAN), digits)));
        rows.push(row);
    }
    if !compared.is_empty() {
        let mut row = vec!["Geometric mean".to_owned()];
        row.resize(1 + planners.len(), String::new());
        row.extend(
            compared
                .iter()
                .map(|ours| figure(geometric_mean(&runs.ratios(ours, value)), digits)),
        );
        rows.push(row);
    }
    table(title, &heads, &rows);
}

/// Each planner's share of clean paths, by problem and by family.
fn clean_shares(title: &str, runs: &Runs) {
    let planners = [runs.planners(true), runs.planners(false)].concat();
    let problems = runs.problems().into_iter();
    let families = runs
        .families()
        .map(|(name, runs)| (format!("All {name}"), runs));
    let rows: Vec<Vec<_>> = problems
        .map(|(name, runs)| (name.to_owned(), runs))
        .chain(families)
        .filter(|(_, runs)| !runs.0.is_empty())
        .map(|(name, runs)| {
            let shares = planners
                .iter()
                .map(|planner| match runs.by(planner).clean() {
                    share if share.is_nan() => "-".to_owned(),
                    share => format!("{share:.0}"),
                });
            [name].into_iter().chain(shares).collect()
        })
        .collect();
    table(title, &[&["Problem"], &planners[..]].concat(), &rows);
}

/// A row for each of our planners on each problem.
fn own(title: &str, runs: &Runs, heads: &[&str], cells: impl Fn(&Runs) -> Vec<f64>) {
    let mut rows = Vec::new();
    for (name, runs) in runs.problems() {
        for planner in runs.planners(true) {
            let figures = cells(&runs.by(planner))
                .into_iter()
                .map(|cell| figure(cell, 3));
            rows.push(
                [name.to_owned(), planner.to_owned()]
                    .into_iter()
                    .chain(figures)
                    .collect(),
            );
        }
    }
    table(title, &[&["Problem", "Planner"], heads].concat(), &rows);
}

pub fn print(runs: &[Run]) {
    let all = Runs(runs.iter().collect());
    let first = all.of(Kind::First);
    println!("Medians. A run with no path counts as infinite; the share solved is in brackets.");
    medians("Milliseconds to the first path", &first, milliseconds, 3);
    medians("State checks to the first path", &first, checks, 3);
    medians(
        "Percent of the time outside the checker",
        &first.keep(|run| !run.arm),
        outside,
        2,
    );
    clean_shares("Percent of first paths that are clean", &first);
    medians("Length at the deadline", &all.lengths(), length, 4);
    clean_shares(
        "Percent of optimised paths that are clean",
        &all.of(Kind::Length),
    );
    own(
        "The later half of many queries",
        &all.keep(|run| matches!(run.kind, Kind::Reused | Kind::Fresh)),
        &[
            "Kept, ms",
            "Fresh, ms",
            "Kept, checks",
            "Fresh, checks",
            "Kept, % solved",
            "Fresh, % solved",
            "Ratio of medians",
            "Ratio of totals",
        ],
        |runs| {
            let both = [Kind::Reused, Kind::Fresh].map(|kind| runs.of(kind));
            let [times, checks] =
                [milliseconds, checks].map(|value| both.each_ref().map(|runs| runs.median(value)));
            [
                times,
                checks,
                both.map(|runs| 100.0 * runs.solved()),
                [times[0] / times[1], reuse(runs)],
            ]
            .concat()
        },
    );
    own(
        "Ten times the run time",
        &all.keep(|run| matches!(run.kind, Kind::Short | Kind::Long)),
        &[
            "Heap, MiB",
            "Heap after ten times as long",
            "Ratio",
            "Late by, ms",
        ],
        |runs| {
            let heap = |kind| runs.of(kind).median(|run| run.bytes as f64 / MIB);
            vec![
                heap(Kind::Short),
                heap(Kind::Long),
                growth(runs),
                lateness(runs),
            ]
        },
    );
    for planner in all.planners(true) {
        let title = format!("Targets of {planner}");
        table(
            &title,
            &["Measure", "Result", "At most", "Met"],
            &targets(&all, planner),
        );
    }
    for peer in all.planners(false) {
        match all.by(peer).keep(|run| run.faulty).0.len() {
            0 => {}
            count => println!("\n{count} paths of {peer} fail `check()`, and count as no path."),
        }
        match all.by(peer).keep(|run| run.crashed).0.len() {
            0 => {}
            count => println!("\n{count} runs of {peer} crashed, and count as no path."),
        }
    }
}
