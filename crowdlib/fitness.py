"""Fitness indices: each item's probability of being the best, exactly and approximately."""

from __future__ import annotations

import bisect

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri

from ._support.arrays import Floats, Indices, Mask
from ._support.checks import check_whole, index_vector
from ._support.docstrings import inherits_args
from ._support.ties import best_first, first_best
from .posterior import SMALLEST_PROBABILITY, Posterior
from .wary import Mixtures, WaryPosterior

GAUSS_NODES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(10)
PANEL_SDS = 4.0  # ten nodes integrate this much of a bell curve to about 1e-9
SAMPLES = 1024
_MIXTURE_PRECISION = 1e-15


def approximate_max_probability(posterior: Posterior, contestants: ArrayLike | None = None) -> Floats:
    """Each contestant's probability of beating its strongest rival (π̃; the paper's §5.2, equation 7).

    The strongest rival is the other contestant with the highest posterior mean. This is a quick upper bound
    on `exact_max_probability`.

    Args:
        posterior: A `Posterior`, such as `infer` gives.
        contestants: The numbers of the items that compete. None is all items.

    Returns:
        An array with each contestant's probability, in their order. The sum may be above 1.

    >>> from crowdlib import infer
    >>> three_alike = infer([0, 1, 2], [0, 0, 0], [4.0, 4.0, 4.0], noise_sd=1)
    >>> approximate_max_probability(three_alike).tolist()
    [0.5, 0.5, 0.5]
    """
    return ndtr(approximate_z(posterior, _contestants(posterior, contestants)))


@inherits_args(approximate_max_probability)
def exact_max_probability(posterior: Posterior, contestants: ArrayLike | None = None) -> Floats:
    """Each contestant's probability of being the best of them (π; the paper's §5.2, equation 5).

    For independent qualities this is an integral, good to about eight digits down to 1e-300. For correlated
    ones it is estimated from a fixed sample, with a standard error of at most π̃/64. Where careless scores
    are expected, it is good to about 1e-8.

    Returns:
        An array with each contestant's probability, in their order.

    >>> from crowdlib import infer
    >>> three_alike = infer([0, 1, 2], [0, 0, 0], [4.0, 4.0, 4.0], noise_sd=1)
    >>> exact_max_probability(three_alike).round(3).tolist()
    [0.333, 0.333, 0.333]
    """
    contestants = _contestants(posterior, contestants)
    if len(contestants) == 1:
        return np.ones(1)
    if np.isinf(posterior.difference_sd(contestants, contestants[0])).any():
        raise ValueError("under a flat prior, every contestant needs scores that link it to the others")
    if isinstance(posterior, WaryPosterior):
        return _integrate_mixtures(posterior._mixtures.rows(contestants))
    if posterior.independent:
        return _integrate(posterior.mean[contestants], posterior.sd[contestants])
    order = best_first(approximate_z(posterior, contestants))
    return _sample(posterior, contestants[order])[np.argsort(order)]


def approximate_top_probability(posterior: Posterior, top: int) -> Floats:
    """Each item's approximate probability of being among the k best.

    For the k items with the highest means it is the least chance of beating one of the others. For each of
    the others it is the largest chance of beating one of those k. The paper's §10 proposes the probability;
    this approximation is ours.

    Args:
        posterior: A `Posterior`, such as `infer` gives.
        top: How many of the best are sought (k), fewer than there are items.

    Returns:
        An array with each item's probability.
    """
    items = np.arange(len(posterior.mean))
    check_whole("top", top, 1, len(items) - 1)
    inside = np.isin(items, rank_by_mean(posterior, items)[:top])
    return ndtr(approximate_top_z(posterior, items, inside))


def approximate_top_z(posterior: Posterior, items: Indices, inside: Mask) -> Floats:
    insiders, outsiders = items[inside, None], items[~inside]
    margin = posterior._z(insiders, outsiders)
    z = np.empty(len(items))
    z[inside], z[~inside] = margin.min(axis=1), -margin.min(axis=0)
    return z


def approximate_z(posterior: Posterior, contestants: Indices) -> Floats:
    """Φ⁻¹(π̃). Algorithms compare fitness on this scale, on which nothing underflows."""
    if len(contestants) == 1:
        return np.array([np.inf])
    leader = leader_position(posterior, contestants)
    of_the_others = posterior.mean[contestants]
    of_the_others[leader] = -np.inf
    rival = np.full(len(contestants), contestants[leader])
    rival[leader] = contestants[of_the_others.argmax()]
    return posterior._z(contestants, rival)


def exact_z(posterior: Posterior, contestants: Indices) -> Floats:
    """Φ⁻¹(π). Items whose π underflows come below every positive threshold, in the order of their π̃."""
    probability = exact_max_probability(posterior, contestants)
    underflows = probability < SMALLEST_PROBABILITY
    return np.where(underflows, approximate_z(posterior, contestants) - 40, ndtri(probability))


def leader_position(posterior: Posterior, contestants: Indices) -> int:
    """Where in `contestants` the highest posterior mean is."""
    return first_best(posterior.mean[contestants], scale=posterior.noise_sd)


