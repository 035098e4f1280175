"""The staged rule against rivals that get the same rounds and the same hard budget."""

import math
from functools import partial
from itertools import product

import numpy as np

import crowdlib as cl
from crowdlib.claims import error_ratio
from tests.benchmarks.measuring import Figure

ROUNDS = (1, 2, 3, 6, 12)
# N, σa/σ and K. The rule's constants were chosen on none of these.
SETTINGS = [*product([20, 100, 500], [0.3, 1, 3], [8]), (60, 0.5, 6), (60, 1, 6), (100, 0.35, 14)]


def regret(scenario, algorithm, trials, seed=0):
    return cl.simulate(
        scenario, algorithm, trials=trials, seed=seed, estimator="conditional", progress=False
    ).distortion


def best_schedule(scenario, budget, rounds, trials):
    """Climb through the three sizes, one at a time, on other contests than those that are reported."""
    shortlists = [
        size for size in (2, 3, 4, 6, 9, 13, 20, 30, 45, 70, 100, 150, 250) if size <= scenario.items
    ]
    ladders = {"shortlist": shortlists, "first": list(range(1, budget)), "finalists": [2, 3, 4, 6, 9, 13, 20]}
    if rounds == 2:
        del ladders["finalists"]
    make = partial(cl.FixedSchedule, budget_per_item=budget, rounds=rounds)
    sizes = {"shortlist": shortlists[-4], "first": max(budget // rounds, 1), "finalists": 2}
    lowest = regret(scenario, make(**sizes), trials, seed=1)
    for name, step in [*product(ladders, (1, -1))] * 2:
        while 0 <= (place := ladders[name].index(sizes[name]) + step) < len(ladders[name]):
            tried = sizes | {name: ladders[name][place]}
            if (
                tried["finalists"] > tried["shortlist"]
                or (found := regret(scenario, make(**tried), trials, seed=1)) >= lowest
            ):
                break
            sizes, lowest = tried, found
    return make(**sizes)


def ratio_to_the_best_rival(items, quality_sd, budget, rounds):
    scenario = cl.Scenario.gaussian(items, quality_sd)
    trials = {20: 8000, 500: 1500}.get(items, 4000)
    rivals = [cl.Uniform(budget)]
    if rounds > 1:
        rivals = [
            best_schedule(scenario, budget, rounds, trials // 3),
            cl.TopTwoThompson(0, rounds=rounds, budget_per_item=budget),
        ]
    if math.ceil(math.log2(items)) <= rounds:
        rivals.append(cl.SequentialHalving(budget))
    ours = regret(scenario, cl.Staged(0, rounds=rounds, budget_per_item=budget), trials)
    return ours / min(regret(scenario, rival, trials) for rival in rivals)


def at_a_mean_cost():
    scenario = cl.Scenario.gaussian(256, 3)
    effort = {"trials": 60_000, "estimator": "conditional", "progress": False}
    sweep = partial(cl.sweep, scenario, **effort)
    twelve = sweep(cl.Staged(rounds=12, budget_per_item=8), [0.01, 0.007, 0.005, 0.0035])
    error = np.exp(np.interp(2.04, twelve.scores_per_item, np.log(twelve.error), math.inf, math.inf))
    yield Figure(
        "N = 256, σa/σ = 3, K = 8: error in 12 rounds, at 2.04 scores an item", 100 * error, "%", at_most=2.3
    )
    six = sweep(cl.Staged(rounds=6, budget_per_item=8), [0.01, 0.007])
    paper = sweep(cl.GKA(budget_per_item=8), [0.01])
    ratio = error_ratio(six, paper, 0.01)
    name = f"In 6 rounds, over bGKA's at its cost for threshold 0.01 ({ratio.low:.2f} to {ratio.high:.2f})"
    yield Figure(name, ratio.value, "×", at_most=1)


def measure():
    yield from at_a_mean_cost()
    everywhere = []
    for items, quality_sd, budget in SETTINGS:
        ratios = [ratio_to_the_best_rival(items, quality_sd, budget, rounds) for rounds in ROUNDS]
        everywhere += ratios
        shown = ", ".join(f"{ratio:.2f}" for ratio in ratios)
        yield Figure(
            f"N = {items}, σa/σ = {quality_sd:g}, K = {budget}: the worst of {shown}",
            max(ratios),
            "×",
            at_most=1.05,
        )
    yield Figure(f"The mean of all {len(everywhere)} ratios", np.mean(everywhere), "×", at_most=1)
