"""Gaussian qualities: the probability, given the scores, that the winner is not the best item.

It is the sum, over the rivals, of P(the rival beats the winner) · P(it beats the others too | that).
The first factor has a closed form. The second is near 1, so a few draws estimate it well.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from .._arrays import Floats, Indices
from .ledger import Ledger, Terms

_NEAR = 4.0  # A rival more sds than this behind the winner wins so seldom that we just count when it does.
_DRAWS = 3
_CELLS_IN_A_BLOCK = 2**15  # small enough to stay in the cache


def posterior_terms(ledger: Ledger, quality_sd: float, order: float, rng: np.random.Generator) -> Terms:
    contests, items = ledger.quality.shape
    rows = max(_CELLS_IN_A_BLOCK // items, 1)
    blocks = (ledger.rows(slice(start, start + rows)) for start in range(0, contests, rows))
    return Terms(*np.hstack([_terms(block, quality_sd, order, rng) for block in blocks]))


def _terms(ledger: Ledger, quality_sd: float, order: float, rng: np.random.Generator) -> Terms:
    contests = np.arange(len(ledger.winner))
    variance = 1 / (ledger.precision + quality_sd**-2)
    mean = variance * (ledger.quality * ledger.precision + ledger.residual)
    winner = (contests, ledger.winner)
    behind = mean[winner][:, None] - mean
    spread = np.sqrt(variance[winner][:, None] + variance)

    near = behind < _NEAR * spread
    best_far_quality = np.where(near, -np.inf, ledger.quality).max(axis=1)
    best_quality = ledger.quality.max(axis=1)
    error = (best_far_quality == best_quality).astype(float)
    distortion = error * (best_quality - ledger.quality[winner]) ** order

    near[winner] = False
    places = np.flatnonzero(near)
    if len(places) == 0:
        return Terms(error, distortion)
    contest = places // near.shape[1]
    mean, variance, behind, spread = (each.ravel()[places] for each in (mean, variance, behind, spread))
    contested, first, group = _groups(contest)
    beats_winner = ndtr(-behind / spread)
    total = np.add.reduceat(beats_winner, first)

    # Pick a rival by its chance of beating the winner, and draw its quality given that it does.
    rival = _pick(beats_winner / total[group], first, rng)
    surprise = -ndtri(beats_winner[rival] * (1 - rng.random(rival.shape)))
    margin = np.maximum(surprise * spread[rival] - behind[rival], 0)
    own_share = variance[rival] / spread[rival] ** 2
    quality = mean[rival] + own_share * spread[rival] * surprise
    quality += np.sqrt(variance[rival] * (1 - own_share)) * rng.standard_normal(rival.shape)

    is_below = ndtr((quality[:, group] - mean) / np.sqrt(variance))
    np.put_along_axis(is_below, rival, 1, axis=1)
    beats_others = np.multiply.reduceat(is_below, first, axis=1) * (quality > best_far_quality[contested])
    error[contested] += total * beats_others.mean(axis=0)
    distortion[contested] += total * (beats_others * margin**order).mean(axis=0)
    return Terms(error, distortion)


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
