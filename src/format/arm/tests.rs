//! The example's files, each changed in one place.

use std::f64::consts::TAU;
use std::path::Path;

use nalgebra::{Point3, Vector3};

use super::*;
use crate::robot::{Goal, Placed, Shape};

const FILES: [&str; 4] = [
    "heron.urdf",
    "heron.srdf",
    "shelf/scene1.yaml",
    "shelf/request1.yaml",
];
const URDF: usize = 0;
const SRDF: usize = 1;
const SCENE: usize = 2;
const REQUEST: usize = 3;

#[derive(Debug, PartialEq)]
struct Loaded {
    robot: Description,
    scene: Scene,
    request: Request,
    warnings: Vec<String>,
}

/// Loads the example with every `old` in one file made `new`.
fn load(file: usize, old: &str, new: &str) -> Result<Loaded> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/arm");
    let mut sources = FILES.map(|name| Source::read(&folder.join(name)).unwrap());
    assert!(sources[file].text.contains(old), "{old}");
    sources[file].text = sources[file].text.replace(old, new);
    let robot = Description::parse(&sources[URDF], Some(&sources[SRDF]))?;
    let scene = Scene::parse(&sources[SCENE], Some(&robot))?;
    let request = Request::parse(Some(&sources[REQUEST]), &robot, &scene, &Words::default())?;
    let warnings = sources
        .iter()
        .flat_map(Source::warnings)
        .map(|it| it.to_string())
        .collect();
    Ok(Loaded {
        robot,
        scene,
        request,
        warnings,
    })
}

fn goal(request: &Request) -> &[f64] {
    match &request.motion.goals[..] {
        [Goal::State(state)] => state,
        goals => panic!("{goals:?}"),
    }
}

fn clean() -> Loaded {
    load(URDF, "", "").unwrap()
}

fn assert_refused(file: usize, changes: &[(&str, &str, &str)]) {
    for (old, new, cause) in changes {
        let error = load(file, old, new).expect_err(cause);
        assert!(
            error.file().ends_with(FILES[file]) && error.line().is_some(),
            "{error}"
        );
        assert!(
            error.to_string().contains(cause),
            "{error} should say {cause}"
        );
    }
}

#[test]
fn the_example_reads_as_written() {
    let Loaded {
        robot,
        scene,
        request,
        warnings,
    } = clean();
    let names: Vec<_> = request
        .group
        .joints()
        .iter()
        .map(|&at| &robot.robot().joints()[at].name)
        .collect();
    assert_eq!(
        names,
        ["swing", "shoulder", "elbow", "reach", "nod", "roll"]
    );
    assert_eq!(request.motion.start, [-0.25, 0.89, 1.2, 0.05, -0.52, 0.0]);
    assert_eq!(goal(&request), [0.25, 0.6, 0.9, 0.07, 0.07, 0.0]);
    assert_eq!(robot.joints(Some("arm_and_hand")).unwrap().len(), 7);
    assert!(scene.allowed.contains("turret", "base") && !scene.allowed.contains("base", "palm"));
    assert_eq!(
        scene.objects()[2].shapes[0].shape,
        Shape::Cylinder {
            radius: 0.04,
            length: 0.18
        }
    );
    assert_eq!(
        (scene.objects()[1].pose * scene.objects()[1].shapes[1].pose)
            .translation
            .vector,
        Vector3::new(0.72, 0.0, 0.52)
    );
    assert!(warnings.is_empty(), "{warnings:?}");
}

#[test]
fn other_spellings_read_the_same() {
    for (file, old, new) in [
        (URDF, "<origin xyz", "<Origin\tXYZ"),
        (URDF, "\"revolute\"", "' Revolute '"),
        (URDF, "0.38", "3.8E-1"),
        (URDF, "package://heron/meshes/", "meshes\\"),
        (URDF, "package://heron/", "package://arm/"),
        (
            URDF,
            "</link>",
            "<visual><geometry><mesh filename='no.dae'/></geometry></visual></link>",
        ),
        (SCENE, "type: cylinder", "Type: CYLINDER"),
        (SCENE, "type: box", "type: 1"),
        (SCENE, "[0.72, 0, 0]", "{z: 0, y: 0, x: 7.2e-1}"),
        (SCENE, "[0, 0, 0, 1]", "[0, 0, 0, 0]"),
        (SCENE, "- *side", "- {<<: *side, type: box}  # again"),
        (
            SCENE,
            "id: tin",
            "id:\ttin\t\n\n      operation: 0\n      header: {frame_id: /world}",
        ),
        (
            SCENE,
            "world:",
            "link_scale: [{link_name: base, scale: 1.0}]\nworld:",
        ),
        (
            SCENE,
            "world:",
            "world:\n  octomap: {origin: {orientation: {w: 1}}, octomap: {id: '', data: []}}",
        ),
        (
            REQUEST,
            "group_name",
            "---\npath_constraints: {name: '', joint_constraints: []}\ngroup_name",
        ),
        (REQUEST, "roll, position: 0}", "roll, position: 0}\n---"),
    ] {
        assert_eq!(load(file, old, new), Ok(clean()), "{new}");
    }
}

