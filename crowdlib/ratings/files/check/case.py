"""A reading on trial, and the doubts that it may raise."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from ...._support.arrays import Floats, Indices, Mask
from ...._support.ties import first_best
from .. import names
from ..apply.marks import Marks
from ..choices import Choice
from ..propose.roles import free
from ..reading import Columns, Reading
from ..request import Request
from ..spans import top_of_scale
from ..table import Table

_SWEEPS = 30
_ALIKE = 2.5  # on one scale, the columns' highest values are within this factor of the middle one


class Weight(Enum):
    RULES_OUT = "the reading is wrong"
    STOPS = "the user must decide"
    MENTIONED = "the reading is defensible, and the alternatives go beside the verdict"


class Doubt(NamedTuple):
    weight: Weight
    text: str
    choices: list[Choice]


class Additive(NamedTuple):
    """A rough fit of item plus worker: enough to see whether a doubt matters."""

    leader: int
    squares: float


@dataclass(frozen=True, eq=False)
class Case:
    marks: Marks
    request: Request
    guessed: bool
    """Whether the reading rests on weak hints, and so gets no benefit of the doubt."""

    @property
    def table(self) -> Table:
        return self.marks.table

    @property
    def reading(self) -> Reading:
        return self.marks.reading

    @property
    def scores_were_given(self) -> bool:
        return self.request.score is not None

    @property
    def has_ids_across(self) -> bool:
        """Such as `Judge 1`. But `judge_wit` may be a criterion, unless a name gives the rows their role."""
        across = self.table.names(self.reading.score)
        is_sure = any(len("".join(names.words(name)[1:])) < 2 for name in across)
        is_sure |= any(self.table.keys[j] in names.ITEM | names.WORKER for j in self.reading.used)
        return is_sure and (names.look_like_workers(across) or names.are_numbered(across, names.ITEM))

    @cached_property
    def unused(self) -> list[int]:
        table = self.table
        columns = free(table, self.request, self.reading)
        return [
            j
            for j in columns
            if table.header[j] and table.profile.filled[j] and j not in self.reading.derived
        ]

    @cached_property
    def fit(self) -> Additive:
        return self.refit()

    def refit(self, worker: Indices | None = None, among: Mask | None = None) -> Additive:
        """The fit with other workers, or with only some of the marks."""
        marks = self.marks
        if worker is None:
            worker = np.zeros(len(marks.value), np.intp) if marks.worker is None else marks.worker.code
        part = slice(None) if among is None else among
        value = -marks.value if self.request.lower_is_better else marks.value
        return _additive(marks.contestant[part], worker[part], value[part])

    @property
    def is_plausible(self) -> bool:
        """Whether a person might mean these columns of scores: they are on one scale, or a rubric's marks."""
        value = self.marks.value
        tops = pd.Series(np.abs(value)).groupby(self.marks.column).max().to_numpy()
        is_named = names.head(self.table.columns[self.reading.score[0]].bare) in names.LIKELY_SCORE
        if not self.guessed or self.scores_were_given or (is_named and len(tops) == 1) or not len(tops):
            return True
        if np.median(tops) > 100:
            return False
        if tops.max() <= 5 or (self.reading.is_rubric and (value % 0.5 == 0).all() and tops.min() > 1):
            return True
        strays = (tops > _ALIKE * np.median(tops)) | (tops < np.median(tops) / _ALIKE)
        allowed = 1 + len(tops) // 20 if len(tops) > (3 if self.reading.is_grid else 2) else 0
        return bool(strays.sum() <= allowed)

    def decide(self, these: Mask) -> bool:
        """Whether another item would lead without these marks."""
        return self.refit(among=~these).leader != self.fit.leader

    def tower(self, these: Mask) -> bool:
        """Whether some of these marks lie far above the others' scale."""
        return bool(self.marks.value[these].max(initial=0) > 1.5 * top_of_scale(self.marks.value[~these]))

    def are_fixed(self, these: Mask) -> bool:
        return these.sum() > 2 and np.ptp(self.marks.value[these]) == 0

    def p_unrelated(self, columns: Columns) -> float:
        """The p-value of an analysis of variance of the rows' means, or 1 if the columns explain little."""
        others = ~np.isin(self.reading.score, columns)[self.marks.column]
        if not others.any():
            return 1.0
        mean = pd.Series(self.marks.value[others]).groupby(self.marks.row[others]).mean()
        by_kind = mean.groupby(self.table.codes(columns)[mean.index])
        fitted, kinds = by_kind.transform("mean"), by_kind.ngroups
        spare = len(mean) - kinds
        # Means of whole numbers are often equal by chance, but no surer than their rounding allows.
        rounding = np.diff(np.unique(self.marks.value)).min(initial=1) ** 2 / 12 / len(self.reading.score)
        between = ((fitted - mean.mean()) ** 2).sum()
        within = max(((mean - fitted) ** 2).sum(), spare * rounding)
        if between <= within or not spare:
            return 1.0
        return float(fdtrc(kinds - 1, spare, (between / (kinds - 1)) / (within / spare)))

    def of_marks(self, columns: Columns) -> Indices:
        """For each mark, a code of what its row holds in these columns."""
        return self.table.codes(columns)[self.marks.row]

    def choice(self, meaning: str, **options: Any) -> Choice:
        return Choice("", meaning, options)

    def with_scores(self, meaning: str, columns: Columns, **options: Any) -> Choice:
        """This reading, with these columns for its scores."""
        pinned = self.reading.options(self.table) | {"score": self.table.spelled(columns)}
        return Choice("", meaning, pinned | options)

    def doubt(self, text: str, choices: list[Choice], as_it_is: str, stops: object) -> Doubt:
        """A stop also offers this reading, in the words `as_it_is`. A mention need not."""
        if stops:
            return Doubt(Weight.STOPS, text, [*choices, self.as_it_is(as_it_is)])
        return Doubt(Weight.MENTIONED, f"{text}. It was assumed that {as_it_is}", choices)

    def as_it_is(self, meaning: str) -> Choice:
        return self.with_scores(meaning, self.reading.score)


def _additive(item: Indices, worker: Indices, value: Floats) -> Additive:
    per_item, per_worker = np.bincount(item), np.bincount(worker)
    centred = value - value.mean()
    bias = np.zeros(len(per_worker))
    for _ in range(_SWEEPS):
        quality = np.bincount(item, centred - bias[worker]) / np.maximum(per_item, 1)
        bias = np.bincount(worker, centred - quality[item]) / (per_worker + 0.1)
    residual = centred - quality[item] - bias[worker]
    leader = first_best(np.where(per_item > 0, quality, -np.inf), scale=float(np.ptp(value)))
    return Additive(leader, float(residual @ residual))
