"""Write a batch: as a table for people, or as a platform's upload. Each writer gives notes for the user."""

import re
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from .ids import guard_lightly
from .wording import counted, listed
from .writing import write_file, write_table

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec|march|april|june|july)"
_NUMBER = r"[+-]?0\d+|\+\d+|[+-]?(\d*[.,]\d*0|[.,]\d+)|\d+\.|\d{12,}|[\d.]+(e[+-]?\d+|%)|[$€£][\d.,]+"
_DATE = rf"\d{{1,4}}([-/:]\d{{1,4}}){{1,2}}|{_MONTH}[- ]?\d{{1,4}}|\d{{1,2}}[- ]?{_MONTH}"
_ALTERED = re.compile(f"{_NUMBER}|{_DATE}|true|false", re.I)


def write_batch(tasks: pd.DataFrame, path: Path, format: str, slots: int, overwrite: bool) -> list[str]:
    """`slots` is the most items that a task of this contest can have."""
    if format != "table" and path.suffix.lower() == ".xlsx":
        platform, suffix = ("Turkle", ".csv") if format == "mturk" else ("Toloka", ".tsv")
        raise ValueError(f"a batch for {platform} is a text file: give a name that ends in {suffix}")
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
    header = [f"item{slot + 1}" for slot in range(slots)] if slots > 1 else ["item"]
    rows = [[*header, "encoded_ids"]]
    for _, items in tasks["item"].groupby(tasks["task"], sort=False):
        ids = [*items, *[""] * (slots - len(items))]
        rows.append([*map(guard_lightly, ids), ",".join(quote(text, safe="") for text in ids)])
    write_file(path, _delimited(rows, ","), overwrite=overwrite)
    answers = "score" if slots == 1 else f"score1 to score{slots}"
    return [
        "Upload it to Turkle, with the template examples/turkle/task.html. A page of your own should take "
        f"the ids from the column 'encoded_ids', and call the answers {answers}."
    ]


def _for_toloka(tasks: pd.DataFrame, path: Path, overwrite: bool) -> list[str]:
    """No further column is allowed, so the `tasks` must be of one size, at which Toloka cuts the rows."""
    sizes = tasks["task"].value_counts()
    rows = [[guard_lightly(item)] for item in tasks["item"]]
    write_file(path, _delimited([["INPUT:item"], *rows], "\t"), overwrite=overwrite)
    return [
        f"In Toloka, set the tasks per suite manually to {sizes.max()}, keep the task order, and give an "
        f"overlap of 1. That makes {counted(len(sizes), 'suite')}, none with an item twice."
    ]


def _delimited(rows: list[list[str]], delimiter: str) -> bytes:
    return pd.DataFrame(rows).to_csv(header=False, index=False, sep=delimiter, lineterminator="\n").encode()
