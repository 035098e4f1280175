"""Posteriors, scales and rankings."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._support.arrays import Floats
from ..ratings.advice.report import fine_percent
from ..ratings.files.wording import as_shown
from ._layout import COLOURS, new_figure

if TYPE_CHECKING:
    from ..densities import Density
    from ..model import Quantizer
    from ..ratings.advice.ranking import Ranking

_MOST_ROWS = 60


def plot_intervals(ax: Axes, mean: Floats, sd: Floats, highlight: Any = (), label: str = "") -> None:
    """Draw each item's posterior mean and 95% interval.

    Args:
        ax: The panel to draw into.
        mean: Each item's posterior mean.
        sd: Each item's posterior standard deviation.
        highlight: The numbers of the items that are to stand out.
        label: What the legend calls those.
    """
    items = np.arange(len(mean))
    chosen = np.isin(np.arange(len(mean)), highlight)
    for part, colour, marker, name in (
        (~chosen, "blue", "o", "posterior mean, 95% interval"),
        (chosen, "vermilion", "s", label),
    ):
        if part.any():
            ax.errorbar(
                items[part], mean[part], 1.96 * sd[part], fmt=marker, color=COLOURS[colour], label=name
            )
    ax.xaxis.set_major_locator(MaxNLocator(16, integer=True))
    ax.set(xlabel="Item", ylabel="Quality")


def plot_quantizer(ax: Axes, quantizer: Quantizer, density: Density, label: str = "density") -> None:
    """Draw a scale's boundaries and levels over a density of answers.

    Args:
        ax: The panel to draw into.
        quantizer: The scale, a `~crowdlib.Quantizer`.
        density: The `~crowdlib.Density` of the answers.
        label: What the legend calls the density.
    """
    ax.plot(density.points, density.values, color=COLOURS["blue"], label=label)
    full_height = {"transform": ax.get_xaxis_transform(), "linewidth": 0.7, "label": "boundaries"}
    ax.vlines(quantizer.boundaries, 0, 1, "black", "dashed", **full_height)  # type: ignore[arg-type]
    heights = np.zeros(len(quantizer.levels))
    ax.plot(
        quantizer.levels, heights, "o", color=COLOURS["vermilion"], clip_on=False, zorder=5, label="levels"
    )
    ax.set(xlabel="Answer", ylabel="Density", ylim=0)
    ax.grid(False)


def plot_ranking(ranking: Ranking, leaders: int = 15) -> Figure:
    """Draw the leading items with their 95% intervals and their probabilities, group by group.

    Args:
        ranking: The result of `~crowdlib.rank`.
        leaders: How many items to show. At least the winners and five more are shown, but several groups
            share 60 rows.

    Returns:
        The figure, with a row for each item.
    """
    contests = [items for _, items in ranking._contests()][:_MOST_ROWS]
    each = max(leaders, min(ranking.top + 5, _MOST_ROWS))
    if len(contests) > 1:
        each = min(each, _MOST_ROWS // len(contests))
    items = pd.concat([contest.head(each).reset_index(drop=True) for contest in contests])
    names = items["group"] + ": " + items["item"] if "group" in items else items["item"]
    labels = [_shortened(name) for name in names]

    figure, [ax] = new_figure(height=0.6 + 0.24 * len(items))
    figure.set_figwidth(figure.get_figwidth() + 0.07 * max(max(map(len, labels)) - 12, 0))
    rows = np.arange(len(items))
    colours = [COLOURS["vermilion" if place < ranking.top else "blue"] for place in items.index]
    ax.hlines(rows, items["low"], items["high"], colors=colours)
    ax.scatter(items["quality"], rows, color=colours)
    ax.set_yticks(rows, labels, parse_math=False)
    ax.set(ylim=(len(items) - 0.5, -0.5), xlabel="Quality, corrected for bias, with its 95% interval")
    ax.secondary_yaxis("right").set_yticks(rows, [fine_percent(chance) for chance in items["p_best"]])
    title = "P(best)" if ranking.top == 1 else f"P(best {ranking.top})"
    ax.set_title(title, loc="right", fontsize="medium", x=1.1)
    return figure


def _shortened(name: str) -> str:
    return as_shown(" ".join(name.split()), 36)
