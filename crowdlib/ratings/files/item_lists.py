"""Read the list of a contest's items."""

import re
import warnings
from collections import Counter
from collections.abc import Callable

import numpy as np

from . import names
from .decode.delimited import filled_lines, split
from .decode.headers import find_table
from .decode.sources import FilePath, small_sheet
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
    with small_sheet(path, encoding, warn, _is_table) as sheet:
        columns = np.flatnonzero((sheet.cells != "").any(axis=0))
        if sheet.delimiter or len(columns) > 1:
            cells = _item_column(find_table(sheet, []))
        else:
            cells = _without_header(sheet.cells[:, columns].ravel().tolist(), warn)
        ids = [unguard(text) for text in cells if text]
        if not ids:
            raise ValueError("there are no items: list one per line")
        if repeated := [text for text, count in Counter(ids).items() if count > 1]:
            raise ValueError(f"listed more than once: {listed(repeated)}")
        return ids


def _is_table(text: str) -> bool:
    lines = filled_lines(text)
    if any(_is_header(line, first=i == 0) for i, line in enumerate(lines[:10])):
        return bool(find_table(split(text), []).named(_HEADERS))
    return bool(lines) and all("\t" in line for line in lines)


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
    if not candidates:
        raise ValueError(f"no item column is recognised among {table.listed()}: call it 'item'")
    first, *others = best_named(table, candidates, "item")
    if others:
        raise ValueError(f"the items may be in {table.listed(candidates)}: call only one 'item'")
    return table.cells[:, first].tolist()


def _without_header(ids: list[str], warn: Callable[[str], object]) -> list[str]:
    key = names.key(ids[0]) if ids else ""
    if key not in _HEADERS | {"entries", "ids", "names", "titles"} or "(" in ids[0]:
        return ids
    if key not in ("item", "id", "name"):  # "Design" or "Film" could be an item too
        warn(f"{quoted(ids[0])} was taken for a header. If it is an item, put a line 'item' above it.")
    return ids[1:]
