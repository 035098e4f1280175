"""Estimate an algorithm's error and cost by Monte Carlo."""

import math
import warnings
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import asdict
from functools import partial
from typing import Any, Unpack

import numpy as np
import pandas as pd

from .._support.checks import check_number, check_whole
from .._support.docstrings import inherits_args
from .._support.keywords import passes_on
from .._support.subclasses import changed
from .._support.ties import same_setting
from ..model import Scenario
from ..selection.algorithm import Algorithm, ThresholdAlgorithm
from ._kernel.loading import compiler_is_off
from ._kernel.plan import Plan
from ._kernel.policies import why_not_compiled
from .chunks import Results, cut, run_here, run_in_processes, run_on_threads
from .cluster import find_workers
from .conditional.runner import ConditionalRunner, check_conditional, samples_rare_errors
from .jackknife import with_replicates, with_replicates_of
from .options import Options, SimulationKeywords, cores
from .parcels import Portable
from .progress import SlowRunNotice, one_call, progress_bar
from .readable import play_readable_chunk, run_readable_chunk
from .results import ChunkRunner, Result, Totals, replicates, summarize
from .routes import check_can_simulate

# These two fix which random numbers a trial gets: changing them changes every stored result.
_ITEMS_PER_CHUNK = 2**17
_READABLE_CHUNK = 10


@passes_on(Options)
@one_call()
def simulate(scenario: Scenario, algorithm: Algorithm, **options: Unpack[SimulationKeywords]) -> Result:
    """Run many simulated contests, and measure the error and the cost, as in §8 of the paper.

    Args:
        scenario: The items and the crowd.
        algorithm: What runs each contest.
        trials: The number of contests.
        max_trials: If given, the trials double, up to this many, until `min_errors` errors are seen.
        min_errors: 100 errors give the error probability a relative standard error of 10%. The
            conditional estimator goes on until it is as precise as that many errors would make a count.
        estimator: "count" counts the wrong winners. "conditional" is conditional Monte Carlo: it adds up
            each contest's probability of a wrong winner, which needs far fewer trials where errors are
            rare. It takes any algorithm with one winner, on the library's own qualities and crowd. A rule
            of your own gets the items numbered at random, and no true qualities. With fixed qualities, it
            plays one more contest for each trial, for importance sampling.
        seed: One seed gives the same numbers for any `jobs`, and the same qualities and first
            scores for any built-in algorithm. The conditional estimator draws other numbers than
            counting does, and shares the later scores too.
        distortion_order: The power k in the result's `distortion`.
        jobs: The number of threads; by default one for each core. The readable loop uses that many
            processes instead, and by default stays in this one. They run your code as it is loaded here.
            Draw its random numbers from ``rng``: with a generator of its own, as a frozen SciPy distribution
            has, the result is still valid, but depends on more than `seed`.
        executor: Run the trials there: a Dask `Client`, or any `concurrent.futures.Executor` with about
            `jobs` workers. The numbers are the same as on threads. Its processes import your modules for
            themselves, so restart them after an edit.
        scheduler: The address of a Dask scheduler, in place of `executor`. Empty means none.
        compiled: False uses the readable loop, as a rule of your own always does, and a model that
            overrides anything. It is hundreds of times slower, and draws other random numbers.
        progress: Whether to show a bar. By default one appears after two seconds.

    Returns:
        The error with its 95% interval, the mean cost, the mean number of rounds, and more.

    >>> import crowdlib as cl
    >>> scenario = cl.Scenario.spaced(4, gap_over_noise=1)
    >>> result = cl.simulate(scenario, cl.Uniform(2), trials=20, compiled=False)
    >>> result.trials, result.scores_per_item
    (20, 2.0)
    >>> result.error_low < cl.uniform_error(scenario, 2) < result.error_high
    True
    """
    check_can_simulate(scenario, algorithm)
    return _result(scenario, algorithm, run_trials(scenario, algorithm, Options(**options)))


