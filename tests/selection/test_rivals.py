"""Each rival's choices on noiseless scores, against its source's formula."""

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.special import ndtr

import crowdlib as cl
from crowdlib.simulation._kernel.plan import Plan


def run_on(qualities, algorithm, rng=0):
    return cl.select(
        np.array(qualities).__getitem__, len(qualities), algorithm, noise_sd=1, trace=True, rng=rng
    )


def test_halving_follows_karnins_schedule():
    # T = 96 over three stages: ⌊96 / (8·3)⌋ = 4, then 8, then 16 scores for each survivor.
    run = run_on(np.arange(8.0), cl.SequentialHalving(12))
    assert (run.posterior.counts.tolist(), run.rounds, run.winner) == ([4, 4, 4, 4, 12, 12, 28, 28], 3, 7)


def test_the_knowledge_gradient_buys_the_largest_expected_gain():
    run = run_on([0, 0.4, 1, 1.1], cl.KnowledgeGradient(0, budget_per_item=4))
    x = np.linspace(-12, 12, 200_001)
    for before, after in zip(run.trace, run.trace[1:], strict=False):
        mean, sd = before.posterior.mean, before.posterior.sd
        moved = mean[:, None] + (sd**2 / np.hypot(sd, 1))[:, None] * x
        best = [np.maximum(moved[i], np.delete(mean, i).max()) for i in range(4)]
        gain = integrate.trapezoid(best * stats.norm.pdf(x), x)
        assert gain[after.item[0]] == pytest.approx(gain.max(), abs=1e-8)


def test_ocba_tends_to_chens_ratios():
    shares = np.array([1 / 16, 1 / 4, 1, np.sqrt(1 + 1 / 16 + 1 / 256)])
    counts = run_on([0, 2, 3, 4.0], cl.OCBA(0, budget_per_item=100)).posterior.counts
    np.testing.assert_allclose(counts, 400 * shares / shares.sum(), atol=1)


def test_ocba_allocates_by_the_sample_means_whatever_the_prior():
    def counts(prior):
        algorithm = cl.OCBA(0, budget_per_item=10)
        return cl.select(
            np.array([0, 2, 3, 4.0]).__getitem__, 4, algorithm, noise_sd=1, prior=prior, rng=0
        ).posterior.counts

    assert counts(cl.Prior(quality_mean=1, quality_sd=0.3)).tolist() == counts(cl.Prior()).tolist()


def test_a_fixed_schedule_narrows_geometrically():
    # 2 scores for all 10, then 24 for the best 8, 24 for the best 4, and 24 for the best 2.
    run = run_on(np.arange(10.0), cl.FixedSchedule(budget_per_item=9.2, rounds=4, first=2, shortlist=8))
    assert run.posterior.counts.tolist() == [2, 2, 5, 5, 5, 5, 11, 11, 23, 23]


def russos_chances(mean):
    best = (
        np.bincount(np.random.default_rng(0).normal(mean, 1, (400_000, len(mean))).argmax(axis=1)) / 400_000
    )
    return best / 2 * (1 + (best / (1 - best)).sum() - best / (1 - best))


def test_a_batch_of_top_two_thompson_has_russos_proportions():
    qualities = np.array([0, 1, 2.5])
    run = run_on(qualities / 10, cl.TopTwoThompson(0, rounds=2, budget_per_item=200))
    np.testing.assert_allclose(np.bincount(run.trace[1].item), 300 * russos_chances(qualities), atol=1.5)


@pytest.mark.slow
def test_top_two_thompson_picks_with_russos_probabilities():
    qualities, algorithm = [0, 1, 2.5], cl.TopTwoThompson(0, max_rounds=2)
    picks = np.bincount([run_on(qualities, algorithm, seed).trace[1].item[0] for seed in range(300)])
    assert stats.chisquare(picks, 300 * russos_chances(qualities)).pvalue > 0.001


@pytest.mark.slow
def test_the_compiled_thompson_picks_with_the_same_probabilities():
    plan = Plan.of(cl.Scenario(cl.GivenQualities([0, 0.5, 1, 3])), cl.TopTwoThompson(0, max_rounds=2))
    observed, expected = np.zeros(4), np.zeros(4)
    for seed in range(3000):
        log = plan.run(1, np.random.SeedSequence(seed), log_size=5).log
        order = np.argsort(log["score"][:4])
        # Each item's density, times the chance that the others lie below, summed over a grid.
        z = np.linspace(-12, 16, 281)[:, None] - log["score"][order]
        best = 0.1 * (np.exp(-(z**2) / 2) / ndtr(z) * ndtr(z).prod(axis=1, keepdims=True)).sum(axis=0)
        best /= np.sqrt(2 * np.pi)
        odds = best / np.array([np.delete(best, i).sum() for i in range(4)])
        expected += best / 2 * (1 + np.array([np.delete(odds, i).sum() for i in range(4)]))
        observed += order == log["item"][4]
    assert stats.chisquare(observed, expected * 3000 / expected.sum()).pvalue > 0.001


def test_a_rival_with_estimated_bias_runs_in_the_readable_loop():
    scenario = cl.Scenario(cl.GivenQualities([0, 1, 30]), cl.Crowd(bias_sd=5))
    assert cl.simulate(scenario, cl.KnowledgeGradient(), trials=10).errors == 0


@pytest.mark.parametrize("kind", [cl.KnowledgeGradient, cl.TopTwoThompson, cl.OCBA])
def test_a_duel_stops_once_the_expected_opportunity_cost_is_below_the_threshold(kind):
    def opportunity_cost(posterior):
        excess = stats.norm(-0.5, np.hypot(*posterior.sd))
        return excess.expect(lambda amount: amount, lb=0)

    *_, before, last = run_on([0, 0.5], kind(0.01, stop="opportunity cost")).trace
    assert opportunity_cost(last.posterior) < 0.01 <= opportunity_cost(before.posterior)


def test_a_way_to_stop_that_a_rule_lacks_is_refused():
    with pytest.raises(ValueError, match="stop must be"):
        cl.OCBA(stop="soon")
    with pytest.raises(ValueError, match="by fitness only"):
        cl.TopTwoThompson(rounds=2, budget_per_item=2, stop="opportunity cost")
