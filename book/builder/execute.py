"""Run one notebook with papermill."""

import logging
import re
import sys
import time
from pathlib import Path

import papermill
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from . import BuildError, notebooks
from .kernels import Kernel


def execute(notebook: NotebookNode, path: Path, kernel: Kernel, bar: bool = True) -> NotebookNode:
    """A copy of `notebook` with fresh outputs. The kernel is left without variables, ready for the next."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported below, once
    start = time.perf_counter()
    progress = bar and sys.stderr.isatty() and {"desc": path.stem, "leave": False}
    portable = notebooks.with_outputs(notebook, notebook)
    try:
        executed = papermill.execute_notebook(portable, None, km=kernel, progress_bar=progress)
    except papermill.PapermillExecutionError as error:
        raise BuildError(_explain(path, error)) from None
    except DeadKernelError:
        raise BuildError(f"{path.name} stopped: its kernel was interrupted or died") from None
    errors = [output.get("ename") for output in notebooks.outputs(executed)]
    if "SystemExit" in errors or not notebooks.has_run(executed):  # papermill takes sys.exit() for success
        raise BuildError(f"{path.name} exited before its last cell")
    kernel.forget_variables()
    print(f"{path.stem:<40} {time.perf_counter() - start:6.1f} s\n", end="", flush=True)
    _relay_warnings(executed)
    return notebooks.with_outputs(notebook, executed)


def _explain(path: Path, error: papermill.PapermillExecutionError) -> str:
    traceback = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
    line = re.search(r"^-+> *\d+ (.*)", traceback, re.MULTILINE)
    source = line[1] if line else error.source.splitlines()[0]
    return (
        f"{path.name} failed in cell In [{error.exec_count}], at\n"
        f"    {source.strip()}\n{error.ename}: {error.evalue}"
    )


def _relay_warnings(executed: NotebookNode) -> None:
    """Print what the cells wrote to stderr, as it is not stored, except for progress bars."""
    text = "".join(output.text for output in notebooks.outputs(executed) if output.get("name") == "stderr")
    for line in text.split("\n"):
        if line.strip() and "\r" not in line:
            print(f"  {line}", file=sys.stderr)
