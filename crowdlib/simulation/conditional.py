"""Estimating the error without waiting for one: each contest adds its probability of having erred."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .._arrays import Floats, Indices
from ..model import GaussianQualities, RecordedQualities, Scenario
from ..selection.algorithm import Algorithm
from ..selection.greedy import Genie
from ._kernel.plan import is_built_in
from .ledger import Ledger, Terms
from .posterior_terms import posterior_terms
from .results import TermSums, Totals
from .swap_terms import design_handicaps, swap_terms

# Plays a contest for each row of shifts, fills in the ledger, and returns the counted totals.
Player: TypeAlias = Callable[[Ledger, Floats, np.random.SeedSequence, Indices], Totals]

_SWAP_REACH = 12.0  # noise sds below the best; a winner from further down is counted


def check_conditional(scenario: Scenario, algorithm: Algorithm) -> None:
    if isinstance(scenario.qualities, RecordedQualities):
        reason = "recorded scores have no likelihood"
    elif getattr(algorithm, "top", 1) > 1:
        reason = f"it needs a single winner, and {algorithm.label} picks several"
    elif not is_built_in(algorithm):
        reason = "rules of your own might read the items' numbers or their true qualities"
    else:
        return
    raise ValueError(f'the conditional estimator cannot apply: {reason}. Use the estimator "count"')


@dataclass(frozen=True)
class ConditionalRunner:
    """Runs a chunk of trials, and adds the sums of their terms to the counted totals."""

    scenario: Scenario
    algorithm: Algorithm
    distortion_order: float
    play: Player

    def __call__(self, trials: int, seed: np.random.SeedSequence, interrupt: Indices) -> Totals:
        contests_seed, estimate_seed = copy(seed).spawn(2)
        rng, unit = np.random.default_rng(estimate_seed), self.scenario.crowd.noise_sd
        gaussian = isinstance(self.scenario.qualities, GaussianQualities)
        ledger = Ledger.blank(trials, self.scenario.items if gaussian else self._swap_columns())
        totals = self.play(ledger, np.zeros((trials, 0)), contests_seed, interrupt)
        if interrupt[0]:
            return Totals()

        if gaussian:
            wrong = ledger.quality.argmax(axis=1) != ledger.winner
            terms = self._gaussian_terms(ledger, rng)
        else:
            wrong = self._regret(ledger) > 0
            terms = self._handicapped_terms(ledger, estimate_seed, rng, interrupt)
        terms = Terms(terms.error, terms.distortion * unit**self.distortion_order)
        return totals._replace(terms=TermSums.of(terms, wrong, ledger.scores, chunk=seed.spawn_key[-1]))

    def _gaussian_terms(self, ledger: Ledger, rng: np.random.Generator) -> Terms:
        if not isinstance(self.algorithm, Genie):
            quality_sd = self.scenario.prior.quality_sd / self.scenario.crowd.noise_sd
            return posterior_terms(ledger, quality_sd, self.distortion_order, rng)
        # The genie's advice is evidence that the posterior lacks, but it survives a swap of the best two.
        best_two = np.argsort(-ledger.quality, axis=1)[:, :2]
        quality, residual, precision = (np.take_along_axis(each, best_two, axis=1) for each in ledger[:3])
        winner = (ledger.winner != best_two[:, 0]).astype(np.intp)
        regret = winner * (quality[:, 0] - quality[:, 1])
        duel = Ledger(quality, residual, precision, winner, ledger.scores)
        return swap_terms(duel, regret, 2, np.zeros((1, 1)), self.distortion_order)

    def _handicapped_terms(
        self, fair: Ledger, seed: np.random.SeedSequence, rng: np.random.Generator, interrupt: Indices
    ) -> Terms:
        """Pair each fair contest with a handicapped one."""
        qualities, (trials, columns) = self._qualities(), fair.quality.shape
        bounded = self.algorithm.budget_per_item is not None
        handicaps = design_handicaps(qualities, bounded, getattr(self.algorithm, "threshold", 0.5))
        tilted = Ledger.blank(trials, columns)
        self.play(tilted, handicaps[rng.integers(len(handicaps), size=trials)], seed, interrupt)

        swappable = columns
        if isinstance(self.algorithm, Genie):
            # Only a swap of the two that it names leaves its advice alone, and only if they stand apart.
            swappable = 1 if len(qualities) > 2 and qualities[1] == qualities[2] else 2
        both = [
            swap_terms(each, self._regret(each), swappable, handicaps, self.distortion_order)
            for each in (fair, tilted)
        ]
        return Terms(*np.mean(both, axis=0))

    def _qualities(self) -> Floats:
        assert not isinstance(self.scenario.qualities, GaussianQualities)
        return np.sort(self.scenario.qualities.values)[::-1] / self.scenario.crowd.noise_sd

    def _regret(self, ledger: Ledger) -> Floats:
        qualities = self._qualities()
        return qualities[0] - qualities[ledger.winner]

    def _swap_columns(self) -> int:
        """The items within reach of the best, and one more, so that there is a runner-up."""
        qualities = self._qualities()
        return min(int((qualities > qualities[0] - _SWAP_REACH).sum()) + 1, len(qualities))
