"""Plans for an arm in a shelf with the built-in checker: arm.py [PICTURE.html]"""

import sys
from pathlib import Path

import gls_planner as gls

files = Path(__file__).parent.parent / "arm"
robot = gls.Robot(files / "heron.urdf", srdf=files / "heron.srdf", group="arm")
scene = gls.Scene.load(files / "shelf" / "scene1.yaml")
scene.set_joints({"grip": 0.04})
planner = gls.Planner(robot, scene)

start, goal = [-0.25, 0.89, 1.2, 0.05, -0.52, 0], [0.25, 0.6, 0.9, 0.07, 0.07, 0]
path = planner.plan(start, goal)
print(f"Solved: {path}, which takes {path.trajectory().duration:.1f} s")

# Take the bottle, and bring it to a pose outside the shelf.
fingers = ["left_finger", "right_finger"]
scene.attach("bottle", "palm", link_pose=robot.pose(goal, "palm"), touch_links=fingers)
scene.allow("bottle", "shelf")
away = planner.plan(goal, gls.Pose([0, 0.55, 0.6], rpy=[0, 1.57, 1.57]))
print(f"Solved: {away}")

if len(sys.argv) > 1:
    away.picture.save(sys.argv[1])
