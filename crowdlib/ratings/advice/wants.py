"""Which items a round should score, and how often. A *want* is a list of items, the most needed first."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._support.arrays import Floats, Indices
from ..._support.ties import lowest_first, tied_ranks
from ...selection import staged
from ...selection.greedy import passes
from ..fitting.analysis import Analysis
from ..fitting.assumptions import Assumptions
from ..fitting.fit import ENOUGH_REPEATS

_FEWEST_REPEATS = 6
_USUAL_ROUNDS = 6
_MOST_PRIOR_PRECISION = 25.0  # items that seem all alike may only have too few scores
_BAR_DRAWS = 1000


@dataclass(frozen=True, eq=False)
class Field:
    """The items in the contest, and what a round may do for them."""

    counts: Indices
    repeats: int
    """The scores so far beyond each item's first, those of items outside the contest included."""
    room: Floats
    """How many more scores each can get, which only a panel limits."""
    min_scores: int
    budget: int
    rounds_left: int | None
    threshold: float
    staged: bool

    @property
    def rounds(self) -> int:
        return self.rounds_left or _USUAL_ROUNDS

    @property
    def owed(self) -> Indices:
        return np.maximum(self.min_scores - self.counts, 0)


@dataclass(frozen=True, eq=False)
class Standings:
    leaders: Indices
    chances: Floats
    z: Floats
    """Each item's z against the last of the leaders."""
    prior_precision: float
    model: str


def repeats_needed(items: int, assumptions: Assumptions) -> int:
    """The scores beyond each item's first that it takes to tell noise from quality."""
    return 0 if assumptions.noise_sd is not None else int(np.clip(items, _FEWEST_REPEATS, ENOUGH_REPEATS))


def opening(
    field: Field, merit: Floats, repeats: int, assumptions: Assumptions, rng: np.random.Generator
) -> Indices:
    """What every item is owed, and at least `repeats` further scores, where they may be of use anyway."""
    order = rng.permutation(len(field.counts))
    unscored = order[field.counts[order] == 0]
    scored = order[field.counts[order] > 0]
    if len(scored):
        scored = scored[lowest_first(-merit[scored], scale=np.ptp(merit[scored]))]
    owed = _in_turns(order, field.owed)
    repeats -= len(owed) - len(unscored)
    more = max(repeats, _opening_size(field, assumptions) - len(owed), 0)
    in_the_race = np.concatenate([scored[:ENOUGH_REPEATS], unscored])
    room = np.minimum(field.room - field.owed, more).astype(np.intp)
    return np.concatenate([owed, _in_turns(in_the_race, room, more)])


def _opening_size(field: Field, assumptions: Assumptions) -> int:
    if field.rounds_left == 1:
        return field.budget
    if not field.staged:
        return 0
    if field.counts.any():
        return 0 if field.rounds_left is None else field.budget // field.rounds_left
    known = None
    if assumptions.noise_sd and assumptions.quality_sd:
        known = (assumptions.noise_sd / assumptions.quality_sd) ** 2
    return staged.first_round(len(field.counts), known, field.threshold, field.budget, field.rounds)


def _in_turns(items: Indices, scores: Indices, most: int | None = None) -> Indices:
    """Each item's first score, then each one's second, and so on."""
    turns = [np.empty(0, np.intp)]
    total = 0
    for given in range(scores[items].max(initial=0)):
        if most is not None and total >= most:
            break
        items = items[scores[items] > given]
        turns.append(items)
        total += len(items)
    return np.concatenate(turns)[:most]


def standings(analysis: Analysis, contestants: Indices, field: Field, top: int) -> Standings:
    """An item without a score cannot lead, and one that is still owed some comes after the rest."""
    fit, counts = analysis.fit, field.counts
    quality = np.zeros(len(counts)) if fit is None else fit.mixture.quality[contestants]
    best_first = np.lexsort((tied_ranks(-quality), field.owed > 0, counts == 0))
    leaders = best_first[: min(top, max(np.count_nonzero(counts), 1))]
    chances = analysis.top_probability(top, contestants)[leaders]
    if fit is None:
        return Standings(leaders, chances, np.zeros(len(counts)), staged.HARD_CONTEST**-2, analysis.model)
    z = fit.mixture.z_against(contestants[leaders[-1]])[contestants]
    one_sided = np.minimum(z, 0)
    one_sided[leaders] = np.maximum(z[leaders], 0)
    prior_precision = min(fit.prior_precision, _MOST_PRIOR_PRECISION)
    return Standings(leaders, chances, one_sided, prior_precision, analysis.model)


def follow_up(field: Field, now: Standings, top: int, rng: np.random.Generator) -> Indices:
    """What items are owed, and then what the rule asks for. The leader joins late items, to link them."""
    pivot = int(now.leaders[-1])
    owed = field.owed
    wanted = _staged(field, now, top) if field.staged else _greedy(field, now)
    if (field.counts == 0).any():
        wanted[now.leaders[0]] = max(wanted[now.leaders[0]], 1)
    wanted = np.minimum(wanted, field.room).astype(np.intp)
    order = rng.permutation(len(wanted))
    order = order[np.lexsort((tied_ranks(np.abs(now.z))[order], order != pivot))]
    return np.concatenate([_in_turns(order, owed), np.repeat(order, np.maximum(wanted - owed, 0)[order])])


def _staged(field: Field, now: Standings, top: int) -> Indices:
    bars = staged.best_of_the_others if top == 1 else partial(_kth_best_of_the_others, top=top)
    outlook = staged.Outlook(field.budget, field.rounds, bars)
    precision = field.counts.astype(float) + now.prior_precision
    return staged.top_ups(now.z, precision, int(now.leaders[-1]), field.threshold, outlook, field.room)


def _greedy(field: Field, now: Standings) -> Indices:
    wanted = passes(-np.abs(now.z), field.threshold).astype(np.intp)
    pivot = now.leaders[-1]
    has_a_rival = np.delete(wanted, pivot).any()
    wanted[pivot] = 1 if has_a_rival else 0
    return wanted


def _kth_best_of_the_others(mean: Floats, variance: Floats, top: int) -> tuple[Floats, Floats]:
    """To be among the best k, an item must beat the k-th best of the others. This samples that bar."""
    if len(mean) <= top:
        return np.full(len(mean), -math.inf), np.zeros(len(mean))
    pairs = int(np.clip(2e6 // len(mean), 10, _BAR_DRAWS // 2))
    normals = np.random.default_rng(0).standard_normal((pairs, len(mean)))
    draws = mean + np.sqrt(variance) * np.vstack([normals, -normals])
    ranked = np.partition(draws, [-top - 1, -top], axis=1)
    first_out, last_in = ranked[:, [-top - 1]], ranked[:, [-top]]
    bars = np.where(draws >= last_in, first_out, last_in)
    return bars.mean(axis=0), bars.var(axis=0)


def with_company(wanted: Indices, now: Standings) -> Indices:
    """Give the item that is asked most a partner as often. Alone, it would be lost in a new worker's bias."""
    counts = np.bincount(wanted, minlength=len(now.z))
    most = int(counts.argmax())
    lone = 2 * counts[most] - len(wanted)
    if lone < 2:
        return wanted
    closest = lowest_first(np.abs(now.z))
    partner = max(closest[closest != most][:2], key=counts.__getitem__)
    shared = wanted.copy()
    shared[np.flatnonzero(wanted == most)[-(lone // 2) :]] = partner
    return shared
