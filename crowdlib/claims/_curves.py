"""Verdicts on claims: a measured interval is held against a criterion that was fixed beforehand."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ._arrays import Floats

__all__ = [
    "CLOSE",
    "LARGER",
    "MUCH_LARGER",
    "SAME",
    "UNKNOWN",
    "WITHIN_TEN_PERCENT",
    "Claim",
    "Criterion",
    "Measured",
    "cost_at_error",
    "error_at_cost",
    "error_ratio",
    "largest",
    "lowest_error",
    "point",
    "smallest",
]


@dataclass(frozen=True)
class Measured:
    """A positive quantity and the interval that holds it. `value` is None where the data give no estimate."""

    value: float | None
    low: float
    high: float

    @classmethod
    def exact(cls, value: float) -> "Measured":
        """A quantity with no sampling error."""
        return cls(value, value, value)

    def __sub__(self, amount: float) -> "Measured":
        value = None if self.value is None else self.value - amount
        return Measured(value, max(self.low - amount, 0), self.high - amount)

    def __truediv__(self, other: "Measured | float") -> "Measured":
        """A ratio's interval runs between the extremes of the two, which errs on the wide side."""
        divisor = other if isinstance(other, Measured) else Measured.exact(other)
        value = self.value / divisor.value if self.value is not None and divisor.value else None
        low = self.low / divisor.high if divisor.high > 0 else 0
        return Measured(value, low, self.high / divisor.low if divisor.low > 0 else math.inf)

    def __str__(self) -> str:
        if self.low == self.high:
            return _round(self.low)
        if self.low == 0 and self.high == math.inf:
            return "not measured by this run"
        digits = 4 if self.high < 1.02 * self.low else 3
        low, high = _round(self.low, digits), _round(self.high, digits)
        if self.high == math.inf or self.low == 0:
            return f"at most {high}" if self.low == 0 else f"at least {low}"
        return f"{low} to {high}" if self.value is None else f"{_round(self.value, digits)} ({low} to {high})"


UNKNOWN = Measured(None, 0, math.inf)


@dataclass(frozen=True)
class Criterion:
    """The range in which a quantity must lie for a claim to hold. `low` is excluded, unless it is 0."""

    low: float = 0
    high: float = math.inf

    def verdict(self, measured: Measured) -> str:
        """Whether the whole interval is inside ("reproduced"), outside ("not reproduced"), or "undecided"."""
        if (measured.low > self.low or self.low == 0) and measured.high <= self.high:
            return "reproduced"
        if measured.high <= self.low > 0 or measured.low > self.high:
            return "not reproduced"
        return "undecided"

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"above {self.low:g}"
        return f"at most {self.high:g}" if self.low == 0 else f"between {self.low:g} and {self.high:g}"


# The paper's words, as criteria on a ratio.
LARGER = Criterion(low=1)
MUCH_LARGER = Criterion(low=2)
CLOSE = Criterion(high=1.5)
SAME = Criterion(0.8, 1.25)
WITHIN_TEN_PERCENT = Criterion(high=1.1)


@dataclass(frozen=True)
class Claim:
    """A `statement`, which holds if the `quantity`, as `measured`, meets the `criterion`.

    `cause` tells what a further experiment found. It is shown only if the claim is not reproduced.
    """

    statement: str
    quantity: str
    measured: Measured
    criterion: Criterion
    cause: str = ""

    @property
    def verdict(self) -> str:
        """One of "reproduced", "not reproduced" and "undecided"."""
        return self.criterion.verdict(self.measured)

    def as_dict(self) -> dict[str, str]:
        """The claim in words, as the book shows it."""
        criterion = f"{self.quantity}: {self.criterion}"
        return {
            "claim": self.statement,
            "criterion": criterion,
            "measured": str(self.measured),
            "verdict": self.verdict,
            "cause": self.cause if self.verdict == "not reproduced" else "",
        }


def largest(quantities: Iterable[Measured]) -> Measured:
    """The largest of several quantities, for a claim that all of them are small."""
    return _extreme(list(quantities), max)


