"""`rank --worker-noise` against the mean, per-worker z-scores, a ridge model and ITU-T P.910.

Each figure is our root mean square error over that of the best rival, so below 1 is better. A method only
estimates the items' qualities, and all estimates are then judged in the same way. A rival with settings is
tried with each of them, and the one that turns out best counts.
"""

import contextlib
import io
import itertools
import math
import warnings
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import cg
from sureal.dataset_reader import RawDatasetReader
from sureal.subjective_model import SubjectMLEModelProjectionSolver

import crowdlib as cl
from tests.benchmarks.calibration import few_peoples_scores, real_table
from tests.benchmarks.measuring import Figure, all_cores
from tests.simulated_ratings import by_number, simulated_table

SHAPES = {"dense": (60, 25, 25), "medium": (100, 20, 50), "sparse": (200, 4, 60)}
CROWDS = {"equal": {}, "unequal": {"skill_spread": 0.5}, "20% careless": {"careless": 0.2}}
TABLES = 10
OURS = ("ours", 0)
# To shrink an average, a number of imagined typical scores is added to it.
SHRINKAGES = (0.1, 0.3, 1, 3, 10, 30)


def numbered(table):
    """The items and the workers as numbers from 0 up, in their sorted order, and the scores."""
    item, worker = (pd.factorize(table[column], sort=True)[0] for column in ("item", "worker"))
    return item, worker, table["score"].to_numpy(float)


def shrunken_mean(group, values, shrinkage):
    return np.bincount(group, values) / (np.bincount(group) + shrinkage)


# A method yields the items' qualities, once for each of its settings.
def ours(item, worker, score):
    yield by_number(
        cl.rank(pd.DataFrame({"item": item, "worker": worker, "score": score}), worker_noise=True)
    )


def mean(item, worker, score):
    yield shrunken_mean(item, score, 0)


def z_scores(item, worker, score):
    """Each worker's mean and variance are shrunk towards everybody's."""
    centred = score - score.mean()
    for of_mean, of_variance in itertools.product((0, 1, 3, 10), (0.01, 3, 30)):
        deviation = centred - shrunken_mean(worker, centred, of_mean)[worker]
        typical = deviation.var()
        variance = typical + shrunken_mean(worker, deviation**2 - typical, of_variance)
        yield shrunken_mean(item, deviation / np.sqrt(variance[worker]), 0)


def ridge(item, worker, score):
    """Least squares for mean + quality + bias, with one penalty on the qualities and one on the biases."""
    items, workers = (sparse.eye_array(each.max() + 1, format="csr")[each] for each in (item, worker))
    columns = sparse.hstack([items, workers, sparse.csr_array(np.ones((len(score), 1)))], format="csr")
    gram, sums = columns.T @ columns, columns.T @ score
    for penalties in itertools.product(SHRINKAGES, repeat=2):
        matrix = gram + sparse.diags_array(
            np.repeat([*penalties, 0.0], [items.shape[1], workers.shape[1], 1])
        )
        effects, failed = cg(matrix, sums, rtol=1e-8, M=sparse.diags_array(1 / matrix.diagonal()))
        assert not failed
        yield effects[: items.shape[1]]


def p910(item, worker, score):
    grid = np.full((item.max() + 1, worker.max() + 1), np.nan)
    grid[item, worker] = score
    videos = [{"content_id": 0, "asset_id": k, "path": "", "os": row.tolist()} for k, row in enumerate(grid)]
    dataset = SimpleNamespace(
        ref_videos=[{"content_id": 0, "content_name": "", "path": ""}], dis_videos=videos
    )
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        result = SubjectMLEModelProjectionSolver(RawDatasetReader(dataset)).run_modeling()
    yield np.array(result["quality_scores"])


METHODS = {"ours": ours, "the mean": mean, "z-scores": z_scores, "ridge": ridge, "P.910": p910}


def estimates(item, worker, score):
    for name, method in METHODS.items():
        for setting, quality in enumerate(method(item, worker, score)):
            yield (name, setting), quality


def errors_against(truth, table):
    """What the best straight line leaves over: a ranking needs neither the right level nor the scale."""
    return {
        key: truth.var() * (1 - np.corrcoef(quality, truth)[0, 1] ** 2)
        for key, quality in estimates(*numbered(table))
    }


