"""Which columns of a long table could hold the scores."""

import numpy as np

from .. import names
from ..choices import MOST_OFFERED
from ..reading import Columns, Reading
from ..request import Request
from ..spans import is_absurd, share_scale
from ..table import Table
from .lookalikes import (
    derived_columns,
    describes_an_id,
    ends_in_a_total,
    is_named_counter,
    is_place,
    may_be_added,
)
from .roles import best_named, free

_MOST_CRITERIA = 100  # no rubric has more


def named_scores(table: Table, columns: list[int]) -> list[int]:
    """The columns whose whole name says that they hold scores."""
    if answers := table.from_origin("answer"):
        columns = [j for j in columns if j in answers]
    columns = [j for j in columns if not table.columns[j].packed and not _is_an_id(table, j)]
    named = [j for j in columns if table.keys[j] in names.SCORE]
    if not named and not answers:
        named = [j for j in columns if table.keys[j] in names.VAGUE_SCORE]
    # A "response" may be the text that was judged, and a quiz's "Score" reads "3 / 5".
    is_doubtful = table.platform or not any(table.keys[j] in names.SCORE for j in named)
    if is_doubtful and any(map(table.profile.is_scored, columns)):
        named = [j for j in named if table.profile.is_numeric(j) or table.profile.holds_scores(j)]
    # In JSON, a worker's score stands beside their name, and not in a list of comments on it.
    level = min((table.lists_around([j]) for j in table.named(names.WORKER)), key=len, default=None)
    return best_named(table, [j for j in named if table.lists_around([j]) == level] or named, "score")


def possible_scores(table: Table, request: Request, reading: Reading) -> list[Columns]:
    """Each option is one column, or the criteria of a rubric."""
    columns = free(table, request, reading)
    named = named_scores(table, columns)
    options = _each_or_all(table, reading, named) or _unnamed_scores(table, reading, columns)
    if reading.criterion:
        return list(dict.fromkeys((j,) for option in options for j in option))
    if request.weights is not None:
        return [option for option in options if len(option) == len(request.weight_values())] or options
    return options


def _unnamed_scores(table: Table, reading: Reading, columns: list[int]) -> list[Columns]:
    answers = [j for j in table.from_origin("answer") if not table.columns[j].packed]
    scored = [
        j
        for j in columns
        if (j in answers or not answers) and table.header[j] and table.profile.holds_scores(j)
        if not is_named_counter(table, j) and table.keys[j] not in names.ASIDE - names.LIKELY_SCORE
    ]
    if len(scored) > _MOST_CRITERIA:
        return []
    if answers and len(scored) < 2:
        return [tuple(scored or answers[:1])]
    judged = [j for j in scored if not describes_an_id(table, reading, j)]
    judged = judged or [j for j in scored if names.head(table.header[j]) in names.PLACE | names.LIKELY_SCORE]
    likely = [j for j in judged if not names.is_about_context(table.columns[j].bare)]
    likely = [j for j in likely if not is_place(table, reading, j)] or likely
    likely = [j for j in likely if table.profile.is_scored(j)] or likely  # numbers before words
    if answers:  # a marketplace's answers are seldom meant to be added up
        return _each_or_all(table, reading, likely or scored)
    totals = {j for j, each in derived_columns(table, likely, reading.worker).items() if each.sure}
    likely = [j for j in likely if j not in totals]
    criteria = [j for j in likely if may_be_added(table, reading, j)]
    criteria = [j for j in criteria if not _dwarfs(table, j, criteria)]
    criteria = criteria[:-1] if ends_in_a_total(table, criteria) else criteria
    apart = [j for j in likely if j not in criteria]
    called_scores = [j for j in criteria if names.head(table.columns[j].bare) in names.LIKELY_SCORE]
    if not apart and len(called_scores) == 1:
        apart, criteria = called_scores, [j for j in criteria if j not in called_scores]
    options = [*((j,) for j in apart), tuple(criteria)]
    doubtful = [j for j in judged if j not in [*likely, *totals] and may_be_added(table, reading, j)]
    if criteria and (alike := [j for j in doubtful if _share_scale(table, j, criteria[0])]):
        options.append(tuple(sorted(criteria + alike)))
    return [option for option in options if option]


def _each_or_all(table: Table, reading: Reading, columns: list[int]) -> list[Columns]:
    singles: list[Columns] = [(j,) for j in columns[: MOST_OFFERED - 1]]
    criteria = [j for j in columns if len(columns) > 1 and may_be_added(table, reading, j)]
    criteria = [j for j in criteria if _share_scale(table, j, criteria[0])]
    return [*singles, tuple(criteria)] if len(criteria) > 1 else singles


def _is_an_id(table: Table, column: int) -> bool:
    return names.words(table.header[column])[-1:] == ("id",) and not table.profile.is_numeric(column)


def _dwarfs(table: Table, column: int, others: list[int]) -> bool:
    rest = [table.profile.values(j) for j in others if j != column]
    return bool(rest) and is_absurd(table.profile.values(column), np.concatenate(rest))


def _share_scale(table: Table, one: int, other: int) -> bool:
    return share_scale(table.profile.values(one), table.profile.values(other))
