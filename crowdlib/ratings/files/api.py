"""Read ratings from a file or a DataFrame."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from . import names
from .apply import collect
from .choices import Undecided
from .decode import decode_table
from .decode.sheets import Sheet, from_frame
from .decode.sources import FilePath, naming, read_sheet
from .request import ITEMS_IN_COLUMNS, ITEMS_IN_ROWS, Request
from .result import Ratings
from .scores import is_number
from .settling import settle
from .wording import counted

Names = str | Sequence[str] | None
_TOP = 60  # rows
_WIDE = 100  # columns
_DECODING = {"encoding", "sheet", "decimal", "delimiter"}


def read_ratings(
    source: FilePath | pd.DataFrame | Ratings,
    *,
    item: Names = None,
    worker: Names = None,
    score: Names = None,
    layout: str | None = None,
    criterion: str | None = None,
    weights: str | Sequence[float] | None = None,
    group: str | None = None,
    where: Names | Mapping[str, Any] = None,
    missing: Any = None,
    levels: Names = None,
    repeats: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    allow_empty: bool = False,
) -> Ratings:
    """Read a long table, a rubric, a grid or a platform's export, from CSV, xlsx, JSON or a DataFrame.

    Most sources need no option. Where several readings are possible, the error lists each one's keywords.

    Args:
        item: The column of items, or several that name an item together.
        worker: The same for the workers.
        score: The column of scores, a rubric's columns, or those of a grid.
        layout: "long", "items-in-rows" or "items-in-columns".
        criterion: The column that says which of a rubric's criteria a row is about.
        weights: A number for each criterion, in the order of `score` or else of first appearance.
        group: A column that sorts the items into contests of their own.
        where: Conditions such as ``"round=2"`` and ``"item!=reference"``, or a dict of wanted values.
        missing: Values that mean "no score", such as -99.
        levels: Grades in words, worst first. They count as 1, 2, 3 and so on.
        repeats: "mean" averages a worker's scores of one item; "last" takes the last as a correction.
        encoding: That of a text file, such as "cp1251".
        sheet: The name or number of a workbook's sheet.
        decimal: "." or ",".
        delimiter: The character between cells.
        allow_empty: Accept a source without a single score.

    >>> ratings = read_ratings(pd.DataFrame({"Entry": ["007", "7"], "Judge": [1, 1], "Rating": [4, None]}))
    >>> ratings.items, ratings.table.values.tolist()
    (('007', '7'), [['007', '1', 4.0]])
    """
    options = {name: value for name, value in locals().items() if name != "source"}
    return read_requested(source, Request.of(**options))


def read_requested(source: FilePath | pd.DataFrame | Ratings, request: Request) -> Ratings:
    if isinstance(source, Ratings):
        return source
    if isinstance(source, pd.DataFrame):
        if not request.columns and request.layout is None:
            request = replace(request, layout=_pivot_layout(source))
        return _read(from_frame(source), request)
    if not isinstance(source, str | os.PathLike):
        raise ValueError(f"the ratings must be a path or a DataFrame, not a {type(source).__name__}")
    with naming(source, request):
        return _read(read_sheet(source, request), request)


def _pivot_layout(frame: pd.DataFrame) -> str | None:
    """A pivoted DataFrame remembers what its columns are."""
    across = names.key(str(frame.columns.names[-1]))
    if across in names.WORKER:
        return ITEMS_IN_ROWS
    return ITEMS_IN_COLUMNS if across in names.ITEM else None


def _read(sheet: Sheet, request: Request) -> Ratings:
    if not sheet.cells.size:
        return _nothing("it is empty", request)
    _stop_early(sheet, request)
    table = decode_table(sheet, request)
    if not len(table.rows) and not any(map(is_number, table.header)):  # a lone row may be a score
        skipped = [f"{counted(count, 'row')} {reason}" for reason, count in table.skipped.items() if count]
        return _nothing(f"skipped {', '.join(skipped)}" if skipped else "it has only a header", request)
    marks, alternatives = settle(partial(decode_table, sheet), table, request)
    ratings = collect(marks, request, sheet.name, alternatives)
    if ratings.table.empty and not request.allow_empty:
        raise ValueError(f"there are no scores. {ratings.description}")
    return ratings


def _stop_early(sheet: Sheet, request: Request) -> None:
    """Trying every reading of a huge table takes long. If no name gives a hint, its top shows the doubt."""
    rows, columns = sheet.cells.shape
    if rows < 4 * _TOP or columns < _WIDE or request.options.keys() - _DECODING:
        return
    top = replace(sheet, cells=sheet.cells[:_TOP], rows=sheet.rows[:_TOP])
    table = decode_table(top, request)
    try:
        if not table.platform and not table.named(names.ITEM | names.WORKER | names.SCORE):
            settle(partial(decode_table, top), table, request)
    except Undecided as stop:
        if stop.overview:
            raise Undecided(f"in the first {_TOP} rows: {stop.doubt}", stop.choices, stop.overview) from None


def _nothing(reason: str, request: Request) -> Ratings:
    if not request.allow_empty:
        raise ValueError(f"there are no scores: {reason}")
    table = pd.DataFrame({"item": [], "worker": [], "score": []}).astype({"item": str, "worker": str})
    return Ratings(table, (), f"Read no scores from the source: {reason}.")
