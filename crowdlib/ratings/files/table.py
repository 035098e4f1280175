"""The plain table that every source is decoded to."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import translate
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from ..._support.arrays import Indices, Mask
from . import names
from .choices import Undecided
from .profile import Profile
from .scores import Scale
from .text import Cells, one_line, split_list
from .wording import counted, listed, quoted

Origin = Literal["", "own", "input", "answer", "worker"]
_LONGEST_LIST = 100  # characters


class Column(NamedTuple):
    name: str
    bare: str
    """The name without a platform's prefix or a JSON path. Hints are taken from it."""
    origin: Origin = ""
    """What a platform says of it. "own" is the platform's bookkeeping."""
    packed: bool = False
    """Whether its cells are JSON, whose fields have columns of their own."""
    slotted: bool = False
    """Whether it was made of numbered columns."""
    question: str = ""
    """A survey's question, or the part of it that a block of columns shares."""
    label: str = ""
    """The item that a survey's column asks about."""
    in_block: bool = False

    def asking(self, question: str, label: str, in_block: bool = False) -> "Column":
        return Column(self.name, self.bare, question=question, label=label, in_block=in_block)

    @classmethod
    def nested(cls, path: str, origin: Origin = "") -> "Column":
        """The column of a JSON field. In `judge.id` and `scores.1`, the last part says too little."""
        parts = path.split(".")
        is_vague = parts[-1].isdecimal() or parts[-1] in ("id", "name", "value")
        return cls(path, ".".join(parts[-2:] if is_vague else parts[-1:]), origin)


