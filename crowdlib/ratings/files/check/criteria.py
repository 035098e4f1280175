"""Are the columns of scores criteria, or are they items or workers?"""

import re
from collections.abc import Iterator
from dataclasses import replace

from .. import names
from ..choices import MOST_OFFERED, Choice
from ..propose.crossings import BEYOND_CHANCE, repeats_avoided
from ..propose.lookalikes import may_be_added
from ..propose.roles import possible_ids, without_synonyms
from ..reading import Columns, Reading
from ..request import ITEMS_IN_COLUMNS, ITEMS_IN_ROWS, LONG
from ..table import Table, distinct
from ..wording import listed
from .case import Case, Doubt, Weight

_ASKS_FOR_AN_ITEM = names.LIKELY_ITEM | names.IDENTIFIER | {"which"}


def criteria_that_look_like_ids(case: Case) -> Iterator[Doubt]:
    table, reading, request = case.table, case.reading, case.request
    across = table.names(reading.score)
    is_told = request.layout == LONG or request.weights or (request.item and request.worker)
    if reading.is_grid or len(across) < 2 or is_told or table.columns[reading.score[0]].slotted:
        return
    if case.has_ids_across:
        yield Doubt(Weight.RULES_OUT, f"{listed(across)} seem to be workers or items, not criteria", [])
    has_one_row_each = reading.worker and 1 < len(table.rows) == distinct(table.codes(reading.worker))
    if has_one_row_each and not case.scores_were_given and not names.look_like_criteria(across):
        text = f"each worker has just one row, so {listed(across)} may be criteria or items"
        grid = case.choice("they are items", layout=ITEMS_IN_COLUMNS, item=None)
        yield Doubt(Weight.STOPS, text, [case.as_it_is("they are criteria to add up"), grid])


def unasked_sum(case: Case) -> Iterator[Doubt]:
    table, score = case.table, case.reading.score
    if case.reading.is_grid or len(score) < 2 or case.scores_were_given or case.request.weights:
        return
    if case.guessed and not case.reading.worker and not names.look_like_criteria(table.names(score)):
        singles = [case.with_scores(f"the scores are in {table.listed([j])}", (j,)) for j in score[:3]]
        text = f"the scores may be in {table.listed(score)}: choose with `score`"
        yield Doubt(Weight.STOPS, text, [case.as_it_is("they are criteria to add up"), *singles])
    if weights := _weights_in_names(table.names(score)):
        weighed = case.with_scores("they count as their names say", score, weights=",".join(weights))
        text = f"the names {table.listed(score)} suggest weights"
        yield case.doubt(text, [weighed], "they are simply added up", stops=True)
    meaning = "they weigh differently, or some should not count, change the weights in"
    choice = case.choice(meaning, score=table.spelled(score), weights=",".join("1" * len(score)))
    yield Doubt(Weight.MENTIONED, f"{table.listed(score)} were added up as criteria", [choice])


def _weights_in_names(criteria: list[str]) -> list[str]:
    """Such as "Taste (60%)", or "Deductions"."""
    shares = [re.search(r"(\d+) ?%", name) for name in criteria]
    if all(shares):
        return [f"{int(share[1]) / 100:g}" for share in shares if share]
    signs = ["-1" if names.mentions(name, names.PENALTY) else "1" for name in criteria]
    return signs if len(set(signs)) > 1 else []


def items_that_look_like_criteria(case: Case) -> Iterator[Doubt]:
    """In a form that is filled in for each item, the columns are criteria, and a further one is the item."""
    table, reading, profile = case.table, case.reading, case.table.profile
    if reading.layout != ITEMS_IN_COLUMNS or case.request.layout is not None:
        return
    if case.guessed and len(reading.score) == 1:
        grid = case.choice("that column is the only item", layout=ITEMS_IN_COLUMNS)
        text = f"only {table.listed(reading.score)} holds numbers: if each row is one score, give `item`"
        yield Doubt(Weight.STOPS, text, [grid])
    across = [table.columns[j].label or table.header[j] for j in reading.score]
    are_criteria = names.look_like_criteria(across)
    grid = case.choice("each of those columns is an item", layout=ITEMS_IN_COLUMNS)
    candidates = possible_ids(table, [*case.unused, *reading.score[:MOST_OFFERED]])
    own = without_synonyms(table, sorted(candidates, key=profile.is_numeric))  # an age may mirror a name
    candidates = [j for j in candidates if j in own or not profile.is_numeric(j)]
    people = [reading.worker] if reading.worker else [(j,) for j in candidates]
    for j in sorted(candidates, key=lambda j: (j in reading.score, profile.distinct[j])):
        question = names.words(table.columns[j].question or table.header[j])
        is_named = not _ASKS_FOR_AN_ITEM.isdisjoint(question) and names.CRITERIA.isdisjoint(question)
        is_few = profile.distinct[j] <= profile.filled[j] * 2 / 3
        crossing = next((who for who in people if _cross(table, j, who)), ())
        chance = case.p_unrelated((j,)) if is_few else 1
        if profile.is_numeric(j):
            stops = crossing or (is_named and are_criteria) or ("which" in question and chance < 0.05)
        else:
            # Those who answer "yes" may well score higher than those who answer "no".
            tells_scores = chance < 0.05 if crossing else chance < 0.001 and profile.distinct[j] > 2
            stops = (are_criteria and (is_named or is_few)) or tells_scores
        if stops and (criteria := [k for k in reading.score if k != j]):
            choices = [_as_sheets(case, j, crossing or reading.worker)]
            if crossing and crossing[0] in reading.score:  # both are numbers, so either may be the items
                choices.append(_as_sheets(case, crossing[0], (j,)))
            text = f"{table.listed(criteria)} may be items, or criteria"
            yield Doubt(Weight.STOPS, text, choices if j in reading.score else [*choices, grid])
        elif is_few and not profile.is_numeric(j) and (is_named or chance < 0.01):
            rubric = _as_sheets(case, j, crossing or reading.worker)
            yield Doubt(Weight.MENTIONED, f"{table.listed(reading.score)} were taken for the items", [rubric])
    if are_criteria and reading.worker and 2 * distinct(table.codes(reading.worker)) <= len(table.rows):
        text = f"each worker fills several rows of {listed(across)}, but no column says what they judged"
        yield Doubt(Weight.STOPS, text, [])


def _cross(table: Table, item: int, worker: Columns) -> bool:
    """Columns of numbers make many pairs, so it takes more to rule out chance."""
    are_numbers = table.profile.is_numeric(item) and table.profile.is_numeric(worker[0])
    return repeats_avoided(table, (item,), worker) >= BEYOND_CHANCE * (2 if are_numbers else 1)


def _as_sheets(case: Case, item: int, worker: Columns) -> Choice:
    table, ids = case.table, Reading(item=(item,), worker=worker)
    columns = [j for j in case.reading.score if j not in ids.used]
    criteria = tuple([j for j in columns if may_be_added(table, ids, j)] or columns)
    options = replace(ids, score=criteria).options(table) | {"layout": LONG}
    return case.choice(f"the items are in {table.listed([item])}", **options)


def workers_that_look_like_criteria(case: Case) -> Iterator[Doubt]:
    across = case.table.names(case.reading.score)
    if case.reading.layout == ITEMS_IN_ROWS and names.look_like_criteria(across):
        choice = case.with_scores("they are criteria to add up", case.reading.score, layout=LONG)
        yield Doubt(Weight.MENTIONED, f"{listed(across)} were taken for workers", [choice])
