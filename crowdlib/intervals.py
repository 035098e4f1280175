"""The true likelihood of a quantized answer: the unquantized one lies somewhere in its cell."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from ._support.arrays import Floats, Indices
from ._support.checks import finite_vector, index_vector
from ._support.docstrings import inherits_args
from .model import Prior, Quantizer
from .posterior import Posterior, infer

LEAST_SHRINKAGE = 1e-10  # a cell that holds nearly the whole prediction says nearly nothing


def log_cell_probability(low: Floats, high: Floats) -> Floats:
    """log(Φ(high) − Φ(low)), also far out in either tail."""
    near, far = np.minimum(high, -low), np.minimum(low, -high)
    return log_ndtr(near) + np.log(-np.expm1(np.minimum(log_ndtr(far) - log_ndtr(near), -1e-300)))


def equivalent_score(
    low: ArrayLike, high: ArrayLike, mean: ArrayLike, variance: ArrayLike
) -> tuple[Floats, Floats]:
    """Moment matching, in units of the noise: the exact score, and its weight, that acts like a cell.

    Quality plus bias is believed to have this `mean` and `variance`. The score returned gives it the
    same new mean and variance as does the news that an answer fell between `low` and `high`.
    """
    mean, variance = np.asarray(mean, float), np.asarray(variance, float)
    sd = np.sqrt(variance + 1)
    a, b = (np.clip((edge - mean) / sd, -1e6, 1e6) for edge in (np.asarray(low), np.asarray(high)))
    log_mass = log_cell_probability(a, b) + math.log(2 * math.pi) / 2
    at_a, at_b = np.exp(-(a**2) / 2 - log_mass), np.exp(-(b**2) / 2 - log_mass)
    shift = at_a - at_b
    shrinkage = np.clip(shift**2 - a * at_a + b * at_b, LEAST_SHRINKAGE, 1)  # the share of the variance lost
    return mean + sd * shift / shrinkage, 1 / (sd**2 / shrinkage - variance)


def match_batch(
    posterior: Posterior, prior: Prior, batch: Indices, score: Floats, scale: Quantizer
) -> tuple[Floats, Floats]:
    """Equivalent scores and weights for one new worker's answers, taken in one after another.

    Under a flat prior an open-ended cell has no mean, so an item's first answer counts as its level.
    """
    if prior.bias_sd == math.inf:
        raise ValueError("the interval likelihood needs a finite bias_sd")
    unit = posterior.noise_sd
    known = np.isfinite(posterior.sd[batch])
    edges = np.array([-np.inf, *scale.boundaries, np.inf]) / unit
    cell = np.searchsorted(scale.boundaries, score)
    # The belief about quality plus bias. A first score under a flat prior tells nothing about the others.
    if posterior.independent:
        covariance = np.diag(posterior.sd[batch] ** 2)
    else:
        covariance = posterior.covariance[np.ix_(batch, batch)]
    covariance = np.where(np.outer(known, known), covariance + prior.bias_sd**2, 0) / unit**2
    mean = (posterior.mean[batch] + prior.bias_mean) / unit
    equivalent = score / unit
    weight = np.ones(len(batch))
    for k in np.flatnonzero(known):
        low = edges[cell[k]]
        high = edges[cell[k] + 1]
        equivalent[k], weight[k] = equivalent_score(low, high, mean[k], covariance[k, k])
        if prior.bias_sd > 0:
            gain = covariance[k] / (covariance[k, k] + 1 / weight[k])
            mean = mean + gain * (equivalent[k] - mean[k])
            covariance = covariance - np.outer(gain, covariance[k])
    return unit * equivalent, weight


@inherits_args(infer)
def infer_from_intervals(
    item: ArrayLike,
    worker: ArrayLike,
    score: ArrayLike,
    *,
    quantizer: Quantizer,
    noise_sd: float,
    prior: Prior,
    items: int | None = None,
) -> Posterior:
    """Like `infer`, but a score says only that the answer lay in its cell of the scale.

    This is our addition; the paper takes a quantized answer for an exact score. The posterior is kept
    Gaussian by moment matching after each score, worker by worker (assumed density filtering).

    Args:
        quantizer: The `Quantizer` on which the workers answered. Each may score an item only once.
        prior: A `Prior` whose `bias_sd` is finite.

    Returns:
        A Gaussian approximation of the `Posterior`.
    """
    items = len(infer(item, worker, score, noise_sd=noise_sd, prior=prior, items=items).mean)
    item = index_vector("item", item)
    worker = index_vector("worker", worker)
    score = finite_vector("score", score).copy()
    if len(set(zip(item, worker, strict=True))) < len(item):
        raise ValueError("the interval likelihood takes one score from each worker for each item")
    weight = np.zeros(len(score))

    def so_far() -> Posterior:
        return infer(item, worker, score, noise_sd=noise_sd, prior=prior, items=items, weight=weight)

    for number in np.unique(worker):
        own = worker == number
        score[own], weight[own] = match_batch(so_far(), prior, item[own], score[own], quantizer)
    return so_far()
