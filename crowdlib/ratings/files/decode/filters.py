"""Keep part of a table: `COLUMN=VALUE` and `COLUMN!=VALUE`."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...._support.arrays import Mask
from ..ids import unguard
from ..request import Request
from ..scores import spelling
from ..table import Table
from ..wording import listed, quoted


class _Condition(NamedTuple):
    column: int
    equal: bool
    value: str


def filtered_columns(table: Table, request: Request) -> list[int] | None:
    """The columns that the conditions name, or None if the table lacks one."""
    try:
        return [_parse(table, text).column for text in request.where]
    except ValueError:
        return None


def apply_filters(table: Table, request: Request) -> Table:
    """A row stays if it has none of the unwanted values, and in each column one of the wanted ones."""
    if not request.where:
        return table
    unwanted = np.zeros(len(table.rows), bool)
    notes = []
    wanted: dict[int, Mask] = {}
    for column, equal, value in (_parse(table, text) for text in request.where):
        found = _rows_with(table, column, value)
        if not found.any() and len(found):
            values = listed(pd.unique(table.cells[:, column]))
            problem = f"`where`: no row has {quoted(value)} in {table.listed([column])}, which holds {values}"
            if equal and not request.allow_empty:  # early in a contest, the value may be yet to come
                raise ValueError(problem)
            notes.append(problem + ".")
        if equal:
            wanted[column] = wanted.get(column, False) | found
        else:
            unwanted |= found
    for found in wanted.values():
        unwanted |= ~found
    return replace(table.without(unwanted, "left out by `where`"), notes=(*table.notes, *notes))


def _parse(table: Table, text: str) -> _Condition:
    signs = list(re.finditer("!?=", text))
    if not signs:
        raise ValueError(f"`where` must be COLUMN=VALUE or COLUMN!=VALUE, not {quoted(text)}")
    # A name may hold "=" too.
    sign = next((sign for sign in signs if table.matching(text[: sign.start()])), signs[0])
    column = table.column(text[: sign.start()], "`where`")
    return _Condition(column, equal=sign[0] == "=", value=text[sign.end() :].strip())


def _rows_with(table: Table, column: int, value: str) -> Mask:
    """Another case or another spelling of a number will do only if the very text is not there."""
    codes, texts = pd.factorize(table.cells[:, column])
    exact = [unguard(text) == value for text in texts]
    found = exact if any(exact) else [spelling(text) == spelling(value) for text in texts]
    return np.array(found, bool)[codes]
