"""The paper's greedy loop, and its named algorithms as choices of fitness and elimination."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from .._support.arrays import Floats, Indices, Mask
from .._support.checks import check_number, finite_vector, index_vector
from .._support.docstrings import inherits_args
from .._support.ties import best_first, best_of
from ..fitness import approximate_z, exact_z, leader_position
from ..model import Quantizer
from ..posterior import Posterior
from ..wary import WaryPosterior
from .algorithm import ThresholdAlgorithm
from .contest import Contest

FitnessRule: TypeAlias = Callable[[Posterior, Indices], ArrayLike]
AllocationRule: TypeAlias = Callable[[Floats, float], ArrayLike]

_BUILT_IN_FITNESS = {"approximate": approximate_z, "exact": exact_z}


@cache
def standard_scale(levels: int) -> Quantizer:
    """Lloyd's levels for a standard Gaussian."""
    # Imported here because they load much of SciPy, which most contests do not need.
    from ..densities import Density
    from ..quantizers import lloyd_quantizer

    return lloyd_quantizer(Density.from_function(lambda x: np.exp(-(x**2) / 2), -8, 8), levels)


def passes(z: Floats, threshold: float) -> Mask:
    """Whether each probability Φ(z) is above the threshold. At 0 everything passes, underflow or not."""
    return (z > ndtri(threshold)) | (threshold == 0)


@inherits_args()
@dataclass(frozen=True, kw_only=True)
class Greedy(ThresholdAlgorithm):
    """Score every item once, then keep scoring those that may still be the best (the paper's §5.3 to §5.6).

    An item's *fitness* is its chance of being the best, or a stand-in for that. A run ends when the budget is
    spent, when one contestant is left, or when at most one item passes the threshold. The fittest item wins.
    `GKA`, `GKE` and `GRA` are this loop with `fitness` and `eliminate` chosen for you.

    Args:
        threshold: An item gets another score while its fitness is above this (π_th,A), from 0 to below 1. A
            lower one buys more scores.
        fitness: "approximate" (π̃), "exact" (π), or a function ``(posterior, contestants)`` that returns a
            number in [0, 1] for each contestant.
        eliminate: Whether items whose fitness falls to `elimination_threshold` leave for good.
        elimination_threshold: Only for an algorithm that eliminates, such as `GRA`. The fitness at which an
            item leaves (π_th,E), at most `threshold`. None makes them equal.
        allocation: A function ``(fitness, budget_left)`` that returns each contestant's number of new scores;
            all zeros end the run. With None, each item that passes the threshold gets one. The last of a
            budget goes to the fittest.
        stop_on_accuracy: Whether a run ends once at most one item passes the threshold.
        redesign_scale: Before each later round, fit the scale's levels to the answer expected about the
            leader, by Lloyd's method. It needs a quantizer.
        expected_careless: The share of scores, up to a half, that are expected to be those of a random item.
            Above 0 this is our *wary* loop. It needs a prior with finite standard deviations, and no
            quantizer.
    """

    fitness: Literal["approximate", "exact"] | FitnessRule = "approximate"
    eliminate: bool = False
    elimination_threshold: float | None = None
    allocation: AllocationRule | None = None
    stop_on_accuracy: bool = True
    redesign_scale: bool = False
    expected_careless: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.fitness) and self.fitness not in _BUILT_IN_FITNESS:
            raise ValueError(f'fitness must be "approximate", "exact" or a function, not {self.fitness!r}')
        check_number("expected_careless", self.expected_careless, 0, 0.5)
        if self.elimination_threshold is not None:
            check_number("elimination_threshold", self.elimination_threshold, 0, self.threshold)
            if not self.eliminate:
                raise ValueError("elimination_threshold needs an algorithm that eliminates, such as GRA")

    @property
    def label(self) -> str:
        return self._wary(super().label if self.budget_per_item is None else f"b{super().label}")

    def _wary(self, label: str) -> str:
        return f"wary {label}" if self.expected_careless else label

    @property
    def _expected_careless(self) -> float:
        return self.expected_careless

    @property
    def _redesigns_scale(self) -> bool:
        return self.redesign_scale

    @property
    def _stay_threshold(self) -> float:
        if not self.eliminate:
            return 0
        return self.threshold if self.elimination_threshold is None else self.elimination_threshold

    def run(self, contest: Contest) -> int:
        contest.ask(contest.items)
        contestants = self._contestants(contest)
        while True:
            z = self._fitness_z(contest.posterior, contestants)
            fittest = contestants[best_of(z)]
            if isinstance(contest.posterior, WaryPosterior):
                z = contest.posterior.with_benefit_of_the_doubt(z, contestants)
            contest.record_fitness(contestants, ndtr(z))

            stays = passes(z, self._stay_threshold) | (contestants == fittest)
            judged = contestants
            contestants, z = contestants[stays], z[stays]
            accurate = self.stop_on_accuracy and passes(z, self.threshold).sum() <= 1
            if len(contestants) == 1 or accurate or not contest.may_continue():
                return int(fittest)

            counts = self._allocate(z, contest.budget_left)
            wanted = counts.nonzero()[0]
            if len(wanted) == 0:
                return int(fittest)
            order = wanted[best_first(z[wanted])]
            asked = contest.affordable(contestants[order].repeat(counts[order]))
            contest.ask(asked, self._scale(contest, judged))

    def _contestants(self, contest: Contest) -> Indices:
        return contest.items

    def _scale(self, contest: Contest, contestants: Indices) -> Quantizer | None:
        if not self.redesign_scale or contest.quantizer is None:
            return None
        posterior, prior = contest.posterior, contest.prior
        leader = contestants[leader_position(posterior, contestants)]
        sd = math.hypot(posterior.sd[leader], posterior.noise_sd, prior.bias_sd)
        levels = np.array(standard_scale(len(contest.quantizer.levels)).levels)
        return Quantizer(posterior.mean[leader] + prior.bias_mean + sd * levels)

    def _fitness_z(self, posterior: Posterior, contestants: Indices) -> Floats:
        if not callable(self.fitness):
            return _BUILT_IN_FITNESS[self.fitness](posterior, contestants)
        fitness = finite_vector("the fitness rule's values", self.fitness(posterior, contestants.copy()))
        if len(fitness) != len(contestants) or (fitness < 0).any() or (fitness > 1).any():
            raise ValueError("a fitness rule must return one number in [0, 1] for each contestant")
        return ndtri(fitness)

    def _allocate(self, z: Floats, budget_left: float) -> Indices:
        if self.allocation is None:
            return passes(z, self.threshold).astype(np.intp)
        counts = index_vector("the allocation rule's counts", self.allocation(ndtr(z), budget_left))
        if len(counts) != len(z):
            raise ValueError("an allocation rule must return one count for each contestant")
        return counts


