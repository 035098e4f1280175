"""Are the items and the workers what they seem?"""

import re
from collections.abc import Iterator

import numpy as np

from .. import names
from ..propose.crossings import likeliest_ids
from ..propose.roles import possible_ids
from ..request import ITEMS_IN_COLUMNS
from ..spans import share_scale
from ..table import combine, determines, distinct
from ..wording import listed
from .case import Case, Doubt, Weight

_MOST_TYPED = 2000  # a table with more ids was written by a program, which adds no totals
_SUMMARY_ROW = re.compile(
    r"(sub|grand )?totals?|averages?|avg|mean|median|weights?"
    r"|out of|maximum|(max|maximum|possible)\.? (points|score|marks)",
    re.I,
)


def ids_that_look_like_scores(case: Case) -> Iterator[Doubt]:
    """A criterion may be called Design. Then another column is what the worker's rows are about."""
    table, reading = case.table, case.reading
    if reading.is_grid or case.request.item is not None or not reading.worker:
        return
    [item] = reading.item
    profile = table.profile
    is_named_as_id = table.keys[item] == "item" or names.mentions(table.header[item], names.IDENTIFIER)
    if is_named_as_id or not profile.is_scored(item):
        return
    numeric = [j for j in {*case.unused, *reading.score} if profile.is_scored(j)]
    alike = sum(share_scale(profile.values(item), profile.values(j)) for j in numeric)
    is_unnamed = reading.is_rubric or table.keys[reading.score[0]] not in names.KNOWN
    is_criterion = names.may_be_criterion(table.header[item]) and is_unnamed
    workers, items = table.codes(reading.worker), table.codes(reading.item)
    ruled_out = Doubt(Weight.RULES_OUT, f"{table.listed([item])} seems to hold scores, not items", [])
    pairs = distinct(combine(items, workers))
    # True ids are numbered from 1, and a worker meets each once.
    repeats = 1 - pairs / len(items) if profile.values(item).min() <= 1 else 1
    if alike < (1 if is_criterion and repeats else 2):
        return
    if is_criterion and alike > 1 and repeats > 0.1:
        yield ruled_out
    for j in possible_ids(table, case.unused):
        own = table.codes([j])
        identifies = distinct(combine(own, workers)) >= max(pairs, 0.9 * len(own))
        is_id = not profile.is_scored(j) or names.is_about_context(table.header[j])
        is_id = is_id and names.head(table.header[j]) not in names.PLACE
        if is_id and identifies and 2 * distinct(own) <= len(own) and not determines(own, items):
            yield ruled_out


def summary_rows(case: Case) -> Iterator[Doubt]:
    """Such as "Max points" among the items, or "Average" among the workers."""
    table, reading, marks = case.table, case.reading, case.marks
    for columns, ids in ((reading.item, marks.item), (reading.worker, marks.worker)):
        if ids is None or len(columns) != 1 or not table.header[columns[0]] or len(ids.names) > _MOST_TYPED:
            continue
        found = [code for code, name in enumerate(ids.names) if _SUMMARY_ROW.fullmatch(name)]
        found = [code for code in found if len(reading.score) > 1 or "weight" not in ids.names[code].lower()]
        is_summary = np.isin(ids.code, found)
        if not is_summary.any() or is_summary.mean() > 0.4:  # "poor", "average" and "good" may be the items
            continue
        where = [*case.request.where, *(f"{table.spelled(columns)}!={name}" for name in ids.names[found])]
        text = f"{listed(ids.names[found])} in {table.listed(columns)} may be a row of totals or of limits"
        is_unlike_scores = case.tower(is_summary) or case.are_fixed(is_summary)
        stops = not case.scores_were_given and is_unlike_scores and case.decide(is_summary)
        yield case.doubt(text, [case.choice("it is", where=where)], "it counts like the others", stops)


def unnamed_workers(case: Case) -> Iterator[Doubt]:
    table, reading = case.table, case.reading
    if reading.is_grid or reading.worker:
        return
    choices = []
    for j in [j for ids in likeliest_ids(table, case.unused, reading, []) for j in ids.worker][:3]:
        name, spelled = table.listed([j]), table.spelled([j])
        if names.mentions(table.header[j], names.CRITERION) and not reading.is_rubric:
            choices.append(case.choice(f"{name} holds criteria to add up", criterion=spelled))
        choices.append(case.choice(f"{name} holds workers, or prompts that all items share", worker=spelled))
    if choices:
        yield Doubt(Weight.MENTIONED, "no column was taken for the workers, so no bias is corrected", choices)


def namesakes(case: Case) -> Iterator[Doubt]:
    """A column of ids that tells a few of the items apart, or of the workers, though their names are one."""
    table, reading = case.table, case.reading
    for j in (j for j in case.unused if names.mentions(table.header[j], names.IDENTIFIER)):
        for role, columns in (("item", reading.item), ("worker", reading.worker)):
            ids, named = table.codes([j]), table.codes(columns)
            most = min(1.5 * distinct(named), len(ids) if reading.is_grid else len(ids) - 1)
            if distinct(named) < distinct(ids) <= most and determines(ids, named):
                choice = case.choice(f"they are different {role}s", **{role: table.spelled([j, *columns])})
                text = f"some {role}s share a name, but differ in {table.listed([j])}"
                yield case.doubt(text, [choice], "they are the same", stops=False)


def tracks(case: Case) -> Iterator[Doubt]:
    """A column that sorts the items into a few kinds."""
    table, items = case.table, case.marks.contestant
    if case.reading.group or not case.request.may_group or case.reading.layout == ITEMS_IN_COLUMNS:
        return
    for j in possible_ids(table, case.unused):
        if table.profile.is_numeric(j) and not names.mentions(table.header[j], names.KIND_OF_ITEM):
            continue
        kinds = case.of_marks((j,))
        is_filled = (table.cells[case.marks.row, j] != "").all()
        if is_filled and 1 < distinct(kinds) <= distinct(items) / 2 and determines(items, kinds):
            choice = case.choice("each has its own winner", group=table.spelled([j]))
            yield Doubt(
                Weight.MENTIONED, f"the items compete across all values of {table.listed([j])}", [choice]
            )
            return
