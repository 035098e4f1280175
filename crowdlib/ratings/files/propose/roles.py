"""The columns that could play a role."""

from .. import names
from ..decode.filters import filtered_columns
from ..decode.marketplaces import tells_what_was_shown
from ..reading import Reading
from ..request import Request
from ..table import Table, determines

_MOST_IDS = 8


def given(table: Table, request: Request) -> Reading:
    """The part of a reading that the options fill in, but for the scores."""
    return Reading(
        item=() if request.item is None else table.select(request.item, "`item`"),
        worker=() if request.worker is None else table.select(request.worker, "`worker`"),
        criterion=() if request.criterion is None else (table.column(request.criterion, "`criterion`"),),
        group=() if request.group is None else (table.column(request.group, "`group`"),),
    )


def free(table: Table, request: Request, reading: Reading) -> list[int]:
    """The columns that have no role yet. One that a filter has left with a single value is spent."""
    filtered = [j for j in filtered_columns(table, request) or [] if table.keys[j] not in names.KNOWN]
    spent = [j for j in filtered if table.profile.distinct[j] <= 1]
    taken = {*reading.used, *spent}
    return [j for j in table.content if j not in taken]


def best_named(table: Table, candidates: list[int], role: str) -> list[int]:
    """Of the columns whose names fit a role, those that fit best. An id and its name count as one."""
    exact = [j for j in candidates if table.columns[j].bare.casefold() == role]
    best = exact or [j for j in candidates if table.keys[j] == role] or candidates
    return best if role == "score" else without_synonyms(table, best)


def without_synonyms(table: Table, columns: list[int]) -> list[int]:
    """Keep the first of columns that group the rows alike."""
    kept: list[int] = []
    for j in columns:
        own = table.codes([j])
        if not any(determines(own, table.codes([k])) and determines(table.codes([k]), own) for k in kept):
            kept.append(j)
    return kept


def possible_ids(table: Table, columns: list[int]) -> list[int]:
    """Those of the columns that could name items or workers, the likelier first."""
    profile = table.profile
    text: list[int] = []
    numbers: list[int] = []
    for j in columns:
        if profile.is_numeric(j):
            if len(numbers) < _MOST_IDS and _may_be_id(table, j) and (profile.values(j) % 1 == 0).all():
                numbers.append(j)
        elif len(text) < 2 * _MOST_IDS and _may_be_id(table, j):
            text.append(j)
    if table.platform == "Label Studio":  # its "id" is only the task's number
        return text + numbers
    return sorted(text + numbers, key=lambda j: not names.mentions(table.columns[j].bare, names.IDENTIFIER))


def _may_be_id(table: Table, column: int) -> bool:
    profile, described = table.profile, table.columns[column]
    if not described.name or not profile.filled[column] or names.mentions(described.bare, names.ASIDE):
        return False
    if profile.is_numeric(column) and (
        table.keys[column] in names.SUMMARY or names.look_like_workers([described.name])
    ):
        return False
    if described.origin == "answer":
        return described.slotted and tells_what_was_shown(table, column)
    return not (profile.is_constant(column) or profile.is_time(column) or profile.is_flag(column))
