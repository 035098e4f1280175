"""What an organiser should look at before announcing a winner."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from ..._support.arrays import Floats, Indices
from ..._support.ties import best_first
from ..files import Choice, Ratings
from ..files.wording import listed, quoted
from ..fitting.analysis import MOST_STARS, Analysis, analyse
from ..fitting.assumptions import Assumptions
from ..fitting.dissent import has_odd_worker, lone_scores
from ..fitting.fit import Fit
from .interests import strangers
from .verdict import CLEAR, percent
from .wants import Field

_MOST_SHOWN = 3
_MOST_SCORES_TO_FIT_TWICE = 20_000
_NOTABLE_CHANGE = 0.1  # in the leader's probability
_USUAL_TOPS = (5, 7, 10, 100)
_FEWEST_AT_THE_TOP = 5
_MANY_ITEMS = 50
_FEWEST_GAPS, _NEARLY_ALL = 3, 0.75


def proxy_notes(proxy: Collection[str], items: Collection[str]) -> list[str]:
    return [
        *strangers(proxy, items, "Items with a proxy that take no part"),
        *strangers(items, proxy, "Items without a proxy, which start as average"),
    ]


def first_round_notes(field: Field, assumptions: Assumptions) -> list[str]:
    items = len(field.counts)
    if assumptions.proxy is not None and not field.min_scores:
        end = "low" if assumptions.lower_is_better else "high"
        return [f"This round takes a {end} proxy for a good sign. If it is a bad one, negate the proxy."]
    if field.staged and field.rounds > 1 and _MANY_ITEMS <= items <= field.budget < 1.2 * items:
        return [
            "One score for each item takes nearly the whole budget. To look more closely at only some of "
            "them, give `min_scores=0`."
        ]
    return []


def gap_notes(ratings: Ratings, analysis: Analysis, best_first: Indices, top: int) -> list[str]:
    """The missing scores are the blanks, or else the pairs of a worker and an item that have no row."""
    items, counts = analysis.items[best_first], analysis.item_counts[best_first]
    gaps = np.array([ratings._gaps.get(item, 0) for item in items] if ratings._gaps else [0])
    if not gaps.any() and counts.sum() > len(analysis.workers):  # lone votes owe no other item a score
        gaps = np.maximum(len(analysis.workers) - counts, 0)
    is_lopsided = (gaps >= _NEARLY_ALL * gaps.sum()) & (gaps >= np.maximum(_FEWEST_GAPS, counts / 20))
    return [
        f"Of {gaps.sum():,} missing scores, {gaps[i]:,} belong to {quoted(items[i])}, which leads. "
        "If they are missing because it did badly, give them a low score."
        for i in np.flatnonzero(is_lopsided[: min(top, len(items) - 1)]).tolist()
    ]


def lone_score_notes(ratings: Ratings, analysis: Analysis) -> list[str]:
    if analysis.fit is None or analysis.model != "plain" or not analysis.fit.design.workers:
        return []
    design = analysis.fit.design
    estimate = analysis.estimate
    table = ratings.table
    positions, count = lone_scores(design, estimate.quality, estimate.bias, _MOST_SHOWN)
    shown = []
    for position in positions:
        item = analysis.items[design.item[position]]
        worker = analysis.workers[design.worker[position]]
        of_item = np.flatnonzero(table["item"] == item)
        is_own = (table["worker"].iloc[of_item] == worker).to_numpy()
        own = table["score"].iloc[of_item[is_own]]
        others = table["score"].iloc[of_item[~is_own]]
        row = "" if ratings.rows is None else f" in row {ratings.rows[of_item[is_own][0]]}"
        usual = " to ".join(dict.fromkeys(f"{score:g}" for score in (others.min(), others.max())))
        shown.append(f"{quoted(worker)} gave {quoted(item)} {own.mean():g}{row}, and the others {usual}")
    more = f"; and {count - len(shown):,} more" if count > len(shown) else ""
    return [f"Scores that all the other workers contradict: {'; '.join(shown)}{more}."] if shown else []


def ceiling_choices(
    ratings: Ratings,
    leaders: Sequence[str],
    assumptions: Assumptions,
    model: str,
    note: Callable[[str], object],
) -> list[Choice]:
    """An ordinal fit, if most of the scores of two leaders are the best there is. Failing that, a `note`."""
    scores = ratings.table["score"].to_numpy(float).round(9)
    values = np.unique(scores)
    best = values[0] if assumptions.lower_is_better else values[-1]
    if assumptions.lower_is_better:
        is_the_end = best in (0, 1)
    else:
        is_the_end = best in _USUAL_TOPS or values.tolist() == list(range(1, len(values) + 1))
    if not is_the_end or len(values) < 2:
        return []
    items = ratings.table["item"].to_numpy(object)
    at_the_top = [scores[items == leader] == best for leader in leaders]
    piled = [each for each in at_the_top if each.any() and each.mean() >= 0.5]
    if len(piled) < max(len(leaders), 2) or np.concatenate(piled).sum() < _FEWEST_AT_THE_TOP:
        return []
    doubt = (
        f"The leaders' scores pile up at {best:g}, the top of the scale, which hides how much better one is "
        "than another. On choosing a scale, see the book's chapter 'The quantizer'."
    )
    if model != "plain" or assumptions.plain or not assumptions.allow_ordinal or len(values) > MOST_STARS:
        note(doubt)
        return []
    return [Choice(doubt, f"{best:g} should count as 'this good or better'", {"ordinal": True})]


def worker_noise_choices(
    ratings: Ratings,
    assumptions: Assumptions,
    analysis: Analysis,
    contests: dict[str, Indices],
    top: int,
    chance: Floats,
) -> list[Choice]:
    """Weighing the workers, if one of them is odd and that would change the winners or their certainty."""
    fit, estimate = analysis.fit, analysis.estimate
    if not isinstance(fit, Fit) or assumptions.worker_noise or not assumptions.allow_worker_noise:
        return []
    if fit.design.workers < 3 or len(fit.design.score) > _MOST_SCORES_TO_FIT_TWICE:
        return []
    if not has_odd_worker(fit.design, estimate.bias):
        return []
    weighed = analyse(ratings, replace(assumptions, worker_noise=True))
    if weighed.worker_noise is None:
        return []
    for members in contests.values():
        before = chance[members]
        after = weighed.top_probability(top, members)
        if (changed := _most_changed(before, after, top)) is not None:
            noisiest = analysis.workers[best_first(-weighed.worker_noise.weight)[:1]]
            item = quoted(analysis.items[members[changed]])
            doubt = (
                f"All workers count alike, but some, above all {listed(noisiest)}, are at odds with the "
                f"rest. Weighing them takes {item} from {percent(before[changed])} to "
                f"{percent(after[changed])}."
            )
            return [Choice(doubt, "such workers should count for less", {"worker_noise": True})]
    return []


def _most_changed(before: Floats, after: Floats, top: int) -> int | None:
    """A winner whose standing changes notably, if there is one."""
    old, new = best_first(before)[:top], best_first(after)[:top]
    for position in [*new, *old]:
        change = abs(after[position] - before[position])
        is_replaced = (position in new) != (position in old)
        crosses = (after[position] >= CLEAR) != (before[position] >= CLEAR)
        if change >= _NOTABLE_CHANGE or ((is_replaced or crosses) and change >= _NOTABLE_CHANGE / 4):
            return int(position)
    return None
