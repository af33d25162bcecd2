//! Whether whole motions are free.

use nalgebra::Point3;

use super::random::Random;
use super::*;
use crate::collision::Proof;
use crate::collision::levers::{Levers, Rate};
use crate::robot::Mimic;

#[test]
fn a_proven_motion_has_no_colliding_sample_and_a_blocked_one_names_a_colliding_state() {
    let mut verdicts = [0, 0];
    for seed in 0..18 {
        let (mut checker, mut random) = (Random::world(seed), Random::new(seed));
        checker
            .set_margin(if seed % 4 == 3 { 0.01 } else { 0.0 })
            .unwrap();
        let space = checker.group().joint_space();
        for halvings in 0..20 {
            // Motions through a state that nearly touches, or just does, where samples miss it.
            let [near, hit] = random.across_contact(&checker, halvings);
            let to = space.interpolate(&near, &random.state(&checker), 0.1);
            let beyond = space.interpolate(&to, &hit, 1.0);
            assert!(checker.is_free(&hit) || checker.prove(&to, &beyond) != Proof::Free);
            match checker.prove(&near, &to) {
                Proof::Free => {
                    assert!(
                        checker.are_samples_free(&to, &near, 300),
                        "{seed} {halvings}"
                    );
                    verdicts[0] += 1;
                }
                Proof::Blocked { fraction } => {
                    assert!(!checker.is_free(&space.interpolate(&near, &to, fraction)));
                    verdicts[1] += 1;
                }
                Proof::Undecided => panic!("undecided: {seed} {halvings}"),
            }
        }
    }
    assert!(verdicts.iter().all(|&it| it > 60), "{verdicts:?}");
}

#[test]
fn no_point_is_faster_or_accelerates_more_than_its_levers_say() {
    let mut tightest = [0.0_f64; 2];
    for seed in 0..12 {
        let (checker, mut random) = (Random::world(seed), Random::new(seed));
        let (group, count) = (checker.group(), checker.group().chain.steps.len() + 1);
        for frames in (0..count * count).map(|pair| [pair / count, pair % count]) {
            let (from, to) = (random.state(&checker), random.state(&checker));
            let rates: Vec<Rate> = checker.rates(&from, &to).unwrap();
            let point = random.vector(0.3);
            let bounds = Levers::new(&group.chain, frames, point, 0.0).bounds(&rates);
            let place = |time| {
                let poses = group.frames(&group.joint_space().interpolate(&from, &to, time));
                poses[frames[1]].inv_mul(&poses[frames[0]]) * Point3::from(point)
            };
            for time in [0.01, 0.3, 0.6, 0.99] {
                let [before, now, after] = [-1e-3, 0.0, 1e-3].map(|shift| place(time + shift));
                let speed = (after - before).norm() / 2e-3;
                let acceleration = ((after - now) - (now - before)).norm() / 1e-6;
                tightest[0] = tightest[0].max(speed / (bounds.speed + 1e-6));
                tightest[1] = tightest[1].max(acceleration / (bounds.acceleration + 1e-6));
            }
        }
    }
    assert!(
        tightest.iter().all(|it| (0.99..=1.0).contains(it)),
        "{tightest:?}"
    );
}

#[test]
fn a_swing_is_proven_along_its_arc_and_not_its_chord() {
    for tip in [ball(1e-3), cube(2e-3)] {
        // The farthest point of the tip, and a wall that the arc just misses or just meets.
        let reach = if tip == ball(1e-3) {
            1.001
        } else {
            1.001_f64.hypot(1e-3)
        };
        let swing = one_joint(Motion::Continuous, at(tip, [1.0, 0.0, 0.0]));
        for (gap, is_free) in [(1e-7, true), (-1e-7, false)] {
            let wall = scene(at(cube(4.0), [2.0 + reach + gap, 0.0, 0.0]));
            let checker = Checker::new(&swing, &wall).unwrap();
            assert!(checker.are_samples_free(&[-1.0], &[1.1], 50));
            match checker.prove(&[-1.0], &[1.1]) {
                Proof::Blocked { fraction } => {
                    assert!(!is_free && (fraction - 1.0 / 2.1).abs() < 1e-3);
                }
                proof => assert!(is_free && proof == Proof::Free),
            }
        }
    }
}

#[test]
fn a_start_that_all_but_touches_is_left_and_a_graze_is_no_proof() {
    let swing = one_joint(Motion::Continuous, at(ball(0.1), [1.0, 0.0, 0.0]));
    let checker = |place| Checker::new(&swing, &scene(at(cube(4.0), place))).unwrap();
    assert_eq!(
        checker([1.0, -2.1 - 1e-9, 0.0]).prove(&[0.0], &[1.0]),
        Proof::Free
    );
    assert!(matches!(
        checker([1.0, -2.1, 0.0]).prove(&[0.0], &[1.0]),
        Proof::Blocked { .. }
    ));
    assert_eq!(
        checker([0.0, 0.0, -2.1 - 1e-6]).prove(&[0.0], &[3.0]),
        Proof::Free
    );
    let skimming = checker([0.0, 0.0, -2.1 - 3e-10]);
    assert!(skimming.is_free(&[1.0]));
    assert_eq!(skimming.prove(&[0.0], &[3.0]), Proof::Undecided);
}

#[test]
fn a_mimic_joint_that_jumps_is_not_proven() {
    let links = ["base", "wheel", "gear"].map(|name| Link::new(name, []));
    let gear = Joint {
        mimic: Some(Mimic {
            leader: 0,
            multiplier: 0.5,
            offset: 0.0,
        }),
        ..Joint::new("gear", 0, Motion::Continuous)
    };
    let robot = Robot::new(
        links.into(),
        vec![Joint::new("wheel", 0, Motion::Continuous), gear],
    );
    let checker = Checker::new(&Group::whole(&robot.unwrap()), &Scene::default()).unwrap();
    assert_eq!(checker.prove(&[2.0], &[3.0]), Proof::Free);
    assert_eq!(checker.prove(&[3.0], &[-3.0]), Proof::Undecided);
}
