"""Execute notebooks two at a time, and remember the outputs until something that they depend on changes."""

import subprocess
import sys
from collections.abc import Iterator
from multiprocessing.pool import ThreadPool
from pathlib import Path

from nbformat import NotebookNode

from . import notebooks, parameters
from .execute import execute
from .project import Project

_COMPILE = (sys.executable, "-c", "from crowdlib.simulation._kernel import plan; plan.load_every_kernel()")


def all_up_to_date(
    project: Project, read: dict[Path, NotebookNode], *, force: bool = False
) -> Iterator[tuple[Path, NotebookNode]]:
    """Each notebook with current outputs, as it becomes ready: those of its last run if they still hold."""
    stale = []
    for path, notebook in read.items():
        cache = project.build / "executed" / path.name
        cached = notebooks.read(cache) if cache.exists() and not force else None
        if cached and cached.metadata.get("fingerprint") == project.fingerprint(path.stem, notebook):
            print(f"{path.stem:<40} up to date", flush=True)
            yield path, notebooks.with_outputs(notebook, cached)
        else:
            stale.append(path)
    waiting = [path for path in stale if "scheduler" in parameters.defaults(read[path])]

    def run(path: Path) -> tuple[Path, NotebookNode]:
        if compiling and path in waiting:
            compiling.wait()
        return path, _execute_and_cache(project, path, read[path], bar=len(stale) == 1)

    # The algorithms share compiled code only within a process, so one compiles them all while the notebooks
    # that need none run. The paper's figures come last: each keeps all cores busy until the end.
    stale.sort(key=lambda path: (path in waiting, path.stem.startswith("fig")))
    with ThreadPool(2) as pool:  # unlike those of `concurrent.futures`, its threads do not hold up an exit
        compiling = pool.apply_async(subprocess.run, [_COMPILE]) if len(waiting) > 1 else None
        yield from pool.imap_unordered(run, stale)


def _execute_and_cache(project: Project, path: Path, notebook: NotebookNode, bar: bool) -> NotebookNode:
    def state() -> tuple[list[int], str]:  # the times tell of an edit that was undone
        times = [file.stat().st_mtime_ns for file in project.library()]
        return times, project.fingerprint(path.stem, notebook)

    times, fingerprint = state()
    executed = execute(notebook, path, bar=bar)
    if state() == (times, fingerprint):
        metadata = executed.metadata | {"fingerprint": fingerprint}
        notebooks.write(project.build / "executed" / path.name, NotebookNode(executed, metadata=metadata))
    else:
        print(f"  The library was edited while {path.stem} ran, so that is out of date.", file=sys.stderr)
    return executed
