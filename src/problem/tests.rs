//! The checker against slower, plainer ways to the same answers.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use nalgebra::{Matrix4, Point3};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::*;
use crate::collision::{Checker, World};
use crate::robot::{Kinematics, Limits, Pose, RobotState};

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("examples/arm")
        .join(name)
}

/// The example at its shelf, with every `old` in its files made `new`.
fn heron(changes: &[(&str, &str)]) -> (Arm, Case) {
    let folder = tempfile::tempdir().unwrap();
    let meshes = format!("file://{}", example("").display());
    let [urdf, srdf, scene, request] = [
        "heron.urdf",
        "heron.srdf",
        "shelf/scene1.yaml",
        "shelf/request1.yaml",
    ]
    .map(|name| {
        let text = fs::read_to_string(example(name))
            .unwrap()
            .replace("package://heron/", &meshes);
        let file = folder.path().join(name.replace('/', "_"));
        fs::write(
            &file,
            changes
                .iter()
                .fold(text, |text, (old, new)| text.replace(old, new)),
        )
        .unwrap();
        file
    });
    let robot = Arm::load(&urdf, &srdf).unwrap();
    let case = robot.case(&scene, &request).unwrap();
    (robot, case)
}

/// Where a link's first solid is.
fn centre(case: &Case, link: &str, state: &[f64]) -> Point3<f64> {
    let body = case
        .world
        .bodies
        .iter()
        .find(|body| body.name == link)
        .unwrap();
    case.world.kinematics.frames(state)[body.frame] * body.solids[0].bound.centre
}

/// States anywhere, and states near the goal, where things almost touch.
fn states(case: &Case, count: usize) -> Vec<Vec<f64>> {
    let mut random = SmallRng::seed_from_u64(7);
    let mut value = |axis: &Limits, goal: f64, spread: f64| {
        let anywhere = match *axis {
            Some((min, max)) => random.random_range(min..=max),
            None => random.random_range(-3.0..3.0),
        };
        goal + spread * (anywhere - goal)
    };
    let spreads = [1.0, 0.2, 0.05].into_iter().cycle().take(count);
    spreads
        .map(|spread| {
            case.axes
                .iter()
                .zip(&case.goal)
                .map(|(axis, &goal)| value(axis, goal, spread))
                .collect()
        })
        .collect()
}

/// Puts every pair of solids to FCL, with no bounding volume.
fn is_free_in_fcl(robot: &Arm, world: &World, state: &[f64]) -> bool {
    let frames = world.kinematics.frames(state);
    let mut parts = Vec::new();
    for body in &world.bodies {
        parts.extend(
            body.solids
                .iter()
                .map(|solid| (&body.name, solid, frames[body.frame] * solid.pose)),
        );
    }
    let own = parts.len();
    parts.extend(
        world
            .obstacles
            .iter()
            .map(|it| (&it.name, &it.solid, it.solid.pose)),
    );
    !parts[..own]
        .iter()
        .enumerate()
        .any(|(index, (name, solid, pose))| {
            parts[index..]
                .iter()
                .any(|(other_name, other, other_pose)| {
                    name != other_name
                        && !robot.srdf.allowed.contains(name, other_name)
                        && solid.collides_exactly(pose, other, other_pose)
                })
        })
}

fn assert_agrees_with_fcl(robot: &Arm, case: &Case, count: usize) {
    let mut verdicts = [0, 0];
    for state in states(case, count) {
        let is_free = is_free_in_fcl(robot, &case.world, &state);
        assert_eq!(
            case.world.is_valid(&state),
            is_free,
            "{} at {state:?}",
            case.name
        );
        verdicts[usize::from(is_free)] += 1;
    }
    assert!(
        verdicts.iter().all(|&it| it > count / 50),
        "one-sided: {verdicts:?}"
    );
}

#[test]
fn the_fingers_are_where_trigonometry_puts_them() {
    let (_, case) = heron(&[
        ("group_name: arm", "group_name: arm_and_hand"),
        (
            "roll, position: 0}",
            "roll, position: 0}\n      - {joint_name: grip, position: 0}",
        ),
    ]);
    let state @ [swing, shoulder, elbow, reach, nod, _, grip] =
        [2.0, 0.4, 0.7, 0.1, -0.3, 0.0, 0.03];
    let limbs = [
        (0.38, shoulder),
        (0.33 + reach, shoulder + elbow),
        (0.145, shoulder + elbow + nod),
    ];
    let out: f64 = limbs
        .iter()
        .map(|(length, angle)| length * f64::sin(*angle))
        .sum();
    let up: f64 = limbs
        .iter()
        .map(|(length, angle)| length * f64::cos(*angle))
        .sum();
    for (finger, side) in [
        ("left_finger", 0.006 + grip),
        ("right_finger", -0.006 - grip),
    ] {
        let (sin, cos) = f64::sin_cos(swing);
        let expected = Point3::new(out * cos - side * sin, out * sin + side * cos, 0.32 + up);
        assert!(
            (centre(&case, finger, &state) - expected).norm() < 1e-7,
            "{finger}"
        );
    }
}

