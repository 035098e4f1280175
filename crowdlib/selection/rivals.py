"""Algorithms for the same problem from the literature on bandits and on simulation.

All start by scoring every item, and pick the highest posterior mean.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.special import erfcx, ndtr, ndtri

from .._support.arrays import Floats
from .._support.checks import check_whole
from .._support.docstrings import inherits_args
from .._support.ties import best_first, first_best
from ..fitness import approximate_z, exact_max_probability, leader_position
from .algorithm import ThresholdAlgorithm
from .contest import Contest
from .greedy import passes
from .schedules import even_first_round

SMALLEST_GAP = 1e-6  # in noise sds: OCBA divides by gaps, and quantized scores tie
NEGLIGIBLE_Z = -4.0  # an item this far behind gets no share of a batch
NEGLIGIBLE_SHARE = 1e-4  # of the threshold; an item with less of a chance is left out of sums and draws


@dataclass(frozen=True)
class _SamplingRule(ThresholdAlgorithm):
    """A rule that says only what to score.

    Args:
        threshold: A lower one buys more scores. At 0 it spends its budget.
        stop: With "fitness" it stops as `GKA` does, once at most one item's fitness is above the threshold
            (π_th). With "opportunity cost" it stops once a bound on the expected regret, in noise sds, is
            below the threshold (Branke, Chick and Schmidt, 2007).
    """

    stop: Literal["fitness", "opportunity cost"] = field(default="fitness", kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.stop not in ("fitness", "opportunity cost"):
            raise ValueError(f"stop must be 'fitness' or 'opportunity cost', not {self.stop!r}")

    def run(self, contest: Contest) -> int:
        items = contest.items
        contest.ask(items)
        while self._is_open(contest) and contest.may_continue():
            contest.ask(items[self._choose(contest)])
        return int(items[leader_position(contest.posterior, items)])

    def _is_open(self, contest: Contest) -> bool:
        z = approximate_z(contest.posterior, contest.items)
        if self.stop == "fitness":
            return bool(passes(z, self.threshold).sum() > 1)
        posterior, items = contest.posterior, contest.items
        leader = items[leader_position(posterior, items)]
        is_rival = (items != leader) & (z > ndtri(NEGLIGIBLE_SHARE * self.threshold))
        sd, z = posterior.difference_sd(items[is_rival], leader) / posterior.noise_sd, z[is_rival]
        # The sum of what each rival is expected to be better than the leader, where it is better.
        return bool(sd @ (np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) + z * ndtr(z)) >= self.threshold)

    @abstractmethod
    def _choose(self, contest: Contest) -> list[int]:
        """The positions in ``contest.items`` to score next."""


@inherits_args()
@dataclass(frozen=True)
class TopTwoThompson(_SamplingRule):
    """Top-two Thompson sampling with β = 1/2 (Russo, 2016).

    After a first score for every item, draw an item by its chance of being best. On the toss of a coin, score
    it, or draw again until another comes up and score that one. The highest posterior mean wins.

    Args:
        rounds: None buys one score a round. With a number (R), each round buys an R-th of the budget, and
            shares it out in the proportions that the draws would have on average. That needs a budget.
    """

    rounds: int | None = field(default=None, kw_only=True)

    _name = "top-two Thompson"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rounds is not None:
            check_whole("rounds", self.rounds, 1, 10_000_000)
            if self.budget_per_item is None:
                raise ValueError("top-two Thompson sampling in rounds needs a budget_per_item")
            if self.stop != "fitness":
                raise ValueError("top-two Thompson sampling in rounds stops by fitness only")

    def run(self, contest: Contest) -> int:
        if self.rounds is None:
            return super().run(contest)
        items = contest.items
        rounds = min(self.rounds, self.max_rounds)
        contest.ask(np.resize(items, even_first_round(len(items), contest.budget_left, rounds)))
        for rounds_left in range(rounds - 1, 0, -1):
            z = approximate_z(contest.posterior, items)
            near = z > NEGLIGIBLE_Z
            if (passes(z, self.threshold) & near).sum() <= 1 or not contest.may_continue():
                break
            chance = exact_max_probability(contest.posterior, items[near])
            order = best_first(np.log(chance))
            scores = math.ceil(contest.budget_left / rounds_left)
            running = np.floor(scores * _top_two_shares(chance[order]).cumsum() + 0.499).astype(np.intp)
            contest.ask(np.repeat(items[near][order], np.diff(running, prepend=0)))
        return int(items[leader_position(contest.posterior, items)])

    def _choose(self, contest: Contest) -> list[int]:
        chance = exact_max_probability(contest.posterior, contest.items)
        pick = contest.rng.choice(len(chance), p=chance / chance.sum())
        if contest.rng.random() < 0.5:
            chance[pick] = 0
            if not chance.any():  # every other chance underflows, and the likeliest would dominate
                return [best_first(approximate_z(contest.posterior, contest.items))[1]]
            pick = contest.rng.choice(len(chance), p=chance / chance.sum())
        return [pick]


@inherits_args()
@dataclass(frozen=True)
class KnowledgeGradient(_SamplingRule):
    """The knowledge gradient (Frazier, Powell and Dayanik, 2008).

    After a first score for every item, each round buys the one score that raises the expected best mean the
    most. The highest posterior mean wins.
    """

    _name = "knowledge gradient"

    def _choose(self, contest: Contest) -> list[int]:
        gap, leader = _gaps(contest)
        gap[leader] = np.delete(gap, leader).min()
        variance = (contest.posterior.sd[contest.items] / contest.posterior.noise_sd) ** 2
        step = variance / np.sqrt(variance + 1)  # the sd of the change in the mean that one score brings
        z = gap / step
        # log(step · (φ(z) − z Φ(−z))), up to a constant; past z = 30 the difference is its series.
        exact = 1 - z * math.sqrt(math.pi / 2) * erfcx(z / math.sqrt(2))
        small = np.maximum(z, 30.0) ** -2
        excess = np.where(z < 30, exact, small * (1 - 3 * small))
        return [first_best(np.log(step * excess) - z**2 / 2, scale=100)]


@inherits_args()
@dataclass(frozen=True, kw_only=True)
class OCBA(_SamplingRule):
    """Optimal computing budget allocation (Chen, Lin, Yücesan and Chick, 2000).

    After a first score for every item, each new score goes to the item furthest below its share. An item's
    share is inverse to its squared gap to the leader, and the leader's is the root of the sum of the others'
    squares. As published, the gaps are those of the sample means. The highest posterior mean wins.

    Args:
        increment: The number of scores in each later round.
    """

    increment: int = 10

    def __post_init__(self) -> None:
        super().__post_init__()
        check_whole("increment", self.increment, 1, 1_000_000)

    def _choose(self, contest: Contest) -> list[int]:
        mean = _sample_means(contest)
        leader = first_best(mean)
        share = np.maximum(mean.max() - mean, SMALLEST_GAP) ** -2
        share[leader] = np.linalg.norm(np.delete(share, leader))
        counts = contest.posterior.counts[contest.items]
        new = int(min(self.increment, contest.budget_left))
        deficit = share / share.sum() * (counts.sum() + new) - counts
        chosen = []
        for _ in range(new):
            chosen.append(first_best(deficit, scale=100))
            deficit[chosen[-1]] -= 1
        return chosen


def _top_two_shares(chance: Floats) -> Floats:
    """How often each item is scored, given the chances of being best, the highest first."""
    odds = chance / np.append(chance[1:].sum(), 1 - chance[1:])
    of_the_rest = np.append(odds[1:].sum(), odds[1:].sum() - odds[1:] + odds[0])
    shares = chance * (1 + of_the_rest)
    return shares / shares.sum()


def _sample_means(contest: Contest) -> Floats:
    """The posterior means without the pull of the prior, in noise sds. Any bias stays taken out."""
    posterior, prior = contest.posterior, contest.prior
    prior_mean = prior._means(len(posterior.mean))[contest.items]
    shrunk = (posterior.mean[contest.items] - prior_mean) / posterior.noise_sd
    shrinkage = 1 + (posterior.noise_sd / prior.quality_sd) ** 2 / posterior.counts[contest.items]
    return (prior_mean - prior_mean.min()) / posterior.noise_sd + shrunk * shrinkage


def _gaps(contest: Contest) -> tuple[Floats, int]:
    """How far each item's mean is below the leader's, in noise sds, and the leader's position."""
    mean = contest.posterior.mean[contest.items] / contest.posterior.noise_sd
    leader = leader_position(contest.posterior, contest.items)
    return np.abs(mean[leader] - mean), leader
