"""Robots, scenes and the built-in checker."""

import math

import numpy as np
import pytest

import gls_planner as gls
from support import AMPLE, ARM, HIGH_BAY, LOW_BAY

UPRIGHT = [0.0] * 6
LEANING = [-1.0, 0.8, 1.0, 0, 0, 0], [1.0, 0.8, 1.0, 0, 0, 0]


def test_a_path_is_proven_unless_that_is_turned_off(robot, shelf):
    planner = gls.Planner(robot, shelf, seed=1)
    path = planner.plan(LOW_BAY, HIGH_BAY, AMPLE)
    assert path.proven
    assert path.states[[0, -1]].tolist() == [LOW_BAY, HIGH_BAY]
    assert planner.checker.prove(path)
    assert not planner.checker.prove([LOW_BAY, HIGH_BAY])
    assert planner.checker.are_free(path.interpolate(300)).all()
    assert not gls.Planner(robot, shelf, prove=False).plan(LOW_BAY, HIGH_BAY, AMPLE).proven


def test_a_planner_follows_its_scene_and_a_path_keeps_its_own(robot):
    planner = gls.Planner(robot, seed=1)
    straight = planner.plan(*LEANING, AMPLE)
    planner.scene.add_box("wall", [0.4, 0.02, 0.8], [0.6, 0, 0.4])
    assert not planner.checker.prove(straight)
    assert planner.checker.prove(planner.plan(*LEANING, AMPLE))
    assert "wall" not in straight.picture.html()
    planner.scene.move("wall", [5, 0, 0])
    assert planner.checker.prove(straight)
    planner.scene.remove("wall")
    assert list(planner.scene) == []


TRIANGLE = [[-1, -1, 0], [1, -1, 0], [0, 1, 0]], [[0, 1, 2]]


@pytest.mark.parametrize(
    ("add", "depth"),
    [
        (lambda scene: scene.add_box("it", [1, 1, 0.2]), 0.1),
        (lambda scene: scene.add_sphere("it", 0.2), 0.2),
        (lambda scene: scene.add_cylinder("it", 0.5, 0.3), 0.15),
        (lambda scene: scene.add_capsule("it", 0.1, 0.3), 0.25),
        (lambda scene: scene.add_plane("it"), 0),
        (lambda scene: scene.add_mesh("it", TRIANGLE), 0),
        (lambda scene: scene.add_points("it", [[0, 0, -0.1], [0, 0, 1]], 0.05), 0.15),
    ],
)
def test_each_shape_has_its_size(robot, add, depth):
    scene = gls.Scene()
    add(scene)
    scene.move("it", [0, 0, 2])
    fingertips = robot.pose(UPRIGHT, "palm").position[2] + 0.11
    checker = gls.Checker(robot, scene)
    assert checker.clearance(UPRIGHT) == pytest.approx(2 - depth - fingertips, abs=1e-4)


def test_meshes_and_clouds_come_from_files(robot, tmp_path):
    header = "ply\nformat ascii 1.0\nelement vertex 1\n"
    header += "".join(f"property float {axis}\n" for axis in "xyz")
    (tmp_path / "cloud.ply").write_text(header + "end_header\n0 0 0.5\n")
    scene = gls.Scene()
    scene.add_points("cloud", tmp_path / "cloud.ply", 0.01)
    scene.add_mesh("mesh", ARM / "meshes" / "palm.obj", [0, 0, 0.5], scale=0.001)
    touched = {other for _, other in gls.Checker(robot, scene).contacts(UPRIGHT)}
    assert touched == {"cloud", "mesh"}


def test_an_attached_object_moves_with_its_link(robot):
    scene = gls.Scene()
    checker, hand = gls.Checker(robot, scene), robot.pose(LEANING[0], "palm")
    held = hand @ gls.Pose([0, 0, 0.3])
    scene.add_sphere("ball", 0.05, held)
    scene.attach("ball", "palm", link_pose=hand)
    target = robot.pose(LEANING[1], "palm") @ gls.Pose([0, 0, 0.3])
    scene.add_sphere("target", 0.01, target)
    assert checker.is_free(LEANING[0])
    assert checker.contacts(LEANING[1]) == [("ball", "target")]
    scene.allow("ball", "target")
    assert checker.is_free(LEANING[1])
    scene.detach("ball", link_pose=robot.pose(LEANING[1], "palm"))
    assert scene.pose("ball").matrix == pytest.approx(target.matrix)


def test_a_scene_places_the_base_and_the_other_joints(robot, tmp_path):
    file = tmp_path / "scene.yaml"
    file.write_text("robot_state: {joint_state: {name: [grip], position: [0.04]}}\nworld: {}\n")
    shut = robot.pose(UPRIGHT, "left_finger").position
    for scene in gls.Scene.load(file), gls.Scene.load(file, robot):
        scene.set_base([1, 0, 0])
        opened = gls.Checker(robot, scene).pose(UPRIGHT, "left_finger").position
        assert opened - shut == pytest.approx([1, 0.04, 0], abs=1e-6)


def test_a_margin_is_kept(robot):
    scene = gls.Scene()
    scene.add_box("wall", [0.4, 0.02, 0.8], [0.6, 0, 0.4])
    path = gls.Planner(robot, scene, margin=0.05, seed=1).plan(*LEANING, AMPLE)
    assert min(map(gls.Checker(robot, scene).clearance, path.interpolate(100))) >= 0.05


