import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import crowdlib as cl

SCALE = cl.Quantizer([-1, 0.5, 1, 4], [0, 0.7, 2])
EDGES = np.array([-np.inf, *SCALE.boundaries, np.inf])


def cell_probability(cell, centre, noise_sd):
    return stats.norm.sf(EDGES[cell], centre, noise_sd) - stats.norm.sf(EDGES[cell + 1], centre, noise_sd)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 3), st.floats(-8, 4), st.floats(0.3, 4), st.floats(0.5, 2), st.sampled_from([0, 1.5]))
def test_one_answer_has_the_moments_of_numerical_integration(cell, mean, quality_sd, noise_sd, bias_sd):
    x = mean + quality_sd * np.linspace(-20, 20, 8001)
    density = stats.norm.pdf(x, mean, quality_sd) * cell_probability(cell, x, np.hypot(noise_sd, bias_sd))
    expected = np.average(x, weights=density)
    prior = cl.Prior(quality_mean=mean, quality_sd=quality_sd, bias_sd=bias_sd)

    posterior = cl.infer_from_intervals(
        [0], [0], [SCALE.levels[cell]], quantizer=SCALE, noise_sd=noise_sd, prior=prior
    )

    assert posterior.mean[0] == pytest.approx(expected, abs=1e-5)
    assert posterior.sd[0] ** 2 == pytest.approx(np.average((x - expected) ** 2, weights=density), rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_several_biased_answers_are_close_to_numerical_integration(seed):
    item, worker, rng = [0, 1, 0, 1, 0, 1], [0, 0, 1, 1, 2, 2], np.random.default_rng(seed)
    score = SCALE(rng.normal(0, 1.5, 2)[item] + rng.normal(0, 1, 3)[worker] + rng.normal(size=6))
    x = np.linspace(-8, 8, 101)
    first, second, bias = np.ix_(x, x, x)
    density = stats.norm.pdf(x, 0, 1.5)[:, None] * stats.norm.pdf(x, 0, 1.5)
    for cells in np.searchsorted(SCALE.boundaries, score).reshape(3, 2):
        both = cell_probability(cells[0], first + bias, 1) * cell_probability(cells[1], second + bias, 1)
        density = density * (both @ stats.norm.pdf(x))
    marginals = np.array([density.sum(axis=1), density.sum(axis=0)]) / density.sum()

    posterior = cl.infer_from_intervals(
        item, worker, score, quantizer=SCALE, noise_sd=1, prior=cl.Prior(quality_sd=1.5, bias_sd=1)
    )

    np.testing.assert_allclose(posterior.mean, marginals @ x, atol=0.05)
    np.testing.assert_allclose(posterior.sd, np.sqrt(marginals @ x**2 - (marginals @ x) ** 2), rtol=0.08)


def test_an_answer_far_out_in_the_tail_stays_finite():
    prior = cl.Prior(quality_mean=-200, quality_sd=1)
    posterior = cl.infer_from_intervals([0], [0], [4], quantizer=SCALE, noise_sd=1, prior=prior)
    assert (posterior.mean[0], posterior.sd[0] ** 2) == pytest.approx(
        (-99, 0.5), abs=0.01
    )  # as if exactly at the edge


@pytest.mark.slow
@pytest.mark.parametrize(("levels", "most"), [(4, 0.10), (8, 0.06)])
def test_it_rescues_coarse_scales(levels, most):
    scenario = cl.Scenario.gaussian(256, 3)
    scenario = scenario.with_crowd(quantizer=cl.lloyd_quantizer(cl.weighted_density(scenario), levels))
    algorithm = cl.GKA(0.01, budget_per_item=3, interval_likelihood=True)
    result = cl.simulate(scenario, algorithm, trials=20_000, estimator="conditional")
    assert result.error_high <= most


def test_it_needs_a_scale():
    with pytest.raises(ValueError, match="no quantizer"):
        cl.simulate(cl.Scenario.gaussian(4, 1), cl.GKA(interval_likelihood=True))
