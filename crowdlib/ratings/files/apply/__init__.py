"""Apply the one reading that stands: its marks become `Ratings`, with an account of what was done."""

import numpy as np
import pandas as pd

from ...._support.arrays import Indices
from .. import names
from ..choices import Choice
from ..decode.filters import filtered_columns
from ..request import Request
from ..result import Ratings
from ..table import distinct
from ..wording import counted, listed, quoted
from . import suspects
from .marks import Marks, joined
from .rubrics import add_up

_MOST_NAMED = 12  # columns in one message


def collect(marks: Marks, request: Request, sheet_name: str, alternatives: list[Choice]) -> Ratings:
    kept = np.arange(len(marks.value))  # a mark for each score
    scores = marks.value
    sheets = None
    if marks.reading.is_rubric and len(scores):
        sheets = add_up(marks, request)
        kept, scores = sheets.first_mark, sheets.total
    elif request.weights is not None and len(scores):
        raise ValueError("`weights` needs a rubric: list its columns in `score`, or give `criterion`")
    stands = _standing(marks, kept, request)
    replaced = int((~stands).sum())
    kept = kept[stands]
    scores = scores[stands]

    roles = {"item": marks.item, "worker": marks.worker, "group": marks.group}
    ids = {role: each.of_marks[kept] for role, each in roles.items() if each is not None}
    frame = pd.DataFrame(ids, dtype=str).assign(score=scores)
    items, groups = _contestants(marks)
    summed = f" Each score is {sheets.formula}." if sheets else ""
    return Ratings(
        frame,
        items,
        _description(marks, len(scores), sheet_name, summed, replaced),
        (*marks.table.notes, *(sheets.notes if sheets else ()), *_warnings(marks, request)),
        groups=groups,
        criteria=sheets.criteria[stands].reset_index(drop=True) if sheets else None,
        weights=sheets.weights if sheets else (),
        rows=marks.table.rows[marks.row[kept]],
        alternatives=tuple(alternatives),
        abstentions=marks.abstentions,
        _people=_people(marks),
        _gaps=marks.gaps,
        _read_with=request.options,
    )


def _standing(marks: Marks, kept: Indices, request: Request) -> np.ndarray:
    """Which scores no later one corrects."""
    if request.repeats != "last":
        return np.ones(len(kept), bool)
    if marks.worker is None and len(kept):
        raise ValueError(
            "`repeats='last'` needs the workers, to tell whose score is corrected: give `worker`"
        )
    return ~pd.Series(marks.pair[kept]).duplicated(keep="last").to_numpy()


def _people(marks: Marks) -> dict[str, str]:
    """Of several columns of workers, the person is in those that are named so, or else in the first."""
    table, columns = marks.table, marks.reading.worker
    if len(columns) < 2:
        return {}
    kinds = (names.WORKER, names.PERSON, names.LIKELY_WORKER - {"session"})
    named = (tuple(j for j in columns if names.mentions(table.header[j], kind)) for kind in kinds)
    ids = (joined(table, each)[:, 0] for each in (columns, next(filter(None, named), columns[:1])))
    return dict(zip(*ids, strict=True))


def _contestants(marks: Marks) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Every item, and its group. An item without a score has no known group, and cannot win one."""
    if marks.group is None:
        return tuple(filter(None, marks.item.names)), ()
    first = np.unique(marks.contestant, return_index=True)[1]
    return tuple(marks.item.of_marks[first]), tuple(marks.group.of_marks[first])


def _description(marks: Marks, n_scores: int, sheet_name: str, summed: str, replaced: int) -> str:
    table, reading = marks.table, marks.reading
    where = f" on the sheet {quoted(sheet_name)}" if sheet_name else ""
    rows = counted(distinct(table.rows[marks.row]), "row")
    text = f"Read {counted(n_scores, 'score')} from {rows} of {reading.summary(table)}{where}.{summed}"
    reasons = table.left_out()
    if gaps := sum(marks.gaps.values()):
        one_to_a_row = len(reading.score) == 1 and not table.columns[reading.score[0]].slotted
        in_rows = f"{counted(gaps, 'row')} with a blank or n/a score"
        reasons.append(in_rows if one_to_a_row else counted(gaps, "blank or n/a cell"))
    if replaced:
        reasons.append(f"{counted(replaced, 'score')} that a later one corrects")
    return f"{text} Skipped {', '.join(reasons)}." if reasons else text


def _warnings(marks: Marks, request: Request) -> list[str]:
    warnings = []
    scale = np.zeros(len(marks.value)) if marks.criterion is None else marks.criterion.code
    for part in map(np.asarray, pd.Series(scale).groupby(scale).indices.values()):  # each has its own range
        warnings += suspects.wild_scores(marks.value[part], part, marks.place)
    for role, ids in {"item": marks.item, "worker": marks.worker, "criterion": marks.criterion}.items():
        if ids is not None:
            warnings += suspects.odd_ids(
                list(filter(None, ids.names)), role, typed_by_hand=not marks.table.platform
            )
    reading = marks.reading
    if reading.total_rows and reading.is_grid:
        warnings.append(f"Left out as summaries: the last {counted(len(reading.total_rows), 'row')}.")
    return warnings + _unused(marks, request)


def _unused(marks: Marks, request: Request) -> list[str]:
    table = marks.table
    used = marks.reading.used | set(filtered_columns(marks.table, request) or [])
    unused = [j for j, column in enumerate(table.columns) if j not in used and not column.packed]
    if marks.worker is not None and len(table.rows):  # a panel's batch names its tasks as well as its workers
        unused = [j for j in unused if table.header[j] != "task" or not table.cells[0, j].startswith("task-")]
    own = set(table.from_origin("own"))
    kinds = {
        "Columns not used": [j for j in unused if j not in own],
        f"{table.platform}'s own columns, which hold no scores": [j for j in unused if j in own],
    }
    return [
        f"{kind}: {listed([name or '(no name)' for name in table.names(columns)], _MOST_NAMED)}."
        for kind, columns in kinds.items()
        if columns
    ]
