"""The readable loop is given the answers that the compiled one got, and must ask for the same ones."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crowdlib as cl
from crowdlib.simulation._kernel.plan import Plan
from crowdlib.simulation.results import Totals

pytestmark = pytest.mark.compiled


def coarse(scenario, levels=4):
    return scenario.with_crowd(quantizer=cl.lloyd_quantizer(cl.weighted_density(scenario), levels))


def assert_both_loops_agree(scenario, algorithm, seed):
    # Three trials, of which the last is compared, so that anything left over from a trial shows.
    plan, seeds = Plan.of(scenario, algorithm), np.random.SeedSequence
    compiled = plan.run(3, seeds(seed), log_size=20_000)
    totals = Totals(*(compiled.totals - plan.run(2, seeds(seed)).totals))
    unit, log = algorithm.assumed_noise_sd or scenario.crowd.noise_sd, compiled.log
    # The kernel's item k is the k-th in the random order that the readable loop draws first.
    order = np.random.default_rng(seed).permutation(scenario.items)
    batches = [log[log["worker"] == worker] for worker in np.unique(log["worker"])]
    rounds, answers = iter(range(1, 10**6)), iter(batches)

    def assign(asked):
        number = next(rounds)
        assert sorted(asked) == sorted(order[log["item"][log["round"] == number]]), f"round {number}"
        this_round = [order[batch["item"]] for batch in batches if batch["round"][0] == number]
        policy = cl.assign_workers(asked, scenario.crowd.max_per_worker)
        assert list(map(len, this_round)) == list(map(len, policy))
        return this_round

    run = cl.select(
        lambda batch, scale=None: unit * next(answers)["score"] + scenario.prior.quality_mean,
        scenario.items,
        algorithm,
        noise_sd=scenario.crowd.noise_sd,
        prior=scenario.prior,
        quantizer=scenario.crowd.quantizer,
        assign=assign,
        true_qualities=compiled.qualities[np.argsort(order)],
        rng=seed,
    )
    assert (run.rounds, run.score_count) == (totals.rounds, totals.scores)
    assert sorted(run.winners) == sorted(order[list(compiled.winners)])
    assert (run.stop == "budget", run.stop == "round cap") == (totals.exhausted, totals.capped)


SCENARIOS = {
    "spaced": cl.Scenario.spaced(17, 0.7),
    "gaussian": cl.Scenario.gaussian(30, 2, noise_sd=1.5),
    "one worker a round": cl.Scenario.gaussian(30, 3, bias_sd=1),
    "small batches": cl.Scenario.gaussian(30, 3, bias_sd=2, max_per_worker=4, variance_spread=0.5),
    "flat prior and bias": cl.Scenario.spaced(12, 1, bias_sd=0.3, max_per_worker=5),
    "recorded": cl.Scenario(
        cl.RecordedQualities(np.random.default_rng(0).normal(5, 1, (9, 6)), mean=5, sd=0.5)
    ),
    "quantized, flat prior": coarse(cl.Scenario.spaced(12, 1, bias_sd=0.1, max_per_worker=5)),
    "quantized": coarse(cl.Scenario.gaussian(30, 3)),
    "quantized and biased": coarse(cl.Scenario.gaussian(30, 3, bias_sd=1, max_per_worker=8)),
    "quantized, one biased worker": coarse(cl.Scenario.gaussian(30, 3, bias_sd=1)),
}
ALGORITHMS = [
    cl.GKA(0.02),
    cl.GKA(0.02, ignore_bias=True),
    cl.GKA(1e-4, budget_per_item=2.7),
    cl.GKA(0, budget_per_item=2.5),
    cl.GKA(0.02, assumed_noise_sd=0.7),
    cl.Staged(0.05, rounds=3, assumed_noise_sd=1.3),
    cl.GRA(0.02),
    cl.GRA(0.1, elimination_threshold=0.001, budget_per_item=3),
    cl.GKE(0.05),
    cl.GKE(1e-3, budget_per_item=1.9),
    cl.GKE(0, budget_per_item=1.5),
    cl.Greedy(0.1, fitness="exact", eliminate=True, elimination_threshold=0.01),
    cl.Genie(0.02),
    cl.Genie(1e-3, budget_per_item=1.3),
    cl.Tournament(0.1),
    cl.Tournament(0.05, group_size=4, budget_per_item=2.2),
    cl.Staged(0.05, rounds=5),
    cl.Staged(0.003, rounds=4, budget_per_item=4.5),
    cl.Staged(0, rounds=9, budget_per_item=2.3),
    cl.Staged(0.01, rounds=2, budget_per_item=7),
    cl.Staged(rounds=1, budget_per_item=2.5),
    cl.FixedSchedule(budget_per_item=5.5, rounds=4, shortlist=10, first=2),
    cl.BatchedGKA(0.02, rounds=3, budget_per_item=4.3),
    cl.BatchedGKA(0, rounds=4, budget_per_item=3.5, first=2),
    cl.SequentialHalving(2.5),
    cl.SequentialHalving(11),
    cl.Uniform(3.4),
    cl.Uniform(2, top=4),
    cl.TopK(0.05, top=3),
    cl.TopK(1e-3, top=5, budget_per_item=2.3),
    cl.TopK(0.02, top=2, accept_threshold=0.8),
]


@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize(
    "algorithm",
    # Each family has a kernel of its own to compile, and the quick tests have time for one.
    [
        pytest.param(each, marks=() if isinstance(each, cl.Greedy) else pytest.mark.slow)
        for each in ALGORITHMS
    ],
    ids=lambda algorithm: algorithm.label,
)
@pytest.mark.parametrize(
    "seeds", [[0], pytest.param(range(1, 7), marks=pytest.mark.slow)], ids=["one", "more"]
)
def test_every_algorithm_in_every_scenario(scenario, algorithm, seeds):
    for seed in seeds:
        assert_both_loops_agree(SCENARIOS[scenario], replace(algorithm, max_rounds=30), seed)


@pytest.mark.slow
@pytest.mark.parametrize("max_per_worker", [4, 16, 256])
@pytest.mark.parametrize("levels", [None, 4])
def test_long_runs_at_the_papers_size(max_per_worker, levels):
    scenario = cl.Scenario.gaussian(256, 3, bias_sd=1, max_per_worker=max_per_worker)
    for seed in range(3):
        algorithm = cl.GKA(0.01, budget_per_item=8, max_rounds=100)
        assert_both_loops_agree(coarse(scenario, levels) if levels else scenario, algorithm, seed)


@pytest.mark.slow
@pytest.mark.parametrize("scenario", ["spaced", "gaussian", "quantized", "recorded"])
@pytest.mark.parametrize(
    "algorithm",
    [
        cl.KnowledgeGradient(0.02),
        cl.OCBA(0.02, increment=7),
        cl.OCBA(0, budget_per_item=3),
        cl.OCBA(0.01, increment=7, stop="opportunity cost"),
        cl.KnowledgeGradient(0.02, stop="opportunity cost"),
        cl.TopTwoThompson(0, rounds=3, budget_per_item=5),
    ],
)
@pytest.mark.parametrize("seed", range(5))
def test_the_rivals_that_draw_no_random_numbers(scenario, algorithm, seed):
    assert_both_loops_agree(SCENARIOS[scenario], replace(algorithm, max_rounds=80), seed)


@pytest.mark.parametrize("scenario", [name for name in SCENARIOS if "quantized" in name])
@pytest.mark.parametrize(
    "algorithm",
    [
        cl.GKA(0.003, interval_likelihood=True),
        cl.GKA(0.02, interval_likelihood=True, redesign_scale=True),
        cl.GKA(0.02, redesign_scale=True),
        pytest.param(
            cl.Staged(0.1, rounds=4, budget_per_item=4, interval_likelihood=True), marks=pytest.mark.slow
        ),
    ],
)
def test_interval_likelihood_and_redesigned_scales(scenario, algorithm):
    for seed in range(3):
        assert_both_loops_agree(SCENARIOS[scenario], replace(algorithm, max_rounds=25), seed)


@pytest.mark.slow
@pytest.mark.parametrize(
    "scenario",
    [
        SCENARIOS["gaussian"],
        SCENARIOS["recorded"],
        cl.Scenario.gaussian(30, 3, careless_share=0.2, max_per_worker=1),
        cl.Scenario.gaussian(30, 0.5, careless_share=0.1, bias_sd=1),
        cl.Scenario.gaussian(30, 10, careless_share=0.2, bias_sd=3, max_per_worker=4),
    ],
)
@pytest.mark.parametrize(
    "algorithm",
    [
        cl.GKA(0.01, expected_careless=0.05),
        cl.GKA(0.6, expected_careless=0.5),
        cl.GKA(0.2, expected_careless=0.3, ignore_bias=True, assumed_noise_sd=0.7),
        cl.GKA(1e-6, expected_careless=0.01, budget_per_item=3.3),
        cl.GKA(0, expected_careless=0.05, budget_per_item=1.5),
        cl.GRA(0.02, expected_careless=0.1),
        cl.GRA(0.1, expected_careless=0.1, elimination_threshold=0.001),
        cl.Genie(0.01, expected_careless=0.05),
    ],
)
def test_the_wary_loop(scenario, algorithm):
    for seed in range(4):
        assert_both_loops_agree(scenario, replace(algorithm, max_rounds=40), seed)


@pytest.mark.parametrize(("room", "size"), [("MOST_UPDATES", 100), ("MOST_GAINS", 5000)])
def test_more_updates_than_are_kept_pending(room, size, monkeypatch):
    monkeypatch.setattr(f"crowdlib.simulation._kernel.memory.{room}", size)
    assert_both_loops_agree(
        cl.Scenario.gaussian(60, 0.3, bias_sd=1, max_per_worker=3),
        cl.GKA(1e-3, budget_per_item=80, max_rounds=120),
        0,
    )


def test_more_scores_than_an_item_has_links_for():
    assert_both_loops_agree(cl.Scenario.gaussian(50, 0.3, bias_sd=1), cl.GKA(1e-9, budget_per_item=45), 0)


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.integers(2, 40),
    st.floats(0.2, 8),
    st.sampled_from([0, 0.1, 1, 10]),
    st.integers(1, 40),
    st.floats(-14, -0.1),
    st.sampled_from([cl.GKA, cl.GRA, cl.Genie, cl.Tournament, cl.Staged]),
)
def test_random_settings(items, quality_sd, bias_sd, max_per_worker, log_threshold, kind):
    scenario = cl.Scenario.gaussian(items, quality_sd, bias_sd=bias_sd, max_per_worker=max_per_worker)
    assert_both_loops_agree(scenario, kind(math.exp(log_threshold), budget_per_item=4), seed=items)
