//! `gls plan`, `gls check` and `gls demo` on rigid bodies.

use crate::desk::{Desk, Ran, example};
use crate::room::{PROBLEM, SPATIAL, cuboid, obj, room};

const FIRST: &str = "plan room.cfg --first --time 60 --seed 1";

#[test]
fn every_space_is_solved_with_a_path_that_passes_the_check() {
    for (more, flag, columns) in [
        ("", "", 3),
        (SPATIAL, "", 7),
        (SPATIAL, "--planar", 3),
        ("statespace = dubins\nturningradius = 0.7", "", 3),
        ("statespace = dubinssymmetric", "", 3),
        ("statespace = reedsshepp", "", 3),
    ] {
        let desk = room(more);
        let result = desk
            .gls(&format!("{FIRST} {flag} --path a.path --json"))
            .exits(0)
            .json();
        assert_eq!(result["solved"], true);
        assert!(result["evaluations"].as_u64() > Some(0) && result["rewires"].is_u64());
        assert!(
            desk.read("a.path")
                .lines()
                .all(|line| line.split(' ').count() == columns)
        );
        let cost = result["cost"].as_f64().unwrap();
        desk.gls(&format!("check room.cfg {flag} --path a.path"))
            .exits(0)
            .prints(&format!(
                "length {cost:.4}, from 0.0000 off the start to 0.0000 off"
            ));
    }
}

#[test]
fn a_seed_repeats_its_path() {
    let desk = room("");
    let [one, same, other] = [(5, 1), (5, 3), (6, 1)].map(|(seed, threads)| {
        desk.gls(&format!(
            "plan room.cfg --first --seed {seed} --threads {threads} --path a.path"
        ))
        .exits(0);
        desk.read("a.path")
    });
    assert!(one == same && one != other);
    desk.gls("plan room.cfg --threads 0")
        .exits(2)
        .complains("--threads");
}

#[test]
fn the_path_is_improved_until_the_files_threshold() {
    let desk = room("objective = length\nobjective.threshold = 14.2");
    let costs = |option| {
        [1, 2, 3, 4, 5].map(|seed| {
            let words = format!("plan room.cfg --seed {seed} --json --time 60 {option}");
            desk.gls(&words).exits(0).json()["cost"].as_f64().unwrap()
        })
    };
    assert!(costs("--first").iter().any(|&cost| cost > 14.2));
    assert!(costs("").iter().all(|cost| (11.6..14.2).contains(cost)));
}

#[test]
fn no_path_is_status_one_and_keeps_the_old_path_file() {
    let desk = room("");
    desk.write("wall.obj", obj(&cuboid([4.0, -2.0, 0.2], [6.0, 12.0, 0.8])));
    desk.write("a.path", "old");
    let result = desk
        .gls("plan room.cfg --time 0.1 --path a.path --picture a.svg --json")
        .exits(1)
        .json();
    assert!(result["solved"] == false && result["cost"].is_null());
    assert_eq!(desk.read("a.path"), "old");
    assert!(desk.read("a.svg").contains(">no path<"));
}

#[test]
fn planar_takes_place_at_the_height_of_the_start() {
    let desk = room(&SPATIAL.replace(".z = 0.5", ".z = 4"));
    desk.write("over.path", "2 2 0\n8 2 1");
    desk.gls("check room.cfg --planar --path over.path")
        .exits(0);
    desk.write("room.cfg", format!("{PROBLEM}{SPATIAL}"));
    desk.gls("check room.cfg --planar --path over.path")
        .exits(1)
        .prints("motion after waypoint 1 of 2");
    desk.gls("check room.cfg --planar --path over.path --waypoints")
        .exits(0);
}

#[test]
fn the_check_names_a_bad_waypoint() {
    let desk = room("");
    for (path, fault) in [
        ("2 2 0\n5 2 0", "2 of 2 is in collision"),
        ("-1 2 0", "1 of 1 is out of bounds"),
    ] {
        desk.write("a.path", path);
        desk.gls("check room.cfg --path a.path")
            .exits(1)
            .prints(fault);
    }
}

#[test]
fn bad_input_gets_one_message_and_overwrites_nothing() {
    for (old, new, option, message) in [
        (
            "cube.obj",
            "gone.obj",
            "",
            "room.cfg, line 3: the mesh `gone.obj` is neither",
        ),
        (
            "start.x = 2",
            "start.x = 5",
            "",
            "room.cfg: the start is in collision",
        ),
        (
            "goal.x = 8",
            "goal.x = 5",
            "",
            "room.cfg: the goal is in collision",
        ),
        (
            "name = room",
            "control = kinematic_car",
            "",
            "room.cfg, line 2: `kinematic_car` makes",
        ),
        ("", "", "--set speed=9", "no parameter `speed`"),
        ("", "", "--set delta=0,5", "`0,5` has a comma"),
        ("", "", "--set event=sometimes", "`sometimes`"),
        (
            "",
            "",
            "--set roadmap=gone.graphml",
            "gone.graphml: cannot be read",
        ),
        (
            "",
            "",
            "--save-roadmap gone/a.graphml",
            "gone/a.graphml: cannot be written",
        ),
    ] {
        let desk = room("");
        desk.write("room.cfg", PROBLEM.replace(old, new));
        desk.write("a.path", "old");
        desk.write("a.svg", "old");
        desk.gls(&format!("{FIRST} --path a.path --picture a.svg {option}"))
            .refuses(message);
        assert_eq!([desk.read("a.path"), desk.read("a.svg")], ["old", "old"]);
    }
}

