"""The posterior of the qualities, averaged over the plausible values of the sds."""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.special import ndtr, ndtri, stdtr

from ..._support.arrays import Floats, Indices
from .design import Solution

_MOST_DRAWS = 20_000
_FEWEST_DRAWS = 2_000
_CHUNK = 2_000_000  # random numbers at a time


@dataclass(frozen=True, eq=False)
class Component:
    """One solution. Where `noise_sd` is NaN it is unknown, and the qualities have Student's distribution."""

    weight: float
    solution: Solution
    noise_sd: float
    degrees_of_freedom: float

    @property
    def noise_variance(self) -> float:
        if math.isnan(self.noise_sd):
            return self.solution.squares / max(self.degrees_of_freedom - 2, 1)
        return self.noise_sd**2

    def chance_below(self, values: Floats) -> Floats:
        """The distribution function of a score's noise."""
        if math.isnan(self.noise_sd):
            count = self.degrees_of_freedom
            return stdtr(count, values / math.sqrt(self.solution.squares / count))
        return ndtr(values / self.noise_sd)

    def draw_noise_sd(self, rng: np.random.Generator, size: int) -> Floats:
        if math.isnan(self.noise_sd):
            return np.sqrt(self.solution.squares / rng.chisquare(self.degrees_of_freedom, size))
        return np.full(size, self.noise_sd)


@dataclass(frozen=True, eq=False)
class Mixture:
    components: list[Component]

    @cached_property
    def quality(self) -> Floats:
        return self._average(self._qualities)

    @cached_property
    def _qualities(self) -> Floats:
        """A row for each component."""
        return np.array([each.solution.quality for each in self.components])

    @cached_property
    def _variances(self) -> Floats:
        return np.array([each.noise_variance * each.solution.variance() for each in self.components])

    def _average(self, rows: Floats) -> Floats:
        weights = np.array([each.weight for each in self.components])
        return (weights[:, None] * rows).sum(axis=0)

    def widened(self, variance: Floats) -> "Mixture":
        """With so much more doubt about each quality."""

        def widen(each: Component) -> Component:
            own_sd = np.sqrt(each.solution.own_sd**2 + variance / each.noise_variance)
            return replace(each, solution=replace(each.solution, own_sd=own_sd))

        return Mixture(list(map(widen, self.components)))

    def sd(self, around: Floats) -> Floats:
        """The root mean square distance of each quality from an estimate of it."""
        return np.sqrt(self._average(self._variances + (self._qualities - around) ** 2))

    def z_against(self, leader: int, within: float = 0) -> Floats:
        """Each item's z-score for beating the leader by more than `within`. It averages as a chance does."""
        gaps = self._qualities - self._qualities[:, [leader]] - within
        variances = np.array([each.solution.variance(against=leader) for each in self.components])
        z = gaps / np.sqrt(variances.clip(1e-300))
        chances = np.array([each.chance_below(row) for each, row in zip(self.components, z, strict=True)])
        return ndtri(self._average(chances).clip(1e-300, 1 - 1e-15))

    def top_probability(self, top: int, contestants: Indices, within: float = 0) -> Floats:
        """Each contestant's probability of being among the `top` best of them, or `within` so much of it."""
        if top >= len(contestants):
            return np.ones(len(contestants))
        mean = self.quality[contestants]
        sd = self.sd(self.quality)[contestants]
        # Items far below the last place are never drawn above it.
        hopeful = np.flatnonzero(mean + 4.5 * sd + within >= np.sort(mean - 2.5 * sd)[-top] - 1e-12)
        width = self.components[0].solution.root.shape[1]
        draws = int(np.clip(3e7 / (len(hopeful) * (1 + width / 300) + width), _FEWEST_DRAWS, _MOST_DRAWS))
        normals = _Normals()
        drawn = contestants[hopeful]
        shares = np.zeros(len(hopeful))
        rng = np.random.default_rng(1)
        for each in self.components:
            pairs = max(round(each.weight * draws / 2), 1)
            noise_sd = each.draw_noise_sd(rng, pairs)
            places = _count_places(each.solution, drawn, top, within, noise_sd, normals)
            shares += each.weight * places / (2 * pairs)
        probability = np.zeros(len(contestants))
        probability[hopeful] = shares
        return probability.clip(0, 1)


class _Normals:
    """Seeded standard Gaussian numbers. Drawing is most of a small table's work, so the first are kept."""

    def __init__(self) -> None:
        self._unused = _first_normals()
        self._rng = np.random.default_rng(2)

    def take(self, rows: int, columns: int) -> Floats:
        if rows * columns > len(self._unused):
            return self._rng.standard_normal((rows, columns))
        taken = self._unused[: rows * columns]
        self._unused = self._unused[rows * columns :]
        return taken.reshape(rows, columns)


@cache
def _first_normals() -> Floats:
    return np.random.default_rng(0).standard_normal(_CHUNK)


def _count_places(
    solution: Solution, items: Indices, top: int, within: float, noise_sd: Floats, normals: _Normals
) -> Indices:
    """How often each item is among the best, in a draw and its mirror image for each of the noise's sds."""
    factor = solution.factor(items)
    own_sd = solution.own_sd[items]
    if factor.shape[1] > len(items):  # a square factor of the same covariance needs fewer random numbers
        factor = _square_factor(factor, own_sd)
        own_sd = np.zeros(len(items))
    mean = solution.quality[items, None]
    places = np.zeros(len(items), np.intp)
    chunk = max(_CHUNK // len(items), 1)
    for start in range(0, len(noise_sd), chunk):
        scale = noise_sd[start : start + chunk]
        spread = factor @ normals.take(factor.shape[1], len(scale))
        if own_sd.any():
            spread += own_sd[:, None] * normals.take(*spread.shape)
        spread *= scale
        places += count_best(mean + spread, top, within)
        places += count_best(np.subtract(mean, spread, out=spread), top, within)
    return places


def count_best(quality: Floats, top: int, within: float) -> Indices:
    """`quality` has a row for each item, and a column for each draw."""
    last_place = quality.max(axis=0) if top == 1 else np.partition(quality, -top, axis=0)[-top]
    winners = np.flatnonzero(quality >= last_place - within) // quality.shape[1]
    return np.bincount(winners, minlength=len(quality))


def _square_factor(factor: Floats, own_sd: Floats) -> Floats:
    """The Cholesky factor of ``factor @ factor.T + diag(own_sd²)``, without the digits that squaring loses.

    Any factor would give the right distribution, but only this one is unique, and so turns the same
    random numbers into the same draws on every processor. QR leaves its signs to rounding, and without
    `own_sd` the matrix may be singular, which would leave whole columns to rounding.
    """
    columns = np.vstack([factor.T, np.diag(own_sd)]) if own_sd.any() else factor.T
    upper = np.asarray(np.linalg.qr(columns, mode="r"))
    return upper.T * np.where(upper.diagonal() < 0, -1, 1)
