"""Check a reading against the data. Every layout and platform answers to the same evidence."""

from collections.abc import Iterator

from . import columns, criteria, ids, rows, strays, values
from .case import Case, Doubt, Weight

__all__ = ["Case", "Doubt", "Weight", "doubts"]

_CHECKS = (
    columns.no_scores,
    ids.ids_that_look_like_scores,
    criteria.criteria_that_look_like_ids,
    rows.repeated_pairs,
    values.words,
    strays.derived,
    ids.summary_rows,
    values.codes,
    values.ranks,
    values.reversed_labels,
    values.penalties,
    columns.separate_questions,
    criteria.items_that_look_like_criteria,
    strays.another_scale,
    strays.odd_columns,
    columns.tick_box,
    criteria.workers_that_look_like_criteria,
    criteria.unasked_sum,
    columns.other_scores,
    ids.unnamed_workers,
    ids.namesakes,
    ids.tracks,
    rows.another_kind,
)


def doubts(case: Case) -> Iterator[Doubt]:
    """Those that could rule the reading out, and then the rest, most pressing first, until one decides."""
    for check in _CHECKS if len(case.marks.value) else (values.words,):
        for doubt in check(case):
            yield doubt
            if doubt.weight is not Weight.MENTIONED:
                return
