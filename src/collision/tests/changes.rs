//! Verdicts across changes of the scene.

use std::sync::Arc;

use super::random::Random;
use super::*;
use crate::collision::{Proof, RobotSpace};
use crate::planner::{Connection, Planner, Request, Sampling, Status, generate};
use crate::space::Finding;

#[test]
fn a_verdict_that_is_said_to_hold_does() {
    // For blocked and free motions: those that are not said to hold, and those that are.
    let mut counts = [[0; 2]; 2];
    for seed in 0..12 {
        let (mut checker, mut random) = (Random::world(seed), Random::new(seed));
        let (group, mut scene) = (checker.group().clone(), checker.scene().clone());
        let mut motion = || {
            let [from, far] = [(); 2].map(|()| random.state(&checker));
            let to = group.joint_space().interpolate(&from, &far, 0.1);
            let (free, revision) = (checker.prove(&from, &to) == Proof::Free, checker.revision());
            (from, to, Finding { free, revision })
        };
        let motions: Vec<_> = (0..40).map(|_| motion()).collect();
        for change in 0..4 {
            let name = format!("object{change}");
            match (seed + change) % 3 {
                0 => scene.move_to(&name, random.pose(0.7)),
                1 => scene.remove(&name).map(drop),
                _ => scene.add(
                    &format!("new{change}"),
                    vec![cube(0.3).into()],
                    random.pose(0.7),
                ),
            }
            .unwrap();
            checker.update(&group, &scene).unwrap();
            for (from, to, finding) in &motions {
                let holds = checker.still_holds(from, to, *finding);
                assert!(!holds || (checker.prove(from, to) == Proof::Free) == finding.free);
                counts[usize::from(finding.free)][usize::from(holds)] += 1;
            }
        }
    }
    assert!(
        counts.as_flattened().iter().all(|&it| it > 20),
        "{counts:?}"
    );
}

#[test]
fn nothing_holds_once_more_than_the_obstacles_has_changed() {
    let changes: [fn(&mut Checker, &mut Scene); 4] = [
        |checker, _| checker.set_margin(0.01).unwrap(),
        |_, scene| scene.set_padding("arm", 0.01).unwrap(),
        |_, scene| scene.allowed.set("arm", "thing", true),
        |_, scene| scene.attach("thing", "arm", Pose::identity(), &[]).unwrap(),
    ];
    for change in changes {
        let (group, mut scene) = (lift(ball(0.1)), scene(at(cube(1.0), [5.0, 0.0, 0.0])));
        let mut checker = Checker::new(&group, &scene).unwrap();
        let (free, revision) = (true, checker.revision());
        assert!(checker.still_holds(&[0.0], &[1.0], Finding { free, revision }));
        change(&mut checker, &mut scene);
        checker.update(&group, &scene).unwrap();
        assert!(!checker.still_holds(&[0.0], &[1.0], Finding { free, revision }));
    }
}

#[test]
fn a_planner_notices_a_change_and_checks_only_what_it_may_have_touched() {
    let bounds = [(-1.0, 1.0); 2];
    let group = one_joint(Motion::Planar { bounds }, ball(0.05).into());
    for is_given in [true, false] {
        let mut scene = scene(cube(0.8).into());
        let mut planner = Planner::new(RobotSpace::new(Checker::new(&group, &scene).unwrap()));
        if is_given {
            let (space, near) = (planner.space_mut(), Connection::OptimalNearest);
            let roadmap = generate(space, 500, Sampling::Halton, near).unwrap();
            planner.set_roadmap(Arc::new(roadmap)).unwrap();
        }
        let mut solve = |scene: &Scene| {
            (planner.space_mut().checker_mut().update(&group, scene)).unwrap();
            let (ends, before) = (
                [-0.8, 0.8].map(|x| vec![vec![x, 0.0, 0.0]]),
                planner.space().checks(),
            );
            let status = planner.solve(&mut Request::new(ends[0].clone(), ends[1].clone()));
            assert_eq!(status, Ok(Status::Solved));
            let (path, space) = (planner.path().unwrap().to_vec(), planner.space());
            let is_free = |leg: &[Vec<f64>]| space.checker().prove(&leg[0], &leg[1]) == Proof::Free;
            assert!(path.windows(2).all(is_free));
            (path, space.checks() - before)
        };
        let (first, checks) = solve(&scene);

        (scene.add("aside", vec![ball(0.05).into()], [0.0, 0.0, 3.0].into())).unwrap();
        let middle = &first[first.len() / 2];
        let mut blocked = scene.clone();
        (blocked.move_to("aside", [middle[0], middle[1], 0.0].into())).unwrap();
        let (second, few) = solve(&scene);
        assert!(second == first || !is_given);
        assert!(few < checks / 4, "{checks} checks, then {few}");

        assert!(!solve(&blocked).0.contains(middle));
        assert!(solve(&scene).0 == first || !is_given);
    }
}
