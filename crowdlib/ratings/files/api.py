"""Read ratings from a file or a DataFrame."""

import os
from dataclasses import replace
from functools import partial
from typing import Unpack

import pandas as pd

from ..._support.keywords import passes_on
from .apply import collect
from .decode import decode_table
from .decode.frames import with_its_types
from .decode.sheets import Sheet, from_frame
from .decode.sources import FilePath, naming, read_sheet
from .propose import is_grid_either_way
from .request import ReadingOptions, Request
from .result import Ratings
from .scores import is_number
from .settling import settle

_TOP = 60  # rows
_WIDE = 100  # columns
_DECODING = {"encoding", "sheet", "decimal", "delimiter"}


@passes_on()
def read_ratings(
    source: FilePath | pd.DataFrame | Ratings, *, allow_empty: bool = False, **options: Unpack[ReadingOptions]
) -> Ratings:
    """Read a long table, a rubric, a grid or a platform's export, from CSV, xlsx, JSON or a DataFrame.

    Most sources need no option. Where several readings are possible, the error lists each one's keywords.

    Args:
        source: A path or a DataFrame. In the latter, scores may also be booleans or ordered categories.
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

    Returns:
        `Ratings` that hold the scores, with all ids as text, and an account of how they were read.

    >>> ratings = read_ratings(pd.DataFrame({"Entry": ["007", "7"], "Judge": [1, 1], "Rating": [4, None]}))
    >>> ratings.items, ratings.table.values.tolist()
    (('007', '7'), [['007', '1', 4.0]])
    """
    return read_requested(source, Request.of(**options, allow_empty=allow_empty))


def read_requested(source: FilePath | pd.DataFrame | Ratings, request: Request) -> Ratings:
    if isinstance(source, Ratings):
        for name, value in replace(request, encoding=None).options.items():  # which a panel may need
            if source._read_with.get(name) != value:
                raise ValueError(f"`{name}` cannot change ratings that are read: give it to read_ratings")
        return source
    if isinstance(source, pd.DataFrame):
        frame, typed_request = with_its_types(source, request)
        return _read(from_frame(frame), typed_request)
    if not isinstance(source, str | os.PathLike):
        raise ValueError(f"the ratings must be a path or a DataFrame, not a {type(source).__name__}")
    with naming(source, request):
        return _read(read_sheet(source, request), request)


def _read(sheet: Sheet, request: Request) -> Ratings:
    if not sheet.cells.size:
        return _nothing("it is empty", request)
    _stop_early(sheet, request)
    table = decode_table(sheet, request)
    if not len(table.rows) and not any(map(is_number, table.header)):  # a lone row may be a score
        skipped = ", ".join(table.left_out())
        return _nothing(f"skipped {skipped}" if skipped else "it has only a header", request)
    marks, alternatives = settle(partial(decode_table, sheet), table, request)
    ratings = collect(marks, request, sheet.name, alternatives)
    if ratings.table.empty and not request.allow_empty:
        raise ValueError(f"there are no scores. {ratings.description}")
    return ratings


def _stop_early(sheet: Sheet, request: Request) -> None:
    """Trying every reading of a huge table takes long. If it can only be a grid, its top shows the doubt."""
    rows, columns = sheet.cells.shape
    if rows < 4 * _TOP or columns < _WIDE or request.options.keys() - _DECODING:
        return
    top = replace(sheet, cells=sheet.cells[:_TOP], rows=sheet.rows[:_TOP])
    if is_grid_either_way(table := decode_table(top, request), request, _WIDE):
        settle(partial(decode_table, top), table, request)


def _nothing(reason: str, request: Request) -> Ratings:
    if not request.allow_empty:
        raise ValueError(f"there are no scores: {reason}")
    table = pd.DataFrame({"item": [], "worker": [], "score": []}).astype({"item": str, "worker": str})
    return Ratings(table, (), f"Read no scores from the source: {reason}.")
