use std::f64::consts::{FRAC_PI_2, PI};

use nalgebra::{Rotation3, Vector3};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::*;
use crate::collision::{Checker, Proof, RobotSpace, Scene};
use crate::planner::Planner;
use crate::robot::{
    Constraints, Group, Joint, JointConstraint, Link, Motion, OrientationConstraint,
    Parameterization, Pose, PositionConstraint, RateLimit, Robot, Shape, Trajectory,
};

const HAND: usize = 7;

/// An arm on a lift, whose last joint has no limits and whose hand is a ball.
fn arm() -> Group {
    let turn = Motion::Revolute {
        lower: -2.8,
        upper: 2.8,
    };
    let lift = Motion::Prismatic {
        lower: 0.0,
        upper: 0.3,
    };
    let motions = [lift, turn, turn, turn, turn, turn, Motion::Continuous];
    let joints = motions.into_iter().enumerate().map(|(at, motion)| Joint {
        origin: Pose::translation(0.02, 0.0, [0.1, 0.1, 0.1, 0.4, 0.2, 0.2, 0.1][at]),
        axis: Vector3::ith_axis([2, 2, 1, 1, 2, 1, 2][at]),
        ..Joint::new(&format!("j{at}"), at, motion)
    });
    let mut links: Vec<_> = (0..HAND)
        .map(|at| Link::new(&format!("l{at}"), []))
        .collect();
    links.push(Link::new("hand", [Shape::Sphere { radius: 0.05 }.into()]));
    Group::whole(&Robot::new(links, joints.collect()).unwrap())
}

fn oriented(
    orientation: Rotation3<f64>,
    tolerances: [f64; 3],
    kind: Parameterization,
) -> Constraints {
    Constraints {
        orientations: vec![OrientationConstraint {
            link: HAND,
            orientation,
            tolerances,
            parameterization: kind,
        }],
        ..Constraints::default()
    }
}

fn along<'a>(group: &'a Group, leg: &'a [Vec<f64>]) -> impl Iterator<Item = Vec<f64>> + 'a {
    (0..=200).map(|step| {
        group
            .joint_space()
            .interpolate(&leg[0], &leg[1], f64::from(step) / 200.0)
    })
}

fn plan(checker: &Checker, request: &MotionRequest) -> (Vec<Vec<f64>>, ConstrainedSpace) {
    let space = ConstrainedSpace::new(RobotSpace::new(checker.clone()), request.path.clone());
    let mut planner = Planner::new(space.unwrap());
    let mut query = MotionQuery::new(
        request.start.clone(),
        Goals::new(checker, request, 1).unwrap(),
    );
    query.solve(&mut planner).unwrap();
    (planner.path().unwrap().to_vec(), planner.space().clone())
}

#[test]
fn inverse_kinematics_reaches_poses_within_the_limits() {
    let (group, mut random) = (arm(), SmallRng::seed_from_u64(1));
    let space = group.joint_space();
    for _ in 0..100 {
        let pose = group.link_pose(&space.sample(&mut random), HAND);
        let goal = Constraints::pose(HAND, &pose);
        let mut tries = (0..100).map(|_| space.sample(&mut random));
        let solved = |mut state: Vec<f64>| goal.project(&group, &mut state, 0.0).then_some(state);
        let state = tries.find_map(solved).unwrap();
        let reached = group.link_pose(&state, HAND);
        assert!(space.contains(&state));
        assert!((reached.translation.vector - pose.translation.vector).norm() <= 1e-4);
        assert!((reached.rotation.matrix() - pose.rotation.matrix()).norm() < 3e-3);
    }
}

#[test]
fn tolerances_are_about_the_wanted_axes_in_the_order_x_y_z() {
    let (group, state) = (arm(), [0.1, 0.4, 0.9, 0.3, -1.0, 0.5, 2.0]);
    let about = |axis, angle| Rotation3::from_axis_angle(&Vector3::ith_axis(axis), angle);
    let euler = about(0, 0.3) * about(1, -0.5) * about(2, 2.5);
    for (kind, turn) in [
        (Parameterization::EulerAngles, euler),
        (
            Parameterization::RotationVector,
            Rotation3::new(Vector3::new(0.3, -0.5, 2.5)),
        ),
    ] {
        let wanted = group.link_pose(&state, HAND).rotation * turn.inverse();
        let is_met = |tolerances| oriented(wanted, tolerances, kind).are_met(&group, &state);
        assert!(is_met([0.301, 0.501, 2.501]));
        assert!(!is_met([0.299, PI, PI]) && !is_met([PI, 0.499, PI]) && !is_met([PI, PI, 2.499]));
    }
}

