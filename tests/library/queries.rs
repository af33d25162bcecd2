//! One planner over many queries and changing worlds.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use gls::Result;
use gls::planner::{MoreGoals, Objective, Planner, Query, Request, Solution, Space, Status};

use crate::planner::{Counted, State, checked_length, cube, halton, point, wall};

#[test]
fn a_changed_world_is_checked_again_and_counted() {
    for given in [Arc::default(), halton(400)] {
        let has_wall = AtomicBool::new(false);
        let mut planner = Planner::new(cube(2, 0, |x| !has_wall.load(Relaxed) || wall(x)));
        planner.set_roadmap(given).unwrap();
        let lengths = [false, true, false].map(|state| {
            has_wall.store(state, Relaxed);
            planner.clear_validity();
            planner
                .solve(&mut Counted::across(2, 3_000, Some(0.0)))
                .unwrap();
            checked_length(&mut planner)
        });
        assert!(
            lengths[1] > 1.7 && (lengths[0] - lengths[2]).abs() < 1e-12,
            "{lengths:?}"
        );
        let roadmap = planner.roadmap().unwrap();
        let mut counts = roadmap
            .graph()
            .edges()
            .map(|(id, _)| roadmap.counts().get(id));
        assert!(counts.any(|count| count.free >= 1 && count.blocked == 1));
    }
}

#[test]
fn an_old_path_is_tried_first_after_the_world_may_have_changed() {
    let mut planner = Planner::new(cube(2, 0, wall));
    let mut solve = || {
        planner.clear_validity();
        planner
            .solve(&mut Counted::across(2, 100_000, None))
            .unwrap();
        checked_length(&mut planner);
        let progress = planner.progress();
        (progress.vertices(), progress.statistics().evaluations)
    };
    let (first, second) = (solve(), solve());
    assert!(second.1 > 0, "the old path was not checked again");
    assert!(
        second.0 - first.0 < first.0 / 4,
        "{first:?}, then {second:?}"
    );
}

#[test]
fn paths_stay_valid_while_the_obstacles_and_the_goal_move() {
    let gap = Cell::new(0.0);
    let is_free = |x: &[f64]| (x[0] - 0.5).abs() > 0.1 || (x[1] - gap.get()).abs() < 0.03;
    let mut planner = Planner::new(cube(3, 0, is_free));
    for world in 0..30 {
        let shift = f64::from(world * 7 % 10) / 10.0;
        gap.set(0.3 + 0.2 * shift);
        planner.clear_validity();
        let (start, goal) = (point(3, 0.1, 0.1), point(3, 0.9, shift));
        let mut request = Request::new(vec![start.clone()], vec![goal.clone()]);
        assert_eq!(planner.solve(&mut request).unwrap(), Status::Solved);
        let path = planner.path().unwrap().to_vec();
        assert_eq!([path.first(), path.last()], [Some(&start), Some(&goal)]);
        for pair in path.windows(2) {
            assert!(planner.space_mut().is_valid(&pair[1]).unwrap());
            assert!(
                planner
                    .space_mut()
                    .check_motion(&pair[0], &pair[1])
                    .unwrap()
            );
        }
    }
}

#[test]
fn a_full_roadmap_is_searched_whole_in_a_changed_world() {
    let is_open = Cell::new(false);
    let mut planner = Planner::new(cube(2, 0, |x| {
        wall(x) && (is_open.get() || (x[0] - 0.5).abs() > 0.01)
    }));
    let mut solve = |open| {
        is_open.set(open);
        planner.clear_validity();
        // With room to spare, the change of world keeps the roadmap.
        planner.set("max_vertices", "5000").unwrap();
        planner.solve(&mut Counted::across(2, 0, None)).unwrap();
        planner.set("max_vertices", "500").unwrap();
        planner
            .solve(&mut Counted::across(2, 1_000_000, None))
            .unwrap()
    };
    assert_eq!(
        [solve(false), solve(true)],
        [Status::NoPath, Status::Solved]
    );
    assert_eq!(planner.progress().vertices(), 500);
    checked_length(&mut planner);
}

