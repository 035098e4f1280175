"""Compare what nbval does not: the metadata from which the book is built, and tables cell by cell."""

import csv
import io
import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from bs4 import BeautifulSoup
from nbformat import NotebookNode

_MOST = 10
Table = list[list[str]]


def differences(cell: NotebookNode, outputs: list[NotebookNode]) -> list[str]:
    """A line for each difference between a stored `cell` and the `outputs` that it has just given."""
    if cell.execution_count is None and cell.source.strip():
        return ["The cell is stored as never run."]
    stored, fresh = ([each for each in side if "data" in each] for side in (cell.outputs, outputs))
    if len(stored) != len(fresh):
        return [_line("The number of displayed outputs", len(stored), len(fresh))]
    found = [line for pair in zip(stored, fresh, strict=True) for line in _in_output(*pair)]
    return found if len(found) <= _MOST else [*found[:_MOST], f"… and {len(found) - _MOST} more"]


def _in_output(stored: NotebookNode, fresh: NotebookNode) -> Iterator[str]:
    old, new = (dict(output["metadata"].get("crowdlib", {})) for output in (stored, fresh))
    if "csv" in old and "csv" in new:
        title = f"Table {new.get('title')!r}"
        tables = [list(csv.reader(io.StringIO(kept.pop("csv")))) for kept in (old, new)]
        in_csv = list(_in_table(f"{title} (its CSV)", *tables))
        yield from in_csv or _in_table(title, _shown(stored), _shown(fresh))
    yield from _in_value("crowdlib", old, new)
    yield from _in_value("the output's formats", sorted(stored["data"]), sorted(fresh["data"]))
    widths = (output["metadata"].get("image/png") for output in (stored, fresh))
    yield from _in_value("the image", *widths)


def _shown(output: NotebookNode) -> Table:
    rows = BeautifulSoup(output["data"].get("text/html", ""), "html.parser").select("tr")
    return [[cell.text for cell in row.select("th, td")] for row in rows]


def _in_table(title: str, stored: Table, fresh: Table) -> Iterator[str]:
    if stored[:1] != fresh[:1]:
        yield _line(f"{title}, the columns", stored[:1], fresh[:1])
        return
    if len(stored) != len(fresh):
        yield _line(f"{title}, the number of rows", len(stored) - 1, len(fresh) - 1)
    for number, (old_row, new_row) in enumerate(zip(stored[1:], fresh[1:], strict=False), 1):
        for column, old, new in zip_longest(stored[0], old_row, new_row):
            if old != new:
                yield _line(f"{title}, row {number} ({', '.join(new_row[:2])}), column {column!r}", old, new)


def _in_value(where: str, stored: Any, fresh: Any) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key in stored | fresh:
            yield from _in_value(f"{where}.{key}", stored.get(key), fresh.get(key))
    elif isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
        for place, pair in enumerate(zip(stored, fresh, strict=True)):
            yield from _in_value(f"{where}[{place}]", *pair)
    elif stored != fresh and not _is_rounding(stored, fresh):
        yield _line(where, stored, fresh)


def _is_rounding(stored: Any, fresh: Any) -> bool:
    """The last digits of a float differ between processors."""
    if not (isinstance(stored, float) and isinstance(fresh, float)):
        return False
    return math.isclose(stored, fresh, rel_tol=1e-9) or (math.isnan(stored) and math.isnan(fresh))


def _line(where: str, stored: Any, fresh: Any) -> str:
    return f"{where}: stored {stored!r}, but this run gives {fresh!r}"
