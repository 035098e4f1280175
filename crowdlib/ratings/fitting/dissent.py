"""Scores and workers that disagree with the rest."""

import numpy as np
from scipy.special import chdtrc

from ..._support.arrays import Floats, Indices
from ..._support.ties import TIE, lowest_first
from .design import Design

_FEWEST_JUDGES = 3
_FAR = 4.0  # noise sds between a lone score and the nearest other one


def lone_scores(design: Design, quality: Floats, bias: Floats, most: int) -> tuple[Indices, int]:
    """The scores that all of an item's other workers contradict: the best items' first, and their number."""
    score = design.score - design.of_worker(bias)
    counts = np.bincount(design.item, minlength=design.items)
    means = design.by_item(score) / np.maximum(counts, 1)
    found, gaps = [], []
    for side in (score, -score):
        highest, position = _highest(design, side)
        second, _ = _highest(design, np.where(np.arange(len(side)) == position[design.item], -np.inf, side))
        lowest = -_highest(design, -side)[0]
        crowded = np.flatnonzero(counts >= _FEWEST_JUDGES)
        gap = highest[crowded] - second[crowded]
        agreement = second[crowded] - lowest[crowded]
        is_lone = (gap > 2 * agreement + TIE) & (gap > np.ptp(score) / 4 + TIE)
        found.append(position[crowded[is_lone]])
        gaps.append(gap[is_lone])
    positions, gap = np.concatenate(found), np.concatenate(gaps)
    # The noise is judged without the lone scores, which would otherwise hide behind it.
    residual = score - means[design.item]
    n = counts[design.item[positions]]
    squares = residual @ residual - (residual[positions] ** 2 * n / (n - 1)).sum()
    spare = max(len(score) - np.count_nonzero(counts) - len(positions), 1)
    positions = positions[gap > _FAR * np.sqrt(max(squares, 0) / spare) + TIE]
    return positions[lowest_first(-quality[design.item[positions]])][:most], len(positions)


def has_odd_worker(design: Design, bias: Floats) -> bool:
    """Whether a worker strays from the items' means much further than the others, and not by chance."""
    score = design.score - design.of_worker(bias)
    ones = np.ones(len(design.score))
    means = design.by_item(score) / np.maximum(design.by_item(ones), 1)
    squares = design.by_worker((score - means[design.item]) ** 2)
    counts = design.by_worker(ones)
    typical = (squares.sum() - squares) / (counts.sum() - counts) + TIE
    chance = chdtrc(counts, squares / typical)
    return bool(((squares > 2 * counts * typical) & (chance < 0.05 / design.workers)).any())


def _highest(design: Design, values: Floats) -> tuple[Floats, Indices]:
    """Each item's highest value, and the position of a score that has it."""
    highest = np.full(design.items, -np.inf)
    position = np.zeros(design.items, np.intp)
    np.maximum.at(highest, design.item, values)
    at_top = np.flatnonzero(values == highest[design.item])
    position[design.item[at_top]] = at_top
    return highest, position
