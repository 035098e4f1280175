"""Densities of answers, on which quantizers are designed."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, interpolate, signal
from scipy.special import ndtr

from ._support.arrays import Floats
from ._support.checks import check_number, finite_vector
from ._support.subclasses import check_no_overrides
from .model import GaussianQualities, Scenario, fixed_values

_POINTS = 2**16
_REACH = 8.0  # standard deviations past which a Gaussian is left out


@dataclass(frozen=True, init=False, eq=False)
class Density:
    """A probability density as a table. It runs straight from each point to the next, and is 0 outside them.

    Args:
        points: Two or more places, in increasing order.
        values: The density at each, up to a factor. They are scaled to integrate to 1.

    >>> Density([0, 1, 2], [0, 5, 0]).values.tolist()
    [0.0, 1.0, 0.0]
    """

    points: Floats
    values: Floats

    def __init__(self, points: ArrayLike, values: ArrayLike) -> None:
        points = finite_vector("points", points)
        values = finite_vector("density values", values)
        if len(points) != len(values) or len(points) < 2 or (np.diff(points) <= 0).any():
            raise ValueError("a density needs two or more increasing points, and one value for each")
        if (values < 0).any() or not values.any():
            raise ValueError("a density must be positive somewhere and negative nowhere")
        object.__setattr__(self, "points", points)
        object.__setattr__(self, "values", values / integrate.trapezoid(values, points))

    @classmethod
    def from_function(cls, function: Callable[[Floats], ArrayLike], low: float, high: float) -> Density:
        """Tabulate any density function.

        Args:
            function: Takes an array of points, and returns the density at each, up to a factor.
            low: The first point.
            high: The last point.

        Returns:
            The density on a fine, even grid.
        """
        points = np.linspace(low, high, _POINTS)
        return cls(points, function(points))

    def _partial_moment(self, order: int, centre: float = 0) -> Callable[[Floats], Floats]:
        """The integral of (x − centre)^order times the density, up to any x; exact for any table."""
        start = self.points[:-1] - centre
        slope = np.diff(self.values) / np.diff(self.points)
        powers = np.array([slope, self.values[:-1]])  # of the distance from each piece's start, highest first
        for _ in range(order):
            powers = np.pad(powers, ((0, 1), (0, 0))) + np.pad(start * powers, ((1, 0), (0, 0)))
        return interpolate.PPoly(powers, self.points).antiderivative()


def any_item_density(scenario: Scenario) -> Density:
    """The density of an answer about an item picked at random (f^(I) in the paper's §7).

    Args:
        scenario: A `Scenario`, for its items and its crowd.

    Returns:
        The `Density` before any rounding, for `lloyd_quantizer`.
    """
    return weighted_density(scenario, decay=1)


def best_item_density(scenario: Scenario) -> Density:
    """The density of an answer about the best item (f^(II) in the paper's §7).

    Args:
        scenario: A `Scenario`, for its items and its crowd.

    Returns:
        The `Density` before any rounding, for `lloyd_quantizer`.
    """
    return weighted_density(scenario, decay=0)


def weighted_density(scenario: Scenario, decay: float = 0.5) -> Density:
    """The density of answers, with more weight on the better items (f^(III) in the paper's §7 and §8.4).

    Args:
        scenario: A `Scenario`, for its items and its crowd.
        decay: Each item's weight over that of the next better one (γ). 0 gives `best_item_density`, and 1
            gives `any_item_density`.

    Returns:
        The `Density` before any rounding, for `lloyd_quantizer`.
    """
    check_number("decay", decay, 0, 1)
    qualities, items = scenario.qualities, scenario.items
    check_no_overrides("the density of answers", qualities, scenario.crowd)
    if isinstance(qualities, GaussianQualities):
        z = np.linspace(-_REACH, _REACH, 16 * _POINTS)
        of_any_item = np.exp(-(z**2) / 2)
        below = ndtr(z)
        # By the binomial theorem, the order statistics sum to N f (F + γ(1 − F))^(N−1).
        weight = of_any_item * (below + decay * (1 - below)) ** (items - 1)
        quality = qualities.sd * z
    else:
        quality = np.sort(fixed_values(qualities))[::-1]
        weight = float(decay) ** np.arange(items)
        of_any_item = np.ones(items)
    careless = scenario.crowd.careless_share
    weight = (1 - careless) * weight / weight.sum() + careless * of_any_item / of_any_item.sum()
    matters = weight > 1e-16 * weight.max()
    error_sd = math.hypot(scenario.crowd.noise_sd, scenario.crowd.bias_sd)
    return _convolve(quality[matters], weight[matters], error_sd)


def _convolve(quality: Floats, weight: Floats, sd: float) -> Density:
    """Convolve weighted qualities with Gaussian noise."""
    low, high = quality.min() - _REACH * sd, quality.max() + _REACH * sd
    points, step = np.linspace(low, high, _POINTS, retstep=True)
    fraction, cell = np.modf(((quality - points[0]) / step).clip(max=_POINTS - 1.001))
    mass = np.bincount(cell.astype(int), weight * (1 - fraction), _POINTS)
    mass += np.bincount(cell.astype(int) + 1, weight * fraction, _POINTS)
    noise = signal.windows.gaussian(2 * math.ceil(_REACH * sd / step) + 1, sd / step)
    values = signal.fftconvolve(mass, noise, mode="same")
    return Density(points, np.where(values > 1e-13 * values.max(), values, 0))  # the rest is rounding
