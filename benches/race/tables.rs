//! The results as Markdown, with each target and whether it is met.

use gls::stats::{figure, median};

use crate::record::{Kind, Run};
use crate::suite;

const MIB: f64 = 1024.0 * 1024.0;

/// Some runs, to be narrowed down and summed up.
#[derive(Clone)]
struct Runs<'a>(Vec<&'a Run>);

impl<'a> Runs<'a> {
    fn keep(&self, wanted: impl Fn(&Run) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|run| wanted(run)).collect())
    }

    fn of(&self, kind: Kind) -> Self {
        self.keep(|run| run.kind == kind)
    }

    /// The runs for length. Each of an arm's is a problem of its own, so one on which a peer's
    /// path is unsound is left out for all: as a failure it would shift that peer's median.
    fn lengths(&self) -> Self {
        let all = self.of(Kind::Length);
        let unsound = all.keep(|run| run.arm && run.faulty && !run.ours).0;
        all.keep(|run| {
            let is_same = |other: &&Run| other.problem == run.problem && other.seed == run.seed;
            !unsound.iter().any(is_same)
        })
    }

    fn by(&self, planner: &str) -> Self {
        self.keep(|run| run.planner == planner)
    }

    /// The runs of each problem.
    fn problems(&self) -> Vec<(&'a str, Self)> {
        let mut names: Vec<_> = self.0.iter().map(|run| run.problem.as_str()).collect();
        names.sort_by_key(|&name| (suite::rank(name), name));
        names.dedup();
        let runs = |name| (name, self.keep(|run| run.problem == name));
        names.into_iter().map(runs).collect()
    }

    /// The labels of our planners, or of the peers, in the order of their first runs.
    fn planners(&self, ours: bool) -> Vec<&'a str> {
        let mut labels = Vec::new();
        for run in self.0.iter().filter(|run| run.ours == ours) {
            if !labels.contains(&run.planner.as_str()) {
                labels.push(&run.planner);
            }
        }
        labels
    }

    fn median(&self, value: impl Fn(&Run) -> f64) -> f64 {
        median(self.0.iter().map(|run| value(run)))
    }

    fn total(&self, value: impl Fn(&Run) -> f64) -> f64 {
        self.0.iter().map(|run| value(run)).sum()
    }

    fn solved(&self) -> f64 {
        self.total(|run| f64::from(u8::from(run.solved()))) / self.0.len() as f64
    }

    /// The percentage of the returned paths that are clean; NaN if there are none.
    fn clean(&self) -> f64 {
        let count = |wanted: fn(&Run) -> bool| self.keep(wanted).0.len() as f64;
        100.0 * count(|run| run.clean == Some(true)) / count(|run| run.clean.is_some())
    }

    /// The runs on rigid bodies, and those on arms.
    fn families(&self) -> [(&'static str, Self); 2] {
        [("rigid bodies", false), ("arms", true)]
            .map(|(name, arm)| (name, self.keep(|run| run.arm == arm)))
    }

    /// The median of `planner` over the least median of a peer. None if no peer has a finite one.
    fn ratio(&self, planner: &str, value: fn(&Run) -> f64) -> Option<f64> {
        let peers = self
            .planners(false)
            .into_iter()
            .map(|peer| self.by(peer).median(value));
        let best = peers.fold(f64::INFINITY, f64::min);
        let ratio = self.by(planner).median(value) / best;
        (best.is_finite() && !ratio.is_nan()).then_some(ratio)
    }

    fn ratios(&self, planner: &str, value: fn(&Run) -> f64) -> Vec<(&'a str, f64)> {
        let ratio = |(name, runs): (_, Self)| Some((name, runs.ratio(planner, value)?));
        self.problems().into_iter().filter_map(ratio).collect()
    }
}

fn milliseconds(run: &Run) -> f64 {
    run.if_solved(1e3 * run.seconds)
}

fn checks(run: &Run) -> f64 {
    run.if_solved(run.checks as f64)
}

fn length(run: &Run) -> f64 {
    run.if_solved(run.length.unwrap_or_default())
}

fn outside(run: &Run) -> f64 {
    100.0 * run.outside.unwrap_or(f64::NAN)
}

fn geometric_mean(ratios: &[(&str, f64)]) -> f64 {
    (ratios.iter().map(|ratio| ratio.1.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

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

/// The total time of the kept planner over that of the new ones. A failure takes the whole limit.
fn reuse(runs: &Runs) -> f64 {
    let seconds = |run: &Run| if run.solved() { run.seconds } else { run.limit };
    let [kept, fresh] = [Kind::Reused, Kind::Fresh].map(|kind| runs.of(kind).total(seconds));
    kept / fresh
}

fn growth(runs: &Runs) -> f64 {
    let [short, long] =
        [Kind::Short, Kind::Long].map(|kind| runs.of(kind).median(|run| run.bytes as f64));
    long / short
}

/// The milliseconds by which the latest run missed its deadline.
fn lateness(runs: &Runs) -> f64 {
    let late = runs.0.iter().map(|run| 1e3 * (run.seconds - run.limit));
    late.map(|late| late.max(0.0)).fold(f64::NAN, f64::max)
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

fn targets(all: &Runs, planner: &str) -> Vec<Vec<String>> {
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
    let each = |runs: &Runs<'_>, value: &dyn Fn(&Runs) -> f64| -> Vec<_> {
        let names = all.problems().into_iter().map(|problem| problem.0);
        names
            .map(|name| (name, value(&runs.keep(|run| run.problem == name))))
            .collect()
    };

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
        each(&first, &shortfall),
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
    add(
        "Total time of queries 51-100 over a fresh planner's, at worst",
        each(&mine.keep(|run| !run.arm), &reuse),
        0.1,
    );
    add(
        "The same in an arm's changing scenes, at worst",
        each(&mine.keep(|run| run.arm), &reuse),
        0.5,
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
        each(&mine, &growth),
        10.0,
    );
    add(
        "Milliseconds past that deadline, at worst",
        each(&mine.of(Kind::Long), &lateness),
        10.0,
    );
    rows
}
