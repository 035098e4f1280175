"""Readings with a row for each score, or for each sheet of a rubric."""

import re
from dataclasses import replace
from itertools import product

from .. import names
from ..decode.surveys import SURVEYS
from ..reading import Columns, Reading
from ..request import Request
from ..table import Table, determines, distinct
from .roles import best_named, free, given, possible_ids, without_synonyms
from .score_columns import named_scores, possible_scores

_MOST_PAIRS = 6


def by_names(table: Table, request: Request) -> list[Reading]:
    """The readings in which the options or the plainest names give the items."""
    start = _start(table, request)
    scores = list(start.score) or named_scores(table, free(table, request, start))
    rest = [j for j in free(table, request, start) if j not in scores]
    workers = [start.worker] if start.worker else _singly(_named_workers(table, rest))
    items = [start.item] if start.item else _singly(_named_items(table, rest, workers))
    readings = []
    for item, worker in product(items, workers or [()]):
        reading = _with_tasks(table, replace(start, item=item, worker=worker), rest)
        # Only named scores make it clear that a table without workers is not a grid.
        if reading.worker or scores or table.from_origin("answer"):
            readings += _with_scores(table, request, reading)
    return readings


def by_likely_names(table: Table, request: Request) -> list[Reading]:
    """Those in which some word of a name gives the items, and another the workers."""
    start = _start(table, request)
    rest = free(table, request, start)
    workers = [start.worker] if start.worker else _singly(_likely(table, rest, "worker"))
    rest = [j for j in rest if (j,) not in workers]
    items = [start.item] if start.item else _singly(_likely(table, rest, "item"))
    pairs = [(item, worker) for item, worker in product(items, workers) if _are_crossed(table, item, worker)]
    return [
        reading
        for item, worker in pairs
        for reading in _with_scores(table, request, replace(start, item=item, worker=worker))
    ]


def by_structure(table: Table, request: Request) -> list[Reading]:
    """Those in which two columns of ids cross as items and workers do, or else one gives the items."""
    start = _start(table, request)
    rest = free(table, request, start)
    # A "response" may be what was judged.
    score_words = (
        names.LIKELY_SCORE if table.platform == "Label Studio" else names.LIKELY_SCORE | names.VAGUE_SCORE
    )
    rest = [j for j in rest if names.head(table.columns[j].bare) not in score_words]
    ids = without_synonyms(table, possible_ids(table, rest))
    named_workers = _named_workers(table, rest)
    ids = [j for j in ids if j not in named_workers]
    ids = [j for j in ids if not names.mentions(table.columns[j].bare, names.CRITERION)] or ids
    workers = [start.worker] if start.worker else _singly(named_workers or ids)
    plainly_items = [j for j in table.named(names.ITEM) if j in ids and not table.profile.is_numeric(j)]
    items = [start.item] if start.item else _singly(plainly_items or ids)
    pairs = _likeliest(table, [pair for pair in product(items, workers) if _are_crossed(table, *pair)])
    is_hinted = any(_is_called(table.columns[item[0]].bare, names.LIKELY_ITEM) for item, _ in pairs)
    if not pairs or not (start.item or is_hinted):
        worker = workers[0] if start.worker or named_workers else ()
        alone = [item for item in items if item != worker and _is_surely_id(table, item, start)]
        # Beside crossed ids, a column that is different in each row may still be the items.
        pairs += [(item, worker) for item in alone if not pairs or _identify_rows(table, item, ())][:3]
    return [
        reading
        for item, worker in pairs[:_MOST_PAIRS]
        for reading in _with_scores(table, request, replace(start, item=item, worker=worker))
    ]


def _start(table: Table, request: Request) -> Reading:
    start = given(table, request)
    if request.score is not None:
        start = replace(start, score=table.select(request.score, "`score`", free(table, request, start)))
    roles = [*start.item, *start.worker, *start.score, *filter(lambda j: j is not None, [start.criterion])]
    if len(set(roles)) < len(roles):
        raise ValueError("`item`, `worker`, `score` and `criterion` must name different columns")
    if start.criterion is not None and len(start.score) > 1:
        raise ValueError("`criterion` is for criteria in rows, so `score` must name one column")
    return start


def _singly(columns: list[int]) -> list[Columns]:
    return [(j,) for j in columns]


def _named_workers(table: Table, columns: list[int]) -> list[int]:
    if table.platform not in SURVEYS and (own := table.from_origin("worker")):
        return own[:1]
    return best_named(table, [j for j in columns if table.keys[j] in names.WORKER], "worker")