def run_trials(scenario: Scenario, algorithm: Algorithm, options: Options, later_trials: int = 0) -> Totals:
    """`later_trials` are those of a sweep's other points, which the user will also wait for."""
    jobs = options.jobs or cores()
    conditional = options.estimator == "conditional"
    distortion_order = options.distortion_order

    plan, chunk_size = None, _READABLE_CHUNK
    obstacle = _obstacle(scenario, algorithm, options)
    if not obstacle:
        plan = Plan.of(scenario, algorithm, distortion_order, conditional)
        chunk_size = math.ceil(_ITEMS_PER_CHUNK / scenario.items)
    runner = _chunk_runner(scenario, algorithm, distortion_order, plan, conditional)

    def run_stage(size: int, stage: int) -> Results:
        chunks = cut(size, chunk_size, options.seed, stage)
        if workers is not None:
            return workers.run(runner if plan else Portable(runner), chunks, size // chunk_size)
        if plan is not None:
            return run_on_threads(runner, chunks, jobs)
        if options.jobs in (None, 1):
            return run_here(runner, chunks)
        return run_in_processes(runner, chunks, jobs)

    notice = SlowRunNotice(obstacle, options.advice_on_speed) if obstacle else None
    totals = Totals()
    stage = 0
    goal = options.trials
    with ExitStack() as stack:
        workers = stack.enter_context(find_workers(options.executor, options.scheduler, jobs))
        if plan is not None and workers is None:
            plan.load()  # before the bar opens, so that a notice of compiling has its line to itself
        bar = stack.enter_context(progress_bar(algorithm.label, goal, options.progress))
        while totals.trials < goal:
            with closing(run_stage(goal - int(totals.trials), stage)) as chunk_totals:
                for chunk in chunk_totals:
                    totals = totals.plus(chunk)
                    bar.update(int(chunk.trials))
                    if notice:
                        notice.update(totals.trials, goal - totals.trials + later_trials)
            if totals.effective_errors < options.min_errors:
                stage += 1
                goal = min(2 * goal, options.most_trials)
                bar.total = goal
    return totals


def _obstacle(scenario: Scenario, algorithm: Algorithm, options: Options) -> str:
    """Why the readable loop must be used; empty if it need not."""
    obstacle = why_not_compiled(scenario, algorithm) if options.compiled else "of compiled=False"
    if obstacle or not compiler_is_off():
        return obstacle
    warnings.warn(
        "NUMBA_DISABLE_JIT is set, so the readable loop is used. It is hundreds of times slower, and draws "
        "other random numbers",
        stacklevel=1,  # so it is shown once
    )
    return "NUMBA_DISABLE_JIT is set"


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


@inherits_args(simulate)
@passes_on(Options)
def sweep(
    scenario: Scenario,
    algorithm: ThresholdAlgorithm,
    thresholds: Iterable[float],
    *,
    focus: Mapping[float, int] | None = None,
    **options: Unpack[SimulationKeywords],
) -> pd.DataFrame:
    """Simulate the algorithm at each threshold: one curve of error against cost, as in the paper's §8.

    Args:
        scenario: The items and the crowd.
        algorithm: What runs each contest. Its own threshold is ignored.
        thresholds: A point is simulated for each.
        focus: Multiplies the effort at some thresholds: ``{0.01: 4}`` gives that one four times the trials.
            One that the sweep lacks gets a warning.

    Returns:
        A row for each threshold, with the columns `algorithm`, `threshold` and the fields of `Result`.
        With the conditional estimator, the table also carries jackknife replicates, with which
        `crowdlib.claims` narrows the interval of a ratio. They survive filtering, sorting and
        `stack_sweeps`, but not export, nor `pd.concat` with another sweep. Such a table is a subclass of
        DataFrame, so give it first to pandas' `assert_frame_equal`.

    >>> import crowdlib as cl
    >>> table = cl.sweep(cl.Scenario.spaced(4, 1), cl.GKA(), [0.3, 0.03], trials=20, compiled=False)
    >>> table[["algorithm", "threshold", "trials"]]
      algorithm  threshold  trials
    0       GKA       0.30      20
    1       GKA       0.03      20
    >>> table["scores_per_item"].is_monotonic_increasing  # a lower threshold costs more
    True
    """
    return _sweep(scenario, algorithm, "threshold", thresholds, focus or {}, Options(**options))


@inherits_args(simulate)
@passes_on(Options)
def sweep_budgets(
    scenario: Scenario,
    algorithm: Algorithm,
    budgets_per_item: Iterable[float],
    **options: Unpack[SimulationKeywords],
) -> pd.DataFrame:
    """Simulate the algorithm with each budget. This draws the curve of one that has no threshold.

    Args:
        scenario: The items and the crowd.
        algorithm: What runs each contest. Its own budget is ignored.
        budgets_per_item: A point is simulated for each. It is K in §8.2 of the paper.

    Returns:
        A table like that of `sweep`, with a `budget_per_item` column in place of `threshold`.

    >>> import crowdlib as cl
    >>> table = cl.sweep_budgets(cl.Scenario.spaced(4, 1), cl.Uniform(), [1, 3], trials=10, compiled=False)
    >>> table["scores_per_item"].tolist()
    [1.0, 3.0]
    """
    return _sweep(scenario, algorithm, "budget_per_item", budgets_per_item, {}, Options(**options))


def stack_sweeps(sweeps: Mapping[Any, pd.DataFrame], *names: str) -> pd.DataFrame:
    """Stack sweeps into one table, to plot or to save.

    Args:
        sweeps: Tables from `sweep` or `sweep_budgets`. With several `names`, each key is a tuple.
        *names: The columns that hold the keys. They replace any of the same name.

    Returns:
        All the rows, numbered afresh, with the keys in the leading columns.

    >>> curves = {"easy": pd.DataFrame({"error": [0.1]}), "hard": pd.DataFrame({"error": [0.4]})}
    >>> stack_sweeps(curves, "contest")
      contest  error
    0    easy    0.1
    1    hard    0.4
    """
    tables = {key: table.drop(columns=list(names), errors="ignore") for key, table in sweeps.items()}
    stacked = pd.concat(tables, names=[*names, None]).reset_index(list(names)).reset_index(drop=True)
    return with_replicates_of(stacked, sweeps.values())


@one_call()
def _sweep(
    scenario: Scenario,
    algorithm: Algorithm,
    dial: str,
    values: Iterable[Any],
    focus: Mapping[float, int],
    options: Options,
) -> pd.DataFrame:
    check_can_simulate(scenario, algorithm)
    if dial == "threshold" and not isinstance(algorithm, ThresholdAlgorithm):
        raise ValueError(f"{algorithm.label} has no threshold: use sweep_budgets or simulate")
    if not isinstance(values, Iterable):
        raise ValueError(f"a sweep needs a list of values of {dial}, not {values!r}")
    variants = [changed(algorithm, **{dial: value}) for value in values]  # all are checked before any runs
    if not variants:
        raise ValueError(f"a sweep needs at least one {dial}")
    settings = [getattr(variant, dial) for variant in variants]
    efforts = [options.with_more_effort(factor) for factor in _factors(settings, focus)]

    rows, left_out = [], []
    later_trials = sum(effort.trials for effort in efforts)
    for variant, setting, effort in zip(variants, settings, efforts, strict=True):
        later_trials -= effort.trials
        totals = run_trials(scenario, variant, effort, later_trials)
        rows.append({"algorithm": variant.label, dial: setting, **asdict(_result(scenario, variant, totals))})
        left_out.append(replicates(totals, scenario.items))
    return with_replicates(pd.DataFrame(rows), left_out)


def _factors(thresholds: list[float], focus: Mapping[float, int]) -> list[int]:
    factors = np.ones(len(thresholds), int)
    for threshold, factor in focus.items():
        check_number("a threshold in focus", threshold)
        check_whole("a factor in focus", factor, 1)
        matches = same_setting(thresholds, threshold)
        if not matches.any():
            message = f"focus names the threshold {threshold:g}, which this sweep does not have"
            warnings.warn(message, stacklevel=6)
        factors[matches] = factor
    return factors.tolist()