@inherits_args()
@dataclass(frozen=True)
class GKA(Greedy):
    """Greedy-Keep-Approximate: keep scoring the items that may still be the best. Start with this one.

    The first round scores every item. An item's *fitness* (π̃) is then its chance of beating the best of the
    others, as judged by the posterior means. Each later round buys one more score for every item whose
    fitness is above `threshold`. An item that falls below is kept, and may return. The run ends when at most
    one item passes, or the budget is spent, and the fittest item wins.

    Pass it to `select` to run it on your own scores, or to `simulate` to measure its error and its cost. It
    is from §8.1 of the paper (Nordio et al., arXiv:1512.07487). With a budget it is the bGKA of §8.2.

    >>> import numpy as np
    >>> import crowdlib as cl
    >>> quality = np.array([0.0, 9.0, 10.0, 1.0])
    >>> def ask_a_worker(batch):  # this one happens to make no errors
    ...     return quality[batch]
    >>> run = cl.select(ask_a_worker, 4, cl.GKA(threshold=0.01), noise_sd=1)
    >>> run.winner, run.posterior.counts.tolist()
    (2, [1, 11, 11, 1])

    The two weak items cost one score each. The close pair needs 11 each, until the chance of the runner-up,
    Φ(−√(11/2)), is below 0.01. A budget of 3 scores per item ends the run sooner:

    >>> run = cl.select(ask_a_worker, 4, cl.GKA(0.01, budget_per_item=3), noise_sd=1)
    >>> run.stop, run.posterior.counts.tolist()
    ('budget', [1, 5, 5, 1])
    """

    fitness: Literal["approximate"] = field(default="approximate", init=False, repr=False)
    eliminate: bool = field(default=False, init=False, repr=False)


@inherits_args()
@dataclass(frozen=True)
class GKE(Greedy):
    """Greedy-Keep-Exact: `GKA` with each item's exact chance of being the best (π) as its fitness.

    It takes longer to compute. It is from the paper's §8.1.
    """

    fitness: Literal["exact"] = field(default="exact", init=False, repr=False)
    eliminate: bool = field(default=False, init=False, repr=False)


@inherits_args()
@dataclass(frozen=True)
class GRA(Greedy):
    """Greedy-Remove-Approximate: like `GKA`, but an item that fails the threshold once never returns.

    It is from the paper's §8.1. With a budget it is the bGRA of §8.2.
    """

    fitness: Literal["approximate"] = field(default="approximate", init=False, repr=False)
    eliminate: bool = field(default=True, init=False, repr=False)


@inherits_args()
@dataclass(frozen=True)
class Genie(Greedy):
    """`GKA` that is told, after the first round, which two items are truly best (the paper's §8.1).

    It is a yardstick, but no limit: it stops as GKA does, and a real rule can beat it. See `least_error`.
    Outside a simulation, give `select` the `true_qualities`.
    """

    _name = "genie"

    @property
    def label(self) -> str:
        return self._wary(self._name if self.budget_per_item is None else f"bounded {self._name}")

    def _contestants(self, contest: Contest) -> Indices:
        if contest.true_qualities is None:
            raise ValueError("the genie needs true_qualities")
        best_two = np.argsort(-contest.true_qualities[contest.items], kind="stable")[:2]
        return contest.items[np.sort(best_two)]
