"""Error probabilities in closed form, for unbiased workers and unquantized scores."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, stats
from scipy.special import erfc, log_ndtr

from ._support.arrays import Floats
from ._support.checks import check_whole
from ._support.docstrings import inherits_args
from ._support.subclasses import check_no_overrides
from .model import GaussianQualities, RecordedQualities, Scenario, fixed_values


def two_item_score_error(gap_over_noise: ArrayLike, workers: int) -> Floats:
    """The chance of picking the worse of two items by their mean scores (the paper's §6).

    Args:
        gap_over_noise: The difference in quality over the noise's standard deviation (Δ/σ); a number or an
            array.
        workers: The number of workers (W). Each judges both items.

    Returns:
        The error probability for each gap.

    >>> round(float(two_item_score_error(0.1, workers=101)), 6)
    0.238656
    """
    check_whole("workers", workers, 1)
    gap = np.asarray(gap_over_noise, dtype=float)
    if not (gap >= 0).all():
        raise ValueError(f"gap_over_noise must be at least 0, not {gap_over_noise!r}")
    return erfc(math.sqrt(workers) * gap / 2) / 2


@inherits_args(two_item_score_error)
def two_item_comparison_error(gap_over_noise: ArrayLike, workers: int) -> Floats:
    """The chance that a majority of workers prefers the worse of two items (the paper's §6).

    The paper takes an odd number of workers. With an even one, we let a coin settle a draw.

    Returns:
        The error probability for each gap.

    >>> round(float(two_item_comparison_error(0, workers=3)), 6)  # equal items are a toss-up
    0.5
    """
    check_whole("workers", workers, 1)
    wrong_votes = stats.binom(workers, two_item_score_error(gap_over_noise, workers=1))
    return wrong_votes.sf(workers / 2) + wrong_votes.pmf(workers / 2) / 2


@inherits_args(two_item_score_error)
def approximate_two_item_comparison_error(gap_over_noise: ArrayLike, workers: int) -> Floats:
    """`two_item_comparison_error` with a Gaussian for the binomial number of wrong votes (the paper's §6).

    Returns:
        The approximate error probability for each gap.
    """
    check_whole("workers", workers, 1)
    wrong = two_item_score_error(gap_over_noise, workers=1)
    with np.errstate(divide="ignore"):  # where no vote is wrong, erfc(inf) gives the right 0
        return erfc(math.sqrt(workers) * (1 - 2 * wrong) / (2 * np.sqrt(2 * wrong * (1 - wrong)))) / 2


def uniform_error(scenario: Scenario, scores_per_item: int) -> float:
    """The exact error of giving every item the same number of scores and picking the best mean.

    That is the algorithm `Uniform`, of the paper's §8.1. The integrals are ours.

    Args:
        scenario: A `Scenario`, for its items and its crowd.
        scores_per_item: Each item's number of scores, a whole number.

    Returns:
        The probability that the item picked is not the best.

    Raises:
        ValueError: If the crowd has a bias, a variance spread, a quantizer or careless workers, the scores
            are recorded, or the model is your own.

    >>> round(uniform_error(Scenario.spaced(16, gap_over_noise=2), scores_per_item=2), 6)
    0.022764
    """
    check_whole("scores_per_item", scores_per_item, 1)
    crowd, qualities = scenario.crowd, scenario.qualities
    if not crowd._plain or isinstance(qualities, RecordedQualities):
        raise ValueError(
            "the exact error needs Gaussian noise with no bias, variance spread, quantizer "
            "or careless workers"
        )
    check_no_overrides("the exact error", *scenario._true_model)  # no prior changes which mean is the best
    standard_error = crowd.noise_sd / math.sqrt(scores_per_item)
    if isinstance(qualities, GaussianQualities):
        return _gaussian_error(qualities.items, standard_error / qualities.sd)
    values = fixed_values(qualities)
    return _fixed_error((values.max() - values) / standard_error)


def _fixed_error(gaps: Floats) -> float:
    """Average, over the best item's mean score x, the chance that a worse item scores above it."""
    best = (gaps == 0).sum()
    worse = gaps[gaps > 0]
    x = np.arange(-39, 10, 0.02)
    density = best * np.exp((best - 1) * log_ndtr(x)) * stats.norm.pdf(x)
    beaten = [-np.expm1(log_ndtr(point + worse[worse < 80]).sum()) for point in x]
    return float(integrate.trapezoid(density * beaten, x))


def _gaussian_error(items: int, noise: float) -> float:
    """One minus the chance that an item beats all others in both quality q and mean score q + noise·e."""
    step = 0.05
    q, e = np.ogrid[-8:8:step, -8:8:step]
    spread = math.hypot(1, noise)
    score = (q + noise * e) / spread
    density = stats.norm.pdf(q) * stats.norm.pdf(e)
    both_below = stats.norm.cdf(np.minimum(q, score))  # with perfect correlation
    # That is an upper bound, so it tells which cells can add to the sum: with many items, few.
    may_win = density * both_below ** (items - 1) > 1e-18 / items
    q, score, density, both_below = (
        each[may_win] for each in np.broadcast_arrays(q, score, density, both_below)
    )
    # Plackett's identity gives the bivariate normal cdf from that of perfect correlation.
    nodes, weights = np.polynomial.legendre.leggauss(96)
    widest = math.atan(noise)
    half_square, product = (q - score) ** 2 / 2, q * score
    for node, weight in zip((nodes + 1) / 2, weights / 2, strict=True):
        angle = widest * node**2  # nodes gather near 0, where the integrand is steep
        exponent = half_square / math.sin(angle) ** 2 + product / (1 + math.cos(angle))
        exponent = np.minimum(exponent, 600)  # an exponential that underflows is slow
        both_below -= weight * widest * node / math.pi * np.exp(-exponent)
    wins = density * both_below.clip(0) ** (items - 1)
    return float(1 - items * wins.sum() * step**2)
