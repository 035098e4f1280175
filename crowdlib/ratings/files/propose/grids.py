"""Readings with a row per item and a column per worker, or the other way round. A survey is the latter."""

import re
from dataclasses import replace

from .. import names
from ..decode.surveys import FORMS, SURVEYS, blocks
from ..reading import Columns, Reading
from ..request import GRID_ROLES, ITEMS_IN_COLUMNS, ITEMS_IN_ROWS, Request
from ..spans import share_scale
from ..table import Table, distinct
from ..text import shared_start
from .lookalikes import derived_columns, is_named_counter
from .roles import free, given

_ROW_LABELS = names.ITEM | names.WORKER | names.VAGUE_ITEM | names.PERSON | {"", "no", "nr", "responseid"}
_MOST_LEADING = 4


def by_names(table: Table, request: Request) -> list[Reading]:
    """The grid, if its labels or its platform say which way round it is."""
    if table.platform in SURVEYS and request.item is None:
        readings = _if_any(table, request, ITEMS_IN_COLUMNS)
        # A form with one column of numbers more likely has a row for each score.
        is_form = table.platform in FORMS
        return [reading for reading in readings if len(reading.score) > 1 or not is_form]
    layout = _named_layout(table, request)
    return _if_any(table, request, layout) if layout else []


def either_way(table: Table, request: Request) -> list[Reading]:
    """Both ways round, but for one that the name of the rows' labels speaks against."""
    readings = _if_any(table, request, ITEMS_IN_COLUMNS) + _if_any(table, request, ITEMS_IN_ROWS)
    return [
        reading
        for reading in readings
        if (sum(table.profile.filled[j] > 0 for j in reading.score) > 1 or _is_survey(table, reading.layout))
        and not any(table.keys[j] in names.WORKER for j in reading.item)
        and not any(table.keys[j] in names.ITEM for j in reading.worker)
    ]


def with_a_judge_named_like_scores(table: Table, request: Request, long: Reading) -> list[Reading]:
    """A long table with no workers, each item once and more columns of scores may be a grid, judge Mark's."""
    if request.score is not None or long.worker or len(long.score) > 1:
        return []
    known = names.ITEM | names.VAGUE_ITEM | names.ASIDE | names.SUMMARY
    others = [
        j for j in free(table, request, long) if table.keys[j] not in known and table.profile.is_numeric(j)
    ]
    if not others or distinct(table.codes(long.item)) < len(table.rows):
        return []
    scores = table.profile.values(long.score[0])
    alike = [
        j for j in others if not is_named_counter(table, j) and share_scale(scores, table.profile.values(j))
    ]
    # Hardly anyone is called "Score", so one further column is not enough there.
    if len(alike) < (2 if table.keys[long.score[0]] in ("score", "rating") else 1):
        return []
    return _if_any(table, request, ITEMS_IN_ROWS)


def with_layout(table: Table, request: Request, layout: str) -> list[Reading]:
    down, across = GRID_ROLES[layout]
    for name in (across, "criterion", "weights"):
        if getattr(request, name) is not None:
            raise ValueError(
                f"`{name}` does not apply to `layout='{layout}'`, where the header names the {across}s"
            )
    start = replace(given(table, request), layout=layout)
    labels = [start.item + start.worker] if start.item or start.worker else _labels(table, request, start)
    readings = []
    for label in labels:
        reading = replace(start, item=label) if down == "item" else replace(start, worker=label)
        if label and not _is_survey(table, layout):
            totals = _trailing_summaries(table.cells[:, label[0]].tolist(), names.SUMMARY)
            reading = replace(reading, total_rows=tuple(totals))
        readings.append(
            replace(_with_scores(table, request, reading), chosen_scores=len(labels) > 1 and not label)
        )
    return readings


def _if_any(table: Table, request: Request, layout: str) -> list[Reading]:
    """As `with_layout`, for a layout that the user did not ask for."""
    named_across = request.worker if layout == ITEMS_IN_ROWS else request.item
    return [] if named_across else [each for each in with_layout(table, request, layout) if each.score]


