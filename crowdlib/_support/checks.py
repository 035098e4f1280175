"""Argument checks that name the argument, what it may be, and what it was."""

import math
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Indices


def check_whole(name: str, value: object, low: int, high: int | None = None) -> None:
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or not low <= int(value) <= (math.inf if high is None else high):  # type: ignore[call-overload]
        allowed = f"of at least {low:,}" if high is None else f"from {low:,} to {high:,}"
        raise ValueError(f"{name} must be a whole number {allowed}, not {value!r}")


def check_number(
    name: str, value: object, low: float = -math.inf, high: float = math.inf, ends: str = "[]"
) -> None:
    """Require a finite number in an interval, whose `ends` are written as in mathematics."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    above = number >= low if ends[0] == "[" else number > low
    below = number <= high if ends[1] == "]" else number < high
    if math.isfinite(number) and above and below:
        return
    if math.isfinite(high):
        allowed = f"a number in {ends[0]}{low:g}, {high:g}{ends[1]}"
    elif math.isfinite(low):
        allowed = f"a finite number {'of at least' if ends[0] == '[' else 'above'} {low:g}"
    else:
        allowed = "a finite number"
    raise ValueError(f"{name} must be {allowed}, not {value!r}")


def check_positive(name: str, value: object) -> None:
    check_number(name, value, 0, ends="()")


def finite_vector(name: str, values: ArrayLike) -> Floats:
    try:
        vector = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a list of numbers") from None
    if vector.ndim != 1:
        raise ValueError(f"{name} must be a flat list of numbers, not of shape {vector.shape}")
    if not np.isfinite(vector).all():
        raise ValueError(f"{name} must be finite, but one is {vector[~np.isfinite(vector)][0]}")
    return vector


def index_vector(name: str, values: ArrayLike, size: float = math.inf) -> Indices:
    # Each round of a contest checks several of these, so it is worth a shortcut.
    is_ready = isinstance(values, np.ndarray) and values.dtype == np.intp and values.ndim == 1
    if is_ready and len(indices := np.array(values)) and indices.min() >= 0 and indices.max() < size:
        return indices
    vector = finite_vector(name, values)
    wrong = (vector != np.floor(vector)) | (vector < 0) | (vector >= size)
    if wrong.any():
        allowed = f"from 0 to {size - 1}" if math.isfinite(size) else "of at least 0"
        raise ValueError(f"{name} must be whole numbers {allowed}, but one is {vector[wrong][0]:g}")
    return vector.astype(np.intp)
