"""Run a notebook with papermill, and remember the outputs until something that they depend on changes."""

import gc
import logging
import multiprocessing
import os
import re
import sys
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from . import BuildError, notebooks, parameters
from .kernels import fork_kernels
from .project import Project
from .shared_points import share_between_kernels

CELL_TIMEOUT = 3600  # seconds; only a hung cell takes this long with the book's own parameters


def execute(
    notebook: NotebookNode, path: Path, *, timeout: int | None = CELL_TIMEOUT, bar: bool = True
) -> NotebookNode:
    """A copy of `notebook` with fresh outputs. `path` only gives its name and working folder."""
    _prepare_environment()
    start = time.perf_counter()
    try:
        executed = papermill.execute_notebook(
            notebooks.with_outputs(notebook, notebook),
            None,
            kernel_name="python3",
            cwd=path.parent,
            execution_timeout=timeout,
            progress_bar=bar and sys.stderr.isatty() and {"desc": path.stem, "leave": False},
            extra_arguments=["--log-level=CRITICAL"],  # an interrupted kernel logs a long traceback
        )
    except papermill.PapermillExecutionError as error:
        raise BuildError(_explain(path, error)) from None
    except DeadKernelError:
        raise BuildError(f"{path.name} stopped: its kernel was interrupted or died") from None
    except CellTimeoutError:
        raise BuildError(f"{path.name} has a cell that ran for more than {timeout} s") from None
    errors = [output.get("ename") for cell in notebooks.code_cells(executed) for output in cell.outputs]
    if "SystemExit" in errors or not notebooks.has_run(executed):  # papermill takes sys.exit() for success
        raise BuildError(f"{path.name} exited before its last cell")
    print(f"{path.stem:<40} {time.perf_counter() - start:6.1f} s", flush=True)
    _relay_warnings(executed)
    return notebooks.with_outputs(notebook, executed)


def all_up_to_date(
    project: Project, paths: list[Path], *, force: bool = False
) -> Iterator[tuple[Path, NotebookNode]]:
    """Each notebook with current outputs, as it becomes ready: those of its last run if they still hold."""
    stale = []
    for path in paths:
        notebook = notebooks.read(path)
        cache = _cache(project, path)
        cached = notebooks.read(cache) if cache.exists() and not force else None
        if cached and cached.metadata.get("fingerprint") == project.fingerprint(notebook):
            print(f"{path.stem:<40} up to date", flush=True)
            yield path, notebooks.with_outputs(notebook, cached)
        else:
            stale.append(path)
    if len(stale) <= 1:
        yield from ((path, _execute_and_cache(project, path)) for path in stale)
        return
    print(f"Executing {len(stale)} notebooks", flush=True)
    yield from _execute_two_at_a_time(project, stale)


def _execute_two_at_a_time(project: Project, paths: list[Path]) -> Iterator[tuple[Path, NotebookNode]]:
    """One notebook simulates while the other imports or plots on a single core.

    The algorithms share most of their compiled code, but only within a process. So one process compiles
    them all, while the other starts on the notebooks that need none, and then on any whose metadata says
    `simulates_late`: it has about as much other work to do first as the compiler has.
    """
    read = {path: notebooks.read(path) for path in paths}
    simulating = [path for path in paths if "scheduler" in parameters.defaults(read[path])]
    ready = deque(path for path in paths if path not in simulating)
    ready.extend(path for path in simulating if read[path].metadata.get("crowdlib", {}).get("simulates_late"))
    waiting = [path for path in simulating if path not in ready]
    with (
        TemporaryDirectory() as shared_points,
        ProcessPoolExecutor(2, multiprocessing.get_context("spawn"), _start_worker, (shared_points,)) as pool,
    ):
        running: dict[Future[Any], Path | None] = {pool.submit(_compile): None} if simulating else {}
        while running or ready:
            while ready and len(running) < 2:
                running[pool.submit(_execute_and_cache, project, ready[0], False)] = ready[0]
                ready.popleft()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                path = running.pop(future)
                executed = future.result()
                if path is None:
                    ready.extend(waiting)
                else:
                    yield path, executed


def _start_worker(shared_points: str) -> None:
    gc.set_threshold(50_000)  # the compiler makes many small objects
    share_between_kernels(shared_points)
    fork_kernels()


def _compile() -> None:
    from crowdlib.simulation._kernel.plan import load_every_kernel  # Numba is slow to import

    start = time.perf_counter()
    load_every_kernel()
    print(f"{'(the simulator)':<40} {time.perf_counter() - start:6.1f} s", flush=True)


def _cache(project: Project, path: Path) -> Path:
    return project.build / "executed" / path.name


def _execute_and_cache(project: Project, path: Path, bar: bool = True) -> NotebookNode:
    notebook = notebooks.read(path)
    fingerprint = project.fingerprint(notebook)
    executed = execute(notebook, path, bar=bar)
    metadata = executed.metadata | {"fingerprint": fingerprint}
    notebooks.write(_cache(project, path), NotebookNode(executed, metadata=metadata))
    return executed


def _prepare_environment() -> None:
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
    for cell in notebooks.code_cells(executed):
        text = "".join(output.text for output in cell.outputs if output.get("name") == "stderr")
        for line in text.split("\n"):
            if line.strip() and "\r" not in line:
                print(f"  {line}", file=sys.stderr)
