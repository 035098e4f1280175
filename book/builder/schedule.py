"""Execute notebooks two at a time, and remember the outputs until something that they depend on changes."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from multiprocessing.pool import ThreadPool
from pathlib import Path

from nbformat import NotebookNode

from . import notebooks, parameters
from .execute import execute, running_kernel
from .project import Project

_COMPILE = (sys.executable, "-c", "from crowdlib.simulation._kernel import plan; plan.load_every_kernel()")


def all_up_to_date(
    project: Project, read: dict[Path, NotebookNode], *, force: bool = False
) -> Iterator[tuple[Path, NotebookNode]]:
    """Each notebook with current outputs, as it becomes ready: those of its last run if they still hold."""
    edit_times = project.edit_times()  # they tell even of an edit that is undone
    fingerprints = {path: project.fingerprint(path.stem, notebook) for path, notebook in read.items()}
    stale = []
    for path, notebook in read.items():
        cache = project.build / "executed" / path.name
        cached = notebooks.read(cache) if cache.exists() and not force else None
        if cached and cached.metadata.get("fingerprint") == fingerprints[path]:
            print(f"{path.stem:<40} up to date", flush=True)
            yield path, notebooks.with_outputs(notebook, cached)
        else:
            stale.append(path)
    simulating = [path for path in stale if "scheduler" in parameters.defaults(read[path])]

    def run(path: Path) -> tuple[Path, NotebookNode]:
        kernel = idle.pop()
        executed = execute(read[path], path, kernel, bar=len(stale) == 1)
        idle.append(kernel)
        if project.edit_times() == edit_times:
            metadata = executed.metadata | {"fingerprint": fingerprints[path]}
            notebooks.write(project.build / "executed" / path.name, NotebookNode(executed, metadata=metadata))
        else:
            print(f"  The library was edited meanwhile, so {path.stem} is out of date.", file=sys.stderr)
        return path, executed

    # The algorithms share compiled code only within a process, so one compiles them all while the notebooks
    # that need none run. The paper's figures come last: each keeps all cores busy until the end.
    stale.sort(key=lambda path: (path in simulating, path.stem.startswith("fig")))
    with ExitStack() as stack:
        idle = [stack.enter_context(running_kernel(path.parent)) for path in stale[:2]]
        pool = stack.enter_context(ThreadPool(2))  # an executor's threads would hold up an exit
        if len(simulating) > 1:
            pool.apply_async(subprocess.run, [_COMPILE])
        yield from pool.imap_unordered(run, stale)
