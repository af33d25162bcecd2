use super::shapes::{INSTANCE, collada};
use super::*;
use crate::collision::Scene;
use crate::robot::{Allowed, Coordinate};

const BALL: &str = r#"<sphere radius="0.1"/>"#;
const WALL: &str = "world: {collision_objects: [{id: wall, primitives: [{type: box, dimensions: [2, 9, 9]}], pose: {position: [3, 0, 0]}}]}";

/// A link with a ball on it, and its joint.
fn limb(name: &str, parent: &str, kind: &str, more: &str) -> String {
    format!(
        r#"<link name="{name}"><collision><geometry>{BALL}</geometry></collision></link>
<joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{name}"/>{more}</joint>"#
    )
}

fn names(robot: &Description, group: &str) -> Vec<String> {
    robot.group(Some(group)).unwrap().names()
}

#[test]
fn with_no_srdf_only_what_is_adjacent_welded_or_always_touching_is_allowed() {
    let files = Files::new();
    let more = limb("lamp", "ball", "fixed", "") + &limb("rotor", "lamp", "continuous", "");
    let robot = files.robot(&with_more(CRANE, &more), None).unwrap();
    files.warned(&[
        "Adjacent: `post` and `boom`, `boom` and `ball`, `lamp` and `rotor`. \
                    Welded: [`ball`, `lamp`]. Always touching: `ball` and `rotor`",
    ]);
    let mut scene = Scene::default();
    robot.allow(&mut scene.allowed);
    let checker = Checker::new(&robot.group(None).unwrap(), &scene).unwrap();
    assert!(checker.is_free(&[0.0; 3]));
    assert_eq!(
        checker.contacts(&[0.0, -0.45, 0.0]).len(),
        2,
        "the lamp and the rotor at the boom"
    );
    assert_refused(robot.group(Some("all")), "there is no SRDF");
}

