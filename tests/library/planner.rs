//! The planner on worlds whose answers are known.

use std::sync::Arc;

use gls::Result;
use gls::graph::{Roadmap, VertexId};
use gls::planner::{
    Connection, Euclidean, Objective, PARAMETERS, Planner, Query, Request, Sampling, Solution,
    Space, Status, generate,
};

use crate::search::{EVENTS, SELECTORS, dijkstra};

pub type State = Vec<f64>;
const STEP: f64 = 0.002;

/// One type for all worlds, so that the planner is compiled once.
type World<'a> = Box<dyn FnMut(&[f64]) -> bool + 'a>;

pub fn cube<'a>(
    dimension: usize,
    seed: u64,
    is_free: impl FnMut(&[f64]) -> bool + 'a,
) -> Euclidean<World<'a>> {
    let is_free: World = Box::new(is_free);
    Euclidean::new(&vec![(0.0, 1.0); dimension], STEP, is_free)
        .unwrap()
        .with_seed(seed)
}

/// A wall across the first axis, open above 0.8 on the second.
pub fn wall(x: &[f64]) -> bool {
    (x[0] - 0.5).abs() > 0.1 || x[1] > 0.8
}

pub fn point(dimension: usize, x: f64, y: f64) -> State {
    [x, y]
        .into_iter()
        .chain(std::iter::repeat(0.5))
        .take(dimension)
        .collect()
}

/// A query that stops by count, and keeps the costs that it is sent.
pub struct Counted {
    request: Request<State>,
    polls: u64,
    costs: Vec<f64>,
}

impl Counted {
    pub fn across(dimension: usize, polls: u64, threshold: Option<f64>) -> Self {
        let request = Request::new(
            vec![point(dimension, 0.1, 0.1)],
            vec![point(dimension, 0.9, 0.1)],
        );
        Self {
            request: threshold.into_iter().fold(request, Request::shorter_than),
            polls,
            costs: vec![],
        }
    }
}

impl Query<State> for Counted {
    fn next_start(&mut self) -> Result<Option<State>> {
        self.request.next_start()
    }

    fn next_goal(&mut self) -> Result<Option<State>> {
        self.request.next_goal()
    }

    fn should_stop(&mut self) -> Result<bool> {
        self.polls = self.polls.saturating_sub(1);
        Ok(self.polls == 0)
    }

    fn publish(&mut self, solution: &Solution<State>) -> Result<bool> {
        self.costs.extend(solution.is_new.then_some(solution.cost));
        self.request.publish(solution)
    }

    fn objective(&self) -> Objective {
        self.request.objective()
    }
}

/// The length of the planner's path, after checking all of it.
pub fn checked_length<S: Space<State = State>>(planner: &mut Planner<S>) -> f64 {
    let path = planner.path().unwrap().to_vec();
    let space = planner.space_mut();
    assert!(path.iter().all(|state| space.is_valid(state).unwrap()));
    assert!(
        path.windows(2)
            .all(|pair| space.check_motion(&pair[0], &pair[1]).unwrap())
    );
    let length: f64 = path
        .windows(2)
        .map(|pair| space.distance(&pair[0], &pair[1]).unwrap())
        .sum();
    assert!((length - planner.progress().best_cost()).abs() < 1e-9);
    length
}

pub fn halton(count: usize) -> Arc<Roadmap> {
    Arc::new(
        generate(
            &mut cube(2, 0, wall),
            count,
            Sampling::Halton,
            Connection::OptimalRadius,
        )
        .unwrap(),
    )
}

