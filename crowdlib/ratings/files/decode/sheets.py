"""A source's cells as text, before anything is known of their meaning."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice

import numpy as np
import pandas as pd

from ...._support.arrays import Indices
from .. import limits
from ..text import Cells, as_text


@dataclass
class Sheet:
    cells: Cells
    """Trimmed text, with "" for a blank. Empty rows are left out."""
    rows: Indices
    """Each row's number in a spreadsheet."""
    widths: Indices
    """How many fields each row had."""
    delimiter: str | None = None
    starts_with_header: bool = False
    records: dict[str, Indices] = field(default_factory=dict)
    """For JSON, as in `Table`."""
    name: str = ""
    warnings: list[str] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    """The left, top, right and bottom of each range of merged cells, counted from 1."""

    def without_empty_rows(self) -> "Sheet":
        filled = (self.cells != "").any(axis=1)
        return replace(self, cells=self.cells[filled], rows=self.rows[filled], widths=self.widths[filled])

    def unmerged(self) -> Cells:
        """Merged cells fill their range. A title or a footnote does not, nor is an empty column filled."""
        cells = self.cells.copy() if self.merged else self.cells
        is_used = (cells != "").any(axis=0) if self.merged else []
        for left, top, right, bottom in self.merged:
            first, end = np.searchsorted(self.rows, [top, bottom + 1])
            if first < end and np.count_nonzero(self.cells[first:end] != "") > 1:
                columns = left - 1 + np.flatnonzero(is_used[left - 1 : right])
                cells[first:end, columns] = self.cells[first, columns[:1]]
        return cells


def from_rows(rows: Iterable[Sequence[str]], delimiter: str | None = None) -> Sheet:
    rows = iter(rows)
    flat: list[str] = []
    lengths: list[int] = []
    width = 0
    while chunk := list(islice(rows, 256)):  # small chunks keep the garbage collector idle
        lengths += map(len, chunk)
        width = max(width, *lengths[-len(chunk) :])
        limits.check_limit(len(lengths) * width, limits.MAX_CELLS, "cells or more")
        texts = map(str.strip, chain.from_iterable(chunk))
        # Storing a repeated id once takes time, which pays only where memory matters.
        flat += map(sys.intern, texts) if len(flat) > 5_000_000 else texts
    widths = np.array(lengths, dtype=np.intp)
    cells = np.full((len(widths), width), "", dtype=object)
    cells[np.arange(width) < widths[:, None]] = np.array(flat, dtype=object)
    return Sheet(cells, np.arange(len(cells)) + 1, widths, delimiter).without_empty_rows()


def from_frame(frame: pd.DataFrame) -> Sheet:
    limits.check_limit(len(frame), limits.MAX_RATINGS, "rows")
    limits.check_limit(frame.size, limits.MAX_CELLS, "cells")
    if frame.columns.nlevels > 1 and len({name[:-1] for name in frame.columns}) > 1:
        raise ValueError("the DataFrame has several levels of columns: select or flatten them")
    header = [as_text(name) for name in frame.columns.get_level_values(-1)]
    columns: list[pd.Index | pd.Series] = [frame.iloc[:, j] for j in range(frame.shape[1])]
    for level in reversed(range(frame.index.nlevels)):
        labels = frame.index.get_level_values(level)
        name = as_text(labels.name)
        # An unnamed index of numbers only counts the rows; one of text labels them.
        if (name not in header) if name else not pd.api.types.is_numeric_dtype(labels):
            header.insert(0, name)
            columns.insert(0, labels)
    cells = np.empty((len(frame) + 1, len(header)), dtype=object)
    cells[0] = header
    for j, column in enumerate(columns):
        try:
            codes, values = pd.factorize(column)
        except TypeError:  # cells that hold lists
            codes, values = pd.factorize(column.map(as_text))
        cells[1:, j] = np.array([*map(as_text, values.tolist()), ""], dtype=object)[codes]
    rows, widths = np.arange(len(cells)) + 1, np.full(len(cells), len(header))
    return Sheet(cells, rows, widths, starts_with_header=True).without_empty_rows()