#[test]
fn old_worlds_never_use_up_the_room() {
    for (given, most) in [(Arc::default(), 600), (halton(200), 420)] {
        let mut planner = Planner::new(cube(2, 0, wall));
        planner.set_roadmap(given).unwrap();
        planner.set("max_vertices", "600").unwrap();
        for world in 0..400 {
            planner.clear_validity();
            let y = f64::from(world) / 500.0;
            let mut request = Request::new(vec![point(2, 0.1, y)], vec![point(2, 0.9, y)]);
            assert_eq!(planner.solve(&mut request).unwrap(), Status::Solved);
            assert!(planner.progress().vertices() < most);
        }
    }
}

#[test]
fn a_later_query_is_polished_however_large_the_roadmap_is() {
    let mut planner = Planner::new(cube(4, 0, wall));
    planner
        .solve(&mut Counted::across(4, 200_000, Some(0.0)))
        .unwrap();
    let best = checked_length(&mut planner);
    planner.clear_query();
    planner
        .solve(&mut Counted::across(4, 6_000, Some(0.0)))
        .unwrap();
    assert!(checked_length(&mut planner) < 1.02 * best);
}

/// A query whose goal region gives these states in turn, and then `None`.
struct Region {
    start: Option<State>,
    goals: std::vec::IntoIter<State>,
    polls: u32,
    /// Whether the next call of `initial_cost` fails.
    stumbles: bool,
}

impl Region {
    fn new(y: f64, goals: u32) -> Self {
        let goals = (0..goals).map(|goal| point(2, 0.9, y + f64::from(goal) * 1e-5));
        Self {
            start: Some(point(2, 0.1, y)),
            goals: goals.collect::<Vec<_>>().into_iter(),
            polls: 1_000_000,
            stumbles: false,
        }
    }
}

impl Query<State> for Region {
    fn next_start(&mut self) -> Result<Option<State>> {
        Ok(self.start.take())
    }

    fn next_goal(&mut self) -> Result<Option<State>> {
        Ok(None)
    }

    fn more_goals(&mut self) -> Result<MoreGoals> {
        Ok(if self.goals.len() > 0 {
            MoreGoals::Region
        } else {
            MoreGoals::None
        })
    }

    fn sample_goal(&mut self) -> Result<Option<State>> {
        Ok(self.goals.next())
    }

    fn should_stop(&mut self) -> Result<bool> {
        self.polls = self.polls.saturating_sub(1);
        Ok(self.polls == 0)
    }

    fn publish(&mut self, _: &Solution<State>) -> Result<bool> {
        Ok(true)
    }

    fn objective(&self) -> Objective {
        Objective::Additive
    }

    fn initial_cost(&mut self, _: &State) -> Result<f64> {
        if std::mem::take(&mut self.stumbles) {
            return Err(gls::Error::Invalid("stumbled".to_owned()));
        }
        Ok(0.0)
    }
}

#[test]
fn a_region_gives_goals_in_proportion_to_one_querys_growth() {
    let mut planner = Planner::new(cube(2, 0, wall));
    planner
        .solve(&mut Counted::across(2, 1_200_000, Some(0.0)))
        .unwrap();
    let vertices = planner.progress().vertices();
    assert!(vertices > 1_000, "{vertices}");
    planner.clear_validity();
    assert_eq!(
        planner.solve(&mut Region::new(0.3, 1000)).unwrap(),
        Status::Solved
    );
    assert!(planner.goals().count() < 30);
}

#[test]
fn a_region_that_runs_dry_an_early_stop_and_an_error_lose_nothing() {
    let mut planner = Planner::new(cube(2, 0, wall));
    planner.set_roadmap(halton(400)).unwrap();
    let mut query = Region {
        stumbles: true,
        polls: 0,
        ..Region::new(0.1, 5)
    };
    assert!(planner.solve(&mut query).is_err());
    assert_eq!(planner.solve(&mut query).unwrap(), Status::Stopped);
    query.polls = 1_000_000;
    assert_eq!(planner.solve(&mut query).unwrap(), Status::Solved);
    assert_eq!(planner.goals().count(), 5);
}

#[test]
fn growth_can_be_switched_off_in_the_middle_of_a_query() {
    let mut planner = Planner::new(cube(2, 0, |x| (x[0] - 0.5).abs() > 0.1));
    planner.set_roadmap(halton(50)).unwrap();
    let statuses = ["1", "0"].map(|grow| {
        planner.set("grow", grow).unwrap();
        planner.solve(&mut Counted::across(2, 5_000, None)).unwrap()
    });
    assert_eq!(statuses, [Status::Stopped, Status::NoPath]);
}
