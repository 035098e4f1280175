"""A prior for qualities between 0 and 1, learnt from all items together.

The logit of a quality has Student's distribution. Its centre, its spread and the weight of its tails are
unknown, so we average over them, on a lattice that moves to where their posterior lies (adaptive quadrature).
With a proxy, the centre is a straight line in it, whose slope is a fourth unknown.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import logit, softmax

from ..._support.arrays import Floats, Indices
from .proxy import SLOPE_DRAWS

_LATTICES = {
    3: np.array(list(product(np.linspace(-2.4, 2.4, 5), repeat=3))),
    4: np.array(list(product(np.linspace(-2.25, 2.25, 4), repeat=4))),
}
_MEMORY = 0.15  # of the lattice's former size, so that it cannot collapse onto one point
_CENTRE_SD = 3.0
_USUAL_DEGREES = 8.0  # of freedom; two times in three they lie within a factor e of this


@dataclass(frozen=True, eq=False)
class LearntPrior:
    """The mean and covariance of the centre, the log spread, the log degrees of freedom, and any slope."""

    mean: Floats
    covariance: Floats

    @classmethod
    def around(cls, quality: float, has_slope: bool) -> "LearntPrior":
        size = 4 if has_slope else 3
        mean = np.array([logit(quality), -0.5, np.log(_USUAL_DEGREES), 0])
        return cls(mean[:size], np.diag([0.1, 0.3, 0.5, 0.1][:size]))

    def update(
        self, grid: Floats, likelihood: Floats, copies: Indices, proxy: Floats
    ) -> tuple["LearntPrior", Floats]:
        """A better lattice, and each item's posterior on the `grid`.

        A row of `likelihood` stands for as many items as `copies` says. Their `proxy` takes few values, and
        is infinite where they have none.
        """
        moves = _LATTICES[len(self.mean)] @ np.linalg.cholesky(self.covariance).T
        centre, log_spread, log_degrees, *slopes = (self.mean + moves).T
        slope = slopes[0] if slopes else np.zeros(len(moves))
        spread, degrees = np.exp(log_spread), np.exp(log_degrees)
        evidence = np.empty((len(likelihood), len(moves)))
        parts = []
        for value in np.unique(proxy):
            line = (centre, np.hypot(spread, slope)) if np.isinf(value) else (centre + slope * value, spread)
            priors = _student(logit(grid), line[0][:, None], line[1][:, None], degrees[:, None])
            rows = np.flatnonzero(proxy == value)
            evidence[rows] = likelihood[rows] @ priors.T
            parts.append((rows, priors))
        # The spread is half-Cauchy, as the ratios of the plain model are.
        hyperprior = -np.log(np.cosh(log_spread)) - len(slopes) * (log_spread + (slope / spread) ** 2 / 2)
        hyperprior -= ((centre / _CENTRE_SD) ** 2 + (log_degrees - np.log(_USUAL_DEGREES)) ** 2) / 2
        weight = softmax(copies @ np.log(evidence) + hyperprior)
        posterior = np.empty_like(likelihood)
        for rows, priors in parts:
            posterior[rows] = likelihood[rows] * ((weight / evidence[rows]) @ priors)
        covariance = (1 - _MEMORY) * (weight * moves.T) @ moves + _MEMORY * self.covariance
        return LearntPrior(self.mean + weight @ moves, covariance), posterior

    def relative_slopes(self) -> Floats:
        """Draws of the slope over about the sd of the rest of a quality's logit."""
        normals = np.random.default_rng(0).standard_normal((SLOPE_DRAWS, len(self.mean)))
        _, log_spread, log_degrees, slope = (self.mean + normals @ np.linalg.cholesky(self.covariance).T).T
        return slope / np.exp(log_spread) / np.sqrt(1 + 2 / np.exp(log_degrees))


def _student(nodes: Floats, centre: Floats, spread: Floats, degrees: Floats) -> Floats:
    """The chance of each node's cell."""
    log_density = -(degrees + 1) / 2 * np.log1p(((nodes - centre) / spread) ** 2 / degrees)
    return softmax(log_density + np.log(np.gradient(nodes)), axis=1) + 1e-100
