"""Propose readings of a table. Names are only hints: the check decides which readings stand."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .. import names
from ..decode.surveys import SURVEYS, as_form
from ..reading import Reading
from ..request import GRID_ROLES, LONG, Request
from ..table import Table, distinct
from . import grids, long_tables
from .crossings import are_hinted, is_convincing
from .roles import given


class Tier(NamedTuple):
    """Readings that have equally good hints. Those of a later tier count only if none of these stands."""

    table: Table
    readings: list[Reading]
    guessed: bool = False
    last: bool = False


def propose(table: Table, request: Request) -> Iterator[Tier]:
    if request.layout in GRID_ROLES:
        yield Tier(table, grids.with_layout(table, request, request.layout))
        return
    yield from _by_names(table, request)
    # Google Forms calls its first column by another name in each language, but it always holds times.
    if not table.platform and table.profile.is_time(0) and ":" in table.cells[0, 0]:
        table = as_form(table)
        yield from _by_names(table, request)
    long = long_tables.guessed(table, request)
    start = given(table, request)
    yield Tier(table, [reading for reading in long if are_hinted(table, reading, start)], guessed=True)
    either_way = grids.either_way(table, request) if _may_be_grid(table, request) else []
    with_names = [grid for grid in either_way if _has_a_name_for_each_row(table, grid)]
    if any(is_convincing(table, reading) for reading in long):
        either_way = with_names
    elif with_names:
        long = [reading for reading in long if not reading.worker]
    yield Tier(table, either_way + long, guessed=True, last=True)


def is_grid_either_way(table: Table, request: Request, width: int) -> bool:
    """Whether it has over `width` columns of scores and no telling name, so that no further row can help."""
    if table.platform or table.named(names.ITEM | names.WORKER | names.SCORE | names.VAGUE_SCORE):
        return False
    if sum(map(table.profile.is_scored, table.content)) <= width:
        return False
    tiers = (tier for tier in propose(table, request) if any(each.score for each in tier.readings))
    first = next(tiers, Tier(table, []))
    return first.last and len({each.layout for each in first.readings if each.is_grid}) == 2


def _has_a_name_for_each_row(table: Table, grid: Reading) -> bool:
    labels = grid.item + grid.worker
    is_text = any(table.profile.words[j] for j in labels)
    return is_text and distinct(table.codes(labels)) == len(table.rows)


def _may_be_grid(table: Table, request: Request) -> bool:
    is_rubric = request.criterion is not None or request.weights is not None
    has_answers = any(column.slotted or column.origin == "answer" for column in table.columns)
    return request.layout != LONG and not is_rubric and not has_answers and table.platform in ("", *SURVEYS)


def _by_names(table: Table, request: Request) -> Iterator[Tier]:
    may_be_grid = _may_be_grid(table, request)
    if not may_be_grid or _is_named_as_long(table, request):
        readings = long_tables.by_names(table, request)
        if may_be_grid and len(readings) == 1:
            readings += grids.with_a_judge_named_like_scores(table, request, readings[0])
        yield Tier(table, readings)
    if may_be_grid:
        yield Tier(table, grids.by_names(table, request))


def _is_named_as_long(table: Table, request: Request) -> bool:
    has_item = request.item is not None or bool(table.named(names.ITEM))
    has_worker = request.worker is not None or bool(table.named(names.WORKER))
    if request.score is not None and not table.matching(request.score):
        is_list = re.search(r"[,*?]|\.\.", request.score)  # of a rubric's columns, or a grid's
        return not is_list or (has_item and has_worker)
    if table.platform in SURVEYS:
        return has_item  # a quiz has a "Score" column of its own
    if request.score is not None or (has_item and has_worker):
        return True
    if not table.named(names.SCORE | names.VAGUE_SCORE):
        return False
    # Beside the judges' columns, "Score" is their total.
    return has_worker or sum(names.look_like_workers([name]) for name in table.header) <= 1
