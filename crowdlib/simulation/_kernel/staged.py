"""The staged rule, as in `crowdlib.selection.staged`."""

import math

from numpy.random import Generator

from ..._support.arrays import Floats, Indices
from ...selection import staged as rule
from .intervals import normal_cdf
from .jit import kernel, listed
from .memory import Belief, Lists, Record, Records, Scratch, Simulated
from .rounds import finish_first_round, open_round, score_as_wanted
from .screening import find_near, sort_by_fitness, watch_none

_larger_of = kernel(rule.larger_of)
_discount = kernel(rule.discount)
_level_at_price = kernel(rule.level_at_price)
_this_rounds_share = kernel(rule.this_rounds_share)
# The rows of the scratch space.
_MEAN, _PRECISION, _PLANNED, _MOVEMENT, _BAR, _BAR_VARIANCE, _WEIGHT, _AFTER, _AFTER_VARIANCE = range(9)


@kernel
def _best_of_the_others(work: Floats, count: int) -> None:
    mean = work[_MEAN]
    variance = work[_MOVEMENT]
    bar = work[_BAR]
    bar_variance = work[_BAR_VARIANCE]
    after = work[_AFTER]
    after_variance = work[_AFTER_VARIANCE]
    bar[0], bar_variance[0] = after[count - 1], after_variance[count - 1] = -math.inf, 0.0
    for k in range(count - 1):  # from both ends at once, so that the processor can overlap the two chains
        j = count - 1 - k
        bar[k + 1], bar_variance[k + 1] = _larger_of(bar[k], bar_variance[k], mean[k], variance[k])
        after[j - 1], after_variance[j - 1] = _larger_of(after[j], after_variance[j], mean[j], variance[j])
    for k in range(count):
        bar[k], bar_variance[k] = _larger_of(bar[k], bar_variance[k], after[k], after_variance[k])


@kernel
def _level_within_budget(weight: Floats, precision: Floats, budget: float) -> float:
    level = math.inf
    filled_before = len(weight) + 1
    while True:
        filled = 0
        weights = 0.0
        precisions = 0.0
        for k in range(len(weight)):
            if weight[k] > 0 and level * weight[k] > precision[k]:
                filled += 1
                weights += weight[k]
                precisions += precision[k]
        if not 0 < filled < filled_before:
            break
        level = (budget + precisions) / max(weights, 1e-200)
        filled_before = filled
    return level


@kernel
def _plan(work: Floats, count: int, leader: int, price: float, budget: float, rounds_left: int) -> None:
    mean = work[_MEAN]
    precision = work[_PRECISION]
    planned = work[_PLANNED]
    weight = work[_WEIGHT]
    for number in range(rule.PASSES):
        for k in range(count):
            work[_MOVEMENT, k] = 1 / precision[k] - 1 / (precision[k] + max(rounds_left * planned[k], 1.0))
        _best_of_the_others(work, count)
        for k in range(count):
            gap = mean[k] - work[_BAR, k]
            sd = math.sqrt(work[_MOVEMENT, k] + work[_BAR_VARIANCE, k])
            if number == 0 and k == leader:
                price *= _discount(normal_cdf(gap / sd))
            weight[k] = math.sqrt(math.exp(-((gap / sd) ** 2) / 2) / (math.sqrt(2 * math.pi) * sd))
        level = _level_at_price(price)
        total = 0.0
        for k in range(count):
            gets_none = weight[k] <= 1 and level * weight[k] <= precision[k]  # saves most of the powers
            planned[k] = 0.0 if gets_none else max(level * weight[k] ** (4 / 3) - precision[k], 0.0)
            total += planned[k]
        if total > budget:
            level = _level_within_budget(weight[:count], precision, budget)
            for k in range(count):
                planned[k] = max(level * weight[k] - precision[k], 0.0)
        for k in range(count):
            planned[k] = min(planned[k], max(rule.MOST_SCORES - precision[k], 0.0))
        if total > budget and number + 1 >= rule.PASSES_ON_A_BUDGET:
            break


@kernel
def _top_ups(
    item: Records, near: Indices, leader: int, work: Floats, settings: Record, budget: float, rounds_left: int
) -> int:
    """Set what each item near the leader wants. Count those that want something, and list them first."""
    known = settings.quality_sd**-2
    place = 0
    for k in range(len(near)):
        precision = item[near[k]].scores + known
        sd = math.sqrt(1 / precision + 1 / (item[leader].scores + known))
        work[_MEAN, k] = item[near[k]].z * sd
        work[_PRECISION, k] = precision
        work[_PLANNED, k] = math.inf
        if near[k] == leader:
            work[_MEAN, k], place = 0.0, k
    _plan(work, len(near), place, settings.price, max(budget, 1.0), rounds_left)
    count = 0
    for k in range(len(near)):
        item[near[k]].wanted = math.ceil(work[_PLANNED, k] * _this_rounds_share(rounds_left) - rule.SLACK)
        if item[near[k]].wanted > 0:
            near[count] = near[k]
            count += 1
    return count


@listed
def run_staged(
    belief: Belief, crowd: Simulated, lists: Lists, scratch: Scratch, settings: Record, rng: Generator
) -> None:
    progress = belief.progress[0]
    finish_first_round(belief, crowd, settings, lists.asked, rng)
    watch_none(belief, lists)
    while True:
        leader, count = find_near(belief, lists, settings.near_z, True)
        near = lists.near[:count]
        rounds_left = settings.max_rounds - progress.rounds
        if rounds_left == 0 or count == 1:
            break
        budget = settings.budget - progress.scores
        asked = near[: _top_ups(belief.item, near, leader, scratch.vectors, settings, budget, rounds_left)]
        if len(asked) == 0 or not open_round(belief, crowd, settings):
            break
        sort_by_fitness(belief.item, asked)
        score_as_wanted(belief, crowd, settings, asked, rng)
    lists.watch[0] = leader