#[test]
fn a_continuous_joint_is_wrapped_and_rounding_is_forgiven() {
    let wrapped = load(REQUEST, "swing, position: 0.25", "swing, position: 6").unwrap();
    assert!((goal(&wrapped.request)[0] - (6.0 - TAU)).abs() < 1e-12);
    let rounded = load(
        REQUEST,
        "reach, position: 0.07",
        "reach, position: 0.150001",
    )
    .unwrap();
    assert_eq!(goal(&rounded.request)[3..4], [0.15]);
}

#[test]
fn a_misspelt_key_draws_a_warning_with_its_line() {
    for (file, old, new, warning) in [
        (URDF, "<origin rpy", "<origin ryp", "the attribute `ryp`"),
        (URDF, "<mimic", "<mimick", "the tag `mimick`"),
        (
            SRDF,
            "link1=\"base\"",
            "link1=\"bass\"",
            "line 17: the robot has no link `bass`",
        ),
        (
            SCENE,
            "collision_objects",
            "colision_objects",
            "line 4: the key `colision_objects`",
        ),
        (
            REQUEST,
            "grip]",
            "grap]",
            "line 5: the robot has no joint `grap`",
        ),
    ] {
        let warnings = load(file, old, new).unwrap().warnings;
        assert!(
            matches!(&warnings[..], [only] if only.contains(warning)),
            "{warnings:?}"
        );
    }
}

#[test]
fn faults_of_a_robot_are_named() {
    assert_refused(
        URDF,
        &[
            (
                "0 0 0.04",
                "0 0 0,04",
                "line 6: `xyz` of <origin>: `0,04` has a comma",
            ),
            ("0 0 0.04", "0 0 x 0.04", "`x` is not a number"),
            ("0 0 0.04", "0 0.04", "should be 3 numbers"),
            ("\"0.075\"", "\"-0.075\"", "negative"),
            ("\"0.075\"", "\"1e200\"", "over the limit"),
            (
                "\"continuous\"",
                "\"screw\"",
                "`swing` has the type `screw`",
            ),
            ("<sphere", "<torus", "`torus` is not supported"),
            ("<axis xyz=\"0 1 0\"", "<axis xyz=\"0 0 0\"", "no direction"),
            ("lower=\"-3\"", "lower=\"4\"", "above the upper"),
            (
                "<child link=\"turret\"",
                "<child link=\"tower\"",
                "no link `tower`",
            ),
            (
                "<child link=\"turret\"",
                "<child link=\"palm\"",
                "second parent",
            ),
            ("<parent link=\"base\"", "<parent link=\"palm\"", "loop"),
            ("</robot>", "<link name='stray'/></robot>", "to `stray`"),
            (
                "</robot>",
                "<link name='base'/></robot>",
                "second link `base`",
            ),
            (
                "mimic joint=\"grip\"",
                "mimic joint=\"grip_mirror\"",
                "mimic each other",
            ),
            (
                "palm.obj",
                "paw.obj",
                "`package://heron/meshes/paw.obj` is not found",
            ),
            ("package://", "other://", "not a local file"),
            (
                "<robot ",
                "<!DOCTYPE robot [<!ENTITY a 'b'>]><robot ",
                "entities",
            ),
        ],
    );
}

#[test]
fn faults_of_a_scene_are_named() {
    assert_refused(
        SCENE,
        &[
            (
                "world:",
                "world:\n  octomap: {octomap: {data: [1]}}",
                "line 4: `id` is missing",
            ),
            (
                "world:",
                "robot_state: {attached_collision_objects: [{}]}\nworld:",
                "`object` is missing",
            ),
            (
                "world:",
                "link_padding: [{padding: 0.01}]\nworld:",
                "`link_name` is missing",
            ),
            ("world:", "earth:", "not a planning scene"),
            (
                "id: tin",
                "id: tin\n      planes: [{coef: [0, 0, 0, 1]}]",
                "no normal",
            ),
            ("id: tin", "id: tin\n      operation: 1", "`operation`"),
            (
                "id: tin",
                "id: tin\n      header: {frame_id: map}",
                "unknown frame `map`",
            ),
            ("id: tin", "id: tin\n      id: can", "`id` appears twice"),
            ("id: tin", "id: ball", "second object `ball`"),
            ("id: tin", "id: tin\n\tpose:", "malformed"),
            ("type: sphere", "type: 5", "`prism`"),
            ("[0.07]", "[0,07]", "decimal comma"),
            ("[0.72, 0, 0]", "{x: 0,72, y: 0, z: 0}", "decimal comma"),
            (
                "        - *side\n",
                "",
                "`primitives` has 5 entries but `primitive_poses` has 6",
            ),
        ],
    );
}

