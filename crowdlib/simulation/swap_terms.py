"""Fixed qualities: the probability that the winner is wrong, given all but which of two items is which.

No algorithm sees which item has which quality. So a contest has a twin, with the very same scores and
the same winner, in which the best item and one rival have swapped qualities. If one of those two won,
one twin is an error and the other is not, and we can work out how likely each is.

Some errors are rare and have only rare twins, as when the best item is buried by a terrible first score.
To see those, half of the contests are played with a *handicap*, and all are weighed to undo it.
"""

import numpy as np
from scipy.special import ndtri

from .._arrays import Floats, Indices
from .ledger import Ledger, Terms, log_likelihood_ratio

_USUAL_DEPTH, _GREATEST_DEPTH = 6, 12  # in noise sds
_MOST_SHIFTED = 8
_NEGLIGIBLE = 30.0  # in log likelihood, below the closest rival


def design_handicaps(qualities: Floats, with_tie: bool, threshold: float = 0.5) -> Floats:
    """A row for each handicap: how far it shifts the scores of the first few `qualities`, best first.

    The best items are lowered all the way, or are met halfway by the runner-up. A tie is where a budget
    runs out; without a budget it would only waste rounds. The lower the algorithm's `threshold`, the
    further behind an item must fall to be dropped.
    """
    best = int((qualities == qualities[0]).sum())
    if best >= min(len(qualities), _MOST_SHIFTED):
        return np.zeros((1, 1))
    gap = qualities[0] - qualities[best]
    depth = np.clip(1 - ndtri(threshold or 0.5), _USUAL_DEPTH, _GREATEST_DEPTH)
    deficits = [0.5, *range(1, round(depth) + 1)]
    lowered, halfway = np.append(-np.ones(best), 0), np.append(-np.ones(best), 1) / 2
    handicaps = [(gap + deficit) * shape for deficit in deficits for shape in (lowered, halfway)]
    if with_tie:
        handicaps += [gap * halfway] * 3
    return np.array(handicaps)


def swap_terms(ledger: Ledger, regret: Floats, swappable: int, handicaps: Floats, order: float) -> Terms:
    """The terms of contests of which half were played under a random one of the `handicaps`.

    The best item is swapped with those in the first `swappable` columns. A win by another is counted.
    """
    shifted = handicaps.shape[1]
    log_boost = _log_boost(handicaps, ledger.residual[:, :shifted], ledger.precision[:, :shifted])
    error = np.where((ledger.winner >= swappable) & (regret > 0), np.exp(-log_boost), 0.0)
    distortion = error * regret**order

    contest, rival, gap, log_odds = _twins(ledger, swappable)
    twin_boost = _log_boost(handicaps, *_swapped(ledger, contest, rival, gap, shifted))
    # The chance of whichever twin is the error, over the chance that we simulate either of them.
    log_error = np.where(ledger.winner[contest] == 0, log_odds, 0)
    term = np.exp(log_error - np.logaddexp(log_boost[contest], log_odds + twin_boost))
    return Terms(
        error + np.bincount(contest, term, len(error)),
        distortion + np.bincount(contest, term * gap**order, len(error)),
    )


def _twins(ledger: Ledger, swappable: int) -> tuple[Indices, Indices, Floats, Floats]:
    """Each contest and rival whose swap matters, their gap, and the log odds of the twin."""
    quality, residual, precision = (each[:, :swappable] for each in ledger[:3])
    gap = quality[:, :1] - quality
    log_odds = log_likelihood_ratio(-gap, residual[:, :1], precision[:, :1])
    log_odds += log_likelihood_ratio(gap, residual, precision)
    winner = ledger.winner[:, None]
    matters = (gap > 0) & ((winner == 0) | (winner == np.arange(swappable)))
    closest = np.where(matters, log_odds, -np.inf).max(axis=1, keepdims=True)
    pairs = np.nonzero(matters & (log_odds >= closest - _NEGLIGIBLE))
    return pairs[0], pairs[1], gap[pairs], log_odds[pairs]


def _swapped(
    ledger: Ledger, contest: Indices, rival: Indices, gap: Floats, columns: int
) -> tuple[Floats, Floats]:
    """The residuals and precisions of each twin, in the first few columns."""
    residual, precision = ledger.residual[contest, :columns], ledger.precision[contest, :columns]
    pair = np.flatnonzero(rival < columns)
    residual[pair, rival[pair]] = residual[pair, 0] + gap[pair] * precision[pair, 0]
    precision[pair, rival[pair]] = precision[pair, 0]
    precision[:, 0] = ledger.precision[contest, rival]
    residual[:, 0] = ledger.residual[contest, rival] - gap * precision[:, 0]
    return residual, precision


def _log_boost(handicaps: Floats, residual: Floats, precision: Floats) -> Floats:
    """How much more often we simulate such scores than they really occur."""
    under_each = sum(
        log_likelihood_ratio(shifts[:, None], residual[:, column], precision[:, column])
        for column, shifts in enumerate(handicaps.T)
    )
    largest = np.max(under_each, axis=0, initial=0)
    handicapped = np.exp(under_each - largest).mean(axis=0)
    return largest + np.log((np.exp(-largest) + handicapped) / 2)
