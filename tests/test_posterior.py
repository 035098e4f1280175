import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crowdlib as cl
from tests.paper_formulation import joint_posterior

sds = st.floats(0.1, 10)


def random_design(seed, items):
    """Every item and worker has a score; workers return, and repeat items."""
    rng = np.random.default_rng(seed)
    size = items + rng.integers(0, 20)
    item = np.concatenate([np.arange(items), rng.integers(0, items, size - items)])
    worker = np.unique(rng.integers(0, rng.integers(1, 8), size), return_inverse=True)[1]
    return item, worker, rng.normal(2, 3, size)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.integers(0, 10**6), st.integers(1, 9), sds, sds, sds, st.sampled_from(["quality_sd", "bias_sd", None])
)
def test_equals_the_brute_force_joint_gaussian(seed, items, noise_sd, quality_sd, bias_sd, flat):
    widths = {"quality_sd": quality_sd, "bias_sd": bias_sd} | ({flat: math.inf} if flat else {})
    prior = cl.Prior(quality_mean=1.5, bias_mean=-0.5, **widths)
    design = random_design(seed, items)
    mean, covariance = joint_posterior(*design, items, noise_sd, prior)

    posterior = cl.infer(*design, noise_sd=noise_sd, prior=prior)

    np.testing.assert_allclose(np.concatenate([posterior.mean, posterior.bias_mean]), mean, atol=1e-7)
    np.testing.assert_allclose(posterior.joint_covariance, covariance, atol=1e-7)
    np.testing.assert_allclose(posterior.sd**2, covariance.diagonal()[:items], atol=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_ignoring_bias_is_the_limit_of_a_narrow_prior_on_it(seed):
    design = random_design(seed, 6)
    mean, covariance = joint_posterior(*design, 6, 2, cl.Prior(quality_sd=3, bias_mean=1, bias_sd=1e-6))
    posterior = cl.infer(*design, noise_sd=2, prior=cl.Prior(quality_sd=3, bias_mean=1))
    assert posterior.independent
    np.testing.assert_allclose(posterior.mean, mean[:6], atol=1e-8)
    np.testing.assert_allclose(posterior.covariance, covariance[:6, :6], atol=1e-8)


@pytest.mark.parametrize("seed", range(20))
def test_two_flat_priors_are_the_limit_of_a_wide_prior_on_bias(seed):
    design = random_design(seed, 7)
    mean, covariance = joint_posterior(*design, 7, 1, cl.Prior(bias_sd=1e3))
    variance = covariance.diagonal()[:7, None] + covariance.diagonal()[:7] - 2 * covariance[:7, :7]

    posterior = cl.infer(*design, noise_sd=1, prior=cl.Prior(bias_sd=math.inf))

    np.testing.assert_allclose(np.concatenate([posterior.mean, posterior.bias_mean]), mean, atol=1e-3)
    expected = np.where(variance > 1e4, np.inf, variance)
    np.testing.assert_allclose(posterior.difference_sd(*np.ogrid[:7, :7]) ** 2, expected, atol=1e-3)
    assert np.isinf(posterior.sd).all()
    with pytest.raises(ValueError, match="only differences"):
        _ = posterior.joint_covariance


@pytest.mark.parametrize("bias_sd", [0, 1, math.inf])
def test_an_item_without_scores_keeps_its_prior(bias_sd):
    flat = cl.infer([0], [0], [4], noise_sd=1, prior=cl.Prior(bias_sd=bias_sd), items=2)
    assert (flat.mean[1], flat.sd[1], flat.difference_sd(0, 1)) == (0, math.inf, math.inf)
    prior = cl.Prior(quality_mean=2, quality_sd=3, bias_sd=bias_sd)
    gaussian = cl.infer([0], [0], [4], noise_sd=1, prior=prior, items=2)
    assert (gaussian.mean[1], gaussian.sd[1]) == pytest.approx((2, 3))


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (([0, 1], [0], [1, 2]), "differ in length"),
        (([0], [0], [math.nan]), "score must be finite"),
        (([-1], [0], [1]), "item must be whole"),
        (([0], [0.5], [1]), "worker must be whole"),
        (([0], [0], ["four"]), "list of numbers"),
    ],
)
def test_bad_scores_are_refused(design, message):
    with pytest.raises(ValueError, match=message):
        cl.infer(*design, noise_sd=1)