#[test]
fn every_setting_gives_the_shortest_path_on_a_given_roadmap() {
    let roadmap = halton(600);
    let mut space = cube(2, 0, wall);
    let edges = roadmap
        .graph()
        .edges()
        .map(|(_, edge)| [edge.from, edge.to].map(|end| roadmap.state(end).to_vec()));
    let free: Vec<bool> = edges
        .map(|[a, b]| wall(&a) && wall(&b) && space.check_motion(&a, &b).unwrap())
        .collect();
    for (index, (event, selector)) in EVENTS
        .iter()
        .flat_map(|event| SELECTORS.map(|selector| (event, selector)))
        .enumerate()
    {
        let mut planner = Planner::new(cube(2, 0, wall));
        planner.set_roadmap(Arc::clone(&roadmap)).unwrap();
        let heuristic = ["auto", "none", "distance", "graph"][index % 4];
        for (name, value) in [
            ("event", *event),
            ("selector", selector),
            ("heuristic", heuristic),
            ("check_vertices", ["0", "1", "1"][index % 3]),
        ] {
            planner.set(name, value).unwrap();
        }
        for ends in [[3, 2], [2, 23], [7, 14], [3, 3]].map(|ends| ends.map(VertexId)) {
            let [start, goal] = ends.map(|end| vec![roadmap.state(end).to_vec()]);
            planner.clear_query();
            assert_eq!(
                planner.solve(&mut Request::new(start, goal)),
                Ok(Status::Solved)
            );
            let shortest = dijkstra(roadmap.graph(), &ends[1..], |arc| free[arc.edge().index()])
                [ends[0].index()];
            assert!(
                (checked_length(&mut planner) - shortest).abs() < 1e-9,
                "{event} {selector} {heuristic}"
            );
        }
    }
}

#[test]
fn lengths_below_the_distance_do_not_mislead_the_heuristic() {
    let mut roadmap = Roadmap::new(2);
    let [start, goal, detour] =
        [[0.1, 0.1], [0.2, 0.1], [0.9, 0.9]].map(|x| roadmap.add_state(&x).unwrap());
    for (from, to, length) in [
        (start, goal, 0.1),
        (start, detour, 0.01),
        (detour, goal, 0.01),
    ] {
        roadmap.add_edge(from, to, length).unwrap();
    }
    let mut planner = Planner::new(cube(2, 0, |_| true));
    planner.set_roadmap(roadmap.into()).unwrap();
    planner
        .solve(&mut Request::new(
            vec![vec![0.1, 0.1]],
            vec![vec![0.2, 0.1]],
        ))
        .unwrap();
    assert_eq!(
        planner.path().unwrap(),
        [[0.1, 0.1], [0.9, 0.9], [0.2, 0.1]]
    );
}

#[test]
fn a_roadmap_without_a_path_says_so_unless_it_may_grow() {
    let slit = |x: &[f64]| (x[0] - 0.5).abs() > 0.1 || (x[1] - 0.71).abs() < 0.005;
    let mut planner = Planner::new(cube(2, 0, slit));
    planner.set_roadmap(halton(100)).unwrap();
    let mut query = Counted::across(2, 3_000_000, None);
    assert_eq!(planner.solve(&mut query), Ok(Status::NoPath));
    planner.set("grow", "1").unwrap();
    assert_eq!(planner.solve(&mut query), Ok(Status::Solved));
    checked_length(&mut planner);
}

#[test]
fn narrow_passages_are_found_from_every_seed() {
    for (dimension, half_width) in [(2, 0.002), (3, 0.01), (7, 0.02), (14, 0.05)] {
        for seed in 0..10 {
            let slit =
                move |x: &[f64]| (x[0] - 0.5).abs() > 0.05 || (x[1] - 0.7).abs() < half_width;
            let mut planner = Planner::new(cube(dimension, seed, slit));
            assert_eq!(
                planner.solve(&mut Counted::across(dimension, 3_000_000, None)),
                Ok(Status::Solved)
            );
            checked_length(&mut planner);
        }
    }
}

#[test]
fn the_path_converges_to_the_optimum() {
    let optimum = 0.2 + 2.0 * 0.3f64.hypot(0.7);
    for dimension in [2, 4, 7] {
        let (mut planner, mut query) = (
            Planner::new(cube(dimension, 1, wall)),
            Counted::across(dimension, 60_000, Some(0.0)),
        );
        assert_eq!(planner.solve(&mut query), Ok(Status::Solved));
        // Checks at a finite step let a path clip each corner a little.
        let length = checked_length(&mut planner);
        assert!(
            length > optimum - 4.0 * STEP && length < optimum * 1.003,
            "{length} in {dimension} dimensions"
        );
        assert!(query.costs.len() > 3 && query.costs.is_sorted_by(|a, b| a > b));
    }
}

