//! One wall, in every kind of mesh file.

use std::fmt::Write;

use crate::desk::Ran;
use crate::room::{PROBLEM, Triangle, obj, room, wall};

fn text_stl(triangles: &[Triangle]) -> String {
    let mut text = "solid mur intérieur\n".to_owned();
    for triangle in triangles {
        text.push_str("facet normal 0 0 0\nouter loop\n");
        for [x, y, z] in triangle {
            writeln!(text, "vertex {x:e} {y:e} {z:e}").unwrap();
        }
        text.push_str("endloop\nendfacet\n");
    }
    text + "endsolid\n"
}

#[expect(clippy::cast_possible_truncation, reason = "STL has single precision")]
fn binary_stl(triangles: &[Triangle]) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid, as some programs begin a binary file").into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for triangle in triangles {
        let numbers = [0.0; 3].iter().chain(triangle.as_flattened());
        bytes.extend(numbers.flat_map(|&number| (number as f32).to_le_bytes()));
        bytes.extend([0, 0]);
    }
    bytes
}

/// The wall in half-units with z up, a unit short of its place along x, which a node makes good.
fn collada(more_nodes: &str) -> String {
    let corners = wall().into_flattened();
    let numbers = corners
        .iter()
        .flat_map(|[x, y, z]| [x - 1.0, -z, *y].map(|v| (2.0 * v).to_string()));
    let numbers = numbers.collect::<Vec<_>>().join(" ");
    let indices = (0..36)
        .map(|index| index.to_string())
        .collect::<Vec<_>>()
        .join(" ");
    format!(
        r##"<?xml version="1.0"?>
<COLLADA version="1.4.1"><asset><unit meter="0.5"/><up_axis>Z_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh><source id="s">
<float_array id="a" count="108">{numbers}</float_array>
<technique_common><accessor source="#a" count="36" stride="3">
<param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/>
</accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
<triangles count="12"><input semantic="VERTEX" source="#v" offset="0"/><p>{indices}</p></triangles>
</mesh></geometry></library_geometries>
<library_nodes><node id="n0"><instance_geometry url="#g"/></node>{more_nodes}</library_nodes>
<library_visual_scenes><visual_scene id="scene">
<node id="top"><translate>2 0 0</translate><instance_node url="#n0"/></node>
</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>"##
    )
}

fn utf16(text: &str) -> Vec<u8> {
    let text = format!("\u{feff}{text}").replace('\n', "\r\n");
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}

/// Checks states just clear of the wall's three sides, and then one that just touches it.
fn probe(name: &str, content: &[u8]) -> Ran {
    let desk = room("");
    desk.write("room.cfg", PROBLEM.replace("wall.obj", name));
    desk.write(name, content);
    desk.write("a.path", "4.24 2 0\n5.76 2 0\n5 7.51 0\n4.26 7.49 0");
    desk.gls("check room.cfg --path a.path --waypoints")
}

#[test]
fn every_kind_of_file_gives_the_same_wall() {
    let (obj, stl, dae) = (obj(&wall()), text_stl(&wall()), collada(""));
    // Other XML files may not have so long a run of text.
    let long_tail = " ".repeat(17 << 20) + "</p>";
    let typed = obj
        .replace("v ", "V\t")
        .replace('\n', " # remark\n\n")
        .replace("4.75", ".475e1");
    for (name, content) in [
        (
            "w.obj",
            format!("mtllib gone.mtl\nusemtl a\nvn nan -nan NaN\n{obj}").into_bytes(),
        ),
        ("w.OBJ", typed.into_bytes()),
        ("w.obj", utf16(&obj)),
        ("w.stl", stl.clone().into_bytes()),
        ("w.STL", utf16(&stl.to_uppercase())),
        ("w.stl", binary_stl(&wall())),
        ("w.dae", dae.clone().into_bytes()),
        ("w.DAE", utf16(&dae)),
        ("w.dae", dae.replace("</p>", &long_tail).into_bytes()),
    ] {
        probe(name, &content)
            .exits(1)
            .prints("waypoint 4 of 4 is in collision");
    }
}

#[test]
fn a_broken_or_endless_obj_or_stl_file_is_refused() {
    let obj = obj(&wall());
    let fan = format!("f{}\n", " 1".repeat(20_002));
    for (content, message) in [
        (
            obj.replace("4.75", "4,75"),
            "w.obj, line 1: `4,75` has a comma",
        ),
        (
            obj.replace("4.75", "1e300"),
            "has a vertex that is not finite",
        ),
        (
            "v 0 0 0\nv 1 1 1\nl 1 2 1 2\n".into(),
            "w.obj: has no triangles",
        ),
        ("# nothing".into(), "w.obj: is empty"),
        ("v 1".repeat(30_000), "line 1: the line is past the limit"),
        (fan.repeat(501), "line 501: past the limit of 10000000"),
    ] {
        probe("w.obj", content.as_bytes()).refuses(message);
    }
    for stl in [text_stl(&wall()).into_bytes(), binary_stl(&wall())] {
        probe("w.stl", &stl[..500]).refuses("w.stl");
    }
    let mut miscounted = binary_stl(&wall());
    miscounted[80] -= 1;
    probe("w.stl", &miscounted).refuses("announces 11 triangles, but is long enough for 12");
    probe("w.ply", b"ply").refuses("w.ply: is not a .dae, .obj or .stl file");
}

#[test]
fn a_broken_or_endless_collada_file_is_refused() {
    let dae = collada("");
    for (old, new, message) in [
        ("7.5", "7,5", "w.dae, line 4: `7,5` has a comma"),
        ("0.5", "0,5", "w.dae, line 2: `0,5` has a comma"),
        ("Z_UP", "z_up", "w.dae, line 2: up_axis must be"),
        ("</COLLADA>", "", "cut short"),
        (
            "<COLLADA",
            "<!DOCTYPE a [<!ENTITY b 'c'>]><COLLADA",
            "entities",
        ),
        ("#n0", "#top", "instances itself"),
        ("\"108\"", "\"109\"", "108 numbers but a count of 109"),
        ("\"108\"", "\"0\"", "its accessor reads 108 numbers"),
        ("stride=\"3\"", "stride=\"9000000\"", "its accessor reads"),
        ("stride=\"3\"", "", "3 parameters but a stride of 1"),
        ("<p>", "<p/><p>", "line 9: these faces need 1 <p>"),
        ("triangles", "polylist", "need 1 <p> and 1 <vcount>"),
        ("\"12\"", "\"20000000\"", "line 9: past the limit"),
        ("<scene>", &"<a/>".repeat(1_000_000), "1000000 tags"),
    ] {
        probe("w.dae", dae.replace(old, new).as_bytes()).refuses(message);
    }
    let doubling = (1..40).map(|level| {
        let below = format!(r##"<instance_node url="#n{}"/>"##, level - 1);
        format!(r#"<node id="n{level}">{below}{below}</node>"#)
    });
    probe("w.dae", collada(&doubling.collect::<String>()).as_bytes()).refuses("200000 nodes");
}