def _named_items(table: Table, columns: list[int], workers: list[Columns]) -> list[int]:
    if table.from_origin("answer"):
        return _marketplace_items(table, columns)
    if named := [j for j in columns if table.keys[j] in names.ITEM]:
        best = best_named(table, named, "item")
        return [j for j in best if not _may_be_criterion(table, j)] or best
    # An "id" may only count the rows, so a vague name will do only if no other column could be meant.
    is_worker = names.WORKER if workers else frozenset()
    others = [j for j in columns if table.header[j] and table.keys[j] not in names.ASIDE | is_worker]
    return best_named(table, others, "item") if {table.keys[j] for j in others} <= names.VAGUE_ITEM else []


def _may_be_criterion(table: Table, column: int) -> bool:
    name = table.header[column]
    is_called_so = names.mentions(name, names.CRITERIA) and not names.mentions(name, names.IDENTIFIER)
    return is_called_so and table.profile.is_scored(column)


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


def _likely(table: Table, columns: list[int], role: str) -> list[int]:
    plain, likely = (names.ITEM, names.LIKELY_ITEM) if role == "item" else (names.WORKER, names.LIKELY_WORKER)
    ids = possible_ids(table, columns)
    text = [j for j in ids if not table.profile.is_numeric(j)]
    numbered = [j for j in ids if names.mentions(table.columns[j].bare, names.IDENTIFIER)]
    candidates = (
        [j for j in columns if table.keys[j] in plain and (role == "worker" or j in text + numbered)]
        or [j for j in dict.fromkeys(text + numbered) if _is_called(table.columns[j].bare, likely)]
        or [j for j in text if names.mentions(table.columns[j].bare, likely)]
    )
    return best_named(table, candidates, role)


def _is_called(name: str, kind: frozenset[str]) -> bool:
    return names.head(name) in kind or names.key(name) in kind


def _are_crossed(table: Table, item: Columns, worker: Columns) -> bool:
    """Whether some item has several workers, and some worker several items."""
    items, workers = table.codes(item), table.codes(worker)
    is_chance = all(2 * distinct(codes) > len(codes) > 20 for codes in (items, workers))
    return not determines(items, workers) and not determines(workers, items) and not is_chance


def _identify_rows(table: Table, item: Columns, worker: Columns) -> bool:
    return distinct(table.codes(item + worker)) >= 0.8 * len(table.rows)


def has_sure_ids(table: Table, reading: Reading) -> bool:
    return _is_surely_id(table, reading.item + reading.worker, Reading())


def _is_surely_id(table: Table, columns: Columns, start: Reading) -> bool:
    return columns == start.item or all(
        not table.profile.is_scored(j) or names.mentions(table.columns[j].bare, names.IDENTIFIER)
        for j in columns
    )


def _likeliest(table: Table, pairs: list[tuple[Columns, Columns]]) -> list[tuple[Columns, Columns]]:
    """Numbers are taken for ids only where text will not do, and a pair should identify its row."""
    nothing = Reading()
    unique = [pair for pair in pairs if _identify_rows(table, *pair)]
    sure = {pair: sum(_is_surely_id(table, columns, nothing) for columns in pair) for pair in pairs}
    best = [pair for pair in pairs if sure[pair] == max(sure.values())]
    hinted = [pair for pair in best if _is_called(table.columns[pair[0][0]].bare, names.LIKELY_ITEM)]
    best = hinted or best
    best = [pair for pair in best if pair in unique] or best
    # Numbers without an id's name are scores, unless they tell the rows apart with the fewest values.
    cells = {pair: distinct(table.codes(pair[0])) * distinct(table.codes(pair[1])) for pair in unique}
    tightest = min((cells[pair] for pair in best if pair in unique), default=0)
    best = [pair for pair in best if sure[pair] == 2 or cells.get(pair) == tightest]
    return sorted(best, key=lambda pair: not _is_called(table.columns[pair[1][0]].bare, names.LIKELY_WORKER))


def _with_tasks(table: Table, reading: Reading, columns: list[int]) -> Reading:
    tasks = [j for j in columns if table.keys[j] == "task" and j not in reading.used]
    if table.from_origin("answer") or not tasks:
        return reading
    if not reading.worker:
        return replace(reading, worker=(tasks[0],))
    has_blanks = (table.cells[:, list(reading.worker)] == "").any()
    return replace(reading, task=tasks[0]) if has_blanks and len(reading.worker) == 1 else reading


def _with_scores(table: Table, request: Request, reading: Reading) -> list[Reading]:
    options = [reading.score] if reading.score else possible_scores(table, request, reading)
    return [_without_totals(table, replace(reading, score=score)) for score in options]


def _without_totals(table: Table, reading: Reading) -> Reading:
    """Leave out a last row such as "Total,,123", which belongs to no worker."""
    if not reading.worker or not len(table.rows):
        return reading
    labels = [cell for j, cell in enumerate(table.cells[-1]) if cell and j not in reading.score]
    if (
        len(labels) == 1
        and names.key(labels[0]) in names.SUMMARY
        and any(table.cells[-1, list(reading.score)])
    ):
        return replace(reading, total_rows=(len(table.rows) - 1,))
    return reading
