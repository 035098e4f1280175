"""A bound for hard contests, from judging each item by itself.

Tell each item Z, the best quality among the others. Charge a price for each score, and a fee for being named
the winner. Every rule pays that fee exactly once, so for any price and any fee

    P(right) − price · E[scores] ≤ fee + N · E[V(Z)],

where V is the most that one item can gain by choosing when to stop. That is an optimal stopping problem in
z = (posterior mean − Z) / posterior sd. Everything is in units of the noise's sd.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.ndimage import gaussian_filter1d, map_coordinates
from scipy.optimize import minimize_scalar
from scipy.special import log_ndtr, ndtr, softmax

from .._support.arrays import Floats

_STEP = 0.04
_Z = _STEP * np.arange(-175, 176)
_LUMP = 1.04  # large counts of scores grow by this factor
_PRICE_STEP = 1.2


def among_gaussians(items: int, quality_sd: float, later_scores: float) -> float:
    """The best bound over the prices, if so many scores follow the first round on average."""

    def bound(index: int) -> float:
        price = _PRICE_STEP**-index
        return 1 - _most_gain(items, quality_sd, price) - price * later_scores

    # The best price is about the error over the scores. Below 0.001, the duel's bound is the larger.
    low = int(math.log(max(later_scores, 1), _PRICE_STEP))
    high = int(math.log(1000 * (later_scores + items), _PRICE_STEP))
    while low < high:  # the bound is concave in the price
        middle = (low + high) // 2
        low, high = (middle + 1, high) if bound(middle + 1) > bound(middle) + 1e-15 else (low, middle)
    return bound(low)


@lru_cache(4096)
def _most_gain(items: int, quality_sd: float, price: float) -> float:
    """The right side of the inequality, at the best fee."""
    start = _after_one_score(items, quality_sd)

    def right_side(fee: float) -> float:
        return fee + items * float(start @ _value(quality_sd**-2, price, fee))

    return float(minimize_scalar(right_side, bounds=(0, 1), options={"xatol": 3e-3}).fun)


def _value(prior_precision: float, price: float, fee: float) -> Floats:
    """V for each z after the first score, by backward induction.

    The scores come in lumps. To keep this a bound, an item pays only for the first score of its last lump.
    """
    counts = [1]
    while counts[-1] * price <= 1:
        count = counts[-1]
        smallest_seen = _STEP**2 * (prior_precision + count)  # fewer scores move z by less than a step
        counts.append(math.ceil(max(count * _LUMP, count + smallest_seen)))
    stop = np.maximum(ndtr(_Z) - fee, 0)
    value = np.maximum(
        stop, ndtr(_Z) * (1 - fee) - price * (counts[-1] - counts[-2])
    )  # the last lump tells all
    for lump in reversed(range(len(counts) - 1)):
        growth = (prior_precision + counts[lump + 1]) / (prior_precision + counts[lump])
        # The next z is Gaussian, with the mean z · √growth and the variance growth − 1.
        smoothed = gaussian_filter1d(value, math.sqrt(growth - 1) / _STEP, mode="nearest", truncate=6)
        going_on = map_coordinates(smoothed, [(_Z * math.sqrt(growth) - _Z[0]) / _STEP], mode="nearest")
        charged = counts[lump] - counts[lump - 1] if lump else 1
        value = np.maximum(stop, going_on - price * charged)
    return value


@lru_cache(16)
def _after_one_score(items: int, quality_sd: float) -> Floats:
    """The chance of each z."""
    standard = np.linspace(-9, 9, 1801)
    of_best_other = softmax((items - 2) * log_ndtr(standard) - standard**2 / 2)
    precision = quality_sd**-2 + 1
    edges = (_Z[:-1] + _STEP / 2)[:, None] / math.sqrt(precision)
    sd_of_the_mean = quality_sd / math.sqrt(precision)
    above = ndtr(-(edges + quality_sd * standard) / sd_of_the_mean) @ of_best_other
    return -np.diff(above, prepend=1, append=0)
