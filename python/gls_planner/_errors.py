"""What the package raises and warns with, beyond Python's own exceptions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._path import Path
    from ._picture import Picture


class GlsWarning(UserWarning):
    """Something in a file has no effect, or an effect that may surprise."""


class NoPath(Exception):
    """No path was found. The message says why.

    Attributes:
        reason: "timeout", "exhausted" (the roadmap has no path and may not grow),
            "invalid_start" or "invalid_goal".
        nearest: The free path that came nearest to the goal before the time ran out, if any.
        picture: The problem, with what collides at an invalid end. None after pickling, and for
            a `Search`.
    """

    def __init__(
        self,
        message: str,
        reason: str = "exhausted",
        nearest: Path | None = None,
        picture: Picture | None = None,
    ) -> None:
        super().__init__(message)
        self.reason, self.nearest, self.picture = reason, nearest, picture

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.reason, self.nearest)
