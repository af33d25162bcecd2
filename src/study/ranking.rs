//! How often each algorithm beats the others.

use super::experiment::{EVENTS, Row, SELECTORS};
use crate::prior::tuning::model_cost;
use crate::search::Statistics;

/// The share of cases in which each of some rivals came first, second and so on.
pub(super) struct Ranking {
    pub title: &'static str,
    pub names: Vec<String>,
    /// A row for each rival, a column for each place.
    pub shares: Vec<Vec<f64>>,
}

impl Ranking {
    /// The paper's first hypothesis: events meet under each selector.
    pub fn of_events(rows: &[Row], ratio: f64) -> Self {
        let heats = SELECTORS.map(|selector| EVENTS.map(|event| pair(rows, event.0, selector.0)));
        Self {
            title: "events by model cost",
            names: EVENTS.map(|(name, _)| name.into()).into(),
            shares: shares(&heats, |work| model_cost(work, ratio)),
        }
    }

    /// The paper's second hypothesis as it is stated: selectors meet under each event.
    pub fn of_selectors(rows: &[Row]) -> Self {
        Self::of_selectors_by("selectors by evaluations", rows, |work| {
            work.evaluations as f64
        })
    }

    /// The same as the paper tests it, by planning time.
    pub fn of_selectors_by_cost(rows: &[Row], ratio: f64) -> Self {
        Self::of_selectors_by("selectors by model cost", rows, |work| {
            model_cost(work, ratio)
        })
    }

    fn of_selectors_by(
        title: &'static str,
        rows: &[Row],
        score: impl Fn(&Statistics) -> f64,
    ) -> Self {
        let heats = EVENTS.map(|event| SELECTORS.map(|selector| pair(rows, event.0, selector.0)));
        Self {
            title,
            names: SELECTORS.map(|(name, _)| name.into()).into(),
            shares: shares(&heats, score),
        }
    }

    pub fn of_all(rows: &[Row], ratio: f64) -> Self {
        Self {
            title: "algorithms by model cost",
            names: rows.iter().map(|row| row.name.clone()).collect(),
            shares: shares(&[Vec::from_iter(rows)], |work| model_cost(work, ratio)),
        }
    }
}

fn pair<'a>(rows: &'a [Row], event: &str, selector: &str) -> &'a Row {
    Row::named(rows, &format!("{event}+{selector}"))
}

/// A case is one heat in one world. The least score wins it, and equals share the better place.
fn shares<'a>(
    heats: &[impl AsRef<[&'a Row]>],
    score: impl Fn(&Statistics) -> f64,
) -> Vec<Vec<f64>> {
    let first = heats[0].as_ref();
    let (rivals, worlds) = (first.len(), first[0].runs.len());
    let mut shares = vec![vec![0.0; rivals]; rivals];
    for heat in heats {
        for world in 0..worlds {
            let scores = heat.as_ref().iter().map(|row| score(&row.runs[world].work));
            for (rival, own) in scores.clone().enumerate() {
                let place = scores.clone().filter(|&other| other < own).count();
                shares[rival][place] += 1.0 / (heats.len() * worlds) as f64;
            }
        }
    }
    shares
}

#[cfg(test)]
mod tests {
    use super::super::experiment::Run;
    use super::*;

    #[test]
    fn rivals_meet_in_their_heats_and_equals_share_a_place() {
        let mut rows = Row::of_the_paper(4, 0.01).unwrap();
        // SE is cheapest under every selector. A and FF tie under every event.
        for (row, evaluations) in rows.iter_mut().zip([9, 8, 8, 6, 5, 5, 3, 2, 2]) {
            let work = Statistics {
                evaluations,
                ..Statistics::default()
            };
            row.runs.push(Run { length: None, work });
        }
        let (first, second, third) = ([1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]);
        assert_eq!(
            Ranking::of_events(&rows, 1.0).shares,
            [third, second, first]
        );
        assert_eq!(Ranking::of_selectors(&rows).shares, [third, first, first]);
    }
}
