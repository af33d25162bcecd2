"""Pictures, and what a notebook shows."""

import html
import pickle
import re
from xml.etree import ElementTree

import pytest

import gls_planner as gls
from support import AMPLE, HIGH_BAY, LEFT, LOW_BAY, RIGHT, outside_wall, square_planner


def texts(svg):
    return [it.text for it in ElementTree.fromstring(svg).iter() if it.tag.endswith("text")]


def test_a_plane_is_drawn_with_its_obstacles():
    planner = square_planner(batch=True)
    path = planner.plan(LEFT, RIGHT, AMPLE)
    svg = path._repr_svg_()
    assert f"path of length {path.cost:.3f}" in texts(svg)
    cell = float(re.search(r"scale\(([\d.]+)", svg)[1]) / 440
    area = sum(map(int, re.findall(r"h(\d+)v1", svg))) * cell**2
    assert area == pytest.approx(0.16, abs=0.02)
    assert planner.picture.svg().count("<path") > svg.count("<path")
    assert path._repr_html_() is None
    assert pickle.loads(pickle.dumps(path))._repr_svg_() is None


def test_a_larger_space_is_drawn_as_curves(tmp_path):
    path = gls.Planner(bounds=[(0, 1)] * 3, is_free=outside_wall).plan([*LEFT, 0], [*RIGHT, 1])
    path.picture.save(tmp_path / "a.svg")
    assert {"[0]", "[1]", "[2]"} <= {*texts((tmp_path / "a.svg").read_text())}


def test_a_robot_plays_in_a_page_that_a_notebook_frames(robot, shelf, tmp_path):
    path = gls.Planner(robot, shelf, seed=1).plan(LOW_BAY, HIGH_BAY, AMPLE)
    path.picture.save(tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "<canvas" in page
    assert html.unescape(re.search('srcdoc="([^"]*)"', path._repr_html_())[1]) == page
    assert texts(path.picture.svg())
