"""Turn cells into scores."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._support.arrays import Floats
from .choices import Choice, Undecided
from .grades import bare_grade
from .text import Cells
from .wording import quoted

_MISSING = frozenset(["", "n/a", "n.a.", "na", "#n/a", "nan", "null", "none", "-", "--", "–", "—"])
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_MAY_BE_NUMBER = re.compile(r"[\d\s.,'+\-−][\d\s.,'’+\-−eE%]*")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([,\s'’]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([.\s'’]\d{3})+(,\d*)?"),
}
_POINT = r"([+\-−]?\d{1,3}(?:[.,]\d+)?)"
_LABELLED = (
    re.compile(rf"{_POINT}\s*[\-–—=:.()][\s\-–—=:.()]*[^\W\d].*", re.S),  # 4: accept
    re.compile(rf"{_POINT}\s+(?:[^\W\d]\D*|out of \d+\D*)"),  # 4 stars, but not "4 or 5"
    re.compile(rf"{_POINT}/(?:5|10|20|100)"),  # 7/10
    re.compile(r"(\d{1,3})(?:st|nd|rd|th)(?: place| choice)?"),
    re.compile(rf"\D+?\({_POINT}\)"),  # Poor (1)
    re.compile(rf"\D+?[-–—=:] {_POINT}"),  # Poor: 1
)
_LARGEST = 1e100  # sums of squares must stay finite


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def is_number(text: str) -> bool:
    if _PLAIN.fullmatch(text):
        return True
    return bool(_MAY_BE_NUMBER.fullmatch(text)) and not math.isnan(loose_value(text))


def loose_value(text: str) -> float:
    """The number that `text` spells with either decimal mark, or NaN."""
    value = _value(text, ".")
    return _value(text, ",") if math.isnan(value) else value


def labelled_number(text: str) -> str | None:
    """The number in a point of a scale that comes with its label.

    >>> [labelled_number(text) for text in ("5 - Excellent", "Poor (-1)", "4 stars", "4 or 5")]
    ['5', '-1', '4', None]
    """
    if stars := re.fullmatch("([★⭐]+)☆*", text.replace("\ufe0f", "")):
        return str(len(stars[1]))
    return next((match[1] for pattern in _LABELLED if (match := pattern.fullmatch(text))), None)


@dataclass(frozen=True)
class Scale:
    """How a source writes its scores. `delimiter` is None for one whose numbers have a type."""

    missing: tuple[str, ...] = ()
    levels: tuple[str, ...] = ()
    decimal: str | None = None
    delimiter: str | None = None

    def __post_init__(self) -> None:
        if self.levels and ("" in self.levels or not 1 < len(self._ranks) == len(self.levels)):
            raise ValueError("`levels` must list two or more different grades, worst first, such as C,B,A")
        if both := [level for level in self.levels if spelling(level) in self._codes]:
            raise ValueError(f"{quoted(both[0])} is given both in `levels` and as `missing`")

    def numeral(self, text: str) -> str | None:
        """A cell's score as a numeral; "" if it is missing, and None if it is some other word."""
        if text.isalnum() and text[0].isalpha() and not (self.levels or self.missing):  # as most ids are
            return "" if is_missing(text) else None
        if self.levels and spelling(text) in self._ranks:
            return self._ranks[spelling(text)]
        if self.is_code(text) or is_missing(text):
            return ""
        if self.levels:
            return self._ranks.get(bare_grade(text))
        if is_number(text):
            return text
        number = labelled_number(text)
        return number and self.numeral(number)

    def is_code(self, text: str) -> bool:
        return bool(self.missing) and spelling(text) in self._codes

    @cached_property
    def _ranks(self) -> dict[str | float, str]:
        return {spelling(level): str(rank) for rank, level in enumerate(self.levels, 1)}

    @cached_property
    def _codes(self) -> set[str | float]:
        return set(map(spelling, self.missing))


def spelling(text: str) -> str | float:
    """What a typed value is matched by: "coi" is "COI", and -99 is -99.0."""
    return loose_value(text) if is_number(text) else " ".join(text.casefold().split())


def _value(text: str, mark: str) -> float:
    """The number that `text` spells with this decimal mark, or NaN."""
    text = text.removeprefix("'").removesuffix("%").rstrip().replace("−", "-")
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^\d+\-{mark}]", "", text)
    elif ("," if mark == "." else ".") in text:
        return math.nan
    text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else math.nan


def parse_numerals(texts: Cells, place: Callable[[int], str], scale: Scale) -> Floats:
    """The values of distinct numerals, with NaN for a blank. `place` says where one stands."""

    def cell(index: int) -> str:
        return f"{place(index)}: {quoted(texts[index])}"

    present = texts != ""
    plain = np.array([_PLAIN.fullmatch(text) is not None for text in texts], dtype=bool)
    values = np.full(len(texts), np.nan)
    values[plain] = texts[plain].astype(float)

    # A plain number needs a second look only where its point may separate thousands.
    commas = scale.decimal == "," or scale.delimiter == ";" or any("," in text for text in texts[~plain])
    unsure = np.flatnonzero(present if commas and scale.delimiter else present & ~plain)
    values[unsure] = _with_decimal_mark(texts[unsure], lambda index: cell(unsure[index]), scale)

    if len(wrong := np.flatnonzero(present & ~(np.abs(values) <= _LARGEST))):
        if np.isnan(values[wrong[0]]):
            raise ValueError(f"{cell(wrong[0])} is not a number with `decimal='{scale.decimal}'`")
        raise ValueError(f"{cell(wrong[0])} is too large for a score")
    percent = [index for index in np.flatnonzero(~plain).tolist() if texts[index].endswith("%")]
    if percent and len(percent) < present.sum():
        raise ValueError(
            f"{cell(percent[0])} is a percentage, but other scores are not: write them all one way"
        )
    return values


def _with_decimal_mark(texts: Cells, cell: Callable[[int], str], scale: Scale) -> Floats:
    """The values under the mark that was given, or else under the one that the texts show."""
    point = np.array([_value(text, ".") for text in texts])
    comma = np.array([_value(text, ",") for text in texts])
    if scale.decimal is not None:
        return comma if scale.decimal == "," else point
    decimal = _decimal_mark(point, comma, scale.delimiter)
    twofold = np.flatnonzero(np.abs(point - comma) > 0)
    if decimal is None and twofold.size:
        meanings = {".": f"{point[twofold[0]]:g}", ",": f"{comma[twofold[0]]:g}"}
        raise Undecided(
            f"{cell(twofold[0])} may mean {' or '.join(meanings.values())}: give `decimal`.",
            [Choice("", f"it is {value}", {"decimal": mark}) for mark, value in meanings.items()],
        )
    first, second = (comma, point) if decimal == "," else (point, comma)
    return np.where(np.isnan(first), second, first)


def _decimal_mark(point: Floats, comma: Floats, delimiter: str | None) -> str | None:
    """The mark shown by the scores that can be read only one way, or else by the delimiter."""
    only_point = (np.isnan(comma) & ~np.isnan(point)).any()
    only_comma = (np.isnan(point) & ~np.isnan(comma)).any()
    if only_point != only_comma:
        return "." if only_point else ","
    # Semicolons go with decimal commas, so 1,234 is settled there; 1.234 is not.
    if delimiter == ";" and not only_point and not (np.abs(comma) > np.abs(point)).any():
        return ","
    return None
