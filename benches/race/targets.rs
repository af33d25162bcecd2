//! Each target, and whether it is met.

use gls::stats::figure;

use crate::record::Kind;
use crate::runs::{Runs, geometric_mean, growth, lateness, length, milliseconds, outside, reuse};

/// A value for each problem.
fn each<'a>(runs: &Runs<'a>, value: impl Fn(&Runs) -> f64) -> Vec<(&'a str, f64)> {
    let problems = runs.problems().into_iter();
    problems.map(|(name, runs)| (name, value(&runs))).collect()
}

/// As [`reuse`], or NaN unless the new planners make over 1,000 checks in the mean.
fn hard_reuse(runs: &Runs) -> f64 {
    let fresh = runs.of(Kind::Fresh);
    let is_hard = fresh.total(|run| run.checks as f64) > 1000.0 * fresh.0.len() as f64;
    if is_hard { reuse(runs) } else { f64::NAN }
}

pub fn targets(all: &Runs, planner: &str) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    // A target holds for the worst of its results. One with no result was not measured.
    let mut add = |measure: &str, results: Vec<(&str, f64)>, most: f64| {
        let results = results.into_iter().filter(|result| !result.1.is_nan());
        if let Some((place, worst)) = results.max_by(|a, b| a.1.total_cmp(&b.1)) {
            let place = if place.is_empty() || worst <= 0.0 {
                String::new()
            } else {
                format!(" ({place})")
            };
            let met = if worst <= most { "yes" } else { "**no**" };
            rows.push(vec![
                measure.to_owned(),
                figure(worst, 4) + &place,
                most.to_string(),
                met.to_owned(),
            ]);
        }
    };
    let (mine, first) = (all.by(planner), all.of(Kind::First));

    let times = first.ratios(planner, milliseconds);
    add(
        "Time to the first path over the best peer's, geometric mean",
        vec![("", geometric_mean(&times))],
        0.6,
    );
    add("The same, at worst", times, 1.5);
    let shortfall =
        |runs: &Runs| 100.0 * (runs.by("rrtconnect").solved() - runs.by(planner).solved());
    add(
        "Points of the share solved below RRTConnect's, at worst",
        each(&first, shortfall),
        0.0,
    );
    let lengths = all.lengths().ratios(planner, length);
    add(
        "Length over the best peer's, geometric mean",
        vec![("", geometric_mean(&lengths))],
        1.01,
    );
    for (family, runs) in all.families() {
        let (first, optimised) = (runs.of(Kind::First), runs.of(Kind::Length).by(planner));
        add(
            &format!("Percent of optimised paths that are not clean, on {family}"),
            vec![("", 100.0 - optimised.clean())],
            10.0,
        );
        add(
            &format!("Points of clean first paths below RRTConnect's, on {family}"),
            vec![(
                "",
                first.by("rrtconnect").clean() - first.by(planner).clean(),
            )],
            0.0,
        );
    }
    let arms = first.keep(|run| run.arm).ratios(planner, milliseconds);
    add(
        "Time to the first path over the best peer's on arms, geometric mean",
        vec![("", geometric_mean(&arms))],
        0.4,
    );
    add("The same, at worst", arms, 1.0);
    add(
        "Total time of a kept planner over a fresh one's, at worst",
        each(&mine, reuse),
        1.05,
    );
    add(
        "The same, where a fresh one makes over 1,000 checks",
        each(&mine, hard_reuse),
        0.25,
    );
    let apartment = first.by(planner).keep(|run| run.problem == "Apartment");
    add(
        "Percent of the time outside the checker, on the Apartment",
        vec![("", apartment.median(outside))],
        10.0,
    );
    add(
        "Paths that fail `check()`",
        vec![("", mine.keep(|run| run.faulty).0.len() as f64)],
        0.0,
    );
    add(
        "Memory with ten times the run time, at worst",
        each(&mine, growth),
        10.0,
    );
    add(
        "Milliseconds past that deadline, at worst",
        each(&mine.of(Kind::Long), lateness),
        10.0,
    );
    rows
}
