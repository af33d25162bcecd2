"""Generalized Lazy Search: a fast motion planner.

    >>> import gls_planner as gls
    >>> def is_free(state):
    ...     return abs(state[0] - 0.5) > 0.1 or state[1] > 0.8
    >>> planner = gls.Planner(bounds=[(0, 1), (0, 1)], is_free=is_free, seed=1)
    >>> path = planner.plan([0.1, 0.1], [0.9, 0.1])
    >>> path.states[-1]
    array([0.9, 0.1])

`Planner` also takes a `Robot` and a `Scene`. `Search` is the graph search by itself, and
`gls_planner.ompl.GLS` is a planner for programs that use the `ompl` wheel.
"""

from ._checker import Checker
from ._core import VERSION as __version__
from ._errors import GlsWarning, NoPath
from ._goals import Constraint, JointRange, Orientation, Position
from ._parameters import Parameters
from ._path import Path, Statistics
from ._picture import Picture
from ._planner import Planner
from ._pose import Pose
from ._roadmap import Roadmap
from ._robot import Robot
from ._scene import Scene
from ._search import GraphPath, Search
from ._strategy import Leaf, Step, Subpath
from ._trajectory import Trajectory

__all__ = [
    "Checker",
    "Constraint",
    "GlsWarning",
    "GraphPath",
    "JointRange",
    "Leaf",
    "NoPath",
    "Orientation",
    "Parameters",
    "Path",
    "Picture",
    "Planner",
    "Pose",
    "Position",
    "Roadmap",
    "Robot",
    "Scene",
    "Search",
    "Statistics",
    "Step",
    "Subpath",
    "Trajectory",
    "__version__",
]

# Tracebacks, help() and pickles then name the classes as users import them.
for _name in __all__[:-1]:
    globals()[_name].__module__ = __name__
