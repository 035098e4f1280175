"""Render executed notebooks and the pages in book/ with Jupyter Book."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from nbformat import NotebookNode

from crowdlib._support.files import write_atomically
from crowdlib.cli import _parsers

from . import BuildError, notebooks, report
from .project import Project

_JUPYTER_BOOK = "from jupyter_book.cli.main import main; main()"


def book(project: Project, executed: dict[str, NotebookNode]) -> Path:
    """Render book/ and the notebooks, given by name; any warning is an error. Return the first page."""
    target = project.build / "html"
    with staging(project, executed, target) as (source, _):
        build(project, source, "--warningiserror", "--keep-going")
    return target / "index.html"


@contextmanager
def staging(project: Project, executed: dict[str, NotebookNode], target: Path) -> Iterator[tuple[Path, Path]]:
    """A folder with the book's sources, and one for its HTML, which replaces `target` if all goes well.

    With a fresh copy, Sphinx neither scans .venv nor skips the warnings of unchanged pages.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="staging-", dir=target.parent) as folder:
        source, html = Path(folder, "book"), Path(folder, "_build", "html")
        shutil.copytree(project.root / "book", source, ignore=shutil.ignore_patterns("builder"))
        for name, notebook in executed.items():
            notebooks.write(source / "notebooks" / f"{name}.ipynb", notebook)
        write_atomically(source / "claims.inc", report.markdown(executed))
        write_atomically(
            source / "headlines.inc", report.headlines(executed, "/replication.md", "/notebooks/")
        )
        for command, parser in _parsers()[1].items():
            parser.formatter_class = partial(argparse.HelpFormatter, width=88)
            write_atomically(source / f"help_{command}.txt", parser.format_help())
        with zipfile.ZipFile(
            source / "crowdlib.zip", "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
        ) as archive:
            for path in project.sources():
                archive.write(path, "crowdlib" / path.relative_to(project.root))
        yield source, html
        if target.exists():
            target.rename(Path(folder, "previous"))
        html.rename(target)


def build(project: Project, source: Path, *options: str) -> None:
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
