"""The staged rule with a price, against itself with a fixed budget of the same mean cost."""

from functools import partial
from itertools import product

import numpy as np

import crowdlib as cl
from crowdlib.claims import Measured
from tests.benchmarks.measuring import Figure, all_cores
from tests.simulated_ratings import adaptive_table

TARGET = 1.05
ROUNDS = (2, 4, 12)
THRESHOLDS = (0.001, 0.01, 0.1)
TRIALS = {10: 4000, 200: 1000, 5000: 150}


def error_ratio(items, quality_sd, rounds, threshold, trials):
    scenario = cl.Scenario.gaussian(items, quality_sd)
    simulate = partial(cl.simulate, scenario, trials=trials, estimator="conditional", progress=False)
    priced = simulate(cl.Staged(threshold, rounds=rounds))
    fixed = simulate(cl.Staged(0, rounds=rounds, budget_per_item=priced.scores_per_item))
    first, second = (Measured(each.error, each.error_low, each.error_high) for each in (priced, fixed))
    return first / second


def worst(items, quality_sd, rounds, thresholds, trials):
    ratios = {each: error_ratio(items, quality_sd, *each, trials) for each in product(rounds, thresholds)}
    (held, threshold), ratio = max(ratios.items(), key=lambda pair: pair[1].low)
    name = f"N = {items:,}, σa/σ = {quality_sd:g}: {ratio.value:.2f} with R = {held} at {threshold:g}"
    return Figure(name, ratio.low, "×", at_most=TARGET)


def by_next(contest, items, quality_sd, budget, rounds, threshold):
    """The winner's true chance of being wrong, which is less noisy than a count; and the cost."""
    rng = np.random.default_rng([2, contest])
    _, table, advice = adaptive_table(
        rng, items, budget, quality_sd, 0, rounds, named=False, threshold=threshold
    )
    item = table["item"].astype(int)
    precision = np.bincount(item) + quality_sd**-2
    draws = rng.normal(np.bincount(item, table["score"]) / precision, precision**-0.5, (1000, items))
    return np.mean(draws.argmax(axis=1) != int(advice.leader)), advice.spent


def of_next(pool, items, quality_sd, rounds, threshold, contests):
    def run(budget, threshold):
        play = partial(
            by_next, items=items, quality_sd=quality_sd, budget=budget, rounds=rounds, threshold=threshold
        )
        return np.transpose(list(pool.map(play, range(contests))))

    priced, spent = run(1000 * items, threshold)
    fixed, _ = run(round(spent.mean()), 0)
    ratio = priced.mean() / fixed.mean()
    margin = 1.96 * np.std(priced - ratio * fixed) / np.sqrt(contests) / fixed.mean()
    name = (
        f"`next`, N = {items:,}, σa/σ = {quality_sd:g}: {ratio:.2f} with R = {rounds} at {threshold:g} "
        f"({priced.mean():.0%} for {spent.mean() / items:.1f} scores an item)"
    )
    return Figure(name, ratio - margin, "×", at_most=TARGET)


def measure():
    for items, quality_sd in product(TRIALS, (0.2, 0.5, 3)):
        yield worst(items, quality_sd, ROUNDS, THRESHOLDS, TRIALS[items])
    yield worst(1000, 0.5, [3], [0.01], 2000)
    yield worst(400, 0.4, [2], [0.02], 2000)
    with all_cores() as pool:
        for setting in [(1000, 0.5, 3, 0.01, 150), (400, 0.4, 2, 0.02, 300), (50, 1, 4, 0.01, 400)]:
            yield of_next(pool, *setting)
