"""Render executed notebooks with Jupyter Book: the whole book, or one page on its own."""

import argparse
import copy
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from crowdlib._support.files import write_atomically
from crowdlib.cli import _parsers

from . import BuildError, assets, notebooks, report
from .project import Project

# With the default threshold of 700, collecting garbage takes an eighth of the time.
_JUPYTER_BOOK = "import gc; gc.set_threshold(50_000); from jupyter_book.cli.main import main; main()"


def book(project: Project, executed: dict[str, NotebookNode]) -> Path:
    """Render book/ and the notebooks, given by name; any warning is an error. Return the first page."""
    target = project.build / "html"
    with _staging(project) as source:
        for name, notebook in executed.items():
            notebooks.write(source / "notebooks" / f"{name}.ipynb", notebook)
        write_atomically(source / "claims.inc", report.markdown(executed))
        write_atomically(
            source / "headlines.inc", report.headlines(executed, "/replication.md", "/notebooks/")
        )
        for command, parser in _parsers()[1].items():
            parser.formatter_class = partial(argparse.HelpFormatter, width=88)
            write_atomically(source / f"help_{command}.txt", parser.format_help())
        _replace(target, _build(project, source, "--warningiserror", "--keep-going"))
    return target / "index.html"


def single_page(project: Project, name: str, notebook: NotebookNode) -> list[Path]:
    """Leave the notebook, its page, its figures and its tables in a folder of their own; list them."""
    target = project.build / "figures" / name
    page = copy.deepcopy(notebook)
    if "{cite" in nbformat.writes(page):
        page.cells.append(nbformat.v4.new_markdown_cell("## References\n\n```{bibliography}\n```"))
    with _staging(project) as source:
        notebooks.write(source / f"{name}.ipynb", page)
        write_atomically(source / "_toc.yml", f"format: jb-book\nroot: {name}\n")
        for other in list(source.rglob("*.md")):
            other.unlink()
        html = _build(project, source)  # warnings pass: links to other chapters have nowhere to go
        notebooks.write(html / f"{name}.ipynb", notebook)
        files = [path.name for _, path in assets.export(notebook, name, html)]
        _replace(target, html)
    return [target / file for file in (f"{name}.html", f"{name}.ipynb", *files)]


@contextmanager
def _staging(project: Project) -> Iterator[Path]:
    """A fresh copy of book/: Sphinx then neither scans .venv nor skips the warnings of unchanged pages."""
    project.build.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="staging-", dir=project.build) as folder:
        yield shutil.copytree(
            project.root / "book", Path(folder) / "book", ignore=shutil.ignore_patterns("builder")
        )


def _build(project: Project, source: Path, *options: str) -> Path:
    print("Rendering…", flush=True)
    command = [sys.executable, "-c", _JUPYTER_BOOK, "build", str(source)]
    command += ["--config", str(project.root / "_config.yml"), "--path-output", str(source.parent)]
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": path}  # so that Sphinx finds the extension `pages`
    result = subprocess.run(
        [*command, "--all", "--quiet", *options], capture_output=True, text=True, env=environment
    )
    if result.returncode:
        log = result.stderr.replace(f"{source}/notebooks/", "notebooks/").replace(f"{source}/", "book/")
        # After Sphinx's warnings, Jupyter Book adds a traceback that says nothing more.
        warnings = log.rpartition("Traceback (most recent call last)")[0].strip()
        raise BuildError(f"Jupyter Book failed:\n{warnings or log}")
    return source.parent / "_build" / "html"


def _replace(target: Path, folder: Path) -> None:
    """Swap in a finished folder; the old one goes beside it, to be deleted with the staging folder."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.exists():
        target.rename(folder.with_name("previous"))
    folder.rename(target)
