import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import crowdlib as cl


def independent(mean, counts):
    item = np.repeat(np.arange(len(mean)), counts)
    return cl.infer(item, np.arange(len(item)), np.asarray(mean, float)[item], noise_sd=1)


def correlated(seed):
    rng = np.random.default_rng(seed)
    item = np.concatenate([np.arange(5), rng.integers(0, 5, 8)])
    prior = cl.Prior(quality_sd=2, bias_sd=2)
    return cl.infer(item, rng.integers(0, 5, 13), rng.normal(0, 1.5, 13), noise_sd=1, prior=prior)


@pytest.mark.parametrize("gap", [0, 0.3, 5, 30])
@pytest.mark.parametrize("counts", [(1, 1), (1, 900), (900, 1)])
def test_two_items_follow_the_closed_form_far_into_the_tail(gap, counts):
    posterior = independent([gap, 0], counts)
    z = gap / math.sqrt(1 / counts[0] + 1 / counts[1])
    for rule in (cl.exact_max_probability, cl.approximate_max_probability):
        np.testing.assert_allclose(rule(posterior), stats.norm.cdf([z, -z]), rtol=1e-7)


def test_the_integral_equals_adaptive_quadrature():
    posterior = independent([0, 0.4, 0.5, -2, 0.45], [1, 30, 400, 2, 7])
    quality = stats.norm(posterior.mean, posterior.sd)
    expected, _ = integrate.quad_vec(lambda x: quality.pdf(x) * quality.cdf(x).prod() / quality.cdf(x), 0, 9)
    np.testing.assert_allclose(cl.exact_max_probability(posterior), expected, rtol=1e-7)


def test_equal_items_are_equally_likely():
    np.testing.assert_allclose(cl.exact_max_probability(independent(np.zeros(200), 1)), 1 / 200, rtol=1e-7)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.tuples(st.floats(-4, 4), st.integers(1, 50)), min_size=2, max_size=8))
def test_exact_sums_to_one_and_approximate_bounds_it(items):
    posterior = independent(*zip(*items, strict=True))
    exact = cl.exact_max_probability(posterior)
    assert exact.sum() == pytest.approx(1, abs=1e-7)
    assert (exact <= cl.approximate_max_probability(posterior) * (1 + 1e-7)).all()


@pytest.mark.parametrize("seed", range(5))
def test_correlated_probabilities_are_within_their_stated_error(seed):
    posterior = correlated(seed)
    draws = np.random.default_rng(99).multivariate_normal(posterior.mean, posterior.covariance, 400_000)
    share = np.bincount(draws.argmax(axis=1), minlength=5) / len(draws)
    standard_error = np.hypot(cl.approximate_max_probability(posterior) / 64, np.sqrt(share / len(draws)))
    assert (np.abs(cl.exact_max_probability(posterior) - share) <= 3 * standard_error + 1e-5).all()


def test_the_approximation_allows_for_correlation():
    # One worker scored both, so their bias cancels and the difference has variance 2σ².
    posterior = cl.infer([0, 1], [0, 0], [1, 0], noise_sd=1, prior=cl.Prior(bias_sd=5))
    assert cl.approximate_max_probability(posterior)[0] == pytest.approx(stats.norm.cdf(1 / math.sqrt(2)))


def test_the_strongest_rival_is_a_contestant():
    posterior = independent([9, 1, 0], 2)
    np.testing.assert_allclose(cl.approximate_max_probability(posterior, [2, 1]), stats.norm.cdf([-1, 1]))


def test_an_unknown_difference_is_a_coin_toss_or_an_error():
    posterior = cl.infer([0, 1], [0, 1], [1, 0], noise_sd=1, prior=cl.Prior(bias_sd=math.inf))
    assert cl.approximate_max_probability(posterior).tolist() == [0.5, 0.5]
    with pytest.raises(ValueError, match="flat prior"):
        cl.exact_max_probability(posterior)
