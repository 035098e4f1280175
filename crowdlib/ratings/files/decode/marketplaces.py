"""The exports of Mechanical Turk and its clone Turkle, Toloka and Label Studio."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...._support.arrays import Mask
from .. import names
from ..table import Column, Table, distinct
from ..text import Cells


@dataclass(frozen=True)
class _Marketplace:
    name: str
    inputs: str
    outputs: str
    worker: str
    status: str


_MARKETPLACES = (
    _Marketplace("Mechanical Turk", "input.", "answer.", "workerid", "AssignmentStatus"),
    _Marketplace("Toloka", "input:", "output:", "assignment:worker_id", "ASSIGNMENT:status"),
)
_COPIES = ("Input.encoded_ids", "Turkle.Username")  # of the items, and of the worker
_TOLOKA_OWN = ("assignment:", "golden:", "hint:", "accept:")
_TURK_OWN = re.compile(
    r"hit(type)?id|title|description|keywords|reward|(creation|accept|submit|(auto)?approval|rejection)time"
    r"|maxassignments|requester(annotation|feedback)|.*inseconds|expiration|numberofsimilarhits"
    r"|assignment(id|status)|.*approvalrate|approve|reject|"
)
_LABEL_STUDIO_OWN = re.compile(
    r"annotation_id|(annotations\.)?(lead_time|(draft_)?created_at|updated_(at|by)|was_cancelled|project|inner_id)"
    r"|(predictions|drafts|meta)\..*|total_.*|cancelled_annotations|file_upload|.*comment_count|agreement"
    r"|annotations\.(?!completed_by|result\.(value|from_name)).*"
)
_ASSIGNMENT = re.compile("(?i)assignment_?id$|^annotation_id$")
_ADDRESS = re.compile(r"https?://\S+|\S+\.[a-z]\w{1,3}")
_SAMPLE = 200
_BUTTON = re.compile(r"(.*?)[._ -]?((?<=\.)[^.]+|\d+)")


def unpack_marketplace(table: Table) -> Table:
    """Mark the inputs, the answers and the rejected work. A table may have lost all but its statuses."""
    if (rejected := _rejected(table)).any():
        table = replace(table, rejected=rejected)
    folded = {name.casefold() for name in table.header}
    prefixes = {name[:length] for length in (len("input."), len("answer.")) for name in folded}
    for market in _MARKETPLACES:
        if market.outputs in prefixes and (market.inputs in prefixes or market.worker in folded):
            columns = [_described(column, market) for column in table.columns]
            notes = (*table.notes, *_control_tasks(table))
            platform = market.name
            if "input.encoded_ids" in folded:  # our own batch, which is written for Turkle
                platform = "Turkle"
                columns = [each._replace(origin="own") if each.name in _COPIES else each for each in columns]
            return _join_radio_buttons(_once(replace(table, columns=columns, platform=platform, notes=notes)))
    if {"annotation_id", "lead_time"} <= folded or "annotations.completed_by" in folded:
        columns = list(map(_in_label_studio, table.columns))
        return _once(replace(table, columns=columns, platform="Label Studio"))
    return table


def tells_what_was_shown(table: Table, column: int) -> bool:
    """Whether an answer is no judgement, but the input or the file that the page put into a slot."""
    texts = set(table.cells[:_SAMPLE, column]) - {""}
    if table.profile.is_numeric(column) or table.profile.is_graded(column):
        return False
    offered = set(table.cells[:_SAMPLE, table.from_origin("input")].ravel())
    return 2 * sum(text in offered or bool(_ADDRESS.fullmatch(text)) for text in texts) > len(texts)


def _once(table: Table) -> Table:
    """An export may have been saved twice. The later copy stays, since its work may have been rejected."""
    ids = [j for j, name in enumerate(table.header) if _ASSIGNMENT.search(name)]
    if not ids or distinct(table.codes(ids)) == len(table.rows):
        return table
    is_copy = pd.Series(table.codes(ids + table.content)).duplicated(keep="last").to_numpy()
    return table.without(is_copy & (table.cells[:, ids[0]] != ""), "of an assignment that was saved again")


def _described(column: Column, market: _Marketplace) -> Column:
    folded = column.name.casefold()
    if folded.startswith(market.inputs):
        return Column(column.name, column.name[len(market.inputs) :], "input", column.packed)
    if folded.startswith(market.outputs):
        field = column.name[len(market.outputs) :].removeprefix("taskAnswers.")
        return Column(column.name, field, "answer", column.packed)
    if folded == market.worker:
        return column._replace(origin="worker")
    is_own = folded.startswith(_TOLOKA_OWN) or _TURK_OWN.fullmatch(folded)
    return column._replace(origin="own") if is_own and names.key(folded) not in names.WORKER else column


def _in_label_studio(column: Column) -> Column:
    if column.name in ("annotations.completed_by", "annotations.completed_by.id"):
        return column._replace(origin="worker")
    return column._replace(origin="own") if _LABEL_STUDIO_OWN.fullmatch(column.name) else column


def _rejected(table: Table) -> Mask:
    def rows_with(name: str, value: str) -> Mask:
        return (np.strings.lower(table.cells[:, table.matching(name)].astype(str)) == value).any(axis=1)

    folded = {name.casefold() for name in table.header}
    statuses = [market.status for market in _MARKETPLACES if market.status.casefold() in folded]
    found = [rows_with(status, "rejected") for status in statuses]
    if statuses or {"workerid", "reject"} <= folded:
        # A requester rejects work by writing the reason in this column and uploading the file.
        found.append((table.cells[:, table.matching("Reject")] != "").any(axis=1))
    if "accept:verdict" in folded:
        # Toloka wants the verdict on just one of an assignment's rows.
        refused = rows_with("ACCEPT:verdict", "-")
        assignment = table.cells[:, table.matching("ASSIGNMENT:assignment_id")[:1]]
        found += [refused, (np.isin(assignment, assignment[refused]) & (assignment != "")).any(axis=1)]
    found += [rows_with(name, "true") for name in folded & {"was_cancelled", "annotations.was_cancelled"}]
    return np.any([table.rejected, *found], axis=0)


def _control_tasks(table: Table) -> list[str]:
    golden = [j for j, name in enumerate(table.header) if name.casefold().startswith("golden:")]
    count = (table.cells[:, golden] != "").any(axis=1).sum()
    note = f"Control tasks (with a GOLDEN value) count like the others: {count:,} rows."
    return [f"{note} To leave them out, give `where='{table.header[golden[0]]}='`"] if count else []


def _join_radio_buttons(table: Table) -> Table:
    """Mechanical Turk gives each button a column of true and false. Make them one, of the chosen values."""
    questions: dict[str, dict[int, str]] = defaultdict(dict)
    for j in (j for j in table.from_origin("answer") if table.profile.words[j]):
        answers = {text.casefold() for text in set(table.cells[:, j])} - {""}
        if answers and answers <= {"true", "false"} and (match := _BUTTON.fullmatch(_button_name(table, j))):
            questions[match[1]][j] = match[2]
    joined: dict[Column, Cells] = {}
    buttons: set[int] = set()
    for question, values in questions.items():
        chosen = np.strings.lower(table.cells[:, list(values)].astype(str)) == "true"
        if len(values) > 1 and chosen.sum(axis=1).max() == 1:
            name = f"Answer.{question or 'choice'}"
            options = np.array([*_without_common_stem(list(values.values())), ""], object)
            picks = np.where(chosen.any(axis=1), chosen.argmax(axis=1), -1)
            joined[Column(name, question, "answer")] = options[picks]
            buttons |= values.keys()
    if not joined:
        return table
    return table.rebuilt([j for j in range(len(table.header)) if j not in buttons], joined)


def _button_name(table: Table, column: int) -> str:
    """A button without a value reports "on", and then its own name says what was chosen."""
    name = table.columns[column].bare.removesuffix(".on")
    return name if "." in name or name[-1:].isdecimal() else f".{name}"


def _without_common_stem(values: list[str]) -> list[str]:
    """The values `star1` to `star5` are 1 to 5."""
    parts = [re.fullmatch(r"(.*[^\d-])(\d+)", value) for value in values]
    if all(parts) and len({part[1] for part in parts if part}) == 1:
        return [part[2] for part in parts if part]
    return values
