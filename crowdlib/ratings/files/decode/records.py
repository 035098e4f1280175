"""JSON: files of records, and cells that hold a record or a list. Nested fields get dotted names."""

import ast
import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .. import limits, names
from ..request import Request
from ..scores import is_number
from ..table import Column, Table
from ..text import Cells, as_text
from .sheets import Sheet, from_rows

Row = dict[str, str]
# Numbers stay as they are written, so that long ids keep their digits.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)
_START = re.compile(r'\s*+(?:(?://|#).*+\s*+)*+(\{\s*["}]|\[\s*([{\[]|\]\s*$))')
_SPACE = re.compile(r"\s*")
_LONGEST_CELL = 100_000
_TOO_DEEP = f"too deep: JSON may be nested {limits.MAX_JSON_DEPTH} levels at most"


class _List(NamedTuple):
    parent: str
    key: str
    records: list[Any]
    depth: int


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def read_records(text: str, request: Request) -> Sheet:
    """Read JSON or JSON Lines. A row's number is that of its record."""
    limits.check_limit(len(text), limits.MAX_JSON_CHARACTERS, "characters of JSON (use CSV)")
    values = list(_values(text))
    records = _records(values[0]) if len(values) == 1 else values
    if records and all(isinstance(record, list) for record in records):
        return from_rows([_text(cell) for cell in record] for record in records)
    header: dict[str, None] = {}
    rows, numbers, sources = [], [], []
    asked = ",".join([*request.columns, *request.where])
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict):
            raise ValueError(f'record {number} is not a JSON object, such as {{"item": "a", "score": 4}}')
        for row, source in _rows(record, "", 1, asked):
            if not row.keys() <= header.keys():
                header |= dict.fromkeys(row)
            rows.append(row)
            sources.append(source)
            numbers.append(number if len(records) > 1 else len(rows))  # a lone one only wraps the others
            limits.check_limit(len(rows) * len(header), limits.MAX_CELLS, "cells or more")
    sheet = from_rows([list(header), *([row.get(name, "") for name in header] for row in rows)])
    kept = [sources[row - 2] for row in sheet.rows[1:]]
    holders = {path: np.array([each.get(path, 0) for each in kept]) for path in set().union(*kept)}
    return replace(
        sheet, rows=np.array([0, *numbers])[sheet.rows - 1], starts_with_header=True, records=holders
    )


def unpack_cells(table: Table, request: Request) -> Table:
    """Give each field of a cell's JSON a column, unless the scores are there without that."""
    if not table.profile.bracketed:
        return table
    if request.score is None:
        plain = any(map(table.profile.is_scored, table.named(names.SCORE)))
    else:
        plain = table.has(request.score) and all(map(table.profile.is_numeric, table.matching(request.score)))
    if plain and all(map(table.has, request.columns)) and not request.where:
        return table
    columns = list(table.columns)
    added: dict[Column, Cells] = {}
    for j in sorted(table.profile.bracketed & set(table.content)):
        codes, texts = pd.factorize(table.cells[:, j])
        rows = [_cell_fields(text, table.header[j]) for text in texts]
        fields = list(dict.fromkeys(name for row in rows for name in row or ()))
        if not fields or rows.count(None) > len(rows) / 2:
            continue
        limits.check_limit(len(codes) * (len(added) + len(fields)), limits.MAX_CELLS, "cells or more")
        columns[j] = columns[j]._replace(packed=True)
        # A cell that is not JSON stays in the first field, lest a score vanish.
        filled = [{fields[0]: text} if row is None else row for row, text in zip(rows, texts, strict=True)]
        for name in fields:
            added[Column.nested(name)] = np.array([row.get(name, "") for row in filled], object)[codes]
    return replace(table, columns=columns).rebuilt(list(range(len(columns))), added) if added else table