#[test]
fn faults_of_a_request_are_named() {
    let goal = "  - joint_constraints:";
    assert_refused(
        REQUEST,
        &[
            (
                goal,
                "  - position_constraints: [{link_name: palm}]\n    joint_constraints:",
                "`constraint_region` is missing",
            ),
            (
                goal,
                "  - name: first\n  - joint_constraints:",
                "no position for the joint `swing`",
            ),
            (
                "group_name",
                "path_constraints: {joint_constraints: [{}]}\ngroup_name",
                "`joint_name` is missing",
            ),
            (
                "start_state:",
                "start_state:\n  attached_collision_objects: [{}]",
                "`object` is missing",
            ),
            (
                "group_name: arm",
                "group_name: leg",
                "no group `leg`; it has [`arm`, ",
            ),
            (
                "joint_name: nod",
                "joint_name: grip",
                "`grip`, which is not in the group",
            ),
            (
                "      - {joint_name: roll, position: 0}",
                "",
                "no position for the joint `roll`",
            ),
            (
                "position: 0.6",
                "position: 34.4",
                "`shoulder` at 34.4, outside its limits",
            ),
            ("0.89", "0,89", "`name` has 7 entries but `position` has 8"),
            ("0.89", ".nan", "not a number"),
        ],
    );
}

#[test]
fn aliases_and_nesting_cannot_blow_up() {
    let chain = |links: usize, copies: usize| {
        let level = |at: usize| {
            format!(
                "a{at}: &a{at} [{}]\n",
                format!("*a{},", at - 1).repeat(copies)
            )
        };
        format!(
            "a0: &a0 x\n{}world:",
            (1..links).map(level).collect::<String>()
        )
    };
    assert_refused(
        SCENE,
        &[
            ("world:", &chain(30, 10), "more than 1000000 values"),
            ("world:", &chain(1000, 1), "more than 64 deep"),
            ("world:", "a: &a [*a]\nworld:", "alias"),
            (
                "world:",
                &format!("a:\n{}x\nworld:", "- ".repeat(100_000)),
                "more than 64 deep",
            ),
        ],
    );
}

#[test]
fn files_past_the_limits_are_refused() {
    let list = format!("a: [[{}]]\nworld:", "1,".repeat(1_000_000));
    assert!(
        load(SCENE, "world:", &list)
            .unwrap_err()
            .to_string()
            .contains("too large")
    );
    let links = "<link/>".repeat(1000) + "</robot>";
    let shapes = "<collision/>".repeat(10_000) + "</link>";
    assert_refused(
        URDF,
        &[
            ("</robot>", &links, "1000 links"),
            ("</link>", &shapes, "10000 shapes"),
        ],
    );
}

#[test]
fn frames_meshes_and_the_collision_matrix_are_read() {
    let head = "fixed_frame_transforms:
  - {header: {frame_id: desk}, transform: {translation: [1, 0, 0], rotation: [0, 0, 1, 1]}}
allowed_collision_matrix:
  entry_names: [tin, palm]
  entry_values: [{enabled: [False, True]}, {enabled: [True, False]}]
  default_entry_names: [ball]
  default_entry_values: [true]
world:
  collision_objects:
    - id: sail
      header: {frame_id: desk}
      meshes: [{vertices: [[0, 0, 0], [1, 0, 0], [0, 0, 1]], triangles: [{vertex_indices: [0, 1, 2]}]}]
      mesh_poses: [{position: [2, 0, 0]}]";
    let old = "world:\n  collision_objects:";
    let scene = load(SCENE, old, head).unwrap().scene;
    let (sail, allowed) = (&scene.objects()[0], &scene.allowed);
    let Placed { shape, pose } = &sail.shapes[0];
    assert!((sail.pose * pose * Point3::origin() - Point3::new(1.0, 2.0, 0.0)).norm() < 1e-12);
    assert!(matches!(shape, Shape::Mesh(mesh) if mesh.triangles == [[0, 1, 2]]));
    assert!(allowed.contains("palm", "tin") && allowed.contains("wrist", "ball"));
    assert!(!allowed.contains("wrist", "tin"));
    assert_refused(
        SCENE,
        &[(
            old,
            &head.replace("[0, 1, 2]", "[0, 1, 3]"),
            "one of the 3 vertices",
        )],
    );
}
