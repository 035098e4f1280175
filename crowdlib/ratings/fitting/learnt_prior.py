"""A prior for qualities between 0 and 1, learnt from all items together.

The logit of a quality has Student's distribution. Its centre, its spread and the weight of its tails are
unknown, so we average over them, on a lattice that moves to where their posterior lies (adaptive quadrature).
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import logit, softmax

from ..._support.arrays import Floats, Indices

_LATTICE = np.array(list(product(np.linspace(-2.4, 2.4, 5), repeat=3)))
_MEMORY = 0.15  # of the lattice's former size, so that it cannot collapse onto one point
_CENTRE_SD = 3.0
_USUAL_DEGREES = 8.0  # of freedom; two times in three they lie within a factor e of this


@dataclass(frozen=True, eq=False)
class LearntPrior:
    """The mean and covariance of the centre, the log of the spread and the log of the degrees of freedom."""

    mean: Floats
    covariance: Floats

    @classmethod
    def around(cls, quality: float) -> "LearntPrior":
        return cls(np.array([logit(quality), -0.5, np.log(_USUAL_DEGREES)]), np.diag([0.1, 0.3, 0.5]))

    def update(self, grid: Floats, likelihood: Floats, copies: Indices) -> tuple["LearntPrior", Floats]:
        """A better lattice, and each item's posterior on the `grid`.

        A row of `likelihood` stands for as many items as `copies` says.
        """
        moves = _LATTICE @ np.linalg.cholesky(self.covariance).T
        centre, log_spread, log_degrees = (self.mean + moves).T
        priors = _student(
            logit(grid), centre[:, None], np.exp(log_spread)[:, None], np.exp(log_degrees)[:, None]
        )
        evidence = likelihood @ priors.T
        # The spread is half-Cauchy, as the ratios of the plain model are.
        hyperprior = -np.log(np.cosh(log_spread))
        hyperprior -= ((centre / _CENTRE_SD) ** 2 + (log_degrees - np.log(_USUAL_DEGREES)) ** 2) / 2
        weight = softmax(copies @ np.log(evidence) + hyperprior)
        posterior = likelihood * ((weight / evidence) @ priors)
        covariance = (1 - _MEMORY) * (weight * moves.T) @ moves + _MEMORY * self.covariance
        return LearntPrior(self.mean + weight @ moves, covariance), posterior


def _student(nodes: Floats, centre: Floats, spread: Floats, degrees: Floats) -> Floats:
    """The chance of each node's cell."""
    log_density = -(degrees + 1) / 2 * np.log1p(((nodes - centre) / spread) ** 2 / degrees)
    return softmax(log_density + np.log(np.gradient(nodes)), axis=1) + 1e-100
