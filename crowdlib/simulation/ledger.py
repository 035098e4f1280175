"""What the simulator knows about finished contests, and the algorithm does not."""

from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Indices


class Ledger(NamedTuple):
    """A row for each contest and a column for each item, in units of the noise's sd.

    Take each score before any rounding, less its worker's true bias, and weigh it by that worker's true
    precision. Two sums then hold all that an item's scores say about its quality.

    Fixed qualities are listed best first, and those far behind may have no column.
    """

    quality: Floats
    residual: Floats  # Σ precision · (score − quality)
    precision: Floats  # Σ precision
    winner: Indices  # the winner's column
    scores: Floats  # how many the contest bought

    @classmethod
    def blank(cls, contests: int, columns: int) -> "Ledger":
        quality, residual, precision = np.zeros((3, contests, columns))
        return cls(quality, residual, precision, np.zeros(contests, np.intp), np.zeros(contests))

    def rows(self, part: slice) -> "Ledger":
        return self._make(column[part] for column in self)


class Terms(NamedTuple):
    """Each contest's share of an estimate. Their means are the error and the distortion."""

    error: Floats
    distortion: Floats


def log_likelihood_ratio(shift: Floats, residual: Floats, precision: Floats) -> Floats:
    """How much likelier an item's scores would be, were its quality higher by `shift`."""
    return shift * (residual - shift * precision / 2)
