"""Running numbered chunks of trials in parallel, with sums that do not depend on who ran which."""

import pickle
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

import numpy as np

from .._support.arrays import Indices
from .parcels import Portable
from .progress import say
from .results import ChunkRunner, Totals

Chunk: TypeAlias = tuple[int, np.random.SeedSequence]
Results: TypeAlias = Generator[Totals, None, None]

_MOST_CHUNKS_IN_A_TASK = 64


def cut(trials: int, size: int, seed: int, stage: int) -> Iterator[Chunk]:
    """Cut trials into chunks, each with a seed that depends on nothing but its place."""
    for number, start in enumerate(range(0, trials, size)):
        yield min(size, trials - start), np.random.SeedSequence(seed, spawn_key=(stage, number))


@dataclass(frozen=True)
class Workers:
    """An executor, how many tasks it runs at once, and a check to make while waiting for it."""

    executor: Executor
    jobs: int
    check: Callable[[], object] = lambda: None

    def run(self, runner: ChunkRunner, chunks: Iterator[Chunk], count: int) -> Results:
        """Tasks far away cost more to send, so each takes several of the `count` chunks."""
        size = int(np.clip(count // (16 * self.jobs), 1, _MOST_CHUNKS_IN_A_TASK))
        return _in_order(self, runner, iter(lambda: list(islice(chunks, size)), []), np.zeros(1, np.intp))


def run_on_threads(runner: ChunkRunner, chunks: Iterable[Chunk], jobs: int) -> Results:
    """An exception here, Ctrl-C included, ends the chunks that are running."""
    interrupt = np.zeros(1, np.intp)
    with ThreadPoolExecutor(jobs) as pool:
        try:
            yield from _in_order(Workers(pool, jobs), runner, ([chunk] for chunk in chunks), interrupt)
        finally:
            interrupt[0] = 1


def run_here(runner: ChunkRunner, chunks: Iterable[Chunk]) -> Results:
    """In this thread, where Ctrl-C reaches them."""
    return (runner(*chunk, np.zeros(1, np.intp)) for chunk in chunks)


def run_in_processes(runner: ChunkRunner, chunks: Iterable[Chunk], jobs: int) -> Results:
    """For Python code, which threads would not speed up."""
    import joblib

    portable = Portable(runner, own_code=True)
    try:
        pickle.dumps(portable)
    except (pickle.PicklingError, TypeError) as error:
        say(f"jobs={jobs} cannot be used, since your rule or model cannot be sent to a process: {error}")
        yield from run_here(runner, chunks)
        return
    processes = joblib.Parallel(jobs, backend="loky", return_as="generator", max_nbytes=None)
    yield from processes(joblib.delayed(portable)(*chunk, np.zeros(1, np.intp)) for chunk in chunks)


def _run_task(runner: ChunkRunner, task: list[Chunk], interrupt: Indices) -> list[Totals]:
    return [runner(*chunk, interrupt) for chunk in task]


def _in_order(
    workers: Workers, runner: ChunkRunner, tasks: Iterator[list[Chunk]], interrupt: Indices
) -> Results:
    """Yield each chunk's totals in order, with only a few tasks under way."""
    pending: deque[Future[list[Totals]]] = deque()
    try:
        while True:
            for task in islice(tasks, 4 * workers.jobs - len(pending)):
                pending.append(workers.executor.submit(_run_task, runner, task, interrupt))
            if not pending:
                return
            while not wait([pending[0]], timeout=0.5).done:
                workers.check()
                yield Totals()  # keeps the progress bar's clock running
            yield from pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
