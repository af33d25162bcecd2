"""Pictures of a problem and its path."""

from __future__ import annotations

import contextlib
import html
import pathlib
from dataclasses import dataclass, replace

from . import _core
from ._arguments import File, Floats
from ._world import World


@dataclass(frozen=True)
class Subject:
    """What a picture shows. The extension module reads these fields."""

    start: list[float]
    goal: list[float] | None
    path: Floats | None
    edges: _core._Edges | None
    trajectory: _core._Trajectory | None = None


class Picture:
    """A problem and its path. It shows itself in a notebook.

    A robot is drawn as the `gls` program draws it. With your own checker, a plane is drawn with its
    obstacles, which takes about half a second of checks, and a larger space as a curve for each
    coordinate.
    """

    def __init__(
        self,
        world: World,
        start: list[float],
        goal: list[float] | None = None,
        path: Floats | None = None,
        edges: _core._Edges | None = None,
    ) -> None:
        self._world, self._subject = world, Subject(start, goal, path, edges)

    def svg(self) -> str:
        """A drawing. A robot is seen from the side and from above."""
        return self._world.space.draw(self._subject, False)

    def html(self) -> str:
        """A page that needs no other file. A robot plays its trajectory in 3-D."""
        if self._world.robot is None:
            return f'<!DOCTYPE html>\n<meta charset="utf-8">\n<title>gls</title>\n{self.svg()}'
        subject = self._subject
        if subject.path is not None:
            # A path that cannot be timed, such as a floating body's, plays at an even pace.
            with contextlib.suppress(ValueError):
                subject = replace(subject, trajectory=self._world.trajectory(subject.path)._data())
        return self._world.space.draw(subject, True)

    def save(self, file: File) -> None:
        """Writes `svg` or `html`, as the name of the file ends."""
        file = pathlib.Path(file)
        draw = {".svg": self.svg, ".html": self.html}.get(file.suffix.lower())
        if draw is None:
            raise ValueError(f"{file}: a picture's name must end in .svg or .html")
        file.write_text(draw(), encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg()

    def _repr_html_(self) -> str | None:
        if self._world.robot is None:
            return None
        page = html.escape(self.html())
        return f'<iframe srcdoc="{page}" style="width: 100%; height: 520px; border: 0"></iframe>'
