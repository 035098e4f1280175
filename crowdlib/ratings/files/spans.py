"""Whether two sets of numbers lie on one scale."""

import numpy as np

from ..._support.arrays import Floats

_USUAL_TOPS = (5, 10, 100)


def top_of_scale(values: Floats) -> float:
    return next((top for top in _USUAL_TOPS if values.max() <= top), 2 * values.max())


def is_off_scale(own: Floats, rest: Floats, margin: int = 1) -> bool:
    """Whether most of `own` is above `margin` times the top of the rest's scale, or far below the rest."""
    top, middle = top_of_scale(rest), np.median(own)
    return bool(middle > margin * top or rest.min() - middle > margin * max(np.ptp(rest), top / 2, 4))


def is_absurd(own: Floats, rest: Floats) -> bool:
    """Whether `own` is so far above the rest's scale that nobody would take them together."""
    return bool(own.size and rest.size and np.median(own) > 5 * top_of_scale(rest))


def share_scale(one: Floats, other: Floats, margin: int = 1) -> bool:
    if not (one.size and other.size):
        return False
    return not is_off_scale(one, other, margin) and not is_off_scale(other, one, margin)


def span(values: Floats) -> str:
    return f"{values.min():g} to {values.max():g}"
