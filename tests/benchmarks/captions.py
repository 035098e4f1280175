"""The New Yorker's caption contests, replayed. A vote is drawn from a caption's real shares of the grades."""

import os
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

import crowdlib as cl
from tests.benchmarks.measuring import Figure, all_cores, seconds

CAPTIONS = "CROWDLIB_CAPTIONS"  # names a CSV file of counts, or the folder of the public files
GRADES = {"unfunny": 1, "somewhat_funny": 2, "funny": 3}
REPLAYS = 280
RIVALS = {
    "Halving": cl.SequentialHalving(10),
    "bGKA": cl.GKA(0.01, budget_per_item=10),
}


@cache
def contests():
    """For each contest, a row for each caption with its counts of the grades."""
    path = Path(os.environ[CAPTIONS])
    if path.is_dir():
        tables = (pd.read_csv(file) for file in sorted(path.rglob("*_summary_KLUCB.csv")))
    else:
        tables = (table for _, table in pd.read_csv(path).groupby("contest"))
    counts = (table[list(GRADES)].to_numpy(int) for table in tables)
    found = [each[each.sum(axis=1) > 0] for each in counts]
    if not found:
        raise ValueError(f"{CAPTIONS} names {path}, which holds no *_summary_KLUCB.csv")
    return found


def shares_of(replay, rng):
    counts = rng.permutation(contests()[replay % len(contests())])  # the files have the best first
    return counts / counts.sum(axis=1, keepdims=True)


def votes(shares, captions, rng):
    return 1 + (rng.random((len(captions), 1)) > shares[captions, :2].cumsum(axis=1)).sum(axis=1)


def outcome(shares, winner, spent, stated=np.nan):
    truth = shares @ list(GRADES.values())
    return truth.max() - truth[winner], truth[winner] == truth.max(), stated, spent / len(shares)


def scored_rounds(shares, rng, per_caption, rounds, by_task, **options):
    """All the votes of a contest, and the last advice."""
    terms = {"items": range(len(shares)), "budget": per_caption * len(shares), **options}
    parts = []
    for rounds_left in range(rounds, -1, -1):
        batch = cl.plan_batch(pd.concat(parts) if parts else None, rounds_left=rounds_left, **terms)
        if batch.status != "open":
            break
        tasks = batch.tasks if by_task else batch.tasks[["item"]]
        parts.append(tasks.assign(score=votes(shares, tasks["item"].to_numpy(int), rng)))
    return parts, batch


def by_next(replay, **options):
    rng = np.random.default_rng([1, replay])
    shares = shares_of(replay, rng)
    _, batch = scored_rounds(shares, rng, 10, 4, False, **options)
    return outcome(shares, int(batch.leader), batch.spent, batch.p_best)


def by_algorithm(replay, algorithm):
    """The algorithm is told the true mean and spread of the captions, and the mean noise."""
    rng = np.random.default_rng([1, replay])
    shares = shares_of(replay, rng)
    grades = np.array(list(GRADES.values()))
    truth = shares @ grades
    run = cl.select(
        lambda batch: votes(shares, batch, rng),
        len(shares),
        algorithm,
        noise_sd=np.sqrt(np.mean(shares @ grades**2 - truth**2)),
        prior=cl.Prior(quality_mean=truth.mean(), quality_sd=truth.std()),
        rng=rng,
    )
    return outcome(shares, run.winner, run.score_count)


def by_uniform(replay, per_caption):
    rng = np.random.default_rng([1, replay])
    shares = shares_of(replay, rng)
    sums = rng.multinomial(per_caption, shares) @ list(GRADES.values())
    return outcome(shares, sums.argmax(), per_caption * len(shares))


def figures(pool, name, play, replays, most_regret=np.inf, most_gap=np.inf):
    regret, right, stated, cost = np.array(list(pool.map(play, range(replays))), float).T

    def margin(values):
        return 1.96 * values.std() / np.sqrt(replays)

    found = f"{cost.mean():.1f} votes, right in {right.mean():.0%} of {replays:,}"
    yield Figure(f"{name} ({found}): regret, ± {margin(regret):.4f}", regret.mean(), "", at_most=most_regret)
    if not np.isnan(stated).any():
        gap = 100 * (stated - right)
        label = f"It states {stated.mean():.0%}: the gap, ± {margin(gap):.1f}"
        yield Figure(label, gap.mean(), " points", at_least=-most_gap, at_most=most_gap)


def planning_time(by_task):
    """The slowest round's, over that of the plain model on the same votes."""
    rng = np.random.default_rng(0)
    shares = shares_of(0, rng)
    parts, _ = scored_rounds(shares, rng, 10, 4, by_task, threshold=0)
    ratios = []
    for held in range(1, len(parts) + 1):
        terms = (pd.concat(parts[:held]), range(len(shares)), 10 * len(shares))
        plan = partial(cl.plan_batch, *terms, threshold=0, rounds_left=4 - held)
        ratios.append(seconds(plan, repeats=2) / seconds(partial(plan, plain=True), repeats=2))
    return max(ratios)


def measure():
    if CAPTIONS not in os.environ:
        return
    spending = partial(by_next, threshold=0)
    with all_cores() as pool:
        run = partial(figures, pool)
        yield from run("`next --threshold 0`", spending, REPLAYS, most_regret=0.009, most_gap=7)
        yield from run("`next` as it comes", by_next, REPLAYS, most_gap=7)
        yield from run("`next --threshold 0 --plain`", partial(spending, plain=True), REPLAYS // 4)
        for name, algorithm in RIVALS.items():
            yield from run(name, partial(by_algorithm, algorithm=algorithm), REPLAYS // 2)
        for per_caption in (10, 300):
            yield from run("Uniform", partial(by_uniform, per_caption=per_caption), 5 * REPLAYS)
    for by_task, name in [(False, "no workers"), (True, "a worker for each task")]:
        yield Figure(f"Planning a round, over `--plain`, with {name}", planning_time(by_task), "×", at_most=3)
