//! An OMPL problem, through the methods of `gls_planner._ompl_query.Query`.

use gls::Result;
use gls::planner::{GoalTest, Level, MoreGoals, Objective, Query, Solution};
use pyo3::prelude::*;

use super::space::{State, ask};
use crate::callback::Signals;

pub struct OmplQuery {
    host: Py<PyAny>,
    objective: Objective,
    maximises: bool,
    signals: Signals,
}

impl OmplQuery {
    pub fn new(host: Bound<'_, PyAny>) -> PyResult<Self> {
        let objective = match &*host.getattr("kind")?.extract::<String>()? {
            "length" => Objective::Length,
            "additive" => Objective::Additive,
            "combined" => Objective::Combined,
            _ => Objective::FirstPath,
        };
        Ok(Self {
            objective,
            maximises: host.getattr("maximises")?.extract()?,
            host: host.unbind(),
            signals: Signals::attached(),
        })
    }
}

impl Query<State> for OmplQuery {
    fn next_start(&mut self) -> Result<Option<State>> {
        ask!(self.host, "next_start")
    }

    fn next_goal(&mut self) -> Result<Option<State>> {
        ask!(self.host, "next_goal")
    }

    fn more_goals(&mut self) -> Result<MoreGoals> {
        let more: String = ask!(self.host, "more_goals")?;
        Ok(match &*more {
            "pending" => MoreGoals::Pending,
            "region" => MoreGoals::Region,
            "retry" => MoreGoals::Retry,
            "implicit" => MoreGoals::Implicit,
            _ => MoreGoals::None,
        })
    }

    fn sample_goal(&mut self) -> Result<Option<State>> {
        ask!(self.host, "sample_goal")
    }

    fn test_goal(&mut self, state: &State) -> Result<GoalTest> {
        let (reached, distance) = ask!(self.host, "test_goal", state)?;
        Ok(GoalTest::new(reached, distance))
    }

    fn allows_pair(&mut self, start: &State, goal: &State) -> Result<bool> {
        ask!(self.host, "allows_pair", start, goal)
    }

    fn should_stop(&mut self) -> Result<bool> {
        self.signals.poll()?;
        ask!(self.host, "should_stop")
    }

    fn publish(&mut self, solution: &Solution<State>) -> Result<bool> {
        ask!(self.host, "publish", solution.states, solution.cost)
    }

    fn publish_approximate(&mut self, states: &[State], distance: f64) -> Result<()> {
        ask!(self.host, "publish_approximate", states, distance).map(|_: State| ())
    }

    fn objective(&self) -> Objective {
        self.objective
    }

    fn motion_cost(&mut self, from: &State, to: &State) -> Result<f64> {
        ask!(self.host, "motion_cost", from, to)
    }

    fn combine_costs(&mut self, first: f64, second: f64) -> Result<f64> {
        ask!(self.host, "combine_costs", first, second)
    }

    fn maximises(&self) -> bool {
        self.maximises
    }

    fn cost_bound(&mut self, from: &State, to: &State) -> Result<f64> {
        ask!(self.host, "cost_bound", from, to)
    }

    fn initial_cost(&mut self, start: &State) -> Result<f64> {
        ask!(self.host, "initial_cost", start)
    }

    fn terminal_cost(&mut self, goal: &State) -> Result<f64> {
        ask!(self.host, "terminal_cost", goal)
    }

    fn log(&mut self, level: Level, message: &str) {
        let is_warning = level == Level::Warning;
        Python::attach(|py| {
            if let Err(error) = self.host.call_method1(py, "log", (is_warning, message)) {
                error.write_unraisable(py, None);
            }
        });
    }
}
