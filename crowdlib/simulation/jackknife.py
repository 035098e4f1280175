"""A sweep's table, with the jackknife replicates by which `crowdlib.claims` compares two curves in pairs."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Self

import pandas as pd

from .._support.arrays import Floats


class Point(NamedTuple):
    """Where a row lies on its curve."""

    error: float
    scores_per_item: float


class Replicates(NamedTuple):
    """A point's estimates, with each batch of trials left out in turn."""

    error: Floats
    scores_per_item: Floats


class SweepTable(pd.DataFrame):
    """A DataFrame with one more attribute, `jackknife`, which pandas hands on to tables made from it.

    Replicates are filed under their point, not their row's number. So they survive sorting and filtering,
    and no longer apply to a row whose error or cost has been replaced.
    """

    _metadata = ["jackknife"]  # noqa: RUF012
    jackknife: Mapping[Point, Replicates] = {}

    @property
    def _constructor(self) -> type["SweepTable"]:
        return SweepTable

    def __finalize__(self, other: Any, method: str | None = None, **keywords: Any) -> Self:
        """Pieces of one table keep its replicates when `pd.concat` puts them together again."""
        if method == "concat":
            pieces = getattr(other, "input_objs", None) or other.objs  # the latter before pandas 3
            first, *rest = map(_jackknife, pieces)
            if all(each is first for each in rest):
                self.jackknife = first
        return super().__finalize__(other, method, **keywords)  # type: ignore[misc]


def with_replicates(table: pd.DataFrame, by_row: Iterable[Replicates | None]) -> pd.DataFrame:
    return _carrying(table, {point: each for point, each in zip(_points(table), by_row, strict=True) if each})


def with_replicates_of(table: pd.DataFrame, parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Give a table the replicates of the parts that it was stacked from."""
    return _carrying(table, {point: each for part in parts for point, each in _jackknife(part).items()})


def _carrying(table: pd.DataFrame, jackknife: Mapping[Point, Replicates]) -> pd.DataFrame:
    if not jackknife:
        return table
    result = SweepTable(table)
    result.jackknife = jackknife
    return result


def replicates_of(table: pd.DataFrame, column: str) -> list[Floats | None]:
    """Each row's replicates of "error" or "scores_per_item", or None where it has none."""
    if column not in Replicates._fields or not set(Point._fields) <= set(table):
        return [None] * len(table)
    known = _jackknife(table)
    return [getattr(known[point], column) if point in known else None for point in _points(table)]


def _jackknife(table: pd.DataFrame) -> Mapping[Point, Replicates]:
    return table.jackknife if isinstance(table, SweepTable) else {}


def _points(table: pd.DataFrame) -> list[Point]:
    return list(map(Point, table["error"], table["scores_per_item"]))