def test_a_goal_may_be_a_pose_a_position_or_a_name(robot, tmp_path):
    planner, wanted = gls.Planner(robot, seed=1), robot.pose(LEANING[1], "palm")
    end = planner.plan(UPRIGHT, wanted, AMPLE, link="palm")[-1]
    assert robot.pose(end, "palm").matrix == pytest.approx(wanted.matrix, abs=2e-3)

    goal = gls.Position([0.3, 0.3, 0.5]) & gls.JointRange("elbow", -2, -1)
    end = planner.plan(UPRIGHT, goal, AMPLE)[-1]
    assert robot.pose(end).position == pytest.approx([0.3, 0.3, 0.5], abs=1e-4)
    assert -2 <= end[2] <= -1

    joints = "".join(f'<joint name="{it}" value="0.1"/>' for it in robot.joint_names)
    state = f'<group_state name="ready" group="arm">{joints}</group_state></robot>'
    (tmp_path / "a.srdf").write_text((ARM / "heron.srdf").read_text().replace("</robot>", state))
    named = gls.Planner(gls.Robot(ARM / "heron.urdf", tmp_path / "a.srdf", "arm"))
    assert named.plan(UPRIGHT, "ready", AMPLE)[-1].tolist() == [0.1] * 6


def test_constraints_hold_along_one_plan_only(robot):
    start, goal = [0, 0.2, 1.2, 0, 0.17, 0], [1, 0.9, 0.2, 0, 0.47, 0]
    planner, level = gls.Planner(robot, seed=1), robot.pose(start)
    upright = gls.Orientation(level, tolerance=[math.pi, 0.1, 0.1])
    path = planner.plan(start, goal, AMPLE, constraints=upright)
    assert max(abs(robot.pose(it).matrix[2, 2]) for it in path.interpolate(50)) < 0.15
    with pytest.raises(gls.NoPath, match="breaks the path constraint"):
        planner.plan(start, UPRIGHT, AMPLE, constraints=upright)
    assert planner.plan(start, UPRIGHT, AMPLE).proven


def test_a_mobile_base_goes_wherever_its_goal_is(tmp_path):
    (tmp_path / "cart.urdf").write_text(
        '<robot name="cart"><link name="cart"><collision><geometry><sphere radius="0.5"/>'
        "</geometry></collision></link></robot>"
    )
    (tmp_path / "cart.srdf").write_text(
        '<robot name="cart"><group name="base"><joint name="drive"/></group><virtual_joint '
        'name="drive" type="planar" parent_frame="world" child_link="cart"/></robot>'
    )
    scene = gls.Scene()
    scene.add_box("wall", [1, 6, 1], [50, 0, 0])
    planner = gls.Planner(gls.Robot(tmp_path / "cart.urdf", tmp_path / "cart.srdf", "base"), scene)
    assert planner.checker.prove(planner.plan([0, 0, 0], [100, 0, 1], AMPLE))


def test_no_path_names_what_collides_or_is_out_of_reach(robot, shelf):
    planner = gls.Planner(robot, shelf)
    with pytest.raises(gls.NoPath, match=r"the goal is in collision: .* touches `shelf`") as raised:
        planner.plan(LOW_BAY, [0, 1.2, 0, 0, 0, 0], AMPLE)
    assert raised.value.reason == "invalid_goal"
    assert "touches" in raised.value.picture.html()
    with pytest.raises(gls.NoPath, match="out of reach"):
        planner.plan(LOW_BAY, gls.Pose([5, 0, 0]), time=1)


def test_a_trajectory_keeps_the_limits_of_the_urdf(robot):
    trajectory = gls.Planner(robot).plan(UPRIGHT, [0, 0, 0, 0.15, 0, 0]).trajectory(acceleration=9)
    assert trajectory.joint_names == robot.joint_names
    assert trajectory.velocities.max() == pytest.approx(0.5, abs=1e-4)


def test_a_file_of_joint_limits_rules(tmp_path):
    (tmp_path / "limits.yaml").write_text(
        "joint_limits: {elbow: {max_acceleration: 4, min_position: 0, max_position: 1}}"
    )
    files = ARM / "heron.urdf", ARM / "heron.srdf"
    planner = gls.Planner(gls.Robot(*files, "arm", joint_limits=tmp_path / "limits.yaml"))
    trajectory = planner.plan(UPRIGHT, [0, 0, 1, 0, 0, 0], AMPLE).trajectory()
    assert trajectory.duration == pytest.approx(1, abs=1e-4)
    assert not planner.checker.is_free([0, 0, 1.1, 0, 0, 0])
    with pytest.raises(gls.NoPath, match="elbow"):
        planner.plan(UPRIGHT, [0, 0, 1.1, 0, 0, 0], AMPLE)


def test_the_warnings_of_a_file_are_python_warnings():
    with pytest.warns(gls.GlsWarning, match="SRDF") as caught:
        assert len(gls.Robot(ARM / "heron.urdf").joint_names) == 7
    assert caught[0].filename == __file__


def test_the_forms_of_a_pose_agree():
    pose = gls.Pose([1, 2, 3], rpy=[0, 0, math.pi / 2])
    assert pose.quaternion == pytest.approx([0, 0, 0.5**0.5, 0.5**0.5])
    assert (pose @ gls.Pose([1, 0, 0])).position == pytest.approx([1, 3, 3])
    assert (pose.inverse() @ pose).matrix == pytest.approx(np.eye(4))
    assert gls.Pose.from_matrix(pose.matrix.astype("f4")).matrix == pytest.approx(pose.matrix)
