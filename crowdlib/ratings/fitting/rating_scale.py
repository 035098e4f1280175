"""The rating scale model, for a few grades whose noise depends on the quality.

Put the grades x between 0 and 1. A worker gives an item the grade x with a probability in proportion to

    base(x) · exp((tilt + bias) · x).

The base is the scale's, the tilt the item's, and the bias the worker's. An item's quality is its mean grade
from a worker without bias, so a grid of qualities gives a grid of tilts.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import logsumexp, softmax

from ..._support.arrays import Floats

_TILTS = np.sinh(np.linspace(-9, 9, 1501))


@dataclass(frozen=True, eq=False)
class RatingScale:
    """Arrays have a row for each worker or grade, and a column for each quality of the `grid`."""

    grades: Floats
    log_base: Floats
    grid: Floats
    bias: Floats

    @cached_property
    def tilts(self) -> Floats:
        return np.interp(self.grid, self.grades @ self._shares_at(_TILTS), _TILTS)

    @cached_property
    def shares(self) -> Floats:
        """Of each grade, from a worker without bias."""
        return self._shares_at(self.tilts)

    @cached_property
    def noise_variance(self) -> Floats:
        return (self.shares * self._deviations**2).sum(axis=0)

    @cached_property
    def means(self) -> Floats:
        """Each worker's mean grade."""
        return (self._leaning * self.grades) @ self.shares / self._total

    @cached_property
    def variances(self) -> Floats:
        return ((self._leaning * self.grades**2) @ self.shares / self._total - self.means**2).clip(1e-9)

    @cached_property
    def log_normalizer(self) -> Floats:
        """The log likelihood of a grade x is tilt · x less this, but for terms without the tilt."""
        return np.log(self._total) + logsumexp(self.log_base[:, None] + self.grades[:, None] * self.tilts, 0)

    def base_step(self, counts: Floats, scores: Floats, sums: Floats) -> Floats:
        """Newton's step for the log of the base, with the qualities held still.

        There are `counts` of each grade. Each worker gave so many `scores` to items of each quality, and
        the grades at each quality have these `sums`.
        """
        expected = self._by_grade(scores)
        # To keep its quality, an item's tilt must give way to a change of the base, by this much.
        giving_way = self.shares * self._deviations / self.noise_variance
        gradient = counts - expected.sum(axis=1) - giving_way @ (sums - (scores * self.means).sum(axis=0))

        # The information is the covariance of "which grade it is, less `giving_way` times the grade".
        pairs = (self._leaning[:, :, None] * self._leaning[:, None]).T @ (scores / self._total**2)
        information = np.diag(expected.sum(axis=1)) - (self.shares[:, None] * pairs * self.shares).sum(axis=2)
        across = (self.grades[:, None] * expected - self._by_grade(scores * self.means)) @ giving_way.T
        information += (giving_way * (scores * self.variances).sum(axis=0)) @ giving_way.T - across - across.T
        step = np.linalg.solve(information + 1e-3 * np.eye(len(counts)), gradient)
        return step / max(np.abs(np.diff(step, 2)).max(initial=0), 1)

    def _by_grade(self, scores: Floats) -> Floats:
        """How many of the workers' scores at each quality are expected to be each grade."""
        return self.shares * (self._leaning.T @ (scores / self._total))

    def _shares_at(self, tilts: Floats) -> Floats:
        return softmax(self.log_base[:, None] + self.grades[:, None] * tilts, axis=0)

    @cached_property
    def _deviations(self) -> Floats:
        return self.grades[:, None] - self.grades @ self.shares

    @cached_property
    def _leaning(self) -> Floats:
        return softmax(self.bias[:, None] * self.grades, axis=1)

    @cached_property
    def _total(self) -> Floats:
        return self._leaning @ self.shares
