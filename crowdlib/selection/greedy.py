"""The paper's greedy loop, and its named algorithms as choices of fitness and elimination."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from .._arrays import Floats, Indices, Mask
from .._checks import check_number, finite_vector, index_vector
from .._ties import best_first, best_of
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


@dataclass(frozen=True, kw_only=True)
class Greedy(ThresholdAlgorithm):
    """Score every item once, then keep scoring those whose fitness is above `threshold` (π_th,A).

    A run ends when the budget is spent, when one contestant is left, or when at most one item passes
    the threshold. The fittest item wins.

    Attributes:
        fitness: "approximate" (π̃), "exact" (π), or a function ``(posterior, contestants)`` that
            returns a number in [0, 1] for each contestant.
        eliminate: Whether items whose fitness falls to the elimination threshold leave for good.
        elimination_threshold: That threshold (π_th,E), at most `threshold`. None makes them equal.
        allocation: A function ``(fitness, budget_left)`` that returns each contestant's number of new
            scores; all zeros end the run. By default each item that passes gets one. The last of
            a budget goes to the fittest.
        stop_on_accuracy: False drops the rule that ends a run when at most one item passes.
        redesign_scale: Before each later round, fit Lloyd's levels to the answer expected about the leader.
        expected_careless: The share of scores, up to a half, that are expected to be those of a random
            item. Above 0 this is the *wary* loop. It needs a prior with finite sds, and no quantizer.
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


@dataclass(frozen=True)
class GKA(Greedy):
    """Greedy-Keep-Approximate: π̃ as fitness, and no elimination. With a budget it is bGKA."""

    fitness: Literal["approximate"] = field(default="approximate", init=False, repr=False)
    eliminate: bool = field(default=False, init=False, repr=False)


@dataclass(frozen=True)
class GKE(Greedy):
    """Greedy-Keep-Exact: π as fitness, and no elimination."""

    fitness: Literal["exact"] = field(default="exact", init=False, repr=False)
    eliminate: bool = field(default=False, init=False, repr=False)


@dataclass(frozen=True)
class GRA(Greedy):
    """Greedy-Remove-Approximate: π̃ as fitness, and an item that fails once never returns."""

    fitness: Literal["approximate"] = field(default="approximate", init=False, repr=False)
    eliminate: bool = field(default=True, init=False, repr=False)


@dataclass(frozen=True)
class Genie(Greedy):
    """GKA that is told, after the first round, which two items are truly best.

    It is a yardstick, but no limit: it stops as GKA does, and a real rule can beat it. See `least_error`.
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
