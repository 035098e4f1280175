"""Newton's method for the maximum of a smooth function of one or two coordinates.

A general optimizer takes its gradient from tiny differences and stops where rounding hides any further gain,
so its answer differs between processors from about the fifth digit. Here the differences are wide, and the
search stops while its gains are still far above rounding.
"""

from collections.abc import Callable

import numpy as np

from ..._support.arrays import Floats

_WIDTH = 3e-3  # of the differences
_LAST_STEP = 2e-3  # after a Newton step this short, the maximum is about its square away
_LONGEST_STEP = 1.0
_LEAST_CURVATURE = 1e-3  # so that a level ridge gives no step, where it would give rounding over rounding
_MOST_STEPS = 100
_NEIGHBOURS = {
    1: np.array([[0], [1], [-1]]),
    2: np.array([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1], [1, 1]]),
}


def maximize(objective: Callable[[Floats], Floats], start: Floats, limit: Floats) -> tuple[Floats, float]:
    """The maximum between 0 and `limit`, and the value beside it. Steps stay within a trust region.

    `objective` takes a row for each position, and must not depend on the signs of the coordinates.
    """
    position = np.minimum(start, limit)
    value, gradient, hessian = _derivatives(objective, position)
    radius = _LONGEST_STEP
    for _ in range(_MOST_STEPS):
        movable = (position < limit) | (gradient < 0)
        step = np.zeros(len(position))
        step[movable] = _newton_step(gradient[movable], hessian[np.ix_(movable, movable)])
        length = np.abs(step).max()
        if length > radius:
            step = step * radius / length
            length = radius
        trial = np.minimum(np.abs(position + step), limit)
        if length < _LAST_STEP:
            return trial, value
        at_trial = _derivatives(objective, trial)
        if at_trial[0] > value + 1e-9:
            position = trial
            value, gradient, hessian = at_trial
            radius = min(2 * radius, _LONGEST_STEP)
        else:
            radius = length / 3
    return position, value


def _derivatives(objective: Callable[[Floats], Floats], position: Floats) -> tuple[float, Floats, Floats]:
    """The value, the gradient and the Hessian, by finite differences."""
    size = len(position)
    values = objective(position + _WIDTH * _NEIGHBOURS[size])
    here = values[0]
    ahead = values[1 : 1 + size]
    behind = values[1 + size : 1 + 2 * size]
    differences = np.diag(ahead - 2 * here + behind)
    if size == 2:
        differences[0, 1] = differences[1, 0] = values[-1] - ahead.sum() + here
    return float(here), (ahead - behind) / (2 * _WIDTH), differences / _WIDTH**2


def _newton_step(gradient: Floats, hessian: Floats) -> Floats:
    """Along each eigenvector of the Hessian: to the top of the parabola, or in a valley, well up its side."""
    eigenvalues, eigenvectors = np.linalg.eigh(hessian)
    along = gradient @ eigenvectors
    least = np.maximum(np.abs(along) / _LONGEST_STEP, _LEAST_CURVATURE)
    return eigenvectors @ (along / np.maximum(-eigenvalues, least))