def _is_survey(table: Table, layout: str) -> bool:
    return table.platform in SURVEYS and layout == ITEMS_IN_COLUMNS


def _named_layout(table: Table, request: Request) -> str | None:
    start = given(table, request)
    profile = table.profile
    named_text = (j for j in table.named(names.ITEM | names.WORKER) if not profile.is_numeric(j))
    corner = start.item or start.worker or (next(named_text, 0),)
    aside = {*corner, *table.named(names.ASIDE | names.SUMMARY | names.SCORE)}
    columns = [j for j in free(table, request, start) if j not in aside]
    numeric = [j for j in columns if profile.is_numeric(j) or profile.is_scored(j)]
    across = table.names(numeric or filter(profile.is_graded, columns))
    down = [text for text in table.cells[:, corner[0]] if text]
    down = down[: len(down) - len(_trailing_summaries(down, names.SUMMARY))]
    items_across = names.are_numbered(across, names.ITEM)
    # Repeated labels, and further columns of text, are the marks of a long table.
    is_plain = (len(corner) > 1 or len(set(down)) == len(down)) and len(across) == len(columns)
    is_a_score = not is_plain and any(names.head(name) in names.SCORE - {"mark"} for name in across[:3])
    workers_across = names.look_like_workers(across) and not is_a_score  # such as "judge_score"
    # Two columns of numbers may also be numbered workers and their scores.
    if not ((is_plain and len(across) > 2) or workers_across or items_across):
        return None
    key = table.keys[corner[0]]
    items_down = bool(start.item) or key in names.ITEM or names.are_numbered(down, names.ITEM)
    workers_down = bool(start.worker) or key in names.WORKER or names.look_like_workers(down)
    if (items_down or workers_across) == (workers_down or items_across):
        return None
    return ITEMS_IN_ROWS if items_down or workers_across else ITEMS_IN_COLUMNS


def _labels(table: Table, request: Request, start: Reading) -> list[Columns]:
    """The column that names the rows, or none if the grid is nothing but scores; both if in doubt."""
    profile = table.profile
    of_items = start.layout == ITEMS_IN_ROWS
    if _is_survey(table, start.layout):
        people = table.from_origin("worker") or table.named(names.WORKER) + table.named(names.PERSON)
        return [tuple(people[:1])]
    for j in table.named(names.ITEM if of_items else names.WORKER)[:1]:
        if j == 0 or not profile.is_numeric(j) or table.keys[0] in names.ASIDE | {"", "id"}:
            return [(j,)]
    leading = (j for j in free(table, request, start) if table.keys[j] not in names.ASIDE)
    first = next((j for j in leading if not _is_about_the_whole(table, j)), None)
    if first is None:
        return [()]
    is_text = not profile.is_numeric(first) and not (first > 0 and profile.is_scored(first))
    if table.keys[first] in _ROW_LABELS or is_text:
        return [(first,)]
    if later := _name_after_places(table):
        return [later]
    cells = table.cells[:, first].tolist()
    if not all(map(str.isdecimal, cells)) or len(set(cells)) < len(cells):
        return [()]
    if request.score is not None:
        return [()] if first in table.select(request.score, "`score`", table.content) else [(first,)]
    if of_items:
        return [()] if names.look_like_workers([table.header[first]]) else [(first,)]
    return [(first,), ()] if _may_be_ids(table, first) else [()]


