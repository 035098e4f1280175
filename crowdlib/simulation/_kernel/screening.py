"""Finding the items near the leader without looking at all of them in every round.

A *scan* puts to sleep the items that could not come near any leader whose mean is above `sleep_level`
and whose variance is below `sleep_variance`. Rounds look only at the rest, the *watch* list, and scan
again as soon as the leader breaks either condition, so nothing is approximated. The bound rests on
two facts: qualities are never negatively correlated, and a sleeper's mean rises by at most the
largest fall in a worker's estimated bias.
"""

import math

import numpy as np

from ..._support.arrays import Indices
from ..._support.ties import TIE, TIE_DECIMALS
from .belief import connect, difference_variance, refresh_mean, refresh_variance
from .jit import inlined, kernel
from .memory import FULL_BELIEF, Belief, Lists, Records


@inlined
def find_leader(belief: Belief, contestants: Indices) -> int:
    """The contestant with the highest mean, connected and fresh. All their means are refreshed."""
    best = -math.inf
    for k in range(len(contestants)):
        best = max(best, refresh_mean(belief, contestants[k]))
    k = 0
    while belief.item[contestants[k]].mean < best - TIE:
        k += 1
    connect(belief, contestants[k])
    refresh_variance(belief, contestants[k])
    return contestants[k]


@inlined
def collect_near(belief: Belief, contestants: Indices, leader: int, bar: float, near: Indices) -> int:
    """Fill `near` with the leader and the contestants whose z against it is above `bar`."""
    ahead = belief.item[leader]
    reach_squared = min(bar, 0.0) ** 2
    count = 0
    for k in range(len(contestants)):
        i = contestants[k]
        item = belief.item[i]
        gap = ahead.mean - item.mean
        if i == leader:
            item.z = math.inf
        elif gap * gap >= reach_squared * (item.variance + ahead.variance):
            continue
        else:
            refresh_variance(belief, i)
            item.z = -gap / math.sqrt(difference_variance(belief, i, leader))
        if item.z > bar:
            item.fitness = item.z
            near[count] = i
            count += 1
    return count


@inlined
def watch_all(belief: Belief, lists: Lists) -> None:
    for i in range(len(belief.item)):
        lists.watch[i] = i
    belief.progress[0].watched = len(belief.item)


@inlined
def watch_none(belief: Belief, lists: Lists) -> None:
    """Start a trial whose first round's scan, which is due anyway, fills the list."""
    lists.watch[0], belief.progress[0].watched = 0, 1


@inlined
def wake(belief: Belief, items: Indices) -> None:
    """Call for a scan if a sleeper got a score, which only rules that ask far from the leader give."""
    for i in items:
        if not belief.item[i].awake:
            belief.progress[0].next_scan = 0


@inlined
def needs_scan(belief: Belief, mean: float, variance: float) -> bool:
    """Whether a sleeper might be near an item with this mean and variance, or the list is due a trim."""
    progress, drift = belief.progress[0], 0.0
    if len(belief) == FULL_BELIEF:
        for slot in range(progress.slots):
            drift = max(drift, belief.slot[slot].mean_at_scan - belief.mean[slot])
    due = progress.rounds >= progress.next_scan
    return due or mean - drift < progress.sleep_level or variance > progress.sleep_variance


@kernel
def put_to_sleep(belief: Belief, lists: Lists, mean: float, variance: float, bar: float) -> None:
    """Watch only the items that may soon be near one with this mean and variance. Means must be fresh."""
    progress = belief.progress[0]
    reach_squared = min(bar, 0.0) ** 2
    count = 0
    # The slack trades the length of the watch list against the number of scans; it changes no result.
    progress.sleep_level = mean - math.sqrt(variance) - 0.2
    progress.sleep_variance = 1.5 * variance
    progress.next_scan = 4 * progress.rounds
    for i in range(len(belief.item)):
        item = belief.item[i]
        gap = progress.sleep_level - item.mean
        item.awake = (
            item.tracked or gap <= 0 or gap * gap < reach_squared * (item.variance + progress.sleep_variance)
        )
        if item.awake:
            lists.watch[count] = i
            count += 1
    progress.watched = count
    if len(belief) == FULL_BELIEF:
        for slot in range(progress.slots):
            if belief.slot[slot].mean_at_scan > -math.inf:
                belief.slot[slot].mean_at_scan = belief.mean[slot]


@kernel
def _scan(belief: Belief, lists: Lists, bar: float) -> int:
    watch_all(belief, lists)
    leader = find_leader(belief, lists.watch)
    put_to_sleep(belief, lists, belief.item[leader].mean, belief.item[leader].variance, bar)
    return leader


@inlined
def find_near(belief: Belief, lists: Lists, bar: float, may_sleep: bool) -> tuple[int, int]:
    """The leader, and the number of items now in `lists.near`."""
    progress = belief.progress[0]
    leader = find_leader(belief, lists.watch[: progress.watched])
    if may_sleep and needs_scan(belief, belief.item[leader].mean, belief.item[leader].variance):
        leader = _scan(belief, lists, bar)
    return leader, collect_near(belief, lists.watch[: progress.watched], leader, bar, lists.near)


@inlined
def count_passing(item: Records, near: Indices, bar: float) -> int:
    """How many of the near items have a z above `bar`."""
    count = 0
    for i in near:
        if item[i].z > bar:
            count += 1
    return count


@inlined
def keep_above(item: Records, candidates: Indices, bar: float, kept: Indices) -> int:
    """Fill `kept` with the candidates whose fitness is above `bar`."""
    count = 0
    for k in range(len(candidates)):
        if item[candidates[k]].fitness > bar:
            kept[count] = candidates[k]
            count += 1
    return count


@inlined
def _precedes(item: Records, i: int, j: int) -> bool:
    first = item[i].fitness * 10.0**TIE_DECIMALS
    second = item[j].fitness * 10.0**TIE_DECIMALS
    return np.rint(first) > np.rint(second) or (np.rint(first) == np.rint(second) and i < j)


@kernel
def sort_by_fitness(item: Records, items: Indices) -> None:
    """Shell sort, fittest first. Numba's own sorts allocate."""
    step = len(items)
    while step > 1:
        step = step // 3 + 1 if step > 3 else 1
        for k in range(step, len(items)):
            moving, place = items[k], k
            while place >= step and _precedes(item, moving, items[place - step]):
                items[place] = items[place - step]
                place -= step
            items[place] = moving


@kernel
def sort_by_mean(belief: Belief, items: Indices) -> None:
    for k in range(len(items)):
        belief.item[items[k]].fitness = refresh_mean(belief, items[k])
    sort_by_fitness(belief.item, items)
