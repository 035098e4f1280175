import numpy as np
import pytest
from scipy import integrate, stats

import crowdlib as cl

GAUSSIAN = cl.Density.from_function(stats.norm.pdf, -8, 8)


@pytest.mark.parametrize("positive", [[0.4528, 1.5104], [0.2451, 0.7560, 1.3439, 2.1519]])
def test_lloyd_max_levels_of_a_unit_gaussian(positive):
    levels = cl.lloyd_quantizer(GAUSSIAN, 2 * len(positive)).levels
    np.testing.assert_allclose(levels, np.concatenate([-np.flip(positive), positive]), atol=6e-5)


@pytest.mark.parametrize(("levels", "error"), [(4, 0.117482), (8, 0.034548), (16, 0.009501), (32, 0.002505)])
def test_lloyd_max_error_of_a_unit_gaussian(levels, error):
    assert cl.mean_square_error(cl.lloyd_quantizer(GAUSSIAN, levels), GAUSSIAN) == pytest.approx(
        error, abs=6e-7
    )


def test_lloyd_on_the_weighted_density_matches_the_reference():
    quantizer = cl.lloyd_quantizer(cl.weighted_density(cl.Scenario.gaussian(256, 3)), 4)
    np.testing.assert_allclose(quantizer.levels, [5.649, 7.237, 8.708, 10.607], atol=1e-3)


def test_lloyd_puts_a_level_on_each_of_some_distant_items():
    scenario = cl.Scenario(cl.GivenQualities([0, 100, 300]))
    np.testing.assert_allclose(
        cl.lloyd_quantizer(cl.any_item_density(scenario), 3).levels, [0, 100, 300], atol=0.01
    )


def test_lloyd_reports_non_convergence():
    with pytest.raises(ValueError, match="did not converge"):
        cl.lloyd_quantizer(GAUSSIAN, 16, max_iterations=3)


def test_uniform_levels_span_the_papers_range():
    quantizer = cl.uniform_quantizer(cl.Scenario.spaced(5, gap_over_noise=2), 4)
    np.testing.assert_allclose(quantizer.levels, [-1.5, -0.5, 0.5, 1.5])
    np.testing.assert_allclose(quantizer.boundaries, [-1, 0, 1], atol=1e-15)


def test_any_item_density_adds_the_three_variances():
    density = cl.any_item_density(cl.Scenario.gaussian(50, 2, noise_sd=1, bias_sd=2))
    np.testing.assert_allclose(density.values, stats.norm.pdf(density.points, scale=3), atol=1e-7)


def test_best_item_density_of_spaced_items_is_centred_on_one():
    density = cl.best_item_density(cl.Scenario.spaced(5, 2))
    np.testing.assert_allclose(density.values, stats.norm.pdf(density.points, 1, 0.25), atol=1e-6)


def test_weighted_density_has_the_moments_of_sorted_samples():
    ranked = -np.sort(np.random.default_rng(0).normal(0, 3, (200_000, 6)))
    weights = 0.5 ** np.arange(6)
    density = cl.weighted_density(cl.Scenario.gaussian(6, 3))
    moments = [integrate.trapezoid(density.points**k * density.values, density.points) for k in (1, 2)]
    expected = [np.average((ranked**k).mean(axis=0), weights=weights) + k - 1 for k in (1, 2)]
    np.testing.assert_allclose(moments, expected, rtol=0.01)


@pytest.mark.parametrize(
    ("points", "values"), [([0, 1], [0, 0]), ([0, 1], [1, -1]), ([1, 0], [1, 1]), ([0], [1])]
)
def test_what_is_no_density_is_refused(points, values):
    with pytest.raises(ValueError, match="density"):
        cl.Density(points, values)


def test_each_half_of_a_split_scale_rounds_its_own_cells_and_all_but_keeps_the_other_answers():
    answers = np.random.default_rng(0).uniform(-8, 10, 1000)
    stars = np.clip(np.round(answers), 1, 5)
    lowest_only, upper_only = cl.split_quantizer(cl.Quantizer([1, 2, 3, 4, 5]), reach=10)
    half_a_step = 10 / 500 / 2
    np.testing.assert_allclose(lowest_only(answers), np.where(stars == 1, 1, answers), atol=half_a_step)
    np.testing.assert_allclose(upper_only(answers), np.where(stars == 1, answers, stars), atol=half_a_step)
