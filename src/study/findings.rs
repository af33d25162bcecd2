//! What a study found, as text and as JSON.

use std::fmt::Write;
use std::ops::Range;

use serde_json::{Value, json};

use super::experiment::{Row, TUNED};
use super::ranking::Ranking;
use super::set::Set;
use crate::prior::{Tuning, closed_form_delta};
use crate::search::Statistics;

pub(crate) struct Findings<'a> {
    pub set: &'a Set,
    pub train: usize,
    pub test: Range<usize>,
    /// The cost of an evaluation, in rewires.
    pub ratio: f64,
    /// The depth of the CD rows.
    pub depth: usize,
    /// The delta of the SE rows.
    pub delta: f64,
    /// Absent if there are no training worlds.
    pub tuning: Option<Tuning>,
    /// The paper's algorithms, the automatic one, and the tuned choice.
    pub rows: Vec<Row>,
    /// The name and the mean seconds of the fastest algorithm, if that is the one recommended.
    pub fastest: Option<(String, f64)>,
    /// The planner's parameters for the recommended algorithm.
    pub parameters: Vec<(&'static str, String)>,
}

fn evaluations(work: &Statistics) -> f64 {
    work.evaluations as f64
}

fn rewires(work: &Statistics) -> f64 {
    work.rewires as f64
}

fn checking(work: &Statistics) -> f64 {
    work.evaluation_time.as_secs_f64()
}

fn searching(work: &Statistics) -> f64 {
    work.search_time.as_secs_f64()
}

fn seconds(work: &Statistics) -> f64 {
    checking(work) + searching(work)
}