def smallest(quantities: Iterable[Measured]) -> Measured:
    """The smallest of several quantities, for a claim that all of them are large."""
    return _extreme(list(quantities), min)


def point(curve: pd.DataFrame, threshold: float, quantity: str = "error") -> Measured:
    """A sweep's "error" or "scores_per_item" at one threshold; unknown if that was not simulated."""
    rows = curve[curve["threshold"] == threshold]
    return UNKNOWN if rows.empty else _measured(rows.iloc[0], quantity)


def lowest_error(curve: pd.DataFrame) -> Measured:
    """The lowest error along a sweep."""
    return smallest(_measured(row, "error") for _, row in curve.iterrows())


def error_at_cost(curve: pd.DataFrame, scores_per_item: float | None) -> Measured:
    """A sweep's error at a mean cost, interpolated on a log scale; unknown beyond the curve's ends."""
    curve = curve.sort_values("scores_per_item", kind="stable")
    cost, slack = curve["scores_per_item"].to_numpy(), 1.96 * curve["scores_per_item_se"].to_numpy()
    if scores_per_item is None or curve.empty or not cost[0] <= scores_per_item <= cost[-1]:
        return UNKNOWN
    # The curve's own costs are uncertain, so it might lie a little to the left or to the right.
    places = scores_per_item + np.interp(scores_per_item, cost, slack) * np.array([0, -1, 1])

    def along(column: str) -> Floats:
        errors = np.exp(np.interp(places, cost, np.log(curve[column].to_numpy().clip(1e-300))))
        empty = np.interp(places, cost, curve[column].to_numpy() == 0) > 0
        return np.where(empty, 0, errors)

    return Measured(
        float(along("error")[0]) or None, float(along("error_low").min()), float(along("error_high").max())
    )


def error_ratio(curve: pd.DataFrame, baseline: pd.DataFrame, threshold: float) -> Measured:
    """One sweep's error over another's at equal cost: that which `baseline` spends at `threshold`."""
    cost = point(baseline, threshold, "scores_per_item").value
    return error_at_cost(curve, cost) / error_at_cost(baseline, cost)


def cost_at_error(curve: pd.DataFrame, error: float) -> Measured:
    """The mean cost at which a sweep first gets down to an error, interpolated on a log scale."""
    curve = curve.sort_values("scores_per_item", kind="stable")
    cost, slack = curve["scores_per_item"].to_numpy(), 1.96 * curve["scores_per_item_se"].to_numpy()

    def crossing(costs: Floats, column: str, before: float | None, after: float | None) -> float | None:
        errors = curve[column].to_numpy()
        reached = np.flatnonzero(errors <= error)
        if len(reached) == 0 or reached[0] == 0:
            return after if len(reached) == 0 else before
        pair = [reached[0], reached[0] - 1]
        return float(np.interp(math.log(error), np.log(errors[pair].clip(1e-300)), costs[pair]))

    if curve.empty:
        return UNKNOWN
    low = crossing(cost - slack, "error_low", before=1, after=cost[-1] - slack[-1])
    high = crossing(cost + slack, "error_high", before=cost[0] + slack[0], after=math.inf)
    assert low is not None and high is not None
    return Measured(crossing(cost, "error", None, None), low, high)


def _measured(row: pd.Series, quantity: str) -> Measured:
    if quantity == "error":
        return Measured(row["error"], row["error_low"], row["error_high"])
    slack = 1.96 * row[f"{quantity}_se"]
    return Measured(row[quantity], max(row[quantity] - slack, 0), row[quantity] + slack)


def _extreme(quantities: list[Measured], pick: Callable[[list[float]], float]) -> Measured:
    if not quantities:
        return UNKNOWN
    values = [each.value for each in quantities if each.value is not None]
    value = pick(values) if len(values) == len(quantities) else None
    return Measured(value, pick([each.low for each in quantities]), pick([each.high for each in quantities]))


def _round(number: float, digits: int = 4) -> str:
    return f"{float(f'{number:.{digits}g}'):g}"
