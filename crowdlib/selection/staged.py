"""A rule for few rounds: plan the whole rest of the contest, buy this round's part, and plan again.

Everything here is in units of the noise's sd. An item's *precision* is then its number of scores, plus
the number that the prior is worth.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from .._support.arrays import Floats, Indices
from .._support.checks import check_whole
from .._support.docstrings import inherits_args
from .._support.ties import best_first
from ..fitness import approximate_z, leader_position
from ..model import Prior
from .algorithm import ThresholdAlgorithm
from .contest import Contest

Bars = Callable[[Floats, Floats], tuple[Floats, Floats]]
"""From the means and variances of independent Gaussians, the mean and variance of what each must beat."""

SCORES_PER_THRESHOLD = 100  # the threshold is the error worth trading for this many scores
# A plan depends on how far the means will move, and that depends on the plan. A budget steadies it sooner.
PASSES = 3
PASSES_ON_A_BUDGET = 2
LATER_ROUND_WEIGHT = 1.5
REHEARSALS = 3
HARD_CONTEST = 0.5  # σa/σ in real ratings, which stands in for one that is unknown
# So that threshold 0, an exact tie or a rounding error costs a finite amount.
LOWEST_PRICE = 1e-14
MOST_SCORES = 100_000
SLACK = 1e-6


def larger_of(mean: float, variance: float, other_mean: float, other_variance: float) -> tuple[float, float]:
    """The mean and variance of the larger of two independent Gaussians, by Clark's formulas."""
    gap = mean - other_mean
    sd = math.sqrt(variance + other_variance)
    if abs(gap) >= 6 * sd:
        return (mean, variance) if gap > 0 else (other_mean, other_variance)
    wins = math.erfc(-gap / sd / math.sqrt(2)) / 2
    bump = sd * math.exp(-((gap / sd) ** 2) / 2) / math.sqrt(2 * math.pi)
    excess = gap * wins + bump
    square = (gap**2 + variance) * wins + other_variance * (1 - wins) + gap * bump
    return other_mean + excess, max(square - excess**2, 0.0)


