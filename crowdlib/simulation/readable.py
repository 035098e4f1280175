"""Trials of the readable loop on a simulated crowd."""

from collections.abc import Iterator
from copy import copy

import numpy as np

from .._support.arrays import Floats, Indices, Seed
from ..model import Scenario
from ..selection.algorithm import Algorithm
from ..selection.contest import ScoreSource
from ..selection.loop import Run, select
from .conditional.ledger import Ledger
from .results import Totals
from .routes import is_built_in
from .sources import TallyingSource, draw_qualities, score_source


def simulate_run(scenario: Scenario, algorithm: Algorithm, *, trace: bool = False, rng: Seed = None) -> Run:
    """Run the readable loop once on a simulated crowd: the model of §3 of the paper.

    Args:
        scenario: The items and the crowd.
        algorithm: What runs the contest.
        trace: Whether to keep a record of each round, as in `select`.
        rng: Seed or generator for the qualities, the workers and their noise.

    Returns:
        The finished contest, which holds the true qualities too.

    >>> import crowdlib as cl
    >>> run = cl.simulate_run(cl.Scenario.spaced(4, gap_over_noise=6), cl.Uniform(2), rng=0)
    >>> run.score_count, bool(run.winner == run.true_qualities.argmax())
    (8, True)
    """
    generator = np.random.default_rng(rng)
    qualities = draw_qualities(scenario, generator)
    source = score_source(scenario, qualities, generator)
    return _run(scenario, algorithm, qualities.copy(), source, generator, trace)


def run_readable_chunk(
    scenario: Scenario,
    algorithm: Algorithm,
    distortion_order: float,
    trials: int,
    seed: np.random.SeedSequence,
    interrupt: Indices,
) -> Totals:
    totals = Totals()
    for rng in _generators(seed, trials, interrupt):
        qualities = draw_qualities(scenario, rng)
        run = _run(scenario, algorithm, qualities.copy(), score_source(scenario, qualities, rng), rng)
        totals = totals.plus(_totals(run, qualities, distortion_order))
    return totals


def play_readable_chunk(
    scenario: Scenario,
    algorithm: Algorithm,
    distortion_order: float,
    ledger: Ledger,
    seed: np.random.SeedSequence,
    interrupt: Indices,
) -> Totals:
    """Like `run_readable_chunk`, with a ledger to fill.

    The estimate holds only if the scores are all that tells the items apart. So they are numbered at
    random, and a rule of the user's own is not given their qualities.
    """
    totals = Totals()
    columns = ledger.quality.shape[1]
    for row, rng in enumerate(_generators(seed, len(ledger.winner), interrupt)):
        best_first = np.sort(draw_qualities(scenario, rng))[::-1]
        column = rng.permutation(scenario.items)
        qualities = best_first[column]
        source = TallyingSource(scenario, qualities, column, ledger.accounts[:, row], rng)
        run = _run(scenario, algorithm, qualities if is_built_in(algorithm) else None, source, rng)
        if len(run.winners) > 1:
            raise ValueError(
                f"the conditional estimator needs a single winner, and {algorithm.label} picked "
                f'{len(run.winners):,}. Use the estimator "count"'
            )
        totals = totals.plus(_totals(run, qualities, distortion_order))
        ledger.quality[row] = best_first[:columns] / scenario.crowd.noise_sd
        ledger.winner[row] = column[run.winner]
        ledger.scores[row] = run.score_count
    return totals


def _generators(
    seed: np.random.SeedSequence, trials: int, interrupt: Indices
) -> Iterator[np.random.Generator]:
    for child in copy(seed).spawn(trials):  # spawning changes a seed, and a cluster may run a chunk twice
        if interrupt[0]:
            return
        yield np.random.default_rng(child)


def _run(
    scenario: Scenario,
    algorithm: Algorithm,
    qualities: Floats | None,
    source: ScoreSource,
    rng: np.random.Generator,
    trace: bool = False,
) -> Run:
    return select(
        source,
        scenario.items,
        algorithm,
        noise_sd=scenario.crowd.noise_sd,
        prior=scenario.prior,
        max_per_worker=scenario.crowd.max_per_worker,
        quantizer=scenario.crowd.quantizer,
        true_qualities=qualities,
        trace=trace,
        rng=rng,
    )


def _totals(run: Run, qualities: Floats, distortion_order: float) -> Totals:
    if len(run.winners) == len(qualities):
        raise ValueError(
            f"the algorithm returned all {len(qualities):,} items as winners, which could never be wrong: "
            "return only the best, or the best few"
        )
    chosen = np.sort(qualities[list(run.winners)])
    regret = float((np.sort(qualities)[-len(chosen) :] - chosen).sum())
    return Totals(
        trials=1,
        errors=regret > 0,
        scores=run.score_count,
        scores_squared=run.score_count**2,
        rounds=run.rounds,
        capped=run.stop == "round cap",
        exhausted=run.stop == "budget",
        distortion=regret**distortion_order,
        distortion_squared=regret ** (2 * distortion_order),
    )
