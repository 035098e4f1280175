"""The Kalman update: the posterior after a few more scores, without inverting the items' matrix again."""

import math
from dataclasses import replace

import numpy as np

from .posterior import Posterior, WeighedScores, posterior_of

_WIDEST_BELIEF = 1e3  # in noise sds; a wider one would cancel in the update, and take the digits with it


def updated(posterior: Posterior, scores: WeighedScores) -> Posterior:
    """The posterior of `scores`: those of `posterior`, followed by more from new workers."""
    prior, noise_sd = posterior._prior, posterior.noise_sd
    new = slice(len(posterior._scores.item), None)
    item, worker = scores.item[new], scores.worker[new]
    if not _update_pays(posterior, len(item)) or posterior.sd[item].max() > _WIDEST_BELIEF * noise_sd:
        return posterior_of(scores, prior, noise_sd)

    # A new score is a quality, plus a bias that only its own batch shares, plus noise.
    with_qualities = posterior._covariance[item]
    same_worker = worker[:, None] == worker
    among_scores = (
        with_qualities[:, item] + prior.bias_sd**2 * same_worker + np.diag(1 / scores.precision[new])
    )
    gain = np.linalg.solve(among_scores, with_qualities)
    prior_mean = prior._means(scores.items)
    quality = posterior.mean - prior_mean
    quality += (scores.residual[new] - quality[item]) @ gain
    explained = with_qualities.T @ gain

    unexplained = scores.precision * (scores.residual - quality[scores.item])
    return replace(
        posterior,
        mean=prior_mean + quality,
        counts=np.bincount(scores.item, minlength=scores.items),
        bias_mean=prior.bias_mean + scores.own_bias_variance(prior) * scores.by_worker(unexplained),
        _covariance=np.subtract(posterior._covariance, explained, out=explained),
        _scores=scores,
    )


def _update_pays(posterior: Posterior, new_scores: int) -> bool:
    """It inverts a matrix of the new scores in place of one of the items. Without bias there is neither."""
    return 0 < posterior._prior.bias_sd < math.inf and new_scores < len(posterior.mean)
