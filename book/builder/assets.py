"""Turn the figures and tables in a notebook's outputs into files."""

import base64
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from nbformat import NotebookNode

from crowdlib._support.files import write_atomically

from .notebooks import code_cells


def export(notebook: NotebookNode, name: str, folder: Path) -> list[tuple[NotebookNode, Path]]:
    """Write ``name.png``, ``name_2.png``, …, ``name.csv``, …; return each file with its output."""
    counts: Counter[str] = Counter()
    files = []
    for output, suffix, content in _contents(notebook):
        counts[suffix] += 1
        path = folder / (f"{name}{suffix}" if counts[suffix] == 1 else f"{name}_{counts[suffix]}{suffix}")
        write_atomically(path, content)
        files.append((output, path))
    return files


def _contents(notebook: NotebookNode) -> Iterator[tuple[NotebookNode, str, str | bytes]]:
    for cell in code_cells(notebook):
        for output in cell.outputs:
            kept = output.get("metadata", {}).get("crowdlib", {})
            if "alt" in kept:
                yield output, ".png", base64.b64decode(output.data["image/png"])
            elif "csv" in kept:
                yield output, ".csv", kept["csv"]
