"""Read the list of a contest's items."""

import csv
import re
import warnings
from collections import Counter
from collections.abc import Callable

import numpy as np

from . import names
from .decode.delimited import split
from .decode.encodings import decode
from .decode.headers import find_table
from .decode.sheets import Sheet
from .decode.sources import FilePath, is_workbook, naming, read_bytes
from .decode.workbooks import read_workbook
from .ids import unguard
from .propose.roles import best_named
from .table import Table
from .wording import listed, quoted

_HEADERS = names.ITEM | names.VAGUE_ITEM


def read_items(
    path: FilePath, *, encoding: str | None = None, warn: Callable[[str], object] = warnings.warn
) -> list[str]:
    """Read the list of a contest's items.

    Args:
        path: A file with one id on each line, or a table with a column of items.
        encoding: That of a text file, such as "cp1251".
        warn: Is told of any guess.

    Returns:
        The ids, in the order of the file.
    """
    with naming(path):
        data = read_bytes(path)
        if is_workbook(data):
            ids = _from_workbook(read_workbook(data, None), warn)
        else:
            text, guesses = decode(data, encoding)
            for guess in guesses:
                warn(f"{path}: {guess}")
            ids = _from_text(text, warn)
        ids = [unguard(text) for text in ids if text]
        if not ids:
            raise ValueError("there are no items: list one per line")
        if repeated := [text for text, count in Counter(ids).items() if count > 1]:
            raise ValueError(f"listed more than once: {listed(repeated)}")
        return ids


def _from_workbook(sheet: Sheet, warn: Callable[[str], object]) -> list[str]:
    columns = np.flatnonzero((sheet.cells != "").any(axis=0))
    if len(columns) <= 1:
        return _without_header(sheet.cells[:, columns].ravel().tolist(), warn)
    table = find_table(sheet, [])
    if not table.named(_HEADERS):
        raise ValueError(f"no item column is recognised among {table.listed()}: call it 'item'")
    return _item_column(table)


def _from_text(text: str, warn: Callable[[str], object]) -> list[str]:
    lines = [line.strip() for line in re.split(r"\r\n|\r|\n", text) if line.strip(" \t,;")]
    if any(_is_header(line, first=i == 0) for i, line in enumerate(lines[:10])):
        table = find_table(split(text), [])
        if table.named(_HEADERS):
            return _item_column(table)
    if lines and all("\t" in line for line in lines):
        raise ValueError(f"no item column is recognised in {quoted(lines[0])}: call it 'item'")
    return _without_header([_unquote(line) for line in lines], warn)


def _is_header(line: str, first: bool) -> bool:
    """Whether a line heads a table. An id such as "Book, The" does not."""
    cells = re.split(r"[,;\t|]", line)
    keys = [names.key(cell) for cell in cells]
    if len(cells) < 2 or not _HEADERS & set(keys):
        return False
    return "item" in keys or len(names.KNOWN & set(keys)) > 1 or (first and not cells[1].startswith(" "))


def _item_column(table: Table) -> list[str]:
    # Unlike in ratings, a plain "id" cannot be a mere row count: each row is an item.
    candidates = table.named(names.ITEM) or table.named({"id"}) or table.named(names.VAGUE_ITEM)
    first, *others = best_named(table, candidates, "item")
    if others:
        raise ValueError(f"the items may be in {table.listed(candidates)}: call only one 'item'")
    return table.cells[:, first].tolist()


def _unquote(line: str) -> str:
    """Undo the quotes that a spreadsheet puts around a cell with a comma."""
    if re.fullmatch(r'"([^"]|"")*"', line):
        return next(csv.reader([line]))[0].strip()
    return line


def _without_header(ids: list[str], warn: Callable[[str], object]) -> list[str]:
    key = names.key(ids[0]) if ids else ""
    if key not in _HEADERS | {"entries", "ids", "names", "titles"} or "(" in ids[0]:
        return ids
    if key not in ("item", "id", "name"):  # "Design" or "Film" could be an item too
        warn(f"{quoted(ids[0])} was taken for a header. If it is an item, put a line 'item' above it.")
    return ids[1:]
