"""The k best items. *Insiders* are the k with the highest means; the rest are *outsiders*."""

import math

from numpy.random import Generator

from ..._support.arrays import Indices
from ...selection.top_k import INSIDER_PRIORITY
from .belief import connect, difference_variance, refresh_mean, refresh_variance
from .jit import kernel, listed
from .memory import Belief, Lists, Record, Scratch, Simulated
from .rounds import affordable, open_round, score_once
from .screening import keep_above, needs_scan, put_to_sleep, sort_by_fitness, sort_by_mean, watch_all


@kernel
def _rank_watched(belief: Belief, lists: Lists, settings: Record) -> None:
    """Sort the watch list by mean, scanning until it holds every item near an insider."""
    while True:
        sort_by_mean(belief, lists.watch[: belief.progress[0].watched])
        lowest = belief.item[lists.watch[settings.top - 1]].mean
        widest = 0.0
        for k in range(settings.top):
            connect(belief, lists.watch[k])
            widest = max(widest, refresh_variance(belief, lists.watch[k]))
        if not needs_scan(belief, lowest, widest):
            return
        for i in range(settings.items):
            refresh_mean(belief, i)
        put_to_sleep(belief, lists, lowest, widest, settings.near_z)


@kernel
def _find_doubt(belief: Belief, insiders: Indices, outsiders: Indices, bar: float) -> None:
    """Set each fitness to the item's largest z of being on the wrong side, where that is above `bar`."""
    item = belief.item
    reach_squared = min(bar, 0.0) ** 2
    for i in insiders:
        item[i].fitness = -math.inf
    for j in outsiders:
        item[j].fitness = -math.inf
        for i in insiders:
            gap = item[i].mean - item[j].mean
            if gap * gap < reach_squared * (item[i].variance + item[j].variance):
                refresh_variance(belief, j)
                z = -gap / math.sqrt(difference_variance(belief, j, i))
                item[i].fitness = max(item[i].fitness, z)
                item[j].fitness = max(item[j].fitness, z)


@listed
def run_top_k(
    belief: Belief, crowd: Simulated, lists: Lists, scratch: Scratch, settings: Record, rng: Generator
) -> None:
    watch_all(belief, lists)
    while True:
        _rank_watched(belief, lists, settings)
        insiders = lists.watch[: settings.top]
        outsiders = lists.watch[settings.top : belief.progress[0].watched]
        _find_doubt(belief, insiders, outsiders, settings.near_z)
        inside = keep_above(belief.item, insiders, settings.stay_bar, lists.asked)
        undecided = inside + keep_above(belief.item, outsiders, settings.pass_bar, lists.asked[inside:])
        if inside == 0 or inside == undecided or not open_round(belief, crowd, settings):
            return
        bought = affordable(belief, settings, undecided)
        if bought < undecided:
            for i in insiders:
                belief.item[i].fitness += INSIDER_PRIORITY
        else:  # in the order of the indices, as GKA asks, so that k = 1 gives GKA's very numbers
            for i in lists.asked[:undecided]:
                belief.item[i].fitness = 0.0
        sort_by_fitness(belief.item, lists.asked[:undecided])
        score_once(belief, crowd, settings, lists.asked[:bought], rng)
