//! `gls study`, `gls merge`, and `gls plan` on an image.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use gls::format::graphml;
use serde_json::Value;

use crate::desk::{Desk, Ran, example, outside};

const SMALL: &str = "--vertices 150 --radius 0.2";

fn json(desk: &Desk, words: &str) -> Value {
    desk.gls(&format!("{words} --json")).exits(0).json()
}

fn costs(algorithm: &Value) -> Vec<Option<f64>> {
    algorithm["costs"]
        .as_array()
        .unwrap()
        .iter()
        .map(Value::as_f64)
        .collect()
}

fn assert_all_give(study: &Value, expected: &[Option<f64>]) {
    let algorithms = study["algorithms"].as_array().unwrap();
    let names: Vec<_> = algorithms
        .iter()
        .map(|algorithm| algorithm["name"].as_str().unwrap())
        .collect();
    assert_eq!(
        names.join(" "),
        "SP+F SP+A SP+FF CD+F CD+A CD+FF SE+F SE+A SE+FF HP+F auto tuned"
    );
    for (name, costs) in names.iter().zip(algorithms.iter().map(costs)) {
        assert_eq!(costs.len(), expected.len());
        for (cost, expected) in costs.iter().zip(expected) {
            let error = cost.unwrap_or(-1.0) - expected.unwrap_or(-1.0);
            assert!(
                error.abs() < 1e-5,
                "{name} gives {cost:?}, not {expected:?}"
            );
        }
    }
}

/// Twelve worlds with a wall down the middle, and a gap at one of three heights but in the last.
fn walls(folder: &str) -> Desk {
    let desk = Desk::new();
    for world in 1..=12 {
        let is_wall =
            |pixel: usize| pixel % 20 / 2 == 5 && (world == 12 || pixel / 100 != world % 3);
        let pixels = (0..400).map(|pixel| if is_wall(pixel) { 0 } else { 255 });
        let bytes: Vec<u8> = b"P5 20 20 255\n".iter().copied().chain(pixels).collect();
        desk.write(&format!("{folder}/w{world}.pgm"), bytes);
    }
    desk
}

#[test]
fn a_study_of_images_gives_a_roadmap_and_parameters_that_the_planner_takes() {
    let desk = walls("<b>é");
    let study = json(
        &desk,
        &format!("study <b>é {SMALL} --train 9 --test 3 --save r.graphml --report r.html"),
    );
    // In numeric order the closed wall comes last.
    let shortest = costs(&study["algorithms"][0]);
    assert!(matches!(shortest[..], [Some(_), Some(_), None]));
    assert_all_give(&study, &shortest);

    let page = desk.read("r.html");
    assert!(page.contains("&lt;b&gt;é") && page.contains("Pareto") && page.contains("Ranking"));
    assert!(!page.contains("NaN") && !page.contains("http"));

    let roadmap = graphml::read(&desk.path("r.graphml"), None).unwrap();
    for (id, edge) in roadmap.graph().edges() {
        let count = roadmap.counts().get(id);
        assert_eq!(count.free + count.blocked, 9);
        let is_left = [edge.from, edge.to]
            .iter()
            .all(|&end| roadmap.state(end)[0] < 0.5);
        assert!(!is_left || count.blocked == 0);
    }

    let parameters = study["parameters"].as_object().unwrap().iter();
    let set: Vec<_> = parameters
        .map(|(name, value)| format!("--set={name}={}", value.as_str().unwrap()))
        .collect();
    let plan = desk
        .gls_with("plan <b>é/w10.pgm --json", &set)
        .exits(0)
        .json();
    assert!((plan["cost"].as_f64().unwrap() - shortest[0].unwrap()).abs() < 1e-9);
    desk.gls_with("plan <b>é/w12.pgm", &set).exits(1);
}

#[test]
fn an_image_is_planned_on_with_its_origin_at_the_lower_left() {
    let desk = walls("w");
    // The gap of this world is the top quarter.
    let plan = json(
        &desk,
        "plan w/w3.pgm --start 0.1,0.1 --goal 0.9,0.1 --time 0.3 --picture p.svg",
    );
    assert!(plan["cost"].as_f64().unwrap() > 1.5);
    assert!(desk.read("p.svg").contains("path of length"));
    desk.gls("plan w/w3.pgm --start 0.55,0.1")
        .refuses("w3.pgm: the start 0.55,0.1 is in collision");
    desk.gls("plan w/w3.pgm --start 0,1,0,1")
        .exits(2)
        .complains("decimal points");
}

