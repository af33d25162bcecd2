//! `gls plan`, `gls check` and `gls benchmark` on arms.

use std::fs;
use std::process::Command;

use crate::desk::{Desk, example, outside};

const ROBOT: &str = "--urdf heron.urdf --srdf heron.srdf";
const FIRST: &str = "plan --first --time 60 --seed 1";

/// The options that name a problem of the example.
fn problem(number: u8) -> String {
    format!("{ROBOT} --scene shelf/scene{number}.yaml --request shelf/request{number}.yaml")
}

/// A desk with the example's files, in which every `old` is made `new`.
fn heron(old: &str, new: &str) -> Desk {
    let desk = Desk::new();
    let names = "heron.urdf heron.srdf meshes/palm.obj \
        shelf/scene1.yaml shelf/request1.yaml shelf/scene2.yaml shelf/request2.yaml";
    for name in names.split(' ') {
        let text = fs::read_to_string(example("arm").join(name)).unwrap();
        desk.write(name, text.replace(old, new));
    }
    desk
}

#[test]
fn the_examples_are_solved_with_paths_that_pass_the_check() {
    let desk = heron("", "");
    for (number, start, goal) in [
        (1, "-0.25 0.89 1.2 0.05 -0.52 0", "0.25 0.6 0.9 0.07 0.07 0"),
        (2, "2.5 0.8 1.2 0.05 0.6 0", "-2.5 0.8 1.2 0.05 0.6 0"),
    ] {
        let problem = problem(number);
        let check = format!("check {problem} --path a.path");
        desk.gls(&format!("{FIRST} {problem} --path a.path"))
            .exits(0);
        let path = desk.read("a.path");
        assert_eq!(
            (path.lines().next(), path.lines().last()),
            (Some(start), Some(goal))
        );
        desk.gls(&check).exits(0);
        desk.write("a.path", format!("{start}\n{goal}"));
        desk.gls(&check).exits(1).prints("collides");
    }
}

#[test]
fn the_picture_shows_each_body_and_its_name_stays_text() {
    let desk = heron("id: tin", "id: </title><script>");
    desk.gls(&format!("{FIRST} {} --picture a.svg", problem(1)))
        .exits(0);
    let picture = desk.read("a.svg");
    // There are two views.
    assert_eq!(
        picture
            .matches("<title>&lt;/title&gt;&lt;script&gt;<")
            .count(),
        2
    );
    assert!(picture.matches("<title>palm<").count() > 4 && !picture.contains("NaN"));
}

#[test]
fn what_is_wrong_or_not_supported_is_named_and_overwrites_nothing() {
    for (old, new, message) in [
        (
            "- joint_constraints:",
            "- visibility_constraints:",
            "request1.yaml, line 8: a constraint on visibility",
        ),
        (
            "world:",
            "world:\n  octomap: {octomap: {data: [1]}}",
            "scene1.yaml, line 4: `id` is missing",
        ),
        (
            "start_state:",
            "start_state:\n  attached_collision_objects: [{link_name: palm}]",
            "request1.yaml, line 4: `object` is missing",
        ),
        (
            "-0.011]",
            "0.15]",
            "the start is in collision: `turret` touches `floor`",
        ),
        (
            "[0.77, 0.197,",
            "[0.72, 0.14,",
            "request1.yaml: the goal is in collision: `",
        ),
        (
            "palm.obj",
            "paw.obj",
            "`package://heron/meshes/paw.obj` is not found",
        ),
    ] {
        let desk = heron(old, new);
        desk.write("a.path", "old");
        desk.gls(&format!("{FIRST} {} --path a.path", problem(1)))
            .refuses(message);
        assert_eq!(desk.read("a.path"), "old");
    }
    heron("", "")
        .gls(&format!("plan {ROBOT}"))
        .exits(2)
        .complains("--group");
}

#[test]
fn a_benchmark_has_a_run_for_each_problem_of_a_folder() {
    let desk = heron("", "");
    desk.gls(&format!("benchmark {ROBOT} shelf --time 60"))
        .exits(0)
        .prints("wrote shelf/shelf.log");
    let solved = "select name, sum(solved), min(state_checks) > 0 \
        from runs join plannerConfigs on plannerid = plannerConfigs.id group by name";
    assert_eq!(
        desk.query("shelf/shelf.log", solved),
        "geometric_GLS|2|1\ngeometric_RRTConnect|2|1\n"
    );
}

#[test]
fn informed_planners_cope_with_a_continuous_joint() {
    let mut informed = gls::ompl::keywords();
    informed.retain(|keyword| keyword.ends_with("itstar") || keyword == "aorrtc");
    let words = format!("shelf --time 0.2 --planners {}", informed.join(","));
    let ran = heron("", "")
        .gls(&format!("benchmark {ROBOT} {words}"))
        .exits(0);
    assert!(
        !ran.err.contains("warning") && !ran.out.contains("crashed"),
        "{ran:#?}"
    );
}

#[test]
fn a_benchmark_leaves_out_a_problem_in_collision_and_refuses_half_of_one() {
    let desk = heron("0.35, 0, -0.011]", "0.35, 0, 0.15]");
    let words = format!("benchmark {ROBOT} shelf --time 60 --planners gls");
    desk.gls(&words)
        .exits(0)
        .complains(
            "request1.yaml: the start is in collision: `turret` touches `floor`; it is left out",
        )
        .prints("1/1");
    fs::remove_file(desk.path("shelf/request2.yaml")).unwrap();
    desk.gls(&words)
        .refuses("scene2.yaml: no request has this scene's number");
}

#[test]
fn the_panda_problems_load_and_all_but_one_have_free_ends() {
    let Some(panda) = outside("GLS_DATA").map(|data| data.join("panda")) else {
        return;
    };
    let desk = Desk::new();
    let mut tar = Command::new("tar");
    tar.arg("-xf").arg(panda.join("problems.tar.xz"));
    assert!(tar.current_dir(desk.path("")).status().unwrap().success());
    let robot = [
        panda.join("panda_spherized.urdf"),
        "--srdf".into(),
        panda.join("panda.srdf"),
    ];
    let ran = desk
        .gls_with(
            "benchmark problems --planners gls --time 0.001 --output a.log --urdf",
            &robot,
        )
        .exits(0);
    let left_out = ran.err.matches("it is left out").count();
    assert!(left_out <= 1, "{ran:#?}");
    assert_eq!(
        desk.query("a.log", "select count(*) from runs"),
        format!("{}\n", 350 - left_out)
    );
}
