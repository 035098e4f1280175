"""Simulated tables of ratings with known qualities, for tests and benchmarks. The noise's sd is 1."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

import crowdlib as cl


def simulated_table(rng, items, per_item, workers, quality_sd=1, bias_sd=1, careless=0, skill_spread=0):
    """The first `careless` share of the workers score at random; `skill_spread` is the sd of log noise."""
    quality, bias = rng.normal(0, quality_sd, items), rng.normal(0, bias_sd, workers)
    item = np.repeat(np.arange(items), per_item)
    worker = np.concatenate([rng.choice(workers, per_item, replace=False) for _ in range(items)])
    noise_sd = np.exp(rng.normal(0, skill_spread, workers))
    score = quality[item] + bias[worker] + rng.normal(0, noise_sd[worker])
    score = np.where(worker < careless * workers, rng.normal(0, score.std(), len(score)), score)
    return quality, pd.DataFrame({"item": item, "worker": worker, "score": score})


def adaptive_table(
    rng, items, budget, quality_sd=1, bias_sd=1, rounds=6, named=True, grade=None, quality=None, **options
):
    """A whole contest planned by `plan_batch`. Also returns its last advice.

    Unless the workers are `named`, the scores do not say who gave them. `grade` puts scores on a scale.
    """
    quality, parts = rng.normal(0, quality_sd, items) if quality is None else quality, []
    for rounds_left in range(rounds, -1, -1):
        batch = cl.plan_batch(
            pd.concat(parts) if parts else None, range(items), budget, rounds_left=rounds_left, **options
        )
        if batch.status != "open":
            break
        task = pd.factorize(batch.tasks["task"])[0]
        error = rng.normal(0, bias_sd, task.max() + 1)[task] + rng.normal(size=len(task))
        score = quality[batch.tasks["item"].astype(int)] + error
        tasks = batch.tasks if named else batch.tasks[["item"]]
        parts.append(tasks.assign(score=grade(score) if grade else score))
    return quality, pd.concat(parts).rename(columns={"task": "worker"}), batch


def scale(shares_below, quality_sd, bias_sd):
    """A function that gives the grades 1, 2, …, with so many of all scores below each cut."""
    cuts = ndtri(shares_below) * np.sqrt(quality_sd**2 + bias_sd**2 + 1)
    return lambda score: 1 + np.searchsorted(cuts, score)


def by_number(ranking, column="quality"):
    return ranking.items.set_index(ranking.items["item"].astype(int))[column].sort_index().to_numpy()


def panel_contest(rng, items, judges, budget, rounds):
    """The same with named judges, where qualities, biases and noise all have sd 1."""
    quality, parts = rng.normal(size=items), []
    bias = dict(zip(judges, rng.normal(size=len(judges)), strict=True))
    for rounds_left in range(rounds, -1, -1):
        options = {"rounds_left": rounds_left, "panel": judges, "seed": int(rng.integers(10**6))}
        batch = cl.plan_batch(pd.concat(parts) if parts else None, range(items), budget, **options)
        if batch.status != "open":
            break
        tasks = batch.tasks
        noise = rng.normal(size=len(tasks))
        parts.append(
            tasks.assign(score=quality[tasks["item"].astype(int)] + tasks["worker"].map(bias) + noise)
        )
    return quality, pd.concat(parts), batch


def proxied_contest(rng, items, quality_sd, budget, correlation, rounds=3, **options):
    """A contest without bias whose proxy has this correlation: qualities, proxy, scores, last advice."""
    proxy = rng.normal(size=items)
    quality = quality_sd * (correlation * proxy + np.sqrt(1 - correlation**2) * rng.normal(size=items))
    options = {"proxy": dict(enumerate(proxy)), "named": False} | options
    return quality, proxy, *adaptive_table(rng, items, budget, 0, 0, rounds, quality=quality, **options)[1:]