def best_of_the_others(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """For each item, the larger of the best before it in the list and the best after it."""
    items = list(zip(mean.tolist(), variance.tolist(), strict=True))
    before, after = [(-math.inf, 0.0)], [(-math.inf, 0.0)]
    for first, last in zip(items[:-1], items[:0:-1], strict=True):
        before.append(larger_of(*before[-1], *first))
        after.append(larger_of(*after[-1], *last))
    bars = np.array([larger_of(*one, *other) for one, other in zip(before, reversed(after), strict=True)])
    return bars[:, 0], bars[:, 1]


class Outlook(NamedTuple):
    """What is left of a contest, and what it takes to win it."""

    budget: float
    rounds: int
    bars: Bars = best_of_the_others


def plan(
    mean: Floats, precision: Floats, price: float, outlook: Outlook, room: Floats | float = math.inf
) -> Floats:
    """The further scores for each item, over all rounds, at which one more is worth the same for all."""
    planned = np.full(len(mean), np.inf)
    for number in range(1, PASSES + 1):
        # An item that stays in the race inherits the scores of those that drop out.
        eventual = np.maximum(np.minimum(outlook.rounds * planned, room), 1)
        movement = 1 / precision - 1 / (precision + eventual)
        bar, bar_variance = outlook.bars(mean, movement)
        spread = np.sqrt(movement + bar_variance)
        tie_density = np.exp(-(((mean - bar) / spread) ** 2) / 2) / (math.sqrt(2 * math.pi) * spread)
        planned = np.clip(level_at_price(price) * tie_density ** (2 / 3) - precision, 0, room)
        if is_on_a_budget := planned.sum() > outlook.budget:
            planned = _least_regret(tie_density, precision, room, outlook.budget)
        planned = np.minimum(planned, np.maximum(MOST_SCORES - precision, 0))
        if is_on_a_budget and number >= PASSES_ON_A_BUDGET:
            break
    return planned


def level_at_price(price: float) -> float:
    """One more score cuts the error by tie_density / (2√π · precision^(3/2)). Set that equal to the price."""
    return (2 * math.sqrt(math.pi) * max(price, LOWEST_PRICE)) ** (-2 / 3)


def _least_regret(tie_density: Floats, precision: Floats, room: Floats | float, budget: float) -> Floats:
    """Spend the whole budget. One more score cuts the regret by tie_density / (2 · precision²)."""

    def scores(level: float) -> Floats:
        return np.clip(level * np.sqrt(tie_density) - precision, 0, room)

    highest = 1.0
    while scores(highest).sum() < budget:  # it ends, since the plan at the price was larger still
        highest *= 2
    return scores(brentq(lambda level: scores(level).sum() - budget, 0, highest, xtol=1e-12, maxiter=500))


def top_ups(
    z: Floats,
    precision: Floats,
    leader: int,
    threshold: float,
    outlook: Outlook,
    room: Floats | float = math.inf,
) -> Indices:
    """This round's scores for each item, given its z against the leader and its `room` for more."""
    is_leader = np.arange(len(z)) == leader
    hopeful = (z > hopeless_z(threshold)) | is_leader
    wanted = np.zeros(len(z), np.intp)
    if hopeful.sum() == 1:
        return wanted
    # Gaps are taken from z, which also allows for the doubt about the workers' biases.
    mean = np.where(is_leader, 0, z * np.sqrt(1 / precision + 1 / precision[leader]))[hopeful]
    precision = precision[hopeful]
    room = np.broadcast_to(room, len(z))[hopeful]
    leader_among_them = int(is_leader[hopeful].argmax())
    price = _price_of_a_score(threshold, mean, precision, leader_among_them, outlook.bars)
    planned = plan(mean, precision, price, outlook, room)
    wanted[hopeful] = np.ceil(planned * this_rounds_share(outlook.rounds) - SLACK)
    return wanted


def this_rounds_share(rounds_left: int) -> float:
    """Later rounds will know more, so each of them is left a larger part of the plan than this one takes."""
    return 1 / (1 + LATER_ROUND_WEIGHT * (rounds_left - 1))


def hopeless_z(threshold: float) -> float:
    """An item whose whole chance is under a tenth of a score's price is left out of the plan."""
    return float(ndtri(max(threshold / SCORES_PER_THRESHOLD, LOWEST_PRICE) / 10))


def _price_of_a_score(threshold: float, mean: Floats, precision: Floats, leader: int, bars: Bars) -> float:
    """While the leader is probably not the best, the price falls with its chance, so the contest goes on."""
    bar, bar_variance = bars(mean, 1 / precision)
    chance = ndtr((mean[leader] - bar[leader]) / math.sqrt(1 / precision[leader] + bar_variance[leader]))
    return threshold / SCORES_PER_THRESHOLD * discount(float(chance))


def discount(chance: float) -> float:
    """A steeper one would spend on sifting the field what the later rounds, at a higher price, then lack."""
    return math.sqrt(min(2 * chance, 1.0))


@lru_cache(256)
def first_round(
    items: int, prior_precision: float | None, threshold: float, budget: float, rounds: int
) -> int:
    """The scores of the first round: the same whole number for each item, or all of a single round's budget.

    The prior's precision is None if it is unknown.
    """
    if math.isfinite(budget) and rounds == 1:
        return int(budget)
    if budget <= items * rounds or (prior_precision is None and math.isinf(budget)):
        return items
    known = HARD_CONTEST**-2 if prior_precision is None else prior_precision
    price = threshold / SCORES_PER_THRESHOLD
    planned = plan(np.zeros(items), np.full(items, known), price, Outlook(budget, rounds))
    each = max(planned.mean() / rounds, 1)
    # Among many items, none looks worth much by itself. So rehearse what would follow, and keep up with it.
    most = budget / items / rounds
    for _ in range(REHEARSALS if rounds > 1 else 0):
        if each >= most - SLACK or (later := _later_round(items, known, each, threshold, rounds)) <= each:
            break
        each = min(math.sqrt(each * later), most)
    return items * math.ceil(each - 0.5 - SLACK)


def _later_round(items: int, known: float, first: float, threshold: float, rounds: int) -> float:
    """What a later round would buy for an item, after a first one whose means fall on their quantiles."""
    precision = np.full(items, known + first)
    mean = ndtri((np.arange(items) + 0.5) / items) * np.sqrt(1 / known - 1 / precision)
    price = _price_of_a_score(threshold, mean, precision, items - 1, best_of_the_others)
    return float(plan(mean, precision, price, Outlook(math.inf, rounds - 1)).mean()) / (rounds - 1)


def prior_precision(prior: Prior, noise_sd: float) -> float:
    return (noise_sd / prior.quality_sd) ** 2


@inherits_args()
@dataclass(frozen=True, kw_only=True)
class Staged(ThresholdAlgorithm):
    """Our rule for few rounds: plan the rest of the contest, buy this round's part, and plan again.

    Near-ties that would cost more to settle than they are worth are left unsettled, and the highest posterior
    mean wins.

    Args:
        threshold: What a hundred more scores must be worth. With 0.01, it buys them if they lower the chance
            of a wrong winner by one percentage point. 0 spends the whole budget, unless the winner is all but
            certain.
        rounds: The most rounds to hold (R).

    >>> import crowdlib as cl
    >>> run = cl.select(lambda batch: 1.0 * batch, 5, cl.Staged(rounds=3), noise_sd=1)
    >>> run.winner, run.rounds <= 3
    (4, True)
    """

    rounds: int = 12

    _name = "staged"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_whole("rounds", self.rounds, 1, 10_000_000)

    def run(self, contest: Contest) -> int:
        items = contest.items
        rounds = min(self.rounds, self.max_rounds)
        known = prior_precision(contest.prior, contest.posterior.noise_sd)
        scores = first_round(len(items), known or None, self.threshold, contest.budget_left, rounds)
        contest.ask(np.resize(items, scores))
        for rounds_left in range(rounds - 1, 0, -1):
            z = approximate_z(contest.posterior, items)
            leader = leader_position(contest.posterior, items)
            contest.record_fitness(items, ndtr(z))
            precision = contest.posterior.counts[items].astype(float) + known
            # With the budget spent, planning one score more tells whether the budget ended the contest.
            outlook = Outlook(max(contest.budget_left, 1), rounds_left)
            wanted = top_ups(z, precision, leader, self.threshold, outlook)
            if not wanted.any() or not contest.may_continue():
                break
            order = best_first(z)
            contest.ask(contest.affordable(np.repeat(items[order], wanted[order])))
        return int(items[leader_position(contest.posterior, items)])
