"""Scores that come in steps may agree by luck, so their agreement does not show that there is no noise."""

from dataclasses import replace

import numpy as np

from ..._support.arrays import Floats
from ..._support.ties import TIE
from . import exact
from .design import LARGEST_RATIO, Design

_MOST_STEPS_IN_A_GAP = 10
_NO_RESIDUAL = 0.1  # a single step leaves five times this, or more
_MOST_WORK = 4e-3  # of `exact.work`; in a larger table, perfect agreement is no luck


def with_least_disagreement(design: Design) -> Design:
    """Where the scores agree exactly, add the residuals of two scores that differ by one step."""
    least = _step(design.score) ** 2 / 2
    scored = len(np.unique(design.item))
    if least == 0 or len(design.score) == scored or exact.work(design) > _MOST_WORK:
        return design
    # With so many biases that they could explain any scores, only the items' own scores can agree.
    fitted = design if len(design.score) >= scored + design.workers else design.without_workers()
    unshrunk = np.array([LARGEST_RATIO])
    residual = float(exact.ExactSolver(fitted).evidence(unshrunk, unshrunk)[1][0])
    return replace(design, unseen_squares=least) if residual < _NO_RESIDUAL * least else design


def _step(scores: Floats) -> float:
    """The largest step of which all gaps are multiples, or 0 if the scores look like real numbers."""
    gaps = np.diff(np.unique(scores))
    gaps = gaps[gaps > TIE]
    for steps in range(1, _MOST_STEPS_IN_A_GAP + 1) if len(gaps) else ():
        multiples = gaps / gaps.min() * steps
        if np.allclose(multiples, multiples.round(), rtol=0, atol=1e-6):
            return float(gaps.min() / steps)
    return 0.0
