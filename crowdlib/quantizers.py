"""Designing a rating scale: equal steps, or Lloyd's least-squares levels."""

import math

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import ndtri

from ._support.checks import check_positive, check_whole
from ._support.subclasses import check_no_overrides, overrides
from .densities import Density
from .model import GaussianQualities, Quantizer, Scenario, fixed_values

_FINE_LEVELS = 500
_FINE_CELLS = 2**16


def uniform_quantizer(scenario: Scenario, levels: int) -> Quantizer:
    """Design a scale of equal steps (the paper's §8.4).

    It spans the range of the qualities, widened at each end by two standard deviations of a score's error.
    For N Gaussian qualities we take the range that leaves out a share 1/N of their distribution. For a range
    of your own, use ``Quantizer(numpy.linspace(low, high, levels))``.

    Args:
        scenario: A `Scenario`, for its items and its crowd.
        levels: The number of levels (L), from 2 to 65,536.

    Returns:
        A `Quantizer`, for ``scenario.with_crowd(quantizer=...)``.

    >>> uniform_quantizer(Scenario.spaced(3, gap_over_noise=2), 5).levels  # σ is 0.5
    (-2.0, -1.0, 0.0, 1.0, 2.0)
    """
    check_whole("levels", levels, 2, 65_536)
    qualities = scenario.qualities
    check_no_overrides("the range of the answers", qualities, scenario.crowd)
    if isinstance(qualities, GaussianQualities):
        low = qualities.sd * ndtri(0.5 / qualities.items)
        high = -low
    else:
        values = fixed_values(qualities)
        low, high = values.min(), values.max()
    margin = 2 * math.hypot(scenario.crowd.noise_sd, scenario.crowd.bias_sd)
    return Quantizer(np.linspace(low - margin, high + margin, levels))


def lloyd_quantizer(density: Density, levels: int, *, max_iterations: int = 200_000) -> Quantizer:
    """Design a scale for the least mean square error, by the iteration of Lloyd (1982; the paper's §7).

    Args:
        density: The `Density` of the answers that matter, such as `weighted_density` gives.
        levels: The number of levels (L), from 2 to 128.
        max_iterations: The most steps to take.

    Returns:
        The `Quantizer` on which the iteration settles. Each level is the mean of the answers in its cell.

    Raises:
        ValueError: If the iteration has not settled after `max_iterations`.

    >>> from scipy.stats import norm
    >>> np.round(lloyd_quantizer(Density.from_function(norm.pdf, -8, 8), 4).levels, 3).tolist()
    [-1.51, -0.453, 0.453, 1.51]
    """
    check_whole("levels", levels, 2, 128)
    check_whole("max_iterations", max_iterations, 1)
    x = density.points
    centre = x[density.values.argmax()]  # moments about a far origin would lose their digits
    mass, moment = (density._partial_moment(order, centre) for order in (0, 1))

    # Many levels are best spread like the density's cube root. That start avoids most poor local optima.
    spread = cumulative_trapezoid(np.cbrt(density.values), x, initial=0)
    values = np.interp((np.arange(levels) + 0.5) / levels, spread / spread[-1], x)
    for _ in range(max_iterations):
        edges = np.concatenate([x[:1], (values[:-1] + values[1:]) / 2, x[-1:]])
        cell_mass = np.diff(mass(edges))
        cell_moment = np.diff(moment(edges))
        centroids = centre + np.divide(cell_moment, cell_mass, out=values - centre, where=cell_mass > 1e-12)
        centroids = centroids.clip(edges[:-1], edges[1:])
        if np.abs(centroids - values).max() < 1e-8 * np.ptp(values):
            return Quantizer(centroids)
        values = centroids
    raise ValueError(f"Lloyd's iteration for {levels} levels did not converge in {max_iterations:,} steps")


def mean_square_error(quantizer: Quantizer, density: Density) -> float:
    """How much a scale distorts answers (the paper's §7).

    Args:
        quantizer: The scale, a `Quantizer`.
        density: The `Density` of the answers before they are rounded.

    Returns:
        The mean square distance between an answer and the level that it is reported as.

    >>> round(mean_square_error(Quantizer([0, 1]), Density([0, 1], [1, 1])), 4)  # 1/12
    0.0833
    """
    points = density.points
    if overrides(quantizer):  # its cells may be others than it lists, so ask it about a fine grid
        edges = np.union1d(points, np.linspace(points[0], points[-1], _FINE_CELLS))
    else:
        edges = np.concatenate(
            [points[:1], np.clip(quantizer.boundaries, points[0], points[-1]), points[-1:]]
        )
    centre = points[density.values.argmax()]
    level = quantizer((edges[:-1] + edges[1:]) / 2) - centre
    mass, first, second = (np.diff(density._partial_moment(order, centre)(edges)) for order in range(3))
    return float((second - 2 * level * first + level**2 * mass).sum())


def split_quantizer(quantizer: Quantizer, reach: float) -> tuple[Quantizer, Quantizer]:
    """Split a scale in two, to see whether its lowest cell or its other cells do the harm. This is ours.

    Args:
        quantizer: The scale to examine.
        reach: What a new scale does not round, it reports in 500 fine steps. They reach this far from the
            lowest boundary.

    Returns:
        A `Quantizer` that rounds only the lowest cell, and one that rounds only the other cells.
    """
    check_positive("reach", reach)
    check_no_overrides("a split scale", quantizer)
    edge = quantizer.boundaries[0]
    distances = reach * (np.arange(_FINE_LEVELS) + 0.5) / _FINE_LEVELS
    above = Quantizer(edge + distances)
    below = Quantizer(edge - distances[::-1])
    lowest_only = Quantizer(quantizer.levels[:1] + above.levels, (edge, *above.boundaries))
    upper_only = Quantizer(below.levels + quantizer.levels[1:], below.boundaries + quantizer.boundaries)
    return lowest_only, upper_only
