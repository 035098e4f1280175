"""Describe the public interface of the checkout in the current folder.

To record a release, run this file there, and keep its output as a JSON file beside this one.
"""

import ast
import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

from crowdlib.cli import _parsers, main

MODULES = ("crowdlib", "crowdlib.plotting", "crowdlib.claims", "crowdlib.notebook", "crowdlib.study")
RATINGS = "examples/simulated_ratings.csv"


def signature(function):
    """Each parameter's name, whether it may be given by position, and its default."""
    return [
        [each.name, each.kind.name, "required" if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
        if not each.name.startswith("_")
    ]


def python_names():
    """The signature of each function, class and method; None for any other attribute."""
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            is_exception = inspect.isclass(value) and issubclass(value, Exception)  # these have no signature
            found[path] = signature(value) if callable(value) and not is_exception else None
            if inspect.isclass(value):
                fields = (
                    [each.name for each in dataclasses.fields(value)]
                    if dataclasses.is_dataclass(value)
                    else []
                )
                for member in sorted({*dir(value), *fields}):
                    attribute = getattr(value, member, None)
                    is_method = inspect.isfunction(attribute) or inspect.ismethod(attribute)
                    if not member.startswith("_"):
                        found[f"{path}.{member}"] = signature(attribute) if is_method else None
    return found


def flags():
    return [
        f"{command} {flag} {choice}".strip()
        for command, parser in _parsers()[1].items()
        for action in parser._actions
        for flag in action.option_strings
        for choice in action.choices or [""]
    ]


def json_keys():
    def keys(value, path):
        if isinstance(value, list):
            return {key for each in value for key in keys(each, path)}
        if isinstance(value, dict):
            return {key for name, each in value.items() for key in keys(each, f"{path}.{name}")} | {path}
        return {path}

    found = set()
    with tempfile.TemporaryDirectory() as folder:
        for command in [
            f"rank {RATINGS} --worker-noise".split(),
            [*f"next {RATINGS} --items examples/items.txt --budget 50 -o".split(), f"{folder}/batch.csv"],
            [
                "simulate",
                "--algorithm",
                "gka",
                "--items",
                "4",
                "--quality-sd",
                "1",
                "--threshold",
                "0.1",
                "--trials",
                "10",
            ],
        ]:
            with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
                main([*command, "--json"])
            found |= keys(json.loads(out.getvalue()), command[0])
    return sorted(found)


def notebook_parameters():
    found = []
    for path in sorted(Path("notebooks").glob("*.ipynb")):
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            if "parameters" in cell["metadata"].get("tags", []):
                found += [
                    f"{path.stem} {line.targets[0].id}" for line in ast.parse("".join(cell["source"])).body
                ]
    return found


def make_targets():
    return re.findall(r"(?m)^([a-z]+):", Path("Makefile").read_text(encoding="utf-8"))


LISTS = {
    "flags": flags,
    "JSON keys": json_keys,
    "notebook parameters": notebook_parameters,
    "make targets": make_targets,
}

if __name__ == "__main__":
    sections = {name: dict.fromkeys(describe()) for name, describe in LISTS.items()} | {
        "Python": python_names()
    }
    lines = (
        ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in each.items())
        for each in sections.values()
    )
    print(
        "{\n"
        + ",\n".join(f' "{name}": {{\n{body}\n }}' for name, body in zip(sections, lines, strict=True))
        + "\n}"
    )
