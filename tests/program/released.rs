//! The flags, parameters and JSON keys of the release, which scripts rely on. Never take one out.

use serde_json::Value;

use crate::desk::Desk;

const PROBLEM: &str = "--planar --start=0,0 --goal=0,0 --urdf=u --srdf=s --scene=s --request=r";
const PLANNING: &str =
    "--time=1 --first --seed=1 --set=a=b --path=p --picture=p --save-roadmap=r --json";
/// Each flag of each command, with a value if it takes one.
const FLAGS: [(&str, &str); 8] = [
    ("plan", PROBLEM),
    ("plan", PLANNING),
    ("demo", PLANNING),
    ("check", PROBLEM),
    ("check", "--path=p --waypoints"),
    (
        "benchmark",
        "--planar --urdf=u --srdf=s --time=1 --runs=1 --planners=gls,rrt --set=a=b --seed=1 \
         --output=o --report=r",
    ),
    (
        "study",
        "--train=1 --test=1 --save=s --report=r --json --shard=1/2 --vertices=2 --radius=1 \
         --roadmap=r --start=0,0 --goal=0,0 --planar --urdf=u --srdf=s --seed=1 --ratio=1 \
         --depth=1 --delta=0.1 --heuristic=none --heuristic=distance --heuristic=graph --limit=1",
    ),
    ("merge", "-o=o --output=o --save=o"),
];

/// Ten images with a pillar in the middle.
fn pillars() -> Desk {
    let desk = Desk::new();
    for world in 0..10 {
        let image = "P2 3 3 255\n255 255 255\n255 0 255\n255 255 255\n";
        desk.write(&format!("maps/{world}.pgm"), image);
    }
    desk
}

#[track_caller]
fn assert_has(object: &Value, keys: &str, is_of_kind: fn(&Value) -> bool) {
    for key in keys.split(' ') {
        assert!(is_of_kind(&object[key]), "{key} in {object}");
    }
}

#[test]
fn every_released_flag_is_taken_with_its_value() {
    let desk = Desk::new();
    // The arguments are parsed in order, so help comes only if the flag before it was good.
    desk.gls("plan --no-such-flag --help").exits(2);
    desk.gls("plan --time=soon --help").exits(2);
    for (command, flags) in FLAGS {
        for flag in flags.split(' ') {
            desk.gls(&format!("{command} {flag} --help")).exits(0);
        }
    }
}

#[test]
fn every_released_parameter_can_be_set_on_a_map() {
    let desk = pillars();
    let settings = "check_vertices=0 collision_check_resolution=0.01 connection_radius=0.5 \
                    delta=1e-2 depth=2 event=constant_depth grow=1 heuristic=none \
                    max_nearest_neighbors=8 max_vertices=1e5 one_way=1 range=0.5 roadmap= \
                    selector=forward static_world=1";
    for setting in settings.split(' ') {
        desk.gls(&format!(
            "plan maps/0.pgm --first --time 60 --seed 1 --set {setting}"
        ))
        .exits(0);
    }
}

#[test]
fn every_released_json_key_has_a_value_of_its_kind() {
    let desk = pillars();
    for command in ["plan maps/0.pgm", "demo"] {
        let plan = desk.gls(&format!("{command} --first --time 60 --seed 1 --json"));
        let plan = plan.exits(0).json();
        assert_has(&plan, "name", Value::is_string);
        assert_has(&plan, "solved", Value::is_boolean);
        assert_has(&plan, "cost seconds", Value::is_number);
        assert_has(&plan, "waypoints evaluations rewires checks", Value::is_u64);
    }

    let study = desk.gls("study maps --vertices 100 --radius 0.25 --save r.graphml --json");
    let study = study.exits(0).json();
    assert_has(&study, "name", Value::is_string);
    assert_has(&study, "vertices edges train test", Value::is_u64);
    assert_has(&study, "pareto_delta closed_form_delta", Value::is_number);
    assert_has(
        &study["pareto_curve"][0],
        "delta evaluations rewires",
        Value::is_number,
    );
    let parameters = "event selector heuristic connection_radius roadmap";
    assert_has(&study["parameters"], parameters, Value::is_string);
    let row = &study["algorithms"][0];
    let figures = "evaluations rewires model_cost seconds mean_evaluation_seconds \
                   mean_search_seconds stopped";
    assert_has(row, figures, Value::is_number);
    assert_has(row, "name", Value::is_string);
    assert_has(row, "costs", Value::is_array);
    assert_has(&row["parameters"], "event selector", Value::is_string);
}
