"""The algorithms of `crowdlib.selection.schedules`, and top-two Thompson sampling in batches."""

import math

from numpy.random import Generator

from ..._support.arrays import Floats, Indices
from ...selection import schedules
from .exact import integrate_chances
from .jit import kernel, listed, merged
from .memory import Belief, Lists, Record, Records, Scratch, Simulated
from .rounds import finish_first_round, open_round, part_size, score_as_wanted
from .screening import count_passing, find_near, sort_by_fitness, sort_by_mean, watch_all, watch_none

HALVING, SCHEDULE, THOMPSON_BATCHES, GKA_BATCHES = range(4)  # the setting `rule`

_survivors = kernel(schedules.survivors)


@listed
def run_fixed_stages(
    belief: Belief, crowd: Simulated, lists: Lists, scratch: Scratch, settings: Record, rng: Generator
) -> None:
    if settings.rule == SCHEDULE:
        _run_schedule(belief, crowd, lists, settings, rng)
    else:
        _run_halving(belief, crowd, lists, settings, rng)


@merged
def _run_halving(belief: Belief, crowd: Simulated, lists: Lists, settings: Record, rng: Generator) -> None:
    watch_all(belief, lists)
    remaining, stages = settings.items, settings.stages
    for stage in range(stages):
        survivors = lists.watch[:remaining]
        already = 1 if stage == 0 else 0
        budget_left = int(settings.budget) - belief.progress[0].scores + already * remaining
        each = budget_left // ((stages - stage) * remaining) - already
        if each > 0 and (stage == 0 or open_round(belief, crowd, settings)):
            for k in range(remaining):
                lists.asked[k] = survivors[k]
                belief.item[survivors[k]].wanted = each
            score_as_wanted(belief, crowd, settings, lists.asked[:remaining], rng)
        sort_by_mean(belief, survivors)
        remaining = (remaining + 1) // 2


@merged
def _run_schedule(belief: Belief, crowd: Simulated, lists: Lists, settings: Record, rng: Generator) -> None:
    finish_first_round(belief, crowd, settings, lists.asked, rng)
    watch_all(belief, lists)
    for rounds_left in range(settings.stages - 1, 0, -1):
        size = _survivors(settings.shortlist, settings.finalists, settings.stages, rounds_left)
        size = min(size, settings.items)
        scores = math.ceil((settings.budget - belief.progress[0].scores) / rounds_left)
        if not open_round(belief, crowd, settings):
            break
        sort_by_mean(belief, lists.watch)
        for k in range(size):
            lists.asked[k] = lists.watch[k]
            belief.item[lists.watch[k]].wanted = part_size(scores, size, k)
        score_as_wanted(belief, crowd, settings, lists.asked[:size], rng)
    sort_by_mean(belief, lists.watch)


@kernel
def _share_out(item: Records, near: Indices, scores: int, share: Floats) -> None:
    """`near` is sorted by fitness, which is the log chance of being best."""
    others = odds = 0.0
    for k in range(1, len(near)):
        others += math.exp(item[near[k]].fitness)
    for k in range(len(near)):
        chance = math.exp(item[near[k]].fitness)
        share[k] = chance / max(others if k == 0 else 1 - chance, 1e-300)
        odds += share[k] if k > 0 else 0.0
    first_odds, total = share[0], 0.0
    for k in range(len(near)):
        of_the_rest = odds if k == 0 else odds - share[k] + first_odds
        total += math.exp(item[near[k]].fitness) * (1 + of_the_rest)
        share[k] = total
    given = 0
    for k in range(len(near)):
        item[near[k]].wanted = math.floor(scores * share[k] / total + 0.499) - given
        given += item[near[k]].wanted


@listed
def run_batches(
    belief: Belief, crowd: Simulated, lists: Lists, scratch: Scratch, settings: Record, rng: Generator
) -> None:
    progress = belief.progress[0]
    finish_first_round(belief, crowd, settings, lists.asked, rng)
    watch_none(belief, lists)
    while True:
        leader, count = find_near(belief, lists, settings.near_z, True)
        near = lists.near[:count]
        rounds_left = settings.max_rounds - progress.rounds
        passing = count_passing(belief.item, near, settings.pass_bar)
        if rounds_left == 0 or passing <= 1 or not open_round(belief, crowd, settings):
            break
        scores = math.ceil((settings.budget - progress.scores) / rounds_left)
        if settings.rule == GKA_BATCHES:
            sort_by_fitness(belief.item, near)
            for k in range(count):
                belief.item[near[k]].wanted = part_size(scores, count, k)
        else:
            integrate_chances(belief.item, scratch, near, settings.precision)
            sort_by_fitness(belief.item, near)
            _share_out(belief.item, near, scores, scratch.vectors[0])
        score_as_wanted(belief, crowd, settings, near, rng)
    lists.watch[0] = leader
