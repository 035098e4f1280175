"""Where a checkout keeps its notebooks, and what their outputs depend on."""

import hashlib
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from crowdlib._support.files import write_atomically

from . import BuildError
from .notebooks import code_cells

# By name, since a copy may have no .git to ask, and a user's own files may lie beside these.
_SOURCES = """.ci .github book crowdlib examples notebooks tests tools .gitignore CITATION.cff LICENSE
Makefile README.md _config.yml conftest.py environment.yml pyproject.toml requirements.lock"""
SETTINGS = "crowdlib/study/book_settings.json"


@dataclass(frozen=True)
class Project:
    root: Path

    @property
    def build(self) -> Path:
        return self.root / "_build"

    def notebooks(self) -> list[Path]:
        return sorted((self.root / "notebooks").glob("[!.]*.ipynb"))

    def find(self, name: str) -> Path:
        """The notebook meant by a figure number (``3``, ``03``, ``fig03``) or by its name."""
        paths = self.notebooks()
        if number := re.fullmatch(r"(?:fig)?(\d+)", name):
            matches = [path for path in paths if path.stem.startswith(f"fig{int(number[1]):02}_")]
        else:
            matches = [path for path in paths if path.stem == Path(name).stem]
        if len(matches) == 1:
            return matches[0]
        problem = f"FIG={name} matches {'several notebooks' if matches else 'no notebook'}"
        choices = "".join(f"\n  {path.stem}" for path in matches or paths)
        raise BuildError(f"{problem if name else 'FIG is not set'}. Give a figure number or one of:{choices}")

    def settings(self) -> dict[str, Any]:
        """Each notebook's parameters as recorded for `Page`, which takes any others for a rerun."""
        return json.loads((self.root / SETTINGS).read_bytes()) if (self.root / SETTINGS).exists() else {}

    def record_settings(self, new: dict[str, Any]) -> None:
        entries, names = self.settings() | new, [path.stem for path in self.notebooks()]
        lines = [f" {json.dumps(name)}: {json.dumps(entries[name])}" for name in names if name in entries]
        write_atomically(self.root / SETTINGS, "{\n" + ",\n".join(lines) + "\n}\n")

    def sources(self) -> list[Path]:
        """The files of the repository."""
        tops = [self.root / name for name in _SOURCES.split()]
        paths = [path for top in tops for path in (top, *top.rglob("[!.]*"))]
        caches = {"__pycache__", ".ipynb_checkpoints"}
        return sorted(path for path in paths if path.is_file() and path.parent.name not in caches)

    def library(self) -> list[Path]:
        patterns = ("crowdlib/**/[!.]*.py", "crowdlib/**/[!.]*.pyi", "requirements.lock")
        return sorted(path for pattern in patterns for path in self.root.glob(pattern))

    def edit_times(self) -> list[int]:
        return [path.stat().st_mtime_ns for path in self.library()]

    def fingerprint(self, name: str, notebook: NotebookNode) -> str:
        """A hash of all that can change the outputs: the notebook's code and settings, and the library."""
        own = [self.settings().get(name), *(cell.source for cell in code_cells(notebook))]
        digest = hashlib.sha256(json.dumps(own).encode())
        for path in self.library():
            digest.update(path.relative_to(self.root).as_posix().encode())
            digest.update(hashlib.sha256(path.read_bytes()).digest())
        return digest.hexdigest()
