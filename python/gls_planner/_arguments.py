"""Checks what users pass, and gives it the form that the extension module takes."""

from __future__ import annotations

import difflib
import operator
import os
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
File: TypeAlias = "str | os.PathLike[str]"


def numbers(what: str, value: ArrayLike) -> Floats:
    """An array of any shape."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"the rows of {what} differ in length") from None
    if array.dtype.kind not in "fiub":
        raise TypeError(f"{what} must be real numbers, not {value!r:.80}")
    return array.astype(np.float64, copy=False)


def shaped(what: str, value: ArrayLike, *shape: int | None) -> Floats:
    """A finite array of this shape, in which None stands for any size."""
    array = numbers(what, value)
    if array.shape == (0,) and len(shape) == 2:
        array = array.reshape(0, shape[1] or 0)
    if array.ndim != len(shape) or any(
        wanted not in (None, found) for wanted, found in zip(shape, array.shape, strict=True)
    ):
        sizes = ", ".join("n" if size is None else str(size) for size in shape)
        raise ValueError(f"{what} must have the shape ({sizes}), not {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{what} has a value that is not finite")
    return array


def state(what: str, value: ArrayLike) -> Floats:
    """An array with one axis. The extension module judges its size and its values."""
    array = numbers(what, value)
    if array.ndim != 1:
        raise ValueError(f"{what} must be one state, not an array of shape {array.shape}")
    return array


def each(what: str, value: ArrayLike, count: int) -> Floats:
    """`count` numbers, for which one may stand."""
    array = numbers(what, value)
    if array.shape not in ((), (count,)):
        raise ValueError(f"{what} must be one number or {count}, not of shape {array.shape}")
    return np.array(np.broadcast_to(array, count))


def indices(what: str, value: ArrayLike, columns: int, limit: int) -> NDArray[np.uint32]:
    """Rows of whole numbers below a limit."""
    array = shaped(what, value, None, columns)
    wrong = (array != np.floor(array)) | (array < 0) | (array >= limit)
    if wrong.any():
        raise ValueError(f"{what} has {array[wrong][0]:g}, which is no index below {limit}")
    return array.astype(np.uint32)


def whole(what: str, value: Any, least: int = 0, most: int = 2**32 - 1) -> int:
    """A whole number in a range."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{what} must be a whole number, not {value!r:.80}") from None
    if not least <= number <= most:
        raise ValueError(f"{what} is {number}; it must be from {least} to {most}")
    return number


def instance(what: str, value: object, kind: type) -> None:
    """Refuses a value of another class."""
    if not isinstance(value, kind):
        raise TypeError(f"{what} must be a {kind.__name__}, not {value!r:.80}")


def existing(file: File) -> str:
    """The name of a file. If there is none, this raises what `open` would."""
    name = os.fsdecode(file)
    os.stat(name)
    return name


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """The message for a name that is none of those known."""
    known = list(known)
    close = difflib.get_close_matches(str(name), known, n=1, cutoff=0.8)
    hint = f"did you mean {close[0]!r}?" if close else f"there are {known}"
    return f"there is no {kind} {name!r}; {hint}"
