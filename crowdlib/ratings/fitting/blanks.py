"""A rubric's blank is filled with a copy of other workers' marks, which is no new evidence."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.arrays import Floats, Indices

_FEWEST_SPARE_MARKS = 3  # to estimate a criterion's noise from


class Copies(NamedTuple):
    variance: Floats
    """For each sheet, the variance of its item's mean total that the copies hide."""
    lent: Floats
    """For each sheet, how much the item's other totals would rise, in sum, if they could not copy from it."""


def copies(criteria: pd.DataFrame, weights: Floats, item: Indices, worker: Indices) -> Copies:
    """`criteria` has a row for each sheet, with NaN for a blank."""
    by_item = criteria.groupby(item)
    marks = by_item.transform("count")
    sheets = np.bincount(item)[item, None]
    blanks = marks.rsub(sheets)
    from_item = criteria - by_item.transform("mean")
    residual = from_item - from_item.groupby(worker).transform("mean") if worker.any() else from_item

    # Where nobody's marks can be checked against another's, their whole spread may be noise.
    spread = criteria.var().fillna(criteria.var().max()).fillna(0)
    fitted_terms = (by_item.count() > 0).sum() + (criteria.groupby(worker).count() > 0).sum() - 1
    spare = criteria.count() - fitted_terms
    noise = ((residual**2).sum() / spare).where(spare >= _FEWEST_SPARE_MARKS, spread)

    true_variance = (noise / marks).where(marks > 0).fillna(spread)
    seen_variance = noise.to_numpy() * criteria.notna().mean().to_numpy() / sheets
    hidden = (true_variance - seen_variance).where(blanks > 0, 0).clip(lower=0)
    shift = (-residual / (marks - 1)).where(marks > 1, criteria.mean() - criteria)
    return Copies(hidden.to_numpy() @ weights**2, (blanks * shift).fillna(0).to_numpy() @ weights)
