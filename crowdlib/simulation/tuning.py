"""Choosing a threshold and a budget by simulation."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Unpack

import pandas as pd

from .._support.checks import check_number
from .._support.docstrings import inherits_args
from .._support.keywords import passes_on
from .._support.subclasses import changed
from ..model import Scenario
from ..selection.algorithm import ThresholdAlgorithm
from ..selection.greedy import GKA
from .conditional.runner import samples_rare_errors
from .monte_carlo import simulate, sweep
from .options import Options, SimulationKeywords
from .progress import one_call
from .results import Result

_THRESHOLDS = (0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-5, 1e-7, 1e-10, 1e-14, 1e-20, 1e-30, 1e-50, 1e-100)
_BUDGET_PRECISION = 1.1


class OutOfReach(ValueError):
    """No budget that `scores_needed` may try gets the error down to the target."""


@dataclass(frozen=True, eq=False)
class Tuning:
    """A tuned algorithm, from `best_threshold` or `scores_needed`.

    Attributes:
        algorithm: The algorithm, with the chosen threshold and budget.
        result: Its performance on fresh trials. The search's own best value would be too hopeful.
        searched: Every setting that was tried, as a sweep's table with a `budget_per_item` column.
    """

    algorithm: ThresholdAlgorithm
    result: Result
    searched: pd.DataFrame


@inherits_args(simulate)
@passes_on(Options)
@one_call()
def best_threshold(
    scenario: Scenario,
    budget_per_item: float,
    *,
    algorithm: ThresholdAlgorithm | None = None,
    thresholds: Iterable[float] = _THRESHOLDS,
    **options: Unpack[SimulationKeywords],
) -> Tuning:
    """The threshold with the lowest simulated error within a budget; of equally good ones, the cheapest.

    This is the tuning that §9 of the paper calls for.

    Args:
        scenario: The items and the crowd, as well as you can guess them.
        budget_per_item: The most scores that a contest may buy, over the number of items (K).
        algorithm: What to tune; bGKA unless given. Its own threshold and budget are ignored.
        thresholds: They are tried from the highest down, until the error has clearly risen again.

    Returns:
        The tuned algorithm, its performance on fresh trials, and all that was tried.

    >>> import crowdlib as cl
    >>> scenario = cl.Scenario.spaced(4, gap_over_noise=1)
    >>> tuning = cl.best_threshold(scenario, 4, thresholds=[0.5, 0.03], trials=50, compiled=False)
    >>> tuning.algorithm.threshold, tuning.algorithm.budget_per_item
    (0.03, 4.0)
    """
    check_number("budget_per_item", budget_per_item, 1)
    bounded = changed(algorithm or GKA(), budget_per_item=budget_per_item)
    searched = _search(scenario, bounded, thresholds, options)
    return _confirm(scenario, bounded, searched.loc[[searched["error"].idxmin()]], searched, options)


@inherits_args(simulate)
@passes_on(Options)
@one_call()
def scores_needed(
    scenario: Scenario,
    error: float,
    *,
    algorithm: ThresholdAlgorithm | None = None,
    thresholds: Iterable[float] = _THRESHOLDS,
    max_budget_per_item: float = 256,
    **options: Unpack[SimulationKeywords],
) -> Tuning:
    """The smallest budget, to within 10%, with which some threshold keeps the error at or below `error`.

    Args:
        scenario: The items and the crowd, as well as you can guess them.
        error: The target. A setting counts only if the whole 95% interval of its error meets it.
        algorithm: What to tune; bGKA unless given. Its own threshold and budget are ignored.
        thresholds: Those to try with each budget, as in `best_threshold`.
        max_budget_per_item: The search gives up beyond this.
        trials: The contests for each point. Unless importance sampling applies, the default
            rises to 100 / `error`, up to a million.

    Returns:
        The tuned algorithm, its performance on fresh trials, and all that was tried. The budget to set
        aside is ``algorithm.budget_per_item``, and the mean spent is ``result.scores_per_item``.

    Raises:
        ValueError: If the trials are too few to show such an error.
        OutOfReach: If `max_budget_per_item` is too small. This is a `ValueError` too.

    >>> import crowdlib as cl
    >>> easy = cl.Scenario.spaced(4, gap_over_noise=6)
    >>> cl.scores_needed(easy, 0.2, trials=30, compiled=False).algorithm.budget_per_item
    1.0
    """
    check_number("error", error, 0, 1, "()")
    check_number("max_budget_per_item", max_budget_per_item, 1, 1e6)
    # Only importance sampling can show an error far below one in all the trials.
    if options.get("estimator") != "conditional" or not samples_rare_errors(scenario, algorithm or GKA()):
        options.setdefault("trials", min(max(10_000, math.ceil(100 / error)), 10**6))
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
    options: SimulationKeywords,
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
    options: SimulationKeywords,
) -> Tuning:
    settings: dict[str, Any] = {
        name: float(chosen[name].iloc[0]) for name in ("threshold", "budget_per_item")
    }
    tuned = changed(algorithm, **settings)
    fresh: SimulationKeywords = {**options, "seed": options.get("seed", 0) + 1}
    return Tuning(tuned, simulate(scenario, tuned, **fresh), searched)
