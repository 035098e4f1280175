"""The posterior of the qualities, each on one grid. It answers the same questions as a `Mixture`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from ..._support.arrays import Floats, Indices
from .mixture import count_best

_NEGLIGIBLE = 1e-7


@dataclass(frozen=True, eq=False)
class GridPosterior:
    """Given the biases, the items are independent. Doubt about the biases shifts their tilts together."""

    qualities: Floats
    tilts: Floats
    """Those that give the grid's qualities."""
    chances: Floats
    """A row for each item, and a column for each cell of the grid."""
    shifts: Floats
    """A row for each item, and a column for each draw of the biases."""

    @cached_property
    def quality(self) -> Floats:
        return self.chances @ self.qualities

    def sd(self, around: Floats) -> Floats:
        """The root mean square distance of each quality from an estimate of it."""
        slope = self.chances @ np.gradient(self.qualities, self.tilts)
        of_biases = slope**2 * (self.shifts**2).mean(axis=1)
        return np.sqrt(self._variance(self.qualities) + of_biases + (self.quality - around) ** 2)

    def z_against(self, leader: int, within: float = 0) -> Floats:
        """Each item's chance of beating the leader by more than `within`, as a z-score."""
        leader_below = self.chances[leader].cumsum() - self.chances[leader] / 2
        leader_below = np.interp(self.qualities - within, self.qualities, leader_below, left=0)
        z = ndtri((self.chances @ leader_below).clip(1e-300, 1 - 1e-15))
        own = self._variance(self.tilts)
        of_biases = ((self.shifts - self.shifts[leader]) ** 2).mean(axis=1)
        return z / np.sqrt(1 + of_biases / (own + own[leader]))

    def top_probability(self, top: int, contestants: Indices, within: float = 0) -> Floats:
        """Each contestant's probability of being among the `top` best of them, or `within` so much of it."""
        if top >= len(contestants):
            return np.ones(len(contestants))
        if top > 1 or within or self.shifts.any():
            return self._from_draws(top, contestants, within)
        chances = self.chances[contestants]
        is_lower = np.maximum(chances.cumsum(axis=1) - chances / 2, 1e-100)
        probability = (chances / is_lower) @ is_lower.prod(axis=0)
        return probability / probability.sum()

    def _from_draws(self, top: int, contestants: Indices, within: float) -> Floats:
        def measured(tilts: Floats) -> Floats:
            """Tilts give the order, but a distance is between qualities."""
            return np.interp(tilts, self.tilts, self.qualities) if within else tilts

        below = np.pad(self.chances[contestants].cumsum(axis=1), [(0, 0), (1, 0)])
        edges = np.interp(np.arange(below.shape[1]) - 0.5, np.arange(len(self.tilts)), self.tilts)
        shifts = self.shifts[contestants]
        reach = np.abs(shifts).max(axis=1)
        lowest = edges[(below < 1e-3).sum(axis=1) - 1] - reach
        highest = edges[(below < 1 - _NEGLIGIBLE).sum(axis=1)] + reach
        hopeful = np.flatnonzero(measured(highest) + within >= np.sort(measured(lowest))[-top])
        count = int(np.clip(4e6 / len(hopeful), 400, 20_000))
        rng = np.random.default_rng(1)
        of_biases = np.arange(count) % shifts.shape[1]
        draws = np.empty((len(hopeful), count))
        for row, item in zip(draws, hopeful, strict=True):
            row[:] = np.interp(rng.random(count), below[item], edges) + shifts[item, of_biases]
        probability = np.zeros(len(contestants))
        probability[hopeful] = count_best(measured(draws), top, within) / count
        return probability

    def _variance(self, values: Floats) -> Floats:
        """A cell's own width keeps it above zero."""
        return self.chances @ (values**2 + np.gradient(values) ** 2 / 12) - (self.chances @ values) ** 2
