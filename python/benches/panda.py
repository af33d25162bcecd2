"""The MotionBenchMaker problems for the Panda, from the folder that GLS_DATA names."""

import argparse
import os
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml

import gls_planner as gls

if "GLS_DATA" not in os.environ:
    sys.exit("GLS_DATA must name the folder of the benchmarks' data; see docs/benchmarks.md")
FOLDER = Path(os.environ["GLS_DATA"]) / "panda"
URDF, SRDF, GROUP = FOLDER / "panda_spherized.urdf", FOLDER / "panda.srdf", "panda_arm"
ROBOT = gls.Robot(URDF, SRDF, GROUP)


class Problem(NamedTuple):
    scenario: str
    file: Path
    scene: gls.Scene
    start: np.ndarray
    goal: np.ndarray


def arguments(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--problems", type=int, default=50, help="of each scenario")
    return parser


def read(file):
    return yaml.load(file.read_text(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def problems(count):
    """The first of each scenario, less any whose start or goal collides."""
    with tempfile.TemporaryDirectory() as folder, tarfile.open(FOLDER / "problems.tar.xz") as pack:
        for member in pack:
            if member.isfile() and member.name.endswith(".yaml"):
                file = Path(folder, *Path(member.name).parts[-2:])
                file.parent.mkdir(exist_ok=True)
                file.write_bytes(pack.extractfile(member).read())
        for scenario in sorted(Path(folder).iterdir()):
            for file in sorted(scenario.glob("scene*.yaml"))[:count]:
                request = read(file.with_name(file.name.replace("scene", "request")))
                joints = request["start_state"]["joint_state"]
                start = dict(zip(joints["name"], joints["position"], strict=True))
                ranges = request["goal_constraints"][0]["joint_constraints"]
                goal = {it["joint_name"]: it["position"] for it in ranges}
                ends = np.array([[end[it] for it in ROBOT.joint_names] for end in (start, goal)])
                scene = gls.Scene.load(file, ROBOT)
                if gls.Checker(ROBOT, scene).are_free(ends).all():
                    yield Problem(scenario.name, file, scene, *ends)