impl Findings<'_> {
    pub fn tuned(&self) -> &Row {
        Row::named(&self.rows, TUNED)
    }

    /// One sentence on the roadmap and the worlds.
    pub fn summary(&self) -> String {
        let graph = self.set.roadmap.graph();
        let is_solved =
            |&world: &usize| self.rows.iter().any(|row| row.runs[world].length.is_some());
        let solved = (0..self.test.len()).filter(is_solved);
        format!(
            "{} vertices, {} edges; {} training worlds; {} test worlds, {} with a path",
            graph.vertex_count(),
            graph.edge_count(),
            self.train,
            self.test.len(),
            solved.count()
        )
    }

    /// The heading and the rows of the paper's table.
    pub fn table(&self) -> Vec<[String; 7]> {
        let heading = [
            "algorithm",
            "evaluations",
            "rewires",
            "model cost",
            "ms",
            "mean ms checking",
            "mean ms searching",
        ];
        let rows = self.rows.iter().map(|row| {
            [
                row.name.clone(),
                format!("{:.1}", row.median(evaluations)),
                format!("{:.1}", row.median(rewires)),
                format!("{:.0}", row.cost(self.ratio)),
                format!("{:.2}", 1e3 * row.median(seconds)),
                format!("{:.2}", 1e3 * row.mean(checking)),
                format!("{:.2}", 1e3 * row.mean(searching)),
            ]
        });
        [heading.map(String::from)]
            .into_iter()
            .chain(rows)
            .collect()
    }

    /// How to read the table.
    pub fn legend(&self) -> String {
        let mut legend = format!(
            "Medians, unless named means. Model cost: {} x evaluations + rewires. \
             CD has depth {}, SE delta {:?}.",
            self.ratio, self.depth, self.delta
        );
        let stopped: usize = self
            .rows
            .iter()
            .map(|row| row.stopped(self.set.limit))
            .sum();
        if stopped > 0 {
            let _ = write!(legend, " The limit stopped {stopped} searches.");
        }
        if let Some([gls, lra, lazy]) = self.costs_with_path() {
            let _ = write!(
                legend,
                "\nIn the worlds with a path alone, SE+FF costs {gls:.0}, CD+FF {lra:.0} and SP+FF {lazy:.0}."
            );
        }
        if let Some((name, seconds)) = &self.fastest {
            let _ = write!(
                legend,
                "\nFastest by the clock: {name}, at {:.2} ms in the mean.",
                1e3 * seconds
            );
        }
        legend
    }

    /// Those of the paper's three algorithms, if some worlds have a path and some have none.
    fn costs_with_path(&self) -> Option<[f64; 3]> {
        let rows = ["SE+FF", "CD+FF", "SP+FF"].map(|name| Row::named(&self.rows, name));
        let is_mixed = rows[0].runs.iter().any(|run| run.length.is_none());
        let [gls, lra, lazy] = rows.map(|row| row.cost_with_path(self.ratio));
        is_mixed.then_some([gls?, lra?, lazy?])
    }

    /// Delta from the Pareto curve, and by the closed form.
    pub fn deltas(&self) -> [Option<f64>; 2] {
        let pareto = self
            .tuning
            .as_ref()
            .map(|tuning| tuning.pareto_delta(self.ratio));
        [pareto, closed_form_delta(&self.set.roadmap, self.ratio)]
    }

    /// The parameters as `name=value` words.
    pub fn settings(&self) -> String {
        let words = self
            .parameters
            .iter()
            .map(|(name, value)| format!("{name}={value}"));
        words.collect::<Vec<_>>().join(" ")
    }

    pub fn text(&self) -> String {
        let name = self.set.name.replace(char::is_control, " ");
        let mut text = format!("{name}: {}\n\n", self.summary());
        if !self.test.is_empty() {
            let table = self.table();
            for [name, figures @ ..] in &table {
                let _ = write!(text, "{name:9}");
                for (figure, heading) in figures.iter().zip(&table[0][1..]) {
                    let _ = write!(text, "  {figure:>0$}", heading.len().max(9));
                }
                text.push('\n');
            }
            let _ = writeln!(text, "\n{}", self.legend());
            for ranking in [
                Ranking::of_events(&self.rows, self.ratio),
                Ranking::of_selectors(&self.rows),
                Ranking::of_selectors_by_cost(&self.rows, self.ratio),
            ] {
                let firsts = ranking.names.iter().zip(&ranking.shares);
                let firsts =
                    firsts.map(|(name, shares)| format!("{name} {:.0}%", 100.0 * shares[0]));
                let firsts = firsts.collect::<Vec<_>>().join(", ");
                let _ = writeln!(text, "First among {}: {firsts}.", ranking.title);
            }
        }
        if let [Some(pareto), Some(closed)] = self.deltas() {
            let _ = writeln!(
                text,
                "Delta from the Pareto curve: {pareto:?}; by the closed form: {closed:.3}.\n"
            );
        }
        text + "Parameters to use: " + &self.settings()
    }

    pub fn json(&self) -> Value {
        let object = |parameters: Vec<(&str, String)>| Value::from_iter(parameters);
        let algorithms = self.rows.iter().map(|row| {
            json!({
                "name": row.name,
                "parameters": object(row.choice.parameters()),
                "evaluations": row.median(evaluations),
                "rewires": row.median(rewires),
                "model_cost": row.cost(self.ratio),
                "model_cost_with_path": row.cost_with_path(self.ratio),
                "seconds": row.median(seconds),
                "mean_evaluation_seconds": row.mean(checking),
                "mean_search_seconds": row.mean(searching),
                "stopped": row.stopped(self.set.limit),
                "costs": row.runs.iter().map(|run| run.length).collect::<Value>(),
            })
        });
        let curve = self.tuning.iter().flat_map(|tuning| &tuning.curve).map(|point| {
            json!({"delta": point.delta, "evaluations": point.evaluations, "rewires": point.rewires})
        });
        let [pareto, closed] = self.deltas();
        json!({
            "name": self.set.name,
            "vertices": self.set.roadmap.graph().vertex_count(),
            "edges": self.set.roadmap.graph().edge_count(),
            "train": self.train,
            "test": self.test.len(),
            "algorithms": algorithms.collect::<Value>(),
            "pareto_curve": curve.collect::<Value>(),
            "pareto_delta": pareto,
            "closed_form_delta": closed,
            "fastest": self.fastest.as_ref().map(|(name, seconds)| json!({"name": name, "mean_seconds": seconds})),
            "parameters": object(self.parameters.clone()),
        })
    }
}
