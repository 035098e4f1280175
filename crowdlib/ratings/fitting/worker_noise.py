"""Each worker's own noise.

A worker is either *attentive*, with a noise variance of their own, or gives scores *unrelated* to the
items. Log variances share a Gaussian prior that is learnt from all workers: where they are alike it is
narrow, and so are the differences in weight. A worker is judged against the estimates that the other
workers alone give, so nobody gains weight by agreeing with themselves.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.special import softmax

from ..._support.arrays import Floats, Mask
from .backfitting import Backfit
from .design import Design
from .stretch import stretches, unstretched

# Variances that a worker may have: if attentive, over the typical one; if not, over that of all scores.
_LOG_VARIANCES = np.linspace(-3.2, 4.0, 19)
_UNRELATED_VARIANCES = np.geomspace(0.003, 10, 12)
_LEAST_WEIGHT = 1e-4
_MOST_ROUNDS = 60


@dataclass(frozen=True, eq=False)
class WorkerNoise:
    """For each worker: the sd of their scores around the truth, their weight (1 is typical), and so on."""

    noise_sd: Floats
    weight: Floats
    p_unrelated: Floats
    unreliable: Mask
    stretch: Floats


def weigh_workers(design: Design) -> tuple[Design, WorkerNoise]:
    """Also gives the design with all scores on one scale, and weighted."""
    stretch = stretches(design)
    design = replace(design, score=unstretched(design, stretch))
    noise = _own_noise(design, stretch)
    ignored = float(noise.p_unrelated[design.worker].sum())
    return replace(design, weight=noise.weight[design.worker], ignored=ignored), noise


def _own_noise(design: Design, stretch: Floats) -> WorkerNoise:
    size, fit = len(design.score), Backfit(design)
    by_worker = sparse.csr_array((np.ones(size), (design.worker, np.arange(size))), (design.workers, size))
    centred = (design.score - design.score.mean())[:, None]
    constant = design.constant_workers()
    unrelated = _log_likelihood(by_worker, centred, np.tile(_UNRELATED_VARIANCES, (size, 1)), 1)
    unrelated = np.logaddexp.reduce(unrelated, axis=1) - np.log(len(_UNRELATED_VARIANCES))

    typical = 0.5
    spread = 0.7
    share = 0.1
    weight = np.ones(design.workers)
    for _ in range(_MOST_ROUNDS):
        precision = weight[design.worker] / typical
        fit.sweep(design.score, precision)
        item_precision = fit.item_precision[design.item]
        without_own = (design.score - fit.fitted) * item_precision / (item_precision - precision)
        residual = without_own + fit.bias[design.worker]
        variances = typical * np.exp(_LOG_VARIANCES)
        noise = variances + 1 / (item_precision - precision)[:, None]
        attentive = _log_likelihood(by_worker, residual[:, None], noise, fit.bias_variance)
        likelihood = np.column_stack([attentive, unrelated])

        posterior, centre, spread, share = _learn_prior(likelihood, spread, share)
        typical = max(typical * np.exp(centre), 1e-6)
        before = weight
        weight = np.maximum(posterior[:, :-1] @ np.exp(centre - _LOG_VARIANCES), _LEAST_WEIGHT)
        weight = np.sqrt(before * np.where(constant, np.minimum(weight, 1), weight))  # damped, for stability
        if np.abs(np.log(weight / before)).max() < 0.01 and abs(centre) < 0.01:
            break

    # The last column of `posterior` is for unrelated workers. Their noise is what it would be were they not.
    p_unrelated = posterior[:, -1]
    log_prior = -((_LOG_VARIANCES / max(spread, 1)) ** 2) / 2
    if_attentive = softmax(attentive + log_prior * p_unrelated[:, None], axis=1)
    own_variance = posterior[:, :-1] @ variances + p_unrelated * (if_attentive @ variances)
    unreliable = (p_unrelated > 0.5) | (weight < 0.25)
    return WorkerNoise(np.sqrt(own_variance), weight, p_unrelated, unreliable, stretch)


def _log_likelihood(
    by_worker: sparse.csr_array, residual: Floats, noise: Floats, shift_variance: float
) -> Floats:
    """Of each worker's residuals, for each column of variances, with their common shift integrated out."""
    inverse = 1 / noise
    weighed = residual * inverse
    precision, weighed_sum = by_worker @ inverse, by_worker @ weighed
    alone = by_worker @ (np.log(noise) + residual * weighed)
    explained = weighed_sum**2 / (precision + 1 / shift_variance)
    return -(alone - explained + np.log1p(precision * shift_variance)) / 2


def _learn_prior(likelihood: Floats, spread: float, share: float) -> tuple[Floats, float, float, float]:
    """EM steps for the prior's centre and spread, and the share of unrelated workers."""
    likelihood = softmax(likelihood, axis=1) + 1e-300
    centre = 0.0
    prior = np.empty(likelihood.shape[1])
    squares = _LOG_VARIANCES**2
    for _ in range(25):
        gaussian = np.exp(-0.5 / spread**2 * squares)
        prior[:-1] = (1 - share) / gaussian.sum() * gaussian
        prior[-1] = share
        evidence = likelihood @ prior
        workers = prior * (1 / evidence @ likelihood)  # how many are expected to be of each kind
        attentive = workers[:-1] + 1e-12
        count = float(attentive.sum())
        centre = float(attentive @ _LOG_VARIANCES) / count
        squares = (_LOG_VARIANCES - centre) ** 2
        # Pseudo-observations, of a few workers who are attentive and alike, steady these in a small crowd.
        spread = max(math.sqrt(attentive @ squares / (count + 1)), 0.12)
        share = (float(workers[-1]) + 0.1) / (len(likelihood) + 5)
    return likelihood * prior / evidence[:, None], centre, spread, share
