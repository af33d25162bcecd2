//! What can be asked of a robot, and the trajectory that comes of it.

use std::f64::consts::FRAC_PI_2;

use crate::desk::Desk;
use crate::room::room;

/// Three links in a plane, of 0.5, 0.4 and 0.2 m. The base stands a metre above the world's origin.
fn urdf() -> String {
    let mut text = r#"<robot name="crane"><link name="world"/><link name="base"/>
        <joint name="mount" type="fixed"><parent link="world"/><child link="base"/><origin xyz="0 0 1"/></joint>"#
        .to_owned();
    for (joint, parent, link, at, length) in [
        ("hip", "base", "boom", 0.0, 0.5),
        ("knee", "boom", "jib", 0.5, 0.4),
        ("ankle", "jib", "hook", 0.4, 0.2),
    ] {
        let middle = length / 2.0;
        text = format!(
            r#"{text}<joint name="{joint}" type="revolute"><parent link="{parent}"/><child link="{link}"/><origin xyz="{at} 0 0"/>
            <axis xyz="0 0 1"/><limit lower="-2.7" upper="2.7" effort="1" velocity="0.8"/></joint>
            <link name="{link}"><collision><origin xyz="{middle} 0 0"/><geometry><box size="{length} 0.04 0.04"/></geometry></collision></link>"#
        );
    }
    text + "</robot>"
}

const SRDF: &str = r#"<robot name="crane">
    <group name="all"><chain base_link="base" tip_link="hook"/></group>
    <group name="outer"><joint name="knee"/><joint name="ankle"/></group>
    <group_state name="bent" group="outer"><joint name="knee" value="1"/><joint name="ankle" value="-1"/></group_state>
    <disable_collisions link1="boom" link2="jib"/><disable_collisions link1="jib" link2="hook"/></robot>"#;
const SCENE: &str =
    "world: {collision_objects: [{id: mast, primitives: [{type: cylinder, dimensions: [1, 0.06]}],
    primitive_poses: [{position: [0.95, 0, 1], orientation: [0, 0, 0, 1]}]}]}";
pub const FILES: &str = "--urdf crane.urdf --srdf crane.srdf --scene scene.yaml";
const FIRST: &str = "plan --first --time 60 --seed 1 --path a.path";

pub fn crane() -> Desk {
    let desk = Desk::new();
    desk.write("crane.urdf", urdf());
    desk.write("crane.srdf", SRDF);
    desk.write("scene.yaml", SCENE);
    desk
}

/// A desk with a request from -1, 0.4, 0.6, and the options that name the problem.
fn asked(goals: &str, more: &str) -> (Desk, String) {
    let desk = crane();
    let start = "start_state: {joint_state: {name: [hip, knee, ankle], position: [-1, 0.4, 0.6]}}";
    desk.write(
        "request.yaml",
        format!("group_name: all\n{start}\ngoal_constraints: [{goals}]\n{more}"),
    );
    (desk, format!("{FILES} --request request.yaml"))
}

/// A goal for the three joints, with more keys for the hip.
fn joints([hip, knee, ankle]: [f64; 3], more: &str) -> String {
    format!(
        "{{joint_constraints: [{{joint_name: hip, position: {hip}, {more}}}, {{joint_name: knee, position: {knee}}}, {{joint_name: ankle, position: {ankle}}}]}}"
    )
}

fn rows(text: &str, separator: char) -> Vec<Vec<f64>> {
    let row = |line: &str| {
        line.split(separator)
            .map(|word| word.parse().unwrap())
            .collect()
    };
    text.lines().map(row).collect()
}

fn end(desk: &Desk) -> Vec<f64> {
    rows(&desk.read("a.path"), ' ').pop().unwrap()
}

/// The x and y of a point so far along the hook, and the hook's heading.
fn hook(state: &[f64], along: f64) -> [f64; 3] {
    let links = [0.5, 0.4, along].into_iter().zip(state);
    links.fold([0.0; 3], |[x, y, heading], (length, turn)| {
        let heading = heading + turn;
        [
            x + length * heading.cos(),
            y + length * heading.sin(),
            heading,
        ]
    })
}

