"""Imports point down the layers that the contributing page lists."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import crowdlib

PACKAGE = Path(crowdlib.__file__).parent
PAGE = Path(__file__).parents[1] / "book/contributing.md"


def layers():
    """Each listed module's depth in the page's table; the top layer's is 0."""
    section = PAGE.read_text(encoding="utf-8").partition("## The layers")[2].partition("\n## ")[0]
    rows = [line.split("|")[2] for line in section.splitlines() if line.startswith("|")][2:]
    return {
        "crowdlib." + name.rstrip("/").replace("/", "."): depth
        for depth, row in enumerate(rows)
        for name in re.findall(r"`(.+?)`", row)
    }


def name_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


def imports_of(path):
    """Also those within functions, and those only for type checkers."""
    package = name_of(path).rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{each.name}" for each in node.names)


LAYERS = layers()
MODULES = {name_of(path): path for path in sorted(PACKAGE.rglob("*.py"))}


def depth_of(name):
    return next((depth for layer, depth in LAYERS.items() if f"{name}.".startswith(f"{layer}.")), None)


def test_every_module_is_in_a_layer():
    unlisted = {name for name in MODULES if depth_of(name) is None}
    assert unlisted == {"crowdlib.__init__", "crowdlib.__main__", "crowdlib.ratings.__init__"}


def test_no_import_points_up():
    """The package's own top level offers every layer, and so counts as the top one."""
    upward = [
        f"{name} imports {imported}"
        for name, path in MODULES.items()
        for imported in imports_of(path)
        if imported.partition(".")[0] == "crowdlib" and (depth_of(imported) or 0) < (depth_of(name) or 0)
    ]
    assert upward == []
