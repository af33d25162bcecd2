//! ROS maps.

use crate::desk::Desk;

const MAP: &str = "image: maps/hall.pgm\nresolution: 0.5\norigin: [10, 20, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";
/// A wall at x = 12, with a door of a metre at the bottom, and one of unknown cells at the top.
const HALL: [&str; 6] = [
    "....?....",
    "....?....",
    "....#....",
    "....#....",
    ".........",
    ".........",
];
const ENDS: &str = "--from 10.6,22.4 --to 13.9,22.4";

/// A desk with the map, whose free, unknown and occupied cells have these shades.
fn hall(yaml: &str, shades: [u8; 3]) -> Desk {
    let desk = Desk::new();
    let pixels = HALL.concat().into_bytes().into_iter();
    let pixels = pixels.map(|cell| shades[b".?#".iter().position(|&it| it == cell).unwrap()]);
    desk.write(
        "maps/hall.pgm",
        b"P5 9 6 255\n"
            .iter()
            .copied()
            .chain(pixels)
            .collect::<Vec<_>>(),
    );
    desk.write("hall.yaml", yaml);
    desk.write("upper.path", "10.6 22.4\n13.9 22.4");
    desk.write("lower.path", "10.6 22.4\n11 20.5\n13.5 20.5\n13.9 22.4");
    desk
}

#[test]
fn only_a_cell_under_the_threshold_is_free_in_every_mode() {
    for (yaml, shades, upper) in [
        (MAP.to_owned(), [254, 205, 0], 1),
        (MAP.replace("0.196", "0.25"), [254, 205, 0], 0),
        (MAP.replace("negate: 0", "negate: true"), [1, 50, 255], 1),
        (format!("{MAP}mode: scale"), [254, 150, 0], 1),
        (format!("{MAP}mode: raw"), [0, 255, 100], 1),
    ] {
        let desk = hall(&yaml, shades);
        desk.gls("check hall.yaml --path upper.path").exits(upper);
        desk.gls("check hall.yaml --path lower.path").exits(0);
    }
}

#[test]
fn a_disc_passes_a_door_only_if_it_is_narrower() {
    let desk = hall(MAP, [254, 205, 0]);
    desk.gls("check hall.yaml --path lower.path --radius 0.49")
        .exits(0);
    desk.gls("check hall.yaml --path lower.path --radius 0.51")
        .exits(1);
    desk.gls(&format!(
        "plan hall.yaml {ENDS} --radius 0.3 --first --time 60 --path a.path --picture a.svg"
    ))
    .exits(0);
    desk.gls("check hall.yaml --path a.path --radius 0.3")
        .exits(0);
    desk.gls(&format!("plan hall.yaml {ENDS} --radius 0.55 --time 0.1"))
        .exits(1);
    desk.gls("plan maps/hall.pgm --radius 0.1")
        .refuses("--radius is for a ROS map");
}

#[test]
fn the_map_turns_about_its_origin() {
    let desk = hall(
        &MAP.replace("20, 0]", "20, 1.5707963267948966]"),
        [254, 205, 0],
    );
    for (x, status) in [(9.5, 0), (8.5, 1)] {
        desk.write("a.path", format!("{x} 20.5\n{x} 24"));
        desk.gls("check hall.yaml --path a.path").exits(status);
    }
    desk.gls(&format!("plan hall.yaml {ENDS}"))
        .refuses("spans x 7.00 to 10.00 and y 20.00 to 24.50 m");
}

#[test]
fn what_is_wrong_with_a_map_is_named() {
    for (old, new, message) in [
        ("0.5", "0", "line 2: the resolution"),
        ("0.196", "19.6", "between 0 and 1"),
        ("negate: 0", "mode: binary", "`binary` is none of"),
        ("20, 0", "20", "expected [x, y, yaw]"),
        ("hall.pgm", "gone.pgm", "gone.pgm"),
        (MAP, "world: {}", "is a planning scene, not a ROS map"),
    ] {
        hall(&MAP.replace(old, new), [254, 205, 0])
            .gls(&format!("plan hall.yaml {ENDS}"))
            .refuses(message);
    }
}

#[test]
fn a_bare_image_warns_of_the_grey_that_ros_saves_unknown_cells_in() {
    for (grey, warns) in [(205, true), (200, false)] {
        let ran =
            hall(MAP, [254, grey, 0]).gls("plan maps/hall.pgm --from 0.1,0.9 --to 0.9,0.9 --first");
        assert_eq!(
            ran.exits(0).prints("2 waypoints").err.contains("unknown"),
            warns
        );
    }
}
