"""A study's curves as a figure, and as one table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..model import GaussianQualities, SpacedQualities
from ..plotting import plot_curves, plot_ratios
from ..simulation.monte_carlo import stack_sweeps
from ._curve import Curve, Ratio


def draw(panels: Mapping[Axes, Sequence[Curve | Ratio]], x: str, ys: Sequence[str]) -> None:
    """Panels of one quantity are drawn together, so that a name has the same look in all of them."""
    by_quantity: dict[str, dict[Axes, dict[str, pd.DataFrame]]] = {}
    for (ax, lines), y in zip(panels.items(), ys, strict=True):
        if not lines:
            raise ValueError(f"the panel {ax.get_title()!r} has no curve")
        if all(isinstance(line, Curve) for line in lines):
            by_quantity.setdefault(y, {})[ax] = _by_name(lines)
        else:
            _draw_ratios(ax, lines)
    for y, group in by_quantity.items():
        tables = {
            (place, name): table
            for place, panel in enumerate(group.values())
            for name, table in panel.items()
        }
        plot_curves(stack_sweeps(tables, "panel", "curve"), "curve", "panel", x=x, y=y, axes=list(group))


def _draw_ratios(ax: Axes, lines: Sequence[Curve | Ratio]) -> None:
    ratios = [line for line in lines if isinstance(line, Ratio)]
    baseline = ratios[0].below
    if len(ratios) < len(lines) or any(ratio.below != baseline for ratio in ratios):
        raise ValueError("a panel holds either curves, or ratios to one baseline")
    plot_ratios(ax, _by_name([*(ratio.above for ratio in ratios), baseline]), baseline.name)


def _by_name(curves: Sequence[Curve | Ratio]) -> dict[str, pd.DataFrame]:
    named: dict[str, Curve] = {}
    for curve in curves:
        if not isinstance(curve, Curve):
            raise ValueError("a ratio of ratios can be judged, but not plotted")
        if named.setdefault(curve.name, curve) != curve:
            raise ValueError(f"two curves in one panel are called {curve.name!r}: give each a name")
    return {name: curve.table for name, curve in named.items()}


def description(figure: Figure, panels: Mapping[Axes, Sequence[Curve | Ratio]]) -> str:
    """Such as "Error probability against mean scores per item, for GKA; GRA"."""
    ys = dict.fromkeys(ax.get_ylabel().lower() for ax in panels)
    x = figure.axes[-1].get_xlabel().split(" $")[0].lower()
    names = dict.fromkeys(line.name for lines in panels.values() for line in lines)
    listed = ("; " if any("," in name for name in names) else ", ").join(names)
    count = f", in {len(panels)} panels" if len(panels) > 1 else ""
    return f"{' and '.join(ys).capitalize()} against {x}{count}. The curves: {listed}."


def tidy_table(curves: Sequence[Curve], drawn: Sequence[Curve | Ratio]) -> pd.DataFrame:
    """A row for each point, after the curve's name and the settings in which the curves differ."""
    settings = pd.DataFrame(map(_settings, curves), dtype=object)
    varied = settings.loc[:, settings.nunique(dropna=False) > 1]
    shown = [line.above if isinstance(line, Ratio) else line for line in drawn]
    tables = {}
    for place, curve in enumerate(curves):
        leading = {"curve": curve.name, "in_figure": curve in shown, **varied.loc[place]}
        # A sweep over budgets has its own column of them.
        table = curve.table.assign(**{key: value for key, value in leading.items() if key not in curve.table})
        tables[place] = table
    stacked = stack_sweeps(tables, "place").drop(columns="place")
    first = dict.fromkeys(["curve", "in_figure", "algorithm", *varied, "budget_per_item", "threshold"])
    return stacked[
        [*(name for name in first if name in stacked), *stacked.columns.difference([*first], False)]
    ]


def _settings(curve: Curve) -> dict[str, Any]:
    qualities, crowd = curve.scenario.qualities, curve.scenario.crowd
    return {
        "items": qualities.items,
        "gap_over_noise": _gap_over_noise(qualities, crowd.noise_sd),
        "quality_sd": qualities.sd if isinstance(qualities, GaussianQualities) else None,
        "bias_sd": crowd.bias_sd,
        "max_per_worker": crowd.max_per_worker,
        "levels": len(crowd.quantizer.levels) if crowd.quantizer else None,
        "variance_spread": crowd.variance_spread,
        "careless_share": crowd.careless_share,
        "max_rounds": curve.algorithm.max_rounds,
        "budget_per_item": curve.algorithm.budget_per_item,
    }


def _gap_over_noise(qualities: object, noise_sd: float) -> float | None:
    """Rounded, or the same ratio would differ in its last digit from one number of items to another."""
    return round(qualities.gap / noise_sd, 12) if isinstance(qualities, SpacedQualities) else None
