//! Choosing the event, the selector, the depth and delta on training worlds.

use std::ops::Range;

use super::{Choice, parallel};
use crate::error::{Error, require};
use crate::search::{Statistics, Strategy};

/// The worlds that every choice is tried on.
const FIRST_ROUND: usize = 10;
/// Each round has this many times the worlds of the last, and as many times fewer choices.
const PACE: usize = 3;
/// The choices that stay to the end.
const FINALISTS: usize = 6;
/// The worlds that the Pareto curve is measured on.
const CURVE_WORLDS: usize = FIRST_ROUND * PACE * PACE;

/// The median work of `SubpathExistence` with `FailFast` at one delta.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The threshold.
    pub delta: f64,
    /// Edges evaluated.
    pub evaluations: f64,
    /// Vertices rewired.
    pub rewires: f64,
}

/// What [`tune`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tuning {
    /// The cheapest choice.
    pub best: Choice,
    /// The Pareto curve of evaluations against rewires, from the largest delta down.
    pub curve: Vec<CurvePoint>,
}

impl Tuning {
    /// The paper's choice of delta: the cheapest point of the curve, when an evaluation costs
    /// `ratio` rewires.
    #[must_use]
    pub fn pareto_delta(&self, ratio: f64) -> f64 {
        let cost = |point: &CurvePoint| ratio * point.evaluations + point.rewires;
        let cheapest = self.curve.iter().min_by(|a, b| cost(a).total_cmp(&cost(b)));
        cheapest.map_or(0.0, |point| point.delta)
    }
}

/// Finds the choice with the least typical cost of `ratio` x evaluations + rewires, on all cores.
///
/// All choices run on a few worlds, and the better ones on more and more. `load` gives a world as
/// a function that solves its query from scratch. The priors that it uses should not have been
/// counted on `worlds`, or they will look better than they are.
///
/// # Errors
/// If there are no worlds or `ratio` is not positive, or as the earliest world that failed.
pub fn tune<W, E>(
    worlds: Range<usize>,
    ratio: f64,
    load: impl Fn(usize) -> Result<W, E> + Sync,
) -> Result<Tuning, E>
where
    W: FnMut(Strategy) -> Result<Statistics, E>,
    E: From<Error> + Send,
{
    check(&worlds, ratio)?;
    let worlds: Vec<_> = worlds.collect();
    let choices = Choice::all();
    let mut runs = vec![Vec::new(); choices.len()];
    let mut leading: Vec<_> = (0..choices.len()).collect();
    let (mut done, mut curve) = (0, Vec::new());
    while done < worlds.len() {
        let until = (done * PACE).max(FIRST_ROUND).min(worlds.len());
        let on_curve = |&index: &usize| done < CURVE_WORLDS && choices[index].is_on_curve();
        let entrants =
            (0..choices.len()).filter(|index| leading.contains(index) || on_curve(index));
        let entrants: Vec<_> = entrants.collect();
        let parts = parallel::fold(&worlds[done..until], 0, |part: &mut Vec<_>, world| {
            let mut solve = load(world)?;
            for &index in &entrants {
                part.push((index, solve(choices[index].strategy())?));
            }
            Ok::<_, E>(())
        })?;
        for (index, statistics) in parts.into_iter().flatten() {
            runs[index].push(statistics);
        }
        let scores: Vec<_> = runs.iter().map(|runs| typical_cost(runs, ratio)).collect();
        leading = entrants;
        leading.sort_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        leading.truncate((choices.len() * FIRST_ROUND / (until * PACE)).max(FINALISTS));
        if done < CURVE_WORLDS {
            curve = measure_curve(&choices, &runs);
        }
        done = until;
    }
    Ok(Tuning {
        best: choices[leading[0]],
        curve,
    })
}

fn check(worlds: &Range<usize>, ratio: f64) -> Result<(), Error> {
    require!(!worlds.is_empty(), "tuning needs at least one world");
    require!(
        ratio > 0.0 && ratio.is_finite(),
        "the cost ratio must be above 0, not {ratio}"
    );
    Ok(())
}

fn measure_curve(choices: &[Choice], runs: &[Vec<Statistics>]) -> Vec<CurvePoint> {
    let on_curve = choices
        .iter()
        .zip(runs)
        .filter(|(choice, _)| choice.is_on_curve());
    let point = |(choice, runs): (&Choice, &Vec<Statistics>)| CurvePoint {
        delta: choice.delta,
        evaluations: median(runs.iter().map(|run| run.evaluations as f64)),
        rewires: median(runs.iter().map(|run| run.rewires as f64)),
    };
    on_curve.map(point).collect()
}

/// The paper's measure of planning time, in rewires.
pub(crate) fn model_cost(run: &Statistics, ratio: f64) -> f64 {
    ratio * run.evaluations as f64 + run.rewires as f64
}

/// The mean logarithm of the middle half of the costs. It aims where the median does, and
/// depends less on the luck of the draw.
fn typical_cost(runs: &[Statistics], ratio: f64) -> f64 {
    let costs = sorted(runs.iter().map(|run| model_cost(run, ratio).ln_1p()));
    let middle = &costs[costs.len() / 4..costs.len() - costs.len() / 4];
    middle.iter().sum::<f64>() / middle.len() as f64
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let values = sorted(values);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}