@dataclass(frozen=True, eq=False)
class Table:
    columns: list[Column]
    cells: Cells
    rows: Indices
    """Each row's number in the source."""
    rejected: Mask
    """Marks work that was rejected. Its items exist, but its scores do not count."""
    skipped: Counter[str] = field(default_factory=Counter)
    """Numbers of rows left out, by the reason."""
    records: dict[str, Indices] = field(default_factory=dict)
    """For the path of each JSON list, the record of it that each row came from."""
    platform: str = ""
    notes: tuple[str, ...] = ()
    scale: Scale = field(default_factory=Scale)
    _codes: dict[int, Indices] = field(default_factory=dict, init=False)

    @cached_property
    def header(self) -> list[str]:
        return [column.name for column in self.columns]

    @cached_property
    def keys(self) -> list[str]:
        return [names.key(column.bare) for column in self.columns]

    @cached_property
    def profile(self) -> Profile:
        return Profile(self.cells[~self.rejected] if self.rejected.any() else self.cells, self.scale)

    @cached_property
    def content(self) -> list[int]:
        """The columns that are not a platform's bookkeeping."""
        return [j for j, column in enumerate(self.columns) if column.origin != "own"]

    def named(self, keys: frozenset[str] | set[str]) -> list[int]:
        return [j for j in self.content if self.keys[j] in keys]

    def from_origin(self, origin: Origin) -> list[int]:
        return [j for j, column in enumerate(self.columns) if column.origin == origin]

    def names(self, columns: Iterable[int]) -> list[str]:
        return [self.header[j] for j in columns]

    def listed(self, columns: Iterable[int] | None = None, most: int = 6) -> str:
        return listed(self.header if columns is None else self.names(columns), most)

    def spelled(self, columns: Iterable[int]) -> str:
        """Columns as an option names them: a long list by ranges, and its long names by patterns."""
        columns = list(columns)
        if len(plain := ",".join(map(one_line, self.names(columns)))) <= _LONGEST_LIST:
            return plain
        runs = np.split(np.array(columns), np.flatnonzero(np.diff(columns) != 1) + 1)
        return ",".join("..".join(map(self._abbreviated, np.unique(run[[0, -1]]))) for run in runs)

    def _abbreviated(self, column: int) -> str:
        name = one_line(self.header[column])
        patterns = (re.sub("[,.]", "?", f"{name[:n]}*{name[-n:]}") for n in range(12, len(name) // 2 - 4))
        return next((each for each in patterns if self.fitting(each) == [column]), name)

    def matching(self, name: str) -> list[int]:
        """The columns of this name; failing that, in another letter case, or without their prefix."""
        exact, loose, bare = self._indexes
        found = exact.get(name.strip()) or loose.get(one_line(name).casefold())
        if found or not (self.platform or bare):
            return found or []
        stem = one_line(name).casefold().rstrip("*_.")
        return bare.get(one_line(name).casefold()) or [
            j for j in loose.get(stem) or bare.get(stem, []) if self.columns[j].slotted
        ]

    def column(self, name: str, flag: str) -> int:
        found = self.matching(name) or self.fitting(name)
        if not found:
            raise Undecided(f"{flag} {quoted(name)} is not among the columns: {self.listed()}")
        if len(found) > 1:
            raise ValueError(f"{len(found)} columns are called {quoted(name)}: rename all but one")
        return found[0]

    def split(self, listing: str) -> list[str]:
        """The names in a list. A comma that is part of a column's name does not split it."""
        return split_list(listing, self.matching) if "," in "".join(self.header) else listing.split(",")

    def select(self, listing: str, flag: str, among: Sequence[int] = ()) -> tuple[int, ...]:
        """The columns in a list, in its order. Patterns such as `Q1_*` match `among` these columns."""
        found: list[int] = []
        for name in self.split(listing):
            matches = [] if self.matching(name) else self.fitting(name, among)
            found += matches or [self.column(name, flag)]
        return tuple(dict.fromkeys(found))

    def fitting(self, pattern: str, among: Sequence[int] | None = None) -> list[int]:
        """The columns that fit a pattern such as `Q1_*`, or lie in a range such as `Q1..Q9`."""
        among = range(len(self.header)) if among is None else among
        ends = re.split(r"\.\.(?!\.)", pattern)
        if len(ends) == 2 and all(ends):
            first, last = (self.matching(end) or self.fitting(end) for end in ends)
            if len(first) == len(last) == 1:
                return [j for j in among if first[0] <= j <= last[0]]
        literal_brackets = pattern.strip().casefold().replace("[", "[[]")  # they are common in questions
        fits = re.compile(translate(literal_brackets)).match
        return [j for j in among if fits(one_line(self.header[j]).casefold())]

    def has(self, listing: str) -> bool:
        return all(self.matching(name) or self.fitting(name) for name in self.split(listing))

    def codes(self, columns: Sequence[int]) -> Indices:
        """A number for each row, which rows share if they agree in these columns."""
        combined = np.zeros(len(self.rows), np.intp)
        for j in columns:
            if j not in self._codes:
                self._codes[j] = pd.factorize(self.cells[:, j])[0]
            combined = combine(combined, self._codes[j])
        return combined

    def without(self, unwanted: Mask, reason: str) -> "Table":
        if not unwanted.any():
            return self
        skipped = self.skipped + Counter({reason: len(np.unique(self.rows[unwanted]))})
        return replace(self.take(np.flatnonzero(~unwanted)), skipped=skipped)

    def left_out(self) -> list[str]:
        skipped = {**self.skipped, "of rejected work": distinct(self.rows[self.rejected])}
        return [f"{counted(count, 'row')} {reason}" for reason, count in skipped.items() if count]

    def without_totals(self, rows: Sequence[int]) -> "Table":
        return self.without(np.isin(np.arange(len(self.rows)), rows), "of totals")

    def take(self, rows: Indices) -> "Table":
        cells, rejected = self.cells[rows], self.rejected[rows]
        records = {path: ids[rows] for path, ids in self.records.items()}
        return replace(self, cells=cells, rows=self.rows[rows], records=records, rejected=rejected)

    def lists_around(self, columns: Iterable[int]) -> set[str]:
        return {path for j in columns for path in self.records if self.header[j].startswith(path)}

    def without_copies(self, columns: Sequence[int]) -> "Table":
        """A JSON list repeats the fields around it. That is no new score, unless these columns are in it."""
        if len(own := self.lists_around(columns)) == len(self.records):
            return self
        sources = [self.codes(columns), *(self.records[path] for path in own)]
        return self.take(np.sort(np.unique(np.column_stack(sources), axis=0, return_index=True)[1]))

    def rebuilt(self, kept: list[int], added: dict[Column, Cells]) -> "Table":
        """The same rows, with some of the columns, and new ones after them."""
        cells = np.column_stack([self.cells[:, kept], *added.values()])
        return replace(self, columns=[*(self.columns[j] for j in kept), *added], cells=cells)

    @cached_property
    def _indexes(self) -> tuple[dict[str, list[int]], ...]:
        exact = defaultdict(list)
        loose = defaultdict(list)
        bare = defaultdict(list)
        for j, column in enumerate(self.columns):
            exact[column.name].append(j)
            loose[one_line(column.name).casefold()].append(j)
            if column.bare != column.name:
                bare[one_line(column.bare).casefold()].append(j)
        return exact, loose, bare


def combine(one: Indices, other: Indices) -> Indices:
    """Number the distinct pairs of two sets of codes, in order of appearance."""
    return pd.factorize(one * (other.max(initial=0) + 1) + other)[0]


def distinct(codes: Indices) -> int:
    return int(np.count_nonzero(np.bincount(codes)))


def determines(one: Indices, other: Indices) -> bool:
    """Whether rows that agree in the first codes always agree in the others."""
    return distinct(combine(one, other)) == distinct(one)
