"""Which items a round should score, and how often. A *want* is a list of items, the most needed first."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..._support.arrays import Floats, Indices, Mask
from ..._support.ties import lowest_first, tied_ranks
from ...selection import staged
from ...selection.greedy import passes
from ..fitting.analysis import Analysis
from ..fitting.assumptions import Assumptions
from ..fitting.fit import ENOUGH_REPEATS
from .terms import Terms
from .verdict import CLEAR

_FEWEST_REPEATS = 6
_USUAL_ROUNDS = 6
_MOST_PRIOR_PRECISION = 25.0  # items that seem all alike may only have too few scores
_BAR_DRAWS = 1000
_PROBES = 0.1  # the share of a first round that tests the proxy on items that it does not favour
_LONE_ROUND_DEPTH = 3  # scores an item; with no second look, one score each would tell too little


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
    """Each item's z against the last of the leaders, who with `within` has a head start of so much."""
    prior_precision: float
    analysis: Analysis
    p_within: float | None
    p_unscored: float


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
    in_the_race = scored[:ENOUGH_REPEATS]
    if field.min_scores or not len(scored):
        in_the_race = np.concatenate([in_the_race, unscored])
    room = np.minimum(field.room - field.owed, more).astype(np.intp)
    return np.concatenate([owed, _in_turns(in_the_race, room, more)])


def sampling(
    field: Field, proxy: Floats, repeats: int, assumptions: Assumptions, rng: np.random.Generator
) -> Indices:
    """A first round that need not score every item: the proxy's favourites, and a few of the rest."""
    items, size = len(proxy), _sample_size(field)
    depth = _LONE_ROUND_DEPTH if field.rounds == 1 else 1
    if size >= depth * items + repeats:
        return opening(replace(field, min_scores=1), proxy, repeats, assumptions, rng)
    size = min(max(size, min(2 * repeats, field.budget // 2)), field.budget)
    repeats = int(np.clip(size // 8, 2 * repeats // 3, repeats))
    chosen = max(min(size - min(repeats, size // 2), size // depth, items), 1)
    probes = min(round(_PROBES * size), chosen // 2)

    room = np.minimum(field.room, size).astype(np.intp)
    order = rng.permutation(np.flatnonzero(room))
    favourites, rest = np.split(order[lowest_first(-proxy[order])], [chosen - probes])
    probed = rest[np.unique((len(rest) * (np.arange(min(probes, len(rest))) + 0.5) / probes).astype(np.intp))]
    return np.concatenate([_in_turns(favourites, room, size - len(probed)), probed])


def _sample_size(field: Field) -> int:
    """Of three rounds the first takes 40% of the budget, and more where that comes near to every item."""
    if field.rounds == 1:
        return field.budget
    share = np.interp(field.budget / len(field.counts), [0.5, 1.5], [0.4, 0.55])
    return math.ceil(share * math.sqrt(3 / field.rounds) * field.budget)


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


def standings(
    analysis: Analysis, contestants: Indices, may_win: Mask, field: Field, terms: Terms
) -> Standings:
    """An item without a score cannot lead, and one that is still owed some comes after the rest."""
    fit, counts, top = analysis.fit, field.counts, terms.top
    quality = np.zeros(len(counts)) if fit is None else fit.mixture.quality[contestants]
    best_first = np.lexsort((tied_ranks(-quality), field.owed > 0, counts == 0))
    leaders = best_first[: min(top, max(np.count_nonzero(counts), 1))]

    def chances_of(within: float) -> Floats:
        chances = np.zeros(len(counts))
        chances[may_win] = analysis.top_probability(top, contestants[may_win], within)
        return chances

    chances = chances_of(0)
    p_within = float(np.maximum(chances_of(terms.within), chances)[leaders[0]]) if terms.within else None
    findings = (analysis, p_within, float(chances[counts == 0].sum() / chances.sum()))
    if fit is None:
        return Standings(leaders, chances[leaders], np.zeros(len(counts)), staged.HARD_CONTEST**-2, *findings)
    z = fit.mixture.z_against(contestants[leaders[-1]], (terms.within or 0) / abs(analysis.unit))[contestants]
    one_sided = np.minimum(z, 0)
    one_sided[leaders] = np.maximum(z[leaders], 0)
    prior_precision = min(fit.prior_precision, _MOST_PRIOR_PRECISION)
    return Standings(leaders, chances[leaders], one_sided, prior_precision, *findings)


def follow_up(field: Field, now: Standings, top: int, rng: np.random.Generator) -> Indices:
    """What items are owed, and then what the rule asks for. The leader joins late items, to link them."""
    pivot = int(now.leaders[-1])
    owed = field.owed
    wanted = _asked_by_the_rule(field, now, top)
    if ((field.counts == 0) & (wanted + owed > 0)).any():
        wanted[now.leaders[0]] = max(wanted[now.leaders[0]], 1)
    wanted = np.minimum(wanted, field.room).astype(np.intp)
    order = rng.permutation(len(wanted))
    order = order[np.lexsort((tied_ranks(np.abs(now.z))[order], order != pivot))]
    want = np.concatenate([_in_turns(order, owed), np.repeat(order, np.maximum(wanted - owed, 0)[order])])
    # The rule rounds each item's part up. Among many with no score, that alone could take the whole budget.
    return want if field.min_scores else want[: math.ceil(2 * field.budget / (field.rounds + 1))]


def _asked_by_the_rule(field: Field, now: Standings, top: int) -> Indices:
    """With `within`, the contest ends at 95% and no sooner, so the threshold may have to give way."""
    if now.p_within is not None and now.p_within >= CLEAR:
        return np.zeros(len(field.counts), np.intp)
    for lowered in range(8 if now.p_within is not None else 1):
        trial = replace(field, threshold=field.threshold / 4**lowered)
        wanted = _staged(trial, now, top) if field.staged else _greedy(trial, now)
        if wanted.any():
            break
    return wanted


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
