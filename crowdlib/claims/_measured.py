"""Quantities with intervals, and arithmetic on them."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy.special import stdtrit

from .._support.arrays import Floats

# Two algorithms may differ only in trials too rare to have been seen, so pairing is trusted only so far.
_MOST_GAIN_FROM_PAIRING = 20


@dataclass(frozen=True)
class Measured:
    """A positive quantity and the interval that holds it.

    Divide it by another or by a number, or subtract a number, and the interval follows.

    Attributes:
        value: The estimate, or None where the data give none.
        low: The lower end of the interval, which is 0 if there is none. From a sweep it is a 95% interval.
        high: The upper end, which is infinite if there is none.

    >>> print(Measured(0.02, 0.01, 0.03) / Measured.exact(0.01))
    2 (1 to 3)
    """

    value: float | None
    low: float
    high: float
    _replicates: Floats | None = field(default=None, compare=False, repr=False)  # the jackknife's

    @classmethod
    def exact(cls, value: float) -> "Measured":
        """A quantity with no sampling error.

        Args:
            value: The quantity.

        Returns:
            It, with an interval of no width.
        """
        return cls(value, value, value)

    def __sub__(self, amount: float) -> "Measured":
        value = None if self.value is None else self.value - amount
        replicates = None if self._replicates is None else self._replicates - amount
        return Measured(value, max(self.low - amount, 0), self.high - amount, replicates)

    def __truediv__(self, other: "Measured | float") -> "Measured":
        """A ratio's interval runs between the extremes of the two, which errs on the wide side.

        Where both come from sweeps with the conditional estimator, the jackknife allows for their common
        random numbers.
        """
        divisor = other if isinstance(other, Measured) else Measured.exact(other)
        value = self.value / divisor.value if self.value is not None and divisor.value else None
        low = self.low / divisor.high if divisor.high > 0 else 0
        unpaired = Measured(value, low, self.high / divisor.low if divisor.low > 0 else math.inf)
        return _paired(unpaired, self._replicates, divisor._replicates)

    def __str__(self) -> str:
        if self.low == self.high:
            return _round(self.low)
        if self.low == 0 and self.high == math.inf:
            return "not measured by this run"
        digits = self._digits_that_tell_the_ends_apart()
        low, high = _round(self.low, digits), _round(self.high, digits)
        if self.low == 0:
            return f"at most {high}"
        if self.high == math.inf:
            return f"at least {low}"
        return f"{low} to {high}" if self.value is None else f"{_round(self.value, digits)} ({low} to {high})"

    def _digits_that_tell_the_ends_apart(self) -> int:
        if self.high < 1.001 * self.low:
            return 5
        return 4 if self.high < 1.02 * self.low else 3


UNKNOWN = Measured(None, 0, math.inf)


def largest(quantities: Iterable[Measured]) -> Measured:
    """The largest of several quantities, for a claim that all of them are small.

    Args:
        quantities: Those to choose from.

    Returns:
        The largest value, between the largest lower end and the largest upper end. `UNKNOWN` if
        there are none.
    """
    return _extreme(list(quantities), max)


def smallest(quantities: Iterable[Measured]) -> Measured:
    """The smallest of several quantities, for a claim that all of them are large.

    Args:
        quantities: Those to choose from.

    Returns:
        The smallest value, between the smallest lower end and the smallest upper end. `UNKNOWN` if
        there are none.
    """
    return _extreme(list(quantities), min)


def _paired(ratio: Measured, above: Floats | None, below: Floats | None) -> Measured:
    """The jackknife's interval, from how the log ratio moves as each batch of trials is left out of both."""
    if above is None or below is None or not ratio.value or ratio.low <= 0 or ratio.high == math.inf:
        return ratio
    if min(above.min(), below.min()) <= 0:
        return ratio
    replicates = above / below
    freedom = len(above) - 1
    standard_error = math.sqrt(freedom * np.var(np.log(replicates)))
    least = math.log(ratio.high / ratio.low) / 2 / _MOST_GAIN_FROM_PAIRING
    factor = math.exp(math.hypot(stdtrit(freedom, 0.975) * standard_error, least))
    return Measured(ratio.value, ratio.value / factor, ratio.value * factor, replicates)


def _extreme(quantities: list[Measured], pick: Callable[[list[float]], float]) -> Measured:
    if len(quantities) <= 1:
        return quantities[0] if quantities else UNKNOWN
    values = [each.value for each in quantities if each.value is not None]
    value = pick(values) if len(values) == len(quantities) else None
    return Measured(value, pick([each.low for each in quantities]), pick([each.high for each in quantities]))


def _round(number: float, digits: int = 4) -> str:
    return f"{float(f'{number:.{digits}g}'):g}"
