"""Render executed notebooks and the pages in book/ with Jupyter Book."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from nbformat import NotebookNode

from crowdlib._support.files import write_atomically
from crowdlib.cli import _parsers

from . import BuildError, notebooks, report
from .project import Project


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
        findings = report.headlines(executed, "/replication.md", "/notebooks/")
        write_atomically(source / "headlines.inc", findings)
        for command, parser in _parsers()[1].items():
            parser.formatter_class = partial(argparse.HelpFormatter, width=88)
            write_atomically(source / f"help_{command}.txt", parser.format_help())
        with ZipFile(source / "crowdlib.zip", "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
            for path in project.sources():
                archive.write(path, "crowdlib" / path.relative_to(project.root))
        yield source, html
        if target.exists():
            target.rename(Path(folder, "previous"))
        html.rename(target)


def build(project: Project, source: Path, *options: str) -> None:
    print("Rendering…", flush=True)
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", str(source)]
    command += ["--config", str(project.root / "_config.yml"), "--path-output", str(source.parent)]
    result = subprocess.run([*command, "--all", "--quiet", *options], capture_output=True, text=True)
    if result.returncode:
        log = result.stderr.replace(f"{source}/notebooks/", "notebooks/").replace(f"{source}/", "book/")
        # After Sphinx's warnings, Jupyter Book adds a traceback that says nothing more.
        warnings = log.rpartition("Traceback (most recent call last)")[0].strip()
        raise BuildError(f"Jupyter Book failed:\n{warnings or log}")
