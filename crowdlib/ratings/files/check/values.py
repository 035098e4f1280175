"""Are the values scores? They may be words, codes or ranks, or run the other way."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...._support.arrays import Floats
from .. import names
from ..choices import Choice
from ..grades import bare_grade, worst_first
from ..propose.lookalikes import are_places
from ..scores import is_number, labelled_number, loose_value
from ..spans import span
from ..table import distinct
from ..wording import listed, quoted
from .case import Case, Doubt, Weight

_MOST_WORDS = 12
_CODE = re.compile(r"-9|-?(9{2,}[789]?|9[78]|88+|77+|66+)")


def words(case: Case) -> Iterator[Doubt]:
    found = list(case.marks.words)
    request = case.request
    if not found:
        return
    text = f"{case.marks.words[found[0]]}: {quoted(found[0])}"
    if found[0].startswith("="):
        raise ValueError(f"{text} is a formula without a result: open the file in a spreadsheet and save it")
    text += " is not among `levels`" if request.levels else " is not a number"
    if len(found) > 1:
        text += f", nor are {listed(found[1:], _MOST_WORDS)}"
    graded = worst_first(found)
    grades = list(dict.fromkeys(_as_written(word) for word in graded))
    if len(found) > _MOST_WORDS:
        yield Doubt(Weight.STOPS, f"{text}. Choose the column of scores with `score`", [])
    elif not len(case.marks.value) and request.levels is None:
        others = [word for word in found if word not in graded]
        meaning = "the grades are in this order, worst first"
        choices = [replace(_missing(case, others), meaning=meaning).added_to({"levels": ",".join(grades)})]
        advice = f"{text}. List the grades in `levels`, worst first"
        yield Doubt(Weight.STOPS, advice, choices if len(grades) > max(len(others), 1) else [])
    else:
        yield Doubt(Weight.STOPS, f"{text}. Correct what is a slip", [_missing(case, found)])


def codes(case: Case) -> Iterator[Doubt]:
    """A value far outside the scale, such as -99, or a 0 far below the rest, may mean "no score"."""
    values, counts = np.unique(case.marks.value, return_counts=True)
    if len(values) < 2 or "none" in case.request.missing or case.request.levels:
        return
    ends = set(values[[0, 1, -2, -1]])
    suspects = sorted(value for value in ends if abs(value) >= 9 and _CODE.fullmatch(f"{value:g}"))
    rest = values[~np.isin(values, suspects)]
    if not rest.size:
        return
    reach = 3 * max(np.ptp(rest), 4)
    is_low = ((values < 0) & (rest.min() >= 0)) | (values < rest.min() - reach)
    is_high = (values > rest.max() + reach) & (counts > 1) & (rest.size > 1)  # once, it may be a slip
    if found := [f"{value:g}" for value in values[(is_low | is_high) & np.isin(values, suspects)]]:
        text = f"{' and '.join(found)} may be a code, since the other scores run from {span(rest)}"
        real = case.choice("it is a real score", missing=[*case.request.missing, "none"])
        yield Doubt(Weight.STOPS, text, [_missing(case, found), real])
    elif low := _just_below_the_scale(values, times_lowest=counts[0]):
        text = f"{' and '.join(low)} counts as a score, though the others run from {span(values[values > 0])}"
        yield Doubt(Weight.MENTIONED, text, [_missing(case, low)])


def _just_below_the_scale(values: Floats, times_lowest: int) -> list[str]:
    """A -1 or a -2 under a scale from 1 up, or a repeated 0 far under the rest."""
    usual, low = values[values > 0], values[values <= 0].tolist()
    if usual.size < 2:
        return []
    if low == [0]:
        is_apart = times_lowest > 1 and usual.min() > max(np.ptp(usual) / 2, 1)
    else:
        is_apart = set(low) <= {-1, -2} and usual.min() >= 1
    return [f"{value:g}" for value in low] if is_apart else []


def ranks(case: Case) -> Iterator[Doubt]:
    """Scores that are each worker's places, 1 to n."""
    table, reading, marks = case.table, case.reading, case.marks
    if case.request.lower_is_better is not False or marks.value.min() != 1 or (marks.value % 1).any():
        return
    if marks.value.max() > distinct(marks.contestant) or case.request.levels:
        return
    is_named = all(
        names.mentions(table.columns[j].question or table.header[j], names.RANK) for j in reading.score
    )
    is_simple = marks.criterion is None
    if not is_named and not (marks.worker and is_simple and are_places(marks.worker.code, marks.value)):
        return
    text = (
        "the scores look like ranks. Ranked lists are another model, which taking ranks as scores only "
        "approximates"
    )
    choices = [case.choice("1 is the best place", lower_is_better=True)]
    stops = not case.scores_were_given and (is_named or table.platform)
    others = tuple(j for j in case.unused if table.profile.is_scored(j))
    if stops and reading.is_grid and len(others) > 1:
        choices.insert(0, case.with_scores(f"the ratings are in {table.listed(others)}", others))
    yield case.doubt(text, choices, "they are points, and more is better", stops)


def reversed_labels(case: Case) -> Iterator[Doubt]:
    """Such as "1 - Excellent" and "5 - Poor"."""
    table, columns = case.table, case.reading.score
    if case.request.lower_is_better is not False or not any(table.profile.labelled[j] for j in columns):
        return
    texts = pd.unique(table.cells[:, list(columns)].ravel())
    ordered = worst_first([text for text in texts if not is_number(text) and labelled_number(text)])
    numbers = [loose_value(labelled_number(text) or "") for text in ordered]
    if len(numbers) > 1 and numbers[0] > numbers[-1]:
        text = f"{quoted(ordered[-1])} has a lower number than {quoted(ordered[0])}"
        choices = [case.choice("low numbers are good", lower_is_better=True)]
        yield case.doubt(text, choices, "high numbers are good", stops=not case.scores_were_given)


def penalties(case: Case) -> Iterator[Doubt]:
    across = case.table.names(case.reading.score)
    if case.request.lower_is_better is False and all(names.mentions(name, names.PENALTY) for name in across):
        choice = case.choice("low numbers are good", lower_is_better=True)
        yield Doubt(Weight.MENTIONED, f"a high number in {listed(across)} counts as good", [choice])


def _as_written(text: str) -> str:
    """A grade without its explanation, in the letter case of the source."""
    start = text.casefold().find(bare_grade(text))
    return text[start : start + len(bare_grade(text))]


def _missing(case: Case, texts: list[str]) -> Choice:
    options = {"missing": [*case.request.missing, *texts]} if texts else {}
    return case.choice(f"there is no score where it says {listed(texts, _MOST_WORDS)}", **options)
