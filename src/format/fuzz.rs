//! What the targets in `fuzz/` run: each parser on any bytes, as if they were a file.
//!
//! Each function says whether the bytes were accepted. None may panic, hang or fill the memory.

use std::io::{self, Cursor};
use std::path::Path;

use super::arm::{Description, JointLimits, Request, Scene, Source, Target, Words};
use super::text::{MIB, Stream};
use super::{Error, cfg, graphml, image, map, mesh, path, recorded};
use crate::graph::Roadmap;

/// The files of one arm problem, which stand in for those that are not being fuzzed.
const ARM: [&str; 4] = [
    include_str!("../../examples/arm/heron.urdf"),
    include_str!("../../examples/arm/heron.srdf"),
    include_str!("../../examples/arm/shelf/scene1.yaml"),
    include_str!("../../examples/arm/shelf/request1.yaml"),
];

fn file() -> &'static Path {
    Path::new("examples/arm/fuzzed")
}

fn with_text<T>(bytes: &[u8], parse: impl FnOnce(&str) -> Result<T, Error>) -> bool {
    io::read_to_string(Stream::new(bytes, MIB)).is_ok_and(|text| parse(&text).is_ok())
}

/// Text in any encoding.
///
/// # Panics
/// If a carriage return is left, or UTF-8 and Latin-1 decode differently where two pieces meet.
#[must_use]
pub fn text(bytes: &[u8]) -> bool {
    let after = |padding: usize| {
        let padded = [&vec![b'x'; padding], bytes].concat();
        let decoded = io::read_to_string(Stream::new(&padded[..], MIB)).ok();
        decoded.map(|mut text| text.split_off(padding))
    };
    // The seam between the first two pieces falls in the middle of `bytes`.
    assert_eq!(after(2), after((1 << 16) - (bytes.len() / 2).min(1 << 15)));
    after(0)
        .inspect(|text| assert!(!text.contains('\r')))
        .is_some()
}

/// A `.cfg` problem.
#[must_use]
pub fn cfg(bytes: &[u8]) -> bool {
    with_text(bytes, |text| cfg::Config::parse(file(), text))
}

/// A `.path` file in SE(2) or SE(3).
#[must_use]
pub fn path(bytes: &[u8]) -> bool {
    let layouts = [path::Layout::se2(), path::Layout::se3()];
    layouts
        .map(|layout| with_text(bytes, |text| path::parse(file(), text, &layout)))
        .contains(&true)
}

/// A DAE, OBJ or STL mesh, as far as it is checked before Assimp reads it.
#[must_use]
pub fn mesh(kind: &str, bytes: &[u8]) -> bool {
    mesh::prepare::prepare(file(), kind, bytes).is_ok()
}

/// A mesh, point cloud or octomap of a robot or a scene, in a file with this extension.
#[must_use]
pub fn shape(extension: &str, bytes: &[u8]) -> bool {
    super::shape::parse(&file().with_extension(extension), bytes).is_ok()
}

/// A roadmap.
///
/// # Panics
/// If it is accepted, but changes when it is saved and read again.
#[must_use]
pub fn graphml(bytes: &[u8]) -> bool {
    let distance = &mut |from: &[f64], to: &[f64]| Ok((from[0] - to[0]).abs());
    let geometry = graphml::Geometry {
        dimension: 2,
        symmetric: false,
        distance,
    };
    let saved = |roadmap: &Roadmap| {
        let mut bytes = Vec::new();
        graphml::write::document(&mut bytes, roadmap).expect("memory can be written");
        bytes
    };
    let Ok(roadmap) = graphml::parse(file(), bytes, Some(geometry))
        .or_else(|_| graphml::parse(file(), bytes, None))
    else {
        return false;
    };
    let again = graphml::parse(file(), &saved(&roadmap)[..], None).expect("what is saved opens");
    assert!(again.graph().edges().eq(roadmap.graph().edges()));
    assert_eq!(*again.counts(), *roadmap.counts());
    assert!(
        roadmap
            .graph()
            .edges()
            .all(|(id, _)| again.prior(id) == roadmap.prior(id))
    );
    true
}

