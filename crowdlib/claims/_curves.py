"""Reading errors and costs off sweeps, and comparing two sweeps."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from .._arrays import Floats
from .._ties import same_setting
from ..simulation.pairing import replicates_of
from ._measured import UNKNOWN, Measured, smallest
from ._verdicts import ON_COST, Check, Criterion

_BY_ERROR = "error at equal cost"
_BY_COST = "cost at equal error"


def point(curve: pd.DataFrame, threshold: float, quantity: str = "error") -> Measured:
    """A sweep's "error" or "scores_per_item" at one threshold; unknown if that was not simulated."""
    rows = curve[same_setting(curve["threshold"], threshold)]
    return UNKNOWN if rows.empty else _measured(rows, quantity)[0]


def lowest_error(curve: pd.DataFrame) -> Measured:
    """The lowest error along a sweep."""
    return smallest(_measured(curve, "error"))


def as_regret(curve: pd.DataFrame) -> pd.DataFrame:
    """The sweep with its `distortion` in place of its error, so that this module's functions read that."""
    low, high = _interval(curve, "distortion")
    return curve.assign(error=curve["distortion"], error_low=low, error_high=high)


def error_at_cost(curve: pd.DataFrame, scores_per_item: float | None) -> Measured:
    """A sweep's error at a mean cost, interpolated on a log scale; unknown beyond the curve's ends."""
    curve = curve.sort_values("scores_per_item", kind="stable")
    cost = curve["scores_per_item"].to_numpy()
    slack = 1.96 * curve["scores_per_item_se"].to_numpy()
    if scores_per_item is None or curve.empty or not cost[0] <= scores_per_item <= cost[-1]:
        return UNKNOWN
    # The curve's own costs are uncertain, so it might lie a little to the left or to the right.
    places = scores_per_item + np.interp(scores_per_item, cost, slack) * np.array([0, -1, 1])

    def along(column: str) -> Floats:
        errors = np.exp(np.interp(places, cost, np.log(curve[column].to_numpy().clip(1e-300))))
        empty = np.interp(places, cost, curve[column].to_numpy() == 0) > 0
        return np.where(empty, 0, errors)

    replicates = None
    if segment := _replicated_segment(curve, int(np.searchsorted(cost, scores_per_item))):
        costs, log_errors = segment
        replicates = np.exp(_on_line(scores_per_item, costs, log_errors))
    low, high = float(along("error_low").min()), float(along("error_high").max())
    return Measured(float(along("error")[0]) or None, low, high, replicates)


def cost_at_error(curve: pd.DataFrame, error: float) -> Measured:
    """The mean cost at which a sweep first gets down to an error, interpolated on a log scale."""
    return _cost_at(curve, Measured.exact(error))


def _cost_at(curve: pd.DataFrame, goal: Measured) -> Measured:
    curve = curve.sort_values("scores_per_item", kind="stable")
    cost = curve["scores_per_item"].to_numpy()
    slack = 1.96 * curve["scores_per_item_se"].to_numpy()

    def crossing(
        error: float, costs: Floats, column: str, before: float | None, after: float | None
    ) -> float | None:
        errors = curve[column].to_numpy()
        reached = np.flatnonzero(errors <= error)
        if len(reached) == 0 or reached[0] == 0:
            return after if len(reached) == 0 else before
        pair = [reached[0], reached[0] - 1]
        return float(np.interp(math.log(error), np.log(errors[pair].clip(1e-300)), costs[pair]))

    if curve.empty or not goal.value:
        return UNKNOWN
    low = crossing(goal.high, cost - slack, "error_low", before=1, after=cost[-1] - slack[-1])
    high = crossing(goal.low, cost + slack, "error_high", before=cost[0] + slack[0], after=math.inf)
    assert low is not None and high is not None
    if high == math.inf:  # on a flat curve, only a paired comparison can show that a point is below the goal
        below = [(error / goal).high < 1 for error in _measured(curve, "error")]
        high = (cost + slack)[below].min(initial=math.inf)
    replicates = None
    if segment := _replicated_segment(curve, int(np.argmax(curve["error"].to_numpy() <= goal.value))):
        costs, log_errors = segment
        goals = goal.value if goal.low == goal.high else goal._replicates
        replicates = None if goals is None else _on_line(np.log(goals), log_errors, costs)
    return Measured(crossing(goal.value, cost, "error", None, None), low, high, replicates)


