"""The keywords that `simulate`, the sweeps and the searches share. `simulate` explains each."""

import os
from dataclasses import dataclass, replace
from typing import Any, Literal, TypedDict

from .._support.checks import check_number, check_whole

_MAX_TRIALS = 10**12


class SimulationKeywords(TypedDict, total=False):
    """The fields of `Options`, for editors and type checkers."""

    trials: int
    max_trials: int | None
    min_errors: int
    estimator: Literal["count", "conditional"]
    seed: int
    distortion_order: float
    jobs: int | None
    executor: Any
    scheduler: str | None
    compiled: bool
    progress: bool | None


@dataclass(frozen=True)
class Options:
    """How many trials are run, and how."""

    trials: int = 10_000
    max_trials: int | None = None
    min_errors: int = 100
    estimator: Literal["count", "conditional"] = "count"
    seed: int = 0
    distortion_order: float = 1
    jobs: int | None = None
    executor: Any = None
    scheduler: str | None = None
    compiled: bool = True
    progress: bool | None = None

    def __post_init__(self) -> None:
        check_whole("trials", self.trials, 2, _MAX_TRIALS)
        check_whole("max_trials", self.most_trials, self.trials, _MAX_TRIALS)
        check_whole("min_errors", self.min_errors, 1)
        check_whole("seed", self.seed, 0)
        check_number("distortion_order", self.distortion_order, 0, 10, "(]")
        if self.jobs is not None:
            check_whole("jobs", self.jobs, 1, 1024)
        if self.estimator not in ("count", "conditional"):
            raise ValueError(f'estimator must be "count" or "conditional", not {self.estimator!r}')

    @property
    def most_trials(self) -> int:
        return self.trials if self.max_trials is None else self.max_trials

    def with_more_effort(self, factor: int) -> "Options":
        return replace(
            self,
            trials=factor * self.trials,
            max_trials=factor * self.most_trials,
            min_errors=factor * self.min_errors,
        )

    @property
    def advice_on_speed(self) -> str:
        if self.jobs or self.executor or self.scheduler or cores() == 1:
            return "Fewer trials would be quicker."
        return f"Fewer trials would be quicker, and so would jobs={cores()}."


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
