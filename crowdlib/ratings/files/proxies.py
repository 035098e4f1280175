"""Read a proxy: a number for each item, on any scale."""

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from . import names
from .apply.suspects import wild_scores
from .decode.headers import find_table
from .decode.sheets import Sheet, from_rows
from .decode.sources import small_sheet
from .ids import unguard
from .scores import Scale, is_number, parse_numerals
from .table import Table
from .wording import listed, quoted

_VERDICTS = dict.fromkeys(["true", "yes", "pass"], "1") | dict.fromkeys(["false", "no", "fail"], "0")
_FORM = "give it two columns, 'item' and 'proxy', with a row for each number"


def read_proxy(
    source: Any, items: Collection[str], encoding: str | None, warn: Callable[[str], object]
) -> dict[str, float]:
    """Each item's mean proxy, from a mapping, a Series, a DataFrame or a file. It must name some `items`."""
    if isinstance(source, Mapping | pd.Series):
        source = pd.DataFrame(list(source.items()), columns=["item", "proxy"], dtype=object)
    elif isinstance(source, pd.DataFrame):
        source = source.reset_index() if source.shape[1] == 1 else source
    elif not isinstance(source, str | os.PathLike):
        raise ValueError("proxy must be a dict of each item's number, a Series, a DataFrame or a path")
    with small_sheet(source, encoding, warn) as sheet:
        return _means(sheet, set(items), warn)


def _means(sheet: Sheet, items: set[str], warn: Callable[[str], object]) -> dict[str, float]:
    table = find_table(_with_a_header(sheet, items), ["proxy"])
    item_column = _item_column(table, items)
    labels = table.cells[:, item_column]
    if totals := [
        i for i, text in enumerate(labels) if text not in items and names.key(text) in names.SUMMARY
    ]:
        warn(f"Left out of the proxy as summaries: {listed(labels[totals])}.")
        table = table.without_totals(totals)
    scale = Scale(delimiter=sheet.delimiter)
    columns = _number_columns(table, item_column, scale)
    if len(table.header) > len(columns) + 1:
        warn(f"The proxy was taken from {table.listed(columns)}, and from no other column.")
    cells = table.cells[:, columns].ravel()
    rows = table.rows.repeat(len(columns))
    ids = [unguard(text) for text in table.cells[:, item_column].repeat(len(columns))]
    numerals = np.array([_numeral(text, scale) for text in cells], object)
    for row, item, text, numeral in zip(rows, ids, cells, numerals, strict=True):
        if numeral is None or (numeral and not item):
            problem = "is no number: leave it blank" if item else "belongs to no item"
            raise ValueError(f"row {row}: the proxy {quoted(text)} {problem}")
    values = parse_numerals(numerals, lambda index: f"row {rows[index]}", scale)
    given = np.flatnonzero(~np.isnan(values))
    for warning in wild_scores(values[given], given, lambda index: f"the proxy of {quoted(ids[index])}"):
        warn(warning)
    means = pd.Series(values, ids).dropna().groupby(level=0).mean()
    return dict(zip(means.index, means.tolist(), strict=True))


def _with_a_header(sheet: Sheet, items: set[str]) -> Sheet:
    """The items may stand across the top, as the keys of a JSON object do."""
    if min(sheet.cells.shape) < 2:
        raise ValueError(f"the proxy needs at least two items with a number: {_FORM}")
    first = sheet.cells[0]
    if sheet.records and items.intersection(first):
        header = ["item", *(f"proxy {number}" for number in range(1, len(sheet.cells)))]
        return from_rows([header, *sheet.cells.T])
    if len(first) == 2 and not sheet.starts_with_header and (is_number(first[1]) or first[0] in items):
        cells = np.vstack([np.array(["item", "proxy"], object), sheet.cells])
        return replace(sheet, cells=cells, rows=np.r_[0, sheet.rows], widths=np.r_[2, sheet.widths])
    return sheet


def _numeral(text: str, scale: Scale) -> str | None:
    return _VERDICTS.get(text.casefold()) or scale.numeral(text)


def _item_column(table: Table, items: set[str]) -> int:
    """Whatever its name, it is the one that holds the items. Ids that are numbers may be in others too."""
    found = [len(items.intersection(map(unguard, column))) for column in table.cells.T]
    if not any(found):
        raise ValueError(f"the proxy names none of the items, such as {listed(sorted(items), 3)}: {_FORM}")
    named = table.named(names.ITEM | names.VAGUE_ITEM)
    holders = [j for j in range(len(found)) if found[j]]
    return max(holders, key=lambda j: (j in named, found[j], bool(table.header[j])))


def _number_columns(table: Table, item_column: int, scale: Scale) -> list[int]:
    """One column, or several that differ only in their numbers, such as `run 1` and `run 2`."""
    others = [j for j, name in enumerate(table.header) if j != item_column and name]
    numeric = [j for j in others if any(_numeral(text, scale) for text in table.cells[:, j])]
    scores = [j for j in numeric if names.head(table.header[j]) in names.LIKELY_SCORE | {"verdict"}]
    found = table.named({"proxy"}) or scores or numeric
    if len({names.words(table.header[j]) for j in found}) != 1:
        columns = f"may be in any of {table.listed(found)}" if found else "has no column of numbers"
        raise ValueError(f"the proxy {columns}: {_FORM}")
    return found
