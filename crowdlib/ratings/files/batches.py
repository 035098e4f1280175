"""Write a batch: as a table for people, or as a platform's upload. Each writer gives notes for the user."""

import csv
import io
import re
from collections import Counter, deque
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from .ids import guard, unguard
from .wording import counted, listed
from .writing import write_file, write_table

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec|march|april|june|july)"
_NUMBER = r"[+-]?0\d+|\+\d+|[+-]?(\d*[.,]\d*0|[.,]\d+)|\d+\.|\d{12,}|[\d.]+(e[+-]?\d+|%)|[$€£][\d.,]+"
_DATE = rf"\d{{1,4}}([-/:]\d{{1,4}}){{1,2}}|{_MONTH}[- ]?\d{{1,4}}|\d{{1,2}}[- ]?{_MONTH}"
_ALTERED = re.compile(f"{_NUMBER}|{_DATE}|true|false", re.I)


def write_batch(tasks: pd.DataFrame, path: Path, format: str, slots: int, overwrite: bool) -> list[str]:
    """`slots` is the most items that a task of this contest can have."""
    if format == "mturk":
        return _for_turkle(tasks, path, slots, overwrite)
    if format == "toloka":
        return _for_toloka(tasks, path, overwrite)
    write_table(tasks, path, overwrite=overwrite)
    ids = pd.unique(tasks.drop(columns="task").to_numpy().ravel())
    altered = [text for text in ids if _ALTERED.fullmatch(text)]
    if not altered or path.suffix.lower() == ".xlsx":
        return []
    return [
        f"A spreadsheet that opens this file will alter ids such as {listed(altered, 3)}. To keep "
        "them, write the batch to a name that ends in .xlsx."
    ]


def _for_turkle(tasks: pd.DataFrame, path: Path, slots: int, overwrite: bool) -> list[str]:
    """Mechanical Turk's layout: a row is a task, with the same columns in every round.

    The ids stand in it twice: as they are, to come back in the export, and encoded, to go into a page.
    """
    _check_suffix(path, ".csv", "Turkle")
    header = [f"item{slot + 1}" for slot in range(slots)] if slots > 1 else ["item"]
    rows = [[*header, "encoded_ids"]]
    for _, items in tasks["item"].groupby(tasks["task"], sort=False):
        ids = [*items, *[""] * (slots - len(items))]
        rows.append([*map(_readable, ids), ",".join(quote(text, safe="") for text in ids)])
    write_file(path, _delimited(rows, ","), overwrite=overwrite)
    answers = "score" if slots == 1 else f"score1 to score{slots}"
    return [
        "Upload it to Turkle, with the template examples/turkle/task.html. A page of your own should take "
        f"the ids from the column 'encoded_ids', and call the answers {answers}."
    ]


def _for_toloka(tasks: pd.DataFrame, path: Path, overwrite: bool) -> list[str]:
    """A row is one of Toloka's tasks, and it cuts the rows into suites. No further column is allowed."""
    _check_suffix(path, ".tsv", "Toloka")
    suites = _suites(tasks["item"].tolist(), int(tasks["task"].value_counts().max()))
    rows = [[_readable(item)] for suite in suites for item in suite]
    write_file(path, _delimited([["INPUT:item"], *rows], "\t"), overwrite=overwrite)
    return [
        f"In Toloka, set the tasks per suite manually to {len(suites[0])}, keep the task order, and give an "
        f"overlap of 1. That makes {counted(len(suites), 'suite')}, none with an item twice."
    ]


def _suites(wanted: list[str], largest: int) -> list[list[str]]:
    """Regroup the scores, nearly in their order, into suites of one size. Only the last may be shorter."""
    totals = Counter(wanted).most_common()
    size = _suite_size([total for _, total in totals], largest)
    full, rest = divmod(len(wanted), size)
    # The short suite is filled first. After it, full ones can always be found.
    lengths = ([rest] if rest else []) + [size] * full
    queue = deque(wanted)
    unplaced = Counter(wanted)
    suites: list[list[str]] = []
    for length in lengths:
        suites_left = len(lengths) - len(suites)
        # An item with a score for each suite that is left cannot wait.
        chosen = set()
        for item, total in totals:
            if total < suites_left:
                break
            if unplaced[item] == suites_left:
                chosen.add(item)
        waiting = iter(queue)
        while len(chosen) < length:
            chosen.add(next(waiting))
        suites.append(sorted(chosen, key=queue.index))
        unplaced.subtract(chosen)
        for item in chosen:
            queue.remove(item)
    return sorted(suites, key=len, reverse=True)


def _suite_size(totals: list[int], largest: int) -> int:
    """The largest size at which no item has more scores than there are suites with room for it."""
    scores = sum(totals)

    def fits(size: int) -> bool:
        full, rest = divmod(scores, size)
        return max(totals) <= full + 1 and totals.count(full + 1) <= rest

    size = next(filter(fits, range(largest, 0, -1)))
    # A last suite of one item would be lost in its worker's bias.
    avoids_single = size > 2 and scores % size == 1 and scores % (size - 1) != 1
    return size - 1 if avoids_single else size


def _readable(text: str) -> str:
    """A platform shows an id as it is, so only one that reading would alter is guarded."""
    return text if unguard(text) == text else guard(text)


def _delimited(rows: list[list[str]], delimiter: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _check_suffix(path: Path, suffix: str, platform: str) -> None:
    if path.suffix.lower() == ".xlsx":
        raise ValueError(f"a batch for {platform} is a text file: give a name that ends in {suffix}")
