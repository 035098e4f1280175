"""Workers who agree with each other far more than with the rest, as several runs of one model judge do."""

import numpy as np
from scipy import sparse
from scipy.special import fdtrc

from ..._support.arrays import Floats, Indices
from .design import Design

_MOST_MEMBERS, _MOST_COMPARED = 30, 300
_FEWEST_SHARED = 10  # items
_LEAST_SHARE = 0.2  # of all scores; a smaller clique can do little harm
_FAR_MORE = 2.0  # a ratio of the variances of two workers' differences
_LUCK = 1e-4


def clique(design: Design) -> Indices:
    """Its members, or none."""
    counts = np.bincount(design.worker)
    busiest = np.argsort(-counts, kind="stable")[:_MOST_COMPARED]
    nobody = busiest[:0]
    if len(busiest) < 3 or counts[busiest[1]] < _FEWEST_SHARED:
        return nobody
    if counts[busiest[:_MOST_MEMBERS]].sum() < _LEAST_SHARE * counts.sum():
        return nobody
    squares, spare = _differences(design, busiest)
    # One more difference of the usual size keeps a lucky agreement on a coarse scale from looking perfect.
    variance = (squares + 2 * design.score.var()) / (spare + 1)
    close = np.where(spare >= _FEWEST_SHARED - 1, variance, np.inf)[:_MOST_MEMBERS, :_MOST_MEMBERS]
    if np.isinf(close).all():
        return nobody

    # Start from one of the closest pair, and cut where the distance from that worker jumps most.
    first = int(close.min(axis=1).argmin())
    nearest = np.argsort(close[first], kind="stable")[: np.isfinite(close[first]).sum()]
    distances = close[first, nearest]
    jumps = np.diff(np.log(np.append(distances, _FAR_MORE * distances[-1])))
    members = np.append(first, nearest[: jumps.argmax() + 1])
    others = np.setdiff1d(np.flatnonzero(spare[members].any(axis=0)), members)
    if len(others) < 2 or counts[busiest[members]].sum() < _LEAST_SHARE * counts.sum():
        return nobody
    across = np.ix_(members, others)
    ratio = np.median(squares[across].sum(axis=0) / spare[across].sum(axis=0)) / distances[jumps.argmax()]
    luck = fdtrc(spare[across].max(axis=0).sum() / 2, spare[first, members].sum(), ratio)
    return np.sort(busiest[members]) if ratio >= _FAR_MORE and luck < _LUCK / len(close) else nobody


def _differences(design: Design, workers: Indices) -> tuple[Floats, Floats]:
    """For each pair, the sum of squares of their differences, biases aside, and its degrees of freedom."""
    cells = (design.item, design.worker)
    ones, scores, squared = (sparse.csc_array((design.score**power, cells))[:, workers] for power in range(3))
    shared, sums, own = ((each.T @ ones).toarray() for each in (ones, scores, squared))
    squares = own + own.T - 2 * (scores.T @ scores).toarray() - (sums - sums.T) ** 2 / np.maximum(shared, 1)
    np.fill_diagonal(shared, 0)
    return squares, np.maximum(shared - 1, 0)
