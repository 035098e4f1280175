"""The exact max probability, as in `crowdlib.fitness`, but only where cheap bounds leave a doubt."""

import math

from ..._support.arrays import Indices
from ...fitness import GAUSS_NODES, GAUSS_WEIGHTS, PANEL_SDS, SAMPLES, SMALLEST_PROBABILITY
from .belief import connect, difference_variance
from .intervals import normal_cdf
from .jit import inlined, kernel
from .memory import FULL_BELIEF, Belief, Lists, Record, Records, Scratch
from .screening import sort_by_fitness

_UNDERFLOW = -800.0  # below the logarithm of any threshold


@inlined
def _set_fitness(item: Record, probability: float) -> None:
    item.fitness = math.log(probability) if probability >= SMALLEST_PROBABILITY else item.z + _UNDERFLOW


@kernel
def _bounds(belief: Belief, near: Indices, i: int) -> tuple[float, float]:
    """π lies between the product and the least of the item's chances against each other one."""
    low = high = 1.0
    for k in range(len(near)):
        if near[k] != i:
            gap = belief.item[i].mean - belief.item[near[k]].mean
            beats = normal_cdf(gap / math.sqrt(difference_variance(belief, i, near[k])))
            low *= beats
            high = min(high, beats)
    return low, high


@kernel
def bound_fitness(belief: Belief, settings: Record, near: Indices) -> bool:
    """Try to set each fitness to a bound on log π that is on the same side of both bars as log π."""
    bars = (math.exp(settings.pass_bar), math.exp(settings.stay_bar))
    for k in range(len(near)):
        connect(belief, near[k])
    for k in range(len(near)):
        item = belief.item[near[k]]
        low = 0.0
        high = normal_cdf(item.z)
        if 0 < bars[0] < high or 0 < bars[1] < high:
            low, high = _bounds(belief, near, near[k])
            if (low <= bars[0] < high and bars[0] > 0) or (low <= bars[1] < high and bars[1] > 0):
                return False
        _set_fitness(item, high)
    return True


@kernel
def exact_fitness(belief: Belief, lists: Lists, scratch: Scratch, near: Indices, precision: float) -> None:
    """Set each fitness to log π, leaving out what changes a π by less than `precision`."""
    count = 0
    for k in range(len(near)):
        item = belief.item[near[k]]
        _set_fitness(item, 0.0)
        if normal_cdf(item.z) >= precision:
            item.fitness = item.z
            lists.spare[count] = near[k]
            count += 1
    if count == 1:
        _set_fitness(belief.item[lists.spare[0]], 1.0)
    elif len(belief) == FULL_BELIEF and len(belief.mean) > 0:
        sort_by_fitness(belief.item, lists.spare[:count])
        _sample(belief, scratch, lists.spare[:count])
    else:
        integrate_chances(belief.item, scratch, lists.spare[:count], precision)


@kernel
def integrate_chances(item: Records, scratch: Scratch, near: Indices, precision: float) -> None:
    sd = scratch.vectors[0]
    hazard = scratch.vectors[1]
    probability = scratch.vectors[2]
    reach = math.sqrt(-2 * math.log(precision))
    left = end = -math.inf
    for k in range(len(near)):
        mean = item[near[k]].mean
        sd[k] = math.sqrt(item[near[k]].variance)
        probability[k] = 0.0
        left, end = max(left, mean - reach * sd[k]), max(end, mean + reach * sd[k])

    while left < end:
        curvature = sharpest = 0.0
        for k in range(len(near)):
            z = (left - item[near[k]].mean) / sd[k]
            curvature += sd[k] ** -2 if z < 6 else 0.0
            sharpest = max(sharpest, sd[k] ** -2 if z < reach else 0.0)
        if sharpest == 0:
            break
        half_width = PANEL_SDS / 2 / math.sqrt(curvature + sharpest)
        for node in range(len(GAUSS_NODES) - 1, -1, -1):
            x = left + half_width * (1 + GAUSS_NODES[node])
            all_below = 1.0
            for k in range(len(near)):
                z = (x - item[near[k]].mean) / sd[k]
                below = normal_cdf(z) if z < 8 else 1.0
                all_below *= below
                hazard[k] = math.exp(-z * z / 2) / (sd[k] * below) if z < reach else 0.0
            if all_below < precision:  # and so at every node further left
                break
            for k in range(len(near)):
                probability[k] += half_width * GAUSS_WEIGHTS[node] * hazard[k] * all_below
        left += 2 * half_width

    for k in range(len(near)):
        _set_fitness(item[near[k]], probability[k] / math.sqrt(2 * math.pi))


@inlined
def _spread(belief: Belief, i: int, j: int) -> float:
    return 0.0 if i == j else difference_variance(belief, i, j)


@kernel
def _draw(belief: Belief, scratch: Scratch, ranked: Indices) -> None:
    """Sample the qualities, measured from the leader's, by a Cholesky factor built row by row."""
    factor = scratch.cholesky
    draws = scratch.draws
    leader = ranked[0]
    for a in range(len(ranked)):
        for sample in range(SAMPLES):
            draws[a, sample] = belief.item[ranked[a]].mean
        for b in range(1, a + 1):
            i, j = ranked[a], ranked[b]
            value = (_spread(belief, leader, i) + _spread(belief, leader, j) - _spread(belief, i, j)) / 2
            for c in range(1, b):
                value -= factor[a, c] * factor[b, c]
            value = math.sqrt(value) if a == b else value / factor[b, b]
            factor[a, b] = value
            for sample in range(SAMPLES):
                draws[a, sample] += value * scratch.standard_draws[b - 1, sample]


@kernel
def _sample(belief: Belief, scratch: Scratch, ranked: Indices) -> None:
    _draw(belief, scratch, ranked)
    draws, shortfall = scratch.draws, scratch.vectors[0]
    for a in range(len(ranked)):
        rival = 1 if a == 0 else 0
        i, j = ranked[a], ranked[rival]
        variance = _spread(belief, i, j)
        for sample in range(SAMPLES):
            shortfall[sample] = -math.inf
        for b in range(len(ranked)):
            if b != a:
                shared = (_spread(belief, i, ranked[b]) + variance - _spread(belief, j, ranked[b])) / 2
                stretch = 1 / max(shared / variance, 1e-9)
                for sample in range(SAMPLES):
                    behind = (draws[b, sample] - draws[a, sample]) * stretch
                    shortfall[sample] = max(shortfall[sample], behind)
        total = 0.0
        margin = belief.item[i].mean - belief.item[j].mean
        sd = math.sqrt(variance)
        for sample in range(SAMPLES):
            total += normal_cdf((margin - draws[a, sample] + draws[rival, sample] - shortfall[sample]) / sd)
        low, high = _bounds(belief, ranked, i)
        _set_fitness(belief.item[i], min(max(total / SAMPLES, low), high))