#[test]
fn a_motion_is_proven_only_if_it_holds_throughout_and_nearly_always_then() {
    let (group, mut random) = (arm(), SmallRng::seed_from_u64(2));
    let mut verdicts = [[0; 2]; 2];
    for round in 0..1200 {
        let from = group.joint_space().sample(&mut random);
        let (pose, size) = (group.link_pose(&from, HAND), random.random_range(0.05..0.6));
        let tolerances = [0; 3].map(|_| [size, size, 2.9, PI][random.random_range(0..4)]);
        let region = [
            Shape::Sphere { radius: size },
            Shape::Box {
                size: Vector3::new(2.0, size / 4.0, 1.0),
            },
            Shape::Cylinder {
                radius: size / 4.0,
                length: 1.0,
            },
        ];
        let constraints = match round % 4 {
            0 => oriented(pose.rotation, tolerances, Parameterization::EulerAngles),
            1 => oriented(pose.rotation, tolerances, Parameterization::RotationVector),
            2 => Constraints {
                joints: vec![JointConstraint {
                    real: 6,
                    position: from[6],
                    below: 0.1,
                    above: 10.0 * size,
                }],
                ..Constraints::default()
            },
            _ => Constraints {
                positions: vec![PositionConstraint {
                    link: HAND,
                    offset: Vector3::new(0.01, 0.0, 0.0),
                    regions: vec![region[round % 3].clone().at(pose)],
                }],
                ..Constraints::default()
            },
        };
        let far = group.joint_space().sample(&mut random);
        let mut to = group
            .joint_space()
            .interpolate(&from, &far, random.random());
        if constraints.project(&group, &mut to, 0.9) {
            let is_proven = constraints.hold_between(&group, &from, &to);
            let holds = along(&group, &[from, to]).all(|state| constraints.are_met(&group, &state));
            verdicts[usize::from(holds)][usize::from(is_proven)] += 1;
        }
    }
    let [[refuted, wrong], [undecided, proven]] = verdicts;
    assert!(
        wrong == 0 && undecided < 20 && refuted > 100 && proven > 400,
        "{verdicts:?}"
    );
}

#[test]
fn a_hand_goes_upright_round_a_wall_to_a_pose_and_its_trajectory_does_too() {
    let (group, mut scene) = (arm(), Scene::default());
    let wall = Shape::Box {
        size: Vector3::new(0.8, 0.02, 1.6),
    };
    scene
        .add("wall", vec![wall.into()], Pose::translation(0.8, 0.0, 0.0))
        .unwrap();
    let checker = Checker::new(&group, &scene).unwrap();
    let [start, goal] =
        [-1.0, 1.0].map(|side| vec![0.1, side, 0.9, FRAC_PI_2 - 0.9, 0.0, -FRAC_PI_2, side]);
    let pose = group.link_pose(&goal, HAND);
    let request = MotionRequest {
        start,
        goals: vec![Goal::Region(Constraints::pose(HAND, &pose))],
        path: oriented(
            Rotation3::identity(),
            [0.05, 0.05, PI],
            Parameterization::EulerAngles,
        ),
    };
    let (path, mut space) = plan(&checker, &request);
    let end = group.link_pose(&path[path.len() - 1], HAND);
    assert!((end.translation.vector - pose.translation.vector).norm() <= 1e-4);

    let trajectory = space.trajectory(&path, &[RateLimit::DEFAULT; 7]).unwrap();
    let points: Vec<_> = trajectory
        .points
        .iter()
        .map(|it| it.state(&group))
        .collect();
    let states = path.windows(2).flat_map(|leg| along(&group, leg));
    for state in states.chain(points.iter().cloned()) {
        let up = group.link_pose(&state, HAND).rotation * Vector3::z();
        assert!(up.z > 0.0 && up.x.abs().max(up.y.abs()) <= 0.05, "{up}");
    }
    assert!(
        points
            .windows(2)
            .all(|leg| checker.prove(&leg[0], &leg[1]) == Proof::Free)
    );
}