#[test]
fn a_bare_link_between_two_turning_joints_keeps_its_neighbours_adjacent() {
    let limit = r#"<limit lower="0" upper="9"/>"#;
    for (kind, is_adjacent) in [("revolute", true), ("prismatic", false)] {
        let bare = limb("bare", "ball", kind, limit).replace("collision", "inertial");
        let tool = limb("tool", "bare", "continuous", r#"<origin xyz="1 0 0"/>"#);
        let robot = Files::new().robot(&with_more(CRANE, &(bare + &tool)), None);
        let mut allowed = Allowed::default();
        robot.unwrap().allow(&mut allowed);
        assert_eq!(allowed.contains("ball", "tool"), is_adjacent);
    }
}

#[test]
fn groups_have_the_joints_that_moveit_gives_them() {
    let files = Files::new();
    let robot = files.crane(
        &limb("hook", "boom", "continuous", r#"<mimic joint="gone"/>"#),
        r#"<virtual_joint name="stray" type="fixed" parent_frame="map" child_link="ball"/>
<virtual_joint name="drive" type="planar" parent_frame="map" child_link="post"/>
<group name="fork"><chain base_link="hook" tip_link="ball"/></group>
<group name="base"><link name="post"/></group>
<group name="both"><group name="base"/><group name="all"/></group>
<group name="broken"><group name="hand"/></group>
<end_effector name="e" parent_link="hook" group="fork" parent_group="both"/>
<group_state name="out" group="both"><joint name="drive" value="1 2 3"/><joint name="slide" value="2"/></group_state>
<group_state name="short" group="base"><joint name="drive" value="1"/></group_state>"#,
    );
    files.warned(&[
        "no joint `gone`",
        "`stray` has no effect",
        "`broken` is left out",
        "`short` is left out",
    ]);
    assert_eq!(names(&robot, "fork"), ["swing", "slide", "hook"]);
    assert_eq!(
        names(&robot, "both"),
        ["drive/x", "drive/y", "drive/theta", "swing", "slide"]
    );
    assert_eq!(robot.joints(None), Ok(vec![1, 2, 3]));
    assert_refused(
        robot.joints(Some("broken")),
        "it has [`all`, `base`, `both`, `fork`]",
    );
    assert_eq!(
        robot.states()[0].positions,
        [(0, vec![1.0, 2.0, 3.0]), (2, vec![2.0])]
    );
    let links = ["ball", "hook"].map(|name| robot.robot().link(name));
    assert_eq!(["all", "both"].map(|group| robot.tip(group)), links);
    assert_eq!(
        [1, 2].map(|joint| robot.velocity_limit(joint)),
        [Some(2.0), None]
    );
    assert_eq!(robot.variable("drive/theta"), Some((0, 2)));
}

#[test]
fn a_mobile_base_is_sampled_beyond_the_obstacles_unless_it_cannot_move_sideways() {
    let files = Files::new();
    let mobile = r#"<virtual_joint name="drive" type="planar" parent_frame="world" child_link="post"/>
<group name="base"><joint name="drive"/></group>"#;
    let robot = files.crane("", mobile);
    let far = files.write("a.yaml", WALL.replace("[3, 0, 0]", "[300, 0, 0]"));
    let mut group = robot.group(Some("base")).unwrap();
    include_obstacles(&mut group, &files.loader.scene(&far, &robot).unwrap().0);
    let x = group.joint_space().coordinates()[0];
    assert!(matches!(x, Coordinate::Linear { bounds, .. } if (302.0..400.0).contains(&bounds.1)));
    let wheels =
        r#"<joint_property joint_name="drive" property_name="motion_model" value="diff_drive"/>"#;
    let robot = files.crane("", &[mobile, wheels].concat());
    assert_refused(robot.joints(Some("base")), "`diff_drive` is not supported");
    assert!(robot.joints(Some("all")).is_ok());
}

#[test]
fn joints_may_float_slide_in_a_plane_be_locked_or_have_no_real_limits() {
    let files = Files::new();
    let more = [
        limb("free", "post", "floating", ""),
        limb("puck", "post", "planar", ""),
        limb("locked", "post", "revolute", r#"<limit effort="1"/>"#),
        limb(
            "wide",
            "post",
            "revolute",
            r#"<limit lower="-1e16" upper="inf"/>"#,
        ),
    ];
    let robot = files.crane(&more.concat(), "");
    files.warned(&["`puck` has no <axis>", "holds it at 0"]);
    assert_eq!(robot.group(None).unwrap().width(), 2 + 7 + 3 + 1 + 1);
    let limits = |name| robot.robot().joints()[robot.robot().joint(name).unwrap()].limits();
    assert_eq!(
        ["locked", "wide"].map(limits),
        [Some((0.0, 0.0)), Some((-1e16, f64::INFINITY))]
    );
}

#[test]
fn a_link_has_the_size_that_its_shape_says() {
    let files = Files::new();
    files.write("l.dae", collada(0.1, INSTANCE));
    let along_x = |shape| format!(r#"<origin rpy="0 1.570796327 0"/><geometry>{shape}"#);
    for (geometry, reach) in [
        (along_x(r#"<capsule radius="0.1" length="0.4"/>"#), 0.3),
        (along_x(r#"<cone radius="0.1" length="0.4"/>"#), 0.2),
        (
            r#"<geometry><mesh filename="l.dae" scale="2 1 1"/>"#.into(),
            0.4,
        ),
    ] {
        let urdf = CRANE.replace(&format!("<geometry>{BALL}"), &geometry);
        let robot = files.robot(&urdf, Some(CRANE_SRDF)).unwrap();
        assert_touches_at(&files.checker(&robot, "a.yaml", WALL).unwrap(), 1.0 - reach);
    }
    files.warned(&["`unit` of 0.1 m, which gls applies"]);
}

#[test]
fn each_warning_comes_once_and_only_a_moving_visible_link_needs_a_shape() {
    let files = Files::new();
    let unseen =
        |name, parent| limb(name, parent, "fixed", "<maker/>").replace("collision", "visual");
    let frame = limb("tip", "ball", "fixed", "").replace("collision", "inertial");
    let more = [unseen("flag", "boom"), unseen("sign", "post"), frame].concat();
    let pairs =
        ["post", "boom"].map(|link| format!(r#"<disable_collisions link1="cab" link2="{link}"/>"#));
    for _ in 0..2 {
        files.crane(&more, &pairs.concat());
    }
    let warnings = files.loader.warnings();
    let ends = [
        "has no effect",
        "passes through everything: `flag`",
        "no link `cab`",
    ];
    assert!(
        warnings.len() == 3 && warnings.iter().zip(ends).all(|(it, end)| it.ends_with(end)),
        "{warnings:?}"
    );
}

#[test]
fn a_package_is_found_by_its_manifest_nearby_or_in_a_given_folder() {
    let (files, elsewhere) = (Files::new(), Files::new());
    let urdf = CRANE.replace(BALL, r#"<mesh filename="package:///parts//l.dae"/>"#);
    let urdf = files.write("src/crane/urdf/a.urdf", urdf);
    assert_refused(files.loader.robot(&urdf, None), "--package-path");
    let given = Loader::new(Options {
        package_paths: vec![elsewhere.folder.path().into()],
        ..Options::default()
    });
    for (holder, loader) in [(&elsewhere, &given), (&files, &files.loader)] {
        holder.write(
            "src/vendor/v2/package.xml",
            "<package><name>parts</name></package>",
        );
        holder.write("src/vendor/v2/l.dae", collada(1.0, INSTANCE));
        loader.robot(&urdf, None).unwrap();
    }
}

#[test]
fn a_file_of_the_wrong_kind_is_named_as_such_with_no_warning() {
    let files = Files::new();
    let robot = files.crane("", "");
    assert_refused(
        files.robot(CRANE_SRDF, None),
        "a.urdf: is an SRDF, not a URDF",
    );
    assert_refused(files.robot("<sdf/>", None), "is an SDFormat file");
    assert_refused(files.robot(WALL, None), "is a planning scene, not a URDF");
    assert_refused(
        files.robot(CRANE, Some(CRANE)),
        "a.srdf: is a URDF, not an SRDF",
    );
    for (content, kind) in [
        (CRANE, "is a URDF, not a planning scene"),
        (
            "group_name: all\ngoal_constraints: []",
            "is a motion plan request",
        ),
        ("glTF\u{2}\0\0\0", "is a glTF mesh"),
    ] {
        assert_refused(files.checker(&robot, "a.yaml", content), kind);
    }
    files.warned(&[]);
}

#[test]
fn what_urdfdom_passes_over_draws_a_warning() {
    let files = Files::new();
    let urdf = CRANE.replace("</joint>", r#"<origin xyz="5 5 5"/></joint>"#);
    let urdf = urdf.replace("</link>", "<collision><geometry/></collision></link>");
    assert_eq!(
        files.robot(&urdf, Some(CRANE_SRDF)),
        Ok(files.crane("", ""))
    );
    files.warned(&["<collision> has no shape", "second <origin>"]);
}
