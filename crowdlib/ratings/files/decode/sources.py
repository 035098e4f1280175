"""Open a file of any supported kind, which is told by its content and not by its name."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .. import limits
from ..choices import Undecided
from ..request import Request
from .delimited import split
from .encodings import decode
from .records import is_json, read_records
from .sheets import Sheet
from .workbooks import read_workbook

FilePath = str | os.PathLike[str]


def read_bytes(path: FilePath) -> bytes:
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


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_sheet(path: FilePath, request: Request) -> Sheet:
    data = read_bytes(path)
    if is_workbook(data):
        if request.delimiter is not None:
            raise ValueError("`delimiter` applies only to text files")
        return read_workbook(data, request.sheet)
    if request.sheet is not None:
        raise ValueError("`sheet` applies only to xlsx workbooks")
    text, warnings = decode(data, request.encoding)
    is_records = request.delimiter is None and is_json(text)
    result = read_records(text, request) if is_records else split(text, request.delimiter)
    result.warnings += warnings
    return result


def read_small_sheet(path: FilePath, encoding: str | None, warn: Callable[[str], object]) -> Sheet:
    sheet = read_sheet(path, Request(encoding=encoding))
    for warning in sheet.warnings:
        warn(f"{os.fspath(path)}: {warning}")
    return sheet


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
