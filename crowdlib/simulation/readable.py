"""Trials of the readable loop on a simulated crowd."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace

import numpy as np

from .._arrays import Floats, Indices, Seed
from ..model import Crowd, Quantizer, RecordedQualities, Scenario
from ..selection.algorithm import Algorithm
from ..selection.contest import ScoreSource
from ..selection.loop import Run, select
from .ledger import PRECISION, RESIDUAL, SHIFT, Ledger
from .results import Totals


def simulate_run(scenario: Scenario, algorithm: Algorithm, *, trace: bool = False, rng: Seed = None) -> Run:
    """Run the readable loop once on a simulated crowd. The result holds the true qualities too."""
    generator = np.random.default_rng(rng)
    qualities = scenario.qualities.draw(generator)
    return _run(scenario, algorithm, qualities, _source(scenario, qualities, generator), generator, trace)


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
        totals = totals.plus(_totals(simulate_run(scenario, algorithm, rng=rng), distortion_order))
    return totals


def play_readable_chunk(
    scenario: Scenario,
    algorithm: Algorithm,
    distortion_order: float,
    ledger: Ledger,
    seed: np.random.SeedSequence,
    interrupt: Indices,
) -> Totals:
    """Like `run_readable_chunk`, with a ledger to fill."""
    totals = Totals()
    columns = ledger.quality.shape[1]
    for row, rng in enumerate(_generators(seed, len(ledger.winner), interrupt)):
        qualities = np.sort(scenario.qualities.draw(rng))[::-1]  # `select` shuffles them
        source = _TallyingSource(scenario.crowd, qualities, ledger.accounts[:, row], rng)
        run = _run(scenario, algorithm, qualities, source, rng)
        totals = totals.plus(_totals(run, distortion_order))
        ledger.quality[row] = qualities[:columns] / scenario.crowd.noise_sd
        ledger.winner[row] = run.winner
        ledger.scores[row] = run.score_count
    return totals


class _TallyingSource:
    """A simulated crowd that keeps one contest's accounts of a `Ledger`."""

    def __init__(self, crowd: Crowd, qualities: Floats, accounts: Floats, rng: np.random.Generator) -> None:
        self._crowd = crowd
        self._qualities = qualities
        self._accounts = accounts
        self._rng = rng
        self._counts = np.zeros(len(qualities), np.intp)

    def __call__(self, batch: Indices, scale: Quantizer | None = None) -> Floats:
        unit = self._crowd.noise_sd
        _, columns, parts = self._accounts.shape
        bias, noise_sd = self._crowd._draw_worker(self._rng)
        noise = self._rng.normal(0, noise_sd / unit, len(batch))
        precision = (unit / noise_sd) ** 2

        listed = batch < columns
        places = (batch[listed], np.minimum(self._counts[batch[listed]], parts - 1))
        noise[listed] += self._accounts[SHIFT][places]
        self._accounts[RESIDUAL][places] += precision * noise[listed]
        self._accounts[PRECISION][places] += precision
        self._counts[batch] += 1

        answers = self._qualities[batch] + bias + unit * noise
        scale = scale or self._crowd.quantizer
        return answers if scale is None else scale(answers)


def _source(scenario: Scenario, qualities: Floats, rng: np.random.Generator) -> ScoreSource:
    crowd = scenario.crowd
    if isinstance(scenario.qualities, RecordedQualities):
        pools = [iter(rng.permutation(pool)) for pool in scenario.qualities.pools]
        return lambda batch: [next(pools[item], qualities[item]) for item in batch]

    def simulated(batch: Indices, scale: Quantizer | None = None) -> Floats:
        answering = crowd if scale is None else replace(crowd, quantizer=scale)
        return answering.score(qualities[batch], rng)

    return simulated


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
    qualities: Floats,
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


def _totals(run: Run, distortion_order: float) -> Totals:
    assert run.true_qualities is not None
    chosen = np.sort(run.true_qualities[list(run.winners)])
    regret = float((np.sort(run.true_qualities)[-len(chosen) :] - chosen).sum())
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
