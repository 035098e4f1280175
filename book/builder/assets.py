"""Turn the figures and tables in a notebook's outputs into files."""

import base64
from collections import Counter
from pathlib import Path

from nbformat import NotebookNode

from crowdlib._support.files import write_atomically

from .notebooks import kept, outputs

_ORIGINALS = {"pdf": ".pdf", "svg": ".svg", "exact_csv": ".exact.csv"}


def export(notebook: NotebookNode, name: str, folder: Path) -> list[tuple[NotebookNode, Path]]:
    """Write ``name.png``, ``name_2.png``, …, ``name.csv``, …; return each file with its output.

    The originals that a rerun's outputs hold move out of the notebook, into files beside those.
    """
    counts: Counter[str] = Counter()
    files = []
    for output in outputs(notebook):
        held = kept(output)
        if "alt" not in held and "csv" not in held:
            continue
        suffix = ".png" if "alt" in held else ".csv"
        counts[suffix] += 1
        path = folder / (f"{name}{suffix}" if counts[suffix] == 1 else f"{name}_{counts[suffix]}{suffix}")
        write_atomically(path, base64.b64decode(output.data["image/png"]) if "alt" in held else held["csv"])
        files.append((output, path))
        for key in _ORIGINALS.keys() & held.keys():
            original = base64.b64decode(held.pop(key)) if key == "pdf" else held.pop(key)
            write_atomically(path.with_suffix(_ORIGINALS[key]), original)
    return files
