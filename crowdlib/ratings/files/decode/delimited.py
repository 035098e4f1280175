"""Split text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from .. import limits, names
from ..scores import is_number
from .sheets import Sheet, from_rows

_DELIMITERS = "\t;,|"  # the earlier wins a tie: a comma may also be a decimal mark
_SNIFFED = 20_000  # characters of a line
_END = "\0"  # no decoded text holds it
_SPELLED = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_QUOTED_CELL = re.compile(r'(?<![^,;|\s])"(?:[^"]++|"")*+"')
_HARMLESS = str.maketrans(",;|\t\r\n", ".     ")


def split(text: str, delimiter: str | None = None) -> Sheet:
    if delimiter is not None:
        delimiter = _SPELLED.get(delimiter, delimiter)
        if len(delimiter) != 1 or delimiter in '"\r\n\0':
            raise ValueError(f"`delimiter` must be one character, or tab or space, not {delimiter!r}")
    if declared := re.match(r'"?sep=(.)"?[,;]*(\r\n|\r|\n)', text, re.I):  # Excel hides this line
        delimiter = delimiter or declared[1]
        text = text[declared.end() :]
    if delimiter is None:
        lines = _first_lines(text)
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(lines, candidate))
    return from_rows(_rows(text, delimiter), delimiter)


def filled_lines(text: str) -> list[str]:
    return [line.strip() for line in re.split(r"\r\n|\r|\n", text) if line.strip(" \t,;")]


def unquote(line: str) -> str:
    """Undo the quotes that a spreadsheet puts around a cell with a comma."""
    return line[1:-1].replace('""', '"') if _QUOTED_CELL.fullmatch(line) else line


def _first_lines(text: str) -> list[str]:
    """Without the delimiters that stand in quotes, which say nothing."""
    head = _QUOTED_CELL.sub(lambda cell: cell[0].translate(_HARMLESS), text[:1_000_000])
    return [line[:_SNIFFED] for line in islice(filter(str.strip, io.StringIO(head, newline=None)), 60)]


def _fit(lines: list[str], delimiter: str) -> tuple[bool, bool, int]:
    """How much like a table the text looks when split at this delimiter."""
    rows = [line.rstrip("\n").split(delimiter) for line in lines if delimiter in line]
    if not rows:
        return False, False, 1 if delimiter == "," else 0  # a single column counts as CSV
    starts = [[cell.strip(' "') for cell in row[:50]] for row in rows]
    named = any(len({names.key(cell) for cell in start} & names.KNOWN) > 1 for start in starts[:20])
    alike = max(Counter(map(len, rows)).values())
    numeric = sum(any(map(is_number, start)) for start in starts)
    return named, alike == len(lines), len(rows) + alike + numeric


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    n_lines = max(text.count("\n"), text.count("\r"))
    if n_lines > limits.MAX_RATINGS + 1000:  # with room for titles and headers
        limits.check_limit(n_lines, limits.MAX_RATINGS, "lines")
    # Not StringIO, which takes four bytes a character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
    # An open quote swallows the extra last line. The reader's strict mode would notice that too, but it
    # refuses a space after a closing quote.
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for row in reader:
            if row and row[-1].endswith(_END):
                if row == [_END]:
                    return
                break
            yield row
            number += 1
    except csv.Error:
        raise ValueError(f"row {number} has a quote that is never closed, or a huge cell") from None
    raise ValueError(f"row {number} has a quote that is never closed")
