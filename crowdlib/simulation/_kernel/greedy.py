"""GKA, GKE, GRA and the genie."""

import math

from numpy.random import Generator

from .crowd import set_scale
from .exact import bound_fitness, exact_fitness
from .jit import inlined, listed
from .memory import FULL_CROWD, STANDARD_SCALE, Belief, Lists, Record, Scratch, Simulated
from .rounds import affordable, open_round, score_once_inlined
from .screening import find_near, keep_above, sort_by_fitness, watch_all, watch_none


@inlined
def watch_true_best_two(belief: Belief, lists: Lists) -> None:
    item = belief.item
    best, second = (0, 1) if item[0].quality >= item[1].quality else (1, 0)
    for i in range(2, len(item)):
        if item[i].quality > item[best].quality:
            best, second = i, best
        elif item[i].quality > item[second].quality:
            second = i
    lists.watch[0], lists.watch[1] = min(best, second), max(best, second)
    belief.progress[0].watched = 2


@listed
def run_greedy(
    belief: Belief, crowd: Simulated, lists: Lists, scratch: Scratch, settings: Record, rng: Generator
) -> None:
    progress, item = belief.progress[0], belief.item
    may_sleep = not settings.genie and not settings.eliminate
    if settings.genie:
        watch_true_best_two(belief, lists)
    elif settings.eliminate:
        watch_all(belief, lists)
    else:
        watch_none(belief, lists)

    while True:
        leader, count = find_near(belief, lists, settings.near_z, may_sleep)
        near = lists.near[:count]
        if settings.exact and not bound_fitness(belief, settings, near):
            exact_fitness(belief, lists, scratch, near, settings.precision)
        if settings.eliminate:
            progress.watched = keep_above(item, near, settings.stay_bar, lists.watch)
        passing = keep_above(item, near, settings.pass_bar, lists.asked)

        if passing <= 1 or not open_round(belief, crowd, settings):
            break

        bought = affordable(belief, settings, passing)
        if bought < passing:
            if settings.exact:
                exact_fitness(belief, lists, scratch, near, settings.precision)
            sort_by_fitness(item, lists.asked[:passing])
        if len(crowd) == FULL_CROWD and settings.redesign:
            bias_variance = settings.bias_sd**2 if settings.biased else 0.0
            answer_sd = math.sqrt(item[leader].variance + 1 + bias_variance)
            set_scale(crowd, STANDARD_SCALE, item[leader].mean, answer_sd)
        score_once_inlined(belief, crowd, settings, lists.asked[:bought], rng)

    if not settings.exact:
        lists.watch[0] = leader
    elif passing == 1:
        lists.watch[0] = lists.asked[0]
    else:
        exact_fitness(belief, lists, scratch, near, 1e-9 / settings.items)  # the largest π is above 1/N
        sort_by_fitness(item, near)
        lists.watch[0] = near[0]
