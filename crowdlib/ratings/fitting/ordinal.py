"""Star ratings as intervals of a hidden score: the ordered probit model, by expectation propagation.

The hidden (latent) score has noise of sd 1, and a star is the cell between two unknown cut points. Each star
is replaced by the exact score and weight that act like it, given all the other stars.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..._support.arrays import Floats, Indices
from ...intervals import equivalent_score, log_cell_probability
from .backfitting import Backfit
from .design import Design

_MOST_ROUNDS = 400


@dataclass(frozen=True, eq=False)
class HiddenScores:
    score: Floats
    weight: Floats
    cut_points: Floats
    mean: float
    sd: float  # of all hidden scores
    settled: bool


def hidden_scores(design: Design, star: Indices) -> HiddenScores:
    """`star` numbers the distinct scores from 0 up."""
    fit, counts = Backfit(design), np.bincount(star)
    cuts = np.sqrt(2) * ndtri(np.cumsum(counts)[:-1] / len(star))
    score, weight = equivalent_score(*_cells(cuts, star), 0.0, 1.0)
    for _ in range(_MOST_ROUNDS):
        fit.sweep(score, weight)
        # The cavity distribution, which is what the other scores alone say, follows from the leverage.
        by_item = weight / fit.item_precision[design.item]
        by_worker = weight * design.of_worker(1 / fit.worker_precision)
        leverage = 1 - (1 - by_item) * (1 - by_worker)
        mean = (fit.fitted - leverage * score) / (1 - leverage)
        variance = leverage / (1 - leverage) / weight

        step = _cut_step(cuts, star, mean, np.sqrt(variance + 1))
        cuts = cuts + step
        new_score, new_weight = equivalent_score(*_cells(cuts, star), mean, variance)
        change = np.abs(new_weight * (new_score - fit.fitted) - weight * (score - fit.fitted)).max()
        score = (weight * score + 2 * new_weight * new_score) / (weight + 2 * new_weight)
        weight = (weight + 2 * new_weight) / 3
        # Moving all cuts and all scores together changes nothing, so only relative movement counts.
        if settled := bool(max(np.ptp(step), change) < 5e-4):
            break
    bias_variance = fit.bias_variance if design.workers else 0.0
    sd = np.sqrt(1 + fit.quality_variance + bias_variance)
    return HiddenScores(score, weight, cuts, fit.mean, float(sd), settled)


def _cells(cuts: Floats, star: Indices) -> tuple[Floats, Floats]:
    edges = np.concatenate([[-np.inf], cuts, [np.inf]])
    return edges[star], edges[star + 1]


def _cut_step(cuts: Floats, star: Indices, mean: Floats, sd: Floats) -> Floats:
    """One step of Newton's method on the stars' likelihood, short enough to keep the cuts in order."""
    low, high = (np.clip((edge - mean) / sd, -1e6, 1e6) for edge in _cells(cuts, star))
    log_mass = log_cell_probability(low, high) + np.log(2 * np.pi) / 2
    at_low = np.exp(-(low**2) / 2 - log_mass) / sd
    at_high = np.exp(-(high**2) / 2 - log_mass) / sd

    def by_star(values: Floats) -> Floats:
        return np.bincount(star, values, len(cuts) + 1).astype(float)

    gradient = by_star(at_high)[:-1] - by_star(at_low)[1:]
    diagonal = by_star(at_high * (at_high + high / sd))[:-1] + by_star(at_low * (at_low - low / sd))[1:]
    off_diagonal = -by_star(at_low * at_high)[1:-1]
    information = np.diag(diagonal + 1e-3) + np.diag(off_diagonal, 1) + np.diag(off_diagonal, -1)
    step = np.linalg.solve(information, gradient)
    closing = (-np.diff(step) / np.diff(cuts)).max(initial=0)
    return step / max(1, 2 * closing, np.abs(step).max())
