use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use super::*;

const PLANAR: &str = "[problem]\nrobot=r.dae\nworld=w.dae\n\
    start.x=1\nstart.y=2\nstart.theta=0.5\ngoal.x=3\ngoal.y=4\ngoal.theta=-1\n";
const UPRIGHT: &str = "start.z=5\nstart.axis.x=0\nstart.axis.y=0\nstart.axis.z=-2\n\
    goal.z=5\ngoal.axis.x=0\ngoal.axis.y=0\ngoal.axis.z=1\n";

fn parse(text: &str) -> Result<Config, String> {
    Config::parse(Path::new("a.cfg"), text).map_err(|error| error.to_string())
}

/// The planar problem, whose nine lines are followed by `more`.
fn with(more: &str) -> Config {
    parse(&format!("{PLANAR}{more}")).unwrap()
}

#[track_caller]
fn assert_near(values: &[f64], expected: &[f64]) {
    assert_eq!(values.len(), expected.len());
    let near = values
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() < 1e-12);
    assert!(near, "{values:?} is not {expected:?}");
}

#[test]
fn everyday_spellings_give_the_same_problem() {
    let typed = "Problem.Robot\t= r.dae # the piano\n\n; a remark\n[ PROBLEM ]\nWORLD = 'w.dae'\n\
        start.x = 1e0 ; metres\nstart.y=+2.\t;y\n\tstart.theta=.5\ngoal.x=\"3\"\ngoal.y=0.4E1\ngoal.theta=-1";
    let (typed, clean) = (parse(typed).unwrap(), with(""));
    assert_eq!((typed.start, typed.goal), (clean.start, clean.goal));
    assert_eq!([typed.robot.value, typed.world.value], ["r.dae", "w.dae"]);
    assert_eq!((typed.space, typed.warnings), (Space::Se2, vec![]));
}

#[test]
fn yaw_is_wrapped() {
    let turned = PLANAR
        .replace("=0.5", "=7")
        .replace("=-1", &format!("={PI}"));
    let config = parse(&turned).unwrap();
    assert_near(&[config.start[2], config.goal[2]], &[7.0 - TAU, -PI]);
}

#[test]
fn an_axis_and_an_angle_become_a_quaternion() {
    let quarter = PLANAR.replace("=0.5", &format!("={}", PI / 2.0));
    let config = parse(&(quarter + &UPRIGHT.replace("goal.axis.z=1", "goal.axis.z=0"))).unwrap();
    assert_near(
        &config.start,
        &[1.0, 2.0, 5.0, 0.0, 0.0, -FRAC_1_SQRT_2, FRAC_1_SQRT_2],
    );
    assert_near(&config.goal, &[3.0, 4.0, 5.0, 0.0, 0.0, 0.0, 1.0]);
}

#[test]
fn only_an_upright_problem_is_flattened() {
    let mut upright = with(UPRIGHT);
    assert_eq!(upright.flatten(), Ok(Some(5.0)));
    assert_near(
        &[upright.start, upright.goal].concat(),
        &[1.0, 2.0, -0.5, 3.0, 4.0, -1.0],
    );
    for (old, new, cause) in [
        ("goal.z=5", "goal.z=6", "differ"),
        ("goal.axis.x=0", "goal.axis.x=1", "about z alone"),
    ] {
        let error = with(&UPRIGHT.replace(old, new)).flatten().unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn cars_have_a_turning_radius() {
    let space = |lines| with(lines).space;
    assert_eq!(
        space("statespace=dubins\nturningradius=4"),
        Space::Dubins(4.0)
    );
    assert_eq!(
        space("statespace=DubinsSymmetric"),
        Space::DubinsSymmetric(1.0)
    );
    assert_eq!(space("statespace=reedsshepp"), Space::ReedsShepp(1.0));
}

#[test]
fn planners_run_by_keyword_and_keep_their_own_settings() {
    let config = with(
        "[planner]\nproblem.sampler=gaussian\nrrt.range=5\nrrt=\nrrt.range=1\nest=\nrrt.range=2\n\
         problem.objective.threshold=9\nrrt.name=Wide\nproblem.objective=length_of_path\n\
         [problem]\nlongest_valid_segment_fraction=1e-1",
    );
    let described = config.planners.iter().map(|planner| {
        let Instance {
            keyword,
            name,
            settings,
            context,
            ..
        } = planner;
        let values = settings.iter().chain(&context.space_settings);
        let values: Vec<_> = values.map(|entry| entry.value.as_str()).collect();
        format!(
            "{keyword} {name:?} {values:?} {:?} {:?}",
            context.sampler, context.threshold
        )
    });
    let expected = [
        r#"est None ["0.1"] Uniform None"#,
        r#"rrt None ["5", "0.1"] Gaussian None"#,
        r#"rrt Some("Wide") ["2", "0.1"] Uniform Some(9.0)"#,
    ];
    assert_eq!(described.collect::<Vec<_>>(), expected);
    assert_eq!(config.objective, Some(Objective::Length));
}

#[test]
fn what_is_passed_over_draws_a_warning() {
    for (lines, expected) in [
        ("treshold=1", "line 10: `treshold` is no setting"),
        (
            "[benchmark]\ntime_limt=1",
            "line 11: `benchmark.time_limt` is no setting",
        ),
        ("objective=speed", "line 10: `speed` is not one of length,"),
        ("objective.threshold=2,5", "line 10: `2,5` has a comma"),
        (
            "volume.min.x=0\nvolume.max.x=1\nvolume.min.y=0",
            "lacks volume.max.y",
        ),
        (
            "control=blimp",
            "line 10: `blimp` is no control of this space",
        ),
    ] {
        let warnings = with(lines).warnings;
        assert!(
            matches!(&warnings[..], [one] if one.to_string().contains(expected)),
            "{warnings:?}"
        );
    }
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let planners = format!("[planner]\n{}", "rrt=\n".repeat(1001));
    for (old, new, expected) in [
        (
            "start.x=1",
            "start.x=1,5",
            "a.cfg, line 4: `1,5` has a comma",
        ),
        (
            "start.x=1",
            "start.x=1e30",
            "line 4: `1e30` is beyond the limit",
        ),
        (
            "start.x=1",
            "start.x 1",
            "line 4: `start.x 1` is not `key = value`",
        ),
        (
            "start.x=1",
            "strat.x=1",
            "line 4: [problem] has no `start.x`; is this",
        ),
        ("start.x=1\n", "", "a.cfg: [problem] has no `start.x`"),
        (
            "-1\n",
            "-1\nGoal.X=3",
            "line 10: `problem.goal.x` is already set on line 7",
        ),
        ("-1\n", "-1\nstart.z=0", "has no `start.axis.x`"),
        ("-1\n", "-1\nstart.axis.x=0", "has no `start.z`"),
        (
            "-1\n",
            "-1\ncontrol=dynamic_car",
            "line 10: `dynamic_car` makes this a control problem",
        ),
        (
            "-1\n",
            "-1\nvolume.min.x=2\nvolume.max.x=1",
            "line 10: volume.min.x is above",
        ),
        (
            "-1\n",
            "-1\nlongest_valid_segment_fraction=1",
            "line 10: `1` must be",
        ),
        ("-1\n", &format!("-1\n{planners}"), "limit of 1000 planners"),
    ] {
        let message = parse(&PLANAR.replace(old, new)).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}