/// Runs `gls` in `desk` with 400 MB of address space.
fn capped(desk: &Desk, words: &str) -> Ran {
    let script = format!(r#"ulimit -v 400000 && exec "$0" {words}"#);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_gls")]);
    shell.current_dir(desk.path("")).output().unwrap().into()
}

#[test]
fn huge_input_is_refused_under_a_cap_on_memory() {
    let desk = walls("w");
    for (header, cause) in [
        ("P5 60000 60000 255\n", "60000 x 60000 pixels; the limit"),
        ("P6 8000 8000 65535\n", "too many for the memory at hand"),
    ] {
        desk.write("huge.pnm", header);
        capped(&desk, "plan huge.pnm").refuses(cause);
    }
    capped(&desk, "study w --vertices 100000 --radius 1").refuses("edges; the limit");

    // Each node of a few bytes gets a state of 4,000.
    let key = format!(
        r#"<key id="s" attr.name="state"><default>{}</default></key>"#,
        "0 ".repeat(500)
    );
    let nodes: Vec<_> = (0..200_000)
        .map(|id| format!("<node id='{id}'/>"))
        .collect();
    let nodes = nodes.concat();
    desk.write(
        "huge.graphml",
        format!("<graphml>{key}<graph>{nodes}</graph></graphml>"),
    );
    capped(&desk, "merge huge.graphml -o out.graphml").refuses("too large for the memory at hand");
}

/// Checks that three merged shards of `study` are one run's roadmap, byte for byte.
fn assert_shards_merge(desk: &Desk, study: &str) -> Value {
    let whole = json(desk, &format!("{study} --save whole.graphml"));
    for shard in 1..=3 {
        desk.gls(&format!("{study} --shard {shard}/3 --save {shard}.graphml"))
            .exits(0);
    }
    desk.gls("merge 3.graphml 1.graphml 2.graphml -o merged.graphml")
        .exits(0);
    let merged = desk.read("merged.graphml");
    assert!(merged == desk.read("whole.graphml") && merged.contains("free_count"));
    whole
}

#[test]
fn merged_shards_equal_one_run_and_other_roadmaps_are_refused() {
    let desk = walls("w");
    let whole = assert_shards_merge(&desk, &format!("study w {SMALL}"));
    let again = json(&desk, "study w --roadmap merged.graphml --radius 0.2");
    assert_eq!(
        again["algorithms"][8]["model_cost"],
        whole["algorithms"][8]["model_cost"]
    );

    desk.gls("study w --vertices 100 --shard 1/3 --save other.graphml")
        .exits(0);
    desk.gls("merge 1.graphml other.graphml -o merged.graphml")
        .refuses("other.graphml cannot be merged with 1.graphml: the roadmaps differ");
    desk.gls("merge 1.graphml ./1.graphml -o merged.graphml")
        .refuses("twice");
    assert!(desk.read("merged.graphml") == desk.read("whole.graphml"));
}

#[test]
fn random_queries_of_a_rigid_body_split_into_shards_too() {
    let desk = Desk::new();
    symlink(example("piano"), desk.path("piano")).unwrap();
    let study = assert_shards_merge(
        &desk,
        "study piano/piano.cfg --vertices 200 --train 6 --test 6",
    );
    let shortest = costs(&study["algorithms"][0]);
    assert!(shortest.iter().any(Option::is_some));
    assert_all_give(&study, &shortest);
}

#[test]
fn an_arm_is_trained_in_one_scene_and_tested_in_another() {
    let desk = Desk::new();
    symlink(example("arm"), desk.path("arm")).unwrap();
    let study = json(
        &desk,
        "study arm/shelf --urdf arm/heron.urdf --srdf arm/heron.srdf --vertices 150 \
         --save r.graphml --report r.html",
    );
    assert_eq!([&study["train"], &study["test"]], [1, 1]);
    let shortest = costs(&study["algorithms"][0]);
    assert!(shortest[0].is_some());
    assert_all_give(&study, &shortest);
    assert!(desk.read("r.graphml").contains("blocked_count"));
    assert!(!desk.read("r.html").contains("NaN"));
}

#[test]
fn a_limit_stops_searches_and_says_so() {
    let desk = walls("w");
    let words = format!("study w {SMALL} --train 0 --test 2");
    let whole = &json(&desk, &words)["algorithms"][0];
    assert_eq!(whole["stopped"], 0);
    let cut = &json(&desk, &format!("{words} --limit 5"))["algorithms"][0];
    assert_eq!(
        (&cut["stopped"], &cut["evaluations"]),
        (&2.into(), &5.0.into())
    );
    assert_eq!(costs(cut), [None, None]);
    desk.gls(&format!("{words} --limit 5"))
        .exits(0)
        .prints("The limit stopped 24 searches");
}

#[test]
fn the_clock_picks_the_parameters_unless_a_ratio_is_given() {
    let desk = walls("w");
    let words = format!("study w {SMALL} --train 3 --test 3");
    let timed = json(&desk, &words);
    assert_eq!(timed["algorithms"][10]["parameters"]["check_cost"], "29.04");
    let least = timed["fastest"]["mean_seconds"].as_f64().unwrap();
    for row in timed["algorithms"].as_array().unwrap() {
        let seconds = |key: &str| row[key].as_f64().unwrap();
        assert!(least < seconds("mean_evaluation_seconds") + seconds("mean_search_seconds") + 1e-9);
        if row["name"] == timed["fastest"]["name"] {
            assert_eq!(row["parameters"]["event"], timed["parameters"]["event"]);
        }
    }

    let given = json(&desk, &format!("{words} --ratio 29.04"));
    assert!(given["fastest"].is_null());
    assert_eq!(
        given["algorithms"][10]["model_cost"],
        timed["algorithms"][10]["model_cost"]
    );
    for (name, value) in given["algorithms"][11]["parameters"].as_object().unwrap() {
        assert_eq!(&given["parameters"][name], value);
    }
}

#[test]
fn bad_input_is_named() {
    let desk = walls("w");
    desk.gls("study w --train 13")
        .refuses("w: has 12 worlds, too few for --train 13");
    desk.gls("study nowhere").refuses("nowhere: cannot be read");
    desk.gls("study .").refuses("holds neither");
    desk.gls("study w --shard 0/2 --save s")
        .exits(2)
        .complains("from 1/N to N/N");
    desk.gls("study w --radius 0,05")
        .exits(2)
        .complains("decimal point");
    desk.write("w/w2.pgm", "P5 20 20 255\nshort");
    desk.gls("study w --save s")
        .refuses("w2.pgm: is not a whole");
    assert!(!desk.path("s").exists());
}

#[test]
fn the_directions_of_a_recorded_edge_keep_their_own_verdicts() {
    let desk = Desk::new();
    desk.write(
        "graph.txt",
        "NumVertices: 3\nNumEdges: 4\n1 3 1 1\n2 1 3 1\n3 1 2 2\n4 2 3 2\n",
    );
    desk.write("start_idx.dat", "1\n");
    desk.write("goal_idx.dat", "3\n");
    desk.write(
        "coll_check_results.dat",
        "1,1,1,1\n0,1,1,1\n1,0,1,1\n1,0,1,0\n",
    );
    let study = json(&desk, "study . --train 1 --test 3 --report r.html");
    assert_all_give(&study, &[Some(1.0), Some(4.0), None]);

    fs::remove_file(desk.path("coll_check_results.dat")).unwrap();
    desk.write("coll_check_results.dat.xz", b"\xFD7zXZ\0\0");
    desk.gls("study .")
        .refuses("dat.xz, line 1: the file is cut short");
}

/// Runs on the last `test` worlds of each recorded set.
fn assert_shortest_costs(train: usize, test: usize) {
    let Some(data) = outside("GLS_DATA") else {
        return;
    };
    for name in ["2d_2", "xyh_1", "herb_4"] {
        let set = data.join("recorded").join(name).canonicalize().unwrap();
        let csv = fs::read_to_string(set.join("shortest.csv")).unwrap();
        let cost = |line: &str| line.split_once(',').unwrap().1.parse::<f64>().unwrap();
        let expected = csv
            .lines()
            .skip(1)
            .map(|line| Some(cost(line)).filter(|cost| cost.is_finite()));
        let expected: Vec<_> = expected.skip(1000 - test).collect();
        let ran = Desk::new().gls_with(
            &format!("study --train {train} --test {test} --json"),
            &[set],
        );
        assert_all_give(&ran.exits(0).json(), &expected);
    }
}

#[test]
fn every_algorithm_gives_the_recorded_shortest_cost() {
    assert_shortest_costs(2, 10);
}

#[test]
#[ignore = "takes minutes; run it with --release"]
fn every_algorithm_gives_the_recorded_shortest_cost_in_all_worlds() {
    assert_shortest_costs(900, 1000);
}
