"""A bound from the duel of the best two items, by Wald's sequential test.

Tell a rule every quality and every bias, but not which of the best two items is which. No real rule beats
one that is told so much. Only scores of those two then help. If their gap is δ noise sds, each such score
moves the log odds of the true order by a Gaussian with mean δ²/2 and variance δ². The best rule stops
once the log odds pass a barrier, ±h.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, log_ndtr, ndtr

from .._support.arrays import Floats
from ..posterior import SMALLEST_PROBABILITY

_MOST_STEPS = 100  # of one score's size, to the barrier; past that, whole scores make no visible difference
_REACH = 9.0  # in sds
_gauss_legendre = cache(np.polynomial.legendre.leggauss)
_NODES, _WEIGHTS = _gauss_legendre(48)


def among_gaussians(items: int, quality_sd: float, later_scores: float) -> float:
    """The least error, if so many scores follow the first round on average."""
    gaps, chances = _top_gaps(items)
    return _watching_continuously(gaps * quality_sd, chances, later_scores)[0]


def at_a_gap(gap: float, later_scores: float) -> float:
    """The same where the gap is always this one."""
    error, barrier = _watching_continuously(np.array([gap]), np.ones(1), later_scores)
    if error < SMALLEST_PROBABILITY * 1e5:  # the barrier can rise no further, so this would be too high
        return 0.0
    if not 0 < barrier[0] < _MOST_STEPS * gap:
        return error
    # Whole scores overshoot a barrier, so the one with the same cost is lower.
    lower = _root(lambda each: _in_whole_scores(gap, each)[1] - later_scores, 0, barrier[0])
    return _in_whole_scores(gap, lower)[0]


@cache
def _top_gaps(items: int) -> tuple[Floats, Floats]:
    """The gap between the best two of standard Gaussian qualities: values, and the chance of each."""
    gap = np.geomspace(1e-10, 12, 500)
    second = np.linspace(-_REACH, _REACH, 600)[:, None]
    density = np.exp((items - 2) * log_ndtr(second) - (second**2 + (second + gap) ** 2) / 2).sum(axis=0)
    return gap, density * gap / (density @ gap)  # on this grid, a cell's width is in proportion to its gap


def _watching_continuously(gap: Floats, chance: Floats, later_scores: float) -> tuple[float, Floats]:
    """The least mean error for a mean cost, and each gap's barrier. All gaps pay one price for a score."""

    def saving(log_price: float) -> float:
        """On a log scale it is nearly straight, so its root takes few steps."""
        cost = float(chance @ _continuous_test(gap, _best_barrier(gap, log_price))[1])
        return math.log(later_scores) - math.log(max(cost, 1e-300))

    barrier = np.zeros(len(gap))
    if later_scores > 0:
        barrier = _best_barrier(gap, _root(saving, -700, 60))
    return float(chance @ _continuous_test(gap, barrier)[0]), barrier


def _best_barrier(gap: Floats, log_price: float) -> Floats:
    """Error plus price times scores is least where h + sinh h = δ² / (4 · price). By Newton's method."""
    goal = np.exp(np.minimum(2 * np.log(gap / 2) - log_price, 700))
    barrier = np.arcsinh(goal)
    for _ in range(8):
        barrier -= (barrier + np.sinh(barrier) - goal) / (1 + np.cosh(barrier))
    return barrier


def _continuous_test(gap: Floats, barrier: Floats) -> tuple[Floats, Floats]:
    """The error and the mean further scores of a test that stops exactly at the barrier."""
    mean, sd = gap**2, math.sqrt(2) * gap  # of the log odds after the first round
    wrong_at_once = ndtr((-barrier - mean) / sd)
    goes_on = ndtr((barrier - mean) / sd) - wrong_at_once

    low, high = (np.clip(mean + side * _REACH * sd, -barrier, barrier) for side in (-1, 1))
    start = (low + high) / 2 + (high - low) / 2 * _NODES[:, None]
    scores = 2 / gap**2 * (barrier * np.tanh(barrier / 2) - start * np.tanh(start / 2))
    mean_scores = (high - low) / 2 * (_WEIGHTS @ (_gaussian(start, mean, sd) * scores))
    return wrong_at_once + goes_on * expit(-barrier), mean_scores


def _in_whole_scores(gap: float, barrier: float) -> tuple[float, float]:
    """The same for a test that looks only after each score, by solving for its visits to each log odds."""
    nodes, weights = _gauss_legendre(20 + math.ceil(4 * barrier / gap))
    place, width = barrier * nodes, barrier * weights
    first = _gaussian(place, gap**2, math.sqrt(2) * gap)
    step = _gaussian(place[:, None] - place, gap**2 / 2, gap)
    visits = width * np.linalg.solve(np.eye(len(place)) - step * width, first)
    # A wrong exit is the mirror image of a right one, and e^L times as rare. That form keeps its digits.
    wrong_later = np.exp(log_ndtr((place - gap**2 / 2 - barrier) / gap) - place)
    wrong_at_once = ndtr((-barrier - gap**2) / (math.sqrt(2) * gap))
    return float(wrong_at_once + visits @ wrong_later), float(visits.sum())


def _gaussian(x: Floats, mean: Floats | float, sd: Floats | float) -> Floats:
    """The density. SciPy's checks of the arguments would take most of the bound's time."""
    return np.exp(-(((x - mean) / sd) ** 2) / 2) / (math.sqrt(2 * math.pi) * sd)


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a rising function is zero, or the end that comes nearest."""
    rising = cache(rising)  # the search starts from the two ends again
    if rising(low) >= 0:
        return low
    return high if rising(high) <= 0 else float(brentq(rising, low, high, xtol=1e-12))
