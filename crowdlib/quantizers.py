"""Designing a rating scale: equal steps, or Lloyd's least-squares levels."""

import math

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import ndtri

from ._checks import check_positive, check_whole
from ._subclasses import check_no_overrides, overrides
from .densities import Density
from .model import GaussianQualities, Quantizer, Scenario, fixed_values

_FINE_LEVELS = 500
_FINE_CELLS = 2**16


def uniform_quantizer(scenario: Scenario, levels: int) -> Quantizer:
    """`levels` (L) equal steps over the range of the qualities, widened by two sds of a score's error.

    The range of N Gaussian qualities is taken to leave out a share 1/N of their distribution. For a
    range of your own, use ``Quantizer(numpy.linspace(low, high, levels))``.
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
    """The `levels` (L) levels on which Lloyd's iteration for the least mean square error settles.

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
    """The mean square distance between an answer with this density and its quantized value."""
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
    """Two scales that show where one does harm: one rounds only its lowest cell, one only its other cells.

    What a scale does not round, it reports in 500 fine steps, up to `reach` from the lowest boundary.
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
