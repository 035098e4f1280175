"""Fit the model to a design, by the method that its size allows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._support.arrays import Floats
from . import exact
from .design import LARGEST_RATIO, SMALLEST_RATIO, Design
from .iterative import IterativeSolver
from .mixture import Component, Mixture
from .proxy import SLOPE_DRAWS
from .variances import Known, iterated_point, plausible_points, reml_point, rough_point

# Limits on `exact.work`: for averaging over the sds, and for exact algebra at all.
_AVERAGING_WORK = 4e-3
_EXACT_WORK = 0.5
ENOUGH_REPEATS = 30  # scores beyond each item's first that give a usable estimate of the noise


@dataclass(frozen=True, eq=False)
class Estimate:
    """The sds, and the qualities and biases that go with them. `quality_sd` is about a proxy's line."""

    quality_sd: float
    bias_sd: float
    noise_sd: float
    mean: float
    quality: Floats
    bias: Floats
    slope: float = 0.0


def make_solver(design: Design) -> exact.ExactSolver | IterativeSolver:
    small = design.workers == 0 or exact.work(design) <= _EXACT_WORK
    return exact.ExactSolver(design) if small else IterativeSolver(design)


class Fit:
    """`mixture` allows for doubt about the sds, `estimate` holds point values, and `notes` caveats."""

    def __init__(self, design: Design, known: Known) -> None:
        self.design = design
        self._known = known
        self._solver = make_solver(design)
        self.notes: list[str] = []
        repeats = len(design.score) - len(np.unique(design.item))
        self._separable = repeats > 0 or known.noise_sd is not None or known.quality_sd is not None
        self._averaged = isinstance(self._solver, exact.ExactSolver) and exact.work(design) <= _AVERAGING_WORK

        if isinstance(self._solver, exact.ExactSolver) and self._averaged:
            self._points, weights = plausible_points(self._solver, known)
        elif 2 * repeats < ENOUGH_REPEATS and known.noise_sd is None and known.quality_sd is None:
            raise ValueError(
                f"only {repeats} scores repeat an item, too few to tell noise from quality in so large a "
                "table: give noise_sd, or have more items scored twice"
            )
        else:
            self._points = self._reml(rough_point(design, known))[None]
            weights = np.ones(1)
        self.mixture = Mixture(self._components(self._points, weights))
        if not self._separable:
            self.notes.append(
                "No item has scores from two workers, so noise cannot be told from quality: the sds and "
                "probabilities are guesses. Get second scores, or give the noise's sd."
            )

    @classmethod
    def of(cls, design: Design, known: Known) -> "Fit":
        """An item without a proxy is less certain than the others by the slope, so that takes a first fit."""
        fit = cls(design, known)
        if design.proxy is None or not np.isnan(design.proxy).any():
            return fit
        variance = 1 + float(np.mean(fit.relative_slopes**2))
        return cls(replace(design, unproxied_variance=variance), known)

    @cached_property
    def relative_slopes(self) -> Floats:
        """Draws of the proxy's slope over the sd of the rest of a quality."""
        rng = np.random.default_rng(0)
        draws = []
        for each, ratio in zip(
            self.mixture.components, self._known.ratios(self._points).quality, strict=True
        ):
            normals = rng.standard_normal(round(each.weight * SLOPE_DRAWS))
            over_noise = each.solution.slope / np.sqrt(each.noise_variance) + each.solution.slope_sd * normals
            draws.append(over_noise / ratio)
        return np.concatenate(draws)

    @property
    def prior_precision(self) -> float:
        """How many scores the prior on a quality is worth, (σ/σa)², from the mean share of the qualities."""
        weights = np.array([each.weight for each in self.mixture.components])
        squares = self._known.ratios(self._points).quality ** 2
        return float(weights @ (1 / (1 + squares)) / (weights @ (squares / (1 + squares))))

    @cached_property
    def estimate(self) -> Estimate:
        weights = np.array([each.weight for each in self.mixture.components])
        point = weights @ self._points
        if self._averaged and self._separable:
            point = self._reml(point)
        quality_ratio, bias_ratio, noise_sd = (float(each[0]) for each in self._known.ratios(point[None]))
        solution = self.mixture.components[0].solution
        if self._averaged:
            solution = self._solver.solve(quality_ratio, bias_ratio)
        if np.isnan(noise_sd):
            noise_sd = np.sqrt(solution.squares / self.design.degrees_of_freedom)
        quality_sd = _sd(quality_ratio, noise_sd, solution.quality)
        bias_sd = _sd(bias_ratio, noise_sd, solution.bias)
        quality = solution.quality
        if quality_sd == 0 and self._known.quality_sd is None:
            self.notes.append(
                "The items differ no more than noise would make them, so their order means little."
            )
            quality = self.mixture.quality  # REML would call them all equal
        bias = solution.bias if bias_sd > 0 else np.zeros(len(solution.bias))
        return Estimate(quality_sd, bias_sd, noise_sd, solution.mean, quality, bias, solution.slope)

    def _reml(self, start: Floats) -> Floats:
        if isinstance(self._solver, exact.ExactSolver):
            return reml_point(self._solver, self._known, start)
        point, settled = iterated_point(self._solver, self._known, start)
        self.notes.append("The table is large, so the sds and probabilities are close approximations.")
        if not settled:
            self.notes.append("The estimates of the sds were still moving when the iteration stopped.")
        return point

    def _components(self, points: Floats, weights: Floats) -> list[Component]:
        ratios = self._known.ratios(points)
        if isinstance(self._solver, exact.ExactSolver):
            solutions = self._solver.solve_each(ratios.quality, ratios.bias)
        else:
            solutions = [self._solver.solve(*pair) for pair in zip(ratios.quality, ratios.bias, strict=True)]
        return [
            Component(float(weight), solution, float(noise_sd), self.design.degrees_of_freedom)
            for weight, solution, noise_sd in zip(weights, solutions, ratios.noise_sd, strict=True)
        ]


def _sd(ratio: float, noise_sd: float, effects: Floats) -> float:
    """The sd of the qualities or the biases, whose ratio to the noise's may be at either end of its range."""
    if ratio > 0.9 * LARGEST_RATIO and len(effects) > 1:  # no noise to speak of: the effects are exact
        return float(effects.std(ddof=1))
    return ratio * noise_sd if ratio > 1.01 * SMALLEST_RATIO else 0.0
