"""The conditional estimator, against closed forms, brute force and counting."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import crowdlib as cl
from crowdlib import claims
from crowdlib.simulation._kernel.plan import Plan
from crowdlib.simulation.conditional.importance_sampling import PARTS, design_proposals
from crowdlib.simulation.conditional.ledger import Ledger
from crowdlib.simulation.conditional.posterior_terms import posterior_terms
from crowdlib.simulation.conditional.swap_terms import swap_terms

SPACED, GAUSSIAN = cl.Scenario.spaced(8, 1), cl.Scenario.gaussian(8, 2)


def estimate(scenario, algorithm, trials=20_000, **options):
    return cl.simulate(scenario, algorithm, trials=trials, estimator="conditional", **options)


def standard_error(result):
    return (result.error_high - result.error_low) / 3.92


def assert_agrees_with_counting(scenario, algorithm, trials=20_000, counted=200_000, **options):
    ours = estimate(scenario, algorithm, trials, **options)
    oracle = cl.simulate(scenario, algorithm, trials=counted, **options | {"compiled": True})
    assert abs(ours.error - oracle.error) <= 4 * math.hypot(standard_error(ours), standard_error(oracle))
    for name in ("distortion", "scores_per_item"):
        slack = 4 * math.hypot(getattr(ours, f"{name}_se"), getattr(oracle, f"{name}_se"))
        assert getattr(ours, name) == pytest.approx(getattr(oracle, name), abs=slack + 1e-12)


def coarse(scenario):
    return scenario.with_crowd(quantizer=cl.lloyd_quantizer(cl.weighted_density(scenario), 4))


@pytest.mark.slow
def test_an_error_of_one_in_ten_million_to_within_fifteen_per_cent():
    result = estimate(cl.Scenario.spaced(16, 2), cl.GKA(1e-4), 100_000)  # with the shifted ones, 200,000
    assert 0.85 * result.error < result.error_low < result.error_high < 1.15 * result.error
    assert result.error == pytest.approx(1.02e-7, rel=0.1)


@pytest.mark.compiled
@pytest.mark.parametrize("scores", [1, 5, 15, 30])
def test_closed_form_for_two_items_down_to_1e_14(scores):
    # At threshold 0 both items get every score.
    result = estimate(cl.Scenario.spaced(2, 2), cl.GKA(0, budget_per_item=scores))
    exact = stats.norm.sf(math.sqrt(2 * scores))
    assert abs(result.error - exact) < 4 * standard_error(result) < 0.3 * exact
    assert result.distortion == pytest.approx(2 * result.error)


@pytest.mark.compiled
@pytest.mark.parametrize("order", [1, 2])
def test_closed_form_for_two_gaussian_items(order):
    # The true gap and the gap between the scores have a correlation of 3/5, the cosine of this angle.
    angle, gap_sd = math.acos(3 / 5), 3 * math.sqrt(2)
    scenario = cl.Scenario.gaussian(2, 3, noise_sd=4)
    result = estimate(scenario, cl.GKA(0.5), distortion_order=order)
    assert abs(result.error - angle / math.pi) < 4 * standard_error(result)
    distortion = {
        1: gap_sd * (1 - math.cos(angle)) / math.sqrt(2 * math.pi),
        2: gap_sd**2 * (angle - math.sin(angle) * math.cos(angle)) / math.pi,
    }
    assert result.distortion == pytest.approx(distortion[order], abs=4 * result.distortion_se)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(0, 10**6), st.integers(0, 3), st.booleans())
def test_swap_terms_against_densities_written_out(seed, winner, tied_best):
    rng = np.random.default_rng(seed)
    quality = np.sort(rng.normal(size=4))[::-1].copy()
    quality[1] = quality[0 if tied_best else 1]
    sds = [rng.uniform(0.5, 2, rng.integers(1, 8)) for _ in quality]
    scores = [rng.normal(each, sd) for each, sd in zip(quality, sds, strict=True)]
    proposals = design_proposals(quality, 0.01, with_tie=True)
    parts = [np.minimum(range(len(each)), PARTS - 1) for each in scores]

    def density(holders, shifts=()):
        means = quality[:, None] + np.vstack([*shifts, np.zeros((4 - len(shifts), PARTS))])
        z = [(scores[i] - means[k, parts[i]]) / sds[i] for k, i in enumerate(holders)]
        return np.exp(-np.sum(np.concatenate(z) ** 2) / 2)

    def simulated(holders):
        return (density(holders) + np.mean([density(holders, each) for each in proposals])) / 2

    expected = 0
    for rival in np.flatnonzero(quality < quality[0]):
        actual, twin = [0, 1, 2, 3], [0, 1, 2, 3]
        twin[0], twin[rival] = rival, 0
        if winner in (0, rival):
            expected += density(twin if winner == 0 else actual) / (simulated(actual) + simulated(twin))

    ledger = Ledger.blank(1, 4, PARTS)
    ledger.quality[0], ledger.winner[0] = quality, winner
    for i in range(4):
        ledger.residual[0, i] = np.bincount(parts[i], (scores[i] - quality[i]) / sds[i] ** 2, PARTS)
        ledger.precision[0, i] = np.bincount(parts[i], sds[i] ** -2, PARTS)
    terms = swap_terms(ledger, quality[0] - quality[[winner]], 4, proposals, 1)
    assert terms.error[0] == pytest.approx(expected, rel=1e-6)


def test_posterior_terms_against_draws_from_the_posterior():
    rng, precision = np.random.default_rng(0), np.array([30.0, 20, 3, 1, 1, 1])
    total = np.array([2.0, 1.9, 1.2, 1.0, -1, -4]) * precision
    variance = 1 / (precision + 1 / 4)
    quality = rng.normal(variance * total, np.sqrt(variance), (200_000, 6))
    ledger = Ledger.blank(200_000, 6)
    ledger.quality[:], ledger.precision[..., 0] = quality, precision
    ledger.residual[..., 0] = total - quality * precision
    terms, regret = posterior_terms(ledger, 2, 1, rng), quality.max(axis=1) - quality[:, 0]
    assert terms.error.mean() == pytest.approx(np.mean(regret > 0), abs=0.004)
    assert terms.distortion.mean() == pytest.approx(regret.mean(), rel=0.015)


@pytest.mark.compiled
def test_the_compiled_ledger_sums_the_scores_that_were_given():
    plan, ledger = Plan.of(SPACED, cl.GKA(1e-3), conditional=True), Ledger.blank(3, 8, PARTS)
    ledger.shift[:, 1, 0] = 30
    last = plan.run(3, np.random.SeedSequence(1), log_size=10_000, ledger=ledger)
    best_first, item = np.argsort(-last.qualities), last.log["item"]
    assert ledger.precision[2].sum(axis=1) == pytest.approx(np.bincount(item)[best_first])
    residual = np.bincount(item, last.log["score"] - last.qualities[item])
    assert ledger.residual[2].sum(axis=1) == pytest.approx(residual[best_first])
    assert np.argwhere(ledger.residual[2] > 25).tolist() == [[1, 0]]
    assert (best_first[ledger.winner[2]], ledger.scores[2]) == (last.winners[0], len(item))


@pytest.mark.compiled
def test_each_items_own_noise_is_standard_gaussian_and_independent():
    plan = Plan.of(cl.Scenario.spaced(50, 1), cl.GKA(0, budget_per_item=2000), conditional=True)
    options = {"ledger": Ledger.blank(1, 50), "log_size": 100_000}
    run = plan.run(1, np.random.SeedSequence(0), **options)
    noise = (run.log["score"] - run.qualities[run.log["item"]]).reshape(2000, 50)
    assert stats.kstest(noise.ravel(), "norm").pvalue > 1e-3
    for one, other in [(noise[1:], noise[:-1]), (noise[:, 1:], noise[:, :-1])]:
        for power in (1, 2):
            assert abs(np.corrcoef(one.ravel() ** power, other.ravel() ** power)[0, 1]) < 4 / math.sqrt(1e5)


SCENARIOS = {
    "spaced": SPACED,
    "gaussian": GAUSSIAN,
    "spaced, everything": coarse(SPACED.with_crowd(bias_sd=0.3, max_per_worker=3, variance_spread=1)),
    "gaussian, everything": coarse(GAUSSIAN.with_crowd(bias_sd=1.5, max_per_worker=3, variance_spread=1)),
    "tied best": cl.Scenario(cl.GivenQualities([1, 0, 1, 0.3, -40])),
    "tied second": cl.Scenario(cl.GivenQualities([0, 0.8, 0, 0, -1]), cl.Crowd(noise_sd=0.7)),
    "hopeless": cl.Scenario.spaced(40, 0.02),
}
GREEDY = [cl.GKA(0.05), cl.GKA(0.05, ignore_bias=True), cl.GRA(1e-3), cl.GKE(0.1), cl.Genie(0.05)]
OTHERS = [cl.Tournament(0.1), cl.Uniform(), cl.Staged(rounds=3), cl.SequentialHalving(), cl.TopK(top=1)]
SAMPLERS = [kind(0.05, ignore_bias=True) for kind in (cl.TopTwoThompson, cl.KnowledgeGradient, cl.OCBA)]


@pytest.mark.compiled
@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize(
    "algorithm",
    [GREEDY[0], *(pytest.param(each, marks=pytest.mark.slow) for each in GREEDY[1:] + OTHERS + SAMPLERS)],
    ids=lambda algorithm: algorithm.label,
)
def test_every_algorithm_agrees_with_counting(scenario, algorithm):
    slow = scenario == "hopeless" or (isinstance(algorithm, cl.GKE) and SCENARIOS[scenario].crowd.bias_sd > 0)
    trials = 500 if slow else 10_000
    assert_agrees_with_counting(
        SCENARIOS[scenario], replace(algorithm, budget_per_item=4), trials, 3 * trials
    )


@pytest.mark.slow
@pytest.mark.parametrize("scenario", ["spaced, everything", "gaussian, everything"])
@pytest.mark.parametrize("algorithm", [cl.GKA(0.1, redesign_scale=True), cl.Genie(0.1)], ids=["GKA", "genie"])
def test_the_readable_loop_agrees_with_counting(scenario, algorithm):
    bounded = replace(algorithm, budget_per_item=2)
    assert_agrees_with_counting(SCENARIOS[scenario], bounded, 300, 20_000, compiled=False)


@pytest.mark.slow
def test_a_rule_that_is_not_compiled_with_estimated_bias_is_served():
    # With a budget of one score each, two items and one worker, the bias cancels.
    scenario = cl.Scenario.spaced(2, 6, bias_sd=1)
    result = estimate(scenario, cl.KnowledgeGradient(budget_per_item=1), 400)
    assert result.error == pytest.approx(stats.norm.sf(6 / math.sqrt(2)), rel=0.5)


@pytest.mark.compiled
@pytest.mark.parametrize("scenario", [cl.Scenario.spaced(16, 1), cl.Scenario.gaussian(64, 3)])
def test_the_error_and_the_regret_are_less_noisy_than_counted_ones(scenario):
    algorithm = cl.GKA(0.03, budget_per_item=8)
    ours, counted = estimate(scenario, algorithm), cl.simulate(scenario, algorithm, trials=20_000)
    assert standard_error(ours) < standard_error(counted) / 2
    assert ours.distortion_se < counted.distortion_se / 2


@pytest.mark.compiled
def test_where_most_contests_err_it_is_no_worse_than_counting():
    result = estimate(cl.Scenario.spaced(200, 0.003), cl.GKA(0.5), 5000)
    low, high = stats.binomtest(result.errors, 5000).proportion_ci()
    assert result.error_high - result.error_low <= 1.001 * (high - low)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "algorithm", "exact"),
    [
        (cl.Scenario.spaced(16, 2), cl.GKA(0, budget_per_item=3), 0.0071532),
        (cl.Scenario.spaced(2, 1), cl.GKA(0, budget_per_item=50), stats.norm.sf(5)),
        (cl.Scenario.gaussian(2, 1000), cl.GKA(0.5), math.atan(1e-3) / math.pi),
        (cl.Scenario.spaced(2, 300), cl.GKA(0.5), 0),
    ],
)
def test_intervals_from_few_trials_cover_the_exact_error(scenario, algorithm, exact):
    results = [estimate(scenario, algorithm, 300, seed=seed) for seed in range(100)]
    assert sum(each.error_low <= exact <= each.error_high for each in results) >= 90
    assert all(each.error_high > 0 for each in results)


@pytest.mark.compiled
@pytest.mark.parametrize(("ignore_bias", "max_per_worker"), [(True, None), (False, 1)])
def test_a_rare_bias_that_no_proposal_imitates_widens_the_interval(ignore_bias, max_per_worker):
    scenario = cl.Scenario.spaced(2, 20, bias_sd=0.3, max_per_worker=max_per_worker)
    result = estimate(scenario, cl.GKA(0.01, ignore_bias=ignore_bias), 3000)
    assert result.errors == 0 and result.error_high > 1 / 3000


@pytest.mark.compiled
def test_equal_items_are_never_wrong():
    result = estimate(cl.Scenario(cl.GivenQualities([2, 2, 2])), cl.GKA(budget_per_item=2), 100)
    assert (result.error, result.error_low, result.distortion) == (0, 0, 0)


@pytest.mark.compiled
@pytest.mark.parametrize("scenario", [cl.Scenario.spaced(300, 1), cl.Scenario.gaussian(300, 3)])
def test_threads_and_executors_change_no_number(scenario):
    algorithm = cl.GKA(0.05, budget_per_item=2)
    with ThreadPoolExecutor(3) as pool:
        results = [estimate(scenario, algorithm, 2000, **each) for each in ({"jobs": 1}, {"executor": pool})]
    assert results[0] == results[1] == estimate(scenario, algorithm, 2000, jobs=2)


@pytest.mark.compiled
def test_trials_double_only_until_the_estimate_is_precise():
    result = estimate(cl.Scenario.spaced(16, 2), cl.GKA(1e-3), 100, max_trials=10**6, min_errors=400)
    assert result.errors == 0 and 100 < result.trials < 50_000
    assert standard_error(result) < 0.06 * result.error


@pytest.mark.slow
def test_tuning_reaches_errors_that_counting_could_not_show():
    # With two items nothing beats spending all, and Φ(−√(2K)) ≤ 1e-7 needs K ≥ 13.5, or 14 scores each.
    choice = cl.scores_needed(cl.Scenario.spaced(2, 2), 1e-7, estimator="conditional")
    assert 13.5 <= choice.algorithm.budget_per_item <= 14 * 1.15
    assert choice.result.error < 1.1e-7


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [cl.Scenario.spaced(16, 1), cl.Scenario.gaussian(32, 3)])
def test_common_random_numbers_narrow_a_ratio_and_keep_it_honest(scenario):
    def ratio(seed, trials, estimator="conditional", paired=True):
        options = {"trials": trials, "seed": seed, "estimator": estimator}
        kinds = (cl.GRA, cl.GKA)
        curves = [cl.sweep(scenario, kind(budget_per_item=4), [0.2, 0.1, 0.05], **options) for kind in kinds]
        if not paired:
            curves = map(pd.DataFrame, curves)
        return claims.error_ratio(*curves, 0.1)

    paired, unpaired = ratio(0, 2000), ratio(0, 2000, paired=False)
    assert paired.value == unpaired.value
    assert paired.high / paired.low < (unpaired.high / unpaired.low) ** 0.4
    truth = ratio(1000, 50_000).value
    assert sum(each.low <= truth <= each.high for each in (ratio(seed, 1000) for seed in range(30))) >= 26


@pytest.mark.compiled
def test_a_sweeps_table_has_the_same_columns_and_stays_paired_when_stacked():
    curves = {
        each.label: cl.sweep(SPACED, each, [0.2, 0.1, 0.03], estimator="conditional")
        for each in (cl.GRA(), cl.GKA())
    }
    assert list(curves["GKA"]) == list(cl.sweep(SPACED, cl.GKA(), [0.1], trials=10))
    table = cl.stack_sweeps(curves, "name").sort_values("error")
    parts = [table[table["name"] == name] for name in curves]
    assert claims.error_ratio(*parts, 0.1) == claims.error_ratio(*curves.values(), 0.1)


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [SPACED, GAUSSIAN], ids=["spaced", "gaussian"])
@pytest.mark.parametrize(
    ("crowd", "options"),
    [
        ({"careless_share": 0.1, "max_per_worker": 3}, {}),
        ({"careless_share": 0.1, "bias_sd": 0.3}, {}),
        ({}, {"assumed_noise_sd": 0.2}),
        ({"bias_sd": 0.3}, {"assumed_noise_sd": 1.5}),
    ],
)
@pytest.mark.parametrize(("compiled", "trials"), [(True, 20_000), (False, 400)])
def test_careless_workers_and_a_misjudged_noise(scenario, crowd, options, compiled, trials):
    algorithm = cl.GKA(0.1, budget_per_item=3, **options)
    assert_agrees_with_counting(scenario.with_crowd(**crowd), algorithm, trials, compiled=compiled)


@pytest.mark.slow
def test_the_wary_loop():
    assert_agrees_with_counting(
        GAUSSIAN.with_crowd(careless_share=0.1, bias_sd=1),
        cl.GKA(0.1, budget_per_item=4, expected_careless=0.1),
    )


@pytest.mark.parametrize(
    ("scenario", "algorithm", "message"),
    [
        (SPACED, cl.TopK(top=2), "single winner"),
        (SPACED, cl.Uniform(top=2), "single winner"),
        (SPACED, cl.Genie(fitness=cl.exact_max_probability), "needs the true qualities"),
        (cl.Scenario(cl.RecordedQualities([[1, 2], [3]], mean=2, sd=1)), cl.GKA(), "recorded scores"),
    ],
)
def test_where_it_cannot_apply_it_says_so(scenario, algorithm, message):
    with pytest.raises(ValueError, match=message):
        estimate(scenario, algorithm)


def test_an_unknown_estimator_is_refused():
    with pytest.raises(ValueError, match='"count" or "conditional"'):
        cl.sweep(SPACED, cl.GKA(), [0.1], estimator="magic")
