use base64::Engine;
use nalgebra::Vector3;

use super::*;
use crate::robot::{Mesh, Shape, Voxel};

/// An L in the plane x = 2, with an area of 3. A fan from its first corner would cover more.
const CORNERS: [[f32; 3]; 6] = [
    [2., 2., 1.],
    [2., 1., 1.],
    [2., 1., 2.],
    [2., 0., 2.],
    [2., 0., 0.],
    [2., 2., 0.],
];
const TRIANGLES: [[u8; 3]; 4] = [[0, 1, 5], [1, 4, 5], [1, 3, 4], [1, 2, 3]];
const ROWS: &str = "2 2 1\n2 1 1\n2 1 2\n2 0 2\n2 0 0\n2 2 0\n";

fn reals(spell: fn(f32) -> [u8; 4]) -> Vec<u8> {
    CORNERS
        .as_flattened()
        .iter()
        .copied()
        .flat_map(spell)
        .collect()
}

fn obj() -> String {
    let vertices = ROWS.lines().map(|row| format!("v {row}\n"));
    vertices.collect::<Vec<_>>().concat()
        + "vn nan nan nan\ng part#1\nf 1//1 2//1 3//1 -3 -2 -1\nl 1 4\n"
}

fn text_stl() -> String {
    let vertex = |at: u8| format!("vertex {}\n", ROWS.lines().nth(at.into()).unwrap());
    let facet = |it: [u8; 3]| {
        format!(
            "facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n",
            it.map(vertex).concat()
        )
    };
    format!("solid\n{}endsolid", TRIANGLES.map(facet).concat())
}

fn binary_stl(count: u8) -> Vec<u8> {
    let mut bytes = [&[b' '; 80][..], &[count, 0, 0, 0]].concat();
    for triangle in TRIANGLES {
        let corners = triangle.map(|at| CORNERS[usize::from(at)]);
        bytes.extend([0; 12]);
        bytes.extend(
            corners
                .as_flattened()
                .iter()
                .flat_map(|it| it.to_le_bytes()),
        );
        bytes.extend([0; 2]);
    }
    bytes
}

fn ply(format: &str, faces: usize) -> String {
    format!(
        "ply\nformat {format} 1.0\ncomment an L\nelement vertex 6\nproperty float x\nproperty float y\n\
         property float z\nelement face {faces}\nproperty list uchar uchar vertex_indices\nend_header\n"
    )
}

/// The L, with `nodes` for a scene.
pub fn collada(unit: f64, nodes: &str) -> String {
    format!(
        r##"<COLLADA><asset><unit meter="{unit}"/><up_axis>Y_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh><source id="s"><float_array id="a" count="18">{ROWS}</float_array>
<technique_common><accessor source="#a" count="6" stride="3"/></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
<polylist count="1"><input semantic="NORMAL" offset="0"/><input semantic="VERTEX" source="#v" offset="1"/>
<vcount>6</vcount><p>9 0 9 1 9 2 9 3 9 4 9 5</p></polylist></mesh></geometry></library_geometries>
<library_nodes><node id="n"><instance_geometry url="#g"/></node></library_nodes>
<library_visual_scenes><visual_scene id="w"><node id="top">{nodes}</node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#w"/></scene></COLLADA>"##
    )
}

pub const INSTANCE: &str = r##"<instance_node url="#n"/>"##;

fn gltf(nodes: &str, buffer: &str) -> String {
    format!(
        r#"{{"scenes": [{{"nodes": [0]}}], "nodes": [{nodes}], "buffers": [{{{buffer}}}],
"meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}, "indices": 1}}]}}],
"accessors": [{{"bufferView": 0, "componentType": 5126, "count": 6, "type": "VEC3"}},
              {{"bufferView": 0, "byteOffset": 72, "componentType": 5121, "count": 12, "type": "SCALAR"}}],
"bufferViews": [{{"buffer": 0, "byteLength": 84}}]}}"#
    )
}

fn gltf_buffer() -> Vec<u8> {
    [&reals(f32::to_le_bytes), TRIANGLES.as_flattened()].concat()
}

fn glb(json: &str) -> Vec<u8> {
    let chunk = |kind: &[u8], data: &[u8]| {
        [
            &u32::try_from(data.len()).unwrap().to_le_bytes(),
            kind,
            data,
        ]
        .concat()
    };
    let chunks = [
        chunk(b"JSON", json.as_bytes()),
        chunk(b"BIN\0", &gltf_buffer()),
    ];
    [&b"glTF\x02\0\0\0\0\0\0\0"[..], &chunks.concat()].concat()
}

fn pcd(data: &str) -> String {
    format!(
        "# .PCD v0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 6\nHEIGHT 1\nPOINTS 6\nDATA {data}\n"
    )
}

fn shape(name: &str, content: impl AsRef<[u8]>) -> Result<Shape> {
    let files = Files::new();
    files.write("an L.bin", gltf_buffer());
    files.loader.shape(&files.write(name, content))
}

