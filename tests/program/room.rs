//! A small problem: a cube of side 1 must pass a wall at x = 5, which reaches up to y = 7.

use std::fmt::Write;

use crate::desk::Desk;

pub const PROBLEM: &str = "[problem]\nname = room\nrobot = cube.obj\nworld = wall.obj\n\
    start.x = 2\nstart.y = 2\nstart.theta = 0\ngoal.x = 8\ngoal.y = 2\ngoal.theta = 1\n\
    volume.min.x = 0\nvolume.min.y = 0\nvolume.max.x = 10\nvolume.max.y = 10\n";

/// What turns [`PROBLEM`] into one in SE(3).
pub const SPATIAL: &str = "start.z = 0.5\nstart.axis.x = 0\nstart.axis.y = 0\nstart.axis.z = 1\n\
    goal.z = 0.5\ngoal.axis.x = 0\ngoal.axis.y = 0\ngoal.axis.z = 1\n\
    volume.min.z = 0\nvolume.max.z = 5\n";

pub type Triangle = [[f64; 3]; 3];

pub fn cuboid(min: [f64; 3], max: [f64; 3]) -> Vec<Triangle> {
    let corner = |bits: usize| [0, 1, 2].map(|axis| [min, max][bits >> axis & 1][axis]);
    let sides = [
        [0, 2, 3, 1],
        [4, 5, 7, 6],
        [0, 1, 5, 4],
        [2, 6, 7, 3],
        [0, 4, 6, 2],
        [1, 3, 7, 5],
    ];
    let halves = sides
        .into_iter()
        .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    halves.map(|half| half.map(corner)).collect()
}

pub fn wall() -> Vec<Triangle> {
    cuboid([4.75, -2.0, -1.0], [5.25, 7.0, 2.0])
}

pub fn obj(triangles: &[Triangle]) -> String {
    let mut text = String::new();
    for triangle in triangles {
        for [x, y, z] in triangle {
            writeln!(text, "v {x} {y} {z}").unwrap();
        }
        text.push_str("f -3 -2 -1\n");
    }
    text
}

/// A desk with `room.cfg`, which holds [`PROBLEM`] and then `more`, and its meshes.
pub fn room(more: &str) -> Desk {
    let desk = Desk::new();
    desk.write("room.cfg", format!("{PROBLEM}{more}"));
    desk.write(
        "cube.obj",
        obj(&cuboid([20.0, 30.0, 0.0], [21.0, 31.0, 1.0])),
    );
    desk.write("wall.obj", obj(&wall()));
    desk
}
