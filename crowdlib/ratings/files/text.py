"""One spelling for a cell's text."""

import os
import unicodedata
from collections.abc import Callable
from datetime import datetime, time

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Cells = NDArray[np.object_]
_MOST_PARTS = 30  # that commas cut one name into


def normalise(text: str) -> str:
    """Give text that looks the same one spelling, without invisible marks."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u200b", ""))


def as_text(value: object) -> str:
    """A typed cell as a spreadsheet shows it. Every id from Python, in any role, is spelled by this."""
    if isinstance(value, float | np.floating):
        return "" if value != value else str(float(value)).removesuffix(".0")
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return normalise(str(value)).strip()


def one_line(text: str) -> str:
    """Text as it can be typed in a command: line breaks and control characters become spaces."""
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(text.split())


def split_list(listing: str, is_whole: Callable[[str], object], separator: str = ",") -> list[str]:
    """Split at the separators, but for those within a piece that `is_whole`."""
    parts, found = listing.split(separator), []
    start = 0
    while start < len(parts):
        ends = range(min(start + _MOST_PARTS, len(parts)), start + 1, -1)
        end = next((end for end in ends if is_whole(separator.join(parts[start:end]))), start + 1)
        found.append(separator.join(parts[start:end]))
        start = end
    return found


def shared_start(texts: list[str]) -> str:
    return os.path.commonprefix(texts)  # noqa: RUF071 (these are not paths)
