//! The course of a usual query, in which two trees find the first path.

use super::Attempt;
use super::growth::STUCK;
use crate::planner::goals::Intake;
use crate::planner::improve::Tightener;
use crate::planner::lazy_search::Purpose;
use crate::planner::path::Path;
use crate::planner::query::{Break, Flow, MoreGoals, undercut};
use crate::planner::roadmap::{Chart, Endpoint};
use crate::planner::trees::Trees;
use crate::search::Side;
use crate::space::Space;

/// How many more paths are found and tightened before the general improvement takes over.
const RESTARTS: usize = 8;
/// They may each take twice the steps of the first, and so many more.
const RESTART_STEPS: usize = 400;
/// While a path is tightened, it is published each time that it has lost this share of its length.
const LEAST_GAIN: f64 = 0.002;

impl<S: Space> Attempt<'_, '_, S> {
    /// Whether motions are straight, and nothing calls for the search of a graph.
    fn suits_trees(&self) -> bool {
        let (facts, settings) = (self.query.properties, self.query.settings);
        Chart::suits(facts)
            && self.roadmap.is_symmetric()
            && !self.roadmap.graph.is_one_way()
            && self.roadmap.vertices.given.is_none()
            && self.roadmap.priors.custom.is_none()
            && self.solver.pairs.is_none()
            && !self.query.has_costs()
            && settings.event() == "auto"
            && settings.selector == "auto"
            && settings.range == 0.0
            && !settings.approximate
    }

    /// A path by two plain trees, unless that takes more than so many extensions, or the query
    /// needs the general search.
    pub(super) fn connect_trees(&mut self, most: usize) -> Flow<Option<Path<S::State>>> {
        let Intake { ends, more, .. } = &self.solver.intake;
        if !self.suits_trees() || !ends.has(Side::Goal) || *more == MoreGoals::Implicit {
            return Ok(None);
        }
        while !self.roadmap.is_full() && self.searches.trees.steps < most {
            let is_first = self.solver.best.is_none();
            let is_stuck = is_first && self.grown() >= STUCK;
            let ends = &self.solver.intake.ends;
            if is_first
                && self.searches.trees.is_new(ends)
                && let Some(path) = self.recall()?
            {
                return Ok(Some(path));
            }
            let (ends, searches) = (&self.solver.intake.ends, &mut *self.searches);
            let (trees, library) = (&mut searches.trees, &mut searches.first_path.library);
            if let Some(path) = trees.advance(self.roadmap, self.query, (ends, library))? {
                if is_first {
                    library.record(trees.way(), &self.roadmap.coordinates);
                }
                // Whether a path may stand still is for the general search to ask.
                return Ok(Some(path).filter(|path| !path.motions.is_empty()));
            }
            while is_stuck && let Some(vertex) = trees.reached().pop() {
                self.solver.intake.test(self.roadmap, self.query, vertex)?;
                self.query.tick()?;
            }
            self.query.tick()?;
            self.refresh_goals()?;
        }
        Ok(None)
    }

    /// Asks what earlier queries have left: their roadmap if the world is the same, and their paths
    /// if it is not. Those seldom hold, unless they lead to this very goal; but they guide the trees.
    fn recall(&mut self) -> Flow<Option<Path<S::State>>> {
        let (ends, searches) = (&self.solver.intake.ends, &mut *self.searches);
        let (general, lazy) = (&mut searches.first_path, &mut searches.lazy);
        let is_known = |goal: &Endpoint| general.library.has(goal.vertex);
        if self.solver.inherited.0 > general.past() || ends.on(Side::Goal).iter().any(is_known) {
            let path = general.search(lazy, self.roadmap, self.query, ends, Purpose::First)?;
            if path.is_some() {
                (general.library).record(lazy.gls.found().0, &self.roadmap.coordinates);
            }
            return Ok(path);
        }
        (general.library).choose_guides(&self.roadmap.coordinates, ends);
        Ok(None)
    }

    /// Takes the slack out of the first path, and then out of a few that are found anew, since
    /// those may go another way round.
    pub(super) fn improve_in_batches(&mut self) -> Flow<()> {
        let Some(best) = self.solver.best.as_ref().filter(|_| {
            self.query.properties.batch > 1
                && self.query.properties.discrete_motions
                && self.suits_trees()
        }) else {
            return Ok(());
        };
        if self.solver.tightened == 0 {
            self.solver.tightened = 1;
            self.tighten(best.duplicate(&self.roadmap.vertices.space)?)?;
        }
        let most = 2 * self.searches.trees.steps + RESTART_STEPS;
        while self.solver.tightened <= RESTARTS {
            self.solver.tightened += 1;
            if self
                .solver
                .best
                .as_ref()
                .is_some_and(|best| best.motions.len() > 1)
            {
                self.searches.trees = Trees::default();
                self.connect_trees(most)?
                    .map_or(Ok(()), |path| self.tighten(path))?;
            }
        }
        Ok(())
    }

