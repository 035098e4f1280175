"""Do all rows count alike? And if the item and the worker do not identify one, which further column does?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...._support.arrays import Mask
from .. import names
from ..choices import MOST_OFFERED, Choice
from ..propose.roles import possible_ids, without_synonyms
from ..request import GRID_ROLES, ITEMS_IN_COLUMNS, ITEMS_IN_ROWS
from ..table import combine, determines, distinct
from ..wording import counted, quoted
from .case import Case, Doubt, Weight

_MOST_CRITERIA = 30
_MOST_KINDS = 5


def another_kind(case: Case) -> Iterator[Doubt]:
    """A leftover column such as a status, if the rows with one of its few values decide the winner."""
    table, items = case.table, case.marks.contestant
    few = [j for j in case.unused if table.profile.distinct[j] <= _MOST_KINDS]
    for j in [j for j in few if table.keys[j] not in names.ASIDE | {"task"}][: 2 * _MOST_KINDS]:
        kinds = case.of_marks((j,))
        sizes = np.bincount(kinds)
        for kind in np.argsort(sizes, kind="stable")[-_MOST_KINDS - 1 :]:
            these = kinds == kind
            if 0 < sizes[kind] <= len(kinds) / 2 and case.fit.leader in items[~these] and case.decide(these):
                value = table.cells[case.marks.row[these.argmax()], j]
                where = [*case.request.where, f"{table.spelled([j])}!={value}"]
                text = f"the rows with {quoted(value)} in {table.listed([j])} may decide the winner"
                choice = case.choice("they should not count", where=where)
                yield case.doubt(text, [choice], "they count", stops=False)
                return


def repeated_pairs(case: Case) -> Iterator[Doubt]:
    marks, request = case.marks, case.request
    if marks.worker is None:
        return
    repeated = np.bincount(marks.answer)[marks.answer] > 1
    if not repeated.any():
        return
    if request.repeats is not None:
        yield from _corrections_out_of_order(case)
        return
    text = f"a worker scores one item more than once in {counted(distinct(marks.pair[repeated]), 'case')}"
    if tellers := _tellers(case, repeated):
        yield _told_apart(case, tellers, repeated, text)
    elif case.guessed and _is_unconfirmed_grid(case) and repeated.mean() > 0.5:
        yield Doubt(Weight.RULES_OUT, text, [])
    elif _may_be_corrections(case):
        correction = case.choice("the last of them corrects the others", repeats="last")
        yield Doubt(Weight.MENTIONED, f"{text}, and their mean counts", [correction])


def _may_be_corrections(case: Case) -> bool:
    """Whether some repeats differ, and come from different rows of the source."""
    marks = case.marks
    are_equal = determines(marks.answer, pd.factorize(marks.value)[0])
    return not are_equal and not determines(marks.answer, case.table.rows[marks.row])


def _told_apart(case: Case, tellers: list[int], repeated: Mask, text: str) -> Doubt:
    text += f", and such scores differ in {case.table.listed(tellers)}"
    choices = [choice for j in tellers[:2] for choice in _roles_for(case, j)]
    pinned = [choice.added_to(case.reading.options(case.table)) for choice in choices]
    if _is_unconfirmed_grid(case) and repeated.mean() > 1 / 3:
        return Doubt(Weight.RULES_OUT, text, pinned[:1])
    if case.guessed or _misses_the_labels(case, tellers) or any(_tips_the_result(case, j) for j in tellers):
        averaged = case.choice("such scores should be averaged", repeats="mean")
        return Doubt(Weight.STOPS, text, [*pinned[:1], averaged, *pinned[1:]])
    return Doubt(Weight.MENTIONED, f"{text}. They were averaged", choices)


def _tellers(case: Case, repeated: Mask) -> list[int]:
    """The unused columns whose few values differ within nearly every set of repeats."""
    table, answer = case.table, case.marks.answer[repeated]
    found = []
    for j in without_synonyms(table, possible_ids(table, case.unused)):
        name = table.columns[j].bare
        is_number = table.profile.is_numeric(j)
        if table.keys[j] == "task" or (is_number and repeated.mean() < 0.2):
            continue
        # An unnamed number must tell all repeats apart, which a further score would not.
        is_named = names.is_about_context(name) or names.mentions(name, names.KIND_OF_ITEM | names.CRITERION)
        tells_all = distinct(combine(answer, case.of_marks((j,))[repeated])) == len(answer)
        if is_number and not is_named and not tells_all:
            continue
        values = pd.Series(case.of_marks((j,))[repeated]).groupby(answer).nunique()
        is_few = distinct(table.codes([j])) <= len(table.rows) / 2
        if (values > 1).mean() >= 0.8 and (is_few or _misses_the_labels(case, [j])):
            found.append(j)
        if len(found) == MOST_OFFERED:
            break
    # What was written for one item, such as a model's output, tells less than what all items share.
    return [j for j in found if not determines(case.of_marks((j,)), case.marks.contestant)] or found


def _roles_for(case: Case, column: int) -> list[Choice]:
    """What a column that tells repeats apart may be. Its name decides which comes first."""
    table, reading = case.table, case.reading
    name, spelled = table.listed([column]), table.spelled([column])
    of_worker = []
    of_item = []
    criterion = []
    if reading.layout != ITEMS_IN_ROWS and all(table.names(reading.worker)):
        within = table.spelled([*reading.worker, column])
        of_worker = [
            case.choice(f"each {name} is a prompt or trial with its own level", worker=within),
            case.choice(f"the result should hold over the values of {name}, one vote each", worker=spelled),
        ]
    if reading.layout != ITEMS_IN_COLUMNS and all(table.names(reading.item)):
        together = table.spelled(sorted([column, *reading.item]))
        of_item = [case.choice(f"{name} is part of an item's name", item=together)]
    if not reading.is_grid and not reading.is_rubric and table.profile.distinct[column] <= _MOST_CRITERIA:
        criterion = [case.choice(f"{name} holds criteria to add up", criterion=spelled)]
    if _misses_the_labels(case, [column]):
        role = GRID_ROLES[reading.layout][0]
        is_enough = distinct(table.codes([column])) == len(table.rows)
        labels = [column] if is_enough else sorted([column, *reading.item, *reading.worker])
        options = {role: table.spelled(labels)}
        return [case.choice(f"each row's {role} is named by {table.listed(labels)}", **options)]
    bare = table.columns[column].bare
    if names.mentions(bare, names.CRITERION):
        return criterion + of_worker + of_item
    if names.mentions(bare, names.KIND_OF_ITEM):
        return of_item + criterion + of_worker
    return of_worker + of_item + criterion


def _is_unconfirmed_grid(case: Case) -> bool:
    """Whether neither the user nor labels such as `Judge 1` say that the table is a grid."""
    return case.reading.is_grid and case.request.layout is None and not case.has_ids_across


def _misses_the_labels(case: Case, tellers: list[int]) -> bool:
    """Whether a grid's labels were taken from its first column, though it takes a later one to name a row."""
    table, reading = case.table, case.reading
    if not reading.is_grid or table.platform or case.request.item or case.request.worker:
        return False
    labels = reading.item + reading.worker
    is_named = any(table.keys[j] in names.KNOWN | names.PERSON for j in labels)
    many = [j for j in tellers if table.profile.distinct[j] > table.profile.filled[j] / 2]
    return not is_named and any(distinct(table.codes([*labels, j])) == len(table.rows) for j in many)


def _tips_the_result(case: Case, column: int) -> bool:
    """Whether the column's values have levels of their own, and averaging over them changes the winner."""
    if case.marks.worker is None or case.table.named({"task"}):  # our own batches are to be averaged
        return False
    apart = case.refit(combine(case.marks.worker.code, case.of_marks((column,))))
    return apart.leader != case.fit.leader and apart.squares < case.fit.squares / 2


def _corrections_out_of_order(case: Case) -> Iterator[Doubt]:
    table = case.table
    if case.request.repeats != "last":
        return
    for j in filter(table.profile.is_time, range(len(table.header))):
        times = pd.to_datetime(
            pd.Series(table.cells[:, j]), errors="coerce", format="mixed", utc=True
        ).dropna()
        if times.nunique() > 2 and times.is_monotonic_decreasing:
            text = f"`repeats='last'` takes the lowest row, but {table.listed([j])} runs backwards: sort it"
            yield Doubt(Weight.STOPS, text, [case.choice("repeats should be averaged", repeats="mean")])
        return
