import os

import pytest

import gls_planner as gls
from support import ARM

os.environ["MUJOCO_GL"] = "disable"


@pytest.fixture(scope="session")
def robot():
    return gls.Robot(ARM / "heron.urdf", ARM / "heron.srdf", "arm")


@pytest.fixture
def shelf():
    scene = gls.Scene.load(ARM / "shelf" / "scene1.yaml")
    scene.set_joints({"grip": 0.04})
    return scene
