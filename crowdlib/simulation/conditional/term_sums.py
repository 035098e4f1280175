"""Sums of the conditional estimator's terms, and the estimate and interval that they give."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from ..._support.arrays import Floats, Mask
from .ledger import Terms

ENOUGH_TERMS = 30  # to estimate how two things vary together
_FEWEST_TERMS = 10  # An estimate that rests on fewer says nothing about its own error.
_BATCHES = 50


def standard_error(total: float, total_of_squares: float, trials: float) -> float:
    return math.sqrt(max(total_of_squares - total * (total / trials), 0) / (trials - 1) / trials)


@dataclass(frozen=True, eq=False)
class TermSums:
    """Sums over trials. `control` is a control variate: it varies with the terms, and its true mean is 0.

    The trials are dealt into batches, alike in every run with one seed. `batches` has a row each for
    their number, and for their error terms, controls, counted errors and scores.
    """

    batches: Floats
    error_squared: float
    control_squared: float
    error_times_control: float
    distortion: float
    distortion_squared: float
    largest_error: float

    @classmethod
    def of(cls, terms: Terms, wrong: Mask, scores: Floats, control: Floats, chunk: int) -> "TermSums":
        batch = (chunk + np.arange(len(wrong))) % _BATCHES
        rows = [np.bincount(batch, each, _BATCHES) for each in (None, terms.error, control, wrong, scores)]
        return cls(
            batches=np.array(rows),
            error_squared=float(np.sum(terms.error**2)),
            control_squared=float(np.sum(control**2)),
            error_times_control=float(np.sum(terms.error * control)),
            distortion=float(np.sum(terms.distortion)),
            distortion_squared=float(np.sum(terms.distortion**2)),
            largest_error=float(terms.error.max()),
        )

    def __add__(self, other: "TermSums") -> "TermSums":
        sums = {name: value + getattr(other, name) for name, value in vars(self).items()}
        return TermSums(**sums | {"largest_error": max(self.largest_error, other.largest_error)})

    @property
    def effective_sample_size(self) -> float:
        """How many equal terms would add up as these do. For counted errors it is their number."""
        return float(self.batches[1].sum()) ** 2 / self.error_squared if self.error_squared > 0 else 0.0

    def estimate(self, rare_errors_sampled: bool, counted_bound: float) -> tuple[float, float, float]:
        """The error, and the ends of Fay and Feuer's gamma interval for a weighted count.

        The upper end allows for one more large term. Where importance sampling has found the rare errors,
        the largest seen stands for it. Elsewhere it is a whole error.
        """
        trials, error, control = self.batches[:3].sum(axis=1).tolist()
        slope = self._slope()
        total = error - slope * control
        squares = self.error_squared - 2 * slope * self.error_times_control + slope**2 * self.control_squared
        mean = total / trials
        se = standard_error(total, squares, trials)

        unseen = (self.largest_error if rare_errors_sampled else max(self.largest_error, 1)) / trials
        low = _gamma_quantile(0.025, mean, se)
        high = _gamma_quantile(0.975, mean + unseen, math.hypot(se, unseen))
        if self.effective_sample_size < _FEWEST_TERMS:
            low = _gamma_quantile(0.025, mean, math.hypot(se, unseen))
            high = max(high, counted_bound)
        return min(mean, 1), min(low, mean, 1), min(high, 1)

    def left_out(self) -> tuple[Floats, Floats, Floats]:
        """The estimated error, the counted one and the mean scores, with each batch left out in turn."""
        trials, error, control, wrong, scores = self.batches.sum(axis=1, keepdims=True) - self.batches
        return (error - self._slope() * control) / trials, wrong / trials, scores / trials

    def _slope(self) -> float:
        """The control variate's coefficient: the least-squares slope of the terms against it."""
        if self.control_squared == 0 or self.effective_sample_size < ENOUGH_TERMS:
            return 0.0
        trials, error, control = self.batches[:3].sum(axis=1).tolist()
        covariation = self.error_times_control - error * control / trials
        return covariation / (self.control_squared - control**2 / trials)


def _gamma_quantile(probability: float, mean: float, sd: float) -> float:
    if sd == 0:
        return mean
    shape = (mean / sd) ** 2
    return float(gammaincinv(shape, probability) * mean / shape) if shape > 1e-3 else 0.0
