//! Whether states are free.

use std::sync::Arc;

use fearless_simd::Level;
use nalgebra::Vector3;

use super::random::{Random, ring};
use super::*;
use crate::robot::{Mesh, Voxel};

/// The best instruction set of this processor, that of every one of its kind, and none.
fn levels() -> Vec<Level> {
    vec![Level::new(), Level::baseline(), Level::fallback()]
}

#[test]
fn every_instruction_set_gives_the_verdict_of_the_exact_test_even_at_contact() {
    let mut verdicts = [0, 0];
    for seed in 0..24 {
        let (mut checker, mut random) = (Random::world(seed), Random::new(seed));
        checker
            .set_margin(if seed % 4 == 3 { 0.01 } else { 0.0 })
            .unwrap();
        for halvings in 0..28 {
            for state in random.across_contact(&checker, halvings) {
                let is_free = checker.contacts(&state).is_empty();
                verdicts[usize::from(is_free)] += 1;
                for level in levels() {
                    checker.level = level;
                    assert_eq!(
                        checker.is_free(&state),
                        is_free,
                        "{seed} {level:?} {state:?}"
                    );
                }
            }
        }
    }
    assert!(verdicts.iter().all(|&it| it > 300), "{verdicts:?}");
}

#[test]
fn a_batch_is_free_if_each_of_its_states_is() {
    let mut verdicts = [0, 0];
    for seed in 0..9 {
        let (checker, mut random) = (Random::world(seed), Random::new(seed));
        let space = checker.group().joint_space();
        for segments in 1..40 {
            let from = random.state(&checker);
            let to = space.interpolate(&from, &random.state(&checker), 0.2);
            let state = |at| space.interpolate(&from, &to, f64::from(at) / f64::from(segments));
            let is_free = (1..=segments).all(|at| checker.is_free(&state(at)));
            assert_eq!(checker.are_samples_free(&from, &to, segments), is_free);
            verdicts[usize::from(is_free)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&it| it > 50), "{verdicts:?}");
}

#[test]
fn each_shape_ends_where_its_sizes_say() {
    let (radius, length) = (0.2, 0.6);
    let centre = [0.0, 0.0, 0.5];
    let shapes = [
        (ball(radius), 0.2),
        (cube(0.3), 0.15),
        (Shape::Cylinder { radius, length }, 0.3),
        (Shape::Capsule { radius, length }, 0.5),
        (Shape::Cone { radius, length }, 0.3),
        (
            Shape::Points {
                points: [centre].into(),
                radius,
            },
            0.7,
        ),
        (Shape::Voxels([Voxel { centre, size: 0.4 }].into()), 0.7),
        (
            Shape::Plane {
                normal: Vector3::z() * 2.0,
                offset: -1.0,
            },
            0.5,
        ),
    ];
    for (shape, top) in shapes {
        for probe in [ball(0.1), cube(0.2)] {
            let checker = Checker::new(&lift(probe), &scene(shape.clone().into())).unwrap();
            assert_eq!(named(&checker, &[top + 0.1]), "`arm` touches `thing`");
            assert_eq!(named(&checker, &[top + 0.1 + 1e-8]), "", "{shape:?}");
            assert!(
                (checker.clearance(&[top + 0.4]) - 0.3).abs() < 1e-8,
                "{shape:?}"
            );
        }
    }
}

#[test]
fn a_closed_mesh_is_solid_on_a_robot_and_a_surface_around_it() {
    let closed = ring(1.0, 0.4);
    let pea = at(ball(0.01), [1.0, 0.0, 0.0]);
    let verdict = |shape| {
        named(
            &Checker::new(&lift(shape), &scene(pea.clone())).unwrap(),
            &[0.0],
        )
    };
    let is_solid = |mesh: Mesh| verdict(Shape::Mesh(Arc::new(mesh))).contains("wholly inside");
    let changed = |change: fn(&mut Vec<[u32; 3]>)| {
        let mut mesh = closed.clone();
        change(&mut mesh.triangles);
        mesh
    };
    assert!(is_solid(closed.clone()));
    assert!(is_solid(changed(|all| all[7].reverse())));
    assert!(
        is_solid(changed(|all| all.push([all[0][0], all[0][1], 19]))),
        "with a fin"
    );
    assert!(is_solid(changed(
        |all| all.extend(all.clone().iter().map(|&[a, b, c]| [a, c, b]))
    )));
    assert!(is_solid(Mesh {
        vertices: closed.faces().flatten().collect(),
        triangles: (0..120)
            .map(|at| [3 * at, 3 * at + 1, 3 * at + 2])
            .collect(),
    }));
    assert!(!is_solid(changed(|all| all.truncate(119))));
    assert_eq!(verdict(Shape::Surface(Arc::new(closed.clone()))), "");

    let room = scene(Shape::Mesh(Arc::new(closed)).into());
    let inside = Checker::new(&one_joint(Motion::Continuous, pea.clone()), &room).unwrap();
    assert_eq!(named(&inside, &[0.3]), "");
}

#[test]
fn only_pairs_that_the_group_moves_are_tested() {
    let links = ["base", "arm", "camera"].map(|name| Link::new(name, [ball(0.1).into()]));
    let slide = Motion::Prismatic {
        lower: 0.0,
        upper: 2.0,
    };
    let joints = vec![
        Joint::new("lift", 0, slide),
        Joint::new("weld", 1, Motion::Fixed),
    ];
    let group = Group::whole(&Robot::new(links.into(), joints).unwrap());
    let mut scene = scene(at(cube(0.2), [0.0, 0.0, -0.15]));
    let mut checker = Checker::new(&group, &scene).unwrap();
    assert_eq!(named(&checker, &[1.0]), "");
    assert_eq!(
        named(&checker, &[0.1]),
        "`base` touches `arm`; `base` touches `camera`"
    );
    scene.allowed.allow_by_default("camera");
    scene.allowed.set("arm", "base", true);
    checker.update(&group, &scene).unwrap();
    assert_eq!(named(&checker, &[0.0]), "`arm` touches `thing`");
}

#[test]
fn objects_are_moved_carried_and_removed() {
    let links = ["base", "hand"].map(|name| Link::new(name, [ball(0.1).into()]));
    let slide = Motion::Prismatic {
        lower: 0.0,
        upper: 2.0,
    };
    let group =
        Group::whole(&Robot::new(links.into(), vec![Joint::new("lift", 0, slide)]).unwrap());
    let mut scene = scene(at(cube(0.2), [0.0, 0.0, 1.0]));
    let mut checker = Checker::new(&group, &scene).unwrap();
    let mut after = |scene: &Scene, height| {
        checker
            .update(&group, scene)
            .map(|()| named(&checker, &[height]))
            .map_err(|it| it.to_string())
    };
    let below = Pose::translation(0.0, 0.0, -0.4);
    scene.add("cup", vec![ball(0.1).into()], below).unwrap();
    scene.attach("cup", "hand", below, &[]).unwrap();
    assert_eq!(after(&scene, 1.4).unwrap(), "`cup` touches `thing`");
    assert_eq!(after(&scene, 0.4).unwrap(), "`base` touches `cup`");
    scene
        .attach("cup", "hand", below, &["base".into()])
        .unwrap();
    assert_eq!(after(&scene, 0.4).unwrap(), "");
    scene.attach("cup", "paw", below, &[]).unwrap();
    assert_eq!(
        after(&scene, 0.4).unwrap_err(),
        "the robot has no link `paw` to carry `cup`"
    );
    scene
        .detach("cup", Pose::translation(0.0, 0.0, 2.0))
        .unwrap();
    scene.remove("thing").unwrap();
    assert_eq!(after(&scene, 1.0).unwrap(), "");
    scene
        .move_to("cup", Pose::translation(0.0, 0.0, 1.0))
        .unwrap();
    assert_eq!(after(&scene, 1.0).unwrap(), "`hand` touches `cup`");
    assert!(scene.remove("thing").is_err());
    assert!(
        scene
            .add("odd", vec![ball(f64::NAN).into()], below)
            .is_err()
    );
}

#[test]
fn padding_scale_and_margin_hold_against_obstacles_alone() {
    let links = ["base", "hand"].map(|name| Link::new(name, [cube(0.2).into()]));
    let slide = Motion::Prismatic {
        lower: 0.0,
        upper: 2.0,
    };
    let group =
        Group::whole(&Robot::new(links.into(), vec![Joint::new("lift", 0, slide)]).unwrap());
    let mut scene = scene(at(ball(0.1), [0.0, 0.0, 1.0]));
    scene.set_scale("hand", 2.0).unwrap();
    scene.set_padding("hand", 0.05).unwrap();
    let mut checker = Checker::new(&group, &scene).unwrap();
    assert!((checker.clearance(&[0.5]) - 0.15).abs() < 1e-9);
    checker.set_margin(0.1).unwrap();
    assert_eq!(named(&checker, &[0.201]), "");
    assert_eq!(named(&checker, &[0.549]), "");
    assert_eq!(
        named(&checker, &[0.551]),
        "`hand` is within the margin of `thing`"
    );
    assert_eq!(named(&checker, &[0.651]), "`hand` touches `thing`");
}

#[test]
fn an_unfit_state_is_never_free() {
    let floating = Motion::Floating {
        bounds: [(-1.0, 1.0); 3],
    };
    let checker = Checker::new(&one_joint(floating, ball(0.1).into()), &Scene::default()).unwrap();
    let state = |x, w| [x, 0.0, 0.0, 0.0, 0.0, 0.0, w];
    assert!(checker.is_free(&state(0.0, 1.0)));
    for unfit in [state(f64::NAN, 1.0), state(1e40, 1.0), state(0.0, 0.0)] {
        assert!(!checker.is_free(&unfit));
        assert_ne!(
            checker.prove(&state(0.0, 1.0), &unfit),
            crate::collision::Proof::Free
        );
    }
    assert!(!checker.are_free_between(&state(0.0, 1.0), &state(1.0, 1.0), &[f64::NAN]));
}