    fn tighten(&mut self, path: Path<S::State>) -> Flow<()> {
        let mut tightener = Tightener::new(path);
        let mut done = Ok(());
        while let Some(best) = &mut self.solver.best {
            let is_last = done.is_err() || tightener.is_done() || !tightener.may_beat(best.cost);
            if tightener.path.cost < undercut(best.cost, if is_last { 0.0 } else { LEAST_GAIN }) {
                *best = tightener.path.duplicate(&self.roadmap.vertices.space)?;
                self.publish(true)?;
            }
            if is_last {
                break;
            }
            let (space, random) = (&mut self.roadmap.vertices.space, &mut self.searches.random);
            done = (self.query.poll()).and_then(|()| tightener.step(space, self.query, random));
            if matches!(done, Err(Break::Failed(_))) {
                break;
            }
        }
        done
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use crate::Result;
    use crate::planner::{Euclidean, Planner, Properties, Request, Space, Status};

    type State = Vec<f64>;

    /// A thick wall with a window, and a foil with a smaller one that samples seldom see.
    fn is_free(x: &[f64]) -> bool {
        ((x[0] - 0.5).abs() > 0.05 || x[1] > 0.7) && ((x[0] - 0.7).abs() > 1e-3 || x[2] > 0.8)
    }

    /// That cube, in batches, with a list of the motions that it has proven.
    struct Cube(Euclidean<fn(&[f64]) -> bool>, bool, Vec<[State; 2]>);

    impl Space for Cube {
        type State = State;

        fn properties(&self) -> Result<Properties> {
            Ok(Properties {
                batch: 8,
                proves: self.1,
                ..self.0.properties()?
            })
        }
        fn distance(&self, from: &State, to: &State) -> Result<f64> {
            self.0.distance(from, to)
        }
        fn interpolate(&self, from: &State, to: &State, fraction: f64) -> Result<State> {
            self.0.interpolate(from, to, fraction)
        }
        fn duplicate(&self, state: &State) -> Result<State> {
            Ok(state.clone())
        }
        fn write_reals(&self, state: &State, reals: &mut Vec<f64>) -> Result<()> {
            self.0.write_reals(state, reals)
        }
        fn read_reals(&self, reals: &[f64]) -> Result<State> {
            self.0.read_reals(reals)
        }
        fn sample(&mut self) -> Result<Option<State>> {
            self.0.sample()
        }
        fn is_valid(&mut self, state: &State) -> Result<bool> {
            self.0.is_valid(state)
        }
        fn check_motion(&mut self, from: &State, to: &State) -> Result<bool> {
            self.0.check_motion(from, to)
        }
        fn segments(&self, from: &State, to: &State) -> Result<u32> {
            self.0.segments(from, to)
        }
        fn prove(&mut self, from: &State, to: &State) -> Result<bool> {
            let fractions: Vec<_> = (0..=1000).map(|at| f64::from(at) / 1000.0).collect();
            let is_free = self.are_valid_between(from, to, &fractions)?;
            self.2.extend(is_free.then(|| [from.clone(), to.clone()]));
            Ok(is_free)
        }
    }

    fn planner(proves: bool, seed: u64) -> Planner<Cube> {
        let cube = Euclidean::new(&[(0.0, 1.0); 3], 0.01, is_free as fn(&[f64]) -> bool);
        let mut planner = Planner::new(Cube(cube.unwrap().with_seed(seed), proves, Vec::new()));
        planner.set("close_look", "0").unwrap();
        planner
    }

    fn request(goals: &[[f64; 3]]) -> Request<State> {
        let goals = goals.iter().map(|goal| goal.to_vec()).collect();
        Request::new(vec![vec![0.1; 3]], goals).within(Duration::from_secs(60))
    }

    const GOALS: [[f64; 3]; 3] = [[0.5, 0.1, 0.1], [0.9, 0.1, 0.1], [0.9, 0.2, 0.0]];

    #[test]
    fn every_motion_of_a_path_has_passed_all_its_checks_in_its_own_direction() {
        for seed in 0..40 {
            let (proves, length) = (seed % 2 == 0, if seed % 4 < 2 { 99.0 } else { 2.4 });
            let mut planner = planner(proves, seed);
            // The second query finds the first one's roadmap.
            for _ in 0..2 {
                planner.clear_query();
                let status = planner.solve(&mut request(&GOALS).shorter_than(length));
                assert_eq!(status, Ok(Status::Solved));
                assert!(planner.progress().best_cost() < length);
                let path = planner.path().unwrap().to_vec();
                assert_eq!(path[0], [0.1; 3]);
                assert!(GOALS[1..].iter().any(|goal| path.last().unwrap() == goal));
                for leg in path.windows(2) {
                    assert_eq!(planner.space_mut().check_motion(&leg[0], &leg[1]), Ok(true));
                    assert!(!proves || planner.space().2.iter().any(|proven| proven == leg));
                }
            }
        }
    }

    #[test]
    fn the_seed_decides_the_path_and_a_chosen_selector_the_search() {
        let run = |seed, selector| {
            let mut planner = planner(true, seed);
            planner.set("selector", selector).unwrap();
            planner.solve(&mut request(&GOALS)).unwrap();
            let expansions = planner.progress().statistics().expansions;
            (planner.path().unwrap().to_vec(), expansions)
        };
        assert_eq!(run(1, "auto"), run(1, "auto"));
        assert_ne!(run(1, "auto"), run(2, "auto"));
        assert!(run(1, "auto").1 == 0 && run(1, "forward").1 > 0);
    }

    #[test]
    fn a_start_may_be_the_goal_and_a_hopeless_query_ends() {
        let mut planner = planner(true, 0);
        assert_eq!(planner.solve(&mut request(&[[0.1; 3]])), Ok(Status::Solved));
        assert!(planner.progress().best_cost() < 1e-12);

        let walled: fn(&[f64]) -> bool = |x| (x[0] - 0.5).abs() > 0.1;
        let cube = Euclidean::new(&[(0.0, 1.0); 3], 0.01, walled).unwrap();
        let mut planner = Planner::new(Cube(cube, false, Vec::new()));
        planner.set("max_vertices", "500").unwrap();
        assert_eq!(planner.solve(&mut request(&GOALS)), Ok(Status::NoPath));
    }
}
