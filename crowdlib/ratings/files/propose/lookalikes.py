"""Columns of numbers that are not scores: row numbers, totals, places, and what belongs to an id."""

import re

import numpy as np
import pandas as pd

from ...._support.arrays import Floats, Indices
from .. import names
from ..reading import Columns, Derived, Reading
from ..scores import loose_value
from ..table import Table, combine, determines, distinct

_COUNTERS = frozenset(
    ["no", "nr", "num", "number", "row", "rowno", "rownumber", "index", "sno", "slno", "srno", "serial"]
)
_MEANS = "row means"
_SUMS = "row sums"
_SAMPLE = 200  # most columns are cleared by this many rows
_BEYOND_CHANCE = 8  # rows that match by more than luck
_FIRST, _LAST = 5, 45  # in a wider grid, only so many columns at each end can be derived


def _numbers(table: Table, columns: list[int], n_rows: int | None = None) -> Floats:
    """The columns' numbers, with NaN for anything else."""
    cells = table.cells[:n_rows, columns]
    codes, texts = pd.factorize(cells.ravel())
    values = np.array([loose_value(table.scale.numeral(text) or "") for text in texts], dtype=float)
    values[~(np.abs(values) <= 1e100)] = np.nan
    return values[codes].reshape(cells.shape)


def may_be_added(table: Table, reading: Reading, column: int) -> bool:
    """Whether a column could be a criterion. A total, a place, an order and an id cannot."""
    name = table.columns[column].bare
    if names.is_about_context(name) and names.head(name) not in names.PERHAPS_CRITERIA:
        return False
    return not (
        names.mentions(name, names.TOTAL)
        or is_place(table, reading, column)
        or describes_an_id(table, reading, column)
    )


def ends_in_a_total(table: Table, columns: list[int]) -> bool:
    """Whether the last column is some weighted sum of the others, up to its rounding."""
    values = _numbers(table, columns, _SAMPLE)
    values = np.unique(values[~np.isnan(values).any(axis=1)], axis=0)
    if len(columns) < 3 or len(values) < len(columns) + 3:
        return False
    parts, total = values[:, :-1], values[:, -1]
    weights = np.linalg.lstsq(parts, total)[0]
    rounding = _rounding(set(table.cells[:_SAMPLE, columns[-1]]))
    return bool((weights > 0.01).sum() > 1 and np.abs(parts @ weights - total).max() <= 1.5 * rounding)


def describes_an_id(table: Table, reading: Reading, column: int) -> bool:
    """Whether a number belongs to the row, the item or the worker, as a running id or an age does."""
    if names.mentions(table.columns[column].bare, names.CRITERIA):
        return False
    if len(table.rows) >= _BEYOND_CHANCE and (np.diff(_numbers(table, [column], _SAMPLE)[:, 0]) == 1).all():
        return True
    owners = [table.codes(columns) for columns in (reading.item, reading.worker) if columns]
    return any(
        len(codes) - distinct(codes) >= _BEYOND_CHANCE and determines(codes, table.codes([column]))
        for codes in owners
    )


def is_place(table: Table, reading: Reading, column: int) -> bool:
    """Whether a column orders the items: for all workers alike, or within each worker's rows."""
    name = table.columns[column].bare
    if names.mentions(name, names.CRITERIA) or names.head(name) in names.PLACE:
        return not names.mentions(name, names.CRITERIA)
    values = _numbers(table, [column], _SAMPLE)[:, 0]
    items, workers, own = (table.codes(each)[:_SAMPLE] for each in (reading.item, reading.worker, [column]))
    if len(own) - distinct(items) > 2 and determines(items, own) and determines(own, items):
        return bool(values.min() == 1)
    steps = pd.Series(values).groupby(workers).diff().fillna(0).to_numpy()
    counts_up = (steps == 1).sum() >= _BEYOND_CHANCE and (values[steps != 1] <= 1).all()
    return bool(counts_up or are_places(workers, values) or are_places(items, values))


def are_places(worker: Indices, values: Floats, ties: float = 0, fewest: int = _BEYOND_CHANCE) -> bool:
    """Whether each worker's values are places from 1 up, with at most this share of `ties`."""
    if len(values) < fewest or not ((values % 1 == 0) & (values <= np.bincount(worker)[worker])).all():
        return False
    all_start_at_1 = (pd.Series(values).groupby(worker).min() == 1).all()
    return bool(all_start_at_1 and distinct(combine(worker, values.astype(int))) >= (1 - ties) * len(values))


def _ends_in_places(table: Table, columns: list[int], worker: Columns) -> bool:
    """Whether the last column ranks each worker's rows by the other columns, perhaps with ties."""
    if len(columns) < 2 or _is_numbered(table.header[columns[-1]]):
        return False
    values = pd.DataFrame(_numbers(table, columns, _SAMPLE))
    own, workers = values.iloc[:, -1], table.codes(worker)[:_SAMPLE]
    if not are_places(workers, own.to_numpy(), ties=0.3, fewest=6):
        return False
    by_the_others = values.iloc[:, :-1].mean(axis=1).groupby(workers).rank(method="min", ascending=False)
    return bool((own - by_the_others).abs().mean() < 0.5)


