"""Estimate an algorithm's error and cost by Monte Carlo."""

import math
import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import asdict, astuple, dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from .._checks import check_number, check_whole
from .._subclasses import changed, overrides
from .._ties import same_setting
from ..model import Scenario
from ..selection.algorithm import Algorithm, ThresholdAlgorithm
from ._kernel.plan import Plan
from .chunks import ChunkRunner, Results, cut, run_here, run_in_processes, run_on_threads
from .cluster import find_workers
from .conditional import ConditionalRunner, check_conditional, samples_rare_errors
from .pairing import attach_replicates, merge_replicates
from .progress import SlowRunNotice, one_call, progress_bar
from .readable import play_readable_chunk, run_readable_chunk
from .results import Result, Totals, replicates, summarize
from .routes import check_can_simulate, is_built_in, why_not_compiled
from .sharing import shared

_TRIALS = 10_000
_MIN_ERRORS = 100
_MAX_TRIALS = 10**12
# These two fix which random numbers a trial gets: changing them changes every stored result.
_ITEMS_PER_CHUNK = 2**17
_READABLE_CHUNK = 10


@one_call()
def simulate(
    scenario: Scenario,
    algorithm: Algorithm,
    *,
    trials: int = _TRIALS,
    max_trials: int | None = None,
    min_errors: int = _MIN_ERRORS,
    estimator: Literal["count", "conditional"] = "count",
    seed: int = 0,
    distortion_order: float = 1,
    jobs: int | None = None,
    executor: Any = None,
    scheduler: str | None = None,
    compiled: bool = True,
    progress: bool | None = None,
) -> Result:
    """Run many simulated contests, and measure the error and the cost.

    Args:
        scenario: The items and the crowd.
        algorithm: What runs each contest.
        trials: The number of contests.
        max_trials: If given, the trials double, up to this many, until `min_errors` errors are seen.
        min_errors: 100 errors give the error probability a relative standard error of 10%. The
            conditional estimator goes on until it is as precise as that many errors would make a count.
        estimator: "count" counts the wrong winners. "conditional" adds up each contest's probability of
            a wrong winner, which needs far fewer trials where errors are rare. It takes any algorithm with
            one winner, on the library's own qualities and crowd. A rule of your own gets the items
            numbered at random, and no true qualities. With fixed qualities, it plays one more
            contest for each trial, for importance sampling.
        seed: One seed gives the same numbers for any `jobs`, and the same qualities and first
            scores for any built-in algorithm. The conditional estimator draws other numbers than
            counting does, and shares the later scores too.
        distortion_order: The power k in the result's `distortion`.
        jobs: The number of threads; by default one for each core. The readable loop uses that many
            processes instead, and by default stays in this one.
        executor: Run the trials there: a Dask `Client`, or any `concurrent.futures.Executor` with about
            `jobs` workers. The numbers are the same as on threads.
        scheduler: The address of a Dask scheduler, in place of `executor`. Empty means none.
        compiled: False uses the readable loop, as a rule of your own always does, and a model that
            overrides anything. It is hundreds of times slower, and draws other random numbers.
        progress: Whether to show a bar. By default one appears after two seconds.
    """
    check_can_simulate(scenario, algorithm)
    effort = _Effort(trials, trials if max_trials is None else max_trials, min_errors)
    options = _Options(estimator, seed, distortion_order, jobs, executor, scheduler, compiled, progress)
    return _result(scenario, algorithm, _run_trials(scenario, algorithm, effort, options))


@dataclass(frozen=True)
class _Effort:
    trials: int
    max_trials: int
    min_errors: int

    def __post_init__(self) -> None:
        check_whole("trials", self.trials, 2, _MAX_TRIALS)
        check_whole("max_trials", self.max_trials, self.trials, _MAX_TRIALS)
        check_whole("min_errors", self.min_errors, 1)


@dataclass(frozen=True)
class _Options:
    """How the trials are run. `simulate` explains each option."""

    estimator: str = "count"
    seed: int = 0
    distortion_order: float = 1
    jobs: int | None = None
    executor: Any = None
    scheduler: str | None = None
    compiled: bool = True
    progress: bool | None = None

    def __post_init__(self) -> None:
        check_whole("seed", self.seed, 0)
        check_number("distortion_order", self.distortion_order, 0, 10, "(]")
        if self.jobs is not None:
            check_whole("jobs", self.jobs, 1, 1024)
        if self.estimator not in ("count", "conditional"):
            raise ValueError(f'estimator must be "count" or "conditional", not {self.estimator!r}')

    @property
    def advice_on_speed(self) -> str:
        if self.jobs or self.executor or self.scheduler or _cores() == 1:
            return "Fewer trials would be quicker."
        return f"Fewer trials would be quicker, and so would jobs={_cores()}."


