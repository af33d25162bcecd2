"""Reading files, with their warnings."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from . import _core
from ._arguments import File
from ._errors import GlsWarning


def folders(package_paths: File | Iterable[File]) -> list[str]:
    """One folder or several, so named that a change of directory does not matter."""
    paths = [package_paths] if isinstance(package_paths, str | os.PathLike) else package_paths
    return [os.path.abspath(path) for path in paths]


@contextmanager
def loader(
    package_paths: File | Iterable[File] = (),
    xacro_arguments: Mapping[str, object] | None = None,
    point_radius: float | None = None,
) -> Iterator[_core.Loader]:
    """Gives a loader, and passes its warnings on to the caller's caller, even after an error."""
    arguments = [(name, str(value)) for name, value in dict(xacro_arguments or {}).items()]
    core = _core.Loader(folders(package_paths), arguments, point_radius)
    try:
        yield core
    finally:
        for warning in core.warnings():
            warnings.warn(warning, GlsWarning, stacklevel=4)
