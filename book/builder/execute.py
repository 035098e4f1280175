"""Run notebooks one after another in a kernel, which so imports the libraries only once."""

import os
import re
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from jupyter_core.utils import run_sync
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode, v4
from tqdm import tqdm

from . import BuildError, notebooks


@contextmanager
def running_kernel(folder: Path, originals: bool = False) -> Iterator[NotebookClient]:
    """With `originals`, its outputs also hold figures as PDF and SVG, and tables at full precision."""
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this environment's "python3" kernel, not the user's
    environment = {
        "OPENBLAS_NUM_THREADS": "1",  # its idle threads spin, and slow the other notebook
        "PYTHONWARNINGS": "ignore:resource_tracker",  # joblib's, which tidies up after the kernel
        **os.environ,
        "CROWDLIB_ORIGINALS": str(int(originals)),
    }
    environment.pop("MPLBACKEND", None)  # any backend but the kernel's own drops the figures of plt.show()
    # An interrupted kernel would log a long traceback, and the compiler's notice land in a cell.
    flags = ["--log-level=CRITICAL", "--IPKernelApp.capture_fd_output=False"]
    kernel: Any = NotebookClient(v4.new_notebook(), extra_arguments=flags, allow_errors=True)
    with kernel.setup_kernel(cwd=str(folder), env=environment):
        try:
            yield kernel
        finally:  # a request to shut down sometimes logs a traceback, and SIGKILL leaves joblib's files
            with suppress(ProcessLookupError):  # it has died
                run_sync(kernel.km.signal_kernel)(signal.SIGTERM)


def execute(notebook: NotebookNode, path: Path, kernel: Any, bar: bool = True) -> NotebookNode:
    """A copy of `notebook` with fresh outputs, from a `running_kernel`, which first forgets its variables."""
    start = time.perf_counter()
    kernel.nb = executed = notebooks.with_outputs(notebook, notebook)
    try:
        kernel.wait_for_reply(kernel.kc.execute("get_ipython().reset()", silent=True))
        shown = bar and sys.stderr.isatty()
        for place, cell in enumerate(tqdm(executed.cells, path.stem, leave=False, disable=not shown)):
            kernel.execute_cell(cell, place)
            _check(path, cell)
    except DeadKernelError:
        raise BuildError(f"{path.name} stopped: its kernel was interrupted or died") from None
    print(f"{path.stem:<40} {time.perf_counter() - start:6.1f} s\n", end="", flush=True)
    _relay_warnings(executed)
    return notebooks.with_outputs(notebook, executed)


def _check(path: Path, cell: NotebookNode) -> None:
    for error in [output for output in cell.get("outputs", ()) if output.output_type == "error"]:
        traceback = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
        line = re.search(r"^-+> *\d+ (.*)", traceback, re.MULTILINE)
        source = line[1] if line else cell.source.splitlines()[0]
        place = f"{path.name} failed in cell In [{cell.execution_count}]"
        raise BuildError(f"{place}, at\n    {source.strip()}\n{error.ename}: {error.evalue}")


def _relay_warnings(executed: NotebookNode) -> None:
    """Print what the cells wrote to stderr, as it is not stored, except for progress bars."""
    text = "".join(output.text for output in notebooks.outputs(executed) if output.get("name") == "stderr")
    for line in text.split("\n"):
        if line.strip() and "\r" not in line:
            print(f"  {line}", file=sys.stderr)
