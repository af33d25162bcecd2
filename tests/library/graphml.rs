//! Roadmaps in and out of GraphML.

use std::fs;
use std::path::{Path, PathBuf};

use gls::format::Error;
use gls::format::graphml::{self, Geometry};
use gls::graph::{EdgeId, Roadmap, VertexId};
use gls::prior::Count;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/graphml/{name}.graphml"))
}

/// Reads for a plane in which, unless it is `symmetric`, going down costs double.
fn read(bytes: impl AsRef<[u8]>, symmetric: bool) -> Result<Roadmap, Error> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("my café.graphml");
    fs::write(&file, bytes).unwrap();
    let distance = &mut |a: &[f64], b: &[f64]| {
        let factor = if !symmetric && b[1] < a[1] { 2.0 } else { 1.0 };
        Ok(factor * (a[0] - b[0]).hypot(a[1] - b[1]))
    };
    graphml::read(
        &file,
        Some(Geometry {
            dimension: 2,
            symmetric,
            distance,
        }),
    )
}

fn text(name: &str) -> String {
    fs::read_to_string(fixture(name)).unwrap()
}

/// Each edge as `from-to length prior`, with `>` if it is directed.
fn edges(roadmap: &Roadmap) -> Vec<String> {
    let edges = roadmap.graph().edges().map(|(id, edge)| {
        let sign = if edge.directed { '>' } else { '-' };
        let prior = roadmap
            .prior(id)
            .map_or("none".into(), |prior| format!("{prior:.3}"));
        format!("{}{sign}{} {} {prior}", edge.from.0, edge.to.0, edge.weight)
    });
    edges.collect()
}

/// The fixture is a file that users have. It never changes.
#[test]
fn version_1_opens_and_is_saved_again_unchanged() {
    let roadmap = graphml::read(&fixture("version1"), None).unwrap();
    assert_eq!(roadmap.state(VertexId(2)), [1.0 / 3.0, 1.0]);
    assert_eq!(
        edges(&roadmap),
        ["1-0 1.5 0.700", "1>2 2 0.125", "2>0 1 0.900", "0>2 4 none"]
    );
    assert_eq!(
        roadmap.counts().get(EdgeId(0)),
        Count {
            free: 3,
            blocked: 1
        }
    );
    assert_eq!(
        [0, 1].map(|edge| roadmap.given_prior(EdgeId(edge))),
        [None, Some(0.25)]
    );

    let saved = tempfile::NamedTempFile::new().unwrap();
    graphml::write(saved.path(), &roadmap).unwrap();
    assert_eq!(fs::read_to_string(saved.path()).unwrap(), text("version1"));
}

#[test]
fn every_dialect_gives_the_same_roadmap() {
    for (name, sign) in [
        ("networkx", "-"),
        ("boost", "-"),
        ("igraph", "-"),
        ("yed", ">"),
    ] {
        let roadmap = read(text(name), true).unwrap();
        assert_eq!(roadmap.state(VertexId(1)), [1.0, 0.0], "{name}");
        let expected = ["0-1 2 0.250", "1-2 1 0.500"].map(|edge| edge.replace('-', sign));
        assert_eq!(edges(&roadmap), expected, "{name}");
    }
}

#[test]
fn everyday_ways_of_saving_change_nothing() {
    let clean = text("networkx");
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let (nodes, edges_at) = (clean.find("<node").unwrap(), clean.find("<edge").unwrap());
    let end = clean.find("</graph>").unwrap();
    let edges_first =
        clean[..nodes].to_owned() + &clean[edges_at..end] + &clean[nodes..edges_at] + &clean[end..];
    for bytes in [
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into_bytes(),
        clean.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        clean
            .replace("state", "State")
            .replace("node", "NODE")
            .into(),
        clean.replace("1 1", "\n\t1e0<!-- x -->\t+10E-1 ").into(),
        edges_first.into_bytes(),
    ] {
        assert_eq!(
            edges(&read(bytes, true).unwrap()),
            ["0-1 2 0.250", "1-2 1 0.500"]
        );
    }
}

#[test]
fn in_an_asymmetric_space_each_direction_gets_its_own_length() {
    let roadmap = read(text("igraph"), false).unwrap();
    assert_eq!(
        edges(&roadmap),
        ["0-1 2 0.250", "1>2 1 0.500", "2>1 2 0.500"]
    );
}

