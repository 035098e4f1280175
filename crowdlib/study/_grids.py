"""The thresholds and budgets at which a curve is simulated."""

from collections.abc import Callable, Iterable, Sequence

import pandas as pd

from .._support.ties import same_setting
from ..simulation.monte_carlo import stack_sweeps

_MOST_FURTHER_POINTS = 20
_HIGHEST_THRESHOLD = 0.5  # at most one item can pass it, so a higher one is no cheaper


def falling(thresholds: Iterable[float]) -> list[float]:
    distinct: list[float] = []
    for threshold in thresholds:
        if not same_setting(distinct, threshold).any():
            distinct.append(threshold)
    return sorted(distinct, reverse=True)


def swept_until(
    costs: Sequence[float],
    run: Callable[[Sequence[float]], pd.DataFrame],
    grid: Sequence[float],
    further: Callable[[pd.DataFrame, Sequence[float]], float | None],
) -> pd.DataFrame:
    """Run a sweep on the grid, and then at `further` settings, until it spans the costs or cannot."""
    table = run(grid)
    for _ in range(_MOST_FURTHER_POINTS if costs else 0):
        setting = further(table, costs)
        if setting is None:
            break
        table = stack_sweeps({0: table, 1: run([setting])}, "part").drop(columns="part")
        dial = "threshold" if "threshold" in table else "budget_per_item"
        table = table.sort_values(dial, ascending=dial != "threshold", ignore_index=True)
    return table


def further_budget(table: pd.DataFrame, costs: Sequence[float]) -> float | None:
    budgets, spent = table["budget_per_item"], table["scores_per_item"]
    if min(costs) < spent.min() and budgets.min() > 1:
        return 1.0
    return 2 * budgets.max() if max(costs) > spent.max() else None


def further_threshold(table: pd.DataFrame, costs: Sequence[float]) -> float | None:
    thresholds, spent = table["threshold"], table["scores_per_item"]
    if min(costs) < spent.min() and thresholds.max() < _HIGHEST_THRESHOLD:
        return min(3 * thresholds.max(), _HIGHEST_THRESHOLD) or 0.01
    has_levelled_off = len(spent) > 1 and spent.iloc[-1] <= spent.iloc[-2]
    if max(costs) > spent.max() and thresholds.min() > 0 and not has_levelled_off:
        return thresholds.min() / 3
    return None
