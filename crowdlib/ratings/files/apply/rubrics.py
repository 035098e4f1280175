"""Add up a rubric. One worker's criteria of one item are a *sheet*, whose total counts as one score."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...._support.arrays import Floats, Indices
from ..request import Request
from ..table import combine
from ..wording import counted, listed, quoted
from .marks import Marks

_MOST_TERMS = 12


@dataclass(frozen=True, eq=False)
class Sheets:
    first_mark: Indices
    total: Floats
    criteria: pd.DataFrame
    """A column for each criterion, with NaN for a blank."""
    weights: tuple[float, ...]
    formula: str
    notes: list[str]


def add_up(marks: Marks, request: Request) -> Sheets:
    assert marks.criterion is not None
    sheet = _sheets(marks, request)
    first_mark = np.unique(sheet, return_index=True)[1]
    # A worker's later answer on a criterion corrects the earlier one, or is averaged with it.
    answers = pd.Series(marks.value).groupby([sheet, marks.criterion.code])
    given = (answers.last() if request.repeats == "last" else answers.mean()).unstack()
    names = marks.criterion.names
    weights = _weights(request, names)

    notes = []
    if unanswered := [name for code, name in enumerate(names) if name and code not in given.columns]:
        notes.append(f"Criteria without any score, which add nothing: {listed(unanswered)}.")
    if blanks := int(given.isna().to_numpy().sum()):
        notes.append(
            f"The rubric has {counted(blanks, 'blank')}. Each is filled with what the item got from the "
            "other workers, or else in line with its other criteria, and adds nothing to the certainty."
        )
    worker = np.zeros(len(first_mark), np.intp) if marks.worker is None else marks.worker.code[first_mark]
    used = names[given.columns.to_numpy()].tolist()
    terms = [quoted(name) if weights[name] == 1 else f"{weights[name]:g} × {quoted(name)}" for name in used]
    factors = tuple(weights[name] for name in used)
    total = filled_in(given, marks.contestant[first_mark], worker).to_numpy() @ factors
    formula = " + ".join(terms if len(terms) <= _MOST_TERMS else [*terms[:2], "...", terms[-1]])
    return Sheets(first_mark, total, given.set_axis(used, axis=1), factors, formula, notes)


def _sheets(marks: Marks, request: Request) -> Indices:
    """A number for each sheet, in order of appearance."""
    if not marks.reading.criterion:
        return pd.factorize(marks.row)[0]
    if marks.worker is not None:
        return marks.pair
    # Without workers, an item's second answer on a criterion starts its second sheet.
    return combine(marks.pair, np.asarray(pd.Series(marks.answer).groupby(marks.answer).cumcount(), np.intp))


def _weights(request: Request, names: np.ndarray) -> dict[str, float]:
    criteria = [name for name in names if name]
    weights = [1.0] * len(criteria) if request.weights is None else request.weight_values()
    if len(weights) != len(criteria):
        raise ValueError(f"`weights` has {len(weights)} numbers, but the criteria are {listed(criteria, 20)}")
    return dict(zip(criteria, weights, strict=True))


def filled_in(given: pd.DataFrame, item: Indices, worker: Indices) -> pd.DataFrame:
    """Each criterion is filled in on its own scale, within the range that it has elsewhere."""
    if given.notna().all(axis=None):
        return given
    of_item = given.groupby(item).transform("mean")
    leniency = (given - of_item).groupby(worker).transform("mean").fillna(0)
    by_others = (given - leniency).groupby(item).transform("mean") + leniency

    spread = given.std(ddof=0)
    standing = ((given - given.mean()) / spread.where(spread > 0)).mean(axis=1).fillna(0)
    in_line = pd.DataFrame(np.outer(standing, spread), given.index, given.columns) + given.mean()
    return given.fillna(by_others).fillna(in_line).clip(given.min(), given.max(), axis=1)
