"""Choosing a threshold and a budget by simulation."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from .._checks import check_number
from .._subclasses import changed
from ..model import Scenario
from ..selection.algorithm import ThresholdAlgorithm
from ..selection.greedy import GKA
from .conditional import samples_rare_errors
from .monte_carlo import simulate, sweep
from .progress import one_call
from .results import Result

_THRESHOLDS = (0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-5, 1e-7, 1e-10, 1e-14, 1e-20, 1e-30, 1e-50, 1e-100)
_BUDGET_PRECISION = 1.1


class OutOfReach(ValueError):
    """No budget that `scores_needed` may try gets the error down to the target."""


@dataclass(frozen=True, eq=False)
class Tuning:
    """A tuned algorithm.

    Attributes:
        algorithm: The algorithm, with the chosen threshold and budget.
        result: Its performance on fresh trials. The search's own best value would be too hopeful.
        searched: Every setting that was tried, as a sweep's table with a `budget_per_item` column.
    """

    algorithm: ThresholdAlgorithm
    result: Result
    searched: pd.DataFrame


@one_call()
def best_threshold(
    scenario: Scenario,
    budget_per_item: float,
    *,
    algorithm: ThresholdAlgorithm | None = None,
    thresholds: Iterable[float] = _THRESHOLDS,
    **options: Any,
) -> Tuning:
    """The threshold with the lowest simulated error within a budget; of equally good ones, the cheapest.

    Thresholds are tried from the highest down, until the error has clearly risen again. The algorithm
    is bGKA unless given, and `options` are those of `simulate`.
    """
    check_number("budget_per_item", budget_per_item, 1)
    bounded = changed(algorithm or GKA(), budget_per_item=budget_per_item)
    searched = _search(scenario, bounded, thresholds, options)
    return _confirm(scenario, bounded, searched.loc[[searched["error"].idxmin()]], searched, options)


@one_call()
def scores_needed(
    scenario: Scenario,
    error: float,
    *,
    algorithm: ThresholdAlgorithm | None = None,
    thresholds: Iterable[float] = _THRESHOLDS,
    max_budget_per_item: float = 256,
    **options: Any,
) -> Tuning:
    """The smallest budget, to within 10%, with which some threshold keeps the error at or below `error`.

    A setting counts only if the whole 95% interval of its error does. The budget to set aside is the
    result's ``algorithm.budget_per_item``, and the mean spent is ``result.scores_per_item``.

    Raises:
        ValueError: If the trials are too few to show such an error.
        OutOfReach: If `max_budget_per_item` is too small. This is a `ValueError` too.
    """
    check_number("error", error, 0, 1, "()")
    check_number("max_budget_per_item", max_budget_per_item, 1, 1e6)
    # Only importance sampling can show an error far below one in all the trials.
    if options.get("estimator") != "conditional" or not samples_rare_errors(scenario, algorithm or GKA()):
        options = {"trials": min(max(10_000, math.ceil(100 / error)), 10**6), **options}
        if (options.get("max_trials") or options["trials"]) * error < 4:
            raise ValueError(f"an error of {error:g} needs at least {math.ceil(4 / error):,} trials to show")
    algorithm = algorithm or GKA()
    thresholds = list(thresholds)
    tables: list[pd.DataFrame] = []

    def suffices(budget: float) -> bool:
        tables.append(
            _search(scenario, changed(algorithm, budget_per_item=budget), thresholds, options, error)
        )
        return bool(tables[-1]["error_high"].min() <= error)

    too_small = enough = 1.0
    while not suffices(enough):
        if enough >= max_budget_per_item:
            lowest = tables[-1]["error"].min()
            raise OutOfReach(
                f"with {max_budget_per_item:g} scores per item the lowest error was {lowest:.2g}, "
                f"not clearly below {error:g}: raise max_budget_per_item or trials"
            )
        too_small = enough
        enough = min(2 * enough, max_budget_per_item)
    while enough > _BUDGET_PRECISION * too_small:
        middle = round(math.sqrt(too_small * enough), 2)
        too_small, enough = (too_small, middle) if suffices(middle) else (middle, enough)

    searched = pd.concat(tables, ignore_index=True)
    chosen = searched[(searched["budget_per_item"] == enough) & (searched["error_high"] <= error)]
    return _confirm(scenario, algorithm, chosen, searched, options)


def _search(
    scenario: Scenario,
    algorithm: ThresholdAlgorithm,
    thresholds: Iterable[float],
    options: dict[str, Any],
    good_enough: float = 0,
) -> pd.DataFrame:
    rows = []
    lowest = 1.0
    for threshold in sorted(thresholds, reverse=True):
        rows.append(sweep(scenario, algorithm, [threshold], **options))
        row = rows[-1].iloc[0]
        lowest = min(lowest, row["error_high"])
        # A budget of one score per item leaves the threshold nothing to decide.
        if row["error_low"] > lowest or lowest <= good_enough or algorithm.budget_per_item == 1:
            break
    if not rows:
        raise ValueError("give at least one threshold to try")
    return pd.concat(rows, ignore_index=True).assign(budget_per_item=algorithm.budget_per_item)


def _confirm(
    scenario: Scenario,
    algorithm: ThresholdAlgorithm,
    chosen: pd.DataFrame,
    searched: pd.DataFrame,
    options: dict[str, Any],
) -> Tuning:
    settings: dict[str, Any] = {
        name: float(chosen[name].iloc[0]) for name in ("threshold", "budget_per_item")
    }
    tuned = changed(algorithm, **settings)
    fresh = options | {"seed": options.get("seed", 0) + 1}
    return Tuning(tuned, simulate(scenario, tuned, **fresh), searched)
