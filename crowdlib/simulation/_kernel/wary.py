"""The greedy algorithms with the approximate fitness, when they expect careless scores.

Most items are far behind, and are passed over. To beat the leader, such an item must be above its *ceiling*,
or the leader below its *floor*. Each of those has a chance of at most a quarter of the lowest bar.
"""

import math

from numpy.random import Generator

from ..._support.arrays import Indices
from ...posterior import SMALLEST_PROBABILITY
from ...wary import ALL_CARELESS
from .crowd import answer
from .greedy import watch_true_best_two
from .jit import inlined, kernel, listed
from .memory import Belief, Lists, Record, Records, Scratch, Simulated
from .mixtures import chance_of_beating, observe_batch, start_mixture, tail_start
from .rounds import affordable, open_first_round, open_round, part_start, split_among_workers
from .screening import find_leader, keep_above, sort_by_fitness, watch_all


@inlined
def _tail_chance(settings: Record) -> float:
    return min(settings.stay_bar, 0.1) / 4


@kernel
def _score_once(
    belief: Belief, crowd: Simulated, scratch: Scratch, settings: Record, items: Indices, rng: Generator
) -> None:
    workers = split_among_workers(settings, items, rng)
    for worker in range(workers):
        start, stop = part_start(len(items), workers, worker), part_start(len(items), workers, worker + 1)
        answer(belief, crowd, settings, items[start:stop], rng)
        observe_batch(belief.item, crowd, scratch, settings, items[start:stop])
        belief.progress[0].workers += 1
    chance = _tail_chance(settings)
    for i in items:
        mixture = scratch.mixtures[i]
        in_doubt = mixture[ALL_CARELESS].weight / 2 >= 2 * chance  # the other half of the bar is for this
        belief.item[i].ceiling = math.inf if in_doubt else tail_start(mixture, chance, 1)


@listed
def start_wary_trial(
    belief: Belief, crowd: Simulated, scratch: Scratch, settings: Record, rng: Generator
) -> None:
    open_first_round(belief, crowd, settings)
    for i in range(settings.items):
        start_mixture(belief.item[i], scratch.mixtures[i], settings.quality_sd)
    _score_once(belief, crowd, scratch, settings, belief.first_order, rng)


@inlined
def _runner_up(item: Records, contestants: Indices, leader: int) -> int:
    best = -1
    for i in contestants:
        if i != leader and (best < 0 or item[i].mean > item[best].mean):
            best = i
    return best


@kernel
def _set_fitness(
    belief: Belief, mixtures: Records, lists: Lists, settings: Record, negligible: float
) -> tuple[int, int]:
    """List in `near` those that may pass a bar, with the log of their fitness. Also find the fittest.

    Pairs of components of `negligible` weight are left out, unless that could change who passes.
    """
    item, contestants = belief.item, lists.watch[: belief.progress[0].watched]
    leader = find_leader(belief, contestants)
    runner_up = _runner_up(item, contestants, leader)
    lead = chance_of_beating(mixtures[leader], mixtures[runner_up], negligible)[0]
    floor = -math.inf
    if 0 < 2 * _tail_chance(settings) < lead:  # or an item that is passed over could be the fittest
        floor = tail_start(mixtures[leader], _tail_chance(settings), -1)

    count = 0
    fittest, highest = leader, -math.inf
    for i in contestants:
        if i == leader or item[i].ceiling >= floor:
            rival = mixtures[runner_up if i == leader else leader]
            doubt = mixtures[i, ALL_CARELESS].weight / 2
            chance, left_out = chance_of_beating(mixtures[i], rival, negligible)
            if chance + doubt <= settings.pass_bar <= chance + doubt + left_out:
                chance = chance_of_beating(mixtures[i], rival, 0.0)[0]
            if chance > highest + 1e-9:
                fittest, highest = i, chance
            item[i].fitness = math.log(min(max(chance + doubt, SMALLEST_PROBABILITY), 1.0))
            lists.near[count] = i
            count += 1
    return fittest, count


@listed
def run_wary(
    belief: Belief, crowd: Simulated, lists: Lists, scratch: Scratch, settings: Record, rng: Generator
) -> None:
    progress, item = belief.progress[0], belief.item
    if settings.genie:
        watch_true_best_two(belief, lists)
    else:
        watch_all(belief, lists)

    precise = 1e-9 * settings.stay_bar
    rough = precise if settings.eliminate else settings.pass_bar / 10
    while True:
        fittest, count = _set_fitness(belief, scratch.mixtures, lists, settings, rough)
        passing = keep_above(item, lists.near[:count], math.log(settings.pass_bar), lists.asked)
        bought = affordable(belief, settings, passing)
        goes_on = passing > 1 and open_round(belief, crowd, settings)
        if not goes_on or bought < passing:  # now the order matters
            fittest, count = _set_fitness(belief, scratch.mixtures, lists, settings, precise)
            sort_by_fitness(item, lists.asked[:passing])
        if not goes_on:
            lists.watch[0] = fittest
            return
        if settings.eliminate:
            progress.watched = 0
            for i in lists.near[:count]:
                if i == fittest or item[i].fitness > math.log(settings.stay_bar):
                    lists.watch[progress.watched] = i
                    progress.watched += 1
        _score_once(belief, crowd, scratch, settings, lists.asked[:bought], rng)
