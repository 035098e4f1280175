"""Rankings in which values that differ only by rounding are tied, and the earlier of them wins.

Quantized scores tie often. Contests list their items in random order, so this breaks ties at random.
"""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Indices, Mask

TIE = 1e-9
TIE_DECIMALS = 8


def same_setting(values: ArrayLike, value: float) -> Mask:
    """Which of the values are this one, as a person means it: `np.logspace` misses 1e-5 by its last digit."""
    return np.isclose(values, value, rtol=1e-12, atol=0)


def first_best(values: Floats, scale: float = 1.0) -> int:
    """The position of the largest value."""
    return int(np.argmax(values >= values.max() - TIE * scale))


def best_first(values: Floats) -> Indices:
    """The positions, from the largest value down."""
    return np.argsort(-values.round(TIE_DECIMALS), kind="stable")


def best_of(values: Floats) -> int:
    """The first of `best_first`, without sorting."""
    return int(values.round(TIE_DECIMALS).argmax())


def tied_ranks(values: Floats, scale: float = 1.0) -> Indices:
    """Each value's rank, from 0 for the smallest. Values that differ only by rounding share a rank.

    >>> tied_ranks(np.array([0.1 + 0.2, 0.7, 0.3]))
    array([0, 1, 0])
    """
    order = np.argsort(values)
    ranks = np.zeros(len(values), np.intp)
    ranks[order[1:]] = np.cumsum(np.diff(values[order]) > TIE * scale)
    return ranks


def lowest_first(values: Floats, scale: float = 1.0) -> Indices:
    """The positions, from the smallest value up. Tied values keep their order."""
    return np.argsort(tied_ranks(values, scale), kind="stable")
