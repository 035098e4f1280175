"""Nothing may turn on the last bits of a result, which differ from one processor to the next.

Changing the scores in their last bits stands in for another processor: every later result then rounds
differently. The matrices depend only on who scored what, so the scores' weights are changed likewise.
"""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import crowdlib as cl
from crowdlib.ratings.fitting.fit import Fit
from tests.simulated_ratings import adaptive_table, simulated_table


def nearly_one(rng, size):
    return 1 + 4e-16 * rng.integers(-2, 3, size)


def nudged(table, rng):
    return table.assign(score=table["score"] * nearly_one(rng, len(table)))


@pytest.fixture(autouse=True)
def every_fit_rounds_differently(monkeypatch):
    rng = np.random.default_rng(0)

    def fit(design, known):
        return Fit.of(replace(design, weight=design.weight * nearly_one(rng, len(design.weight))), known)

    monkeypatch.setattr("crowdlib.ratings.fitting.analysis.Fit", SimpleNamespace(of=fit))


def in_stars(table):
    return table.assign(score=(3 + table["score"] / 1.5).round().clip(1, 5))


def fixed(rng):
    return simulated_table(rng, 10, 3, 6)[1]


def adaptive(rng):
    return adaptive_table(rng, 30, 120, quality_sd=2, rounds=4)[1]


def stars(rng):
    """Everybody scores everything, so items with the same sum of stars tie exactly, and so do workers."""
    return in_stars(simulated_table(rng, 8, 4, 4)[1])


def stars_with_repeats(rng):
    """One worker's two grades of an item can average to the very middle between two grades."""
    table = stars(rng)
    return pd.concat([table, table[:6].assign(score=rng.integers(1, 6, 6))])


def stars_with_a_constant_worker(rng):
    return pd.concat([stars(rng), pd.DataFrame({"item": range(8), "worker": 9, "score": 3.0})])


def one_star_each(rng):
    return in_stars(simulated_table(rng, 50, 1, 5)[1])


def tiny(rng):
    """Too few scores to pin the sds down."""
    return in_stars(simulated_table(rng, 3, 2, 3)[1])


def assert_same_ranking(table, other, **options):
    first, second = cl.rank(table, **options), cl.rank(other, **options)
    pd.testing.assert_frame_equal(first.items, second.items, rtol=0, atol=1e-6)
    pd.testing.assert_frame_equal(first.workers, second.workers, rtol=0, atol=1e-6)
    assert str(first) == str(second)


def assert_same_batch(table, other, spare, **options):
    items, budget = table["item"].unique(), len(table) + spare
    first, second = (cl.plan_batch(each, items, budget, **options) for each in (table, other))
    pd.testing.assert_frame_equal(first.tasks, second.tasks)
    assert first.p_best == pytest.approx(second.p_best, abs=1e-6)
    assert first.message == second.message


CASES = [
    (fixed, {}),
    (fixed, {"worker_noise": True}),
    (adaptive, {}),
    (adaptive, {"worker_noise": True}),
    (stars, {}),
    (stars, {"worker_noise": True}),
    (stars, {"ordinal": True}),
    (stars, {"noise_sd": 1, "lower_is_better": True}),
    (stars_with_repeats, {"ordinal": True}),
    (stars_with_a_constant_worker, {"worker_noise": True}),
    (one_star_each, {}),
    (tiny, {}),
]


@pytest.mark.parametrize("contests", [1, pytest.param(9, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("design", "options"), CASES)
def test_small_contests(design, options, contests):
    rng = np.random.default_rng(contests)
    for _ in range(contests):
        table = design(rng)
        other = nudged(table, rng)
        for top in (1, 2):
            assert_same_ranking(table, other, top=top, **options)
        assert_same_batch(table, other, spare=60, **options)
        # So few scores are left that the order of the items decides which of them get one.
        assert_same_batch(table, other, spare=3, algorithm="gka", **options)


@pytest.mark.slow
@pytest.mark.parametrize("limit", ["_AVERAGING_WORK", "_EXACT_WORK"])
@pytest.mark.parametrize("size", [(150, 3, 60), (40, 6, 100), (60, 5, 5)])
@pytest.mark.parametrize("bias_sd", [0, 1])
def test_the_methods_for_large_tables(limit, size, bias_sd, monkeypatch):
    monkeypatch.setattr(f"crowdlib.ratings.fitting.fit.{limit}", 0)
    rng = np.random.default_rng(0)
    for _ in range(2):
        table = in_stars(simulated_table(rng, *size, bias_sd=bias_sd)[1])
        other = nudged(table, rng)
        assert_same_ranking(table, other)
        assert_same_batch(table, other, spare=10)


def test_a_mean_halfway_between_two_printed_values_is_always_printed_alike():
    rng = np.random.default_rng(0)
    scores = [1, 2, 2, 3, 4, 3, 5, 5]  # their mean is 3.125
    table = pd.DataFrame({"item": [*"aabbccdd"], "worker": [*"xyxyxyxy"], "score": scores})
    assert len({str(cl.rank(nudged(table, rng))) for _ in range(10)}) == 1


def test_equal_scores_stay_equal_when_repeats_are_averaged():
    # In floating point, the mean of 0.1, 0.1 and 0.1 is not 0.1.
    table = pd.DataFrame({"item": [*"aaabab"], "worker": [*"xxxxyy"], "score": 0.1})
    assert cl.rank(table).items["p_best"].tolist() == [0.5, 0.5]