#[test]
fn the_optimum_is_found_through_a_slit_that_no_shortcut_reaches() {
    let world = |x: &[f64]| wall(x) || (x[1] - 0.2).abs() < 0.006;
    let optimum = 0.2 + 2.0 * 0.3f64.hypot(0.094);
    for seed in 0..5 {
        let mut planner = Planner::new(cube(2, seed, world));
        planner
            .solve(&mut Counted::across(2, 3_000_000, Some(optimum * 1.003)))
            .unwrap();
        assert!(checked_length(&mut planner) < optimum * 1.003);
    }
}

#[test]
fn a_run_cut_into_slivers_still_ends() {
    for roadmap in [Arc::default(), halton(3000)] {
        let mut planner = Planner::new(cube(2, 3, wall));
        planner.set_roadmap(roadmap).unwrap();
        let mut query = Counted::across(2, 0, Some(1.9));
        let calls = (1..100_000).find(|_| {
            // Room for one check while there is no path, and then for one shortcut.
            query.polls = if planner.path().is_none() { 3 } else { 30 };
            planner.solve(&mut query).unwrap();
            planner.progress().best_cost() < 1.9
        });
        assert!(calls.is_some_and(|calls| calls > 10), "{calls:?}");
        checked_length(&mut planner);
    }
}

#[test]
fn the_roadmap_keeps_growing_but_more_slowly_than_the_work() {
    let [short, long] = [100_000, 1_000_000].map(|polls| {
        let mut planner = Planner::new(cube(2, 0, wall));
        planner
            .solve(&mut Counted::across(2, polls, Some(0.0)))
            .unwrap();
        planner.progress().edges()
    });
    assert!(2 * short < long && long < 10 * short, "{short}, {long}");
}

#[test]
fn growth_stops_at_the_limit() {
    let mut planner = Planner::new(cube(2, 0, |x| (x[0] - 0.5).abs() > 0.1));
    planner.set("max_vertices", "500").unwrap();
    assert_eq!(
        planner.solve(&mut Counted::across(2, 3_000_000, None)),
        Ok(Status::NoPath)
    );
    assert_eq!(planner.progress().vertices(), 500);
}

#[test]
fn invalid_ends_get_their_status() {
    let (free, blocked, outside) = (vec![0.1, 0.1], vec![0.5, 0.1], vec![1.5, 0.1]);
    for (starts, goals, status) in [
        (
            vec![blocked.clone(), outside.clone()],
            vec![free.clone()],
            Status::InvalidStart,
        ),
        (
            vec![free.clone()],
            vec![blocked.clone(), outside],
            Status::InvalidGoal,
        ),
        (vec![blocked, free.clone()], vec![free], Status::Solved),
    ] {
        assert_eq!(
            Planner::new(cube(2, 0, wall)).solve(&mut Request::new(starts, goals)),
            Ok(status)
        );
    }
}

#[test]
fn a_refused_parameter_is_named_and_changes_nothing() {
    let mut planner = Planner::new(cube(2, 0, wall));
    for name in PARAMETERS.iter().map(|parameter| parameter.name) {
        let before = planner.get(name).unwrap();
        planner.set(name, &before).unwrap();
        let message = planner.set(name, "-1,5").unwrap_err().to_string();
        assert!(message.contains("-1,5"), "{message}");
        assert_eq!(planner.get(name).unwrap(), before);
    }
    assert!(
        planner
            .set("detla", "0.1")
            .unwrap_err()
            .to_string()
            .contains("detla")
    );
}

#[test]
fn a_generated_roadmap_joins_exactly_the_near_pairs() {
    let mut space = cube(3, 5, wall);
    let roadmap = generate(&mut space, 400, Sampling::Random, Connection::Radius(0.2)).unwrap();
    let states: Vec<State> = (0..400)
        .map(|vertex| roadmap.state(VertexId(vertex)).to_vec())
        .collect();
    let near = |a: &State| {
        states
            .iter()
            .filter(|b| space.distance(a, b).unwrap() <= 0.2)
            .count()
            - 1
    };
    assert_eq!(
        states.iter().map(near).sum::<usize>(),
        2 * roadmap.graph().edge_count()
    );

    let roadmap = generate(&mut space, 400, Sampling::Halton, Connection::Nearest(5)).unwrap();
    assert_eq!(roadmap.state(VertexId(0)), [0.5, 1.0 / 3.0, 0.2]);
    assert!((0..400).all(|vertex| roadmap.graph().neighbours(VertexId(vertex)).count() >= 5));
}