#[test]
fn one_file_is_enough_and_a_state_can_be_written_in_three_ways() {
    let desk = crane();
    let ran = desk.gls(&format!(
        "{FIRST} --urdf crane.urdf --from -1,0.5,0 --to knee=1 --json"
    ));
    assert_eq!(
        ran.exits(0).json()["joints"],
        serde_json::json!(["hip", "knee", "ankle"])
    );
    assert_eq!(desk.read("a.path"), "-1 0.5 0\n-1 1 0\n");
    desk.gls("check --urdf crane.urdf --path a.path")
        .exits(0)
        .prints("length 0.5000\n");

    // The named state picks its group, and the start also places a joint outside that.
    desk.gls(&format!("{FIRST} {FILES} --start hip=2 --goal bent"))
        .exits(0)
        .prints("joints: knee, ankle");
    assert_eq!(desk.read("a.path"), "0 0\n1 -1\n");
    for (words, message) in [
        (
            "--from 0,0 --to bent",
            "the start is in collision: `jib` touches `mast`; `hook`",
        ),
        ("--from 1,0,0", "there is no goal"),
        ("--to 1,0,0", "there is no start"),
        (
            "--from hip=1 --to knee=1",
            "name one of the SRDF's groups: `all`, `outer`",
        ),
        (
            "--group all --from 1,0,5,0 --to 0,0,0",
            "4 numbers, but the group takes 3: hip, knee, ankle",
        ),
        (
            "--from 1,0,0 --to 1,3,0",
            "--to: the goal puts the joint `knee` at 3, outside",
        ),
        ("--from 1,0,0 --to knee=0,5", "decimal comma"),
        ("--from 1,0,0 --to toe=1", "`toe` is no joint"),
        (
            "--from 1,0,0 --to straight",
            "no group_state `straight`; it has `bent`",
        ),
        (
            "--group outer --from hip=1 --to hip=2",
            "`hip`, which is not in the group",
        ),
        (
            "--group all --from 1,0,0 --to-pose 0,0,1 --link base",
            "`base`, which the group does not move",
        ),
        ("--from 1,0,0 --to-pose 0,0,1,0,0,0,0", "unit quaternion"),
        (
            "--from 1,0,0 --to 2,0,0 --trajectory a.txt",
            ".csv or .yaml",
        ),
    ] {
        desk.gls(&format!("{FIRST} {FILES} {words}"))
            .refuses(message);
    }
}

#[test]
fn a_pose_is_reached_and_one_out_of_reach_is_said_to_be() {
    let desk = crane();
    desk.gls(&format!(
        "{FIRST} {FILES} --from -1,0,0 --to-pose 0.3,0.6,1,0,0,0.7071068,0.7071068"
    ))
    .exits(0);
    let [x, y, heading] = hook(&end(&desk), 0.0);
    assert!((x - 0.3).hypot(y - 0.6) <= 1e-4 && (heading - FRAC_PI_2).abs() <= 1e-3);
    desk.gls(&format!(
        "plan {FILES} --from -1,0,0 --to-pose 0,1.4,1 --time 1.5"
    ))
    .exits(1)
    .prints("the nearest that it came is ")
    .complains("out of reach")
    .complains("`hook` is 0.");
}

#[test]
fn a_region_is_for_a_point_on_the_link_and_in_its_own_frame() {
    let region = |link: &str, frame: &str, shape: &str| {
        format!(
            "{{position_constraints: [{{link_name: {link}, header: {{frame_id: {frame}}}, target_point_offset: [0.2, 0, 0],
              constraint_region: {{primitives: [{shape}], primitive_poses: [{{position: [0.2, 0.8, 0]}}]}}}}]}}"
        )
    };
    let rod = "{type: 3, dimensions: [0.5, 0.003]}";
    let (desk, problem) = asked(&region("hook", "base", rod), "");
    desk.gls(&format!("{FIRST} {problem}")).exits(0);
    let [x, y, _] = hook(&end(&desk), 0.2);
    assert!((x - 0.2).hypot(y - 0.8) <= 0.003);
    desk.gls(&format!("check {problem} --path a.path"))
        .exits(0)
        .prints("0.0000 off the goal");
    for (goal, message) in [
        (region("claw", "base", rod), "no link `claw`"),
        (region("hook", "moon", rod), "the frame `moon` is unknown"),
        (region("hook", "jib", rod), "a frame that the group moves"),
        (
            region("hook", "base", "{type: cone, dimensions: [1, 1]}"),
            "a cone as a region is not supported",
        ),
        (
            "{visibility_constraints: [{cone_sides: 3}]}".into(),
            "visibility",
        ),
    ] {
        let (desk, problem) = asked(&goal, "");
        desk.gls(&format!("{FIRST} {problem}")).refuses(message);
    }
}

#[test]
fn a_blocked_goal_gives_way_to_its_tolerance_or_to_the_next() {
    let blocked = joints([0.0; 3], "");
    let (desk, problem) = asked(&format!("{blocked}, {}", joints([-2.0, 0.0, 0.0], "")), "");
    desk.gls(&format!("{FIRST} {problem}")).exits(0);
    assert_eq!(end(&desk), [-2.0, 0.0, 0.0]);
    let (desk, problem) = asked(&joints([0.0; 3], "tolerance_below: 0.2"), "");
    desk.gls(&format!("{FIRST} {problem}")).exits(0);
    assert!((-0.2..-0.08).contains(&end(&desk)[0]));
}

