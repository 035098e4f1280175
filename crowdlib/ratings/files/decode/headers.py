"""Find the table in a sheet: its header, below any title, and the header's repeats."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd

from ...._support.arrays import Indices
from .. import names
from ..scores import is_number
from ..table import Column, Table
from ..text import Cells
from .sheets import Sheet
from .surveys import SURVEY_MONKEY_START

_HEAD = 50  # the header is among this many rows
_WIDEST = 200  # and is told by this many of its cells
_CASES = (str, str.lower, str.upper, str.title, str.capitalize)
_ANSWERS = ("answer.", "output:", "assignmentid")  # of a marketplace; the last is there before any answer
_MARKETPLACE_FIELDS = ("Input.", "Answer.", "INPUT:", "OUTPUT:")
_UNNAMED = re.compile(r"Unnamed: \d+")  # pandas' name for a blank


def find_table(sheet: Sheet, wanted: list[str]) -> Table:
    """The table of a sheet that is not empty. `wanted` are column names that the user gave."""
    top = 0 if sheet.starts_with_header else _header_row(sheet.cells[:_HEAD, :_WIDEST].tolist(), wanted)
    cells, rows = sheet.unmerged()[top:], sheet.rows[top:]
    starts = [0, *_header_repeats(cells)]
    sections = [slice(*ends) for ends in pairwise([*starts, len(cells)])]
    if sheet.delimiter:
        for section in sections:
            _check_widths(cells[section], rows[section], sheet.widths[top + section.start], sheet.delimiter)
    header, body = _join([cells[section] for section in sections])
    header = ["" if _UNNAMED.fullmatch(name) else name for name in header]
    used = [j for j, name in enumerate(header) if name or (body[:, j] != "").any()]
    skipped = Counter({"above the header": top, "repeating the header": len(starts) - 1})
    columns = [Column.nested(header[j]) if sheet.records else Column(header[j], header[j]) for j in used]
    records = {path: np.delete(np.r_[0, ids], starts) for path, ids in sheet.records.items()}
    rows, rejected = np.delete(rows, starts), np.zeros(len(body), bool)
    return Table(columns, body[:, used], rows, rejected, skipped, records, notes=tuple(sheet.warnings))


def _header_row(head: list[list[str]], wanted: list[str]) -> int:
    candidates = [i for i, row in enumerate(head) if sum(map(bool, row)) > 1]
    if not candidates or head[0][:2] == SURVEY_MONKEY_START:  # its second row may be the wider
        return 0
    if candidates[0] == 0 and any(cell.startswith(_MARKETPLACE_FIELDS) for cell in head[0]):
        return 0
    extent = {i: max(j for j, cell in enumerate(head[i]) if cell) for i in candidates}
    known = names.KNOWN | set(map(names.key, wanted))
    numeric = [i for i in candidates if any(map(is_number, head[i]))]
    for i in candidates:
        # Below rows of numbers as wide as itself, a row is data whatever its words.
        if sum(j < i and extent[j] >= extent[i] for j in numeric) > 1:
            break
        if len(set(map(names.key, head[i])) & known) > 1:
            return i
    # A title is narrower than the header. So is the header, though, if a row has a remark at its end.
    widest = max(candidates, key=extent.__getitem__)
    return candidates[0] if widest in numeric else widest


def _header_repeats(cells: Cells) -> list[int]:
    """Where further tables, pasted below the first, have their own headers."""
    words = {name.casefold() for name in cells[0, :_WIDEST] if name and not is_number(name)}
    spellings = {spell(name) for name in cells[0, :_WIDEST] if name.casefold() in words for spell in _CASES}
    suspects = np.zeros(len(cells), dtype=bool)
    for column in cells.T[np.flatnonzero(cells[0] != "")[:2]]:
        suspects |= pd.Series(column, dtype=object).isin(spellings).to_numpy()

    def is_header(row: Cells) -> bool:
        found = {cell.casefold() for cell in row if cell}
        if found == {name.casefold() for name in cells[0] if name}:
            return True
        shared = found & words
        has_score = any(names.key(word) in names.SCORE or word.startswith(_ANSWERS) for word in shared)
        return len(shared) > 1 and has_score and not any(map(is_number, found))

    return [int(i) for i in np.flatnonzero(suspects)[1:] if words and is_header(cells[i])]


def _check_widths(cells: Cells, rows: Indices, width: int, delimiter: str) -> None:
    for i in np.flatnonzero((cells[:, width:] != "").any(axis=1))[:1]:
        raise ValueError(
            f"row {rows[i]} has more cells than the header in row {rows[0]}: "
            f"name every column, and put quotes around a value that holds {delimiter!r}"
        )


def _join(sections: list[Cells]) -> tuple[list[str], Cells]:
    """Stack tables, each with its header on top, by the names of their columns."""
    if len(sections) == 1:
        return sections[0][0].tolist(), sections[0][1:]
    columns: dict[tuple[str, int], tuple[str, Cells]] = {}  # a header may have one name twice
    ends = np.cumsum([len(section) - 1 for section in sections])
    for section, end in zip(sections, ends, strict=True):
        seen: Counter[str] = Counter()
        for name, cells in zip(section[0], section[1:].T, strict=True):
            seen[name.casefold()] += 1
            if (key := (name.casefold(), seen[name.casefold()])) not in columns:
                columns[key] = name, np.full(ends[-1], "", object)
            columns[key][1][end - len(cells) : end] = cells
    return [name for name, _ in columns.values()], np.column_stack([cells for _, cells in columns.values()])
