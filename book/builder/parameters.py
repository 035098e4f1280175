"""Check ``PARAMS`` against a notebook's parameters cell, and write the new values into that cell.

papermill's own injection accepts mistyped names, takes ``1e-3`` for a string, and leaves a second cell.
"""

import ast
import copy
import re
from typing import Any

from nbformat import NotebookNode

from crowdlib.study._settings import convert, kind

from . import BuildError
from .notebooks import code_cells, tags

# A value ends at the first space outside quotes and brackets; brackets hold no "=", so stop at the next name.
_ASSIGNMENT = re.compile(r"""(\w+)\s*=\s*("[^"]*"|'[^']*'|[\[(][^=]*[\])]|\S+)(?:\s+|$)""")


def defaults(notebook: NotebookNode) -> dict[str, Any]:
    """The names and values in the parameters cell."""
    return {name: ast.literal_eval(node) for name, node in _literals(notebook).items()}


def parse(text: str, valid: dict[str, Any]) -> dict[str, Any]:
    """Read ``name=value`` pairs, giving each value the type of its default in `valid`."""
    values: dict[str, Any] = {}
    rest = text.strip()
    try:
        while rest:
            match = _ASSIGNMENT.match(rest)
            if not match:
                raise ValueError(f"expected name=value, got {rest!r}")
            name, typed = match.groups()
            rest = rest[match.end() :]
            if name not in valid:
                raise ValueError(f"there is no parameter {name!r}")
            if name in values:
                raise ValueError(f"{name} is given twice")
            is_emptied = isinstance(valid[name], list) and typed.replace(" ", "") == "[]"  # as `Page` allows
            values[name] = [] if is_emptied else convert(name, typed, valid[name])
    except ValueError as error:
        listing = "".join(f"\n  {name} = {value!r}  ({kind(value)})" for name, value in valid.items())
        raise BuildError(f"PARAMS: {error}. The notebook's parameters are:{listing or ' none'}") from None
    return values


def apply(notebook: NotebookNode, values: dict[str, Any]) -> NotebookNode:
    """A copy whose parameters cell holds `values`, with its comments and other values unchanged."""
    result = copy.deepcopy(notebook)
    for name, value in values.items():
        node, cell = _literals(result)[name], _cell(result)
        lines = cell.source.encode().splitlines(keepends=True)  # ast counts columns in bytes
        before = b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
        after = b"".join(lines[(node.end_lineno or node.lineno) - 1 :])[node.end_col_offset :]
        cell.source = before.decode() + ast.unparse(_literal(value)) + after.decode()
    return result


def _literal(value: Any) -> ast.expr:
    """Not ``repr``, whose ``inf`` is no literal."""
    if isinstance(value, list | tuple):
        return (ast.List if isinstance(value, list) else ast.Tuple)([_literal(item) for item in value])
    return ast.Constant(value)


def _cell(notebook: NotebookNode) -> NotebookNode:
    cells = [cell for cell in code_cells(notebook) if "parameters" in tags(cell)]
    if len(cells) > 1:
        raise BuildError(f"only one cell may be tagged 'parameters', but {len(cells)} are")
    return cells[0] if cells else NotebookNode(source="")


def _literals(notebook: NotebookNode) -> dict[str, ast.expr]:
    literals = {}
    try:
        for statement in ast.parse(_cell(notebook).source).body:
            match statement:
                case ast.Assign([ast.Name(name)], node) | ast.AnnAssign(ast.Name(name), _, node) if node:
                    ast.literal_eval(node)
                    literals[name] = node
                case _:
                    raise ValueError
    except SyntaxError as error:
        raise BuildError(f"the parameters cell is not valid Python: {error}") from None
    except ValueError:
        raise BuildError(f"a parameter must be a plain literal, unlike: {ast.unparse(statement)}") from None
    return literals
