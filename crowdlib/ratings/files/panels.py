"""Read a panel and its conflicts of interest."""

import os
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import product
from typing import Any

import pandas as pd

from . import names
from .decode.delimited import split
from .decode.records import is_json
from .decode.sheets import Sheet, from_rows
from .decode.sources import read_sheet, small_sheet
from .ids import unguard
from .request import Request
from .scores import is_missing, is_number, loose_value
from .text import as_text
from .wording import listed, quoted

Rows = list[list[str]]
_PEOPLE = names.WORKER | {"name", "names", "member", "panel", "panelist", "jury", "person"}
_ROLES = ("worker", "item")
_FURTHER = re.compile(r"\b(first|second|third|(an)?other|further|additional|extra|st|nd|rd|th)\b")
_CAPACITY = frozenset({"capacity", "max", "maximum", "limit", "maxscores"})


def read_panel(source: Any, encoding: str | None, warn: Callable[[str], object]) -> dict[str, int | None]:
    """Each worker's capacity, or None for no limit, from names, a mapping, a DataFrame or a file."""
    if isinstance(source, str | os.PathLike | pd.DataFrame):
        with small_sheet(source, encoding, warn, _is_table) as sheet:
            return _capacities(_panel_rows(sheet))
    if isinstance(source, Mapping):
        return _capacities([[as_text(name), as_text(most)] for name, most in source.items()])
    if not isinstance(source, Iterable):
        raise ValueError("panel must be a list of names, a dict of capacities, a DataFrame or a path")
    return _capacities([[as_text(name), ""] for name in source])


def read_conflicts(
    source: Any, encoding: str | None, workers: Collection[str], warn: Callable[[str], object]
) -> list[tuple[str, str]]:
    """Pairs of a worker's cell and an item's, from such pairs, a DataFrame or a file."""
    if isinstance(source, str | os.PathLike | pd.DataFrame):
        with small_sheet(source, encoding, warn) as sheet:
            return _conflicts(sheet, workers, warn)
    pairs = list(source) if isinstance(source, Iterable) else [source]
    are_pairs = all(isinstance(pair, Iterable) and not isinstance(pair, str) for pair in pairs)
    if isinstance(source, Mapping) or not are_pairs:
        raise ValueError("conflicts must be pairs of a worker and an item, a DataFrame or a path")
    return _conflicts(from_rows([_ROLES, *(list(map(as_text, pair)) for pair in pairs)]), (), warn)


def has_panel_header(path: Any, encoding: str | None) -> bool:
    return _first_entry(read_sheet(path, Request(encoding=encoding)), _PEOPLE | _CAPACITY) > 0


def _is_table(text: str) -> bool:
    """A plain list may hold names such as "Doe, J."."""
    if is_json(text) or (sheet := split(text)).cells.shape[1] < 2 or _first_entry(sheet, _PEOPLE | _CAPACITY):
        return True
    return any(map(is_number, sheet.cells[:, 1])) or not any(sheet.cells[:, 1])


def _first_entry(sheet: Sheet, known: frozenset[str]) -> int:
    """The row below the header, or 0 if there is none. A DataFrame has a header whatever its words."""
    rows = sheet.cells[:5].tolist()
    for i, row in enumerate(rows):
        is_below_a_title = sum(map(bool, row)) > 1 and all(sum(map(bool, above)) == 1 for above in rows[:i])
        if _find(row, known) is not None and (i == 0 or is_below_a_title):
            return i + 1
    return 1 if sheet.starts_with_header else 0


def _find(row: list[str], known: frozenset[str]) -> int | None:
    exact = [j for j, cell in enumerate(row) if names.key(cell) in known and not any(map(str.isdigit, cell))]
    return min(exact, key=lambda j: names.key(row[j]) not in ("worker", "item"), default=None)