/// An occupancy image.
#[must_use]
pub fn image(bytes: &[u8]) -> bool {
    let image = image::Occupancy::decode(file(), Cursor::new(bytes));
    image
        .map(|image| image.is_free_segment(&[0.0, 1.0], &[1.0, 0.0]))
        .is_ok()
}

/// A recorded graph's `graph.txt`, then `%`, then its table.
#[must_use]
pub fn recorded(bytes: &[u8]) -> bool {
    with_text(bytes, |text| {
        let (graph, table) = text.split_once('%').unwrap_or((text, ""));
        let (_, edges) = recorded::parse_graph(file(), graph)?;
        let table = recorded::Table::parse(file(), table.as_bytes(), edges.len())?;
        Ok(recorded::pair_up(edges, &table))
    })
}

/// One file of an arm problem: 0 for the URDF, 1 the SRDF, 2 the scene and 3 the request.
#[must_use]
pub fn arm(part: usize, bytes: &[u8]) -> bool {
    with_text(bytes, |text| {
        let source =
            |index| Source::new(file(), if index == part { text } else { ARM[index] }.into());
        let robot = Description::parse(&source(0), Some(&source(1)))?;
        let _ = Scene::parse(&source(2), None);
        let scene = Scene::parse(&source(2), Some(&robot))?;
        Request::parse(Some(&source(3)), &robot, &scene, &Words::default())
    })
}

/// The small texts of a query: a ROS map's YAML, a file of joint limits, a state or a pose.
///
/// # Panics
/// If the example's robot does not load.
#[must_use]
pub fn query(bytes: &[u8]) -> bool {
    let source = |text: &str| Source::new(file(), text.into());
    let robot = Description::parse(&source(ARM[0]), Some(&source(ARM[1]))).expect("it is valid");
    with_text(bytes, |text| {
        let ask = |to| {
            let (group, from, to) = (
                None,
                Some(text.into()).filter(|_| text.ends_with(' ')),
                Some(to),
            );
            Request::parse(
                None,
                &robot,
                &Scene::empty(&robot),
                &Words { group, from, to },
            )
            .map(drop)
        };
        (map::MapFile::parse(&source(text)).map(drop))
            .or_else(|_| JointLimits::parse(&source(text), &robot).map(drop))
            .or_else(|_| ask(Target::State(text.into())))
            .or_else(|_| ask(Target::Pose(text.into(), Some("palm".into()))))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A target that refused everything would find nothing.
    #[test]
    fn each_target_accepts_a_good_file_and_refuses_half_a_line() {
        let check = |target: &dyn Fn(&[u8]) -> bool, good: &[u8]| {
            assert!(target(good) && !target(&good[..3]));
        };
        check(&cfg, include_bytes!("../../examples/piano/piano.cfg"));
        check(&text, b"a\0b\0");
        check(&path, b"0 0 0\n1 1 1\n");
        check(
            &graphml,
            include_bytes!("../../tests/fixtures/graphml/version1.graphml"),
        );
        check(&|bytes| mesh("obj", bytes), b"v 0 0 0\n");
        check(&|bytes| mesh("stl", bytes), b"solid a\nendsolid a\n");
        check(&|bytes| mesh("dae", bytes), b"<COLLADA></COLLADA>");
        check(
            &|bytes| shape("obj", bytes),
            include_bytes!("../../examples/arm/meshes/palm.obj"),
        );
        check(
            &|bytes| shape("pcd", bytes),
            b"FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS 1\nDATA ascii\n1 2 3",
        );
        check(&query, b"joint_limits: {swing: {max_velocity: 1}}");
        check(
            &query,
            b"{image: a, resolution: 1, origin: [0, 0, 0], mode: raw}",
        );
        check(&query, b"0,0,0,0,0,0");
        check(&image, b"P2 1 1 255 0\n");
        check(
            &recorded,
            b"NumVertices: 2\nNumEdges: 1\n1 1 2 0.5\n%1\n0\n",
        );
        for (part, good) in ARM.iter().enumerate() {
            check(&|bytes| arm(part, bytes), good.as_bytes());
        }
    }
}
