"""The filled cells that a reading takes for scores, and whose they are, of what."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...._support.arrays import Floats, Indices, Mask
from .. import limits
from ..choices import Undecided
from ..ids import unguard
from ..reading import Columns, Reading
from ..request import GRID_ROLES, ITEMS_IN_ROWS
from ..scores import parse_numerals
from ..table import Table, combine
from ..text import Cells
from ..wording import listed, quoted

JOINER = " / "
_OUT_OF = re.compile(r"[\d.,]+(?:/| out of )(5|10|20|100)")


@dataclass(frozen=True, eq=False)
class Ids:
    """`names` are the ids in order of appearance, with a score or not. Each mark has a `code` among them."""

    names: Cells
    code: Indices
    of_cells: Indices
    """Likewise for each cell of the columns of scores, filled or not."""

    @property
    def of_marks(self) -> Cells:
        return self.names[self.code]


@dataclass(frozen=True, eq=False)
class Marks:
    """An entry for each score, or for each criterion of one, in the order of the source."""

    table: Table
    reading: Reading
    value: Floats
    row: Indices
    """A position in the table."""
    column: Indices
    """A position in the reading's columns of scores."""
    words: dict[str, str]
    """The cells that are neither scores nor missing, each with the place where it first stands."""
    abstentions: tuple[tuple[str, str], ...]
    item: Ids
    worker: Ids | None = None
    criterion: Ids | None = None
    group: Ids | None = None

    def place(self, index: int) -> str:
        return _place(self.table, self.reading, self.row[index], self.column[index])

    @cached_property
    def gaps(self) -> dict[str, int]:
        """How many cells of each item hold no score."""
        names, cells = self.item.names, self.item.of_cells[~self.table.rejected].ravel()
        gaps = np.bincount(cells, minlength=len(names)) - np.bincount(self.item.code, minlength=len(names))
        return dict(zip(names[gaps > 0], gaps[gaps > 0].tolist(), strict=True))

    @cached_property
    def contestant(self) -> Indices:
        """Items of one name in two groups are two contestants."""
        return self.item.code if self.group is None else combine(self.group.code, self.item.code)

    @cached_property
    def pair(self) -> Indices:
        """Marks share a number if they are by one worker of one item."""
        return self.contestant if self.worker is None else combine(self.contestant, self.worker.code)

    @cached_property
    def answer(self) -> Indices:
        """And they share one here if, besides, they are on one criterion."""
        return self.pair if self.criterion is None else combine(self.pair, self.criterion.code)


def extract(table: Table, reading: Reading) -> Marks:
    table = table.without_totals(reading.total_rows).without_copies(reading.item + reading.score)
    cells = table.cells[:, list(reading.score)]
    filled = np.array(np.nonzero((cells != "") & ~table.rejected[:, None]))  # their rows, and their columns
    limits.check_limit(filled.shape[1], limits.MAX_RATINGS, "ratings")
    value, is_declined, words = _values(table, reading, cells[*filled], filled)
    is_score = ~np.isnan(value)
    scored = filled[:, is_score]
    ids = {role: _ids(table, reading, each, role, scored) for role, each in _labels(table, reading).items()}
    declined = {role: each.names[each.of_cells[*filled[:, is_declined]]] for role, each in ids.items()}
    abstentions = tuple(dict.fromkeys(zip(declined.get("worker", ()), declined["item"], strict=False)))
    return Marks(table, reading, value[is_score], scored[0], scored[1], words, abstentions, **ids)


def _values(table: Table, reading: Reading, cells: Cells, at: Indices) -> tuple[Floats, Mask, dict[str, str]]:
    """Each cell's score or NaN, whether it is a code for no score, and the words among the cells."""
    codes, texts = pd.factorize(cells)
    first = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))  # codes appear in order

    def place(code: int) -> str:
        return _place(table, reading, *at[:, first[code]])

    if len(reading.score) == 1 and not reading.criterion:
        _check_one_top(texts, place)
    numerals = [table.scale.numeral(text) for text in texts]
    words = {texts[code]: place(code) for code, numeral in enumerate(numerals) if numeral is None}
    values = parse_numerals(np.array([numeral or "" for numeral in numerals], object), place, table.scale)
    is_code = np.array([table.scale.is_code(text) for text in texts], bool)
    return values[codes], is_code[codes], words