def _run_trials(
    scenario: Scenario, algorithm: Algorithm, effort: _Effort, options: _Options, later_trials: int = 0
) -> Totals:
    """`later_trials` are those of a sweep's other points, which the user will also wait for."""
    jobs = options.jobs or _cores()
    conditional = options.estimator == "conditional"
    distortion_order = options.distortion_order

    plan, chunk_size = None, _READABLE_CHUNK
    obstacle = why_not_compiled(scenario, algorithm) if options.compiled else "of compiled=False"
    if not obstacle:
        plan = Plan.of(scenario, algorithm, distortion_order, conditional)
        chunk_size = math.ceil(_ITEMS_PER_CHUNK / scenario.items)
    runner = _chunk_runner(scenario, algorithm, distortion_order, plan, conditional)

    def run_stage(size: int, stage: int) -> Results:
        chunks = cut(size, chunk_size, options.seed, stage)
        if workers is not None:
            return workers.run(runner, chunks, size // chunk_size)
        if plan is not None:
            plan.load()
            return run_on_threads(runner, chunks, jobs)
        if options.jobs in (None, 1):
            return run_here(runner, chunks)
        return run_in_processes(runner, chunks, jobs)

    notice = SlowRunNotice(obstacle, options.advice_on_speed) if obstacle else None
    totals = Totals()
    stage = 0
    goal = effort.trials
    with (
        find_workers(options.executor, options.scheduler, jobs) as workers,
        progress_bar(algorithm.label, goal, options.progress) as bar,
    ):
        while totals.trials < goal:
            with closing(run_stage(goal - int(totals.trials), stage)) as chunk_totals:
                for chunk in chunk_totals:
                    totals = totals.plus(chunk)
                    bar.update(int(chunk.trials))
                    if notice:
                        notice.update(totals.trials, goal - totals.trials + later_trials)
            if totals.effective_errors < effort.min_errors:
                stage += 1
                goal = min(2 * goal, effort.max_trials)
                bar.total = goal
    return totals


def _chunk_runner(
    scenario: Scenario, algorithm: Algorithm, distortion_order: float, plan: Plan | None, conditional: bool
) -> ChunkRunner:
    setting = (scenario, algorithm, distortion_order)
    if not conditional:
        return plan.count if plan else partial(run_readable_chunk, *setting)
    check_conditional(scenario, algorithm)
    return ConditionalRunner(*setting, plan.play if plan else partial(play_readable_chunk, *setting))


def _result(scenario: Scenario, algorithm: Algorithm, totals: Totals) -> Result:
    return summarize(totals, scenario.items, samples_rare_errors(scenario, algorithm))


def sweep(
    scenario: Scenario,
    algorithm: ThresholdAlgorithm,
    thresholds: Iterable[float],
    *,
    focus: Mapping[float, int] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Simulate the algorithm at each threshold, with the options of `simulate`.

    `focus` multiplies the effort at some thresholds: ``{0.01: 4}`` gives that one four times the trials.
    One that the sweep lacks gets a warning.

    Returns:
        A row for each threshold, with the columns `algorithm`, `threshold` and the fields of `Result`.
    """
    return _sweep(scenario, algorithm, "threshold", thresholds, focus or {}, options)


def sweep_budgets(
    scenario: Scenario, algorithm: Algorithm, budgets_per_item: Iterable[float], **options: Any
) -> pd.DataFrame:
    """Like `sweep`, but over budgets, with a `budget_per_item` column in place of `threshold`."""
    return _sweep(scenario, algorithm, "budget_per_item", budgets_per_item, {}, options)


def stack_sweeps(sweeps: Mapping[Any, pd.DataFrame], *names: str) -> pd.DataFrame:
    """Stack sweeps into one table, with their keys (tuples, for several `names`) in leading columns."""
    tables = {key: table.drop(columns=list(names), errors="ignore") for key, table in sweeps.items()}
    stacked = pd.concat(tables, names=[*names, None]).reset_index(list(names)).reset_index(drop=True)
    return merge_replicates(stacked, sweeps.values())


@one_call()
def _sweep(
    scenario: Scenario,
    algorithm: Algorithm,
    dial: str,
    values: Iterable[Any],
    focus: Mapping[float, int],
    options: dict[str, Any],
) -> pd.DataFrame:
    check_can_simulate(scenario, algorithm)
    if dial == "threshold" and not isinstance(algorithm, ThresholdAlgorithm):
        raise ValueError(f"{algorithm.label} has no threshold: use sweep_budgets or simulate")
    if not isinstance(values, Iterable):
        raise ValueError(f"a sweep needs a list of values of {dial}, not {values!r}")
    variants = [changed(algorithm, **{dial: value}) for value in values]  # all are checked before any runs
    if not variants:
        raise ValueError(f"a sweep needs at least one {dial}")
    options = dict(options)
    trials, most = options.pop("trials", _TRIALS), options.pop("max_trials", None)
    usual = _Effort(trials, trials if most is None else most, options.pop("min_errors", _MIN_ERRORS))
    how = _Options(**options)
    settings = [getattr(variant, dial) for variant in variants]
    efforts = [_Effort(*(factor * count for count in astuple(usual))) for factor in _factors(settings, focus)]
    # Only the library's own classes, on simulated scores, have reprs that say everything.
    may_share = how.estimator == "conditional" and is_built_in(algorithm)
    may_share = may_share and not overrides(scenario, *scenario._true_model)

    rows, left_out = [], []
    later_trials = sum(effort.trials for effort in efforts)
    for variant, setting, effort in zip(variants, settings, efforts, strict=True):
        later_trials -= effort.trials
        run = partial(_run_trials, scenario, variant, effort, how, later_trials=later_trials)
        totals = shared(repr(run.args), run) if may_share else run()
        rows.append({"algorithm": variant.label, dial: setting, **asdict(_result(scenario, variant, totals))})
        left_out.append(replicates(totals, scenario.items))
    return attach_replicates(pd.DataFrame(rows), left_out)


def _factors(thresholds: list[float], focus: Mapping[float, int]) -> list[int]:
    factors = np.ones(len(thresholds), int)
    for threshold, factor in focus.items():
        check_number("a threshold in focus", threshold)
        check_whole("a factor in focus", factor, 1)
        matches = same_setting(thresholds, threshold)
        if not matches.any():
            message = f"focus names the threshold {threshold:g}, which this sweep does not have"
            warnings.warn(message, stacklevel=5)
        factors[matches] = factor
    return factors.tolist()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
