"""Contests that start from a proxy, and contests that stop at good enough."""

import numpy as np
from scipy.special import ndtr

from tests.benchmarks.measuring import Figure, all_cores
from tests.simulated_ratings import adaptive_table, proxied_contest

# Items, σa and the budget; then at each correlation, the regret of the best of 54 fixed schedules of three
# rounds. Each was told the correlation and the sds, and its regret is good to about 5%.
TOLD = {
    (200, 1, 300): {0: 0.159, 0.5: 0.093, 0.8: 0.050},
    (1000, 0.7, 600): {0: 0.396, 0.5: 0.137, 0.8: 0.048},
}
CONTESTS = {200: 600, 1000: 200}
FIRST_SEED = 10_000  # the first round's sizes were chosen on lower ones
BUDGET = 10_000


def with_a_proxy(seed, items, quality_sd, budget, correlation, named):
    """The regret to expect and the leader's chance, both under the true model, and the chance stated."""
    rng = np.random.default_rng(seed)
    _, proxy, table, batch = proxied_contest(rng, items, quality_sd, budget, correlation, named=named)
    item, rest = table["item"].astype(int), quality_sd**2 * (1 - correlation**2)
    variance = 1 / (1 / rest + np.bincount(item, minlength=items))
    mean = variance * (quality_sd * correlation * proxy / rest + np.bincount(item, table["score"], items))
    edges = mean.max() + np.linspace(-3, 5, 400)
    below = ndtr((edges[:, None] - mean) / np.sqrt(variance))
    leader = int(batch.leader)
    best = np.diff(below.prod(axis=1)) @ (edges[1:] + edges[:-1]) / 2
    others_below = np.delete(below, leader, axis=1).prod(axis=1)
    chance = np.diff(below[:, leader]) @ (others_below[1:] + others_below[:-1]) / 2
    return best - mean[leader], chance, batch.p_best


def good_enough(seed, within, is_near_tie):
    """The scores, the winner's distance from the best, and whether it stopped at 95%."""
    rng = np.random.default_rng(seed)
    quality = np.sort(rng.normal(0, 0.5, 100))
    if is_near_tie:
        quality[-2] = quality[-1] - 0.01
    quality = rng.permutation(quality)
    _, table, batch = adaptive_table(rng, 100, BUDGET, 0, 0, quality=quality, within=within)
    return len(table), quality.max() - quality[int(batch.leader)], (batch.p_within or 0) >= 0.95


def repeated(pool, contest, count, *setting):
    seeds = range(FIRST_SEED, FIRST_SEED + count)
    return np.array(list(pool.map(contest, seeds, *([each] * count for each in setting), chunksize=10))).T


def margin(values):
    return 1.96 * np.std(values) / np.sqrt(len(values))


def calibration(name, chance, stated):
    shown = f"stated {stated.mean():.1%}, right {chance.mean():.1%} ± {100 * margin(stated - chance):.1f}"
    return Figure(f"{name}: {shown}", 100 * (stated - chance).mean(), " points", at_least=-7, at_most=5)


def against_the_schedule(pool):
    ratios = []
    for (items, quality_sd, budget), regrets in TOLD.items():
        for correlation in (*regrets, -0.8):
            setting = (items, quality_sd, budget, correlation)
            regret, chance, stated = repeated(pool, with_a_proxy, CONTESTS[items], *setting, False)
            name = f"{items:,} items, {budget} scores, correlation {correlation}"
            ratio = regret / regrets[abs(correlation)]
            ratios += [ratio.mean()] if correlation >= 0 else []
            shown = f"{name}: regret {regret.mean():.3f}, over the schedule's (± {margin(ratio):.2f})"
            yield Figure(shown, ratio.mean(), "×", at_most=np.inf if correlation else 1.35)
            yield calibration(name, chance, stated)
    yield Figure(
        "The mean of the six ratios with a correlation of 0 or more", np.mean(ratios), "×", at_most=1.15
    )


def stopping_early(pool):
    for is_near_tie, distances in ((False, {0.1: 300, 0.25: 100}), (True, {0.1: 100, 0.25: 100})):
        kind = "Two leaders 0.01 apart" if is_near_tie else "Gaussian qualities"
        full_cost = repeated(pool, good_enough, 100, None, is_near_tie)[0]
        for within, count in distances.items():
            cost, distance, has_stopped = repeated(pool, good_enough, count, within, is_near_tie)
            near = 100 * (distance[has_stopped == 1] <= within)
            name = f"{kind}, D = {within}: truly within D, of the {len(near)} of {count} that stopped at 95%"
            yield Figure(f"{name} (± {margin(near):.1f})", near.mean(), "%", at_least=92)
            costs = " against ".join(f"{each.mean():,.0f} ± {margin(each):.0f}" for each in (cost, full_cost))
            yield Figure(f"Scores with `within`, and without: {costs}", cost.mean() / full_cost.mean(), "×")


def measure():
    with all_cores() as pool:
        yield from against_the_schedule(pool)
        yield from stopping_early(pool)
