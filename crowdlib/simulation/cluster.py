"""Finding the workers that a simulation should use: a Dask cluster, any executor, or none."""

import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from .._support.extras import require
from .chunks import Workers

_CONNECT_SECONDS = 3
_WORKER_SECONDS = 30


@contextmanager
def find_workers(executor: Any, scheduler: str | None, jobs: int) -> Iterator[Workers | None]:
    """None stands for this machine's threads."""
    if executor is not None and scheduler:
        raise ValueError("give an executor or a scheduler, not both")
    if scheduler:
        with _connect(scheduler) as client:
            yield _dask_workers(client)
    elif executor is None or isinstance(executor, Executor):
        yield None if executor is None else Workers(executor, jobs)
    elif hasattr(executor, "get_executor"):
        yield _dask_workers(executor)
    else:
        raise ValueError(f"executor must be a Dask Client or a concurrent.futures.Executor, not {executor!r}")


def _connect(address: str) -> Any:
    distributed = require("distributed", "cluster", "a Dask scheduler")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, TimeoutError):
        raise ConnectionError(
            f"no Dask scheduler answers at {address}: start one with `dask scheduler`"
        ) from None
    except ValueError as error:
        raise ValueError(f"scheduler must be an address such as tcp://127.0.0.1:8786 ({error})") from None


def _dask_workers(client: Any) -> Workers:
    last_seen = time.monotonic()

    def threads() -> int:
        """Dask would wait for ever for a worker to join, or to come back."""
        nonlocal last_seen
        if client.status != "running":
            raise ConnectionError("the connection to the Dask scheduler was lost")
        if count := sum(client.nthreads().values()):
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > _WORKER_SECONDS:
            raise ConnectionError(
                f"the Dask scheduler had no worker for {_WORKER_SECONDS} s: start one with `dask worker`"
            )
        return count

    while not (jobs := threads()):
        time.sleep(0.2)
    return Workers(client.get_executor(pure=False), jobs, threads)