def derived_columns(table: Table, columns: list[int], worker: Columns = ()) -> dict[int, Derived]:
    """Those of the columns that follow from the rest, or may do so."""
    if len(columns) < 2:
        return {}
    found = {j: Derived("row numbers", True) for j in _at_the_ends(columns) if is_named_counter(table, j)}
    if _ends_in_places(table, [j for j in columns if j not in found], worker):
        found[columns[-1]] = Derived("places", True)
    rest = [j for j in columns if j not in found]
    while _total(table, rest, _SAMPLE) and (total := _total(table, rest, None)):
        j, (kind, sure) = total
        found[j] = Derived(kind, sure or table.keys[j] in names.SUMMARY | names.SCORE)
        if not found[j].sure:
            return found
        rest.remove(j)
    n = len(table.rows)
    for j in _at_the_ends(rest) if len(rest) > 1 and n > 2 else []:
        if _counts_up(table, j) and not _is_numbered(table.header[j]):
            # Within the others' scale, it may be a judge's scores or ranks.
            within_scale = (_numbers(table, [k for k in rest if k != j]) >= n - 1).any()
            if j == rest[0] or not within_scale or len(rest) <= _FIRST + _LAST:
                found[j] = Derived("row numbers", n >= _BEYOND_CHANCE and not within_scale)
    return dict(sorted(found.items()))


def _at_the_ends(columns: list[int]) -> list[int]:
    return columns[:_FIRST] + columns[_FIRST:][-_LAST:]


def is_named_counter(table: Table, column: int) -> bool:
    """Whether a column such as "No." numbers the rows, which may have been sorted since."""
    name = table.header[column]
    if name not in ("#", "№") and table.keys[column] not in _COUNTERS:
        return not name and _counts_up(table, column)
    cells = [text.removesuffix(".") for text in table.cells[:, column] if text]
    return all(map(str.isdecimal, cells)) and 0 < len(set(cells)) == len(cells)


def _counts_up(table: Table, column: int) -> bool:
    cells = table.cells[:, column]
    start = 0 if len(cells) and cells[0] == "0" else 1
    return bool(len(cells)) and all(text.removesuffix(".") == str(i) for i, text in enumerate(cells, start))


def _is_numbered(name: str) -> bool:
    return name[-1:].isdecimal() and names.are_numbered([name], names.WORKER | names.ITEM, "wj")


def _total(table: Table, columns: list[int], n_rows: int | None) -> tuple[int, Derived] | None:
    """The last column that is the mean or sum of others."""
    if len(columns) < 3:
        return None
    with_gaps = _numbers(table, columns, n_rows)
    present = ~np.isnan(with_gaps)
    values = np.nan_to_num(with_gaps)
    counts, sums = present.cumsum(axis=1), values.cumsum(axis=1)
    for i in reversed(_at_the_ends(list(range(len(columns))))):
        rows = present[:, i]
        own = values[rows, i]
        if not own.size or _is_numbered(table.header[columns[i]]):
            continue
        rounding = _rounding(set(table.cells[:n_rows, columns[i]][rows]))
        # A further total to its right is no part of it, so the columns to its left are also tried alone.
        for end in (len(columns) - 1, i):
            count = counts[rows, end] - 1
            total = sums[rows, end] - own
            for kind, expected in ((_MEANS, total / np.maximum(count, 1)), (_SUMS, total)):
                if (np.abs(own - expected) <= rounding).all():
                    parts = np.delete(with_gaps[rows, : end + 1], i, axis=1)[count > 1]
                    if derived := _beyond_coincidence(kind, own, parts):
                        return columns[i], derived
    return None


def _rounding(texts: set[str]) -> float:
    """How far a number may be from the one that is written."""
    digits = max(len(match[1]) if (match := re.search(r"[.,](\d+)$", text)) else 0 for text in texts)
    return (0.5 * 10.0**-digits if digits else 0) + 1e-9


def _beyond_coincidence(kind: str, totals: Floats, parts: Floats) -> Derived | None:
    """A judge who agrees with all the others is their mean too, so only some rows tell anything."""
    if not parts.size:
        return None
    floor = np.nanmin(parts, axis=1) if kind == _MEANS else 0
    telling = np.count_nonzero(np.nanmax(parts, axis=1) > floor)
    is_finer = (totals % 0.5 > 0).any() and not (parts % 0.5 > 0).any()
    is_unlike = is_finer or np.median(totals) > max(np.nanmax(parts), 5)
    if telling < (1 if is_unlike else 3):
        return None
    return Derived(kind, sure=bool(telling >= (2 if is_unlike else _BEYOND_CHANCE)))
