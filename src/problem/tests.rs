//! The checker against slower, plainer ways to the same answers.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use nalgebra::Point3;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::*;
use crate::collision::tests::random::Random;
use crate::collision::{Checker, ContactKind};
use crate::ompl::fcl::Judge;
use crate::robot::Coordinate;

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("examples/arm")
        .join(name)
}

/// The example at its shelf, with every `old` in its files made `new`.
fn heron(changes: &[(&str, &str)]) -> Case {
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
    Arm::load(&urdf, &srdf)
        .unwrap()
        .case(&scene, &request)
        .unwrap()
}

/// Where a link's first solid is.
fn centre(case: &Case, link: &str, state: &[f64]) -> Point3<f64> {
    let group = case.world.group();
    let link = group.robot().link(link).unwrap();
    group.link_pose(state, link) * group.robot().links()[link].shapes[0].pose * Point3::origin()
}

/// States anywhere, and states near the goal, where things almost touch.
fn states(case: &Case, count: usize) -> Vec<Vec<f64>> {
    let (space, mut random) = (case.world.group().joint_space(), SmallRng::seed_from_u64(7));
    let spreads = [1.0, 0.2, 0.05].into_iter().cycle().take(count);
    let state = |spread| space.interpolate(&case.goal, &space.sample(&mut random), spread);
    spreads.map(state).collect()
}

/// Returns how many of the states collide, and how many are free.
fn assert_agrees_with_fcl(checker: &Checker, states: &[Vec<f64>]) -> [usize; 2] {
    let (judge, mut verdicts) = (
        Judge::new(checker.group(), checker.scene()).unwrap(),
        [0, 0],
    );
    for state in states {
        let (is_free, contacts) = (judge.is_free(state), checker.contacts(state));
        assert_eq!(checker.is_free(state), contacts.is_empty());
        let unseen = contacts.iter().all(|it| it.kind == ContactKind::Enclosed);
        assert_eq!(unseen, is_free, "{contacts:?} at {state:?}");
        verdicts[usize::from(is_free)] += 1;
    }
    verdicts
}

fn assert_case_agrees_with_fcl(case: &Case, count: usize) {
    let verdicts = assert_agrees_with_fcl(&case.world, &states(case, count));
    assert!(
        verdicts.iter().all(|&it| it > count / 50),
        "one-sided: {verdicts:?}"
    );
}

#[test]
fn the_fingers_are_where_trigonometry_puts_them() {
    let case = heron(&[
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
fn the_example_gets_the_verdicts_of_fcl() {
    assert_case_agrees_with_fcl(&heron(&[]), 1500);
}

#[test]
fn every_kind_of_shape_gets_the_verdict_and_the_clearance_of_fcl_near_contact() {
    let mut free = 0;
    for seed in 0..20 {
        let (checker, mut random) = (Random::world(seed), Random::new(seed));
        let pairs = (0..40).map(|index| random.across_contact(&checker, index % 8));
        let states: Vec<_> = pairs.flatten().collect();
        free += assert_agrees_with_fcl(&checker, &states)[1];
        let judge = Judge::new(checker.group(), checker.scene()).unwrap();
        for state in states.iter().filter(|it| checker.is_free(it)).take(2) {
            // FCL's distance is that of two points, and so may only be too great.
            let excess = judge.clearance(state) - checker.clearance(state);
            assert!((-1e-6..1e-3).contains(&excess), "{seed}: {excess}");
        }
    }
    assert!((400..1200).contains(&free), "one-sided: {free}");
}

#[test]
fn a_contact_names_both_bodies_unless_it_is_allowed() {
    let fault = |changes: &[_]| heron(changes).validate().map_err(|error| error.to_string());
    assert_eq!(fault(&[]), Ok(()));
    let in_hand = ("id: ball", "id: ball\n      header: {frame_id: base}");
    assert_eq!(fault(&[in_hand]), Ok(()));
    assert_eq!(
        fault(&[("0, -0.011]", "0, 0]")]),
        Ok(()),
        "the base does not move"
    );
    let flooded = ("0, -0.011]", "0, 0.15]");
    let error = fault(&[flooded]).unwrap_err();
    assert!(
        error.ends_with("the start is in collision: `turret` touches `floor`"),
        "{error}"
    );
    let allowed =
        "allowed_collision_matrix: {default_entry_names: [floor], default_entry_values: [true]}";
    assert_eq!(fault(&[flooded, ("name: shelf", allowed)]), Ok(()));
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
        for case in cases.iter().step_by(50) {
            assert_case_agrees_with_fcl(case, 200);
        }
    }
}

#[test]
fn the_joint_space_measures_and_checks_motions_as_ompl_does() {
    use crate::space::Space;

    let case = heron(&[]);
    assert!(
        (case.world.group().joint_space().coordinates()).contains(&Coordinate::Angle),
        "the example has a continuous joint"
    );
    let (problem, states) = (case.problem().unwrap(), states(&case, 300));
    let mut space = case.space().sampled();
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