#[test]
#[cfg(unix)]
fn a_full_disk_or_a_kill_during_a_save_leaves_the_old_file() {
    let desk = room("");
    desk.write("a.svg", "old");
    // Past this limit on the size of a file a write kills the writer, or fails if that is ignored.
    let run = |prelude: &str| {
        let script = format!("{prelude} ulimit -f 1; exec \"$0\" {FIRST} --picture a.svg");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_gls")]);
        Ran::from(shell.current_dir(desk.path("")).output().unwrap())
    };
    run("trap '' XFSZ;").refuses("a.svg: cannot be written");
    assert!(desk.list(".part").is_empty());
    assert_eq!(run("ulimit -c 0;").status, None);
    assert_eq!(desk.list(".part").len(), 1);
    assert_eq!(desk.read("a.svg"), "old");
}

#[test]
#[cfg(unix)]
fn a_path_sent_to_standard_output_does_not_replace_the_file_behind_it() {
    let desk = room("");
    desk.write("diary", "old\n");
    let diary = std::fs::File::options()
        .append(true)
        .open(desk.path("diary"));
    let mut command = desk.command(&format!("{FIRST} --path /dev/stdout"));
    assert!(command.stdout(diary.unwrap()).status().unwrap().success());
    let diary = desk.read("diary");
    assert!(
        diary.starts_with("old\n2 2 0\n") && diary.contains("solved"),
        "{diary}"
    );
}

#[test]
fn a_file_from_windows_gives_the_same_path() {
    let desk = room("");
    desk.gls(&format!("{FIRST} --path clean.path")).exits(0);
    let text = format!("\u{feff}{PROBLEM}treshold = 1\n").replace('\n', "\r\n");
    let text = text.replace("cube.obj", r#""Modèles\My CUBE.obj""#);
    let bytes: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    desk.write("été 1/room.cfg", bytes);
    desk.write("été 1/modèles/my cube.OBJ", desk.read("cube.obj"));
    desk.gls_with(
        "plan --first --seed 1 --path other.path",
        &["été 1/room.cfg"],
    )
    .exits(0)
    .complains("warning: été 1/room.cfg, line 15: `treshold`");
    assert_eq!(desk.read("other.path"), desk.read("clean.path"));
}

#[test]
fn a_saved_roadmap_serves_the_next_query_and_goes_on_counting() {
    let desk = room("");
    let run = |more: &str| desk.gls(&format!("{FIRST} --json {more}")).exits(0).json();
    let fresh = run("--save-roadmap a.graphml");
    let next = run("--set roadmap=a.graphml --save-roadmap b.graphml");
    assert!(next["cost"].as_f64() <= fresh["cost"].as_f64().map(|cost| cost + 1e-9));
    let [before, after] = ["a.graphml", "b.graphml"].map(|name| {
        let roadmap = gls::format::graphml::read(&desk.path(name), None).unwrap();
        let counts = roadmap.counts();
        let counts = roadmap.graph().edges().map(|(edge, _)| counts.get(edge));
        counts.map(|count| count.free + count.blocked).sum::<u32>()
    });
    assert!(
        0 < before && before < after,
        "{before} verdicts, then {after}"
    );
}

#[test]
fn a_name_stays_text_in_the_picture() {
    let desk = room("");
    desk.write(
        "room.cfg",
        PROBLEM.replace("= room", "= </title><script>&\u{1}"),
    );
    desk.gls(&format!("{FIRST} --picture a.svg")).exits(0);
    assert!(
        desk.read("a.svg")
            .contains("<title>&lt;/title&gt;&lt;script&gt;&amp; </title>")
    );
}

#[test]
fn the_demo_needs_no_file_and_solves_the_example() {
    let desk = Desk::new();
    desk.gls("demo --first --time 60 --seed 1 --path a.path")
        .exits(0)
        .prints("wrote piano.svg");
    let picture = desk.read("piano.svg");
    assert!(picture.contains(" edges free") && !picture.contains(">0 edges free"));
    desk.gls_with("check --path a.path", &[example("piano/piano.cfg")])
        .exits(0);
}
