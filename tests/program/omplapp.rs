//! OMPL.app's own problems, which may not be redistributed. `GLS_OMPLAPP` names their folder.

use crate::desk::{Desk, outside};

#[test]
fn the_waypoints_of_the_sample_paths_are_free() {
    let Some(resources) = outside("GLS_OMPLAPP") else {
        return;
    };
    let names = "2D/Barriers 2D/BugTrap_planar 2D/Maze_planar 2D/RandomPolygons_planar \
        2D/UniqueSolutionMaze 3D/Apartment 3D/Easy 3D/Twistycool 3D/Twistycooler 3D/alpha-1.1 \
        3D/alpha-1.2 3D/alpha-1.5 3D/cubicles 3D/escape 3D/spirelli";
    for name in names.split(' ') {
        let files = ["path", "cfg"].map(|kind| resources.join(format!("{name}.{kind}")));
        Desk::new()
            .gls_with("check --waypoints --path", &files)
            .exits(0);
    }
}

#[test]
fn the_piano_and_others_are_solved_for_ten_seeds() {
    let Some(resources) = outside("GLS_OMPLAPP") else {
        return;
    };
    let desk = Desk::new();
    for (name, flag) in [
        ("3D/Apartment", "--planar"),
        ("2D/Maze_planar", ""),
        ("2D/BugTrap_planar", ""),
        ("3D/cubicles", ""),
    ] {
        let file = [resources.join(name).with_extension("cfg")];
        for seed in 1..=10 {
            desk.gls_with(
                &format!("plan {flag} --first --time 120 --seed {seed} --path a.path"),
                &file,
            )
            .exits(0);
            desk.gls_with(&format!("check {flag} --path a.path"), &file)
                .exits(0);
        }
    }
}
