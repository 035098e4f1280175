"""Importance sampling of the rare errors, by shifting the best few items' scores.

Some errors have only rare twins, as when a terrible first score buries the best item. A simulation could
miss them all. So half of the contests are drawn from a *proposal*, a set of shifts that makes some mishap
common, and every contest is weighted by a likelihood ratio to undo that. The unshifted half makes this a
defensive mixture: no weight exceeds 2.
"""

import math

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from ..._support.arrays import Floats

PARTS = 5  # of a ledger: an item's first four scores, and the rest
NO_SHIFT = np.zeros((1, 1, 1))
_MOST_SHIFTED = 8
_USUAL_DEPTH = 6  # in noise sds, as is the next
_LUCKY_REACH = 2.1  # behind the runner-up


def design_proposals(qualities: Floats, threshold: float, with_tie: bool) -> Floats:
    """Shifts by proposal, item and part, for the first few `qualities`, which are sorted best first.

    The lower the algorithm's `threshold`, the further behind the best item must fall to be dropped. A tie
    is where a budget runs out; without a budget it would only waste rounds.
    """
    best = int((qualities == qualities[0]).sum())  # how many share the top, and so the runner-up's column
    if best >= min(len(qualities), _MOST_SHIFTED):
        return np.zeros((1, 1, PARTS))
    columns = min(int((qualities > qualities[best] - _LUCKY_REACH).sum()), _MOST_SHIFTED)
    z = float(np.clip(-ndtri(threshold or 0.5), 2, 9))

    def behind(rival: int, deficit: float, lifted_share: float, lifted_scores: int = PARTS) -> Floats:
        """The best item trails the rival by `deficit`, partly because the rival's scores are lifted."""
        shifts = np.zeros((columns, PARTS))
        total = qualities[0] - qualities[rival] + deficit
        shifts[:best] = -(1 - lifted_share) * total
        shifts[rival, :lifted_scores] = lifted_share * total
        return shifts

    def deficits(depth: float) -> list[float]:
        return [0.5, *range(1, max(round(depth) + 1, _USUAL_DEPTH) + 1)]

    buried = [behind(best, deficit, 0) for deficit in deficits(z)]
    overtaken = [
        behind(best, deficit, share)
        for deficit in deficits(z * math.sqrt(2))
        for share in (1 / 2, 3 / 4)  # to beat a whole crowd, the runner-up must do most of the work
    ]
    # Algorithms that eliminate can lose the best item to any near rival's lucky start.
    lucky_start = [
        behind(rival, z * math.sqrt(2 / scores), 1 / 2, scores)
        for rival in range(best, columns)
        for scores in (1, 2, 4)
    ]
    close = [behind(best, 0 if with_tie else 0.5, 1 / 2)] * 5
    return np.array(buried + overtaken + lucky_start + close)


def log_likelihood_ratio(proposals: Floats, residual: Floats, precision: Floats) -> Floats:
    """log(q/p): how much more often we simulate such scores (q) than they really occur (p).

    The sums are by contest, item and part, as in a ledger, for the items that the proposals shift.
    """
    shifts = sparse.csr_array(proposals.reshape(len(proposals), -1))
    residual, precision = (each.reshape(-1, shifts.shape[1]).T for each in (residual, precision))
    under_each = shifts @ residual - shifts**2 @ precision / 2  # each proposal's own log ratio
    largest = under_each.max(axis=0, initial=0)
    under_any = np.exp(under_each - largest).mean(axis=0)
    return largest + np.log((np.exp(-largest) + under_any) / 2)
