"""What each column holds, judged by its first thousand entries."""

import re
from functools import cached_property

import numpy as np
import pandas as pd

from ..._support.arrays import Floats
from .grades import is_grade
from .scores import Scale, is_number, loose_value
from .text import Cells

_SAMPLE = 1000
_MOST_POINTS = 25  # on a scale with labels; with more, they are numbered names
_TIME = re.compile(r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}\.?(?:[ T,].*)?|\w{3} \w{3} \d\d \d\d:\d\d:\d\d .*")
_FLAG = re.compile("true|false|wahr|falsch|vrai|faux|verdade(i?)ro|vero|falso|(on)?waar", re.I)
_MISSING, _NUMBER, _LABELLED, _WORD = range(4)


class Profile:
    """All columns are counted at once, since a grid may have many thousands."""

    def __init__(self, cells: Cells, scale: Scale) -> None:
        filled = cells[:_SAMPLE] != ""
        if filled.all():
            cells = cells[:_SAMPLE]
        elif len(cells) > _SAMPLE:
            filled = cells != ""
            filled &= filled.cumsum(axis=0, dtype=np.int32) <= _SAMPLE
        self._rows, self._width = min(len(cells), _SAMPLE), cells.shape[1]
        self._column = np.nonzero(filled)[1]
        self._code, self._texts = pd.factorize(cells[filled])
        self._numerals = [scale.numeral(text) for text in self._texts]
        kinds = np.array([_kind(*pair, scale) for pair in zip(self._texts, self._numerals, strict=True)], int)
        self.numbers = self._count(kinds == _NUMBER)
        self.labelled = self._count(kinds == _LABELLED)
        self.words = self._count(kinds == _WORD)
        self.filled = self._count(np.ones(len(kinds)))

    def is_numeric(self, column: int) -> bool:
        """Whether plain numbers prevail, or there is nothing at all."""
        return self.numbers[column] >= self.labelled[column] + self.words[column]

    def is_scored(self, column: int) -> bool:
        """Whether numbers prevail, be they plain or such as "4: accept"."""
        labelled = self.labelled[column]
        if labelled and self.distinct[column] > _MOST_POINTS:
            labelled = 0
        return self.numbers[column] + labelled >= max(self.words[column], 1)

    def is_graded(self, column: int) -> bool:
        """Whether words such as "good" or "B+" prevail."""
        return not self.is_scored(column) and 2 * self._grades[column] > self.words[column]

    def holds_scores(self, column: int) -> bool:
        return self.is_scored(column) or self.is_graded(column)

    def is_time(self, column: int) -> bool:
        return 2 * self._times[column] > self.filled[column]

    def is_flag(self, column: int) -> bool:
        return 0 < self._flags[column] == self.filled[column]

    def holds(self, column: int) -> str:
        tests = {"true, false": self.is_flag, "times": self.is_time, "numbers": self.is_scored}
        kinds = (kind for kind, fits in tests.items() if fits(column))
        return next(kinds, "text" if self.words[column] + self.labelled[column] else "nothing")

    def is_full(self, column: int) -> bool:
        return self.filled[column] >= 0.9 * self._rows

    def is_constant(self, column: int) -> bool:
        return self.filled[column] > 1 and self.distinct[column] == 1

    def values(self, column: int) -> Floats:
        order, starts = self._by_column
        values = self._values[self._code[order[starts[column] : starts[column + 1]]]]
        return values[np.isfinite(values)]

    @cached_property
    def distinct(self) -> list[int]:
        pairs = pd.unique(self._code * self._width + self._column)
        return np.bincount(pairs % self._width, minlength=self._width).tolist()

    @cached_property
    def bracketed(self) -> set[int]:
        """The columns in which some cell may be JSON."""
        opens = np.array([text[0] in "[{" for text in self._texts], bool)
        return set(self._column[opens[self._code]].tolist())

    @cached_property
    def _values(self) -> Floats:
        return np.array([loose_value(numeral or "") for numeral in self._numerals], float)

    @cached_property
    def _by_column(self) -> tuple[np.ndarray, np.ndarray]:
        return np.argsort(self._column, kind="stable"), np.cumsum([0, *self.filled])

    @cached_property
    def _grades(self) -> list[int]:
        pairs = zip(self._texts, self._numerals, strict=True)
        return self._count(np.array([numeral is None and is_grade(text) for text, numeral in pairs]))

    @cached_property
    def _flags(self) -> list[int]:
        return self._count(np.array([bool(_FLAG.fullmatch(text)) for text in self._texts]))

    @cached_property
    def _times(self) -> list[int]:
        return self._count(np.array([bool(_TIME.fullmatch(text)) for text in self._texts]))

    def _count(self, of_text: np.ndarray) -> list[int]:
        return np.bincount(self._column, of_text[self._code], self._width).astype(int).tolist()


def _kind(text: str, numeral: str | None, scale: Scale) -> int:
    if numeral is None:
        return _WORD
    if not numeral:
        return _MISSING
    return _NUMBER if scale.levels or is_number(text) else _LABELLED