#[test]
fn a_prior_edited_by_hand_becomes_the_given_one() {
    let roadmap = read(text("version1").replace(">0.125<", ">0.5<"), true).unwrap();
    assert_eq!(roadmap.given_prior(EdgeId(1)), Some(0.5));
}

#[test]
fn faults_are_named_with_their_place() {
    for (old, new, expected) in [
        (
            "0.0 0.1",
            "0.0",
            "line 13: node `0`: the state has 1 values, but 2",
        ),
        (
            "0.0 0.1",
            "0 NaN",
            "line 13: node `0`: `NaN` is not a finite",
        ),
        ("0.0 0.1", "0,5 0,1", "line 13: node `0`: `0,5` has a comma"),
        ("0.0 0.1", "", "line 13: node `0`: it has no data"),
        ("id=\"1\"", "id=\"0\"", "line 14: node `0`: an earlier node"),
        (
            ">4.0<",
            ">-4<",
            "line 20: edge from `0` to `2`: the length `-4` is negative",
        ),
        (
            ">4.0<",
            ">nan<",
            "line 20: edge from `0` to `2`: the length `nan` is not",
        ),
        (
            ">0.9<",
            ">90<",
            "line 19: edge from `2` to `0`: the prior `90` is not between",
        ),
        (
            ">3<",
            ">3.5<",
            "line 16: edge from `1` to `0`: the free_count `3.5` is not",
        ),
        (
            "source=\"2\"",
            "source=\"9\"",
            "line 19: edge from `9` to `0`: there is no node `9`",
        ),
        (
            "version\">1<",
            "version\">2<",
            "line 12: the roadmap has format version 2",
        ),
        (
            "key=\"length\">4",
            "key=\"d9\">4",
            "line 20: the key `d9` is not declared",
        ),
        (">second<", "><", "two_way do not pair up"),
        ("</node>", "<graph/></node>", "line 13: nested graphs"),
        ("</graph>", "<hyperedge/></graph>", "line 21: hyperedges"),
        (
            "</graph>",
            "</graph><graph/>",
            "line 21: there is a second <graph>",
        ),
        ("graphml", "svg", "line 2: this is not GraphML"),
    ] {
        let error = read(text("version1").replace(old, new), true)
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("my café.graphml") && error.contains(expected),
            "{error}"
        );
    }
}

#[test]
fn a_misspelt_length_or_prior_is_not_passed_over() {
    let renamed = |old: &str, new: &str| {
        let name = |word| format!("attr.name=\"{word}\"");
        read(text("version1").replace(&name(old), &name(new)), true)
    };
    for (old, new) in [
        ("length", "lenght"),
        ("length", "Lengths"),
        ("length", "lenth"),
        ("prior", "pryor"),
    ] {
        let error = renamed(old, new).unwrap_err().to_string();
        assert!(
            error.contains(new) && error.contains("looks like"),
            "{error}"
        );
    }
    assert!(renamed("prior", "price").is_ok());
    assert!(renamed("given_prior", "priors").is_ok());
}

#[test]
fn a_file_cut_anywhere_is_an_error() {
    let whole = text("version1");
    for length in 0..whole.trim_end().len() {
        assert!(read(&whole[..length], true).is_err(), "cut at {length}");
    }
}

#[test]
fn the_keys_of_ompl_and_keys_without_a_name_are_read() {
    let length = |[state, length]: [&str; 2], comma: &str, given: &str| {
        let text = format!(
            r#"<graphml><key id="state" for="node" {state}/><key id="length" for="edge" {length}/>
<graph edgedefault="directed"><node id="a"><data key="state">0{comma}0</data></node>
<node id="b"><data key="state">3{comma}4</data></node>
<edge source="a" target="b"><data key="length">{given}</data></edge></graph></graphml>"#
        );
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let geometry = graphml::Geometry {
            dimension: 2,
            symmetric: true,
            distance: &mut |from, to| Ok((to[0] - from[0]).hypot(to[1] - from[1])),
        };
        let roadmap = graphml::read(file.path(), Some(geometry)).unwrap();
        let edges = roadmap.graph().edges();
        edges.map(|(_, edge)| edge.weight).collect::<Vec<_>>()
    };
    let ompl = [r#"attr.name="coords""#, r#"attr.name="weight""#];
    assert_eq!(length(["", ""], " ", "7"), [7.0]);
    assert_eq!(length(ompl, ",", "7"), [7.0]);
    assert_eq!(length(ompl, ",", "1"), [5.0], "OMPL's weight for none");
    assert_eq!(length(["", ompl[1]], " ", "7"), [5.0], "not OMPL's file");
}
