"""Conditional Monte Carlo: in place of a 0 or a 1, each contest adds its probability of having erred."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ..._support.arrays import Floats, Indices
from ..._support.subclasses import overrides
from ...model import GaussianQualities, RecordedQualities, Scenario, fixed_values
from ...selection.algorithm import Algorithm, ThresholdAlgorithm
from ...selection.greedy import Genie
from ..results import TermSums, Totals
from ..routes import is_built_in
from .importance_sampling import NO_SHIFT, PARTS, design_proposals
from .ledger import Ledger, Terms
from .posterior_terms import closeness_control, posterior_terms
from .swap_terms import swap_terms

# Plays a contest for each row of the ledger, fills it in, and returns the counted totals.
Player: TypeAlias = Callable[[Ledger, np.random.SeedSequence, Indices], Totals]

# A winner from further down than either of these is counted.
_SWAP_REACH = 8.0  # in noise sds
_MOST_COLUMNS = 32


def check_conditional(scenario: Scenario, algorithm: Algorithm) -> None:
    if isinstance(scenario.qualities, RecordedQualities):
        reason = "recorded scores have no likelihood"
    elif algorithm._winner_count > 1:
        reason = f"it needs a single winner, and {algorithm.label} picks several"
    elif found := overrides(scenario.qualities, scenario.crowd):
        reason = f"it must know how likely the qualities and the scores are, and {found[0]} does not tell"
    elif isinstance(algorithm, Genie) and not is_built_in(algorithm):
        reason = "a genie needs the true qualities, which it hides from rules of your own"
    else:
        return
    raise ValueError(f'the conditional estimator cannot apply: {reason}. Use the estimator "count"')


def samples_rare_errors(scenario: Scenario, algorithm: Algorithm) -> bool:
    """Whether importance sampling can be relied on to find the rare errors.

    Its proposals need fixed qualities. They imitate rare noise but not a rare bias, so bias must cancel.
    They are also sized for the library's algorithms, when those believe the right model.
    """
    if isinstance(scenario.qualities, GaussianQualities) or not is_built_in(algorithm):
        return False
    misjudged = algorithm.assumed_noise_sd not in (None, scenario.crowd.noise_sd)
    if misjudged or scenario.crowd.careless_share or overrides(scenario, *scenario._true_model):
        return False
    one_worker_a_round = (scenario.crowd.max_per_worker or scenario.items) >= scenario.items
    return scenario.crowd.bias_sd == 0 or (one_worker_a_round and not algorithm.ignore_bias)


@dataclass(frozen=True)
class ConditionalRunner:
    """Runs a chunk of trials, and adds the sums of their terms to the counted totals."""

    scenario: Scenario
    algorithm: Algorithm
    distortion_order: float
    play: Player

    def __call__(self, trials: int, seed: np.random.SeedSequence, interrupt: Indices) -> Totals:
        contests_seed, estimate_seed = copy(seed).spawn(2)
        rng = np.random.default_rng(estimate_seed)
        unit = self.scenario.crowd.noise_sd
        qualities = self.scenario.qualities
        gaussian = isinstance(qualities, GaussianQualities)
        shape = (self.scenario.items, 1) if gaussian else (self._swap_columns(), PARTS)
        ledger = Ledger.blank(trials, *shape)
        totals = self.play(ledger, contests_seed, interrupt)
        if interrupt[0]:
            return Totals()

        if isinstance(qualities, GaussianQualities):
            wrong = ledger.quality.argmax(axis=1) != ledger.winner
            quality_sd = qualities.sd / unit  # the true one, whatever prior the algorithm got
            terms = self._gaussian_terms(ledger, quality_sd, rng)
            control = closeness_control(ledger.quality, quality_sd)
        else:
            wrong = self._regret(ledger) > 0
            terms = self._importance_sampled_terms(ledger, estimate_seed, rng, interrupt)
            control = np.zeros(trials)
        terms = Terms(terms.error, terms.distortion * unit**self.distortion_order)
        sums = TermSums.of(terms, wrong, ledger.scores, control, chunk=seed.spawn_key[-1])
        return totals._replace(terms=sums)

    def _gaussian_terms(self, ledger: Ledger, quality_sd: float, rng: np.random.Generator) -> Terms:
        if not isinstance(self.algorithm, Genie):
            return posterior_terms(ledger, quality_sd, self.distortion_order, rng)
        # The genie's advice is evidence that the posterior lacks, but it survives a swap of the best two.
        best_two = np.argsort(-ledger.quality, axis=1)[:, :2]
        contest = np.arange(len(best_two))[:, None]
        quality = ledger.quality[contest, best_two]
        accounts = ledger.accounts[:, contest, best_two]
        wrong = ledger.winner != best_two[:, 0]
        winner = np.where(wrong, 1, 0)
        regret = np.where(wrong, quality[:, 0] - quality[:, 1], 0.0)
        duel = Ledger(quality, accounts, winner, ledger.scores)
        return swap_terms(duel, regret, 2, NO_SHIFT, self.distortion_order)

    def _importance_sampled_terms(
        self, ordinary: Ledger, seed: np.random.SeedSequence, rng: np.random.Generator, interrupt: Indices
    ) -> Terms:
        """Pair each ordinary contest with one that is drawn from a proposal."""
        qualities = self._qualities
        trials, columns = ordinary.quality.shape
        bounded = self.algorithm.budget_per_item is not None
        threshold = self.algorithm.threshold if isinstance(self.algorithm, ThresholdAlgorithm) else 0.5
        proposals = design_proposals(qualities, threshold, with_tie=bounded)
        shifted = Ledger.blank(trials, columns, PARTS)
        shifted.shift[:, : proposals.shape[1]] = proposals[rng.integers(len(proposals), size=trials)]
        self.play(shifted, seed, interrupt)

        swappable = columns
        if isinstance(self.algorithm, Genie):
            # Only a swap of the two that it names leaves its advice alone, and only if they stand apart.
            swappable = 1 if len(qualities) > 2 and qualities[1] == qualities[2] else 2
        both = [
            swap_terms(each, self._regret(each), swappable, proposals, self.distortion_order)
            for each in (ordinary, shifted)
        ]
        return Terms(*np.mean(both, axis=0))

    @cached_property
    def _qualities(self) -> Floats:
        return np.sort(fixed_values(self.scenario.qualities))[::-1] / self.scenario.crowd.noise_sd

    def _regret(self, ledger: Ledger) -> Floats:
        qualities = self._qualities
        return qualities[0] - qualities[ledger.winner]

    def _swap_columns(self) -> int:
        """The best items, and all within reach of the runner-up."""
        qualities = self._qualities
        runner_up = qualities[qualities < qualities[0]].max(initial=qualities[-1])
        return min(int((qualities > runner_up - _SWAP_REACH).sum()), _MOST_COLUMNS)