def rank_by_mean(posterior: Posterior, contestants: Indices) -> Indices:
    """The contestants, from the highest posterior mean down."""
    return contestants[best_first(posterior.mean[contestants] / posterior.noise_sd)]


def standard_draws(items: int) -> Floats:
    """The fixed sample behind correlated probabilities. Row k is the same for any number of items."""
    return np.random.default_rng(0).standard_normal((items, SAMPLES))


def _contestants(posterior: Posterior, contestants: ArrayLike | None) -> Indices:
    items = len(posterior.mean)
    chosen = np.arange(items) if contestants is None else index_vector("contestants", contestants, items)
    if len(chosen) == 0 or len(np.unique(chosen)) < len(chosen):
        raise ValueError("contestants must name at least one item, and none twice")
    return chosen


def _integrate(mean: Floats, sd: Floats) -> Floats:
    """π_i = ∫ f_i(x) ∏_{j≠i} F_j(x) dx, on panels as narrow as the curves that still vary there."""
    reach = -ndtri(SMALLEST_PROBABILITY)
    left, end = (mean - reach * sd).max(), (mean + reach * sd).max()
    probability = np.zeros(len(mean))
    while left < end:
        curvature = (sd[left < mean + 6 * sd] ** -2).sum() + (sd[left < mean + reach * sd] ** -2).max()
        half_width = PANEL_SDS / 2 / np.sqrt(curvature)
        z = (left + half_width * (1 + GAUSS_NODES[:, None]) - mean) / sd
        log_below = log_ndtr(z)
        log_others_below = log_below.sum(axis=1, keepdims=True) - log_below
        density = np.exp(log_others_below - z**2 / 2) / (sd * np.sqrt(2 * np.pi))
        probability += half_width * GAUSS_WEIGHTS @ density
        left = max(left + 2 * half_width, np.nextafter(left, np.inf))
    return probability.clip(0, 1)


def _integrate_mixtures(mixtures: Mixtures) -> Floats:
    """The same integral, where each f and each F is a weighted sum over an item's components."""
    weight, mean, sd = mixtures.weight, mixtures.mean, np.sqrt(mixtures.variance)
    reach = -ndtri(_MIXTURE_PRECISION)
    matters = weight > _MIXTURE_PRECISION
    upper_end = np.where(matters, mean + reach * sd, -np.inf)

    def below_and_density(x: Floats) -> tuple[Floats, Floats]:
        z = (x[:, None, None] - mean) / sd
        density = (weight * np.exp(-(z**2) / 2) / (sd * np.sqrt(2 * np.pi))).sum(axis=2)
        return (weight * ndtr(z)).sum(axis=2).clip(SMALLEST_PROBABILITY), density

    def all_below(x: float) -> float:
        return float(below_and_density(np.array([x]))[0].prod())

    # Start as high as possible, but where the best quality is all but never lower.
    starts = np.unique((mean - reach * sd)[matters]).tolist()
    left = starts[max(bisect.bisect(starts, _MIXTURE_PRECISION, key=all_below) - 1, 0)]
    probability = np.zeros(len(mean))
    while left < upper_end.max():
        varies = left < upper_end
        half_width = PANEL_SDS / 2 / np.sqrt((weight / sd**2)[varies].sum() + (sd[varies] ** -2).max())
        below, density = below_and_density(left + half_width * (1 + GAUSS_NODES))
        log_others_below = np.log(below).sum(axis=1, keepdims=True) - np.log(below)
        probability += half_width * GAUSS_WEIGHTS @ (density * np.exp(log_others_below))
        left = max(left + 2 * half_width, np.nextafter(left, np.inf))
    return probability.clip(0, 1)


def _sample(posterior: Posterior, ranked: Indices) -> Floats:
    """Sample all but the margin over the strongest rival, and integrate that margin exactly."""
    mean = posterior.mean[ranked]
    sd = posterior.difference_sd(ranked[:, None], ranked)
    # Only differences matter, so measure each quality from the leader's: that also works for flat priors.
    covariance = (sd[0, 1:, None] ** 2 + sd[0, 1:] ** 2 - sd[1:, 1:] ** 2) / 2
    draws = np.repeat(mean[:, None], SAMPLES, axis=1)
    draws[1:] += np.linalg.cholesky(covariance) @ standard_draws(len(ranked) - 1)

    probability = np.empty(len(ranked))
    for i in range(len(ranked)):
        rival = 1 if i == 0 else 0  # the leader, or for the leader the runner-up
        others = np.arange(len(ranked)) != i
        # How much of a change in the margin over the rival carries over to each other margin.
        slope = (sd[i, others] ** 2 + sd[i, rival] ** 2 - sd[rival, others] ** 2) / (2 * sd[i, rival] ** 2)
        shortfall = ((draws[others] - draws[i]) / slope.clip(1e-9)[:, None]).max(axis=0)
        margin_needed = draws[i] - draws[rival] + shortfall
        estimate = ndtr((mean[i] - mean[rival] - margin_needed) / sd[i, rival]).mean()
        # An item's margins are positively correlated, so these bounds hold (the lower is Slepian's).
        beats = ndtr((mean[i] - mean[others]) / sd[i, others])
        probability[i] = np.clip(estimate, beats.prod(), beats.min())
    return probability
