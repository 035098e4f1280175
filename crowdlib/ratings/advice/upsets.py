"""The test of fragility: does leaving out any one worker change who wins?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats, Indices
from ..._ties import lowest_first
from ..files import Ratings
from ..fitting.analysis import Analysis
from ..fitting.influence import Influence

_LEVEL = 1e-5  # in sds of a score; the iteration gives the qualities to about this
_WORK = 1_000_000  # scores times workers left out
_FEWEST_TRIED = 6
_MOST_TRIED = 200


@dataclass(frozen=True)
class Upset:
    """Without the scores of `worker`, the item `rises` would pass the item `falls`, or `ties` with it.

    Without a column of workers, each score stands for one, and is called by its row.
    """

    group: str
    worker: str
    falls: str
    rises: str
    ties: bool


def upsets(
    ratings: Ratings, analysis: Analysis, names: Sequence[str], contests: Mapping[str, Indices], top: int
) -> tuple[Upset, ...]:
    """The greatest in each contest that has one."""
    influence, quality = analysis.influence, analysis.estimate.quality
    if influence is None:
        return ()
    places = {}  # of the winners, and of the others
    for group, members in contests.items():
        winners, others = np.split(members[lowest_first(-quality[members])], [top])
        if len(others) and quality[winners[-1]] - quality[others[0]] > _LEVEL:
            places[group] = (winners, others)
    if not places:
        return ()

    at_once = int(np.clip(_WORK // (len(influence.author) + len(quality)), _FEWEST_TRIED, _MOST_TRIED))
    suspects = _suspects(influence, list(places.values()), max(at_once // len(places), 2))
    found: dict[str, tuple[float, Upset]] = {}
    for authors in np.split(suspects, range(at_once, len(suspects), at_once)):
        without = influence.without(authors)
        for group, (winners, others) in places.items():
            margins = without[winners].min(axis=0) - without[others].max(axis=0)
            worst = lowest_first(margins.round(6))[0]
            if margins[worst] < (found[group][0] - _LEVEL if group in found else _LEVEL):
                after = without[:, worst].round(6)
                falls, rises = winners[after[winners].argmin()], others[after[others].argmax()]
                worker = _name(ratings, analysis, authors[worst])
                ties = bool(margins[worst] > -_LEVEL)
                found[group] = (margins[worst], Upset(group, worker, names[falls], names[rises], ties))
    return tuple(upset for _, upset in found.values())


def _suspects(influence: Influence, places: list[tuple[Indices, Indices]], most: int) -> Indices:
    """For each contest, the authors of the scores that move an item nearest to the cut, or past it."""
    authors = np.unique(influence.author)
    if len(authors) <= most * len(places):
        return authors
    quality, item = influence.fit.estimate.quality, influence.fit.design.item
    direct = influence.direct()
    found = []
    for winners, others in places:
        margin: Floats = np.full(len(item), np.inf)
        of_winners, of_others = np.isin(item, winners), np.isin(item, others)
        margin[of_winners] = direct[of_winners] - quality[others[0]]
        margin[of_others] = quality[winners[-1]] - direct[of_others]
        least = np.full(len(authors), np.inf)
        np.minimum.at(least, influence.author, margin)
        found.append(np.argsort(least, kind="stable")[:most])
    return np.unique(np.concatenate(found))


def _name(ratings: Ratings, analysis: Analysis, author: int) -> str:
    if len(analysis.workers):
        return str(analysis.workers[author])
    return f"row {author + 2 if ratings.rows is None else ratings.rows[author]}"
