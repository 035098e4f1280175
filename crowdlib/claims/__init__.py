"""Verdicts on claims: a measured interval is held against a criterion that was fixed beforehand."""

from ._curves import compare, cost_at_error, cost_ratio, error_at_cost, error_ratio, lowest_error, point
from ._measured import UNKNOWN, Measured, largest, smallest
from ._verdicts import (
    CLEARLY_LARGER,
    CLOSE,
    LARGER,
    MUCH_LARGER,
    SAME,
    WITHIN_TEN_PERCENT,
    Check,
    Claim,
    Criterion,
    worst_of,
)

__all__ = [
    "CLEARLY_LARGER",
    "CLOSE",
    "LARGER",
    "MUCH_LARGER",
    "SAME",
    "UNKNOWN",
    "WITHIN_TEN_PERCENT",
    "Check",
    "Claim",
    "Criterion",
    "Measured",
    "compare",
    "cost_at_error",
    "cost_ratio",
    "error_at_cost",
    "error_ratio",
    "largest",
    "lowest_error",
    "point",
    "smallest",
    "worst_of",
]
