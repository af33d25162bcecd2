//! How the automatic search balances checks against rewires.

use gls::planner::Planner;
use gls::search::{Heuristic, Statistics, Strategy};

use super::{Case, World};
use crate::planner::{Counted, cube, halton, wall};

fn work(case: &Case, strategy: Strategy) -> Statistics {
    let mut search = case.search(strategy, &Heuristic::GraphDistance);
    let mut world = World::new(case, false);
    search.run(&mut world).unwrap();
    case.check(&search, &world);
    search.statistics()
}

#[test]
fn a_walled_in_start_or_goal_is_proven_in_few_checks_whatever_they_cost() {
    const SIDE: u32 = 80;
    let at_start = |[x, y]: [u32; 2]| x < 2 && y < 2;
    let at_goal = |[x, y]: [u32; 2]| x >= SIDE - 2 && y >= SIDE - 2;
    for is_inside in [&at_start as &dyn Fn(_) -> bool, &at_goal] {
        let case = Case::lattice(SIDE, |from, to| is_inside(from) == is_inside(to));
        for cost in [0.1, 30.0, 1e4] {
            let checks = work(&case, Strategy::auto().with_check_cost(cost).unwrap()).evaluations;
            assert!(
                checks < 150,
                "{checks} checks of 19,000 edges at a cost of {cost}"
            );
        }
    }
}

#[test]
fn with_no_path_the_automatic_search_rewires_no_more_than_its_checks_cost() {
    let case = Case::lattice(60, |from, to| (from[0] < 30) == (to[0] < 30));
    let lazy = work(&case, Strategy::lazy_sp());
    for cost in [1_u32, 30, 100] {
        let auto = work(
            &case,
            Strategy::auto().with_check_cost(f64::from(cost)).unwrap(),
        );
        let checking = u64::from(cost) * auto.evaluations;
        assert!(
            auto.rewires <= checking + 3600 && auto.rewires < lazy.rewires / 2,
            "{auto:?} at {cost}; {lazy:?}"
        );
    }
}

#[test]
fn a_fixed_check_cost_repeats_the_counts_of_a_query() {
    let case = Case::lattice(30, |from, to| from[1] < 5 || (from[0] < 15) == (to[0] < 15));
    let mut search = case.search(
        Strategy::auto().with_check_cost(30.0).unwrap(),
        &Heuristic::Zero,
    );
    let [first, second] = [(); 2].map(|()| {
        search.forget_verdicts();
        search
            .set_query(&case.starts, &case.goals, &Heuristic::Zero)
            .unwrap();
        let mut world = World::new(&case, false);
        search.run(&mut world).unwrap();
        world.asked
    });
    assert_eq!(first, second);
}

#[test]
fn dearer_checks_make_the_automatic_search_check_less_and_rewire_more() {
    let case = Case::lattice(40, |from, to| from[1] < 5 || (from[0] < 20) == (to[0] < 20));
    let [cheap, dear] =
        [1.0, 1e4].map(|cost| work(&case, Strategy::auto().with_check_cost(cost).unwrap()));
    assert!(
        dear.evaluations < cheap.evaluations && dear.rewires > cheap.rewires,
        "{cheap:?} {dear:?}"
    );
    assert!(Strategy::auto().with_check_cost(0.0).is_err());
}

/// The path and the counts of a planner with these parameters, on a given roadmap or on its own.
fn planned(is_given: bool, parameters: &[(&str, &str)]) -> (Vec<Vec<f64>>, [u64; 2]) {
    let mut planner = Planner::new(cube(2, 1, wall));
    if is_given {
        planner.set_roadmap(halton(400)).unwrap();
    }
    for (name, value) in parameters {
        planner.set(name, value).unwrap();
    }
    planner
        .solve(&mut Counted::across(2, 1_000_000, None))
        .unwrap();
    let work = planner.progress().statistics();
    (
        planner.path().unwrap().to_vec(),
        [work.evaluations, work.rewires],
    )
}

#[test]
fn the_planner_is_automatic_on_a_given_roadmap_unless_it_is_told_otherwise() {
    let papers = [("event", "subpath_existence"), ("selector", "fail_fast")];
    assert_eq!(planned(false, &papers[1..]), planned(false, &papers));
    let delta = ("delta", "0.2");
    assert_eq!(
        planned(true, &[delta]),
        planned(true, &[papers[0], papers[1], delta])
    );

    let [cheap, dear] = ["0.5", "1e4"].map(|cost| planned(true, &[("check_cost", cost)]));
    assert_eq!(
        dear,
        planned(true, &[("check_cost", "1e4"), delta, ("event", "auto")])
    );
    assert!(dear.1[0] < cheap.1[0]);
    assert!(dear.0 == cheap.0 && dear.0 == planned(true, &[]).0);
    assert!(
        Planner::new(cube(2, 1, wall))
            .set("check_cost", "0")
            .is_err()
    );
}