/// The area, and the least and greatest x, y and z.
fn measure(name: &str, content: impl AsRef<[u8]>) -> [f64; 7] {
    let Shape::Mesh(mesh) = shape(name, content).unwrap() else {
        panic!("{name} is no mesh");
    };
    let area = |face: [[f64; 3]; 3]| {
        let [a, b, c] = face.map(Vector3::from);
        (b - a).cross(&(c - a)).norm() / 2.0
    };
    let [x, y, z] = [0, 1, 2].map(|axis| Mesh::span(&mesh, axis));
    [mesh.faces().map(area).sum(), x.0, x.1, y.0, y.1, z.0, z.1]
}

#[track_caller]
fn assert_close(found: [f64; 7], wanted: [f64; 7]) {
    let is_close = found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(is_close, "{found:?}");
}

fn meshes() -> Vec<(&'static str, Vec<u8>)> {
    let face = [6, 0, 1, 2, 3, 4, 5];
    let binary_ply = |format, spell| [ply(format, 1).as_bytes(), &reals(spell), &face].concat();
    let base64 = base64::engine::general_purpose::STANDARD.encode(gltf_buffer());
    let only = r#"{"mesh": 0}"#;
    vec![
        ("a.obj", obj().into()),
        ("a.stl", text_stl().into()),
        ("a.STL", binary_stl(4)),
        ("a.ply", (ply("ascii", 1) + ROWS + "6 0 1 2 3 4 5").into()),
        (
            "a.ply",
            binary_ply("binary_little_endian", f32::to_le_bytes),
        ),
        ("a.ply", binary_ply("binary_big_endian", f32::to_be_bytes)),
        ("a.dae", collada(1.0, INSTANCE).into()),
        ("a.glb", glb(&gltf(only, ""))),
        ("a.gltf", gltf(only, r#""uri": "an%20L.bin""#).into()),
        (
            "a.gltf",
            gltf(only, &format!(r#""uri": "data:;base64,{base64}""#)).into(),
        ),
    ]
}

#[test]
fn every_kind_of_mesh_gives_the_same_concave_face() {
    for (name, content) in meshes() {
        assert_close(measure(name, content), [3., 2., 2., 0., 2., 0., 2.]);
    }
}

#[test]
fn nodes_place_and_repeat_their_meshes() {
    // One copy is turned a quarter about z, and both are then moved and doubled.
    let wanted = [24., 16., 24., 0., 4., 0., 4.];
    let nodes = format!(
        "<translate>10 0 0</translate>{INSTANCE}<node><rotate>0 0 1 90</rotate>{INSTANCE}</node>"
    );
    assert_close(measure("a.dae", collada(2.0, &nodes)), wanted);
    let nodes = r#"{"mesh": 0, "children": [1], "translation": [20, 0, 0], "scale": [2, 2, 2]},
                   {"mesh": 0, "rotation": [0, 0, 1, 1]}"#;
    assert_close(measure("a.glb", glb(&gltf(nodes, ""))), wanted);
}

fn clouds() -> Vec<(&'static str, Vec<u8>)> {
    let columns = (0..3).flat_map(|axis| CORNERS.map(|it| it[axis].to_le_bytes()));
    let columns: Vec<_> = columns.flatten().collect();
    // The first x as it is, five more as a copy of it, and then y and z as they are.
    let packed = [
        &[3],
        &columns[..4],
        &[0xE0, 11, 3, 23],
        &columns[24..48],
        &[23],
        &columns[48..],
    ]
    .concat();
    let sizes = [u8::try_from(packed.len()).unwrap(), 0, 0, 0, 72, 0, 0, 0];
    vec![
        ("a.ply", (ply("ascii", 0) + ROWS).into_bytes()),
        ("a.pcd", (pcd("ascii") + ROWS).into()),
        (
            "a.pcd",
            (pcd("ascii").replace('6', "7") + "nan nan nan\n" + ROWS).into(),
        ),
        (
            "a.pcd",
            [pcd("binary").as_bytes(), &reals(f32::to_le_bytes), &[0; 99]].concat(),
        ),
        (
            "a.pcd",
            [pcd("binary_compressed").as_bytes(), &sizes, &packed].concat(),
        ),
    ]
}

#[test]
fn every_kind_of_cloud_gives_the_same_points() {
    let wanted = Shape::Points {
        points: CORNERS.map(|it| it.map(f64::from)).into(),
        radius: 0.05,
    };
    for (name, content) in clouds() {
        assert_eq!(shape(name, content), Ok(wanted.clone()));
    }
    let files = Files::with(Options::default());
    assert_refused(
        files
            .loader
            .shape(&files.write("a.pcd", pcd("ascii") + ROWS)),
        "--point-radius",
    );
}

/// A binary tree in which, of the eight smallest cells above the origin, the first is free and
/// the next along x is occupied.
pub fn octree() -> Vec<u8> {
    [&[0, 0xC0][..], &[3, 0].repeat(14), &[0b1001, 0]].concat()
}

#[test]
fn both_kinds_of_octomap_give_the_occupied_cell() {
    let node = |odds: f32, children: u8| [&odds.to_le_bytes()[..], &[children]].concat();
    let full = [
        node(1., 0x80),
        node(1., 1).repeat(14),
        node(1., 3),
        node(-1., 0),
        node(1., 0),
    ];
    let cell = Voxel {
        centre: [0.75, 0.25, 0.25],
        size: 0.5,
    };
    for (name, kind, data) in [
        ("a.bt", "binary file", octree()),
        ("a.ot", "file", full.concat()),
    ] {
        let header = format!("# Octomap OcTree {kind}\nid OcTree\nsize 18\nres 0.5\ndata\n");
        let read = shape(name, [header.as_bytes(), &data].concat());
        assert_eq!(read, Ok(Shape::Voxels([cell].into())));
        assert_refused(
            shape(name, [header.as_bytes(), &data[..20]].concat()),
            "cut short",
        );
    }
    let endless = [
        &b"# Octomap OcTree binary file\nid OcTree\nres 1\ndata\n"[..],
        &[3; 99],
    ];
    assert_refused(shape("a.bt", endless.concat()), "deeper than 16");
}

#[test]
fn faults_are_named() {
    let (dae, json) = (collada(1.0, INSTANCE), gltf(r#"{"mesh": 0}"#, ""));
    let points = ply("ascii", 0) + ROWS;
    for (name, content, cause) in [
        (
            "a.stl",
            binary_stl(3),
            "announces 3 triangles, but is long enough for 4",
        ),
        ("a.stl", binary_stl(5), "cut short"),
        (
            "a.stl",
            text_stl().replace("endloop\n", "").into(),
            "line 7: a facet lacks",
        ),
        (
            "a.stl",
            "version https://git-lfs".into(),
            "is a Git LFS pointer",
        ),
        (
            "a.stl",
            dae.clone().into(),
            "is a COLLADA mesh, not an STL mesh",
        ),
        (
            "a.obj",
            obj().replace("-3", "7").into(),
            "line 9: a face names a vertex beyond the 6",
        ),
        (
            "a.obj",
            (obj() + "surf 0 1").into(),
            "`surf` is not supported",
        ),
        ("a.obj", "v 0 0 0".into(), "has no triangles"),
        (
            "a.dae",
            dae.replace("#n", "#top").into(),
            "instances itself",
        ),
        (
            "a.dae",
            dae.replace("#g", "#h").into(),
            "no <geometry> `#h`",
        ),
        (
            "a.dae",
            dae.replace("\"6\"", "\"7\"").into(),
            "does not hold 7 points",
        ),
        ("a.dae", dae.replace("9 5<", "<").into(), "do not fit"),
        (
            "a.dae",
            dae.replace("2 2 1", "2 2 nan").into(),
            "not finite",
        ),
        (
            "a.glb",
            glb(&json.replace("84", "83")),
            "reads past the end",
        ),
        (
            "a.glb",
            glb(&json.replace("\"mesh\": 0", "\"children\": [0]")),
            "instances itself",
        ),
        (
            "a.glb",
            glb(&json.replacen('{', r#"{"extensionsRequired": ["KHR_draco"],"#, 1)),
            "`KHR_draco`",
        ),
        (
            "a.ply",
            points.replace("vertex 6", "vertex 5").into(),
            "line 16: there is more than",
        ),
        (
            "a.ply",
            points.replace("vertex 6", "vertex 99999999").into(),
            "past the limit",
        ),
        (
            "a.ply",
            points.replace("2 1 2", "2 1,5 2").into(),
            "line 13: `1,5` has a comma",
        ),
        ("a.pcd", (pcd("ascii") + &ROWS[6..]).into(), "fewer points"),
        ("a.pcd", (pcd("binary") + ROWS).into(), "fewer points"),
        ("a.fbx", Vec::new(), "is none of .stl"),
    ] {
        assert_refused(shape(name, content), cause);
    }
}

#[test]
fn no_cut_or_changed_byte_makes_a_reader_panic() {
    let tree = [
        &b"# Octomap OcTree binary file\nid OcTree\nres 1\ndata\n"[..],
        &octree(),
    ];
    for (name, content) in [meshes(), clouds(), vec![("a.bt", tree.concat())]].concat() {
        let is_read = |bytes: &[u8]| crate::format::shape::parse(name.as_ref(), bytes).is_ok();
        let mut verdicts = [0, 0];
        for at in 0..content.len() {
            verdicts[usize::from(is_read(&content[..at]))] += 1;
            for byte in [0, 0xFF, b'0', b'9', b'-', b' ', b'\n'] {
                let changed = [&content[..at], &[byte], &content[at + 1..]].concat();
                verdicts[usize::from(is_read(&changed))] += 1;
            }
        }
        // This one's buffer is in another file.
        let stands_alone = !content.windows(4).any(|it| it == b".bin");
        assert!(
            verdicts[0] > 0 && (verdicts[1] > 0) == stands_alone,
            "{name}: {verdicts:?}"
        );
    }
}
