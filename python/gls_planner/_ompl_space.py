"""A space of the `ompl` wheel, as the extension module calls it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from ompl import base as ob

# The spaces whose states are their values and no more.
_PLAIN = [
    "CompoundStateSpace",
    "DiscreteStateSpace",
    "DubinsStateSpace",
    "RealVectorStateSpace",
    "ReedsSheppStateSpace",
    "SE2StateSpace",
    "SE3StateSpace",
    "SO2StateSpace",
    "SO3StateSpace",
    "TimeStateSpace",
]
_METRICS = {
    ("RealVectorStateSpace", ()): "euclidean",
    ("SE2StateSpace", (1.0, 0.5)): "se2",
    ("SE3StateSpace", (1.0, 1.0)): "se3",
}


class Facts(NamedTuple):
    """The properties of a space. The extension module reads these fields."""

    dimension: int
    extent: float
    measure: float
    axes: list[tuple[float, float] | None]
    metric: str
    laws: tuple[bool, bool, bool]
    stock_validator: bool
    continuous: bool
    plain: bool
    conditions: list[float]


class Space:
    """Each state that it returns is new, and is freed with its Python object."""

    def __init__(self, si: Any) -> None:
        self._si, self._space = si, si.getStateSpace()
        self.allocate, self.distance = si.allocState, si.distance
        self.segments = self._space.validSegmentCount
        self.checks = 0

    def prepare(self) -> None:
        """Takes in the space as it is now. A program may change it after making the planner."""
        si, space = self._si, self._space
        if not si.isSetup():
            space.setup()
        self._scratch = self.allocate()
        # A subclass in Python does not change what OMPL's own code does.
        self._interpolate = _bound_class(space).interpolate
        self._discrete = [path for path, it in _parts(space) if _kind(it) == "DiscreteStateSpace"]
        self._count = 0
        while space.getValueAddressAtIndex(self._scratch, self._count) is not None:
            self._count += 1
        # The wheel has no class for the stock validator, and shows it as the base class.
        self.stock_validator = type(si.getMotionValidator()) is ob.MotionValidator
        self._samplers: tuple[Any, Any] | None = None

    def facts(self) -> Facts:
        space, parts = self._space, [part for _, part in _parts(self._space)]
        axes = [_axes(part) for part in parts]
        symmetric = all(it.hasSymmetricDistance() and it.hasSymmetricInterpolate() for it in parts)
        has_curves = any(_kind(it).startswith(("Dubins", "ReedsShepp")) for it in parts)
        conditions = []
        for part in parts:
            conditions += [part.getLongestValidSegmentLength(), part.getValidSegmentCountFactor()]
            conditions += _weights(part)
        return Facts(
            dimension=self._si.getStateDimension(),
            extent=self._si.getMaximumExtent(),
            measure=self._si.getSpaceMeasure(),
            axes=[] if None in axes else [axis for some in axes for axis in some or ()],
            metric=_METRICS.get((_kind(space), _weights(space)), ""),
            laws=(
                all(part.isMetricSpace() for part in parts),
                symmetric,
                symmetric and self.stock_validator and not has_curves,
            ),
            stock_validator=self.stock_validator,
            continuous=not isinstance(space, ob.ConstrainedStateSpace),
            plain=all(_kind(part) in _PLAIN for part in parts),
            conditions=conditions + [end for it in axes for axis in it or () for end in axis or ()],
        )

    def copy(self, state: Any) -> Any:
        made = self.allocate()
        self._si.copyState(made, state)
        return made

    def between(self, start: Any, end: Any, fraction: float) -> Any:
        state = self.allocate()
        self._interpolate(self._space, start, end, fraction, state)
        return self._mended(state)

    def width(self) -> int:
        return self._count + len(self._discrete)

    def to_reals(self, state: Any) -> list[float]:
        # copyToReals fills a copy of its argument, and so returns nothing.
        value = self._space.getValueAddressAtIndex
        reals = [value(state, index) for index in range(self._count)]
        return reals + [_descend(state, path).value for path in self._discrete]

    def from_reals(self, reals: list[float]) -> Any:
        if len(reals) != self.width():
            raise ValueError(f"a state has {len(reals)} values, but the space has {self.width()}")
        state = self.allocate()
        self._space.copyFromReals(state, reals[: self._count])
        for path, real in zip(self._discrete, reals[self._count :], strict=True):
            _descend(state, path).value = round(real)
        return self._mended(state)

    def sample(self) -> Any:
        if self._samplers is None:
            # OMPL's default only rejects samples in collision, which a lazy planner puts off.
            valid = self._si.allocValidStateSampler()
            is_default = type(valid) is ob.UniformValidStateSampler
            self._samplers = None if is_default else valid, self._si.allocStateSampler()
        state, (valid, uniform) = self.allocate(), self._samplers
        if valid is None or not valid.sample(state):
            uniform.sampleUniform(state)
        return state

    def is_valid(self, state: Any) -> bool:
        self.checks += 1
        return bool(self._si.satisfiesBounds(state) and self._si.isValid(state))

    def is_valid_between(self, start: Any, end: Any, fraction: float) -> Any:
        self.checks += 1
        self._interpolate(self._space, start, end, fraction, self._scratch)
        return self._si.isValid(self._scratch)

    def check_motion(self, start: Any, end: Any) -> Any:
        return self._si.checkMotion(start, end)

    def _mended(self, state: Any) -> Any:
        """Wraps an angle of pi and scales a rounded quaternion, but leaves a vector where it is."""
        if not self._si.satisfiesBounds(state) and _kind(self._space) != "RealVectorStateSpace":
            self._si.enforceBounds(state)
        return state


def _bound_class(space: Any) -> Any:
    return next(it for it in type(space).__mro__ if it.__module__.startswith("ompl."))


def _kind(space: Any) -> str:
    return str(_bound_class(space).__name__)


def _weights(space: Any) -> tuple[float, ...]:
    return tuple(space.getSubspaceWeights()) if isinstance(space, ob.CompoundStateSpace) else ()


def _parts(space: Any, path: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Any]]:
    """Every level of a space, with the indices that lead to it."""
    yield path, space
    if isinstance(space, ob.CompoundStateSpace):
        for index, part in enumerate(space.getSubspaces()):
            yield from _parts(part, (*path, index))


def _descend(state: Any, path: tuple[int, ...]) -> Any:
    for index in path:
        state = state[index]
    return state


def _axes(part: Any) -> list[tuple[float, float] | None] | None:
    """The ranges that one level adds, with None for a rotation; None if they are not known."""
    if isinstance(part, ob.RealVectorStateSpace):
        return list(zip(part.getBounds().low, part.getBounds().high, strict=True))
    if isinstance(part, ob.SO2StateSpace):
        return [(-math.pi, math.pi)]
    if isinstance(part, ob.SO3StateSpace):
        return [None]
    return [] if isinstance(part, ob.CompoundStateSpace) else None
