"""Scales, ticks and labels."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, LogFormatterSciNotation, LogLocator, NullFormatter, NullLocator

from .._support.arrays import Floats


def stretch_costs(ax: Axes, smallest: float = 0.001) -> None:
    """Show costs as the scores per item after the first round, on a log scale: 1.01 reads 0.01.

    Args:
        ax: A panel whose curves are already drawn, with scores per item on its x axis.
        smallest: The axis is about linear up to here, so that it has a place for 0.
    """
    scale = (
        lambda cost: np.arcsinh((cost - 1) / smallest * 2),
        lambda place: 1 + smallest / 2 * np.sinh(place),
    )
    ax.set_xscale("function", functions=scale)
    ax.xaxis.set_major_locator(FixedLocator([1, *(1 + smallest * 10.0 ** np.arange(10))]))
    ax.xaxis.set_major_formatter(lambda cost, _: f"{cost - 1:.3g}")
    panels = ax.get_shared_x_axes().get_siblings(ax)
    end = scale[0](max(panel.dataLim.x1 for panel in panels))
    ax.set_xlim(scale[1](np.array([-0.04, 1.04]) * max(end, 1)))
    if ax.get_xlabel():
        ax.set_xlabel(f"Scores per item after the first round (log scale above {smallest:g})")


def label_axes(ax: Axes, xlabel: str, ylabel: str) -> None:
    """A shared axis is labelled once, on the outside."""
    spec = ax.get_subplotspec()
    if spec is None or spec.is_last_row() or len(ax.get_shared_x_axes().get_siblings(ax)) == 1:
        ax.set_xlabel(xlabel)
    if spec is None or spec.is_first_col() or len(ax.get_shared_y_axes().get_siblings(ax)) == 1:
        ax.set_ylabel(ylabel)


def threshold_places(thresholds: Floats) -> Floats:
    """A log axis has no 0, so that goes a little past the lowest of the others."""
    lowest = thresholds[thresholds > 0].min(initial=0.1)
    return np.where(thresholds > 0, thresholds, max(lowest**1.2 / 10, 1e-307))


def threshold_axis(ax: Axes, thresholds: Floats) -> None:
    """Powers of ten, falling to the right, so that cost grows to the right as it does elsewhere."""
    places = threshold_places(thresholds)
    if places.min() == places.max():  # Matplotlib cannot widen a single point on a log axis
        ax.set_xlim(places[0] / 3, places[0] * 3)
    ax.set_xscale("log")
    ax.xaxis.set_inverted(True)
    lowest = -math.floor(math.log10(thresholds[thresholds > 0].min(initial=0.1)))
    powers = range(1, lowest + 1, math.ceil(lowest / 7))
    ticks = {10.0**-power: f"$10^{{-{power}}}$" for power in powers}
    if (thresholds == 0).any():
        ticks[threshold_places(thresholds).min()] = "0"
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.xaxis.set_minor_locator(NullLocator())


def label_log_axis(ax: Axes) -> None:
    """On an axis of about one decade, powers of ten alone would leave it bare."""
    low, high = ax.get_ylim()
    if high < 300 * low:
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 5, 7)))
        ax.yaxis.set_major_formatter("{x:g}")
    else:
        ax.yaxis.set_major_locator(LogLocator())
        ax.yaxis.set_major_formatter(LogFormatterSciNotation())
        ax.yaxis.set_minor_locator(NullLocator())
    ax.yaxis.set_minor_formatter(NullFormatter())