def prediction_errors(quality, worker, score, known):
    """The squared error of the scores that are not `known`, for each of several shrinkages.

    A score is predicted from its item's quality by a common line, and its worker's own offset and slope.
    """
    x = (quality - quality[known].mean()) / quality[known].std()
    errors = []
    for of_offset, of_slope in itertools.product(SHRINKAGES, (3, 30, np.inf)):
        residual = score.copy()
        everybody = np.zeros_like(worker)
        constant = np.ones(len(x))
        terms = [
            (everybody, constant, 0),
            (everybody, x, 0),
            (worker, constant, of_offset),
            (worker, x, of_slope),
        ]
        weights = [np.bincount(group, known * factor**2) for group, factor, _ in terms]
        effects = [np.zeros(len(each)) for each in weights]
        for _ in range(4):  # each term in turn is fitted to what the others leave over
            for (group, factor, shrinkage), weight, effect in zip(terms, weights, effects, strict=True):
                sums = np.bincount(group, known * factor * residual) + weight * effect
                change = sums / (weight + shrinkage) - effect
                effect += change
                residual -= factor * change[group]
        errors.append(np.sum(residual[~known] ** 2))
    return np.array(errors)


def held_out_errors(table, folds=5):
    item, worker, score = numbered(table)
    rng = np.random.default_rng(0)
    squares = {}
    # A small table is split several times over, since one split would be mostly luck.
    for _ in range(int(np.clip(750 // len(table), 1, 5))):
        fold = rng.permutation(len(table)) % folds
        for number in range(folds):
            known = fold != number
            for key, quality in estimates(*numbered(table[known])):
                squares[key] = squares.get(key, 0) + prediction_errors(quality[item], worker, score, known)
    return {key: each.min() for key, each in squares.items()}


def against_best_rival(setting, squares):
    best = min((key for key in squares if key != OURS and np.isfinite(squares[key])), key=squares.get)
    return Figure(f"{setting}: against {best[0]}", np.sqrt(squares[OURS] / squares[best]), "×", at_most=1.02)


def against_equal_noise(careless, most):
    squares = np.zeros(2)
    for seed in range(TABLES):
        quality, table = simulated_table(np.random.default_rng(seed), 100, 20, 50, 3, careless=careless)
        squares += [
            np.mean((by_number(cl.rank(table, worker_noise=each)) - quality) ** 2) for each in (True, False)
        ]
    return Figure(
        f"Simulated, σa/σ = 3, medium, {careless:.0%} careless: against `rank` with equal noise",
        np.sqrt(squares[0] / squares[1]),
        "×",
        at_most=most,
    )


def simulated_figure(quality_sd, shape, crowd):
    squares = Counter()
    for seed in range(TABLES):
        rng = np.random.default_rng(seed)
        squares.update(errors_against(*simulated_table(rng, *SHAPES[shape], quality_sd, **CROWDS[crowd])))
    return against_best_rival(f"Simulated, σa/σ = {quality_sd}, {shape}, {crowd}", squares)


def held_out_figure(name, least):
    return against_best_rival(f"{name}, held-out scores", held_out_errors(real_table(name, least)))


def penicillin_figure():
    """It has no target: the performance page says why."""
    return replace(held_out_figure("Penicillin", 1), at_most=math.inf)


def ten_scores_figure(name):
    rng = np.random.default_rng(0)
    table = real_table(name, 100)
    squares = Counter()
    for _ in range(TABLES):
        squares.update(errors_against(*few_peoples_scores(rng, table, items=100, per_item=10)))
    return against_best_rival(f"{name}, 10 scores an item", squares)


def measure():
    jobs = [
        (against_equal_noise, 0.2, 0.6),
        (against_equal_noise, 0, 1.03),
        *itertools.product([simulated_figure], (0.5, 3), SHAPES, CROWDS),
        (held_out_figure, "InstEval", 300),
        (held_out_figure, "MovieLens", 150),
        (penicillin_figure,),
        (ten_scores_figure, "InstEval"),
        (ten_scores_figure, "MovieLens"),
    ]
    with all_cores() as pool:
        for figure in [pool.submit(*job) for job in jobs]:
            yield figure.result()