@pytest.mark.parametrize("bias_sd", [0, 1])
def test_an_item_does_not_differ_from_itself_under_either_of_its_numbers(bias_sd):
    posterior = cl.infer([0, 1], [0, 0], [1, 2], noise_sd=1, prior=cl.Prior(bias_sd=bias_sd))
    assert posterior.difference_sd([-1, -2, -1], [1, 0, 0]) == pytest.approx([0, 0, math.sqrt(2)])


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(0, 10**6), st.integers(1, 7), sds, sds | st.just(math.inf), sds)
def test_a_contests_updates_equal_the_brute_force_joint_gaussian(
    seed, max_per_worker, noise_sd, quality_sd, bias_sd
):
    class AtRandom(cl.Algorithm):
        def run(self, contest):
            contest.ask(contest.items)
            while contest.may_continue():
                contest.ask(contest.rng.integers(7, size=contest.rng.integers(1, 9)))
            return 0

    rng = np.random.default_rng(seed)
    prior = cl.Prior(quality_mean=1.5, quality_sd=quality_sd, bias_mean=-0.5, bias_sd=bias_sd)
    options = {
        "noise_sd": noise_sd,
        "prior": prior,
        "max_per_worker": max_per_worker,
        "trace": True,
        "rng": rng,
    }
    run = cl.select(lambda batch: rng.normal(2, 3, len(batch)), 7, AtRandom(max_rounds=6), **options)

    for rounds in (3, 6):  # a later round must leave an earlier posterior as it was
        design = np.hstack([(each.item, each.worker, each.score) for each in run.trace[:rounds]])
        mean, covariance = joint_posterior(*design[:2].astype(int), design[2], 7, noise_sd, prior)
        posterior = run.trace[rounds - 1].posterior
        np.testing.assert_allclose(np.concatenate([posterior.mean, posterior.bias_mean]), mean, atol=1e-7)
        np.testing.assert_allclose(posterior.joint_covariance, covariance, atol=1e-7)


def test_each_item_may_have_a_prior_mean_of_its_own():
    prior = cl.Prior(quality_mean=np.array([0, 4, 7]), quality_sd=1)
    assert cl.infer([0, 1], [0, 0], [2, 2], noise_sd=1, prior=prior).mean.tolist() == [1, 3, 7]


@pytest.mark.parametrize("algorithm", [cl.GKA(0.01), cl.Staged(rounds=3), cl.OCBA(0.01, budget_per_item=9)])
def test_a_contest_keeps_those_means_through_its_updates(algorithm):
    means, rng, given = np.linspace(-1, 1, 6), np.random.default_rng(0), []

    def source(batch):
        given.append((batch, np.full(len(batch), len(given)), rng.normal(size=len(batch))))
        return given[-1][2]

    prior = partial(cl.Prior, quality_sd=1, bias_sd=0.5)
    run = cl.select(source, 6, algorithm, noise_sd=1, prior=prior(quality_mean=means), rng=0)
    item, worker, score = map(np.concatenate, zip(*given, strict=True))
    centred = cl.infer(item, worker, score - means[item], noise_sd=1, prior=prior())
    assert run.posterior.mean == pytest.approx(means + centred.mean)


def test_prior_means_that_cannot_be_used_are_refused():
    prior = cl.Prior(quality_mean=[0, 1], quality_sd=1)
    with pytest.raises(ValueError, match="flat prior would ignore"):
        cl.Prior(quality_mean=[0, 1])
    with pytest.raises(ValueError, match="2 values for 3 items"):
        cl.select(lambda batch: batch, 3, cl.GKA(0.01), noise_sd=1, prior=prior)
    with pytest.raises(ValueError, match="expected_careless needs one quality_mean"):
        cl.select(lambda batch: batch, 2, cl.GKA(0.01, expected_careless=0.1), noise_sd=1, prior=prior)
