"""Open a file of any supported kind, which is told by its content and not by its name."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pandas as pd

from .. import limits
from ..choices import Undecided
from ..request import Request
from .delimited import filled_lines, split, unquote
from .encodings import decode
from .records import is_json, read_records
from .sheets import Sheet, from_frame, from_rows
from .workbooks import read_workbook

FilePath = str | os.PathLike[str]


def _read_bytes(path: FilePath) -> bytes:
    limits.check_limit(Path(path).stat().st_size, limits.MAX_FILE_BYTES, "bytes")
    data = bytearray()
    with Path(path).open("rb") as file:
        while block := file.read(1 << 24):  # a pipe has no size to check first
            data += block
            limits.check_limit(len(data), limits.MAX_FILE_BYTES, "bytes or more")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("an old (.xls) or password-protected workbook: save it as xlsx or CSV")
    if data.startswith(b"\x1f\x8b"):
        raise ValueError("a compressed file: unpack it first")
    return bytes(data)


def read_sheet(path: FilePath, request: Request, is_table: Callable[[str], bool] | None = None) -> Sheet:
    """A text that `is_table` denies is a plain list, whose commas split nothing."""
    data = _read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        if request.delimiter is not None:
            raise ValueError("`delimiter` applies only to text files")
        return read_workbook(data, request.sheet)
    if request.sheet is not None:
        raise ValueError("`sheet` applies only to xlsx workbooks")
    text, warnings = decode(data, request.encoding)
    if is_table is not None and not is_table(text):
        sheet = from_rows([unquote(line)] for line in filled_lines(text))
    elif request.delimiter is None and is_json(text):
        sheet = read_records(text, request)
    else:
        sheet = split(text, request.delimiter)
    return replace(sheet, warnings=warnings)


@contextmanager
def small_sheet(
    source: FilePath | pd.DataFrame,
    encoding: str | None,
    warn: Callable[[str], object],
    is_table: Callable[[str], bool] | None = None,
) -> Iterator[Sheet]:
    """Open what comes beside the ratings, such as a panel. Errors and warnings say which file it is."""
    if isinstance(source, pd.DataFrame):
        yield from_frame(source)
        return
    with naming(source):
        sheet = read_sheet(source, Request(encoding=encoding), is_table)
        for warning in sheet.warnings:
            warn(f"{os.fspath(source)}: {warning}")
        yield sheet


@contextmanager
def naming(path: FilePath, request: Request | None = None) -> Iterator[None]:
    """Say which file an error is about."""
    try:
        yield
    except Undecided as error:
        choices = [choice.added_to(request.options if request else {}) for choice in error.choices]
        raise Undecided(f"{os.fspath(path)}: {error.doubt}", choices, error.overview) from None
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None
