"""Were the right columns taken for the scores?"""

from collections.abc import Iterator

from .. import names
from ..choices import MOST_OFFERED
from ..decode.surveys import SURVEYS, blocks
from ..propose.lookalikes import describes_an_id, may_be_added
from ..request import ITEMS_IN_COLUMNS
from ..scores import is_number
from ..spans import share_scale
from ..wording import listed
from .case import Case, Doubt, Weight

_MOST_GRADES = 12


def no_scores(case: Case) -> Iterator[Doubt]:
    """A guess that takes the header for a score, or ids for a grid's scores."""
    table, reading = case.table, case.reading
    across = table.names(j for j in reading.score if table.profile.filled[j])
    are_ids = reading.is_grid and all(
        names.IDENTIFIER.intersection(names.words(name)[-1:]) for name in across
    )
    if case.guessed and (are_ids or (not reading.is_grid and any(map(is_number, across)))):
        yield Doubt(Weight.RULES_OUT, f"{listed(across)} cannot be the scores", [])


def separate_questions(case: Case) -> Iterator[Doubt]:
    table = case.table
    found = blocks(table, list(case.reading.score))
    if case.reading.layout != ITEMS_IN_COLUMNS or len(found) < 2 or case.scores_were_given:
        return
    choices = [
        case.with_scores(f"the question is {listed([question])}", tuple(columns))
        for question, columns in list(found.items())[:MOST_OFFERED]
    ]
    rows = [{table.columns[j].label for j in columns} for columns in found.values()]
    if all(each == rows[0] for each in rows):
        long = {"layout": None, "worker": "respondent", "score": "answer"}
        crossed = [
            case.choice(
                "the rows are items, the questions criteria", item="row", criterion="question", **long
            ),
            case.choice(
                "the questions are items, the rows criteria", item="question", criterion="row", **long
            ),
        ]
        if names.look_like_criteria(list(rows[0])):
            crossed.reverse()
        choices = crossed + choices
    pooled = case.as_it_is("all their rows are items of one contest")
    choices.insert(MOST_OFFERED - 1, pooled)
    yield Doubt(Weight.STOPS, f"the survey has several blocks of scores: {listed(found)}", choices)


def tick_box(case: Case) -> Iterator[Doubt]:
    """Zeros and ones that were taken for want of other numbers, beside an answer in words."""
    table, reading = case.table, case.reading
    if reading.is_grid or case.scores_were_given or table.keys[reading.score[0]] in names.KNOWN:
        return
    for j in case.unused if set(case.marks.value) <= {0, 1} else ():
        is_a_choice = 1 < table.profile.distinct[j] <= min(table.profile.words[j] / 2, _MOST_GRADES)
        is_answered = (table.cells[:, j] != "").mean() > 0.9 and table.keys[j] not in names.ASIDE
        if is_a_choice and is_answered and table.columns[j].origin == "answer":
            text = f"{table.listed(reading.score)} may be a box to tick, and {table.listed([j])} the score"
            yield Doubt(Weight.STOPS, f"{text}: for a score in words, also give `levels`", [])


def other_scores(case: Case) -> Iterator[Doubt]:
    """Unused columns on the scale of the scores, which could name another winner."""
    table, reading = case.table, case.reading
    if case.scores_were_given or (reading.is_grid and table.platform not in SURVEYS):
        return
    alike = tuple(j for j in case.unused if _could_be_scores(case, j))
    if len(alike) >= (2 if reading.is_grid else 1) and not reading.criterion:
        what = "should be added up" if len(alike) > 1 else "is the score"
        if reading.is_grid:
            what = "are the items"
        choice = case.with_scores(f"{table.listed(alike)} {what}", alike)
        text = f"the scores were taken from {table.listed(reading.score)}"
        if reading.is_grid or not reading.worker or not describes_an_id(table, reading, reading.score[0]):
            yield Doubt(Weight.MENTIONED, text, [choice])
        else:
            text = f"{table.listed(reading.score)} never differs between the workers, so it may be no score"
            yield Doubt(Weight.STOPS, text, [choice, case.as_it_is("it is the score")])


def _could_be_scores(case: Case, column: int) -> bool:
    table, described = case.table, case.table.columns[column]
    if table.profile.numbers[column] <= table.profile.words[column] or table.profile.distinct[column] < 3:
        return False
    if described.origin == "input" or described.slotted != table.columns[case.reading.score[0]].slotted:
        return False
    if names.is_about_context(described.bare) or not may_be_added(table, case.reading, column):
        return False
    return share_scale(table.profile.values(column), case.marks.value, margin=len(case.unused))