#[test]
fn a_goal_that_collides_gives_way_to_its_tolerance_or_to_another() {
    let (group, mut scene) = (arm(), Scene::default());
    let (start, blocked, free) = (
        vec![0.0; 7],
        vec![0.1, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0],
        vec![0.2; 7],
    );
    let ball = Shape::Sphere { radius: 0.05 };
    scene
        .add("ball", vec![ball.into()], group.link_pose(&blocked, HAND))
        .unwrap();
    let checker = Checker::new(&group, &scene).unwrap();
    let mut request = MotionRequest::between(start, blocked.clone());
    let refusal = request.refusal(&checker).unwrap().to_string();
    assert_eq!(refusal, "the goal is in collision: `hand` touches `ball`");

    request.goals.push(Goal::State(free.clone()));
    assert_eq!(request.refusal(&checker), None);
    assert_eq!(plan(&checker, &request).0.last(), Some(&free));

    let joint = |(real, &position)| JointConstraint {
        real,
        position,
        below: 0.0,
        above: if real == 1 { 0.3 } else { 0.0 },
    };
    let joints = blocked.iter().enumerate().map(joint).collect();
    request.goals = vec![Goal::Region(Constraints {
        joints,
        ..Constraints::default()
    })];
    let end = plan(&checker, &request).0.pop().unwrap();
    assert!(
        end[1] > 1.1 && end[1] <= 1.3 && end[2..] == blocked[2..],
        "{end:?}"
    );
}

#[test]
fn a_trajectory_is_within_its_limits_by_finite_differences() {
    let (group, mut random) = (arm(), SmallRng::seed_from_u64(3));
    for round in 0..30 {
        let mut path = vec![group.joint_space().sample(&mut random)];
        for _ in 0..round % 9 {
            let (last, far) = (
                &path[path.len() - 1],
                group.joint_space().sample(&mut random),
            );
            let share = [0.0, 1e-6, 0.01, 0.3, 1.0][random.random_range(0..5)];
            path.push(group.joint_space().interpolate(last, &far, share));
        }
        let limits = [0; 7].map(|_| RateLimit {
            velocity: random.random_range(0.5..3.0),
            acceleration: random.random_range(1.0..20.0),
        });
        let points = Trajectory::new(&group, &path, &limits, |_, _| Ok(round % 3 > 0))
            .unwrap()
            .points;
        let (first, last) = (&points[0], &points[points.len() - 1]);
        assert!(group.joint_space().distance(&first.state(&group), &path[0]) < 1e-9);
        assert!(
            group
                .joint_space()
                .distance(&last.state(&group), &path[path.len() - 1])
                < 1e-9
        );
        for (real, limit) in limits.iter().enumerate() {
            let slope = |at: usize| {
                let (one, next) = (&points[at], &points[at + 1]);
                (next.positions[real] - one.positions[real]) / (next.time - one.time)
            };
            for at in 1..points.len() - 1 {
                let bend =
                    2.0 * (slope(at) - slope(at - 1)) / (points[at + 1].time - points[at - 1].time);
                assert!(
                    slope(at).abs() <= limit.velocity * 1.001
                        && bend.abs() <= limit.acceleration * 1.001
                );
                let mean = points[at].velocities[real].midpoint(points[at + 1].velocities[real]);
                assert!((slope(at) - mean).abs() < 1e-4);
            }
        }
    }
}

#[test]
fn a_corner_is_rounded_off_unless_that_is_refused() {
    let state = |one, other| vec![0.0, one, other, 0.0, 0.0, 0.0, 0.0];
    let path = [state(0.0, 0.0), state(2.0, 0.0), state(2.0, 2.0)];
    let duration = |is_free| {
        let trajectory =
            Trajectory::new(&arm(), &path, &[RateLimit::DEFAULT; 7], |_, _| Ok(is_free));
        trajectory.unwrap().duration()
    };
    // A leg takes 3 s from rest to rest, and the second can speed up while the first slows down.
    assert!((duration(false) - 6.0).abs() < 1e-5 && (duration(true) - 5.0).abs() < 1e-5);
}
