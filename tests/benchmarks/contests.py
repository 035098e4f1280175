"""Whole contests through `plan_batch`, which is told nothing about the variances."""

import os
from functools import partial

import numpy as np
import pandas as pd

import crowdlib as cl
from tests.benchmarks.measuring import Figure, all_cores, seconds
from tests.simulated_ratings import panel_contest

JESTER = "CROWDLIB_JESTER"  # names a CSV file of item,worker,score in which everyone scored everything


def with_real_people(rng, scores, rounds, threshold):
    """Each task goes to a new person. Gives the regret against all people's means, and the last advice."""
    people = iter(rng.permutation(len(scores)))
    parts = []
    items = scores.shape[1]
    for rounds_left in range(rounds, -1, -1):
        options = {"rounds_left": rounds_left, "threshold": threshold, "seed": int(rng.integers(10**6))}
        batch = cl.plan_batch(pd.concat(parts) if parts else None, range(items), 14 * items, **options)
        if batch.status != "open":
            break
        task = pd.factorize(batch.tasks["task"])[0]
        person = np.array([next(people) for _ in range(task.max() + 1)])[task]
        parts.append(batch.tasks.assign(score=scores[person, batch.tasks["item"].astype(int)]))
    quality, sizes = scores.mean(axis=0), pd.concat(parts)["task"].value_counts()
    is_empty_verdict = batch.status == "decided" and batch.p_best < 0.5
    return quality.max() - quality[int(batch.leader)], batch.spent, is_empty_verdict, (sizes <= 2).mean()


def with_a_panel(rng, rounds):
    quality, _, advice = panel_contest(rng, 60, [f"judge {n}" for n in range(12)], 240, rounds)
    return (quality.max() - quality[int(advice.leader)],)


def mean_of(contest, contests):
    rng = np.random.default_rng(1)
    results = np.array([contest(rng) for _ in range(contests)], float)
    return results.mean(axis=0), f"± {1.96 * results[:, 0].std() / np.sqrt(contests):.2g} of {contests:,}"


def jester(pool):
    scores = pd.read_csv(os.environ[JESTER]).pivot(index="worker", columns="item", values="score").to_numpy()

    def start(rounds, threshold, contests):
        contest = partial(with_real_people, scores=scores, rounds=rounds, threshold=threshold)
        return pool.submit(mean_of, contest, contests)

    runs = {
        (3, 0.001): start(3, 0.001, 900),
        (2, 0.001): start(2, 0.001, 900),
        (3, 0.01): start(3, 0.01, 100),
        (2, 0.01): start(2, 0.01, 100),
    }
    (uniform, *_), margin = start(1, 0.01, 200).result()
    yield Figure(f"Jester, 14 scores an item: regret in 1 round, {margin}", uniform, "")
    targets = {(2, 0.001): 0.38, (3, 0.001): 0.28, (2, 0.01): uniform, (3, 0.01): uniform}
    for (rounds, threshold), most in targets.items():
        (regret, spent, empty, small), margin = runs[rounds, threshold].result()
        yield Figure(
            f"In {rounds} rounds at threshold {threshold:g}, {margin} ({spent:,.0f} scores; "
            f"{empty:.0%} decided with a leader under 50%; {small:.0%} of tasks under 3 items)",
            regret,
            "",
            at_most=round(most, 2),
        )


def measure():
    with all_cores() as pool:
        panels = {
            rounds: pool.submit(mean_of, partial(with_a_panel, rounds=rounds), contests)
            for rounds, contests in [(3, 800), (1, 400)]
        }
        if JESTER in os.environ:
            yield from jester(pool)
        for rounds, most in [(1, np.inf), (3, 0.105)]:
            (regret,), margin = panels[rounds].result()
            name = f"60 items, 12 judges, 240 scores: regret in {rounds} round{'s' * (rounds > 1)}, {margin}"
            yield Figure(name, regret, "", at_most=most)
    rng = np.random.default_rng(0)
    conflicts = list(zip(rng.integers(300, size=5000), rng.integers(2000, size=5000), strict=True))
    plan = partial(cl.plan_batch, items=range(2000), budget=16_000, panel=range(300), conflicts=conflicts)
    first = plan(None, rounds_left=3).tasks
    scored = first.assign(
        score=rng.normal(size=2000)[first["item"].astype(int)] + rng.normal(size=len(first))
    )
    for name, ratings, rounds in [("first", None, 3), ("second", scored, 2)]:
        took = seconds(partial(plan, ratings, rounds_left=rounds), repeats=1)
        yield Figure(f"The {name} batch for 2,000 items and 300 judges", took, " s", at_most=10)
