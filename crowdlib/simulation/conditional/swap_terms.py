"""Fixed qualities: the probability that the winner is wrong, given all but which of two items is which.

No algorithm sees which item has which quality. So a contest has a twin, with the very same scores and
the same winner, in which the best item and one rival have swapped qualities. If one of those two won,
one twin is an error and the other is not, and we can work out how likely each is.
"""

import numpy as np

from ..._support.arrays import Floats, Indices
from .importance_sampling import log_likelihood_ratio
from .ledger import Ledger, Terms

_NEGLIGIBLE = 20.0  # in log odds, below the closest rival


def swap_terms(ledger: Ledger, regret: Floats, swappable: int, proposals: Floats, order: float) -> Terms:
    """The terms of contests of which half were drawn from a random one of the `proposals`.

    The best item is swapped with those in the first `swappable` columns. A win by another is counted.
    """
    shifted = proposals.shape[1]
    log_ratio = log_likelihood_ratio(proposals, ledger.residual[:, :shifted], ledger.precision[:, :shifted])
    error = np.where((ledger.winner >= swappable) & (regret > 0), np.exp(-log_ratio), 0.0)
    distortion = error * regret**order

    contest, rival, gap, log_odds = _twins(ledger, swappable)
    twin_log_ratio = log_likelihood_ratio(proposals, *_swapped(ledger, contest, rival, gap[:, None], shifted))
    # The chance of whichever twin is the error, over the chance that we simulate either of them.
    log_error = np.where(ledger.winner[contest] == 0, log_odds, 0)
    term = np.exp(log_error - np.logaddexp(log_ratio[contest], log_odds + twin_log_ratio))
    return Terms(
        error + np.bincount(contest, term, len(error)),
        distortion + np.bincount(contest, term * gap**order, len(error)),
    )


def _twins(ledger: Ledger, swappable: int) -> tuple[Indices, Indices, Floats, Floats]:
    """Each contest and rival whose swap matters, their gap, and the log odds of the twin."""
    residual = np.einsum("ijk->ij", ledger.residual[:, :swappable])  # a faster sum over the last axis
    precision = np.einsum("ijk->ij", ledger.precision[:, :swappable])
    gap = ledger.quality[:, :1] - ledger.quality[:, :swappable]
    log_odds = gap * (residual - residual[:, :1]) - gap**2 * (precision + precision[:, :1]) / 2
    winner = ledger.winner[:, None]
    matters = (gap > 0) & ((winner == 0) | (winner == np.arange(swappable)))
    closest = np.where(matters, log_odds, -np.inf).max(axis=1, keepdims=True)
    pairs = np.nonzero(matters & (log_odds >= closest - _NEGLIGIBLE))
    return pairs[0], pairs[1], gap[pairs], log_odds[pairs]


def _swapped(
    ledger: Ledger, contest: Indices, rival: Indices, gap: Floats, columns: int
) -> tuple[Floats, Floats]:
    """The residuals and precisions of each twin, in the first few columns."""
    residual = ledger.residual[contest, :columns]
    precision = ledger.precision[contest, :columns]
    pair = np.flatnonzero(rival < columns)
    residual[pair, rival[pair]] = residual[pair, 0] + gap[pair] * precision[pair, 0]
    precision[pair, rival[pair]] = precision[pair, 0]
    precision[:, 0] = ledger.precision[contest, rival]
    residual[:, 0] = ledger.residual[contest, rival] - gap * precision[:, 0]
    return residual, precision
