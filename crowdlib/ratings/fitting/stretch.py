"""How much of the scale each worker uses.

A worker's *stretch* is the regression slope of their scores on those of the other workers. Dividing it out
puts all workers on one scale, so that a narrow range in the right order is not mistaken for noise. The log
stretches share a Gaussian prior that is learnt from all workers: where they are alike, all stay near 1.
"""

import numpy as np
from scipy.special import log_softmax, logsumexp, softmax

from ..._support.arrays import Floats, Mask
from .backfitting import Backfit
from .design import Design

_LOG_STRETCHES = np.sinh(np.linspace(-4.2, 4.2, 41)) / 10  # from 1/28 to 28, and finest near 1
_SPREADS = np.array([0.03, 0.06, 0.12, 0.25, 0.5, 1.0, 2.0])  # the prior's possible sds
_CENTRES = np.linspace(-0.6, 0.6, 25)  # and means: careless workers flatten the others' verdict for everyone
# Variances that a worker may have: if attentive, over the typical one times their stretch squared, and if
# unrelated to the items, over that of all scores.
_LOG_NOISES = np.linspace(-4, 4, 17)
_NOISE_SPREAD = 1.3
_UNRELATED_VARIANCES = np.geomspace(0.003, 10, 12)
_UNRELATED_SHARE = 0.1
_FEWEST_SCORES = 3
_ROUNDS = 4


def stretches(design: Design) -> Floats:
    counts = design.by_worker(np.ones(len(design.score)))
    own = _centred(design, design.score)
    squares = design.by_worker(own**2)
    judged = (counts >= _FEWEST_SCORES) & ~design.constant_workers()
    log_stretch = np.zeros(design.workers)
    if judged.sum() < 2:
        return np.exp(log_stretch)
    # Starting from z-scores, the widest range cannot impose its order on the rest.
    log_sd = np.log(squares[judged] / (counts[judged] - 1)) / 2
    log_stretch[judged] = log_sd
    for _ in range(_ROUNDS):
        log_stretch[judged] -= log_stretch[judged].mean()
        others = _leave_one_out(design, unstretched(design, np.exp(log_stretch)))
        log_stretch[judged] = _expected(
            *_log_likelihoods(design, own, others, log_stretch, judged), log_sd - np.median(log_sd)
        )
    log_stretch[judged] -= log_stretch[judged].mean()
    return np.exp(log_stretch)


def unstretched(design: Design, stretch: Floats) -> Floats:
    """The scores, with each worker's drawn towards their own mean or spread out from it."""
    own = _centred(design, design.score)
    return design.score - own + own / stretch[design.worker]


def _centred(design: Design, values: Floats) -> Floats:
    counts = design.by_worker(np.ones(len(values)))
    return values - design.of_worker(design.by_worker(values) / counts)


def _leave_one_out(design: Design, score: Floats) -> Floats:
    """For each score, the estimate of its item's quality without it."""
    fit = Backfit(design)
    noise = float(score.var()) / 2
    for _ in range(4):
        fit.sweep(score, np.full(len(score), 1 / noise))
        precision = fit.item_precision[design.item]
        noise = max(float(np.mean((score - fit.fitted) ** 2 + 1 / precision)), 1e-6)
    fit.sweep(score, np.full(len(score), 1 / noise))
    variance = 1 / (fit.item_precision[design.item] - 1 / noise)
    return fit.quality[design.item] - (score - fit.fitted) * variance / noise


def _log_likelihoods(
    design: Design, own: Floats, others: Floats, log_stretch: Floats, judged: Mask
) -> tuple[Floats, Floats]:
    """For each worker: that of each stretch, and that of scores unrelated to the items."""
    others = _centred(design, others)
    count, own_squares, products, squares = (
        design.by_worker(values)[judged, None, None]
        for values in (np.ones(len(own)), own**2, own * others, others**2)
    )

    def residual(stretch: Floats) -> Floats:
        return own_squares - 2 * stretch * products + stretch**2 * squares

    def gaussian(squares: Floats, variance: Floats, log_prior: Floats) -> Floats:
        return logsumexp(
            log_softmax(log_prior) - ((count - 1) * np.log(variance) + squares / variance) / 2, axis=2
        )

    now = np.exp(log_stretch[judged, None, None])
    possible = np.exp(_LOG_STRETCHES)[:, None]
    typical = max(float(np.median(residual(now) / now**2 / (count - 1))), 1e-6)
    log_prior = -((_LOG_NOISES / _NOISE_SPREAD) ** 2) / 2
    attentive = gaussian(residual(possible), possible**2 * typical * np.exp(_LOG_NOISES), log_prior)
    unrelated = gaussian(own_squares, _UNRELATED_VARIANCES * design.score.var(), 0 * _UNRELATED_VARIANCES)
    return attentive, unrelated[:, 0]


def _expected(attentive: Floats, unrelated: Floats, if_unrelated: Floats) -> Floats:
    """Each worker's mean log stretch, averaged over the priors, the narrow ones most."""
    likelihood = softmax(np.column_stack([attentive, unrelated]), axis=1) + 1e-300
    offsets = np.tile(_LOG_STRETCHES - _CENTRES[:, None], (len(_SPREADS), 1))  # a row for each possible prior
    spreads = np.repeat(_SPREADS, len(_CENTRES))[:, None]
    gaussians = np.exp(-((offsets / spreads) ** 2) / 2) * np.gradient(_LOG_STRETCHES)
    priors = (1 - _UNRELATED_SHARE) * gaussians / gaussians.sum(axis=1, keepdims=True)
    evidence = likelihood[:, :-1] @ priors.T + _UNRELATED_SHARE * likelihood[:, -1:]
    # Unrelated scores have no slope, so only their spread can say how much of the scale they use.
    of_unrelated = _UNRELATED_SHARE * likelihood[:, -1:] * if_unrelated[:, None]
    means = (likelihood[:, :-1] @ (priors * offsets).T + of_unrelated) / evidence
    return means @ softmax(np.log(evidence).sum(axis=0) - np.log(spreads[:, 0]))