def _name_after_places(table: Table) -> Columns:
    """A list of results opens with the place or a start number, and only then names its rows."""
    profile, first = table.profile, table.profile.values(0).tolist()
    counts_from_1 = sorted(first) == list(range(1, len(first) + 1))
    is_sorted_with_ties = first[:1] == [1] and first == sorted(first)
    if len(set(first)) < 3 or not (counts_from_1 or is_sorted_with_ties):
        return ()
    for j in range(min(_MOST_LEADING, len(table.header) // 2)):
        is_a_name = profile.words[j] == profile.distinct[j] >= len(first)
        if is_a_name and table.keys[j] not in names.ASIDE:
            return (j,)
    return ()


def _is_about_the_whole(table: Table, column: int) -> bool:
    """Such as the name of the study, or the time that follows it."""
    profile = table.profile
    if table.keys[column] in _ROW_LABELS or profile.is_numeric(column):
        return False
    return profile.is_constant(column) or (column > 0 and profile.is_time(column))


def _may_be_ids(table: Table, column: int) -> bool:
    ids = [int(cell) for cell in table.cells[:, column]]
    rest = [int(cell) for cell in set(table.cells[:, column + 1 :].ravel().tolist()) if cell.isdecimal()]
    ascending = ids == sorted(ids) and len(ids) > 2 and (len(ids) > 5 or ids[-1] - ids[0] == len(ids) - 1)
    return ascending or bool(ids and rest and max(ids) > 3 * max(rest))


def _with_scores(table: Table, request: Request, reading: Reading) -> Reading:
    candidates = free(table, request, reading)
    if request.score is not None:
        return replace(reading, score=tuple(sorted(table.select(request.score, "`score`", candidates))))
    if _is_survey(table, reading.layout):
        return replace(reading, score=_survey_scores(table, candidates))
    profile = table.profile
    excluded = _not_scores(table, candidates)
    # A word among numbers is a doubt for the check to raise.
    columns = [j for j in candidates if j not in excluded and not table.columns[j].packed]
    numeric = [j for j in columns if profile.numbers[j] or profile.is_numeric(j) or profile.is_scored(j)]
    if not any(profile.filled[j] for j in numeric):
        numeric = [j for j in columns if j in numeric or profile.is_graded(j)]
    if (label := reading.item + reading.worker) and label == _name_after_places(table):
        numeric = [j for j in numeric if j > label[0]]
    derived = derived_columns(table.without_totals(reading.total_rows), numeric)
    score = tuple(j for j in numeric if j not in derived or not derived[j].sure)
    return replace(reading, score=score, derived=derived)


def _survey_scores(table: Table, candidates: list[int]) -> Columns:
    """The rows of the blocks that hold scores, or else the single questions that do."""
    profile = table.profile
    excluded = _not_scores(table, candidates)
    people = set(table.named(names.WORKER | names.PERSON))
    candidates = [j for j in candidates if j not in people]
    for holds_scores in (profile.is_scored, profile.is_graded):
        scored = [block for block in blocks(table, candidates).values() if any(map(holds_scores, block))]
        rows = sorted(j for block in scored for j in block)
        singles = [j for j in candidates if j not in excluded and holds_scores(j)]
        if rows or singles:
            return tuple(rows or sorted(singles + _unanswered_like(table, singles, candidates)))
    return ()


def _unanswered_like(table: Table, scored: list[int], candidates: list[int]) -> list[int]:
    """A question that nobody answered is an item if it starts as all the others do, and else a comment."""
    start = shared_start([table.columns[j].question for j in scored])
    blank = [j for j in candidates if not table.profile.filled[j]]
    return [
        j for j in blank if len(scored) > 1 and len(start) > 3 and table.columns[j].question.startswith(start)
    ]


def _not_scores(table: Table, candidates: list[int]) -> set[int]:
    totals = _trailing_summaries(table.names(candidates), names.SUMMARY | {"score", "place", "ranking"})
    nameless = [j for j in table.named(names.PERSON) if not table.profile.filled[j]]
    return {*(candidates[i] for i in totals), *table.named(names.ASIDE | {"id"}), *nameless}


def _trailing_summaries(labels: list[str], words: frozenset[str]) -> list[int]:
    """Only at the end, since elsewhere "Average" is more likely an id."""
    found = []
    for i in reversed(range(1, len(labels))):
        key = names.key(labels[i])
        if key in words or re.sub("(score|rating)$", "", key) in words:
            found.append(i)
        elif key not in names.ASIDE:
            break
    return found[::-1]
