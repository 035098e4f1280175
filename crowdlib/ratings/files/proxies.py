"""Read a proxy: a number for each item, on any scale."""

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from . import names
from .decode.headers import find_table
from .decode.sheets import Sheet, from_frame, from_rows
from .decode.sources import naming, read_small_sheet
from .ids import unguard
from .scores import Scale, is_number, parse_numerals
from .table import Table
from .wording import listed, quoted

_FORM = "give it two columns, 'item' and 'proxy', with a row for each number"


def read_proxy(
    source: Any, items: Collection[str], encoding: str | None, warn: Callable[[str], object]
) -> dict[str, float]:
    """Each item's mean proxy, from a mapping, a Series, a DataFrame or a file. It must name some `items`."""
    if isinstance(source, str | os.PathLike):
        with naming(source):
            return _means(read_small_sheet(source, encoding, warn), set(items), warn)
    if isinstance(source, Mapping | pd.Series):
        source = pd.DataFrame(list(source.items()), columns=["item", "proxy"], dtype=object)
    if not isinstance(source, pd.DataFrame):
        raise ValueError("proxy must be a dict of each item's number, a Series, a DataFrame or a path")
    return _means(from_frame(source.reset_index() if source.shape[1] == 1 else source), set(items), warn)


def _means(sheet: Sheet, items: set[str], warn: Callable[[str], object]) -> dict[str, float]:
    if min(sheet.cells.shape) < 2:
        raise ValueError(f"the proxy needs at least two items with a number: {_FORM}")
    first = sheet.cells[0]
    if sheet.records and len(sheet.cells) == 2:  # one JSON object, of items and their numbers
        sheet = from_rows([("item", "proxy"), *sheet.cells.T])
    elif len(first) == 2 and not sheet.starts_with_header and (is_number(first[1]) or first[0] in items):
        cells = np.vstack([np.array(["item", "proxy"], object), sheet.cells])
        sheet = replace(sheet, cells=cells, rows=np.r_[0, sheet.rows], widths=np.r_[2, sheet.widths])
    table = find_table(sheet, ["proxy"])
    item_column = _item_column(table, items)
    labels = table.cells[:, item_column]
    totals = [i for i, text in enumerate(labels) if text not in items and names.key(text) in names.SUMMARY]
    if totals:
        warn(f"Left out of the proxy as summaries: {listed(labels[totals])}.")
        table = table.without_totals(totals)
    scale = Scale(delimiter=sheet.delimiter)
    texts = table.cells[:, _number_column(table, item_column, scale)]
    numerals = np.array([scale.numeral(text) for text in texts], object)
    ids = [unguard(text) for text in table.cells[:, item_column]]
    for row, item, text, numeral in zip(table.rows, ids, texts, numerals, strict=True):
        if numeral is None or (numeral and not item):
            problem = "is no number" if item else "belongs to no item"
            raise ValueError(f"row {row}: the proxy {quoted(text)} {problem}")
    values = parse_numerals(numerals, lambda index: f"row {table.rows[index]}", scale)
    means = pd.Series(values, ids).dropna().groupby(level=0).mean()
    return dict(zip(means.index, means.tolist(), strict=True))


def _item_column(table: Table, items: set[str]) -> int:
    """Whatever its name, it is the one that holds the items. Ids that are numbers may be in others too."""
    found = [len(items.intersection(map(unguard, column))) for column in table.cells.T]
    if not any(found):
        raise ValueError(f"the proxy names none of the items, such as {listed(sorted(items), 3)}: {_FORM}")
    named = table.named(names.ITEM | names.VAGUE_ITEM)
    holders = [j for j in range(len(found)) if found[j]]
    return max(holders, key=lambda j: (j in named, found[j], bool(table.header[j])))


def _number_column(table: Table, item_column: int, scale: Scale) -> int:
    others = [j for j, name in enumerate(table.header) if j != item_column and name]
    numeric = [j for j in others if any(map(scale.numeral, table.cells[:, j]))]
    scores = [j for j in numeric if names.head(table.header[j]) in names.LIKELY_SCORE]
    found = table.named({"proxy"}) or scores or numeric
    if len(found) != 1:
        columns = f"may be in any of {table.listed(found)}" if found else "has no column of numbers"
        raise ValueError(f"the proxy {columns}: {_FORM}")
    return found[0]
