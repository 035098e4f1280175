"""The test of fragility: does leaving out any one worker change who wins?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.arrays import Floats, Indices
from ..._support.ties import lowest_first
from ..files import Ratings
from ..fitting.analysis import Analysis, analyse
from ..fitting.assumptions import Assumptions
from ..fitting.influence import Influence
from .interests import people_of, without_rows

_LEVEL = 1e-5  # in sds of a score; the iteration gives the qualities to about this
_WORK = 1_000_000  # scores times workers left out
_FEWEST_TRIED = 6
_MOST_TRIED = 200
_MOST_SCORES_TO_REFIT = 2_000
_REFITS = 3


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


class _Cut(NamedTuple):
    """A contest's items on either side of the last winning place, best first."""

    winners: Indices
    others: Indices

    def margins(self, quality: Floats) -> Floats:
        """How safe the winners are, for each column of qualities."""
        return (quality[self.winners].min(axis=0) - quality[self.others].max(axis=0)).round(6)


def upsets(
    ratings: Ratings,
    assumptions: Assumptions,
    analysis: Analysis,
    names: Sequence[str],
    contests: Mapping[str, Indices],
    top: int,
) -> tuple[Upset, ...]:
    """The greatest in each contest that has one.

    Updates find the workers who matter most. In a small table, where one worker can also move the sds
    and a fit is quick, a new fit without each of those few has the last word. So it has wherever the
    update does not converge, and with a proxy or the rating scale model, where it is only a guide.
    """
    influence, quality = analysis.influence, analysis.estimate.quality
    ordered = {group: members[lowest_first(-quality[members])] for group, members in contests.items()}
    cuts = {group: _Cut(*np.split(items, [top])) for group, items in ordered.items() if len(items) > top}
    cuts = {group: cut for group, cut in cuts.items() if cut.margins(quality) > _LEVEL}
    if influence is None or not cuts:
        return ()
    at_once = int(np.clip(_WORK // (len(influence.author) + len(quality)), _FEWEST_TRIED, _MOST_TRIED))
    suspects = _suspects(influence, list(cuts.values()), max(at_once // len(cuts), 2))
    found: dict[str, tuple[float, Upset]] = {}
    for authors in np.split(suspects, range(at_once, len(suspects), at_once)):
        without, converged = influence.without(authors)
        is_rough = not converged or analysis.model == "rating scale" or assumptions.proxy is not None
        if is_rough or len(ratings.table) * len(cuts) <= _MOST_SCORES_TO_REFIT:
            worst = [lowest_first(cut.margins(without))[:_REFITS] for cut in cuts.values()]
            authors = authors[np.unique(worst)]
            refits = (_refitted(ratings, assumptions, analysis, influence, each) for each in authors)
            without = np.column_stack(list(refits))
        for group, cut in cuts.items():
            column = lowest_first(cut.margins(without))[0]
            after = without[:, column].round(6)
            margin = float(cut.margins(after))
            if margin < (found[group][0] if group in found else _LEVEL):
                falls = names[cut.winners[after[cut.winners].argmin()]]
                rises = names[cut.others[after[cut.others].argmax()]]
                worker = _name(ratings, influence, authors[column])
                found[group] = (margin, Upset(group, worker, falls, rises, ties=margin > -_LEVEL))
    for group, cut in cuts.items():
        if group not in found and (sole := _sole_author(influence, cut.winners)):
            winner, author = sole
            worker = _name(ratings, influence, author)
            found[group] = (0, Upset(group, worker, names[winner], names[cut.others[0]], ties=False))
    return tuple(upset for _, upset in found.values())


def _sole_author(influence: Influence, winners: Indices) -> tuple[int, int] | None:
    """A winner with all its scores from one author. Without them it passes for average, but cannot win."""
    item = influence.fit.design.item
    theirs = np.isin(item, winners)
    authors = pd.Series(influence.author[theirs]).groupby(item[theirs]).agg(["min", "max"])
    lone = authors["min"][authors["min"] == authors["max"]]
    return (lone.index[0], lone.iloc[0]) if len(lone) else None


def _refitted(
    ratings: Ratings, assumptions: Assumptions, analysis: Analysis, influence: Influence, author: int
) -> Floats:
    """The qualities of a new fit without this author, in the units of the old one."""
    theirs = np.arange(len(ratings.table)) == author
    if len(analysis.workers):
        theirs = (people_of(ratings) == influence.people[author]).to_numpy()
    anew = analyse(without_rows(ratings, theirs), assumptions)
    return anew.unit * anew.estimate.quality / analysis.unit


def _suspects(influence: Influence, cuts: list[_Cut], most: int) -> Indices:
    """For each contest, the authors of the scores that move an item nearest to the cut, or past it.

    With them go those who help the winners most through the biases, as the one link of two juries may.
    """
    authors = np.unique(influence.author)
    if len(authors) <= most * len(cuts):
        return authors
    quality, item = influence.fit.estimate.quality, influence.fit.design.item
    direct = influence.direct()
    found = []
    for winners, others in cuts:
        margin: Floats = np.full(len(item), np.inf)
        of_winners, of_others = np.isin(item, winners), np.isin(item, others)
        margin[of_winners] = direct[of_winners] - quality[others[0]]
        margin[of_others] = quality[winners[-1]] - direct[of_others]
        least = np.full(len(authors), np.inf)
        np.minimum.at(least, influence.author, margin)
        found.append(np.argsort(least, kind="stable")[:most])
        contrasts = np.zeros((len(quality), 2))
        contrasts[[winners[-1], others[0]], 0] = 1, -1
        contrasts[winners, 1], contrasts[others, 1] = 1 / len(winners), -1 / len(others)
        found.append(influence.on(contrasts).argmin(axis=0))
    return np.unique(np.concatenate(found))


def _name(ratings: Ratings, influence: Influence, author: int) -> str:
    if len(influence.people):
        return str(influence.people[author])
    return f"row {author + 2 if ratings.rows is None else ratings.rows[author]}"