def _ids(table: Table, reading: Reading, labels: Cells, role: str, at: Indices) -> Ids:
    label_codes, names = pd.factorize(labels.ravel())
    if any(text[:1] == "'" for text in names):
        merged, names = pd.factorize(np.array([unguard(text) for text in names], object))
        label_codes = merged[label_codes]
    of_cells = np.broadcast_to(label_codes.reshape(labels.shape), (len(table.rows), len(reading.score)))
    code = of_cells[*at]
    if len(blank := np.flatnonzero((names == "")[code])):
        where = _place(table, reading, *at[:, blank[0]])
        raise ValueError(f"{where} has a score but no {role}: fill it in on every row, or delete the score")
    return Ids(names, code, of_cells)


def _check_one_top(texts: Cells, place: Callable[[int], str]) -> None:
    """4/5 is not 4/10."""
    tops = {found[1]: code for code, text in enumerate(texts) if (found := _OUT_OF.fullmatch(text))}
    if len(tops) > 1:
        one, other = list(tops.values())[:2]
        raise ValueError(
            f"{place(one)} has {texts[one]}, but {place(other)} has {texts[other]}: put all scores "
            "on one scale"
        )


def _place(table: Table, reading: Reading, row: int, column: int) -> str:
    named = f", column {quoted(table.header[reading.score[column]])}" if len(reading.score) > 1 else ""
    return f"row {table.rows[row]}{named}"


def _labels(table: Table, reading: Reading) -> dict[str, Cells]:
    """The ids of each role that there is, as a column or a row that broadcasts to the cells of scores."""
    roles = ("item", "worker", "criterion", "group")
    labels = {role: joined(table, columns) for role in roles if (columns := getattr(reading, role))}
    if reading.is_grid:
        down, across = GRID_ROLES[reading.layout]
        labels |= {down: _or_row_numbers(table, reading, labels.get(down)), across: _across(table, reading)}
    elif len(reading.score) > 1:
        labels["criterion"] = _across(table, reading)
    if reading.task:
        labels["worker"] = _or_tasks(labels["worker"], table.cells[:, reading.task[0]])
    return labels


def joined(table: Table, columns: Columns) -> Cells:
    """The ids that several columns make together; blank where a part is."""
    if len(columns) == 1:
        return table.cells[:, list(columns)]
    rows = table.cells[:, list(columns)].tolist()
    ids = [JOINER.join(map(unguard, parts)) if all(parts) else "" for parts in rows]
    return np.array(ids, object)[:, None]


def _or_row_numbers(table: Table, reading: Reading, labels: Cells | None) -> Cells:
    """A row with neither a label nor a score, such as a footnote, is nobody."""
    filled = np.full((len(table.rows), 1), "", object) if labels is None else labels.copy()
    blank = np.flatnonzero(filled[:, 0] == "")
    blank = blank[(table.cells[blank][:, reading.score] != "").any(axis=1)]
    filled[blank, 0] = [f"row {row}" for row in table.rows[blank]]
    return filled


def _or_tasks(workers: Cells, tasks: Cells) -> Cells:
    # Task 3 is not the worker whose id happens to be 3.
    taken = set(workers[:, 0]) - {""}
    stand_ins = np.array([[f"task {task}" if task in taken else task] for task in tasks], dtype=object)
    return np.where(workers == "", stand_ins, workers)


def _across(table: Table, reading: Reading) -> Cells:
    """The ids in the header. A survey's columns go by their items, if those are distinct."""
    labels = [table.columns[j].label or table.header[j] for j in reading.score]
    if reading.layout == ITEMS_IN_ROWS or len(set(labels)) < len(labels):
        labels = table.names(reading.score)
    if "" in labels:
        row = table.rows[np.argmax(table.cells[:, reading.score[labels.index("")]] != "")]
        raise ValueError(f"row {row} has a score in a column without a name: name it in the header")
    if repeated := [label for label, count in Counter(labels).items() if count > 1]:
        raise Undecided(f"several columns are called {listed(repeated)}: give each its own name, in one row")
    return np.array([labels], dtype=object)
