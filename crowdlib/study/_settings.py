"""A notebook's parameters: their values in the book, and a user's values in the same types."""

import ast
import json
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

_BOOK_SETTINGS = Path(__file__).with_name("book_settings.json")
_WORDS = {"true": True, "false": False, "none": None, "null": None, "inf": math.inf, "nan": math.nan}
_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


def in_the_book(notebook: str) -> dict[str, Any]:
    """The values for which a notebook's text was written. ``make refresh`` records them."""
    book = json.loads(_BOOK_SETTINGS.read_text(encoding="utf-8"))
    if notebook not in book:
        raise ValueError(f"the book has no page {notebook!r}: to add it, run `make refresh FIG={notebook}`")
    return dict(book[notebook])


def convert(name: str, value: Any, default: Any) -> Any:
    """`value`, which may be as it was typed, in the type of `default`. A default of None takes anything."""
    try:
        return _convert(value, default)
    except (TypeError, OverflowError):
        raise ValueError(f"{name} must be {kind(default)}, got {value}") from None


def kind(default: Any) -> str:
    if isinstance(default, list | tuple):
        return f"a {'non-empty ' if default else ''}list, each element {kind(_example(default))}"
    return "any value" if default is None else _KINDS.get(type(default), f"a {type(default).__name__}")


def as_typed(value: Any) -> str:
    """A value as ``PARAMS`` takes it."""
    if isinstance(value, list | tuple):
        return f"[{','.join(map(as_typed, value))}]"
    return repr(value)


def _convert(value: Any, default: Any) -> Any:
    if isinstance(value, str):
        value = _read(value, default)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float) and math.isnan(value):
        raise TypeError
    if default is None:
        return value
    if isinstance(default, list | tuple):
        return _convert_each(value, default)
    if type(default) is float and type(value) is int:
        return float(value)
    if type(default) is int and type(value) is float and value.is_integer():
        return int(value)
    if type(value) is not type(default):
        raise TypeError
    return value


def _convert_each(values: Any, default: list[Any] | tuple[Any, ...]) -> Any:
    if isinstance(values, str | dict) or not isinstance(values, Iterable):
        raise TypeError
    converted = type(default)(_convert(value, _example(default)) for value in values)
    if default and not converted:
        raise TypeError
    return converted


def _read(typed: str, default: Any) -> Any:
    """A Python literal, in which ``true`` is allowed and text needs no quotes."""

    def evaluate(node: ast.expr) -> Any:
        if isinstance(node, ast.List | ast.Tuple):
            return [evaluate(element) for element in node.elts]
        if isinstance(node, ast.Name):
            return _WORDS.get(node.id.lower(), node.id)
        return ast.literal_eval(node)

    if isinstance(default, str) and not typed.startswith(("'", '"')):
        return typed
    try:
        return evaluate(ast.parse(typed.strip(), mode="eval").body)
    except (SyntaxError, ValueError):
        return typed


def _example(elements: list[Any] | tuple[Any, ...]) -> Any:
    """An element whose type the others must have: ``[1, 2.5]`` holds floats, ``[4, None]`` anything."""
    types = {type(element) for element in elements}
    if types == {int, float}:
        return 0.0
    return elements[0] if len(types) == 1 else None
