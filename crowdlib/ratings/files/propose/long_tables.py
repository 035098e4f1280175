"""Readings with a row for each score, or for each sheet of a rubric."""

import re
from dataclasses import replace
from itertools import product

from .. import names
from ..decode.surveys import SURVEYS
from ..reading import Columns, Reading
from ..request import Request
from ..table import Table, distinct
from .crossings import likeliest_ids
from .roles import best_named, free, given, possible_ids, without_synonyms
from .score_columns import named_scores, possible_scores


def by_names(table: Table, request: Request) -> list[Reading]:
    """The readings in which the options or the plainest names give the items."""
    start = _start(table, request)
    scores = list(start.score) or named_scores(table, free(table, request, start))
    rest = [j for j in free(table, request, start) if j not in scores]
    near = [j for j in rest if not scores or table.lists_around([j]) <= table.lists_around(scores)]
    workers = _workers(table, start, near)
    named = _named_items(table, near, workers) if near != rest else []
    items = [start.item] if start.item else [(j,) for j in named or _named_items(table, rest, workers)]
    readings = []
    for item, worker in product(items, workers or [()]):
        reading = _with_tasks(table, replace(start, item=item, worker=worker), rest)
        # Only named scores make it clear that a table without workers is not a grid.
        if reading.worker or scores or table.from_origin("answer"):
            readings += _with_scores(table, request, reading)
    return readings


def guessed(table: Table, request: Request) -> list[Reading]:
    """Those in which two columns of ids cross as items and workers do, or else one gives the items."""
    start = _start(table, request)
    rest = free(table, request, start)
    return [
        reading
        for ids in likeliest_ids(table, rest, start, _workers(table, start, rest))
        for reading in _with_scores(table, request, replace(start, item=ids.item, worker=ids.worker))
    ]


def _start(table: Table, request: Request) -> Reading:
    start = given(table, request)
    if request.score is not None:
        start = replace(start, score=table.select(request.score, "`score`", free(table, request, start)))
    roles = [*start.item, *start.worker, *start.score, *start.criterion]
    if len(set(roles)) < len(roles):
        raise ValueError("`item`, `worker`, `score` and `criterion` must name different columns")
    if start.criterion and len(start.score) > 1:
        raise ValueError("`criterion` is for criteria in rows, so `score` must name one column")
    return start


def _workers(table: Table, start: Reading, columns: list[int]) -> list[Columns]:
    if start.worker:
        return [start.worker]
    own = [] if table.platform in SURVEYS else table.from_origin("worker")[:1]
    named = [j for j in columns if table.keys[j] in names.WORKER]
    return [(j,) for j in own or best_named(table, named, "worker")]


def _named_items(table: Table, columns: list[int], workers: list[Columns]) -> list[int]:
    if table.from_origin("answer"):
        return _marketplace_items(table, columns)
    if named := [j for j in columns if table.keys[j] in names.ITEM]:
        best = best_named(table, named, "item")
        criteria = [j for j in best if table.profile.is_scored(j) and names.may_be_criterion(table.header[j])]
        has_gaps = not table.named(names.SCORE | names.VAGUE_SCORE) and (table.cells[:, criteria] == "").any()
        return [j for j in best if j not in criteria] or ([] if has_gaps else best)
    # An "id" may only count the rows, so a vague name will do only if no other column could be meant.
    is_worker = names.WORKER if workers else frozenset()
    others = [j for j in columns if table.header[j] and table.keys[j] not in names.ASIDE | is_worker]
    return best_named(table, others, "item") if {table.keys[j] for j in others} <= names.VAGUE_ITEM else []


def _marketplace_items(table: Table, columns: list[int]) -> list[int]:
    """The inputs. A page that shuffles its slots also reports what it showed in each, as an answer."""
    inputs = [j for j in columns if table.columns[j].origin == "input" and "." not in _field(table, j)]
    shown = [j for j in possible_ids(table, columns) if table.columns[j].origin == "answer"]
    if any(column.slotted for column in table.columns):
        inputs = [j for j in inputs if table.columns[j].slotted]
    named = [j for j in inputs if names.key(re.sub("(?i)url$", "", table.columns[j].bare)) in names.ITEM]
    found = shown + (named or [j for j in inputs if not table.profile.is_constant(j)] or inputs)
    # If no item comes twice, any two columns group the rows alike.
    repeated = all(distinct(table.codes([j])) < len(table.rows) for j in found)
    return without_synonyms(table, found) if repeated else found


def _field(table: Table, column: int) -> str:
    """What follows the name of the JSON input that a column came from; nothing for any other column."""
    packed = [each.name for each in table.columns if each.packed]
    name = table.header[column]
    return next((name.removeprefix(parent) for parent in packed if name.startswith(f"{parent}.")), "")


def _with_tasks(table: Table, reading: Reading, columns: list[int]) -> Reading:
    tasks = [j for j in columns if table.keys[j] == "task" and j not in reading.used]
    if table.from_origin("answer") or not tasks:
        return reading
    if not reading.worker:
        return replace(reading, worker=(tasks[0],))
    has_blanks = (table.cells[:, list(reading.worker)] == "").any()
    return replace(reading, task=(tasks[0],)) if has_blanks and len(reading.worker) == 1 else reading


def _with_scores(table: Table, request: Request, reading: Reading) -> list[Reading]:
    options = [reading.score] if reading.score else possible_scores(table, request, reading)
    return [_without_totals(table, replace(reading, score=score)) for score in options]


def _without_totals(table: Table, reading: Reading) -> Reading:
    """Leave out a last row such as "Total,,123", which belongs to no worker."""
    if not reading.worker or not len(table.rows):
        return reading
    labels = [cell for j, cell in enumerate(table.cells[-1]) if cell and j not in reading.score]
    is_summary = len(labels) == 1 and names.key(labels[0]) in names.SUMMARY
    if is_summary and any(table.cells[-1, list(reading.score)]):
        return replace(reading, total_rows=(len(table.rows) - 1,))
    return reading
