//! What a file is by its content, to tell someone who gave it in another's place.

use std::path::Path;

use super::Error;
use super::text::{self, MIB, Stream};
use super::xml::{Node, Reader};

/// A kind of file, as a message names it.
pub type Kind = &'static str;

pub const URDF: Kind = "a URDF";
pub const SRDF: Kind = "an SRDF";
pub const SCENE: Kind = "a planning scene";
pub const REQUEST: Kind = "a motion plan request";
pub const CFG: Kind = "a problem in OMPL.app's .cfg format";
pub const STL: Kind = "an STL mesh";
pub const OBJ: Kind = "an OBJ mesh";
pub const COLLADA: Kind = "a COLLADA mesh";
pub const GLTF: Kind = "a glTF mesh";
pub const PLY: Kind = "a PLY file";
pub const PCD: Kind = "a PCD point cloud";
pub const OCTOMAP: Kind = "an octomap";

/// How files begin.
const MARKS: [(&[u8], Kind); 13] = [
    (
        b"version https://git-lfs",
        "a Git LFS pointer (`git lfs pull` fetches the file)",
    ),
    (b"glTF", GLTF),
    (b"ply\n", PLY),
    (b"ply\r", PLY),
    (b"# .PCD", PCD),
    (b"# Octomap", OCTOMAP),
    (b"\x89PNG", "a PNG image"),
    (b"P5\n", "a PGM image"),
    (b"P2\n", "a PGM image"),
    (b"PK\x03\x04", "a ZIP archive"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"#usda", "a USD file"),
    (b"ISO-10303", "a STEP file"),
];

/// The outermost elements of XML files.
const ROOTS: [(&str, Kind); 7] = [
    ("collada", COLLADA),
    ("graphml", "a GraphML roadmap"),
    ("sdf", "an SDFormat file"),
    ("mujoco", "a MuJoCo model"),
    ("launch", "a ROS launch file"),
    ("package", "a ROS package's manifest"),
    ("html", "a web page"),
];

/// How lines begin that only one kind of file has.
const LINES: [(&str, Kind); 12] = [
    ("goal_constraints:", REQUEST),
    ("start_state:", REQUEST),
    ("group_name:", REQUEST),
    ("world:", SCENE),
    ("robot_state:", SCENE),
    ("* ", SCENE),
    ("free_thresh:", "a ROS map"),
    ("joint_limits:", "a file of joint limits"),
    ("[problem]", CFG),
    ("endsolid", STL),
    ("f ", OBJ),
    ("FIELDS ", PCD),
];

/// The error for a file that is known to be something other than `expected`.
pub fn mistaken(file: &Path, bytes: &[u8], expected: Kind) -> Option<Error> {
    let found = of(file, bytes).filter(|&found| found != expected)?;
    Some(Error::new(file, format_args!("is {found}, not {expected}")))
}

/// As [`mistaken`], for a file that is yet to be read.
pub fn mistaken_file(file: &Path, expected: Kind) -> Option<Error> {
    let bytes = file.is_file().then(|| text::read_bytes(file, 16 * MIB))?;
    mistaken(file, &bytes.ok()?, expected)
}

fn of(file: &Path, bytes: &[u8]) -> Option<Kind> {
    if let Some((_, kind)) = MARKS.iter().find(|(mark, _)| bytes.starts_with(mark)) {
        return Some(kind);
    }
    let text = text::decode(file, bytes, 16 * MIB).ok()?;
    if text.trim_start().starts_with('<') {
        return of_xml(file, &text);
    }
    let has = |start| text.lines().any(|line| line.starts_with(start));
    let quoted = |start: &str| {
        let key = start.strip_suffix(':');
        key.is_some_and(|key| text.contains(&format!("\"{key}\":")))
    };
    let found = LINES.iter().find(|(start, _)| has(start) || quoted(start));
    found.map(|(_, kind)| *kind)
}

fn of_xml(file: &Path, text: &str) -> Option<Kind> {
    let mut reader = Reader::new(file, Stream::new(text.as_bytes(), u64::MAX));
    let (mut buffer, mut depth, mut kind) = (Vec::new(), 0, None);
    while let Ok(Some(node)) = reader.next(&mut buffer) {
        match node {
            Node::Open(tag) if depth == 0 && !tag.is("robot") => {
                return ROOTS
                    .iter()
                    .find(|(root, _)| tag.is(root))
                    .map(|(_, kind)| *kind);
            }
            Node::Open(tag) if depth == 1 && tag.is("link") => return Some(URDF),
            Node::Open(tag) => {
                let marks = ["group", "disable_collisions", "virtual_joint"];
                if depth == 1 && marks.iter().any(|mark| tag.is(mark)) {
                    kind = Some(SRDF);
                }
                depth += 1;
            }
            Node::Close => depth -= 1,
            _ => {}
        }
    }
    kind
}
