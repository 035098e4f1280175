"""Plain schedules, which fix in advance how much each round buys."""

import math
from dataclasses import dataclass

import numpy as np

from .._support.checks import check_whole
from .._support.docstrings import inherits_args
from .._support.ties import best_first
from ..fitness import approximate_z, leader_position, rank_by_mean
from .algorithm import Algorithm, ThresholdAlgorithm
from .contest import Contest
from .greedy import passes


@inherits_args()
@dataclass(frozen=True)
class SequentialHalving(Algorithm):
    """In each of ⌈log₂ N⌉ stages, score the survivors evenly and keep half (Karnin, Koren and Somekh, 2013).

    Each stage gets an equal share of what is left of the budget. The first scores every item at least once; a
    later one whose share is less than a score each halves on the earlier scores.

    Args:
        budget_per_item: The budget in scores per item (K), at least 1.

    >>> import crowdlib as cl
    >>> run = cl.select(lambda batch: 1.0 * batch, 4, cl.SequentialHalving(4), noise_sd=1)
    >>> run.winner, run.posterior.counts.tolist()  # two stages of 8 scores
    (3, [2, 2, 6, 6])
    """

    budget_per_item: float = 8

    _name = "halving"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.budget_per_item is None:
            raise ValueError("sequential halving needs a budget_per_item")

    def run(self, contest: Contest) -> int:
        survivors = contest.items
        stages = (len(contest.items) - 1).bit_length()
        for stage in range(stages):
            each = int(contest.budget_left) // ((stages - stage) * len(survivors))
            if stage == 0:
                each = max(each, 1)
            if each > 0 and contest.may_continue():
                contest.ask(np.repeat(survivors, each))
            better_half = rank_by_mean(contest.posterior, survivors)[: math.ceil(len(survivors) / 2)]
            survivors = survivors[np.isin(survivors, better_half)]
        return int(survivors[0])


@inherits_args()
@dataclass(frozen=True, kw_only=True)
class FixedSchedule(Algorithm):
    """Score every item, and then in each round only a shrinking shortlist of the highest means.

    Each later round gets an equal share of the budget that is left. This baseline is ours.

    Args:
        budget_per_item: The budget in scores per item (K), at least 1.
        rounds: The number of rounds (R). A single round takes the whole budget.
        first: Each item's number of scores in the first round. None gives that round about an equal share of
            the budget.
        shortlist: The number of items in round 2.
        finalists: The number of items in the last of three or more rounds. It falls geometrically to this.
    """

    budget_per_item: float = 8
    rounds: int = 2
    first: int | None = None
    shortlist: int = 8
    finalists: int = 2

    _name = "fixed schedule"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.budget_per_item is None:
            raise ValueError("a fixed schedule needs a budget_per_item")
        check_whole("rounds", self.rounds, 1, 10_000_000)
        check_whole("shortlist", self.shortlist, 2, 10_000_000)
        check_whole("finalists", self.finalists, 2, self.shortlist)
        if self.first is not None:
            check_whole("first", self.first, 1, math.floor(self.budget_per_item))

    def _first_round(self, items: int) -> int:
        if self.first is None or self.rounds == 1:
            return even_first_round(items, self.budget(items), self.rounds)
        return self.first * items

    def run(self, contest: Contest) -> int:
        contest.ask(np.resize(contest.items, self._first_round(len(contest.items))))
        for rounds_left in range(self.rounds - 1, 0, -1):
            if not contest.may_continue():
                break
            size = survivors(self.shortlist, self.finalists, self.rounds, rounds_left)
            best = rank_by_mean(contest.posterior, contest.items)[:size]
            contest.ask(np.resize(best, math.ceil(contest.budget_left / rounds_left)))
        return int(rank_by_mean(contest.posterior, contest.items)[0])


@inherits_args()
@dataclass(frozen=True, kw_only=True)
class BatchedGKA(ThresholdAlgorithm):
    """Our variant of `GKA` for few rounds, each of which is shared evenly among the items that pass.

    Each round after the first gets an equal part of the budget that is left, and odd scores go to the
    fittest.

    Args:
        threshold: An item takes part in a round if its fitness is above this (π_th). The run ends early once
            at most one does.
        budget_per_item: The budget in scores per item (K), at least 1.
        rounds: The most rounds to hold (R). A single round takes the whole budget.
        first: Each item's number of scores in the first round.
    """

    budget_per_item: float = 8
    rounds: int = 2
    first: int = 1

    _name = "batched GKA"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.budget_per_item is None:
            raise ValueError("batched GKA needs a budget_per_item")
        check_whole("rounds", self.rounds, 1, 10_000_000)
        check_whole("first", self.first, 1, math.floor(self.budget_per_item))

    def _first_round(self, items: int) -> int:
        return int(self.budget(items)) if min(self.rounds, self.max_rounds) == 1 else self.first * items

    def run(self, contest: Contest) -> int:
        items = contest.items
        contest.ask(np.resize(items, self._first_round(len(items))))
        for rounds_left in range(min(self.rounds, self.max_rounds) - 1, 0, -1):
            z = approximate_z(contest.posterior, items)
            passing = passes(z, self.threshold)
            if passing.sum() <= 1 or not contest.may_continue():
                break
            fittest_first = items[passing][best_first(z[passing])]
            contest.ask(np.resize(fittest_first, math.ceil(contest.budget_left / rounds_left)))
        return int(items[leader_position(contest.posterior, items)])


def survivors(shortlist: int, finalists: int, rounds: int, rounds_left: int) -> int:
    progress = (rounds - 1 - rounds_left) / max(rounds - 2, 1)
    return math.floor(shortlist * (finalists / shortlist) ** progress + 0.499)


def even_first_round(items: int, budget: float, rounds: int) -> int:
    """The same whole number of scores for each item, as near as can be to one round's share of the budget."""
    if rounds == 1:
        return int(budget)
    return items * max(math.floor(budget / items / rounds + 0.499), 1)