#[test]
fn the_hook_keeps_its_heading_all_along_the_path() {
    let level = "path_constraints: {orientation_constraints: [{link_name: hook, orientation: [0, 0, 0, 1],
        absolute_x_axis_tolerance: 1, absolute_y_axis_tolerance: 1, absolute_z_axis_tolerance: 0.05}]}";
    let (desk, problem) = asked(&joints([0.7, 0.4, -1.1], ""), level);
    desk.gls(&format!("{FIRST} {problem}")).exits(0);
    // The heading is linear in the joints, so the waypoints have its extremes.
    let path = rows(&desk.read("a.path"), ' ');
    assert!(path.len() > 2 && path.iter().all(|state| hook(state, 0.0)[2].abs() <= 0.05));
    let check = format!("check {problem} --path a.path");
    desk.gls(&check).exits(0);
    desk.write("a.path", "-1 0.4 0.6\n-1 0.4 0.5");
    desk.gls(&check)
        .exits(1)
        .prints("waypoint 2 of 2 breaks the path constraint: `hook` is 0.0500 rad");
    desk.gls(&format!("{FIRST} {problem} --to 1,0,0"))
        .refuses("the goal breaks the path constraint");
}

#[test]
fn a_trajectory_takes_its_limits_from_the_urdf_the_file_and_the_request() {
    let (desk, problem) = asked(&joints([-2.6, 0.4, 0.6], ""), "");
    let duration = |more: &str| {
        let ran = desk
            .gls(&format!("{FIRST} {problem} --json --trajectory {more}"))
            .exits(0);
        (ran.json()["duration"].as_f64().unwrap(), ran.err)
    };
    // The hip turns by 1.6, which takes 1.6 / v + v / a.
    let (seconds, warning) = duration("a.csv");
    assert!((seconds - 2.8).abs() < 1e-5 && warning.contains("default of 1 rad/s^2"));
    let text = desk.read("a.csv");
    let (header, table) = text.split_once('\n').unwrap();
    assert!(header.starts_with("time,hip,knee,ankle,hip.velocity,"));
    assert_eq!(
        rows(table, ',').pop().unwrap()[..5],
        [seconds, -2.6, 0.4, 0.6, 0.0]
    );

    let limits = "joint_limits:\n  hip: {has_velocity_limits: true, max_velocity: 2, has_acceleration_limits: true, max_acceleration: 8}";
    desk.write("joint_limits.yaml", limits);
    assert!((duration("a.yaml").0 - 1.05).abs() < 1e-5);
    let text = desk.read("a.yaml");
    assert!(text.starts_with(
        "joint_names: [\"hip\", \"knee\", \"ankle\"]\npoints:\n  - positions: [-1.0, 0.4, 0.6]\n"
    ));
    assert!(
        text.lines()
            .last()
            .unwrap()
            .contains("time_from_start: {sec: 1, nanosec: 5000")
    );
    desk.write(
        "request.yaml",
        desk.read("request.yaml") + "max_velocity_scaling_factor: 0.5",
    );
    assert!((duration("a.csv").0 - 1.725).abs() < 1e-5);

    for (entry, message) in [
        ("max_velocity: !degrees 90", "`!degrees` is not supported"),
        ("has_velocity_limits: true, max_velocity: 0", "above zero"),
        (
            "min_position: -2, max_position: 2",
            "`hip` is 0.6000 outside its range",
        ),
    ] {
        desk.write("other.yaml", format!("joint_limits: {{hip: {{{entry}}}}}"));
        desk.gls(&format!(
            "{FIRST} {problem} --trajectory a.csv --joint-limits other.yaml"
        ))
        .exits(2)
        .complains(message);
    }
}

#[test]
fn with_no_path_it_says_how_near_it_came_and_writes_none() {
    // The wall shuts the room, and the cube's centre cannot pass x = 4.25 on the way to 8.
    let desk = room("");
    desk.write(
        "room.cfg",
        desk.read("room.cfg").replace("max.y = 10", "max.y = 6"),
    );
    desk.write("map.pgm", "P2 5 1 1  1 1 0 1 1");
    for (problem, least, most) in [
        ("room.cfg", 3.75, 6.0),
        ("map.pgm --from 0.1,0.5 --to 0.9,0.5", 0.5, 0.75),
    ] {
        let json = desk
            .gls(&format!("plan {problem} --time 1.5 --path a.path --json"))
            .exits(1)
            .json();
        let left = json["goal_distance"].as_f64().unwrap();
        assert!(
            json["solved"] == false && (least..=most).contains(&left),
            "{json}"
        );
        assert!(!desk.path("a.path").exists());
    }
}
