"""What the simulator knows about finished contests, and the algorithm does not."""

from typing import NamedTuple

import numpy as np

from ..._support.arrays import Floats, Indices

SHIFT, RESIDUAL, PRECISION = range(3)


class Ledger(NamedTuple):
    """A row for each contest and a column for each item, in units of the noise's sd.

    Take each score before any rounding, less its worker's true bias, and weigh it by that worker's true
    precision. Two sums then hold all that an item's scores say about its quality. They may be kept in
    *parts*: one for each of the item's first few scores, and a last one for all the others.

    Fixed qualities are listed best first, and those far behind may have no column.
    """

    quality: Floats
    accounts: Floats  # the three properties below, each by contest, column and part
    winner: Indices  # the winner's column
    scores: Floats  # how many the contest bought

    @classmethod
    def blank(cls, contests: int, columns: int, parts: int = 1) -> "Ledger":
        accounts = np.zeros((3, contests, columns, parts))
        return cls(np.zeros((contests, columns)), accounts, np.zeros(contests, np.intp), np.zeros(contests))

    @property
    def shift(self) -> Floats:
        """What importance sampling adds to the scores. It is filled in before the contests are played."""
        return self.accounts[SHIFT]

    @property
    def residual(self) -> Floats:
        """Σ precision · (score − quality)"""
        return self.accounts[RESIDUAL]

    @property
    def precision(self) -> Floats:
        """Σ precision"""
        return self.accounts[PRECISION]

    def rows(self, part: slice) -> "Ledger":
        return Ledger(self.quality[part], self.accounts[:, part], self.winner[part], self.scores[part])


class Terms(NamedTuple):
    """Each contest's share of an estimate. Their means are the error and the distortion."""

    error: Floats
    distortion: Floats
