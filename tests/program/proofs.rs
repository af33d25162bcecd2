//! Proofs and margins in `gls plan` and `gls check`.

use crate::desk::{Desk, example};
use crate::room::{SPATIAL, room};

/// Samples so far apart that they step over the wall.
const COARSE: &str = "longest_valid_segment_fraction = 0.9\n";

#[test]
fn a_path_through_a_wall_passes_the_samples_and_fails_the_proof() {
    let desk = room(COARSE);
    desk.write("a.path", "2 2 0\n8 2 1\n");
    desk.gls("check room.cfg --path a.path").exits(0);
    desk.gls("check room.cfg --path a.path --prove")
        .exits(1)
        .prints("`robot` touches `world`");
    let sampled = desk.gls("plan room.cfg --first --sampled --set close_look=0 --json");
    assert_eq!(sampled.exits(0).json()["proven"], false);
}

#[test]
fn a_planned_path_is_proven_however_coarse_the_samples() {
    for (more, effort) in [("", "--first"), ("", "--time 0.3"), (SPATIAL, "--time 0.3")] {
        let desk = room(&format!("{COARSE}{more}"));
        let planned = desk.gls(&format!(
            "plan room.cfg {effort} --seed 1 --path a.path --json"
        ));
        assert_eq!(planned.exits(0).json()["proven"], true);
        desk.gls("check room.cfg --path a.path --prove")
            .exits(0)
            .prints("proven free");
    }
}

#[test]
fn a_margin_is_kept_and_a_start_within_it_is_refused() {
    let desk = room("");
    desk.gls("plan room.cfg --time 0.3 --seed 1 --margin 0.5 --path a.path")
        .exits(0)
        .prints("proven free");
    let check = |margin| {
        desk.gls(&format!(
            "check room.cfg --path a.path --prove --margin {margin}"
        ))
    };
    check(0.5).exits(0);
    check(1.9).exits(1);
    desk.gls("plan room.cfg --margin 2.5")
        .refuses("the start is in collision: the robot is within the margin");
    desk.gls("plan room.cfg --margin -1")
        .exits(2)
        .complains("length");
}

#[test]
fn an_arm_keeps_its_margin_along_a_proven_path() {
    let names = [
        "heron.urdf",
        "heron.srdf",
        "shelf/scene1.yaml",
        "shelf/request1.yaml",
    ];
    let options = ["--urdf", "--srdf", "--scene", "--request"]
        .into_iter()
        .zip(names);
    let files = options.flat_map(|(option, name)| [option.into(), example("arm").join(name)]);
    let (desk, files) = (Desk::new(), files.collect::<Vec<_>>());
    let planned = desk.gls_with(
        "plan --time 0.5 --margin 0.002 --path a.path --json",
        &files,
    );
    assert_eq!(planned.exits(0).json()["proven"], true);
    desk.gls_with("check --prove --margin 0.002 --path a.path", &files)
        .exits(0);
    desk.gls_with("plan --margin 0.2", &files)
        .refuses("is within the margin of");
}

#[test]
fn a_car_has_no_proof() {
    let desk = room("statespace = reedsshepp\n");
    let planned = desk.gls("plan room.cfg --first --time 60 --path a.path --json");
    assert_eq!(planned.exits(0).json()["proven"], false);
    desk.gls("check room.cfg --path a.path --prove")
        .refuses("no proof for a car");
}
