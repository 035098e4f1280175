"""The paper's closing proposal: find the k best items, scoring only those whose side is in doubt."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from .._support.arrays import Indices
from .._support.checks import check_number, check_whole
from .._support.docstrings import inherits_args
from .._support.ties import best_first
from ..fitness import approximate_top_z, rank_by_mean
from .algorithm import ThresholdAlgorithm
from .contest import Contest
from .greedy import passes

INSIDER_PRIORITY = 1e-6  # an insider and its closest outsider are equally in doubt; the insider goes first


@inherits_args()
@dataclass(frozen=True, kw_only=True)
class TopK(ThresholdAlgorithm):
    """Find the k best items, by scoring those that are neither clearly in nor clearly out (the paper's §10).

    Items are judged by `approximate_top_probability`. The run ends once k items are in or all others are out,
    and errs unless it gets the whole set right. The last of a budget goes to the items most in doubt. For k =
    1 this is `GKA`.

    Args:
        top: The number of winners (k), fewer than there are items.
        threshold: An item is out while its probability of being among the k best is at most this.
        accept_threshold: An item is in while that probability is at least this. None is 1 − `threshold`.

    >>> import crowdlib as cl
    >>> cl.select(lambda batch: 10.0 * batch, 5, cl.TopK(top=2), noise_sd=1).winners
    (4, 3)
    """

    top: int
    accept_threshold: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_whole("top", self.top, 1)
        if self.accept_threshold is not None:
            check_number("accept_threshold", self.accept_threshold, self.threshold, 1, "(]")

    @property
    def label(self) -> str:
        return f"top-{self.top}"

    @property
    def _winner_count(self) -> int:
        return self.top

    @property
    def _insider_threshold(self) -> float:
        return self.threshold if self.accept_threshold is None else 1 - self.accept_threshold

    def run(self, contest: Contest) -> Indices:
        items = contest.items
        contest.ask(items)
        while True:
            winners = rank_by_mean(contest.posterior, items)[: self.top]
            inside = np.isin(items, winners)
            z = approximate_top_z(contest.posterior, items, inside)
            contest.record_fitness(items, ndtr(z))
            undecided = np.where(inside, passes(-z, self._insider_threshold), passes(z, self.threshold))
            if not undecided[inside].any() or not undecided[~inside].any() or not contest.may_continue():
                return winners
            doubt = np.where(inside, INSIDER_PRIORITY - z, z)[undecided]
            contest.ask(contest.affordable(items[undecided][best_first(doubt)]))
