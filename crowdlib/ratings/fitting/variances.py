"""The three standard deviations: their REML estimates, and what else they might plausibly be."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._support.arrays import Floats
from .backfitting import Backfit
from .design import LARGEST_RATIO, SMALLEST_RATIO, Design
from .exact import ExactSolver
from .iterative import IterativeSolver
from .newton import maximize

_GRID = 12
_GRID_RANGE = (-6.0, np.log(LARGEST_RATIO))
_NODES = 24


class Ratios(NamedTuple):
    """The sds of quality and bias over the noise's, and that sd itself, or NaN where it is left free."""

    quality: Floats
    bias: Floats
    noise_sd: Floats


@dataclass(frozen=True)
class Known:
    """The sds that are given. What is not given is a point with up to two coordinates, each a log ratio."""

    quality_sd: float | None = None
    bias_sd: float | None = None
    noise_sd: float | None = None

    @property
    def sets_the_noise(self) -> int | None:
        """With the noise unknown, the ratio of a given sd to it stands for the noise."""
        given = [side for side, sd in enumerate((self.quality_sd, self.bias_sd)) if sd]
        return given[0] if given and self.noise_sd is None else None

    @property
    def free(self) -> list[int]:
        sds = (self.quality_sd, self.bias_sd)
        return [side for side in (0, 1) if sds[side] is None or side == self.sets_the_noise]

    def point(self, estimated: Floats) -> Floats:
        """The point for estimates of the three sds, of which those that are given are ignored."""
        given = (self.quality_sd, self.bias_sd, self.noise_sd)
        sds = np.array([new if sd is None else sd for sd, new in zip(given, estimated, strict=True)])
        return np.log((sds[self.free] / sds[2]).clip(SMALLEST_RATIO, LARGEST_RATIO))

    def ratios(self, points: Floats) -> Ratios:
        sds = (self.quality_sd, self.bias_sd)
        ratio = dict(zip(self.free, np.exp(points.T), strict=True))
        noise_sd = np.full(len(points), self.noise_sd or np.nan)
        if (side := self.sets_the_noise) is not None:
            noise_sd = sds[side] / ratio[side]
        for side, sd in enumerate(sds):
            ratio.setdefault(side, sd / noise_sd if sd else np.zeros(len(points)))
        quality, bias = (ratio[side].clip(SMALLEST_RATIO, LARGEST_RATIO) for side in (0, 1))
        return Ratios(quality, bias, noise_sd)


def log_likelihood(solver: ExactSolver, known: Known, points: Floats) -> Floats:
    """The restricted likelihood. A free noise sd is maximized or integrated out: the result is the same."""
    ratios = known.ratios(points)
    count = solver.design.degrees_of_freedom
    log_determinant, squares = solver.evidence(ratios.quality, ratios.bias)
    if np.isnan(ratios.noise_sd[0]):
        return -(log_determinant + count * np.log(squares)) / 2
    return -(log_determinant + 2 * count * np.log(ratios.noise_sd) + squares / ratios.noise_sd**2) / 2


def _log_prior(points: Floats) -> Floats:
    """Each ratio is half-Cauchy: as likely below 1 as above, and between 0.16 and 6.3 four times in five."""
    return -np.log(np.cosh(points)).sum(axis=1)


def plausible_points(solver: ExactSolver, known: Known) -> tuple[Floats, Floats]:
    """Points that stand for the posterior of the unknown ratios, and their weights, from a zooming grid."""
    size = len(known.free)
    if size == 0:
        return np.empty((1, 0)), np.ones(1)
    low, high = np.full(size, _GRID_RANGE[0]), np.full(size, _GRID_RANGE[1])
    for _ in range(12):
        step = (high - low) / _GRID
        points = low + step * (np.indices([_GRID] * size).reshape(size, -1).T + 0.5)
        log_posterior = log_likelihood(solver, known, points) + _log_prior(points)
        likely = points[log_posterior > log_posterior.max() - 5]
        new_low = np.maximum(likely.min(axis=0) - step, low)
        new_high = np.minimum(likely.max(axis=0) + step, high)
        if (new_high - new_low > 0.55 * (high - low)).all():
            break
        low, high = new_low, new_high
    cumulative = np.cumsum(np.exp(log_posterior - log_posterior.max()))
    picked = np.searchsorted(cumulative / cumulative[-1], (np.arange(_NODES) + 0.5) / _NODES)
    nodes, repeats = np.unique(picked, return_counts=True)
    return points[nodes], repeats / _NODES


def rough_point(design: Design, known: Known) -> Floats:
    """A cheap estimate, which saves the search for the REML point most of its steps on a large table."""
    fit = Backfit(design)
    noise_variance = 0.5
    for _ in range(8):
        precision = design.weight / noise_variance
        fit.sweep(design.score, precision)
        fitted_terms = (design.by_item(precision) / fit.item_precision).sum()
        fitted_terms += (design.by_worker(precision) / fit.worker_precision).sum()
        squares = design.weight @ (design.score - fit.fitted) ** 2
        noise_variance = max(squares / max(design.degrees_of_freedom - fitted_terms, 1), 1e-4)
    return known.point(np.sqrt([fit.quality_variance, fit.bias_variance, noise_variance]))


def reml_point(solver: ExactSolver, known: Known, start: Floats) -> Floats:
    """The point of highest restricted likelihood, by Newton's method."""
    if len(start) == 0:
        return start
    # The search runs on asinh(ratio / knee). Above the knee, where the effects stand out from the noise,
    # that is a log scale. Below it is linear, so that an sd of zero is a peak like any other.
    design = solver.design
    knees = np.sqrt(np.array([design.items, design.workers]) / len(design.score))
    if known.sets_the_noise is not None:
        knees[known.sets_the_noise] = SMALLEST_RATIO  # this ratio cannot be zero, however small it is
    knee = knees[known.free]

    def as_points(positions: Floats) -> Floats:
        return np.log(np.maximum(knee * np.abs(np.sinh(positions)), SMALLEST_RATIO))

    peak, highest = maximize(
        lambda positions: log_likelihood(solver, known, as_points(positions)),
        start=np.arcsinh(np.exp(start) / knee),
        limit=np.arcsinh(LARGEST_RATIO / 1.01 / knee),
    )
    point = as_points(peak)
    for side in np.flatnonzero(peak < 0.1):  # an sd of zero is only ever approached
        zero = np.where(np.arange(len(point)) == side, np.log(SMALLEST_RATIO), point)
        if log_likelihood(solver, known, zero[None])[0] >= highest - 1e-6:
            point = zero
    return point


def iterated_point(solver: IterativeSolver, known: Known, start: Floats) -> tuple[Floats, bool]:
    """REML without the likelihood, by a fixed-point iteration. Also tells whether it settled."""

    def improved(point: Floats) -> Floats:
        ratios = known.ratios(point[None])
        return known.point(solver.improved_sds(ratios.quality[0], ratios.bias[0]))

    point = start
    for _ in range(20):
        first = improved(point)
        if (np.abs(np.exp(first) - np.exp(point)) <= 1e-4 * (1 + np.exp(point))).all():
            return first, True
        second = improved(first)
        # Squared extrapolation (SQUAREM): two steps show the rate of convergence, so jump to where they lead.
        step = first - point
        second_difference = second - 2 * first + point
        change = max(float(np.linalg.norm(second_difference)), 1e-300)
        step_length = np.clip(np.linalg.norm(step) / change, 1, 30)
        extrapolated = point + 2 * step_length * step + step_length**2 * second_difference
        point = second + (extrapolated - second).clip(-1, 1)
    return point, False
