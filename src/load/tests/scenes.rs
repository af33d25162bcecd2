use std::fmt::Write;

use super::shapes::{INSTANCE, collada, octree};
use super::*;
use crate::format::arm::{Request, Words};
use crate::robot::Pose;

/// A scene with one object, `thing`, whose origin is at (2, 0, 1).
fn world(shapes: &str) -> String {
    format!(
        "world:\n  collision_objects:\n  - {{id: thing, pose: {{position: [2, 0, 1]}}, {shapes}}}\n"
    )
}

fn ball() -> String {
    world("primitives: [{type: sphere, dimensions: [0.2]}]")
}

/// A ball of radius 0.1, so far out on the crane's own.
fn carried(out: f64, touch_links: &str) -> String {
    format!(
        "attached_collision_objects: [{{link_name: ball, touch_links: [{touch_links}], object: {{id: load, \
         header: {{frame_id: ball}}, pose: {{position: [{out}, 0, 0]}}, primitives: [{{type: 2, dimensions: [0.1]}}]}}}}]"
    )
}

#[test]
fn each_kind_of_obstacle_begins_where_its_file_says() {
    let files = Files::new();
    let robot = files.crane("", "");
    files.write("l.dae", collada(0.01, INSTANCE));
    let tip_first = "primitive_poses: [{orientation: [0, -1, 0, 1]}]";
    let octomap = |data: &str| {
        format!(
            "world: {{octomap: {{header: {{frame_id: boom}}, origin: {{position: [1, -0.2, -0.2]}}, \
             octomap: {{id: OcTree, binary: true, resolution: 0.5, data: {data}}}}}}}"
        )
    };
    let signed: Vec<_> = octree().into_iter().map(u8::cast_signed).collect();
    let mut hex = String::new();
    for byte in miniz_oxide::deflate::compress_to_vec_zlib(&octree(), 6) {
        write!(hex, "{byte:02X}").unwrap();
    }
    let text = |shape: &str| format!("yard\n* a thing\n1\n{shape}\n2 0 1\n0 0 0 1\n0 0 0 0\n.\n");
    let new_text = "\n* thing\n1.5 0 1\n0 0 0 1\n1\nbox\n0.4 1 1\n0.5 0 0\n0 0 0 1\n1 0 0 1\n1\ntop\n0 0 1\n0 0 0 1\n.";
    for (name, scene, x) in [
        ("a.yaml", ball(), 1.8),
        (
            "a.yaml",
            world(&format!(
                "primitives: [{{type: cone, dimensions: [0.6, 0.1]}}], {tip_first}"
            )),
            1.7,
        ),
        (
            "a.yaml",
            world(&format!(
                "primitives: [{{type: capsule, dimensions: [0.6, 0.1]}}], {tip_first}"
            )),
            1.6,
        ),
        ("a.yaml", world("planes: [{coef: [2, 0, 0, 1]}]"), 1.5),
        (
            "a.yaml",
            world("meshes: [{resource: l.dae, dimensions: [0.1, 1, 1]}]"),
            2.2,
        ),
        ("a.yaml", octomap(&format!("{signed:?}")), 1.5),
        ("a.yaml", octomap(&hex), 1.5),
        (
            "a.yaml",
            ball() + "link_padding: [{link_name: ball, padding: 0.25}]",
            1.55,
        ),
        (
            "a.yaml",
            ball() + "link_scale: [{link_name: ball, scale: 2}]",
            1.7,
        ),
        (
            "a.yaml",
            format!("{}robot_state: {{{}}}", ball(), carried(0.3, "")),
            1.5,
        ),
        ("a.scene", text("cylinder\n0.3 1"), 1.7),
        (
            "a.scene",
            text("mesh\n3 1\n0 -1 -1\n0 1 -1\n0 0 1\n0 1 2"),
            2.0,
        ),
        ("a.txt", new_text.into(), 1.8),
        (
            "a.pcd",
            "FIELDS x y z\nSIZE 8 8 8\nTYPE F F F\nPOINTS 1\nDATA ascii\n2 0 1".into(),
            1.95,
        ),
    ] {
        println!("{scene}");
        assert_touches_at(&files.checker(&robot, name, scene).unwrap(), x - 1.1);
    }
    files.warned(&[
        "would give d the other sign",
        "`unit` of 0.01 m, which is ignored",
    ]);
    assert_refused(
        files.checker(&robot, "a.scene", &new_text[..52]),
        "cut short",
    );
    assert_refused(
        files.checker(&robot, "a.scene", text("torus")),
        "line 4: the shape `torus`",
    );
}