def _panel_rows(sheet: Sheet) -> Rows:
    rows = sheet.cells.tolist()
    start = _first_entry(sheet, _PEOPLE | _CAPACITY)
    if not start:
        return [[*row, ""][:2] for row in rows]
    header = rows[start - 1]
    person, capacity = _find(header, names.WORKER), _find(header, _CAPACITY)
    if person is None:
        first_other = 1 if capacity == 0 and len(header) > 1 else 0
        person = _find(header, _PEOPLE) or first_other
    numeric = [
        j for j in range(len(header)) if j != person and "".join(row[j] for row in rows[start:]).isdecimal()
    ]
    if capacity is None and numeric and not names.mentions(header[numeric[0]], names.IDENTIFIER):
        raise ValueError(
            f"{quoted(header[numeric[0]])} holds numbers: call it 'capacity' if it is that, or else delete it"
        )
    if person == capacity:
        raise ValueError("the panel has capacities, but no column 'worker' with the names")
    members = [[row[person], "" if capacity is None else row[capacity]] for row in rows[start:]]
    ends_in_a_total = members and names.key(members[-1][0]) in names.TOTAL & names.SUMMARY and members[-1][1]
    return members[:-1] if ends_in_a_total else members


def _capacities(rows: Rows) -> dict[str, int | None]:
    people = [unguard(name) for name, _ in rows]
    if not people or "" in people:
        raise ValueError("the panel must hold at least one name, and no empty one")
    if repeated := [name for name, count in Counter(people).items() if count > 1]:
        raise ValueError(f"on the panel more than once: {listed(repeated)}")
    return {name: _capacity(name, text) for name, (_, text) in zip(people, rows, strict=True)}


def _capacity(name: str, text: str) -> int | None:
    if is_missing(text) or text == "inf":
        return None
    value = loose_value(text)
    if not 0 <= value < 1e15 or value % 1:
        raise ValueError(
            f"the capacity of {quoted(name)} must be a whole number or blank, not {quoted(text)}"
        )
    return int(value)


def _conflicts(
    sheet: Sheet, workers: Collection[str], warn: Callable[[str], object]
) -> list[tuple[str, str]]:
    """Without a header, the worker comes first. A row of a known worker is no header, whatever its item."""
    rows = sheet.unmerged().tolist()
    is_entry = not rows or (rows[0][0] in workers and not sheet.starts_with_header)
    start = 0 if is_entry else _first_entry(sheet, names.WORKER | names.LIKELY_ITEM | _PEOPLE)
    roles = _roles(rows[start - 1] if start else [*_ROLES, *[""] * sheet.cells.shape[1]])
    unused = [cell for row in rows[: max(start - 1, 0)] for cell in row if cell]
    pairs: list[tuple[str, str]] = []
    for row in rows[start:]:
        filled = [(role, unguard(cell)) for role, cell in zip(roles, row, strict=False) if cell]
        people, items, rest = ([cell for role, cell in filled if role == each] for each in (*_ROLES, ""))
        if items and not people:
            raise ValueError(f"the conflict with {listed(items)} names no worker")
        pairs += product(people, items)
        unused += rest if items else people + rest
    if unused:
        warn(f"Cells of the conflicts that were not used: {listed(dict.fromkeys(unused))}.")
    return pairs


def _roles(header: list[str]) -> list[str]:
    """`item 2` and `second item` are like `item`, and a nameless column continues the one before it."""
    stems = [names.key(_FURTHER.sub("", " ".join(names.words(name)))) for name in header]

    def column(*kinds: frozenset[str]) -> int | None:
        """A whole name counts before a last word, so `entry` before `home team`."""
        found = (_find(row, kind) for row in (header, list(map(names.head, header))) for kind in kinds)
        return next((j for j in found if j is not None), None)

    worker = column(names.WORKER, _PEOPLE)
    item = column(names.LIKELY_ITEM - names.WORKER, frozenset({"conflict", "conflicts"}))
    if not any(header[2:]) and len(header) > 1 and None in (worker, item):
        worker, item = (1, 0) if worker == 1 or item == 0 else (0, 1)
    if worker is None or item is None:
        raise ValueError(f"the conflicts need the columns 'worker' and 'item', but have {listed(header)}")
    roles = {stems[worker]: "worker", stems[item]: "item", worker: "worker", item: "item"}
    found = [roles.get(j) or roles.get(stems[j], "") if name else None for j, name in enumerate(header)]
    return pd.Series(found, dtype=object).ffill().fillna("").tolist()
