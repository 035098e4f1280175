"""Write tables that a spreadsheet opens safely."""

import io
from pathlib import Path

import pandas as pd

from ..._support.files import write_atomically
from .decode.sources import FilePath
from .ids import guard, guard_lightly
from .wording import quoted

_EXCEL_ROWS = 1_048_576


def write_table(table: pd.DataFrame, path: FilePath, *, overwrite: bool) -> None:
    """Write `table` without its index: as a workbook if `path` ends in .xlsx, otherwise as CSV or TSV."""
    suffix = Path(path).suffix.lower()
    delimiter = "\t" if suffix == ".tsv" else ","
    content = _workbook(table) if suffix == ".xlsx" else _text(table, delimiter)
    write_file(Path(path), content, overwrite=overwrite)


def write_file(path: Path, content: bytes, *, overwrite: bool) -> None:
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder")
    if path.exists() and not overwrite:
        raise FileExistsError(f"{path} already exists")
    if path.exists() and not path.is_file():  # a rename would replace the device or the pipe itself
        raise ValueError(f"{path} is not a regular file")
    write_atomically(path, content)


def _text(table: pd.DataFrame, delimiter: str) -> bytes:
    def guarded(value: object) -> object:
        return guard(value) if isinstance(value, str) else value

    safe = table.copy()
    for name in table.select_dtypes(exclude="number"):
        safe[name] = table[name].map(guarded)
    text = safe.rename(columns=guarded).to_csv(index=False, sep=delimiter, lineterminator="\r\n")
    # Excel needs the byte-order mark to see UTF-8; other programs are spared it where it changes nothing.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _workbook(table: pd.DataFrame) -> bytes:
    import openpyxl  # type: ignore[import-untyped]  # slow to import
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE  # type: ignore[import-untyped]

    if len(table) >= _EXCEL_ROWS:
        raise ValueError(f"{len(table):,} rows do not fit in a workbook: write CSV instead")
    book = openpyxl.Workbook()
    page = book.worksheets[0]
    for i, row in enumerate([tuple(table.columns), *table.itertuples(index=False)], start=1):
        for j, value in enumerate(row, start=1):
            if isinstance(value, str) and value:
                if ILLEGAL_CHARACTERS_RE.search(value):
                    raise ValueError(f"a workbook cannot hold {quoted(value)}: write CSV instead")
                cell = page.cell(i, j, guard_lightly(value))
                cell.data_type, cell.number_format = "s", "@"
            elif not pd.isna(value) and value != "":
                page.cell(i, j, value)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
