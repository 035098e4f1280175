"""What the paper compares with: tournaments and uniform allocation."""

import math
from dataclasses import dataclass, field

import numpy as np

from .._support.arrays import Indices
from .._support.checks import check_whole
from .._support.docstrings import inherits_args
from ..fitness import approximate_z, leader_position, rank_by_mean
from .algorithm import Algorithm, ThresholdAlgorithm
from .contest import Contest
from .greedy import passes


@inherits_args()
@dataclass(frozen=True, kw_only=True)
class Tournament(ThresholdAlgorithm):
    """A knockout, in which GKA elects a winner in each random group, stage by stage (the paper's §8.1).

    The groups of a stage share their rounds, and earlier scores still count. Once the budget or the rounds
    run out, each group's leader goes through.

    Args:
        threshold: GKA's threshold within each group (π_th). A lower one buys more scores.
        group_size: The most items in a group (N_b), at least 2.
    """

    group_size: int = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        check_whole("group_size", self.group_size, 2)

    @property
    def label(self) -> str:
        return f"T-{self.group_size}"

    def run(self, contest: Contest) -> int:
        contest.ask(contest.items)
        survivors = contest.items
        while len(survivors) > 1:
            groups = np.array_split(survivors, math.ceil(len(survivors) / self.group_size))
            survivors = self._play_stage(contest, groups)
        return int(survivors[0])

    def _play_stage(self, contest: Contest, groups: list[Indices]) -> Indices:
        winners = np.empty(len(groups), np.intp)
        undecided = dict(enumerate(groups))
        while True:
            asked: list[int] = []
            for number, group in list(undecided.items()):
                winners[number] = group[leader_position(contest.posterior, group)]
                passing = group[passes(approximate_z(contest.posterior, group), self.threshold)]
                if len(passing) > 1:
                    asked.extend(passing)
                else:
                    del undecided[number]
            if not asked or not contest.may_continue():
                return winners
            contest.ask(contest.affordable(asked))


@inherits_args()
@dataclass(frozen=True)
class Uniform(Algorithm):
    """Spend the whole budget evenly, in one round, and pick the highest posterior mean (the paper's §8.1).

    Args:
        budget_per_item: Each item's number of scores (K), at least 1. A fraction gives random items one score
            more.
        top: The number of winners (k).

    >>> import crowdlib as cl
    >>> run = cl.select(lambda batch: 1.0 * batch, 4, cl.Uniform(3), noise_sd=1)
    >>> run.winner, run.rounds, run.posterior.counts.tolist()
    (3, 1, [3, 3, 3, 3])
    """

    budget_per_item: float = 1
    top: int = field(default=1, kw_only=True)

    _name = "uniform"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.budget_per_item is None:
            raise ValueError("uniform allocation needs a budget_per_item")
        check_whole("top", self.top, 1)

    @property
    def _winner_count(self) -> int:
        return self.top

    def run(self, contest: Contest) -> Indices:
        contest.ask(np.resize(contest.items, int(contest.budget_left)))
        return rank_by_mean(contest.posterior, contest.items)[: self.top]
