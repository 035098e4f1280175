"""A named sweep, and one sweep over another."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import pairwise

import pandas as pd

from ..claims import UNKNOWN, Measured, cost_at_error, cost_ratio, error_ratio, lowest_error, point
from ..model import Scenario
from ..selection.algorithm import Algorithm


@dataclass(frozen=True)
class Curve:
    """Error against cost, from `Study.curve`. Divide it by another to get a `Ratio`.

    Attributes:
        name: Its name in legends, tables and claims.
        scenario: The items and the crowd.
        algorithm: What ran each contest.
        table: A row for each point, as from `~crowdlib.sweep`.
    """

    name: str
    scenario: Scenario
    algorithm: Algorithm
    table: pd.DataFrame = field(compare=False, repr=False)

    def error_at(self, threshold: float) -> Measured:
        """The error at one of the curve's thresholds.

        Args:
            threshold: That of the point.

        Returns:
            The error, with its 95% interval.
        """
        return point(self.table, threshold)

    def cost_at(self, threshold: float) -> Measured:
        """The cost at one of the curve's thresholds.

        Args:
            threshold: That of the point.

        Returns:
            The mean scores per item, with their 95% interval.
        """
        return point(self.table, threshold, "scores_per_item")

    def cost_for(self, error: float) -> Measured:
        """The cost at which the curve first gets down to an error.

        Args:
            error: The error to reach.

        Returns:
            The mean scores per item, as from `~crowdlib.claims.cost_at_error`.
        """
        return cost_at_error(self.table, error)

    @property
    def lowest_error(self) -> Measured:
        """The lowest error along the curve."""
        return lowest_error(self.table)

    @property
    def rise(self) -> Measured:
        """The error at the lowest threshold, over the lowest error. It is above 1 if the curve turns back."""
        if len(self.table) < 2:
            return UNKNOWN
        return self.error_at(self.table["threshold"].min()) / self.lowest_error

    def steps(self, quantity: str) -> list[Measured]:
        """How a quantity changes along the curve.

        Args:
            quantity: "error" or "scores_per_item".

        Returns:
            Its value at each threshold, over that at the next lower one.
        """
        points = [point(self.table, threshold, quantity) for threshold in self.table["threshold"]]
        return [higher / lower for higher, lower in pairwise(points)]

    def up_to(self, cost: float) -> Curve:
        """The start of the curve, for a plot.

        Args:
            cost: In scores per item.

        Returns:
            The points up to the first that costs more.
        """
        previous_cost = self.table["scores_per_item"].shift(fill_value=1)
        return replace(self, table=self.table[previous_cost <= cost])

    def __truediv__(self, baseline: Curve) -> Ratio:
        return Ratio(self, baseline)


@dataclass(frozen=True)
class Ratio:
    """One curve over another, to plot or to judge. One ratio over another tells how much wider a gap is.

    Attributes:
        above: The curve that is divided, or the ratio.
        below: The baseline. Its thresholds pick the costs and the errors at which the two are compared.
    """

    above: Curve | Ratio
    below: Curve | Ratio

    def __post_init__(self) -> None:
        if type(self.above) is not type(self.below):
            raise TypeError("divide a curve by a curve, or a ratio by a ratio")

    @property
    def name(self) -> str:
        """Such as "GRA over GKA"."""
        over = ", over " if isinstance(self.above, Ratio) else " over "
        return f"{self.above.name}{over}{self.below.name}"

    def error_at(self, threshold: float) -> Measured:
        """The ratio of the errors at equal cost.

        Args:
            threshold: The cost is that of the baseline at this threshold.

        Returns:
            The ratio, as from `~crowdlib.claims.error_ratio`.
        """
        if isinstance(self.above, Curve) and isinstance(self.below, Curve):
            return error_ratio(self.above.table, self.below.table, threshold)
        return self.above.error_at(threshold) / self.below.error_at(threshold)

    def cost_at(self, threshold: float) -> Measured:
        """The ratio of the costs at equal error.

        Args:
            threshold: The error is that of the baseline at this threshold.

        Returns:
            The ratio, as from `~crowdlib.claims.cost_ratio`.
        """
        if isinstance(self.above, Curve) and isinstance(self.below, Curve):
            return cost_ratio(self.above.table, self.below.table, threshold)
        return self.above.cost_at(threshold) / self.below.cost_at(threshold)

    def __truediv__(self, other: Ratio) -> Ratio:
        return Ratio(self, other)