#[test]
fn moving_a_joint_equals_holding_it_there_whatever_its_axis() {
    let base = "start_state:\n  multi_dof_joint_state:
    {joint_names: [stand], transforms: [{translation: [1, 2, 3], rotation: [1, 2, 3, 4]}]}";
    let crooked = [
        ("<axis xyz=\"0 1 0\"", "<axis xyz=\"1 -2 3\""),
        ("<axis xyz=\"0 0 1\"", "<axis xyz=\"0 0 -1\""),
        (
            "<origin xyz=\"0 0 0.28\"",
            "<origin xyz=\"0.1 0 0.28\" rpy=\"0.3 -0.5 0.9\"",
        ),
        ("start_state:", base),
    ];
    let (robot, case) = heron(&crooked);
    let mut given = vec![None; robot.urdf.joints.len()];
    for (name, &value) in case.joints.iter().zip(&case.goal) {
        given[robot.urdf.joint(name).unwrap()] = Some(value);
    }
    let base = case.world.kinematics.mount(0).pose;
    assert_eq!(base * Point3::origin(), Point3::new(1.0, 2.0, 3.0));
    let held = Kinematics::new(&robot.urdf, &[], &RobotState { given, base });
    let palm = robot.urdf.link("palm").unwrap();
    let mount = case.world.kinematics.mount(palm);
    let moved: Pose = case.world.kinematics.frames(&case.goal)[mount.frame] * mount.pose;
    assert!(
        (moved.inv_mul(&held.mount(palm).pose).to_matrix() - Matrix4::identity()).norm() < 1e-12
    );
}

#[test]
fn every_kind_of_shape_gets_the_verdict_of_fcl() {
    let (robot, case) = heron(&[]);
    assert_agrees_with_fcl(&robot, &case, 1500);
}

#[test]
fn a_contact_names_both_bodies_unless_it_is_allowed() {
    let fault = |changes: &[_]| {
        heron(changes)
            .1
            .validate()
            .map_err(|error| error.to_string())
    };
    assert_eq!(fault(&[]), Ok(()));
    let in_hand = ("id: ball", "id: ball\n      header: {frame_id: base}");
    assert_eq!(fault(&[in_hand]), Ok(()));
    let sunk = ("0, -0.011]", "0, 0]");
    assert!(
        fault(&[sunk])
            .unwrap_err()
            .ends_with("the start is in collision: `base` touches `floor`")
    );
    let allowed =
        "allowed_collision_matrix: {entry_names: [floor, base], entry_values: [[0, 1], [1, 0]]}";
    assert_eq!(fault(&[sunk, ("name: shelf", allowed)]), Ok(()));
    let closed = fault(&[("0, 0.04]", "0, -0.004]")]).unwrap_err();
    assert!(
        closed.contains("`right_finger` touches `left_finger`"),
        "{closed}"
    );
    let turned = fault(&[("swing, position: 0.25", "swing, position: 0.33")]).unwrap_err();
    assert!(
        turned.contains("the goal is in collision") && turned.contains("`bottle`"),
        "{turned}"
    );
}

#[test]
fn the_panda_problems_get_the_verdicts_of_fcl() {
    let Some(panda) = env::var_os("GLS_DATA").map(|data| Path::new(&data).join("panda")) else {
        // The test harness would hide what `eprintln!` prints.
        return writeln!(io::stderr(), "skipping a test: GLS_DATA is not set").unwrap();
    };
    let folder = tempfile::tempdir().unwrap();
    let mut tar = Command::new("tar");
    tar.arg("-xf")
        .arg(panda.join("problems.tar.xz"))
        .arg("-C")
        .arg(folder.path());
    assert!(tar.status().unwrap().success());
    let srdf = panda.join("panda.srdf");
    for model in ["panda_spherized.urdf", "panda.urdf"] {
        let cases = load_folder(&panda.join(model), &srdf, folder.path()).unwrap();
        assert_eq!(cases.len(), 350);
        let robot = Arm::load(&panda.join(model), &srdf).unwrap();
        for case in cases.iter().step_by(50) {
            assert_agrees_with_fcl(&robot, case, 200);
        }
    }
}

#[test]
fn the_joint_space_measures_and_checks_motions_as_ompl_does() {
    use crate::space::Space;

    let (_, case) = heron(&[]);
    assert!(
        case.axes.contains(&None),
        "the example has a continuous joint"
    );
    let (problem, states) = (case.problem().unwrap(), states(&case, 300));
    let mut space =
        crate::collision::JointSpace::new(&case.axes, arm::RESOLUTION, case.world.clone(), 0)
            .unwrap();
    let mut verdicts = [0, 0];
    for [from, to] in states.as_chunks().0 {
        let distance = space.distance(from, to).unwrap();
        assert!((distance - problem.distance(from, to)).abs() < 1e-12);
        assert_eq!(space.segments(from, to), Ok(problem.segments(from, to)));
        let between = space.interpolate(from, to, 0.7).unwrap();
        assert!(problem.distance(&between, &problem.interpolate(from, to, 0.7)) < 1e-12);
        let is_free = space.is_valid(to).unwrap() && space.check_motion(from, to).unwrap();
        assert_eq!(is_free, problem.check_motion(from, to));
        verdicts[usize::from(is_free)] += 1;
    }
    assert!(verdicts.iter().all(|&it| it > 5), "one-sided: {verdicts:?}");
}
