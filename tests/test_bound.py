"""The least error of any rule, against reference values, a simulated sequential test, and every rule."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import crowdlib as cl
from crowdlib.bound import single_item


@pytest.mark.parametrize(
    ("scenario", "cost", "reference"),
    [
        (cl.Scenario.spaced(256, 0.5), 1.1, 0.0257),
        (cl.Scenario.spaced(256, 0.5), 1.2, 1.27e-3),
        (cl.Scenario.spaced(256, 0.5), 1.3, 5.3e-5),
        (cl.Scenario.gaussian(256, 3), 1.5, 0.0213),
        (cl.Scenario.gaussian(256, 3), 2, 0.0121),
    ],
)
def test_where_steps_are_small_it_is_the_bound_for_continuous_watching(scenario, cost, reference):
    assert cl.least_error(scenario, cost) == pytest.approx(reference, rel=0.05)


@pytest.mark.parametrize(("cost", "continuous"), [(1.1, 8.3e-4), (1.3, 1.24e-6)])
def test_where_they_are_large_it_is_tighter(cost, continuous):
    assert cl.least_error(cl.Scenario.spaced(16, 2), cost) > 1.5 * continuous


@pytest.mark.parametrize(("gap", "barrier"), [(2, 3), (1, 1), (0.5, 2.5)])
def test_walds_test_reaches_it(gap, barrier):
    rng = np.random.default_rng(0)
    log_odds = rng.normal(gap**2, math.sqrt(2) * gap, 100_000)
    scores = 2 * len(log_odds)
    while (goes_on := np.abs(log_odds) < barrier).any():
        log_odds[goes_on] += rng.normal(gap**2 / 2, gap, goes_on.sum())
        scores += goes_on.sum()
    error = np.mean(1 / (1 + np.exp(np.abs(log_odds))))
    assert cl.least_error(cl.Scenario.spaced(2, gap), scores / 2 / len(log_odds)) == pytest.approx(
        error, rel=0.03
    )


def test_with_one_score_for_each_of_two_items_it_is_the_closed_form():
    assert cl.least_error(cl.Scenario.spaced(2, 1), 1) == pytest.approx(stats.norm.cdf(-1 / math.sqrt(2)))
    assert cl.least_error(cl.Scenario.gaussian(2, 3), 1) == pytest.approx(
        math.acos(3 / math.sqrt(10)) / math.pi
    )


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=6)
@given(st.integers(2, 300), st.floats(-2, 1.5), st.integers(1, 50), st.booleans())
def test_it_falls_with_the_cost_and_stays_below_uniform_allocation(items, log_ratio, scores, gaussian):
    scenario = (cl.Scenario.gaussian if gaussian else cl.Scenario.spaced)(items, 10**log_ratio)
    dearer, cheaper = (cl.least_error(scenario, each) for each in (scores + 0.5, scores))
    assert 0 <= dearer <= cheaper <= cl.uniform_error(scenario, scores) * (1 + 1e-6)


def test_it_underflows_to_zero():
    assert cl.least_error(cl.Scenario.spaced(256, 2), 1e6) == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "scenario",
    [
        cl.Scenario.spaced(2, 0.7),  # with two items, the bound is all but reached
        cl.Scenario.spaced(16, 2),
        cl.Scenario.spaced(32, 0.5, bias_sd=0.05),
        cl.Scenario.gaussian(2, 1),
        cl.Scenario.gaussian(32, 3),
        cl.Scenario.gaussian(64, 0.5),
    ],
)
def test_no_built_in_rule_gets_below_it(scenario):
    budget = {"budget_per_item": 12, "ignore_bias": True}
    kinds = [
        cl.GKA,
        cl.GKE,
        cl.GRA,
        cl.Tournament,
        cl.Staged,
        cl.BatchedGKA,
        cl.TopTwoThompson,
        cl.KnowledgeGradient,
        cl.OCBA,
    ]
    rules = [kind(threshold, **budget) for kind in kinds for threshold in (0.2, 0.01)]
    rules += [cl.Uniform(1), cl.Uniform(2), cl.SequentialHalving(2), cl.FixedSchedule(budget_per_item=2)]
    rules += [
        cl.Staged(0.5, rounds=100),
        cl.TopTwoThompson(0.1, rounds=6, **budget),
        cl.TopK(0.05, top=1, **budget),
    ]
    if not isinstance(scenario.qualities, cl.GaussianQualities):  # the second bound does not cover the genie
        rules += [cl.Genie(threshold, **budget) for threshold in (0.2, 0.01)]
    for rule in rules:
        result = cl.simulate(scenario, rule, trials=1500, estimator="conditional")
        highest_cost = result.scores_per_item + 3 * result.scores_per_item_se
        assert 1.5 * result.error_high - 0.5 * result.error >= cl.least_error(scenario, highest_cost), rule


class Quiet(cl.Crowd):
    def draw_noise(self, size, rng):
        return np.zeros(size)


@pytest.mark.parametrize(
    ("scenario", "cost", "message"),
    [
        (cl.Scenario.spaced(4, 1), 0.9, "scores_per_item"),
        (cl.Scenario.spaced(4, 1, variance_spread=0.5), 2, "equal noise"),
        (cl.Scenario(cl.GivenQualities([0, 1, 1])), 2, "single best"),
        (cl.Scenario(cl.RecordedQualities([[1, 2], [3]], mean=2, sd=1)), 2, "recorded"),
        (cl.Scenario(cl.SpacedQualities(4), Quiet()), 2, "Quiet.draw_noise"),
    ],
)
def test_where_the_proof_fails_it_is_refused(scenario, cost, message):
    with pytest.raises(ValueError, match=message):
        cl.least_error(scenario, cost)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("items", "cost", "reference"), [(256, 2, 0.368), (256, 4.4, 0.170), (256, 8, 0.086), (20, 8, 0.188)]
)
def test_in_hard_contests_it_is_the_bound_of_two_other_programs(items, cost, reference):
    assert cl.least_error(cl.Scenario.gaussian(items, 0.5), cost) == pytest.approx(reference, rel=0.04)


@pytest.mark.slow
def test_an_items_value_is_that_of_brute_force_on_its_sum_of_scores():
    """One score at a time, with the sum of the scores as the state, for an item that must beat 1."""
    prior, price, fee = 4, 3e-3, 0.3
    total = np.linspace(-60, 160, 2201)
    value = np.zeros(len(total))
    for count in range(60, 0, -1):
        precision = prior + count
        step = stats.norm.pdf(total, total[:, None] * (1 + 1 / precision), math.sqrt(1 + 1 / precision))
        z = (total / precision - 1) * math.sqrt(precision)
        going_on = step @ value * 0.1 - price
        value = np.maximum(np.maximum(stats.norm.cdf(z) - fee, 0), going_on)
    some = np.array([-1.5, -1, -0.5, 0, 1])
    ours = np.interp(some, single_item._Z, single_item._value(prior, price, fee))
    np.testing.assert_allclose(ours, np.interp(some, z, value), atol=2e-3)