def _values(text: str) -> Iterator[Any]:
    position = 0
    while (position := _SPACE.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        try:
            value, position = _DECODER.raw_decode(text, position)
        except json.JSONDecodeError as error:
            raise ValueError(
                f"line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}"
            ) from None
        except RecursionError:
            raise ValueError(_TOO_DEEP) from None
        yield value


def _records(value: Any) -> list[Any]:
    """The records of a file that holds one value."""
    if isinstance(value, list):
        return value
    parts = list(value.values())
    if _are_columns(parts):
        columns = [list(part.values()) if isinstance(part, dict) else part for part in parts]
        return [dict(zip(value, row, strict=True)) for row in zip(*columns, strict=True)]
    # In an envelope such as {"meta": {...}, "ratings": [...]}, the keys are not ids.
    if len(parts) > 1 and set(map(type, parts)) in ({dict}, {list}):
        return _keyed(value)
    return [value]


def _are_columns(parts: list[Any]) -> bool:
    """Whether an object's values are the columns of a table, as pandas writes one."""
    if not parts or not all(isinstance(part, dict | list) for part in parts):
        return False
    keys = [list(part) if isinstance(part, dict) else ["0"] * len(part) for part in parts]
    cells = (cell for part in parts for cell in (part.values() if isinstance(part, dict) else part))
    is_table = all(each == keys[0] for each in keys) and all(map(str.isdecimal, keys[0]))
    return is_table and not any(isinstance(cell, dict | list) for cell in cells)


def _keyed(value: dict[str, Any]) -> list[Any]:
    """Records that are filed under one id, or two. The ids become the fields `key` and `subkey`."""
    records = []
    for key, part in value.items():
        if isinstance(part, list):
            records.append({"key": key, "value": part})
        elif part and all(isinstance(inner, dict) for inner in part.values()):
            records += [{"key": key, "subkey": subkey, **inner} for subkey, inner in part.items()]
        else:
            records.append({"key": key, **part})
    return records


def _rows(
    record: dict[str, Any], prefix: str, depth: int, asked: str
) -> Iterator[tuple[Row, dict[str, int]]]:
    """A row for each record in each list within this one, with the fields around that list.

    With it comes the record that it has from each list. Lists with mostly the same fields are filed under
    ids, and become one with the field `key`, unless one of them is `asked` for.
    """
    lists: list[_List] = []
    around, source = _fields(record, prefix, depth, lists), {prefix: id(record)}
    if not lists:
        yield around, source
    kinds = [frozenset(each.parent + name for name in each.records[0]) for each in lists]
    is_asked = any(f"{each.parent}{each.key}." in asked for each in lists)
    repeated = [kind for kind, count in Counter(kinds).items() if count > 1]
    for (parent, key, records, level), kind in zip(lists, kinds, strict=True):
        is_filed = not is_asked and any(len(kind & other) > len(kind ^ other) for other in repeated)
        path, filed = (f"{parent}value.", {f"{parent}key": key}) if is_filed else (f"{parent}{key}.", {})
        for inner in records:
            for row, sources in _rows(inner, path, level + 1, asked):
                yield around | filed | row, source | sources


def _fields(value: Any, prefix: str, depth: int, lists: list[_List] | None) -> Row:
    """The fields of an object, or the numbered entries of a list. Lists of records go to `lists`."""
    if depth > limits.MAX_JSON_DEPTH:
        raise ValueError(_TOO_DEEP)
    row = {}
    for key, part in value.items() if isinstance(value, dict) else enumerate(value, 1):
        path = prefix + _text(str(key))
        if not isinstance(part, dict | list):
            row[path] = _text(part)
        elif lists is not None and part and isinstance(part, list) and all(isinstance(x, dict) for x in part):
            lists.append(_List(prefix, path.removeprefix(prefix), part, depth + 1))
        else:
            row |= _fields(part, f"{path}.", depth + 1, lists)
    return row


def _cell_fields(text: str, name: str) -> Row | None:
    """None for text that is neither blank nor JSON. Python's spelling, with single quotes, will do too."""
    if not text:
        return {}
    if text[0] + text[-1] not in ("[]", "{}") or len(text) > _LONGEST_CELL:
        return None
    for parse in (_DECODER.decode, ast.literal_eval):
        try:
            value = parse(text)
            if isinstance(value, list) and len(value) == 1 and isinstance(value[0], dict):
                value = value[0]
            elif isinstance(value, list) and len(value) == 1 and not is_number(_text(value[0])):
                return None  # ['a'] is a name
            return _fields(value, f"{name}.", 1, None)
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
    return None


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    text = as_text(value)
    return text if text.isascii() else text.encode(errors="replace").decode()  # JSON allows half a character