#[test]
fn a_matrix_takes_the_place_of_the_pairs_of_an_srdf() {
    let files = Files::new();
    let robot = files.crane("", "");
    let pairs = |matrix: &str| {
        let scene = files.write("a.yaml", format!("allowed_collision_matrix: {{{matrix}}}"));
        let allowed = files.loader.scene(&scene, &robot).unwrap().0.allowed;
        [("post", "boom"), ("boom", "ball"), ("post", "ball")].map(|(a, b)| allowed.contains(a, b))
    };
    assert_eq!(pairs(""), [true, true, false]);
    let whole = "entry_names: [post, boom, ball], entry_values: [[0, 1, 1], [1, 0, 0], [1, 0, 0]]";
    assert_eq!(pairs(whole), [true, false, true]);
    let defaults = "default_entry_names: [post, ball], default_entry_values: [1, 0]";
    assert_eq!(pairs(defaults), [true, true, false]);
    files.warned(&[]);
    let partial = "entry_names: [post, ball], entry_values: [[0, 1], [0, 0]]";
    assert_eq!(
        pairs(partial),
        [true, false, true],
        "the boom must touch the post, and need not touch the ball"
    );
    files.warned(&["not symmetric", "does not name `boom`"]);
}

#[test]
fn only_a_virtual_joint_that_moves_takes_a_transform() {
    let scene = ball()
        + "robot_state: {multi_dof_joint_state: {joint_names: [mount], transforms: [{translation: [0.5, 0, 0]}]}}";
    let files = Files::new();
    for (kind, slide) in [("fixed", 0.7), ("planar", 0.2), ("floating", 0.2)] {
        let mount = format!(
            r#"<virtual_joint name="mount" type="{kind}" parent_frame="world" child_link="post"/>"#
        );
        assert_touches_at(
            &files
                .checker(&files.crane("", &mount), "a.yaml", &scene)
                .unwrap(),
            slide,
        );
    }
    files.warned(&["`mount` is fixed, so its transform has no effect"]);
    assert_refused(
        files.checker(&files.crane("", ""), "a.yaml", &scene),
        "no virtual joint `mount`",
    );
    assert_refused(
        files.loader.obstacles(&files.write("a.yaml", scene)),
        "must be read with its robot",
    );
}

#[test]
fn what_is_carried_may_touch_only_its_touch_links() {
    let files = Files::new();
    let robot = files.crane("", "");
    for (touch_links, contacts) in [
        ("ball", &["`boom` touches `load`"][..]),
        ("ball, boom", &[]),
    ] {
        let scene = format!("robot_state: {{{}}}", carried(-0.45, touch_links));
        let found = files
            .checker(&robot, "a.yaml", scene)
            .unwrap()
            .contacts(&[0.0; 2]);
        assert_eq!(
            found.iter().map(ToString::to_string).collect::<Vec<_>>(),
            contacts
        );
    }
}

#[test]
fn a_start_state_keeps_drops_and_picks_up_as_in_moveit() {
    let files = Files::new();
    let robot = files.crane("", "");
    let scene = files.write(
        "a.yaml",
        format!("{}robot_state: {{{}}}", ball(), carried(0.3, "")),
    );
    let scene = files.loader.planning_scene(&scene, &robot).unwrap();
    // Each object, whether it is attached, and its x in the world or on its link.
    let objects = |start: &str| {
        let request = format!(
            "group_name: all\nstart_state: {{joint_state: {{name: [swing, slide], position: [0, 0.5]}}, {start}}}\n\
             goal_constraints: [{{joint_constraints: [{{joint_name: swing, position: 1}}, {{joint_name: slide, position: 0}}]}}]"
        );
        let parse = |source: &_| Request::parse(Some(source), &robot, &scene, &Words::default());
        let request = files
            .loader
            .request(&files.write("b.yaml", request), parse)
            .unwrap();
        let assembled = assemble(&robot, &scene, &request.state).unwrap();
        let objects = assembled.objects().iter();
        let mut objects: Vec<_> = objects
            .map(|it| {
                format!(
                    "{} {} {:.2}",
                    it.name,
                    it.attachment.is_some(),
                    it.pose.translation.x
                )
            })
            .collect();
        objects.sort();
        objects
    };
    assert_eq!(
        objects("is_diff: true"),
        ["load true 0.30", "thing false 2.00"]
    );
    let swap = "is_diff: true, attached_collision_objects: [{link_name: ball, object: {id: thing}}, {object: {id: load, operation: 1}}]";
    assert_eq!(objects(swap), ["thing true 0.50"]);
    files.warned(&[]);
    assert_eq!(objects(""), ["thing false 2.00"]);
    files.warned(&["drops what the scene has attached: `load`"]);
}

#[test]
fn objects_and_their_subframes_are_frames() {
    let files = Files::new();
    let robot = files.crane("", "");
    let scene = world(
        "header: {frame_id: post}, primitives: [{type: 2, dimensions: [1]}], subframe_names: [top], subframe_poses: [{position: [0, 0, 1]}]",
    ) + "  - {id: hat, header: {frame_id: thing/top}, primitives: [{type: 2, dimensions: [1]}], primitive_poses: [{position: [0, 3, 0]}]}";
    let (file, hat) = (
        files.write("a.yaml", scene),
        Pose::translation(2.0, 3.0, 2.0),
    );
    let scene = files.loader.planning_scene(&file, &robot).unwrap();
    assert_eq!(scene.frame("hat", &robot, &scene.state.posture), Some(hat));
    assert_eq!(
        files
            .loader
            .obstacles(&file)
            .unwrap()
            .0
            .object("hat")
            .unwrap()
            .pose,
        hat
    );
}
