"""Sweeps as curves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .._support.arrays import Floats
from ..claims import error_ratio
from ._axes import label_axes, label_log_axis, threshold_axis, threshold_places
from ._layout import COLOURS, add_legend, new_figure
from ._styles import curve_styles

_AXIS_LABELS = {
    "error": "Error probability",
    "scores_per_item": "Mean scores per item",
    "threshold": r"Threshold $\pi_\mathrm{th}$, falling to the right",
    "decay": r"Weight $\gamma$ of the next item down",
    "rounds": "Mean rounds",
    "distortion": "Mean regret",
    "ratio": "Ratio",
}
_LOGARITHMIC = ("error", "distortion")
_CAPPED_SHARE = 0.01
_NO_ERROR: dict[str, Any] = {"marker": r"$\downarrow$", "markersize": 10, "linestyle": ""}
_CAPPED: dict[str, Any] = {
    "marker": "o",
    "markersize": 13,
    "markerfacecolor": "none",
    "markeredgecolor": "black",
    "markeredgewidth": 0.6,
    "linestyle": "",
}


def plot_curves(
    table: pd.DataFrame,
    curve: str = "algorithm",
    panel: str | None = None,
    *,
    x: str = "scores_per_item",
    y: str = "error",
    axes: Sequence[Axes] | None = None,
    columns: int = 2,
) -> Figure:
    """Draw sweeps as curves, with their 95% intervals.

    A point with no observed error is an arrow at its upper bound, and a ring marks a point where over 1% of
    the runs hit the round cap.

    Args:
        table: A table from `~crowdlib.sweep`, or several joined by `~crowdlib.stack_sweeps`.
        curve: The column whose values get a line each.
        panel: The column whose values get a panel each, or None for one panel.
        x: The column on the x axis.
        y: The column on the y axis. Errors and regrets get a log scale.
        axes: Panels from `new_figure` to draw into, or None for a new figure.
        columns: The most panels side by side in a new figure. Panels in one column share both axes.

    Returns:
        The figure, with a legend below its panels.
    """
    thresholds = table[x].to_numpy() if x == "threshold" else None
    if thresholds is not None:
        table = table.assign(threshold=threshold_places(thresholds))
    parts = dict(list(table.groupby(panel, sort=False))) if panel else {"": table}
    if axes is None:
        titles = [str(title) for title in parts]
        stacked = columns == 1 and len(parts) > 1
        height = np.clip(7 / len(parts), 1.9, 2.5) if stacked else 3.4
        axes = new_figure(titles, columns=columns, height=height, sharex=stacked, sharey=True)[1]
    styles = curve_styles(table, curve)
    logarithmic = y == "error" or (y in _LOGARITHMIC and table[y].any())
    for ax, part in zip(axes, parts.values(), strict=True):
        for name, rows in part.groupby(curve, sort=False):
            _plot_curve(ax, rows, x, y, str(name), styles[name])
        ax.set_yscale("log" if logarithmic else "linear")
        label_axes(ax, _AXIS_LABELS.get(x, x), _AXIS_LABELS.get(y, y))
        if thresholds is not None:
            threshold_axis(ax, thresholds)
        elif ax.get_xscale() == "linear":
            ax.locator_params(axis="x", nbins=5)
    if logarithmic:
        lowest = table[y].where(table[y] > 0, table["error_high"] if y == "error" else np.nan).min()
        for ax in axes:  # the interval of a single error reaches far down, and need not be seen whole
            _limit_from_below(ax, lowest / 4)
            label_log_axis(ax)
    figure = axes[0].get_figure()
    assert isinstance(figure, Figure)
    add_legend(figure)
    return figure


def plot_ratios(ax: Axes, curves: Mapping[str, pd.DataFrame], baseline: str) -> None:
    """Draw each sweep's error over that of a baseline, at each of the baseline's costs.

    Args:
        ax: The panel to draw into.
        curves: Tables from `~crowdlib.sweep`, by their names in the legend.
        baseline: The name of the one to divide by.
    """
    rows = []
    for name, curve in curves.items():
        for threshold, cost in curves[baseline][["threshold", "scores_per_item"]].to_numpy():
            ratio = error_ratio(curve, curves[baseline], threshold)
            if name != baseline and ratio.value is not None:
                rows.append((name, cost, ratio.value, ratio.low, min(ratio.high, 10 * ratio.value)))
    ax.axhline(1, color=COLOURS["blue"], linewidth=1.3)
    if rows:
        columns = ["algorithm", "scores_per_item", "ratio", "ratio_low", "ratio_high"]
        plot_curves(pd.DataFrame(rows, columns=columns), y="ratio", axes=[ax])


def mark_thresholds(ax: Axes, table: pd.DataFrame) -> None:
    """Shade the points that share a threshold, and write the threshold beside them.

    Args:
        ax: A panel on which `plot_curves` has drawn error against cost.
        table: The table that it drew.
    """
    for threshold, rows in table.groupby("threshold"):
        cost = rows["scores_per_item"]
        error = rows["error"].where(rows["error"] > 0, rows["error_high"])
        ax.fill(*_ring(cost.to_numpy(), error.to_numpy(), ax), color=COLOURS["grey"], alpha=0.2, linewidth=0)
        place = (cost.max(), error.max())
        ax.annotate(f"{threshold:g}", place, xytext=(6, 6), textcoords="offset points", fontsize="small")


def _limit_from_below(ax: Axes, bottom: float) -> None:
    """Cut intervals short, but never a curve that was drawn earlier, here or in a panel with this axis."""
    lines = [line for panel in ax.get_shared_y_axes().get_siblings(ax) for line in panel.lines]
    heights = [
        np.asarray(line.get_ydata(), float) for line in lines if not str(line.get_label()).startswith("_")
    ]
    lowest = min((each[each > 0].min() for each in heights if (each > 0).any()), default=np.inf)
    ax.autoscale(axis="y")
    ax.set_ylim(bottom=max(ax.get_ylim()[0], min(bottom, lowest / 4)), auto=None)


def _plot_curve(ax: Axes, rows: pd.DataFrame, x: str, y: str, label: str, style: dict[str, Any]) -> None:
    if "threshold" in rows and rows["threshold"].notna().all():
        rows = rows.sort_values("threshold", ascending=False)
    is_zero = (rows[y] == 0) & (y in _LOGARITHMIC)
    seen = rows[~is_zero]
    if f"{y}_low" in rows:
        spread = np.array([seen[y] - seen[f"{y}_low"], seen[f"{y}_high"] - seen[y]]).clip(0)
    else:
        spread = 1.96 * seen[f"{y}_se"].to_numpy() if f"{y}_se" in seen else np.zeros(len(seen))
    ax.plot(rows[x], rows[y].mask(is_zero), label=label, **{"linewidth": 1.3, **style})
    if not seen.empty:
        bars = {"ecolor": style["color"], "elinewidth": 0.9, "alpha": style.get("alpha")}
        ax.errorbar(seen[x], seen[y], spread, fmt="none", **bars)

    def mark(chosen: pd.Series, height: Any, look: dict[str, Any], meaning: str, **placing: Any) -> None:
        if chosen.any():
            ax.plot(rows.loc[chosen, x], height[chosen], color=style["color"], **look, **placing)
            ax.add_line(Line2D([], [], color="black", label=meaning, **look))

    height = rows[y]
    if y == "error":
        height = height.mask(is_zero, rows["error_high"])
        mark(is_zero, height, _NO_ERROR, "no error seen: upper bound")
    else:
        on_the_axis = np.full(len(rows), 0.04)
        mark(is_zero, on_the_axis, _NO_ERROR, "no error seen: zero", transform=ax.get_xaxis_transform())
    if "capped" in rows:
        mark(rows["capped"] > _CAPPED_SHARE, height, _CAPPED, "over 1% hit the round cap")


def _ring(cost: Floats, error: Floats, ax: Axes) -> tuple[Floats, Floats]:
    """An ellipse, as seen on a log axis, around some points."""
    angle = np.linspace(0, 2 * np.pi, 50)
    height = np.log(error)
    radius_x = 0.7 * np.ptp(cost) + 0.025 * np.ptp(ax.dataLim.intervalx)
    radius_y = 0.7 * np.ptp(height) + 0.03 * np.ptp(np.log(ax.get_ylim()))
    centre_x = (cost.min() + cost.max()) / 2
    centre_y = (height.min() + height.max()) / 2
    return centre_x + radius_x * np.cos(angle), np.exp(centre_y + radius_y * np.sin(angle))
