"""Gaussian qualities: the probability, given the scores, that the winner is not the best item.

It is the sum, over the rivals, of P(the rival beats the winner) · P(it beats the others too | that).
The first factor has a closed form. The second is near 1, so a few draws estimate it well.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from ..._support.arrays import Floats, Indices
from .ledger import Ledger, Terms

_NEAR = 3.7  # A rival more sds than this behind the winner wins so seldom that we just count when it does.
_DRAWS = 2
_CELLS_IN_A_BLOCK = 2**15  # small enough to stay in the cache


def posterior_terms(ledger: Ledger, quality_sd: float, order: float, rng: np.random.Generator) -> Terms:
    contests, items = ledger.quality.shape
    rows = max(_CELLS_IN_A_BLOCK // items, 1)
    blocks = (ledger.rows(slice(start, start + rows)) for start in range(0, contests, rows))
    return Terms(*np.hstack([_terms(block, quality_sd, order, rng) for block in blocks]))


def closeness_control(quality: Floats, quality_sd: float) -> Floats:
    """A control variate: how close each contest's best two qualities are, with a mean of exactly 0.

    Of the Gaussian's tail above the second, the share that lies below the first is uniform on (0, 1).
    Minus its logarithm therefore has the mean 1.
    """
    second, first = np.partition(quality, -2, axis=1)[:, -2:].T / quality_sd
    share = -np.expm1(log_ndtr(-first) - log_ndtr(-second))
    return -np.log(np.maximum(share, 1e-300)) - 1


class _Rivals(NamedTuple):
    """An entry for each item that is near its contest's winner, contest by contest."""

    contest: Indices
    mean: Floats
    variance: Floats
    behind: Floats
    """How far its mean is below the winner's."""
    spread: Floats
    """The sd of that gap."""


def _terms(ledger: Ledger, quality_sd: float, order: float, rng: np.random.Generator) -> Terms:
    """A win by a far item is counted. Wins by the near ones are added as probabilities."""
    winner = (np.arange(len(ledger.winner)), ledger.winner)
    places, rivals = _near_rivals(ledger, winner, quality_sd)
    far_quality = ledger.quality.copy()
    far_quality.ravel()[places] = -np.inf
    far_quality[winner] = -np.inf
    best_far_quality = far_quality.max(axis=1)
    best_quality = ledger.quality.max(axis=1)
    error = np.where(best_far_quality == best_quality, 1.0, 0.0)
    distortion = error * (best_quality - ledger.quality[winner]) ** order
    if len(places):
        contested, near = _near_terms(rivals, best_far_quality, order, rng)
        error[contested] += near.error
        distortion[contested] += near.distortion
    return Terms(error, distortion)


def _near_rivals(
    ledger: Ledger, winner: tuple[Indices, Indices], quality_sd: float
) -> tuple[Indices, _Rivals]:
    """Also gives their places in the flattened ledger."""
    precision = ledger.precision[..., 0] + quality_sd**-2  # this ledger has one part
    mean = (ledger.quality * ledger.precision[..., 0] + ledger.residual[..., 0]) / precision
    winner_mean = mean[winner]
    winner_variance = 1 / precision[winner]

    after_one_score = 1 / (1 + quality_sd**-2)
    near = mean > (winner_mean - _NEAR * np.sqrt(winner_variance + after_one_score))[:, None]
    unseen = ledger.precision[..., 0] == 0  # never scored, or only by careless workers
    if unseen.any():
        near |= unseen & (winner_mean < _NEAR * np.sqrt(winner_variance + quality_sd**2))[:, None]
    near[winner] = False
    places = np.flatnonzero(near)
    contest = places // near.shape[1]
    rival_mean = mean.ravel()[places]
    rival_variance = 1 / precision.ravel()[places]
    behind = winner_mean[contest] - rival_mean
    spread = np.sqrt(winner_variance[contest] + rival_variance)
    return places, _Rivals(contest, rival_mean, rival_variance, behind, spread)


def _near_terms(
    rivals: _Rivals, best_far_quality: Floats, order: float, rng: np.random.Generator
) -> tuple[Indices, Terms]:
    """The contests that have near rivals, and what those add to their terms."""
    contest, mean, variance, behind, spread = rivals
    contested, first, group = _groups(contest)
    beats_winner = np.maximum(ndtr(-behind / spread), 1e-200)
    total = np.add.reduceat(beats_winner, first)

    # Pick a rival by its chance of beating the winner, and draw its quality given that it does.
    rival = _pick(beats_winner / total[group], first, rng)
    z = -ndtri(beats_winner[rival] * (1 - rng.random(rival.shape)))
    margin = np.maximum(z * spread[rival] - behind[rival], 0)
    own_share = variance[rival] / spread[rival] ** 2
    quality = mean[rival] + own_share * spread[rival] * z
    quality += np.sqrt(variance[rival] * (1 - own_share)) * rng.standard_normal(rival.shape)

    is_below = ndtr((quality.take(group, axis=1) - mean) / np.sqrt(variance))
    np.put_along_axis(is_below, rival, 1, axis=1)
    beats_near = np.multiply.reduceat(is_below, first, axis=1)
    beats_all = np.where(quality > best_far_quality[contested], beats_near, 0.0)
    error = total * beats_all.mean(axis=0)
    distortion = total * (beats_all * margin**order).mean(axis=0)
    return contested, Terms(error, distortion)


def _groups(labels: Indices) -> tuple[Indices, Indices, Indices]:
    """For sorted labels: the distinct ones, where each starts, and each entry's place among them."""
    starts = np.diff(labels, prepend=-1) > 0
    return labels[starts], np.flatnonzero(starts), np.cumsum(starts) - 1


def _pick(chance: Floats, first: Indices, rng: np.random.Generator) -> Indices:
    """Evenly spread draws, a row each, from groups whose chances add up to 1 and which start at `first`."""
    position = (np.arange(_DRAWS)[:, None] + rng.random(len(first))) / _DRAWS
    picked = np.searchsorted(np.cumsum(chance), np.arange(len(first)) + position)
    last = np.append(first[1:], len(chance)) - 1
    return picked.clip(first, last)
