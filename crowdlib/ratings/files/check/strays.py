"""Is there a column among the scores that does not belong?"""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...._support.arrays import Floats, Mask
from .. import names
from ..decode.surveys import SURVEYS, blocks
from ..reading import Columns
from ..spans import is_absurd, is_off_scale, span
from .case import Case, Doubt, Weight

_ATTENTION = re.compile(
    r"(?i)attention check|paying attention|please (select|choose|mark)|for this (row|item)"
)
_MOST_TYPED = 500  # a grid with more columns was written by a program, which mixes nothing in


def derived(case: Case) -> Iterator[Doubt]:
    for j, each in case.reading.derived.items():
        if not each.sure:
            yield _stray(case, (j,), f"may hold {each.kind} or scores", stops=True)


def another_scale(case: Case) -> Iterator[Doubt]:
    table, reading, marks = case.table, case.reading, case.marks
    if case.scores_were_given or case.request.weights or len(reading.score) < 2:
        return
    is_strict = not reading.is_grid or (table.platform in SURVEYS and not blocks(table, list(reading.score)))
    if is_strict and reading.is_grid and _count_different_things(case):
        yield Doubt(Weight.STOPS, "the columns of numbers are not on one scale, so they may be no scores", [])
    for position, rest, margin in _extreme_columns(case):
        is_own = marks.column == position
        own = marks.value[is_own]
        if is_strict or (len(reading.score) > 3 and (case.guessed or margin > 1)):
            is_stray = is_off_scale(own, rest, margin)
        else:
            is_stray = len(reading.score) > 2 and len(own) > 1 and _gap(own, rest) > max(np.ptp(rest), 4)
        if is_stray:
            text = f"({span(own)}) seems to be on another scale than the rest ({span(rest)})"
            doubt = _stray(case, (reading.score[position],), text, is_strict or case.decide(is_own))
            yield doubt._replace(choices=doubt.choices[:1]) if is_absurd(own, rest) else doubt
            return


def _count_different_things(case: Case) -> bool:
    """On one scale, a column's spread does not grow with its numbers. With minutes and shoe sizes it does."""
    columns = pd.Series(case.marks.value).groupby(case.marks.column).agg(["max", "std", "size"])
    columns = columns[(columns["size"] > 4) & (columns["std"] > 0)].sort_values("max")
    if len(columns) < 3 or columns["max"].iloc[len(columns) // 2] <= 10:
        return False
    lowest = columns.iloc[1 if len(columns) > 5 else 0]  # among many, one may be a dud
    return bool((columns.iloc[-1] > 4 * lowest)[["max", "std"]].all())


def odd_columns(case: Case) -> Iterator[Doubt]:
    """A question worded unlike the rest, or a column called "round" or so. Only its numbers can stop us."""
    table, reading, marks = case.table, case.reading, case.marks
    if not reading.is_grid or case.scores_were_given or not 3 <= len(reading.score) <= _MOST_TYPED:
        return
    is_survey = table.platform in SURVEYS
    odd = checks = [i for i, j in enumerate(reading.score) if _ATTENTION.search(table.columns[j].label)]
    if not odd and not blocks(table, list(reading.score)):
        odd = _oddly_worded(case) if is_survey else []
        odd = odd or [i for i, j in enumerate(reading.score) if names.is_about_context(table.header[j])]
    is_odd = np.isin(marks.column, odd)
    if not is_odd.any() or is_odd.all():
        return

    def stands_out(these: Mask) -> bool:
        if case.tower(these):
            return is_survey or case.decide(these)
        is_fixed_on_top = case.are_fixed(these) and marks.value[these].min() > marks.value[~these].max()
        return bool(checks or (is_survey and is_fixed_on_top)) and case.decide(these)

    stops = len(odd) <= 2 and any(stands_out(marks.column == i) for i in odd)
    yield _stray(case, tuple(reading.score[i] for i in odd), "may be of another kind than the rest", stops)


def _oddly_worded(case: Case) -> list[int]:
    """The positions of those that open unlike most, or are full questions among mere names."""
    questions = [case.table.columns[j].question.casefold().split() for j in case.reading.score]
    openings = Counter(
        words[0] for words in questions if len(words) > 1 and words[0] not in ("the", "a", "an")
    )
    usual = max(openings, key=openings.__getitem__, default="")
    if openings[usual] < max(2, len(questions) / 2):
        asking = [i for i, words in enumerate(questions) if len(words) > 3 and words[-1].endswith("?")]
        return asking if len(asking) < len(questions) / 2 else []
    return [i for i, words in enumerate(questions) if words[:1] != [usual]]


def _stray(case: Case, columns: Columns, suspicion: str, stops: object) -> Doubt:
    named = case.table.listed(columns)
    rest = tuple(j for j in case.reading.score if j not in columns)
    without = case.with_scores(f"{named} should be left out", rest)
    return case.doubt(f"{named} {suspicion}", [without], "all those columns hold scores", stops)


def _extreme_columns(case: Case) -> Iterator[tuple[int, Floats, int]]:
    """The highest and the lowest column, each with the values and the margin to judge it by."""
    marks = case.marks
    counts = np.bincount(marks.column)
    filled = np.flatnonzero(counts)
    order = filled[np.argsort(np.bincount(marks.column, marks.value)[filled] / counts[filled], kind="stable")]
    if len(order) < 2:
        return
    for position in (order[-1], order[0]):
        yield position, marks.value[marks.column != position], 1 if len(order) > 2 else 2
    if len(order) > 3:  # two such columns would hide each other
        yield order[-1], marks.value[np.isin(marks.column, order[: (len(order) + 1) // 2])], 3


def _gap(own: Floats, rest: Floats) -> float:
    return float(max(np.median(own) - rest.max(), rest.min() - np.median(own)))
