"""Run one notebook with papermill, in a kernel of its own."""

import logging
import os
import re
import sys
import time
from pathlib import Path

import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from . import BuildError, notebooks

_CELL_TIMEOUT = 3600  # seconds; only a hung cell takes this long with the book's own parameters


def execute(notebook: NotebookNode, path: Path, *, rerun: bool = False, bar: bool = True) -> NotebookNode:
    """A copy of `notebook` with fresh outputs. `path` only gives its name and working folder.

    A `rerun` may take any time, and its outputs hold the originals of its figures and tables.
    """
    _prepare_environment(rerun)
    has_workers = any("jobs" in cell.source for cell in notebook.cells)  # which have files to remove
    start = time.perf_counter()
    try:
        executed = papermill.execute_notebook(
            notebooks.with_outputs(notebook, notebook),
            None,
            kernel_name="python3",
            resources={"metadata": {"path": str(path.parent)}},  # `cwd` would move all our threads
            execution_timeout=None if rerun else _CELL_TIMEOUT,
            progress_bar=bar and sys.stderr.isatty() and {"desc": path.stem, "leave": False},
            # An interrupted kernel would log a long traceback, and the compiler's notice land in a cell.
            extra_arguments=["--log-level=CRITICAL", "--IPKernelApp.capture_fd_output=False"],
            shutdown_kernel="graceful" if has_workers else "immediate",  # quicker, and never logs an error
        )
    except papermill.PapermillExecutionError as error:
        raise BuildError(_explain(path, error)) from None
    except DeadKernelError:
        raise BuildError(f"{path.name} stopped: its kernel was interrupted or died") from None
    except CellTimeoutError:
        raise BuildError(f"{path.name} has a cell that ran for more than {_CELL_TIMEOUT} s") from None
    errors = [output.get("ename") for output in notebooks.outputs(executed)]
    if "SystemExit" in errors or not notebooks.has_run(executed):  # papermill takes sys.exit() for success
        raise BuildError(f"{path.name} exited before its last cell")
    print(f"{path.stem:<40} {time.perf_counter() - start:6.1f} s\n", end="", flush=True)
    _relay_warnings(executed)
    return notebooks.with_outputs(notebook, executed)


def _prepare_environment(rerun: bool) -> None:
    os.environ["CROWDLIB_ORIGINALS"] = str(int(rerun))
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this environment's "python3" kernel, not the user's
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, and slow the other notebook
    os.environ.pop("MPLBACKEND", None)  # any backend but the kernel's own drops the figures of plt.show()
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported above, once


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
