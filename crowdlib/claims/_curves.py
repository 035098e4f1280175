"""Reading errors and costs off sweeps, and comparing two sweeps."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from .._support.arrays import Floats
from .._support.ties import same_setting
from ..simulation.jackknife import replicates_of
from ._measured import UNKNOWN, Measured, smallest
from ._verdicts import ON_COST, WHERE, Check, Criterion

BY_ERROR = "error at equal cost"
BY_COST = "cost at equal error"


def point(curve: pd.DataFrame, threshold: float, quantity: str = "error") -> Measured:
    """Read one point off a sweep.

    Args:
        curve: A table from `sweep`.
        threshold: That of the point.
        quantity: "error", "scores_per_item" or "distortion".

    Returns:
        The quantity with its 95% interval, or `UNKNOWN` if that threshold was not simulated.
    """
    rows = curve[same_setting(curve["threshold"], threshold)]
    _check_one_curve(rows)
    return UNKNOWN if rows.empty else _measured(rows, quantity)[0]


def lowest_error(curve: pd.DataFrame) -> Measured:
    """The lowest error along a sweep.

    Args:
        curve: A table from `sweep` or `sweep_budgets`.

    Returns:
        The `smallest` of its errors.
    """
    return smallest(_measured(curve, "error"))


def as_regret(curve: pd.DataFrame) -> pd.DataFrame:
    """Make this module's functions read a sweep's regret: the distortion of the paper's §5.2.

    Args:
        curve: A table from `sweep` or `sweep_budgets`.

    Returns:
        A copy, with the `distortion` and its 95% interval in place of the error and its own.
    """
    low, high = _interval(curve, "distortion")
    return curve.assign(error=curve["distortion"], error_low=low, error_high=high)


def error_at_cost(curve: pd.DataFrame, scores_per_item: float | None) -> Measured:
    """A sweep's error at a mean cost, interpolated on a log scale.

    Args:
        curve: A table from `sweep` or `sweep_budgets`.
        scores_per_item: The cost.

    Returns:
        The error, with an interval that allows for the doubt in the curve's costs too. It is `UNKNOWN`
        beyond the curve's ends, and for a cost of None.
    """
    _check_one_curve(curve)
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
    """The mean cost at which a sweep first gets down to an error, interpolated on a log scale.

    Args:
        curve: A table from `sweep` or `sweep_budgets`.
        error: The error to reach.

    Returns:
        The scores per item. If the curve does not cross that error, there is a bound but no value.
    """
    return _cost_at(curve, Measured.exact(error))


def _cost_at(curve: pd.DataFrame, goal: Measured) -> Measured:
    _check_one_curve(curve)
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
    """One sweep's error over another's at equal cost: that which `baseline` spends at `threshold`.

    Args:
        curve: A table from `sweep` or `sweep_budgets`.
        baseline: A table from `sweep`.
        threshold: Picks the baseline's point at which the two are compared.

    Returns:
        The ratio. If both sweeps used the conditional estimator, its interval comes from the jackknife,
        and is much narrower if they had the same seed (common random numbers).

    >>> import crowdlib as cl
    >>> from crowdlib.claims import LARGER
    >>> scenario, effort = cl.Scenario.spaced(4, 0.5), dict(trials=30, compiled=False)
    >>> uniform = cl.sweep_budgets(scenario, cl.Uniform(), [1, 4], **effort)
    >>> adaptive = cl.sweep(scenario, cl.GKA(budget_per_item=4), [0.2], **effort)
    >>> ratio = error_ratio(uniform, adaptive, threshold=0.2)
    >>> LARGER.verdict(ratio)  # so few trials cannot tell
    'undecided'
    """
    cost = point(baseline, threshold, "scores_per_item").value
    return error_at_cost(curve, cost) / error_at_cost(baseline, cost)


def cost_ratio(curve: pd.DataFrame, baseline: pd.DataFrame, threshold: float) -> Measured:
    """One sweep's cost over another's at equal error: that which `baseline` has at `threshold`.

    Args:
        curve: A table from `sweep` or `sweep_budgets`.
        baseline: A table from `sweep`.
        threshold: Picks the baseline's point at which the two are compared.

    Returns:
        The ratio, with an interval as in `error_ratio`. Each cost is the least that reaches that error.
    """
    _check_one_curve(curve)
    _check_one_curve(baseline)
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
    """Check one sweep against another, both by error at equal cost and by cost at equal error.

    Args:
        names: What is compared, as in "GRA over GKA".
        curve: A table from `sweep` or `sweep_budgets`.
        baseline: A table from `sweep`.
        criterion: For the ratio of errors: `LARGER`, `CLEARLY_LARGER`, `MUCH_LARGER`, `CLOSE` or `SAME`.
            The ratio of costs gets its counterpart.
        thresholds: Pick the baseline's points at which the two are compared.
        choices: What else we had to choose, such as ``{"K": "2"}``. It is added to each check.

    Returns:
        Two checks for each threshold, of `error_ratio` and of `cost_ratio`, for `Claim.from_checks`.
    """
    errors, costs = partial(error_ratio, curve, baseline), partial(cost_ratio, curve, baseline)
    return by_both_measures(names, errors, costs, criterion, thresholds, choices or {})


def by_both_measures(
    names: str,
    errors: Callable[[float], Measured],
    costs: Callable[[float], Measured],
    criterion: Criterion,
    thresholds: Iterable[float],
    choices: Mapping[str, str],
) -> list[Check]:
    """The checks of `compare`, from the ratios of errors and of costs at any threshold."""
    if criterion not in ON_COST:
        raise ValueError(f"no criterion on costs goes with a ratio of errors {criterion}")
    measures = {BY_ERROR: (errors, criterion), BY_COST: (costs, ON_COST[criterion])}
    return [
        Check(
            f"{measure}, {names}",
            ratio_at(threshold),
            mark,
            {**choices, WHERE: f"threshold {threshold:g}", "the measure": measure},
        )
        for threshold in dict.fromkeys(thresholds)
        for measure, (ratio_at, mark) in measures.items()
    ]


def compare_errors(
    names: str,
    curve: pd.DataFrame,
    baseline: pd.DataFrame,
    criterion: Criterion,
    thresholds: Iterable[float],
    choices: Mapping[str, str] | None = None,
) -> list[Check]:
    """Check one sweep against another, by error at equal cost.

    Args:
        names: What is compared, as in "GRA over GKA".
        curve: A table from `sweep` or `sweep_budgets`.
        baseline: A table from `sweep`.
        criterion: For the ratio of errors: `LARGER`, `CLEARLY_LARGER`, `MUCH_LARGER`, `CLOSE` or `SAME`.
            The ratio of costs gets its counterpart.
        thresholds: Pick the baseline's points at which the two are compared.
        choices: What else we had to choose, such as ``{"K": "2"}``. It is added to each check.

    Returns:
        The checks of `compare`, with those of the cost marked as context.
    """
    return judged_by(BY_ERROR, compare(names, curve, baseline, criterion, thresholds, choices))


def compare_costs(
    names: str,
    curve: pd.DataFrame,
    baseline: pd.DataFrame,
    criterion: Criterion,
    thresholds: Iterable[float],
    choices: Mapping[str, str] | None = None,
) -> list[Check]:
    """Check one sweep against another, by cost at equal error.

    Args:
        names: What is compared, as in "GRA over GKA".
        curve: A table from `sweep` or `sweep_budgets`.
        baseline: A table from `sweep`.
        criterion: For the ratio of errors: `LARGER`, `CLEARLY_LARGER`, `MUCH_LARGER`, `CLOSE` or `SAME`.
            The ratio of costs gets its counterpart.
        thresholds: Pick the baseline's points at which the two are compared.
        choices: What else we had to choose, such as ``{"K": "2"}``. It is added to each check.

    Returns:
        The checks of `compare`, with those of the error marked as context.
    """
    return judged_by(BY_COST, compare(names, curve, baseline, criterion, thresholds, choices))


def _check_one_curve(curve: pd.DataFrame) -> None:
    """Interpolation would run back and forth between stacked sweeps."""
    columns = list(curve.columns)
    dials = [name for name in ("threshold", "budget_per_item") if name in columns]
    if not dials:
        return
    # `stack_sweeps` puts its keys first. A column with a value for each row, as of row numbers, is no key.
    for key in columns[: columns.index(dials[0])]:
        values = curve[key].nunique(dropna=False)
        if values > 1 and (values < len(curve) or key in ("algorithm", "curve")):
            raise ValueError(f"this table holds several curves, told apart by {key!r}: select one")
    points = curve[[*dials, "error", "scores_per_item"]].drop_duplicates()
    if points.duplicated(dials).any():
        raise ValueError(f"this table holds several curves, since a {dials[0]} occurs twice: select one")


def judged_by(measure: str, checks: list[Check]) -> list[Check]:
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
