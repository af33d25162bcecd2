//! Kinematics and joint spaces against plainer ways to the same answers.

use std::f64::consts::PI;

use nalgebra::{Unit, Vector3};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::*;

/// A chain of crooked joints, the last of which mimics the second.
fn chain(motions: &[Motion]) -> Robot {
    let links = (0..=motions.len() + 1).map(|index| Link::new(&index.to_string(), []));
    let joint = |(index, motion): (usize, Motion)| Joint {
        origin: Pose::new(
            Vector3::new(0.1, 0.2, 0.3),
            Vector3::new(0.5, -0.4, index as f64),
        ),
        axis: Unit::new_normalize(Vector3::new(1.0, index as f64, -2.0)),
        mimic: (index == motions.len()).then_some(Mimic {
            leader: 1,
            multiplier: 2.0,
            offset: 0.1,
        }),
        ..Joint::new(&index.to_string(), index, motion)
    };
    let joints = motions
        .iter()
        .copied()
        .chain([Motion::Continuous])
        .enumerate();
    Robot::new(links.collect(), joints.map(joint).collect()).unwrap()
}

fn hinge(lower: f64, upper: f64) -> Motion {
    Motion::Revolute { lower, upper }
}

fn every_kind() -> Group {
    let range @ (lower, upper) = (-1.0, 2.0);
    Group::whole(&chain(&[
        Motion::Floating { bounds: [range; 3] },
        hinge(lower, upper),
        Motion::Fixed,
        Motion::Planar { bounds: [range; 2] },
        Motion::Prismatic { lower, upper },
        Motion::Continuous,
    ]))
}

#[test]
fn moving_a_joint_equals_holding_it_there() {
    let group = every_kind();
    assert_eq!(
        (group.width(), group.dimension(), group.names().len()),
        (13, 12, 13)
    );
    let state = group.joint_space().sample(&mut SmallRng::seed_from_u64(1));
    let posture = group.posture(&state);
    assert_eq!(group.state(&posture), state);
    let held = group.robot().link_poses(&posture).unwrap();
    for (moved, held) in group.link_poses(&state).iter().zip(held) {
        assert!((moved.to_matrix() - held.to_matrix()).norm() < 1e-12);
    }
}

#[test]
fn the_jacobian_predicts_small_displacements() {
    let group = every_kind();
    let state = group.joint_space().sample(&mut SmallRng::seed_from_u64(2));
    let (pose, jacobian) = group.jacobian(&state, 7);
    for (index, column) in jacobian.column_iter().enumerate() {
        let (mut moved, mut by) = (state.clone(), [0.0; 12]);
        by[index] = 1e-6;
        group.displace(&mut moved, &by);
        let moved = group.link_pose(&moved, 7);
        let shift = (moved.translation.vector - pose.translation.vector) / 1e-6;
        let turn = (moved.rotation / pose.rotation).into_inner() / 1e-6;
        let turn = Vector3::new(turn.m32, turn.m13, turn.m21);
        assert!((column.fixed_rows::<3>(0) - shift).norm() < 1e-4, "{index}");
        assert!((column.fixed_rows::<3>(3) - turn).norm() < 1e-4, "{index}");
    }
}

#[test]
fn a_motion_has_constant_speed() {
    let (group, mut random) = (every_kind(), SmallRng::seed_from_u64(3));
    let space = group.joint_space();
    for _ in 0..100 {
        let (from, to) = (space.sample(&mut random), space.sample(&mut random));
        let between = space.interpolate(&from, &to, 0.3);
        assert!(space.contains(&between) && space.distance(&from, &to) <= space.extent());
        assert!((space.distance(&from, &between) - 0.3 * space.distance(&from, &to)).abs() < 1e-12);
    }
}

#[test]
fn absurd_limits_neither_lengthen_the_step_nor_scatter_the_samples() {
    for limit in [1e3, 1e16, f64::INFINITY] {
        let mut group = Group::whole(&chain(&[hinge(-limit, limit), hinge(0.5, 0.5)]));
        let space = group.joint_space_mut();
        space.include(&[100.0, 0.5]);
        let Coordinate::Linear { bounds, .. } = space.coordinates()[0] else {
            panic!("a revolute joint is linear")
        };
        assert_eq!(bounds, (-PI, 100.0 + PI));
        assert!(space.contains(&[999.0, 0.5]) && !space.contains(&[0.0, 0.6]));
        assert_eq!(space.segments(&[0.0, 0.5], &[1.0, 0.5]), 32);
        assert!((space.resolution() * space.extent() - 0.01 * PI).abs() < 1e-12);
    }
}

#[test]
fn a_robot_without_meaning_is_refused_by_name() {
    let refusal = |shape: Shape, motion| {
        let links = vec![Link::new("base", []), Link::new("arm", [shape.into()])];
        let robot = Robot::new(links, vec![Joint::new("elbow", 0, motion)]);
        robot.unwrap_err().to_string()
    };
    let ball = |radius| Shape::Sphere { radius };
    assert_eq!(
        refusal(ball(-1.0), Motion::Fixed),
        "`arm`: a size is negative: -1"
    );
    assert!(refusal(ball(1.0), hinge(1.0, f64::NAN)).starts_with("`elbow`: no position"));
    let torn = Mesh {
        vertices: vec![[0.0; 3]],
        triangles: vec![[0, 0, 1]],
    };
    assert!(refusal(Shape::Mesh(torn.into()), Motion::Fixed).contains("beyond the mesh's 1"));
}