def error_ratio(curve: pd.DataFrame, baseline: pd.DataFrame, threshold: float) -> Measured:
    """One sweep's error over another's at equal cost: that which `baseline` spends at `threshold`."""
    cost = point(baseline, threshold, "scores_per_item").value
    return error_at_cost(curve, cost) / error_at_cost(baseline, cost)


def cost_ratio(curve: pd.DataFrame, baseline: pd.DataFrame, threshold: float) -> Measured:
    """One sweep's cost over another's at equal error: that which `baseline` has at `threshold`."""
    error = point(baseline, threshold)
    cost = point(baseline, threshold, "scores_per_item")
    if error.value is None:
        return UNKNOWN
    cheaper = baseline[baseline["scores_per_item"] < cost.value]
    if (cheaper["error"] <= error.value).any():  # the baseline has turned back by then
        cost = _cost_at(baseline, error)
    return _cost_at(curve, error) / cost


def compare(
    names: str,
    curve: pd.DataFrame,
    baseline: pd.DataFrame,
    criterion: Criterion,
    thresholds: Iterable[float],
    choices: Mapping[str, str] | None = None,
) -> list[Check]:
    """Check `curve` against `baseline` at each of the baseline's `thresholds`, by error and by cost.

    `names` says what is compared, as in "GRA over GKA". `criterion` is one of this module's words for a
    ratio of errors; the ratio of costs gets its counterpart. `choices` are added to each check's own.
    """
    if criterion not in ON_COST:
        raise ValueError(f"no criterion on costs goes with a ratio of errors {criterion}")
    measures = {
        _BY_ERROR: (error_ratio, criterion),
        _BY_COST: (cost_ratio, ON_COST[criterion]),
    }
    return [
        Check(
            f"{measure}, {names}",
            ratio(curve, baseline, threshold),
            mark,
            {**(choices or {}), "where we compare": f"threshold {threshold:g}", "the measure": measure},
        )
        for threshold in dict.fromkeys(thresholds)
        for measure, (ratio, mark) in measures.items()
    ]


def compare_errors(
    names: str,
    curve: pd.DataFrame,
    baseline: pd.DataFrame,
    criterion: Criterion,
    thresholds: Iterable[float],
    choices: Mapping[str, str] | None = None,
) -> list[Check]:
    """Like `compare`, but only the error at equal cost counts. The cost at equal error is context."""
    return _judged_by(_BY_ERROR, compare(names, curve, baseline, criterion, thresholds, choices))


def compare_costs(
    names: str,
    curve: pd.DataFrame,
    baseline: pd.DataFrame,
    criterion: Criterion,
    thresholds: Iterable[float],
    choices: Mapping[str, str] | None = None,
) -> list[Check]:
    """Like `compare`, but only the cost at equal error counts. The error at equal cost is context."""
    return _judged_by(_BY_COST, compare(names, curve, baseline, criterion, thresholds, choices))


def _judged_by(measure: str, checks: list[Check]) -> list[Check]:
    return [replace(check, context=check.choices["the measure"] != measure) for check in checks]


def _measured(curve: pd.DataFrame, quantity: str) -> list[Measured]:
    values = curve[quantity].to_numpy()
    return list(map(Measured, values, *_interval(curve, quantity), replicates_of(curve, quantity)))


def _interval(curve: pd.DataFrame, quantity: str) -> tuple[Floats, Floats]:
    if quantity == "error":
        return curve["error_low"].to_numpy(), curve["error_high"].to_numpy()
    values, slack = curve[quantity].to_numpy(), 1.96 * curve[f"{quantity}_se"].to_numpy()
    return np.maximum(values - slack, 0), values + slack


def _replicated_segment(curve: pd.DataFrame, end: int) -> tuple[Floats, Floats] | None:
    """The replicates of the costs and the log errors of row `end` and the one before, if both have any."""
    if end == 0:
        return None
    costs, errors = (replicates_of(curve, name)[end - 1 : end + 1] for name in ("scores_per_item", "error"))
    if any(each is None for each in costs):
        return None
    ends = np.array(costs), np.log(np.array(errors).clip(1e-300))
    return ends if all((each[0] != each[1]).all() for each in ends) else None


def _on_line(x: float | Floats, xs: Floats, ys: Floats) -> Floats:
    """For each column, the height at `x` of the line through its two points."""
    return ys[0] + (x - xs[0]) * (ys[1] - ys[0]) / (xs[1] - xs[0])
